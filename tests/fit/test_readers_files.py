"""Files that readers bring: made-up ones in small/, and real ones if at hand."""

import json
import os
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from made_up import quickly

import predprey.functional_responses as fr
from support import predprey

SMALL = Path(__file__).parent / "small"
FIVE = [[5, 3], [10, 5], [20, 8], [40, 10], [80, 11]]
DAYS = 40 / 24


def used(result):
    data = result.fits["H2"].experiment
    return np.column_stack([data.prey, data.eaten]).tolist()


@pytest.mark.parametrize(
    "name",
    [
        "predator-named",
        "prey-named",
        "nouns",
        "live-prey",
        "concentration",
        "survivors",
        "units-and-gaps",
        "labelled-controls",
    ],
)
def test_five_trials_are_found(name):
    result = quickly(SMALL / f"{name}.csv")
    assert used(result) == FIVE and set(result.fits["H2"].experiment.predators) == {1}


def test_durations_and_gaps():
    gaps, elapsed = (quickly(SMALL / f"{x}.csv") for x in ("units-and-gaps", "elapsed"))
    assert set(gaps.fits["H2"].experiment.duration) == {6}
    assert list(gaps.left_out.row) == [5, 7]
    assert list(elapsed.fits["H2"].experiment.duration) == [24] * 3 + [96] * 3


def test_the_report_warns_first_of_the_groups_that_differ(capsys):
    _, out, _ = predprey(capsys, "fit", SMALL / "two-species.csv")
    first = " ".join(out.split("\n\n")[1].split())
    assert first.startswith("Warning") and "--by species" in first
    assert len(out.splitlines()) < 55


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("false-interference", "confounded.*--by species"),
        ("animal-id", "--predators 1"),
    ],
)
def test_no_interference_is_claimed_where_there_may_be_none(name, advice):
    result = quickly(SMALL / f"{name}.csv")
    assert result.interference is None and list(result.fits) == ["H2"]
    assert re.search(advice, result.warnings[0])


def test_the_user_can_overrule_those_doubts():
    assert quickly(SMALL / "false-interference.csv", pool="species").interference
    assert quickly(SMALL / "animal-id.csv", predators_column="predator").interference


def test_background_deaths_are_estimated_and_allowed_for():
    result = quickly(SMALL / "background-deaths.csv")
    assert result.to_dict()["mortality"] == pytest.approx(-np.log(0.7))
    ignoring = quickly(SMALL / "background-deaths.csv", where="predators=1")
    assert result.fits["H2"].response.handling_time > 0.1
    assert ignoring.fits["H2"].response.handling_time < 0.03


def test_a_sigmoid_response_is_type_iii():
    assert quickly(SMALL / "sigmoid.csv").shape.type == "III"


def test_the_remedy_for_tables_side_by_side_works(capsys):
    status, _, complaint = predprey(capsys, "fit", SMALL / "side-by-side.csv")
    flags = shlex.split(re.search(r": (--.*)", complaint)[1])
    _, out, _ = predprey(capsys, "fit", SMALL / "side-by-side.csv", *flags, "--json")
    clean = fr.analyse(SMALL / "nouns.csv").to_dict()
    assert status == 1 and json.loads(out)["fits"] == clean["fits"]


@pytest.fixture
def real():
    folder = Path(os.environ.get("PREDPREY_READERS_FILES", "none"))
    if not folder.is_dir():
        pytest.skip("needs other people's files: see PREDPREY_READERS_FILES in docs/")
    return folder


@pytest.mark.parametrize(
    ("name", "n", "differing"),
    [
        ("gammarus.csv", 224, ["spp"]),
        ("ReedfrogFuncresp.tab", 16, []),
        ("Orius.csv", 40, []),
        ("cricket.update.csv", 80, []),
        ("amphipodFRdata.csv", 84, ["treatment"]),
        ("substratetypeFRdata.csv", 42, ["treatment"]),
        ("critter_data.csv", 297, ["predator"]),
        ("Papanikolaou_2021.csv", 563, ["ID"]),
    ],
)
def test_a_real_file_needs_no_flags(real, name, n, differing):
    result = quickly(real / name)
    assert len(used(result)) == n and list(result.differing[:1]) == differing


@pytest.mark.slow
def test_gammarus_agrees_with_frair(real):
    """The values are from frair 0.5.203, and for HQ from a separate root finder."""
    report = fr.analyse(real / "gammarus.csv", time=DAYS, by="spp").to_dict()
    pulex, celticus = report["groups"]
    for fit, *expected in [
        (pulex["fits"]["H2"], 1.4775, 0.14267, -291.5765),
        (celticus["fits"]["H2"], 1.418, 0.2338, -249.0639),
        (pulex["shape"]["fits"]["HQ"], 1.6579, 0.09247, -288.7180),
    ]:
        assert [fit["a"], fit["handling_time"]] == pytest.approx(expected[:2], rel=1e-3)
        assert fit["loglik"] == pytest.approx(expected[2], abs=1e-3)
    assert pulex["shape"]["fits"]["HQ"]["q"] == pytest.approx(-0.3248, abs=1e-3)
    slope = pulex["shape"]["logistic"]["slope"]
    assert [slope["estimate"], slope["z"]] == pytest.approx(
        [-0.07633, -12.25], rel=1e-3
    )
    a, _, h = report["comparisons"][0]["differences"]
    assert [a["difference"], h["difference"]] == pytest.approx(
        [-0.061, 0.0912], abs=2e-3
    )
    assert a["low"] < 0 < h["low"]
    # Resampling rows gives 1.06 to 2.00.
    assert report["fits"]["H2"]["intervals"]["a"] == pytest.approx([1.06, 2], rel=0.07)


def test_pooled_instars_favour_a_model_that_neither_does(real):
    result = quickly(real / "Papanikolaou_2021.csv", by="ID")
    assert result.best == "CM"
    assert [group.ranking.index[2] for group in result.groups] == ["CM", "CM"]
