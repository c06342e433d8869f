"""Skalski's tests between two models."""

import math

from predprey.functional_responses._comparison import LEVEL, compare, observed
from predprey_fit.fit.estimates import Estimated, widest_interval
from predprey_fit.fit.results import PairTest


def pair_test(one: Estimated, other: Estimated, *, blocked: bool) -> PairTest:
    """Apply whichever of Skalski's two tests suits the pair."""
    i, j = one.fit.response.model, other.fit.response.model
    first, second = one.bootstraps[0], other.bootstraps[0]
    statistic = observed(first.fit, second.fit)
    untested = PairTest(i, j, statistic, math.nan, math.nan, "")
    if i == "H2":
        strengths = (each.estimates.to_numpy()[:, 2] for each in other.bootstraps)
        low, _ = widest_interval(strengths)
        if not math.isnan(low):
            return untested._replace(inference=j if low > 0 else f"H2 or {j}")
    elif blocked:  # the test simulates independent trials
        return untested._replace(inference="withheld")
    elif all(len(each.sums_of_squares[[i, j]].dropna()) for each in (first, second)):
        result = compare(first, second)
        neither = max(result.p_first, result.p_second) < LEVEL
        inference = (
            "neither" if neither and " or " in result.inference else result.inference
        )
        return PairTest(i, j, statistic, result.p_first, result.p_second, inference)
    return untested._replace(inference="refits failed")
