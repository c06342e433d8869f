"""A fit's parameters and what follows from them, with intervals and any caveat."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from predprey._checks import Floats
from predprey.functional_responses._bootstrap import Bootstrap
from predprey.functional_responses._comparison import observed
from predprey.functional_responses._errors import on_fitted_scale
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import Fit
from predprey.functional_responses._kernel import H2, Triple
from predprey.functional_responses._search import (
    LARGEST_M,
    LARGEST_Q,
    SHARES,
    SMALLEST_Q,
    Search,
)

DERIVED = ("max_rate", "half_saturation", "a_over_h")
RIDGE = 1e5
# A value this many times its scale in the design cannot be told from infinity.
BOUNDLESS = 1e3
# An exponent beyond this share of the way to its bound is where the search stopped.
AT_BOUND = 0.999
# Replicates of each bootstrap that are drawn on for a band.
BAND_REPLICATES = 400
# A point whose T against the peak is less than this is inside the 95% interval.
PROFILE_LIMIT = chdtri(1, 0.05)


class Estimate(NamedTuple):
    """One value, with its 95% interval and any note."""

    model: str
    parameter: str
    estimate: float
    low: float
    high: float
    note: str


@dataclass(frozen=True, eq=False)
class Estimated:
    """One model's fit, with its bootstraps and an `Estimate` for each value.

    The first bootstrap simulates from the fit. Any second one resamples the trials, and
    any third perturbs whole blocks. `refits` has each value in every replicate of each,
    with NaN for a failure. A value above its `limits` is on a ridge.
    """

    fit: Fit
    bootstraps: Sequence[Bootstrap]
    refits: Sequence[Mapping[str, Floats]]
    unidentified: Sequence[str]
    rows: Mapping[str, Estimate]
    limits: Mapping[str, float]

    @property
    def failed(self) -> int:
        """The number of refits that did not converge."""
        return sum(each.failed for each in self.bootstraps)

    def on_ridge(self, name: str) -> bool:
        """Say whether an estimate shows only where the search stopped."""
        value, limit = self.rows[name].estimate, self.limits[name]
        if name == "q":
            return not AT_BOUND * SMALLEST_Q <= value <= limit
        return limit < value < math.inf or 0 < value < _least(name, limit)

    def band(
        self, prey: Floats, predators: float, duration: float
    ) -> tuple[Floats, Floats, Floats]:
        """Return the number eaten, with its lower and upper 95% limits.

        The mean background mortality is included. With no bootstrap the limits are NaN.
        """
        data, response, some = self.fit.experiment, self.fit.response, prey > 0
        design = Experiment(
            prey[some],
            predators,
            np.zeros(some.sum()),
            duration,
            depleted=data.depleted,
            parasitoid=data.parasitoid,
            mortality=data.mortality.mean(),
        )
        # Unlike `prey_eaten`, this does not check the design again for each curve.
        predict = Search(design, response.model, response.include_self).predict

        def curves(parameters: Floats) -> Floats:
            padded = np.pad(parameters, [(0, 0), (0, 3 - parameters.shape[1])])
            eaten = np.zeros((len(parameters), len(prey)))
            eaten[:, some] = [predict(row) for row in padded]
            return eaten

        middle, ends = curves(np.array([list(self.fit.estimates.values())]))[0], []
        for each in self.bootstraps:
            if len(refits := each.estimates.dropna().to_numpy()[:BAND_REPLICATES]):
                ends += list(np.quantile(curves(refits), [0.025, 0.975], axis=0))
        ends = ends or [middle * np.nan]
        ends.append(middle)
        return middle, np.min(ends, axis=0), np.max(ends, axis=0)


def estimate(fit: Fit, bootstraps: Sequence[Bootstrap]) -> Estimated:
    """Work out a fit's values, and their intervals from any bootstraps."""
    model, unbounded, flat = fit.response.model, unidentified(fit), at_boundary(fit)
    refits = [_values(fit, each.estimates.to_numpy()) for each in bootstraps]
    rows, limits = {}, _limits(fit)
    for name, (value,) in _values(fit, np.array([[*fit.estimates.values()]])).items():
        low, high = widest_interval(each[name] for each in refits)
        if len(refits) > 1 and name != "q" and 0 < value < math.inf:
            # Refits so far out have run along a ridge, to where the search ends.
            low = 0.0 if low < value / RIDGE else low
            high = math.inf if high > value * RIDGE else high
        if refits and not math.isnan(low):
            low, high = _off_ridges(name, min(low, value), max(high, value), limits)
        note = ""
        if name in flat or (name in ("handling_time", *DERIVED) and "b" in flat):
            note = "on the boundary"
        if name in unbounded or (name == "a_over_h" and "a" in unbounded):
            # The refits stop only where the search does.
            note, high = "not identified", math.inf if refits else high
        elif name == "half_saturation" and "b" in unbounded:
            note, low = "not identified", 0.0 if refits else low
        rows[name] = Estimate(model, name, float(value), low, high, note)
    return Estimated(fit, bootstraps, refits, unbounded, rows, limits)


def _limits(fit: Fit) -> dict[str, float]:
    """Return the size at which each value might as well be infinite, in any units."""
    data = fit.experiment
    power = 1 + fit.estimates.get("q", fit.response.model == "H3")
    rates = data.eaten / (data.predators * data.duration)
    a, rate = (rates / data.prey**power).max(), rates.max()
    scales = {
        "a": a,
        "b": data.prey.min() ** -power,
        "c": 1 / data.predators.min(),
        "handling_time": 1 / rates.mean(),
        "max_rate": rate,
        "half_saturation": data.prey.max(),
        "a_over_h": a * rate,
    }
    limits = {name: BOUNDLESS * float(scale) for name, scale in scales.items()}
    return limits | {"m": AT_BOUND * LARGEST_M, "q": AT_BOUND * LARGEST_Q}


def _off_ridges(
    name: str, low: float, high: float, limits: Mapping[str, float]
) -> tuple[float, float]:
    """Open any end of an interval that only says where the search stopped."""
    limit = limits[name]
    least, high = _least(name, limit), math.inf if high > limit else float(high)
    if name in ("m", "q"):
        return -math.inf if low < AT_BOUND * SMALLEST_Q else float(low), high
    low = 0.0 if low < least or limit < low < math.inf else float(low)
    return low, math.inf if 0 < high < least else high


def _least(name: str, limit: float) -> float:
    """Return the size that might as well be 0, for a value that a ridge takes there."""
    shrinks = name in ("handling_time", "half_saturation")
    return limit / BOUNDLESS / RIDGE if shrinks else 0.0


def widest_interval(samples: Iterable[Floats]) -> tuple[float, float]:
    """Return the least range that holds the central 95% of every sample."""
    ends = []
    for sample in samples:
        if len(known := sample[~np.isnan(sample)]):
            # Interpolation cannot cope with infinite values.
            method = "linear" if np.isfinite(known).all() else "nearest"
            ends += list(np.quantile(known, [0.025, 0.975], method=method))  # type: ignore[call-overload]
    return (float(min(ends)), float(max(ends))) if ends else (math.nan, math.nan)


def _values(fit: Fit, parameters: Floats) -> dict[str, Floats]:
    """Name the columns; add handling time h, 1/h, half-saturation density and a/h."""
    named = dict(zip(fit.estimates, parameters.T, strict=True))
    a = named["a"]
    b = named.get("b", 0 * a)
    q = named.get("q", 1 if fit.response.model == "H3" else 0)
    with np.errstate(divide="ignore", over="ignore"):
        return named | {
            "handling_time": b / a,
            "max_rate": a / b,
            "half_saturation": b ** (-1 / (1 + q)),
            "a_over_h": a * a / b,
        }


def unidentified(fit: Fit) -> list[str]:
    """Name the parameters on which the data set no upper limit.

    Each is pushed to an extreme while the others are refitted. If the likelihood barely
    falls, the estimate's size means little.
    """
    data, names = fit.experiment, list(fit.estimates)
    treatments = np.column_stack([data.prey, data.predators, data.duration])
    telling = treatments[:, : 3 if data.depleted else 2]
    if len(np.unique(telling, axis=0)) < len(names):
        return [*names, "handling_time"]
    search = Search(data, fit.response.model, fit.response.include_self, fit.errors)
    outcome = on_fitted_scale(fit.errors, data.eaten)[np.newaxis]
    # Each parameter's natural scale in this design, so that units do not matter.
    exposure = data.predators * data.duration
    unbounded = set()
    for parameters, sum_of_squares in _at_extremes(search, outcome):
        values = dict(zip(names, parameters, strict=False))
        prey = data.prey ** (1 + values.get("q", search.q))
        huge = {
            "a": 1e4 * np.mean(data.eaten / (prey * exposure)),
            "b": 1e4 / prey.max(),
            "c": 1e4 / data.predators.max(),
            "m": LARGEST_M,
            "q": LARGEST_Q,
        }
        if "q" in values:  # a steep curve can have a large b without being on a ridge
            huge["b"] = 1e4 / prey.min()
        if observed(fit, replace(fit, sum_of_squares=sum_of_squares)) < PROFILE_LIMIT:
            unbounded |= {name for name, x in values.items() if x >= huge[name]}
    return [name for name in names if name in unbounded]


def _at_extremes(search: Search, outcome: Floats) -> Iterator[tuple[Floats, float]]:
    """Yield the best parameters, and their SS, at the far end of each ridge."""
    ends = {0: search.lower[0] + np.log(100), 2: search.upper[2]}
    for axis in (0,) if search.number == H2 else ends:
        held = copy(search)
        held.most_steps = 50  # a search that crawls here is far from a good fit
        # With no search time, only the starts that are all handling are near.
        shapes = search.grid.reshape(len(SHARES), -1, 3)
        held.grid = (shapes[-1] if axis == 0 else shapes[::2, 0]).copy()
        held.grid[:, axis] = ends[axis]
        held.lower = _replaced(search.lower, axis, ends[axis])
        held.upper = _replaced(search.upper, axis, ends[axis])
        found = held.from_grid(outcome)
        yield found.parameters[0], float(found.sums_of_squares[0])


def _replaced(point: Triple, axis: int, value: float) -> Triple:
    x, y, z = (float(value) if k == axis else old for k, old in enumerate(point))
    return x, y, z


def at_boundary(fit: Fit) -> list[str]:
    """Name the parameters estimated as exactly 0, the least that they can be."""
    return [name for name, value in fit.estimates.items() if value == 0 and name != "q"]
