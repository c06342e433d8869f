"""The reading: it is shown, asked about where in doubt, saved and given back."""

import datetime
import json
import os
import pickle
import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import RIVALS, SLOW, answered, counts, lone, quickly, reading, stacked, top

from predprey_fit import prompt
from predprey_fit.analysis import preview
from predprey_fit.questions import Unsure
from predprey_fit.read.durations import in_unit
from support import ROOT, predprey, quick

SMALL = Path(__file__).parent / "small"
FIVE = [[5, 3], [10, 5], [20, 8], [40, 10], [80, 11]]
TRIALS = lone(SLOW, prey=(8, 16, 32, 64))
LEFT, DEAD = TRIALS.prey - TRIALS.eaten, np.resize([0, 1, 0, 2, 1], 48)


def used(result):
    data = result.fits["H2"].experiment
    return np.column_stack([data.prey, data.eaten]).tolist()


def is_read_rightly(result):
    return used(result) == TRIALS.to_numpy().tolist()


def test_the_report_opens_with_a_row_and_accounts_for_every_column(tmp_path):
    table = TRIALS.assign(Hours=24, sex=np.resize(list("FFFFMMMM"), 48), site="Tay")
    table.assign(mass=np.linspace(1.5, 3, 48)).to_csv(path := tmp_path / "t.csv")
    result = quickly(path)
    offered, eaten = TRIALS.loc[1]
    assert reading(result).startswith(
        f"Reading - For example, row 3: {offered} offered, {eaten} eaten, by 1 "
        "predator in 24 h."
    )
    assert "Not used: column 1 (0 to 47), 'site' (always Tay), 'mass'" in reading(
        result
    )
    roles = ["unused", "prey", "eaten", "time", "labels", "unused", "unused"]
    assert list(result.to_dict()["reading"]["columns"].values()) == roles


@pytest.mark.parametrize("labels", [("A", "B"), (2.5, 4), ("x", ""), range(20)])
def test_pooled_labels_are_named_beside_the_conclusion_though_no_test_tells(labels):
    twice = pd.concat([TRIALS] * len(labels), ignore_index=True)
    table = twice.assign(**{"prey size": np.repeat(list(labels), 48)})
    for options in ({}, {"pool": "prey size"}):
        result = quickly(table, **options)
        conclusion = str(result).partition("\nConclusion")[2].partition("\n\n")[0]
        assert not result.differing and "'prey size'" in " ".join(conclusion.split())
        assert list(result.to_dict()["pooled"]) == ["prey size"]


def test_labels_are_pooled_only_if_they_vary_within_a_group():
    table = stacked("species", A=TRIALS, B=TRIALS).assign(
        genus=np.repeat(["x", "y"], 48)
    )
    table["sex"] = np.resize(list("FFFFMMMM"), 96)
    assert list(quickly(table, by="species").to_dict()["pooled"]) == ["sex"]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        *(
            (x, TRIALS.prey)
            for x in (
                "Live prey offered",
                "Initial live prey",
                "Density after acclimation",
                "Live prey",
                "Prey concentration",
                "R. temporaria density",
                "Killifish density (no. per tank)",
            )
        ),
        *((x, LEFT) for x in ("Live prey", "Density after 24 h", "Final density")),
    ],
)
def test_the_numbers_tell_prey_offered_from_survivors(heading, values):
    table = pd.DataFrame({heading: values, "Eaten": TRIALS.eaten})
    assert is_read_rightly(result := quickly(table)) and not top(result)


@pytest.mark.parametrize(
    ("columns", "choice"),
    [
        ({"Final density": TRIALS.prey, "Eaten": TRIALS.eaten}, 0),
        ({"Density": TRIALS.prey, "Alive": LEFT - DEAD, "Dead": DEAD}, 2),
        ({"Eaten": TRIALS.eaten, "Alive": LEFT - DEAD, "Dead": DEAD}, 1),
        ({"No.": range(1, 49), "Beute": TRIALS.prey, "eaten": TRIALS.eaten}, 0),
        ({"Nr.": range(48), "Beute": TRIALS.prey, "gefressen": TRIALS.eaten}, 0),
        (
            {"snail density": TRIALS.prey}
            | dict.fromkeys(["snails added", "snails eaten"], TRIALS.eaten),
            1,
        ),
    ],
)
def test_where_heading_and_numbers_leave_a_doubt_it_asks(columns, choice):
    with pytest.raises(Unsure, match=r"--\w+-column .*in Python, \w+_column="):
        quickly(columns)
    assert is_read_rightly(result := answered(columns, choice)) and not top(result)


def test_the_dead_are_the_eaten_if_they_tally_and_a_slip_is_only_queried():
    table = pd.DataFrame({"Density": TRIALS.prey, "Alive": LEFT, "Dead": TRIALS.eaten})
    assert is_read_rightly(result := quickly(table)) and not top(result)
    table.loc[7, "Alive"] -= 1
    assert is_read_rightly(result := quickly(table))
    assert "in 1 of 48 rows (the first is row 7)" in top(result)


@quick
@given(st.permutations(range(6)), st.integers(0, 99))
def test_every_answer_settles_its_question_whatever_the_order_of_columns(order, k):
    table = pd.DataFrame({"N0": TRIALS.prey, "Alive": LEFT - DEAD, "Dead": DEAD})
    table = table.assign(T=2, Tank=np.resize(range(7), 48), crabs=2).iloc[:, order]
    options, asked = {}, []
    while True:
        try:
            questions = quickly(table, **options)._questions
        except Unsure as unsure:
            questions = unsure.questions
        if not questions:
            break
        assert questions[0].text not in asked
        asked.append(questions[0].text)
        options = questions[0].answers[k % len(questions[0].answers)].added_to(options)
        k //= 2
    assert len(asked) == 4


def test_a_column_of_sentences_does_not_split_a_csv_file(capsys):
    status, _, complaint = predprey(capsys, "fit", SMALL / "described.csv")
    flags = shlex.split(re.search(r": (--.*)", complaint)[1])
    assert status == 1 and flags[1::2] == ["ResDensity", "TraitValue"]
    assert used(answered(SMALL / "described.csv")) == FIVE
    with pytest.raises(ValueError, match="no column 'TraitValue'"):
        quickly(SMALL / "described.csv", separator="space", eaten_column="TraitValue")


def test_all_bad_rows_are_listed_at_once_and_can_be_left_out(tmp_path):
    text = (SMALL / "stray-words.csv").read_text().strip() + "\n5,6\n10,-1\nTotal,37\n"
    (path := tmp_path / "t.csv").write_text(text)
    with pytest.raises(Unsure, match="--leave-out bad") as refusal:
        quickly(path)
    assert re.findall(r"Row (\d+)", str(refusal.value)) == list(map(str, range(7, 13)))
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
    for rows in ("bad", "7,8,9,10,11,12", [*range(7, 13)]):
        result = quickly(path, leave_out=rows)
        assert used(result) == FIVE and list(result.left_out.row) == [*range(7, 13)]
    with pytest.raises(ValueError, match="no row '70'"):
        quickly(path, leave_out=70)


@pytest.mark.parametrize(
    ("heading", "cell", "value", "unit"),
    [
        ("Time", "1:30", 1.5, "h"),
        ("Time", "1 h 30 min", 1.5, "h"),
        ("Duration", "1h30", 1.5, "h"),
        ("Duration", "12:45", 12.75, "h"),
        ("Duration", datetime.time(1, 30), 1.5, "h"),
        ("Duration", datetime.timedelta(days=1, hours=6), 30, "h"),
        ("Duration", pd.Timedelta("90min"), 1.5, "h"),
        ("Duration (mm:ss)", "1:30", 1.5, "min"),
        ("Duration (hh:mm)", "1:30", 1.5, "h"),
        ("Duration (min)", "0:01:30", 1.5, "min"),
        ("Time", "90 mins", 90, "min"),
        ("exposuredays", 2, 2, "d"),
    ],
)
def test_durations_as_people_write_them(heading, cell, value, unit):
    result = quickly(TRIALS.assign(**{heading: cell}))
    assert set(result.fits["H2"].experiment.duration) == {value}
    assert f"in {value} {unit}." in reading(result)


@quick
@given(
    st.integers(0, 99), st.integers(0, 59), st.sampled_from(["{}:{:02}", "{} h {} min"])
)
def test_a_duration_is_its_hours_and_minutes(hours, minutes, form):
    assert in_unit([form.format(hours, minutes)], "h") == pytest.approx(
        [hours + minutes / 60]
    )


@pytest.mark.parametrize("heading", ["Time", "Time in", "Start time"])
def test_a_clocks_time_is_no_duration(heading):
    table = TRIALS.assign(**{heading: np.resize(["9:05", "10:30", "14:00"], 48)})
    assert "time" not in quickly(table).headings
    assert "a clock's time" in top(quickly(table, time_column=heading))


def test_durations_with_and_without_a_unit_are_asked_about():
    table = TRIALS.assign(Duration=np.resize(["30", "1 h"], 48))
    with pytest.raises(Unsure, match="--time-unit min"):
        quickly(table)
    assert set(quickly(table, time_unit="mins").fits["H2"].experiment.duration) == {
        30,
        60,
    }


def test_the_plain_layout_needs_no_guess():
    headings = pd.read_csv(ROOT / "course/trials-template.csv").columns
    table = counts(RIVALS, predators=range(1, 9), n=96)[["prey", "eaten", "predators"]]
    table = table.assign(t=np.resize([9, 10, 11, 12, 13], 96), s="replaced", k="A")
    table = table.assign(fish=np.resize(list("abcdefg"), 96)).set_axis(headings, axis=1)
    result = quickly(table)
    assert not result._questions and result.reading["block"] == ["used_again"]
    assert list(result.headings) == ["prey", "predators", "eaten", "time"]
    bare = table.assign(**dict.fromkeys(headings[2:]))
    assert list(quickly(bare).headings) == ["prey", "eaten"]


@pytest.fixture
def awkward(tmp_path):
    """A workbook of which much must be said, with the flags that say it."""
    nobody = TRIALS[:12].assign(eaten=DEAD[:12])
    table = stacked(
        "Art", Barsch=TRIALS, Hecht=lone(prey=(8, 16, 32, 64)), control=nobody
    )
    table = table.set_axis(["Art", "Beute", "weg"], axis=1).astype(object)
    table.loc[3, "weg"] = "tot"
    with pd.ExcelWriter(path := tmp_path / "t.xlsx") as book:
        for sheet in ("Mai", "Juni"):
            table.assign(Dauer="1:30").to_excel(book, sheet_name=sheet, startrow=2)
    flags = "--sheet Juni --prey-column Beute --eaten-column weg --time-column Dauer"
    return path, [*flags.split(), "--leave-out", "bad", "--by", "Art"]


def fit_json(capsys, *command):
    status, out, complaint = predprey(
        capsys, "fit", *command, "--replicates", 0, "--json"
    )
    assert status == 0, complaint
    return json.loads(out)


def test_a_saved_reading_repeats_the_analysis_and_can_be_edited(awkward, capsys):
    path, flags = awkward
    saved = path.with_name("reading.json")
    first = fit_json(capsys, path, *flags, "--save-reading", saved)
    assert json.loads(saved.read_text()) == first["reading"] and first["mortality"]
    assert fit_json(capsys, path, "--reading", saved) == first
    assert quickly(path, reading=first).to_dict() == first

    edited = first["reading"] | {"by": [], "time": 3, "time_unit": "d"}
    edited["columns"] = edited["columns"] | {"Dauer": "unused"}
    saved.write_text(text := json.dumps(edited), "utf-16")
    again = fit_json(capsys, path, "--reading", saved)
    assert again["fits"]["H2"]["a"] == pytest.approx(first["fits"]["H2"]["a"] / 2)
    assert "groups" not in again and "in 3 d." in again["as_read"][0]
    untimed = quickly(path, reading=first, time_column="")
    assert untimed.to_dict()["units"]["time"] == "trial" and "--time" in top(untimed)
    overruled = quickly(path, reading=saved, remaining_column="weg", controls="")
    assert overruled.reading["columns"]["weg"] == "remaining"

    status, _, complaint = predprey(
        capsys, "fit", path, *flags, "--replicates", 0, "--save-reading", saved
    )
    assert status == 1 and "exists" in complaint and saved.read_text("utf-16") == text


def test_a_saved_reading_suits_many_files_with_headings_and_units_of_their_own():
    tables = [
        TRIALS.assign(**{"time (h)": 1.5}),
        lone(seed=1).rename(columns={"eaten": "Killed"}).assign(Minutes=90),
    ]
    first = quickly(tables, pool="file")
    assert quickly(tables, reading=first.reading).to_dict() == first.to_dict()
    assert set(first.fits["H2"].experiment.duration) == {1.5}


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ({"columns": {"prey": "offered"}}, "'prey' is given as 'offered'.*'labels'"),
        ({"columns": {"prey": "eaten", "eaten": "eaten"}}, "Two columns"),
        ({"columns": {"Gone": "eaten"}}, "no column 'Gone'"),
        ({"columns": ["prey"]}, "not in the form"),
        ({"colums": {}}, "has 'colums'"),
        ({"time": "long"}, "time"),
        ("absent.json", "Cannot read 'absent.json'"),
    ],
)
def test_a_slip_in_a_saved_reading_is_named(saved, message):
    with pytest.raises((ValueError, TypeError), match=message):
        quickly(TRIALS, reading=saved)


def test_a_preview_needs_no_answers():
    found = preview(SMALL / "stray-words.csv")
    assert (found.roles, found.rows[0], found.size) == (
        ["prey", "eaten"],
        ("2", ["5", "3"]),
        8,
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("name", "typed", "by_hand", "expected"),
    [
        ("stray-words", "9\n1\n", False, "5 rows are used"),
        ("stray-words", "\n", True, "--leave-out bad"),
        ("same-animals", "Y\n", True, "Used again: 'fish'"),
        ("same-animals", "\n", True, "(assumed): --pool fish"),
        ("same-animals", "2\n", False, "(assumed): --pool fish"),
    ],
)
def test_a_terminal_is_prompted_but_a_script_only_if_it_cannot_go_on(
    capsys, monkeypatch, name, typed, by_hand, expected
):
    keyboard, terminal = os.openpty()
    os.write(keyboard, typed.encode())
    with open(terminal) as stdin, open(keyboard):  # noqa: PTH123
        monkeypatch.setattr(sys, "stdin", stdin)
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        monkeypatch.setattr(prompt, "was_typed", lambda: by_hand)
        _, out, err = predprey(capsys, "fit", SMALL / f"{name}.csv", "--replicates", 0)
    assert expected in out + err


def test_a_saved_reading_does_not_pass_over_a_change_in_the_table():
    blank = TRIALS.assign(Time_h=24, n_predators=None, supply=None, used_again=None)
    saved = quickly(blank).reading
    filled = blank.assign(n_predators=2, supply="replaced")
    filled["used_again"] = np.resize(["a", "b", "c", None], 48)
    result = quickly(filled, reading=saved)
    assert set(result.fits["H2"].experiment.predators) == {2} and is_read_rightly(
        result
    )
    assert "there are 15," in reading(result) and "says replaced, but" in top(result)
    with pytest.raises(Unsure, match="'Time_min' is in min, but h is given"):
        quickly(TRIALS.assign(Time_min=1440), reading=saved)


def test_saving_a_reading_does_not_answer_its_questions():
    table = TRIALS.assign(T=2, Tank=np.resize(range(7), 48), crabs=2)
    table = table.assign(exclude=np.resize(list("NNNNY"), 48))
    first = quickly(table)
    assert len(first._questions) == 4
    assert quickly(table, reading=first.reading).to_dict() == first.to_dict()
    settled = quickly(table, time_column="", predators=1, pool=["Tank", "exclude"])
    assert not quickly(table, reading=settled.reading)._questions


@pytest.mark.parametrize(
    ("heading", "cells", "flag"),
    [
        ("Octopus", ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus"], "--block Octopus"),
        ("Rings", [f"{x}/blue" for x in "abcdefg"], "--block Rings"),
        ("include", [True] * 6 + [False], "--where 'include!=False'"),
        (
            "Notes",
            [""] * 47 + ["moulted, exclude"],
            "--where 'Notes!=moulted, exclude'",
        ),
        ("Wasp", ["Aphidius"], "--prey parasitised"),
        ("supply", ["replced"], "--prey replaced"),
        ("Prey replaced", ["yes"], "--prey replaced"),
    ],
)
def test_a_column_that_would_change_the_fit_is_asked_about(heading, cells, flag):
    assert flag in top(quickly(TRIALS.assign(**{heading: np.resize(cells, 48)})))


@pytest.mark.parametrize(
    ("heading", "digits"), [("Eggs eaten per mite", 0), ("eaten/mite", 0), ("Eaten", 2)]
)
def test_a_count_for_each_predator_is_not_taken_for_the_total_unseen(heading, digits):
    table = counts(RIVALS, predators=(1, 2, 3)).rename(columns={"predators": "Mites"})
    assert not top(quickly(table, predators_column="Mites"))
    table[heading] = (table.pop("eaten") / table.Mites).round(digits)
    result = quickly(table, predators_column="Mites")
    assert "multiply it by their number" in top(result)
    assert "by 2 predators together" in reading(result)


def test_the_rows_that_lost_fewest_are_those_asked_about_as_controls():
    table = stacked(
        "Newt present", **{"TRUE": TRIALS, "FALSE": TRIALS[:8].assign(eaten=0)}
    )
    table["Cue"] = np.where(table.index < 28, "cue", "no cue")
    assert '--controls "Newt present=FALSE"' in top(quickly(table))


def test_groups_that_differ_only_in_case_are_pointed_out():
    table = stacked("stage", adult=TRIALS, Adult=TRIALS, larva=TRIALS)
    assert "differ only in case" in top(quickly(table, by="stage"))


def test_labels_are_named_as_pooled_whatever_a_saved_reading_says():
    table = stacked("species", A=TRIALS, B=lone(seed=1))
    saved = quickly(table, where="species=A").reading
    assert quickly(table, reading=saved, where="").differing == ("species",)


def test_a_bad_row_of_one_file_can_be_named():
    slip = lone(seed=1).assign(eaten=lambda x: x.eaten.mask(x.index == 3, 99))
    result = quickly([TRIALS, slip], leave_out="3 of 'table 2'")
    assert list(result.files.n) == [48, 47] and list(result.left_out.row) == [3]


def test_an_edited_report_is_not_replaced(tmp_path, capsys):
    page = tmp_path / "r.html"
    command = "fit", SMALL / "nouns.csv", "--replicates", 0, "--report", page
    page.write_bytes(quickly(TRIALS).to_html().encode())
    assert predprey(capsys, *command)[0] == 0
    page.write_bytes(edited := page.read_bytes().replace(b"We analysed", b"I ran"))
    assert "edited" in predprey(capsys, *command)[2] and page.read_bytes() == edited
