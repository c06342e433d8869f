"""Weigh the fits against each other, in tables and in a sentence."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from predprey.functional_responses._comparison import LEVEL, TIE, compare, observed
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import Fit, is_exact
from predprey.functional_responses._search import LARGEST_Q
from predprey_fit.fit.diagnosis import joined
from predprey_fit.fit.estimates import (
    Estimated,
    widest_interval,
)
from predprey_fit.fit.shape import Exponent
from predprey_fit.fit.type_test import TypeTest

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
    """Rank by AICc, with weights that allow for any `inflation` of the variance."""
    table = _by_criterion(fits, 1.0)
    if inflation == 1:
        return table.assign(qaicc=math.nan)
    allowing = _by_criterion(fits, inflation)
    return table.assign(weight=allowing.weight, qaicc=allowing.aicc)


def _by_criterion(fits: dict[str, Fit], inflation: float) -> pd.DataFrame:
    """Rank by AICc, or by QAICc if the variance has an `inflation` to allow for."""
    any_fit = fits["H2"]
    n = len(any_fit.experiment)
    scatter = any_fit.errors == "lognormal" or inflation > 1
    k = pd.Series({model: len(fit.estimates) + scatter for model, fit in fits.items()})
    loglik = pd.Series({model: fit.log_likelihood for model, fit in fits.items()})
    # Exact fits differ only by rounding, so they are given one likelihood.
    exact = [model for model, fit in fits.items() if is_exact(fit)]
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


def test(one: Estimated, other: Estimated) -> Test:
    """Apply whichever of Skalski's two tests suits the pair."""
    i, j = one.fit.response.model, other.fit.response.model
    first, second = one.bootstraps[0], other.bootstraps[0]
    untested = Test(i, j, observed(first.fit, second.fit), math.nan, math.nan, "")
    if i == "H2":
        strengths = (each.estimates.to_numpy()[:, 2] for each in other.bootstraps)
        low, _ = widest_interval(strengths)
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


def impossible(data: Experiment) -> str:
    """Return a refusal to conclude, if no model with depletion could fit."""
    return (
        "No conclusion can be drawn. In many rows more prey were eaten than offered, "
        "which no model with depletion can describe. If the prey were replaced, add "
        "--prey replaced."
    ) * bool(data.depleted and np.mean(data.eaten > data.prey) > 0.25)


def on_type(type_: str, logistic: TypeTest, exponent: Exponent) -> str:
    """Say which type the response is, and why."""
    if type_ == "III":
        source = "logistic test" if logistic.type == "III" else "test of its exponent"
        limit = ", the most that we try" * (exponent.q > 0.99 * LARGEST_Q)
        evidence = f"type III, by the {source} (q = {exponent.q:.2g}{limit})"
        if logistic.type == "II":
            return f"The response looks like {evidence}; the logistic test says II."
        return f"The response is {evidence}."
    return {
        "II": "The response is type II: the share eaten falls as prey are added.",
        "I": "The response looks like type I: at these densities it does not clearly "
        "level off.",
        "unclear": "The data do not settle the type of the response.",
    }[type_]


def rival_types(type_: str, ranking: pd.DataFrame) -> str:
    """Return a caveat if the curve of another type fits about as well, or better."""
    if type_ not in ("II", "III"):  # the other verdicts are hedged already
        return ""
    # HQ contains H2, and so is never far behind it: that makes it no rival.
    types = {"H1": "I", "H2": "II", "H3": "III", "HQ": type_}
    weights = ranking.weight.groupby(ranking.index.map(types)).max()
    close = weights.drop(type_) > weights[type_] * math.exp(-CLOSE / 2)
    rivals = " or ".join(close.index[close])
    return f" But the fitted curves do not rule out type {rivals}." * bool(rivals)


def despite_sigmoid(p_value: float, verdict: str) -> tuple[bool, str]:
    """Say whether the evidence of interference survives a free exponent."""
    if p_value < LEVEL:
        return True, f"{verdict} Interference remains when the S shape is allowed for."
    return False, (
        "With that shape allowed for, the data give no clear evidence of interference, "
        "though the type II models seem to find some."
    )


def on_interference(
    fits: dict[str, Fit], inflation: float, why_not: str
) -> tuple[bool | None, str]:
    """Say if the ranking supports interference, allowing for any overdispersion."""
    if why_not:
        return None, f"The data cannot say whether predators interfere: {why_not}."
    ranking = _by_criterion(fits, inflation)
    criterion = "Q" * (inflation > 1) + ("AIC" if ranking.aicc.isna().any() else "AICc")
    opening = "Allowing for overdispersion, the" if inflation > 1 else "The"
    others = ranking.delta.drop("H2")
    gap = float(ranking.delta["H2"] - others.iloc[0])
    if gap < CLOSE:
        standing = "ranks first" if gap <= 0 else f"is only {gap:.1f} behind"
        return False, (
            f"{opening} data give no clear evidence of interference: H2, which has "
            f"none, {standing} by {criterion}."
        )
    verb = "strongly support" if gap >= FAR else "support"
    if ranking.aicc.isna().any():
        verb = "are too few to judge, but hint at"
    best, *rivals = others.index[others < CLOSE]
    form = (
        f"{joined([best, *rivals])} describe it about equally well"
        if rivals
        else f"{best} describes it best, "
        f"{others.iloc[1]:.1f} ahead of {others.index[1]}"
    )
    size = "far" if math.isinf(ranking.aic.iloc[0]) else f"{gap:.1f}"
    return True, (
        f"{opening} data {verb} interference between predators: H2 is "
        f"{size} behind by {criterion}. {form}."
    )
