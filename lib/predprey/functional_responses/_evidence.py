"""Weigh the fits against each other, in tables and in a sentence."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from predprey.functional_responses._bootstrap import Bootstrap
from predprey.functional_responses._comparison import LEVEL, TIE, compare, observed
from predprey.functional_responses._diagnosis import at_boundary, listed
from predprey.functional_responses._fitting import Fit

# Customary gaps in AICc: under the first, models are rivals; over the second, not.
CLOSE, FAR = 2, 10


class Test(NamedTuple):
    """One row of the pairwise tests."""

    first: str
    second: str
    statistic: float
    p_first: float
    p_second: float
    inference: str


def rank(fits: dict[str, Fit], inflation: float = 1.0) -> pd.DataFrame:
    """Rank by AICc, or by QAICc if the variance has an `inflation` to allow for."""
    any_fit = fits["H2"]
    n = len(any_fit.experiment)
    scatter = any_fit.errors == "lognormal" or inflation > 1
    k = pd.Series({model: len(fit.estimates) + scatter for model, fit in fits.items()})
    loglik = pd.Series({model: fit.log_likelihood for model, fit in fits.items()})
    # Exact fits differ only by rounding, so they are given one likelihood.
    exact = [m for m, f in fits.items() if f.errors == "lognormal" and f.sigma < 1e-9]
    capped = loglik.mask(loglik.index.isin(exact), 1e3 * n)
    aic = 2 * k - 2 * capped / inflation
    aicc = aic + 2 * k * (k + 1) / (n - k - 1).where(n - k - 1 > 0)
    score = aic if aicc.isna().any() else aicc
    delta = score - score.min()
    delta = delta.mask(delta < TIE, 0.0)
    weight = pd.Series(np.exp(-delta / 2), index=delta.index)
    table = pd.DataFrame({"k": k, "loglik": loglik, "aic": aic, "aicc": aicc})
    table.loc[exact, ["aic", "aicc"]] = -math.inf
    table = table.assign(delta=delta, weight=weight / weight.sum())
    return table.rename_axis("model").sort_values("delta", kind="stable")


def estimates(fit: Fit, loose: list[str], resampled: Bootstrap | None) -> pd.DataFrame:
    """Return one model's parameters and handling time, with intervals and notes."""
    values = pd.Series({**fit.estimates, "handling_time": fit.response.handling_time})
    table = pd.DataFrame({"estimate": values, "low": math.nan, "high": math.nan})
    if resampled:
        refits = resampled.estimates
        refits = refits.assign(handling_time=refits.b / refits.a)
        table["low"], table["high"] = refits.quantile(0.025), refits.quantile(0.975)
    table["note"] = ""
    table.loc[at_boundary(fit), "note"] = "on the boundary"
    if fit.response.b == 0:
        table.loc["handling_time", "note"] = "on the boundary"
    table.loc[loose, "note"] = "not identified"
    if resampled:  # the refits stop only where the search does
        table.loc[loose, "high"] = math.inf
    table = table.rename_axis("parameter").reset_index()
    table.insert(0, "model", fit.response.model)
    return table


def test(first: Bootstrap, second: Bootstrap) -> Test:
    """Apply whichever of Skalski's two tests suits the pair."""
    i, j = first.fit.response.model, second.fit.response.model
    untested = Test(i, j, observed(first.fit, second.fit), math.nan, math.nan, "")
    if i == "H2":
        low = second.intervals().low.iloc[2]
        if not math.isnan(low):
            return untested._replace(inference=j if low > 0 else f"H2 or {j}")
    elif all(len(each.sums_of_squares[[i, j]].dropna()) for each in (first, second)):
        result = compare(first, second)
        neither = max(result.p_first, result.p_second) < LEVEL
        inference = (
            "neither" if neither and " or " in result.inference else result.inference
        )
        return Test(i, j, result.statistic, result.p_first, result.p_second, inference)
    return untested._replace(inference="refits failed")


def conclusion(fits: dict[str, Fit], inflation: float) -> str:
    """Say what the ranking supports, after allowing for any overdispersion."""
    data = fits["H2"].experiment
    if data.depleted and np.mean(data.eaten > data.prey) > 0.25:
        return (
            "No conclusion can be drawn. In many rows more prey were eaten than "
            "offered, which no model with depletion can describe. Were the prey "
            "replaced?"
        )
    if len(fits) == 1:
        return (
            "With one predator level, the data cannot say whether predators interfere. "
            "H2 is the only curve that was tried, so check its residuals."
        )
    ranking = rank(fits, inflation)
    criterion = "Q" * (inflation > 1) + ("AIC" if ranking.aicc.isna().any() else "AICc")
    opening = "Allowing for overdispersion, the" if inflation > 1 else "The"
    others = ranking.delta.drop("H2")
    gap = float(ranking.delta["H2"] - others.iloc[0])
    if gap < CLOSE:
        standing = "ranks first" if gap <= 0 else f"is only {gap:.1f} behind"
        return (
            f"{opening} data give no clear evidence of interference: H2, which has "
            f"none, {standing} by {criterion}."
        )
    verb = "strongly support" if gap >= FAR else "support"
    if ranking.aicc.isna().any():
        verb = "are too few to judge, but hint at"
    best, *rivals = others.index[others < CLOSE]
    form = (
        f"{listed([best, *rivals])} describe it about equally well"
        if rivals
        else f"{best} describes it best, "
        f"{others.iloc[1]:.1f} ahead of {others.index[1]}"
    )
    size = "far" if math.isinf(ranking.aic.iloc[0]) else f"{gap:.1f}"
    return (
        f"{opening} data {verb} interference between predators: H2 is "
        f"{size} behind by {criterion}. {form}."
    )
