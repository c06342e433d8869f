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
def fit(capsys, tmp_path, monkeypatch):
    """Save a sheet, and run the protocol's command on it."""
    monkeypatch.chdir(tmp_path)

    def run(sheet, suffix, *flags):
        save = sheet.to_csv if suffix == ".csv" else sheet.to_excel
        save(SHEET.with_suffix(suffix).name, index=False)
        return predprey(capsys, *(x.replace(".csv", suffix) for x in COMMAND), *flags)

    return run


def test_each_team_has_every_treatment_once_and_no_counts():
    sheet = pd.read_csv(SHEET)
    repeats = pd.crosstab(sheet.team, [sheet.prey, sheet.predators])
    assert repeats.shape == (4, 15) and (repeats == 1).all(axis=None)
    assert sheet.eaten.isna().all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("done", "suffix"),
    [
        ("trial > 0", ".csv"),
        ("trial > 0", ".xlsx"),
        ("team == 'B'", ".csv"),
        ("(trial - 1) % 15 < 9", ".xlsx"),
    ],
)
def test_a_filled_sheet_is_fitted_without_a_warning(fit, tmp_path, done, suffix):
    sheet = filled()
    sheet["eaten"] = sheet.eaten.where(sheet.eval(done))
    status, out, complaint = fit(sheet, suffix)
    report = " ".join(out.split())
    assert (status, complaint) == (0, "") and "Warning" not in report, out
    assert "predators is 'predators'" in report and "time is 'time (s)'" in report
    assert f"{sheet.eaten.count()} rows are used" in report
    assert ("'eaten' has no value" in report) == sheet.eaten.hasnans
    assert (tmp_path / "discs.png").stat().st_size


def test_the_design_recovers_the_hunters():
    result = fr.analyse(filled(), replicates=200)
    assert result.shape.type == "II" and result.interference
    ends = result.estimates.query("model == 'BD'").set_index("parameter")
    for name in ("a", "handling_time", "c"):
        assert ends.low[name] < getattr(HUNTERS, name) < ends.high[name]


def test_a_slow_team_is_noticed_and_the_protocols_remedy_works(fit):
    sheet = filled()
    sheet.loc[sheet.team == "C", "eaten"] //= 3
    assert "--by team" in " ".join(fit(sheet, ".csv", "--replicates", 0)[1].split())
    _, out, _ = fit(sheet, ".csv", "--replicates", 0, "--by", "team")
    assert "The groups under 'team' differ" in out


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_blank_sheet_is_refused(fit, tmp_path, suffix):
    status, out, complaint = fit(pd.read_csv(SHEET), suffix)
    assert (status, out) == (1, "") and not (tmp_path / "discs.png").exists()
    assert "The column 'eaten' is empty. Fill in" in complaint
