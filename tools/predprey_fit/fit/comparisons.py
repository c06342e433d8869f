"""Compare models with each other, and groups with each other."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from predprey._checks import Floats
from predprey.functional_responses._comparison import LEVEL, compare, observed
from predprey.functional_responses._deviance_test import Curve, curve_of, deviance_test
from predprey.functional_responses._fitting import best_fit
from predprey_fit.data import Trials
from predprey_fit.fit.estimates import DERIVED, Estimated, widest_interval
from predprey_fit.fit.results import Difference, Fitted, GroupTest, PairTest


def pair_test(one: Estimated, other: Estimated) -> PairTest:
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
    elif all(len(each.sums_of_squares[[i, j]].dropna()) for each in (first, second)):
        result = compare(first, second)
        neither = max(result.p_first, result.p_second) < LEVEL
        inference = (
            "neither" if neither and " or " in result.inference else result.inference
        )
        return PairTest(i, j, statistic, result.p_first, result.p_second, inference)
    return untested._replace(inference="refits failed")


def group_tests(pooled: Trials, groups: Sequence[Fitted]) -> Iterator[GroupTest]:
    """Test each model that every group has. The one that suits them best is first."""
    for model in _shared_models(groups):
        rows = np.concatenate([group.trials.positions for group in groups])
        data, errors = pooled.experiment.select(rows), pooled.errors
        fits = [group.models[model].fit for group in groups]
        apart = Curve(
            np.concatenate([fit.predicted for fit in fits]),
            sum(len(fit.estimates) for fit in fits),
        )
        together = curve_of(best_fit(data, model, pooled.predator_density, errors))
        yield GroupTest(model, *deviance_test(data, errors, together, apart))


def differences(groups: Sequence[Fitted]) -> Iterator[Difference]:
    """Yield the difference in each parameter between each pair of groups."""
    for model in _shared_models(groups):
        for first, second in combinations(groups, 2):
            one, other = first.models[model], second.models[model]
            for name in (name for name in one.rows if name not in DERIVED):
                labels = first.trials.group, second.trials.group
                yield Difference(model, *labels, name, *_difference(one, other, name))


def _difference(
    first: Estimated, second: Estimated, name: str
) -> tuple[float, float, float, float]:
    """Return the second's value less the first's, its 95% limits, and a P-value."""
    pairs = zip(first.refits, second.refits, strict=False)
    samples = [other[name] - one[name] for one, other in pairs]
    low, high = widest_interval(samples)
    p_value = max(map(_two_sided, samples), default=math.nan)
    if samples and name in first.unidentified:
        low, p_value = -math.inf, math.nan
    if samples and name in second.unidentified:
        high, p_value = math.inf, math.nan
    return second.rows[name].estimate - first.rows[name].estimate, low, high, p_value


def _shared_models(groups: Sequence[Fitted]) -> list[str]:
    if len(groups) < 2:
        return []
    found = [group.selection for group in groups]
    shared = [m for m in found[0].fits if all(m in each.fits for each in found)]
    weights = {
        m: sum(np.log(x.ranking.weight[m] + 1e-300) for x in found) for m in shared
    }
    models = sorted(shared, key=weights.__getitem__, reverse=True)
    sigmoid = any(each.featured in ("H3", "HQ") for each in found)
    return ["HQ", *models] if sigmoid and models[0] == "H2" else [*models, "HQ"]


def _two_sided(sample: Floats) -> float:
    known = sample[~np.isnan(sample)]
    tail = min((known <= 0).sum(), (known >= 0).sum())
    return float(min(2 * (tail + 1) / (len(known) + 1), 1))
