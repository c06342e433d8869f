"""Compare groups: all together, in pairs by their curves, and in each parameter."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from predprey._checks import Floats
from predprey.functional_responses._deviance_test import DevianceTest
from predprey.functional_responses._fitting import best_fit
from predprey_fit.data import Trials
from predprey_fit.fit.curves import nested_test, side_by_side, sloped
from predprey_fit.fit.estimates import DERIVED, widest_interval
from predprey_fit.fit.results import CurveTest, Difference, Fitted, GroupTest, Obstacle
from predprey_fit.fit.selection import defies_depletion


def find_obstacle(pooled: Fitted, groups: Sequence[Fitted]) -> Obstacle | None:
    """Say what bars a conclusion for the pool or a group, and so any comparison."""
    sets = [group.trials for group in groups]
    defiant = [x.group for x in sets if defies_depletion(x.experiment)]
    if defiant or defies_depletion(pooled.trials.experiment):
        return Obstacle("depletion", defiant if len(defiant) < len(sets) else [])
    lone = [x.group for x in sets if x.blocks is None]
    if pooled.trials.blocks is not None and lone and len(sets) > 1:
        return Obstacle("blocks", lone if len(lone) < len(sets) else [])
    return None


def compare_groups(
    pooled: Trials, groups: Sequence[Fitted], *, withhold: bool
) -> tuple[list[GroupTest], list[CurveTest], list[Difference]]:
    """Test each model that every group has. The one that suits them best is first."""
    overall, curves, differences = [], [], []
    pairs = list(combinations(groups, 2))
    for model in _shared_models(groups):
        whole = _curve_test(pooled, groups, model, withhold)
        overall.append(GroupTest(model, *whole))
        withhold = math.isnan(overall[0].p_value)  # which is the conclusion
        tests = [whole]  # if there are two groups, which are then the only pair
        if len(pairs) > 1:
            tests = [_curve_test(pooled, pair, model, withhold) for pair in pairs]
        adjusted = holm([test.p_value for test in tests])
        for pair, test, p_value in zip(pairs, tests, adjusted, strict=True):
            labels = model, pair[0].trials.group, pair[1].trials.group
            curves.append(CurveTest._make((*labels, *test, p_value)))
            for name in (x for x in pair[0].models[model].rows if x not in DERIVED):
                found = _difference(*pair, model, name, withhold or math.isnan(p_value))
                differences.append(Difference(*labels, name, *found, p_value))
    return overall, curves, differences


def holm(p_values: Sequence[float]) -> list[float]:
    """Raise P-values so that each level holds for all the tests together."""
    order = np.argsort(p_values)  # NaN goes last, and so spoils no other
    raised = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    return list(
        map(float, np.minimum(np.maximum.accumulate(raised), 1)[order.argsort()])
    )


def _curve_test(
    pooled: Trials, groups: Sequence[Fitted], model: str, withhold: bool
) -> DevianceTest:
    """Test one curve for some groups against one for each."""
    parts = [group.trials.positions for group in groups]
    rows = np.concatenate(parts)
    data, errors = pooled.experiment.select(rows), pooled.errors
    places = np.split(np.arange(len(rows)), np.cumsum([*map(len, parts)])[:-1])
    curves = [sloped(group.models[model].fit) for group in groups]
    apart = side_by_side(list(zip(places, curves, strict=True)))
    together = sloped(best_fit(data, model, pooled.predator_density, errors))
    blocks = None if pooled.blocks is None else pooled.blocks[rows]
    test = nested_test(data, errors, blocks, together, apart)
    return test._replace(p_value=math.nan) if withhold else test


def _difference(
    first: Fitted, second: Fitted, model: str, name: str, withhold: bool
) -> tuple[float, float, float, float]:
    """Return the second's value less the first's, its 95% limits, and a P-value."""
    one, other = first.models[model], second.models[model]
    difference = other.rows[name].estimate - one.rows[name].estimate
    samples = [
        y[name] - x[name] for x, y in zip(one.refits, other.refits, strict=False)
    ]
    if withhold or not samples:
        return difference, math.nan, math.nan, math.nan
    own, others = first.trials.blocks, second.trials.blocks
    if own is not None and others is not None and np.isin(own, others).any():
        # Only the blocks' bootstrap knows that what the groups share cancels.
        samples = samples[-1:]
    low, high = widest_interval(samples)
    low, high = min(low, difference), max(high, difference)
    p_value = max(map(_two_sided, samples))
    # An end so far out says only where the search stopped, on a ridge.
    least, most = -one.limits[name], other.limits[name]
    low = -math.inf if low < least or low > most else low
    high = math.inf if high < least or high > most else high
    if name in ("m", "q"):  # refits that stop at a bound might have gone further
        x, y = one.rows[name], other.rows[name]
        low = -math.inf if math.isinf(y.low - x.high) else low
        high = math.inf if math.isinf(y.high - x.low) else high
    if name in one.unidentified:
        low, p_value = -math.inf, math.nan
    if name in other.unidentified:
        high, p_value = math.inf, math.nan
    return difference, low, high, p_value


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
