"""Skalski's two-sided test between two models with interference."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, instance
from predprey._shown import shown
from ._bootstrap import Bootstrap
from ._fitting import Fit
from ._parameters import INTERFERENCE_MODELS
from .model import critical_values, likelihood_ratio

# The significance level of the tests, here and in `analyse`.
LEVEL = 0.05
# A smaller statistic is the optimiser's rounding error, and its sign means nothing.
TIE = 1e-6


@shown(
    inference="the model that the test picks, or both",
    first="one model",
    second="the other",
    statistic="T, which is above 0 if the first fits better",
    lower="a T below this picks the second",
    upper="a T above this picks the first",
    p_first="chance of a lower T, if the first is true",
    p_second="chance of a higher T, if the second is true",
)
@dataclass(frozen=True, eq=False)
class Comparison:
    r"""The test of model i against model j, as :func:`compare` returns it.

    Attributes
    ----------
    first, second : str
        The names of models i and j.
    statistic : float
        The observed T. It is positive if the first model fits better, and 0 for a tie.
    lower, upper : float
        The critical values L and U.
    p_first, p_second : float
        :math:`\Pr(T < T_\mathrm{obs} \mid H_i)` and
        :math:`\Pr(T > T_\mathrm{obs} \mid H_j)`, with ties counted as half.
    under_first, under_second : ndarray
        T in each replicate of either model, without those in which a fit failed.
    """

    first: str
    second: str
    statistic: float
    lower: float
    upper: float
    p_first: float
    p_second: float
    under_first: Floats = field(repr=False)
    under_second: Floats = field(repr=False)

    @property
    def inference(self) -> str:
        """The model that the test picks, or both, as in ``"BD or HV"``."""
        if self.statistic > self.upper:
            return self.first
        if self.statistic < self.lower:
            return self.second
        return f"{self.first} or {self.second}"


def compare(first: Bootstrap, second: Bootstrap) -> Comparison:
    r"""Test two of BD, CM and HV against each other, with neither as the null.

    The statistic is :math:`T = n(\ln SS_j - \ln SS_i)`. Let :math:`k^1` be its 5th
    percentile when model i is true and :math:`k^2` its 95th when model j is. The test
    picks i above :math:`U = \max(k^1, k^2)` and j below :math:`L = \min(k^1, k^2)`.
    For counts T is the difference in deviance: in both cases, twice that in
    log-likelihood.

    Parameters
    ----------
    first, second : Bootstrap
        Bootstraps of models i and j, fitted to the same experiment.
    """
    _check_comparable(first, second)
    i, j = first.fit.response.model, second.fit.response.model
    seen = observed(first.fit, second.fit)
    under_i, under_j = _simulated(first, i, j), _simulated(second, i, j)
    lower, upper = critical_values(under_i, under_j, LEVEL)
    p_first = float(np.heaviside(seen - under_i, 0.5).mean())
    p_second = float(np.heaviside(under_j - seen, 0.5).mean())
    return Comparison(i, j, seen, lower, upper, p_first, p_second, under_i, under_j)


def observed(first: Fit, second: Fit) -> float:
    """Return T for two fits to one experiment."""
    # An exact fit has no logarithm, and below this SS is only rounding error.
    one, other = (max(each.sum_of_squares, 1e-20) for each in (first, second))
    return float(statistic(len(first.experiment), one, other, first.errors))


def statistic(
    n: int, first: ArrayLike, second: ArrayLike, errors: str = "lognormal"
) -> Floats:
    """Return T from two sums of squares over `n` trials."""
    SS_i, SS_j = np.asarray(first), np.asarray(second)
    value = likelihood_ratio(SS_i, SS_j, n) if errors == "lognormal" else SS_j - SS_i
    return np.where(np.abs(value) < TIE, 0.0, value)


def _simulated(truth: Bootstrap, i: str, j: str) -> Floats:
    """Return T in each replicate in which both fits converged."""
    fit, SS = truth.fit, truth.sums_of_squares
    if i not in SS or j not in SS:
        raise ValueError(f"{fit.response.model} was refitted alone. Leave out `alone`.")
    T = statistic(len(fit.experiment), SS[i].to_numpy(), SS[j].to_numpy(), fit.errors)
    return T[~np.isnan(T)]


def _check_comparable(first: Bootstrap, second: Bootstrap) -> None:
    for name, value in [("first", first), ("second", second)]:
        instance(name, value, Bootstrap, "the result of bootstrap(fit, seed=...)")
    one, other = first.fit.response, second.fit.response
    if callable(one.model) or callable(other.model):
        raise ValueError(
            "Your own function is bootstrapped alone, so it cannot be compared here. "
            "Find T in a loop of `simulate` and `fit`, as the chapter does."
        )
    both_interfere = {one.model, other.model} <= set(INTERFERENCE_MODELS)
    if one.model == other.model or not both_interfere:
        raise ValueError(
            f"Cannot compare {one.model} with {other.model}. Give two of BD, CM and HV."
            " To test against H2, see whether the interval for c or m holds 0."
        )
    if first.fit.errors != second.fit.errors:
        raise ValueError("errors differs between the fits. Give both the same.")
    if one.include_self != other.include_self:
        raise ValueError("include_self differs between the fits. Give both the same.")
    for name, values in vars(first.fit.experiment).items():
        if not np.array_equal(values, getattr(second.fit.experiment, name)):
            raise ValueError(
                f"{name} differs between the fits. Fit both to the same experiment."
            )
