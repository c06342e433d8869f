"""Rank fits by Akaike's criterion."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from predprey.functional_responses._comparison import TIE
from predprey.functional_responses._fitting import Fit, is_exact

# Customary gaps in AICc: under the first, models are rivals; over the second, not.
CLOSE, FAR = 2, 10
# The most weight that a model may owe to AICc's correction, and be shown with it.
MOST_OWED = 0.2


class Score(NamedTuple):
    """A model's row in a ranking. `delta` is by AIC if any model has no AICc."""

    k: int
    loglik: float
    aic: float
    aicc: float
    delta: float
    weight: float


Scores = Mapping[str, Score]


def rank(fits: Mapping[str, Fit], inflation: float = 1.0) -> Scores:
    """Score the fits, best first: by AICc, or QAICc for a variance `inflation`."""
    n, errors = len(fits["H2"].experiment), fits["H2"].errors
    k = np.array([len(fit.estimates) for fit in fits.values()])
    if errors == "lognormal" or inflation > 1:
        k += 1  # for the variance
    loglik = np.array([fit.log_likelihood for fit in fits.values()])
    # Exact fits differ only by rounding, so they are given one likelihood.
    exact = np.array([is_exact(fit) for fit in fits.values()])
    aic = 2 * k - 2 * np.where(exact, 1e3 * n, loglik) / inflation
    aicc = aic + 2 * k * (k + 1) / np.where(n - k - 1 > 0, n - k - 1, np.nan)
    criterion = aic if np.isnan(aicc).any() else aicc
    delta = criterion - np.nanmin(criterion)
    delta[delta < TIE] = 0.0
    support = np.exp(-delta / 2)
    aic[exact] = aicc[exact] = -math.inf
    columns = k, loglik, aic, aicc, delta, support / np.nansum(support)
    scores = [*zip(fits, map(Score, *columns), strict=True)]
    return dict(scores[at] for at in np.argsort(delta, kind="stable"))


def lacks_aicc(scores: Scores) -> bool:
    """Say whether there are too few trials for AICc."""
    return any(math.isnan(score.aicc) for score in scores.values())


def too_few_to_weigh(ranking: pd.DataFrame, n: int) -> bool:
    """Say whether a table's weights come largely from the correction for few trials.

    With 5 trials it charges 18 more for a third parameter, whatever the counts.
    """
    k = ranking.k + ranking.qaicc.notna().any()
    if (k >= n - 1).any():
        return True
    uncorrected = ranking.weight * np.exp(k * (k + 1) / (n - k - 1))
    return bool((ranking.weight - uncorrected / uncorrected.sum()).max() > MOST_OWED)


def gap_to_interference(scores: Scores) -> float:
    """Return how far H2 is behind the best of the other models."""
    best_other = next(score for model, score in scores.items() if model != "H2")
    return float(scores["H2"].delta - best_other.delta)


def as_table(fits: Mapping[str, Fit], inflation: float) -> pd.DataFrame:
    """Rank by AICc, with weights that allow for any `inflation` of the variance."""
    inflated = None if inflation == 1 else rank(fits, inflation)
    plain = rank(fits)
    rows = [
        (*score[:-1], inflated[model].weight, inflated[model].aicc)
        if inflated
        else (*score, math.nan)
        for model, score in plain.items()
    ]
    index = pd.Index(list(plain), name="model")
    return pd.DataFrame(rows, index, columns=[*Score._fields, "qaicc"])
