"""The class practical: its sheet, filled with simulated counts, and its command."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import predprey.functional_responses as fr
from support import ROOT, predprey

SHEET = ROOT / "course/paper-discs.csv"
PROTOCOL = SHEET.with_suffix(".md").read_text("utf-8")
_, *COMMAND = shlex.split(re.search(r"```sh\n(.+)\n```", PROTOCOL)[1])
HUNTERS = fr.FunctionalResponse("BD", a=0.007, b=0.007 * 2.5, c=0.3)


def filled(seed=0):
    sheet = pd.read_csv(SHEET)
    caught = fr.prey_eaten(HUNTERS, sheet.prey, sheet.predators, sheet["time (s)"])
    counts = np.random.default_rng(seed).binomial(sheet.prey, caught / sheet.prey)
    return sheet.assign(eaten=pd.array(counts, dtype="Int64"))


@pytest.fixture
def hand_in(tmp_path, monkeypatch):
    """Save a copy of the sheet for each team, with only its own counts."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "discs").mkdir()

    def save(sheet, teams):
        for k, team in enumerate(teams):
            own = sheet.assign(eaten=sheet.eaten.where(sheet.team == team))
            write, suffix = (own.to_csv, "csv") if k % 4 else (own.to_excel, "xlsx")
            write(f"discs/{team}.{suffix}", index=False)

    return save


def report(capsys, *command):
    status, out, complaint = predprey(capsys, *command)
    assert (status, complaint) == (0, "")
    return " ".join(out.split())


def test_each_team_has_every_treatment_once_in_its_own_order_and_no_counts():
    sheet = pd.read_csv(SHEET)
    repeats = pd.crosstab(sheet.team, [sheet.prey, sheet.predators])
    assert repeats.shape == (20, 15) and (repeats == 1).all(axis=None)
    orders = sheet[["prey", "predators"]].to_numpy().reshape(20, -1)
    assert len(np.unique(orders, axis=0)) == 20 and sheet.eaten.isna().all()


@pytest.mark.slow
def test_the_protocols_command_and_its_python_agree(hand_in, capsys, tmp_path):
    hand_in(filled(), "ABCDEFGHIJKLMN")
    found = report(capsys, *COMMAND)
    assert not re.search("Question|Warning|Bear in mind", found)
    assert "210 rows are used" in found
    assert "type II" in found and "strong evidence" in found
    assert (tmp_path / "discs.png").stat().st_size
    exec(re.search(r"```python\n(.+?)```", PROTOCOL, re.DOTALL)[1], {})
    assert " ".join(capsys.readouterr().out.split()) == found


@pytest.mark.parametrize(
    ("rows", "done"), [(300, 200), (60, 60)], ids=["now", "released"]
)
def test_one_shared_sheet_is_fitted_without_a_warning(capsys, tmp_path, rows, done):
    sheet = filled()[:rows]
    sheet["eaten"] = sheet.eaten.where(sheet.trial <= done)
    sheet.to_csv(path := tmp_path / SHEET.name, index=False)
    found = report(capsys, "fit", path, "--pool", "team", "--replicates", 0)
    assert not re.search("Question|Warning|Bear in mind", found)
    assert f"{done} rows are used" in found
    assert "Predators: 'predators'" in found and "Duration: 'time (s)'" in found
    assert ("'eaten' has no value" in found) == (done < rows)


def test_the_design_recovers_the_hunters():
    result = fr.analyse(filled()[:60], replicates=200)
    assert result.shape.type == "II" and result.interference
    ends = result.estimates.query("model == 'BD'").set_index("parameter")
    for name in ("a", "handling_time", "c"):
        assert ends.low[name] < getattr(HUNTERS, name) < ends.high[name]


def test_a_slow_team_is_noticed_and_the_protocols_remedies_work(hand_in, capsys):
    sheet = filled()
    sheet.loc[sheet.team == "C", "eaten"] //= 3
    hand_in(sheet, "ABCDE")
    command = "fit", "discs", "--replicates", 0
    assert re.search("--by team .* --pool team", report(capsys, *command))
    assert "clearly differ" not in report(capsys, *command, "--pool", "team")
    assert "under 'team' differ" in report(capsys, *command, "--by", "team")


def test_the_blank_sheet_is_refused(capsys):
    status, out, complaint = predprey(capsys, "fit", SHEET)
    assert (status, out) == (1, "")
    assert "The column 'eaten' is empty. Fill it in" in complaint
