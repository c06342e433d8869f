"""Tables that could be misread, and the warnings that prevent it."""

import re

import numpy as np
import pandas as pd
import pytest
from made_up import SLOW, lone, quickly, reading, stacked, top

import predprey.functional_responses as fr

NOBODY = fr.FunctionalResponse("H2", a=1e-9, b=0)


def by_temperature():
    rooms = {
        room: stacked(
            "species",
            A=lone(mortality=rate, seed=k),
            B=lone(mortality=rate, seed=k + 2),
            none=lone(NOBODY, mortality=rate, seed=k + 4),
        )
        for k, (room, rate) in enumerate({"cold": 0, "warm": 0.4}.items())
    }
    return stacked("room", **rooms)


def test_controls_are_matched_on_the_labels_that_they_share():
    result = quickly(by_temperature(), by=["species", "room"])
    rates = [group.to_dict()["mortality"] for group in result.groups]
    assert rates == pytest.approx([0, 0.4, 0, 0.4], abs=0.05)
    assert result.comparisons.p_value[0] > 0.01


def test_where_does_not_lose_the_controls_in_silence():
    table = by_temperature()
    assert "controls among the rest are not used" in reading(
        quickly(table, where="species=A")
    )
    kept = quickly(table, where=["species=A", "species=none", "room=warm"])
    assert kept.to_dict()["mortality"] > 0.3


@pytest.mark.parametrize("rate", [0, 0.1])
def test_a_group_that_looks_unhunted_is_pointed_out(rate):
    hunted = lone(prey=(8, 16, 32, 64), mortality=rate)
    alone = lone(NOBODY, prey=(8, 16, 32, 64), n=16, mortality=rate)
    table = stacked("goby", yes=hunted, no=alone)
    assert "--controls goby=no" in top(quickly(table))
    assert len(quickly(table, controls="goby=no").fits["H2"].experiment) == 48


def test_replicates_side_by_side_are_not_dropped_in_silence():
    wide = pd.DataFrame({"Density": [4, 8, 16, 32, 64]})
    wide[["Rep1", "Rep2", "Rep3"]] = np.tile([[3], [5], [8], [11], [12]], 3)
    with pytest.raises(ValueError, match="one under another"):
        quickly(wide)
    assert re.search(
        "Not used: 'Rep2'.*'Rep3'", reading(quickly(wide, eaten_column="2"))
    )


def test_numbered_wasps():
    table = lone().set_axis(["Hosts", "Parasitized"], axis=1)
    table["Female no."] = np.repeat(range(1, 9), 6)
    assert re.search("--prey parasitised.*--block .Female no", top(quickly(table)))
    assert "name animals" in top(quickly(table, predators_column="Female no."))


@pytest.mark.parametrize("heading", ["t (h)", "T_min", "T (d)"])
def test_t_with_a_unit_is_the_duration(heading):
    assert quickly(lone().assign(**{heading: 6})).headings["time"] == heading


def test_the_uneaten_dead_are_not_survivors():
    assert not top(quickly(lone().assign(**{"Dead uneaten": np.resize([0, 1, 2], 48)})))


@pytest.mark.parametrize(
    ("column", "hunted", "alone", "advice"),
    [
        ("predator", "perch", None, "--controls predator=NA"),
        ("Predator", np.repeat(range(1, 5), 12), 0, "--controls Predator=0"),
    ],
)
def test_a_remedy_keeps_the_controls(column, hunted, alone, advice):
    table = pd.concat(
        [
            lone(mortality=0.1).assign(**{column: hunted}),
            lone(NOBODY, n=12, mortality=0.1).assign(**{column: alone}),
        ],
        ignore_index=True,
    )
    assert advice in " ".join(quickly(table).warnings)
    mended = quickly(table, predators=1, controls=advice.split()[1])
    assert mended.to_dict()["mortality"] == pytest.approx(0.1, abs=0.04)


def test_a_remark_is_no_label_for_a_control():
    table = lone().assign(Notes="")
    table.loc[5, ["eaten", "Notes"]] = 0, "no claw, maybe rerun"
    assert quickly(table).left_out.empty
    table.loc[5, "Notes"] = "control - no fish"
    result = quickly(table)
    assert list(result.left_out.row) == [5]
    assert "the rows with Notes=control - no fish" in reading(result)


def test_measurements_at_the_start_and_end_are_not_taken_for_counts():
    table = lone().eval("Remaining = prey - eaten")
    water = np.resize([0, 0, 115, 68, 0], 48)
    table = table.assign(**{"Turbidity Start": water, "Turbidity End": water})
    assert not any("Turbidity" in warning for warning in quickly(table).warnings)


def test_by_does_not_drop_much_of_a_table_in_silence():
    table = lone(n=72).assign(infection=np.repeat(["A", "B", ""], 24))
    assert "24 of 72 rows have no 'infection'" in top(quickly(table, by="infection"))


def test_a_treatment_is_named_before_the_date_that_goes_with_it():
    table = stacked("date", May=lone(), June=lone(SLOW))
    table["sex"] = np.repeat(["F", "M"], 48)
    assert "--by sex" in top(quickly(table))


def test_a_remark_that_recurs_may_label_the_controls():
    alone = lone(NOBODY, n=12, mortality=0.1).assign(Notes="no fish")
    table = pd.concat([lone(mortality=0.1), alone], ignore_index=True)
    assert list(quickly(table).left_out.row) == list(range(48, 60))
