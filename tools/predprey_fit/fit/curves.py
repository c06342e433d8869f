"""Fitted curves, and the test of one against another, by trials or by blocks."""

import math
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from predprey._checks import Floats
from predprey.functional_responses._deviance_test import (
    Curve,
    DevianceTest,
    deviance_test,
)
from predprey.functional_responses._errors import on_fitted_scale, pearson_residuals
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import Fit
from predprey.functional_responses._parameters import INTERFERENCE_MODELS, PARAMETERS
from predprey.functional_responses._search import Search
from predprey_fit.data import Indices
from predprey_fit.sandwich import orthonormal, sandwich

STEP = 1e-5


class Sloped(NamedTuple):
    """A `Curve`, with a column of `slopes` for each parameter."""

    expected: Floats
    size: int
    slopes: Floats

    @property
    def curve(self) -> Curve:
        """The curve alone."""
        return Curve(self.expected, self.size)

    def basis(self, data: Experiment, errors: str) -> Floats:
        """Span the ways in which the curve can move, in standard deviations."""
        spread = deviation(data, errors, self.expected)
        return orthonormal(self.slopes / spread[:, np.newaxis])


class Form(NamedTuple):
    """A model to fit to any trials, which may be given a fixed exponent."""

    model: str
    include_self: bool
    errors: str
    q: float = 0.0

    def fitted(self, data: Experiment, *, free_q: bool = False) -> tuple[Sloped, float]:
        """Return the best curve and its sum of squares. `free_q` counts q as fitted."""
        lone = self.model in INTERFERENCE_MODELS and not np.ptp(data.predators)
        model = "H2" if lone else self.model
        search = Search(data, model, self.include_self, self.errors, self.q)
        found = search.from_grid(on_fitted_scale(self.errors, data.eaten)[np.newaxis])
        curve = _sloped(search, found.parameters[0], free_q=free_q)
        if not free_q:
            curve = curve._replace(size=min(curve.size, len(search.design)))
        return curve, float(found.sums_of_squares[0])


def sloped(fit: Fit) -> Sloped:
    """Return a fit's curve."""
    response, values = fit.response, [*fit.estimates.values(), 0.0, 0.0]
    search = Search(fit.experiment, response.model, response.include_self, fit.errors)
    return _sloped(search, np.array(values[:3]))._replace(expected=fit.predicted)


def _sloped(search: Search, parameters: Floats, *, free_q: bool = False) -> Sloped:
    """Step the capture rate, the handling time and any third parameter in turn."""
    (a, b, third), expected = parameters, search.predict(parameters)
    time_per_prey = search.grid[-1, 1]
    steps = np.array([(a, b, 0), (0, a * time_per_prey, 0), (0, 0, 1 + abs(third))])
    size = len(PARAMETERS[search.model])
    moved = [search.predict(parameters + STEP * step) for step in steps[:size]]
    if free_q:
        steeper = copy(search)
        steeper.q += STEP
        moved.append(steeper.predict(parameters))
    return Sloped(expected, len(moved), (np.array(moved) - expected).T / STEP)


def side_by_side(parts: Sequence[tuple[Indices, Sloped]]) -> Sloped:
    """Join curves that were each fitted to their own rows."""
    n = sum(len(rows) for rows, _ in parts)
    expected, slopes = np.empty(n), []
    for rows, part in parts:
        slopes.append(np.zeros((n, part.slopes.shape[1])))
        expected[rows], slopes[-1][rows] = part.expected, part.slopes
    return Sloped(expected, sum(part.size for _, part in parts), np.hstack(slopes))


def deviation(data: Experiment, errors: str, expected: Floats) -> Floats:
    """Return the change in a prediction that moves its Pearson residual by 1."""
    if errors == "lognormal":
        return expected
    variance = expected * (1 - expected / data.prey if errors == "binomial" else 1)
    return np.sqrt(np.maximum(variance, 1e-12))


def nested_test(
    data: Experiment, errors: str, blocks: Indices | None, small: Sloped, large: Sloped
) -> DevianceTest:
    """Test a larger model against a smaller. P is NaN if the blocks cannot say.

    With blocks, the inflation is the variance between them in just those ways in which
    the larger model can move and the smaller cannot (Rao and Scott's correction).
    """
    test = deviance_test(data, errors, small.curve, large.curve)
    if blocks is None or test.df < 1:
        return test
    basis = large.basis(data, errors)
    shared, _, _ = np.linalg.svd(basis.T @ small.basis(data, errors))
    residuals = pearson_residuals(errors, data, large.expected)
    scores, freedom = sandwich(basis, residuals, blocks, shared[:, -test.df :])
    if math.isnan(freedom):
        return test._replace(inflation=1.0, p_value=math.nan)
    variances = np.linalg.svd(scores, compute_uv=False) ** 2 + 1e-20
    inflation = max(variances.mean(), 0.0 if errors == "lognormal" else 1.0)
    # Blocks may differ in one way far more than in others, which then hardly count.
    ways = variances.sum() ** 2 / (variances @ variances)
    p_value = fdtrc(ways, ways * freedom, test.statistic / test.df / inflation)
    return test._replace(inflation=float(inflation), p_value=float(p_value))
