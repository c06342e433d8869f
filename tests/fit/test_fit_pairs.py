"""Groups compared by their curves; ridges; and groups that allow no conclusion."""

import re
from pathlib import Path

import numpy as np
import pytest
from made_up import LONE, SLOW, lone, quickly, stacked
from statsmodels.stats.multitest import multipletests

import predprey.functional_responses as fr

FAR_APART = Path(__file__).parent / "small" / "far-apart.csv"


def test_a_group_that_hardly_feeds_differs_on_every_line():
    result = fr.analyse(FAR_APART, by="floor", replicates=400)
    for test in result.to_dict()["comparisons"]:
        (pair,) = test["pairs"]
        assert pair["p_adjusted"] == test["p_value"] < 0.001
        assert {row["p_curves"] for row in test["differences"]} == {test["p_value"]}
    assert result.differences.high[0] == np.inf
    details = result.report(details=True)
    assert not re.search(r"e\+\d|not clearly differ", f"{result} {details}")
    lines = [line for line in details.splitlines() if "gravel less bare" in line]
    assert "gravel less bare" not in str(result) and "bare and gravel  differ" in str(
        result
    )
    assert len(lines) == 4 and all(line.endswith("differ") for line in lines)


def test_each_pair_is_tested_as_if_alone_and_then_corrected():
    truths = [LONE, LONE, SLOW, LONE, LONE]
    parts = {x: lone(truths[k], n=24, seed=k) for k, x in enumerate("ABCDE")}
    table = stacked("pond", **parts)
    result = quickly(table, by="pond")
    pairs = result.pairs.query("model == 'H2'")
    alone = quickly(table, by="pond", where=["pond=A", "pond=C"]).comparisons
    assert pairs.p_value[1] == pytest.approx(alone.p_value[0])
    holm = multipletests(pairs.p_value, method="holm")[1]
    assert list(pairs.p_adjusted) == pytest.approx(holm)
    report = " ".join(str(result).split())
    assert "4 of the 10 pairs differ" in report and "Holm" in report
    assert "2 B 3 3 C 1-2, 4-5 4 D 3" in report and "Holm" in " ".join(result._how)


@pytest.mark.parametrize("eaten", [[3, 5, 4, 6, 4], [5, 5, 6, 5, 5], [0, 0, 1, 0, 0]])
@pytest.mark.parametrize("bootstrap", ["robust", "parametric"])
def test_intervals_hold_their_estimates_and_do_not_end_on_a_ridge(eaten, bootstrap):
    table = {"prey": [5, 10, 20, 40, 80], "eaten": eaten}
    result = fr.analyse(table, replicates=100, bootstrap=bootstrap)
    for rows in (result.estimates, result.derived.query("model == 'H2'")):
        assert ((rows.low <= rows.estimate) & (rows.estimate <= rows.high)).all()
        ends = np.append(rows.low, rows.high)
        assert not (np.isfinite(ends) & (ends > 1e5)).any()


@pytest.mark.parametrize("others", [1, 4])
def test_more_eaten_than_offered_in_one_group_bars_the_comparison(others):
    sound = {f"S{k}": lone(n=12, seed=k) for k in range(others)}
    table = stacked("pond", glut=lone(n=12).eval("eaten = 2 * prey + eaten"), **sound)
    result = fr.analyse(table, by="pond", errors="poisson", replicates=50)
    for text in (result.summary, result.conclusion):
        assert text.startswith("No conclusion can be drawn") and "'glut'" in text
    assert "differ" not in str(result).partition("Bear in mind")[0]
    assert result.comparisons.p_value.isna().all() and result.pairs.p_value.isna().all()
    assert result.groups[0].shape.type == "unclear"
    assert quickly(table, by="pond", prey="replaced").comparisons.p_value[0] < 0.001


def test_a_group_too_small_to_type_is_fitted_and_compared_but_not_typed():
    parts = {"few": lone(SLOW, n=11), "two": lone(prey=(8, 64)), "many": lone(n=12)}
    result = quickly(stacked("pond", **parts), by="pond")
    shapes = [group["shape"] for group in result.to_dict()["groups"]]
    assert [shape["type"] for shape in shapes] == ["unclear", "unclear", "II"]
    assert [x["too_few"] for x in shapes] == ["11 trials", "2 densities of prey", ""]
    assert str(result).count(" too few ") == 2 and result.comparisons.p_value[0] < 0.01


def test_a_small_table_only_hints_at_a_type_and_never_at_type_i():
    curved = quickly({"prey": [5, 10, 20, 40, 80], "eaten": [3, 5, 8, 10, 11]})
    assert curved.shape.type == "II" and "only hint at type II" in curved.summary
    straight = quickly({"prey": [10, 20, 40, 80], "eaten": [1, 2, 4, 9]})
    assert straight.shape.type == "unclear" and "4 trials are too" in straight.summary
