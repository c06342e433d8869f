import math
from functools import cache

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import predprey.habitat_selection as hs


def by_statsmodels(table, predictors):
    """Return the stepwise fit, and whether anything was dropped on the way."""

    table = table.assign(const=1.0)

    @cache
    def fit(*names):
        return sm.OLS(table.y, table[["const", *names]]).fit()

    chosen, dropped = [], False
    while True:
        inside = fit(*chosen).pvalues.drop("const")
        outside = {
            x: abs(fit(*chosen, x).tvalues[x]) for x in predictors if x not in chosen
        }
        best = max(outside, key=outside.get, default=None)
        if inside.max() > 0.10:
            chosen.remove(inside.idxmax())
            dropped = True
        elif best and fit(*chosen, best).pvalues[best] < 0.05:
            chosen.append(best)
        else:
            return fit(*chosen), dropped


def test_agrees_with_statsmodels():
    rng, sizes, drops = np.random.default_rng(0), set(), 0
    for _ in range(80):
        n = rng.integers(7, 60)
        a, b, c, d, error = rng.normal(size=(5, n))
        # A blend of two causes enters first, and is dropped once both are in.
        table = 50 + pd.DataFrame({"a": a, "b": b, "blend": a + b + 0.4 * c, "d": d})
        table["y"] = (
            50 + rng.choice([0, 0.3, 3]) * (a + b) + rng.choice([0, -1]) * d + error
        )
        predictors = list(table)[:4]
        ours, (theirs, dropped) = (
            hs.isodar(table, "y", predictors),
            by_statsmodels(table, predictors),
        )
        expected = theirs.params.reindex(["const", *predictors], fill_value=0)
        assert [ours.intercept, *ours.coefficients.values()] == pytest.approx(
            list(expected)
        )
        assert (ours.n, ours.r_squared) == pytest.approx((n, theirs.rsquared), abs=1e-9)
        assert ours.standard_errors == pytest.approx(dict(theirs.bse.drop("const")))
        overall = (theirs.fvalue, theirs.f_pvalue) if theirs.df_model else (0, 1)
        assert (ours.F, ours.p_value) == pytest.approx(overall)
        sizes.add(theirs.df_model)
        drops += dropped
    assert sizes >= {0, 1, 2, 3} and drops > 2


def test_backward_elimination_agrees_with_statsmodels():
    rng, sizes, unlike_stepwise = np.random.default_rng(0), set(), 0
    for _ in range(40):
        a, gap, c, error = rng.normal(size=(4, rng.integers(7, 60)))
        # Only the gap between a and b matters, so neither is added alone.
        table = 50 + pd.DataFrame({"a": a, "b": a + 0.05 * gap, "c": c})
        table["y"] = 50 + rng.choice([0, 2]) * gap + rng.choice([0, 1]) * c + error
        kept = ["a", "b", "c"]
        while True:
            theirs = sm.OLS(table.y, table[kept].assign(const=1)).fit()
            if not theirs.pvalues[kept].max() > 0.10:
                break
            kept.remove(theirs.pvalues[kept].idxmax())
        ours = hs.isodar(table, "y", ["a", "b", "c"], selection="backward")
        expected = theirs.params.reindex(["const", "a", "b", "c"], fill_value=0)
        assert [ours.intercept, *ours.coefficients.values()] == pytest.approx(
            list(expected)
        )
        assert ours.standard_errors == pytest.approx(dict(theirs.bse[kept]))
        sizes.add(len(kept))
        stepwise = hs.isodar(table, "y", ["a", "b", "c"])
        unlike_stepwise += set(stepwise.standard_errors) != set(kept)
    assert sizes == {0, 1, 2, 3} and unlike_stepwise > 5


CENSUS = {
    "wood": [13, 19, 16, 28, 22],
    "field": [1, 3, 2, 6, 4],
    "rival": [5, 1, 9, 2, 2],
}


def test_an_empty_habitat_gets_a_warning():
    with pytest.warns(UserWarning, match="1 of the 5 rows have a 0"):
        hs.isodar(CENSUS | {"field": [0, 3, 2, 6, 4]}, "wood", ["field"])


def test_an_unknown_selection_is_named():
    with pytest.raises(ValueError, match="selection is 'forward'"):
        hs.isodar(CENSUS, "wood", ["field"], selection="forward")


@pytest.mark.parametrize("selection", ["stepwise", "backward"])
def test_an_exact_fit(selection):
    fit = hs.isodar(CENSUS, "wood", ["field", "rival"], selection=selection)
    assert str(fit) == "wood = 10 + 3 field"
    assert (fit.F, fit.p_value, fit.r_squared) == (math.inf, 0, 1)


@pytest.mark.parametrize(
    ("change", "predictors", "message"),
    [
        (
            {"rival": [2, 6, 4, 12, 8]},
            ["field", "rival"],
            "rival is collinear with .'field'",
        ),
        ({"rival": [3] * 5}, ["field", "rival"], "rival is 3 in every row"),
        ({"wood": [0] * 5}, ["field"], "wood is 0 in every row"),
        ({"wood": [1, 2], "field": [4, 3]}, ["field"], "has 2 rows.*at least 3"),
        ({"wood": [], "field": []}, ["field"], "has 0 rows"),
        ({"field": [1, 2, math.nan, 4, 5]}, ["field"], r"field\[2\] is nan"),
        ({"field": list("abcde")}, ["field"], "field must hold only numbers"),
        ({"field": [1, 2, 3]}, ["field"], "one value a row"),
        ({}, ["meadow"], "no column 'meadow'"),
        ({}, "field", "predictors is 'field'"),
        ({}, ["field", "wood"], "without 'wood'"),
        ({}, [], r"predictors is \[\]"),
    ],
)
def test_an_impossible_regression_is_explained(change, predictors, message):
    with pytest.raises(ValueError, match=message):
        hs.isodar(CENSUS | change, "wood", predictors)
