"""Set up the search for one model on one design. For counts, SS is the deviance."""

from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey._lazy import least_squares
from . import _kernel
from ._checked import design_matrix, kernel_supply
from ._errors import ERRORS, deviance, on_fitted_scale
from ._experiment import Experiment
from ._integration import integrate
from ._parameters import parameters_of, response_of

# How far the search follows a ridge: a factor on the search time, and the largest m.
RIDGE_FACTOR = 1e9
LARGEST_M = 10.0
SMALLEST_Q, LARGEST_Q = -0.99, 5.0
# Starting search and handling times, as shares of the time for each prey.
SHARES = [(1, 0), (0.3, 0.3), (0.3, 0.7), (0.05, 0.7), (0.01, 1)]
HOPELESS = 1e6  # the residual of an impossible prediction, which turns a search back


class Optima(NamedTuple):
    """One row for each fit."""

    points: Floats
    parameters: Floats
    sums_of_squares: Floats
    converged: NDArray[np.bool_]


class Search:
    """Fits a model to any number of outcomes of an experiment's design.

    Outcomes are logs for lognormal errors, and otherwise counts. Any model but HQ can
    be given a fixed exponent `q`.
    """

    def __init__(
        self,
        experiment: Experiment,
        model: str,
        include_self: bool,
        errors: str = "lognormal",
        q: float = 0.0,
    ) -> None:
        self.model, (self.number, own_q) = model, _kernel.MODELS[model]
        self.q = q + own_q
        self.supply = kernel_supply(experiment.depleted, experiment.parasitoid)
        self.errors, self.prey = errors, experiment.prey
        self.most_steps = 500
        columns = experiment.predators, experiment.duration, experiment.mortality
        trials = design_matrix(model, include_self, experiment.prey, *columns)
        self.mean_rivals = float(trials[:, 1].mean())
        self.mean_log_prey = float(np.log(experiment.prey).mean())
        # Repeats of a treatment share a prediction, so only their mean is fitted.
        self.order = np.lexsort(trials.T[::-1])
        ordered = trials[self.order]
        is_first = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
        self.design, self.first_trials = ordered[is_first], np.flatnonzero(is_first)
        self.treatment = (is_first.cumsum() - 1)[self.order.argsort()]
        self.weights = np.bincount(self.treatment).astype(float)

        # Starts and limits scale with the data, so the units chosen do not matter.
        time_per_prey = trials[:, 2] / np.where(experiment.eaten, experiment.eaten, 0.5)
        log_search = float(np.log(time_per_prey * experiment.prey).mean())
        handling = 0.0 if model == "H1" else float(np.exp(np.log(time_per_prey).mean()))
        reach = float(np.log(RIDGE_FACTOR))
        weakest, strongest, strengths = {
            _kernel.H2: (0.0, 0.0, [0.0]),
            _kernel.HV: (0.0, LARGEST_M, [0.0, 1.0, 4.0]),
            _kernel.HQ: (SMALLEST_Q, LARGEST_Q, [0.0, 1.0, -0.5]),
        }.get(self.number, (0.0, 1 - 1 / RIDGE_FACTOR, [0.0, 0.5, 0.99]))
        self.lower = (log_search - reach, 0.0, weakest)
        self.upper = (log_search + reach, handling * RIDGE_FACTOR, strongest)
        shapes = [(log_search + np.log(s), handling * h) for s, h in SHARES]
        self.grid = np.array([(*shape, c) for shape in shapes for c in strengths])

    def from_starts(
        self,
        outcomes: Floats,
        starts: Floats,
        weights: Floats | None = None,
        mortality: Floats | None = None,
    ) -> Optima:
        """Fit each row of `outcomes` from one start, or from its own row of starts.

        Each fit may have its own `weights` for the trials, and its own factor on their
        `mortality`.
        """
        count = len(outcomes)
        if weights is None:
            totals = np.full((count, len(self.design)), self.weights)
            means = self._by_treatment(outcomes) / totals
        else:
            totals = self._by_treatment(weights)
            means = self._by_treatment(outcomes * weights) / totals
            if self.errors == "binomial":  # rounding could pass the number offered
                means = np.minimum(means, self.design[:, 0])
        within = deviance(self.errors, outcomes, means[:, self.treatment], self.prey)
        kinds = self.number, ERRORS.index(self.errors), self.supply
        problem = *kinds, self.q, self.mean_rivals, self.mean_log_prey
        points, parameters = np.full((count, 3), starts), np.empty((count, 3))
        between, converged = np.empty(count), np.zeros(count, dtype=bool)
        mortality = np.ones(count) if mortality is None else mortality
        data = *_kernel.prepare(self.design), mortality, totals, means
        found = points, parameters, between, converged
        _kernel.minimise(problem, self.lower, self.upper, self.most_steps, *data, found)
        q = parameters[:, 2:] if self.model == "HQ" else self.q
        parameters[:, :2] *= np.exp(-q * self.mean_log_prey)
        within = within if weights is None else within * weights
        return Optima(points, parameters, within.sum(axis=1) + between, converged)

    def predict(self, parameters: Floats) -> Floats:
        """Return the number eaten in each trial, for one fit's parameters."""
        a, b, third = map(float, parameters)
        q = third if self.model == "HQ" else self.q
        eaten = _kernel.predict(self.number, (a, b, third), q, self.design, self.supply)
        return np.asarray(eaten[self.treatment])

    def _by_treatment(self, values: Floats) -> Floats:
        sums = np.add.reduceat(values[:, self.order], self.first_trials, axis=1)
        return np.ascontiguousarray(sums)

    def from_grid(self, outcomes: Floats, *per_fit: Floats | None) -> Optima:
        """Fit each row of `outcomes` from every start of the grid; keep the best."""
        rows, size = len(outcomes), len(self.grid)
        found = self.from_starts(
            np.repeat(outcomes, size, axis=0),
            np.tile(self.grid, (rows, 1)),
            *(x if x is None else np.repeat(x, size, axis=0) for x in per_fit),
        )
        scores = found.sums_of_squares.reshape(rows, size)
        # Take the first start to reach the optimum, and a converged one for choice.
        # The very lowest would be picked by rounding error, which differs between CPUs.
        # Unlike nanmin, fmin is silent if every start has failed.
        tied = scores <= np.fmin.reduce(scores, axis=1, keepdims=True) * (1 + 1e-8)
        preference = np.where(tied, 1 + found.converged.reshape(rows, size), 0)
        best = preference.argmax(axis=1) + size * np.arange(rows)
        return Optima(*(column[best] for column in found))

    def refit(self, outcomes: Floats, start: Floats, *per_fit: Floats | None) -> Optima:
        """Fit each row from `start`, and from the grid too if that fails or drifts."""
        found = self.from_starts(outcomes, start, *per_fit)
        suspect = np.flatnonzero(~found.converged | self.on_ridge(found.points))
        # A few at a time, since the grid multiplies the memory needed.
        for first in range(0, len(suspect), 16):
            rows = suspect[first : first + 16]
            retried = self.from_grid(
                outcomes[rows], *(x if x is None else x[rows] for x in per_fit)
            )
            first_try = found.sums_of_squares[rows]
            keep = ~(first_try * (1 + 1e-8) < retried.sums_of_squares)
            for column, retried_column in zip(found, retried, strict=True):
                column[rows[keep]] = retried_column[keep]
        return found

    def on_ridge(self, points: Floats) -> NDArray[np.bool_]:
        """Say which fits have gone so far along a ridge that it has become flat."""
        no_search_time = points[:, 0] < self.lower[0] + np.log(RIDGE_FACTOR / 1e4)
        all_interference = points[:, 2] > self.upper[2] * (1 - 1e-4)
        return np.asarray(no_search_time | all_interference)


class OwnSearch(Search):
    """Fits a reader's function by SciPy, in ln a and in ln(1 + x) for the others."""

    def __init__(self, data: Experiment, model: Any, _: bool, errors: str) -> None:
        super().__init__(data, "H2", False, errors)
        self.function, names = model, parameters_of(model)
        self.trials = data.prey, data.predators, data.duration, data.mortality
        # As for H2, the units of a and b come from the data.
        units = dict(a=np.exp(-self.grid[0, 0]), b=np.exp(-self.mean_log_prey))
        self.units = np.array([units.get(name, 1.0) for name in names])
        least = dict(a=-(reach := np.log(RIDGE_FACTOR)), q=np.log1p(SMALLEST_Q))
        self.bounds = [least.get(name, 0.0) for name in names], reach
        starts = np.array([(0, 0.1, 0.01), (1, 1, 0.1), (2, 2, 0.7)])
        self.grid = starts[:, [dict(a=0, b=1).get(name, 2) for name in names]]

    def from_starts(self, outcomes: Floats, starts: Floats, *_: Any) -> Optima:
        fits = map(self._fit, outcomes, cycle(starts))
        return Optima(*map(np.array, zip(*fits, strict=True)))

    def on_ridge(self, points: Floats) -> NDArray[np.bool_]:
        return np.asarray((points > np.log(1e6)).any(axis=1))

    def _fit(self, seen: Floats, start: Floats) -> tuple[Floats, Floats, float, bool]:
        def values(point: Floats) -> Any:
            return self.units * [np.exp(point[0]), *np.expm1(point[1:])]

        @np.errstate(all="ignore")
        def residuals(point: Floats) -> Floats:
            response = response_of(self.function, values(point))
            try:
                eaten = integrate(response, self.supply, *self.trials)
            except ValueError:
                return np.full(len(seen), HOPELESS)
            expected = on_fitted_scale(self.errors, eaten)
            misses = np.sqrt(deviance(self.errors, seen, expected, self.prey))
            return np.copysign(np.fmin(misses, HOPELESS), seen - expected)

        # Unlike SciPy's usual method, dogbox can end exactly on a bound, such as c = 0.
        best = least_squares(residuals, start, "2-point", self.bounds, "dogbox", 1e-10)
        SS = 2 * best.cost if abs(best.fun).max() < HOPELESS else np.inf
        return best.x, values(best.x), SS, best.success and np.inf > SS
