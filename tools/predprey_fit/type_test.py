"""The logistic test of a response's type (Juliano's), as the field uses it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc, expit, stdtr

from predprey._checks import Floats
from predprey.functional_responses._comparison import LEVEL
from predprey_fit.sandwich import orthonormal, sandwich


class Term(NamedTuple):
    """A coefficient. Unlike `z`, `p_value` allows for overdispersion and any blocks."""

    estimate: float = math.nan
    z: float = math.nan
    p_value: float = math.nan


class TypeTest(NamedTuple):
    """The slope of a straight line, the two terms of a quadratic, and their verdict."""

    slope: Term
    linear: Term
    quadratic: Term
    type: str


def type_test(
    prey: Floats,
    eaten: Floats,
    covariates: Sequence[Floats] = (),
    *,
    bounded: bool = True,
    counts: bool = True,
    blocks: NDArray[np.intp] | None = None,
) -> TypeTest:
    """Regress the share eaten on density: it falls in type II, and first rises in III.

    The link is the logit, or the log if the share is not `bounded` by 1.
    """
    others = [np.log(x / x.mean()) for x in covariates if np.ptp(x)]
    scale, levels = prey.max(), len(np.unique(prey))

    def terms(degree: int) -> list[Term]:
        powers = [(prey / scale) ** k for k in range(degree + 1)]
        design = np.column_stack([*powers, *others])
        if levels <= degree or len(prey) <= design.shape[1]:
            return [Term()] * degree
        found = _regress(design, prey, eaten, bounded, counts, blocks)
        return [
            found[k]._replace(estimate=found[k].estimate / scale**k)
            for k in range(1, degree + 1)
        ]

    def shows(term: Term, sign: int) -> bool:
        return bool(term.estimate * sign > 0 and term.p_value < LEVEL)

    (slope,), (linear, quadratic) = terms(1), terms(2)
    if shows(slope, 1) or (shows(linear, 1) and shows(quadratic, -1)):
        return TypeTest(slope, linear, quadratic, "III")
    return TypeTest(slope, linear, quadratic, "II" if shows(slope, -1) else "")


def _regress(
    design: Floats,
    prey: Floats,
    eaten: Floats,
    bounded: bool,
    counts: bool,
    blocks: NDArray[np.intp] | None,
) -> list[Term]:
    """Fit a binomial or Poisson GLM by reweighted least squares."""
    share = (eaten + 0.5 * min(eaten.mean(), 1)) / (prey + min(eaten.mean(), 1))
    line = np.log(share / (1 - share) if bounded else share)
    for _ in range(50):
        share = expit(line) if bounded else np.exp(line)
        variance = prey * share * (1 - share if bounded else 1)
        inverse = np.linalg.pinv(design.T * variance @ design, hermitian=True)
        residuals = eaten - prey * share
        estimates = inverse @ design.T @ (variance * line + residuals)
        line, before = np.clip(design @ estimates, -30, 30), line
        if abs(line - before).max() < 1e-9:
            break
    freedom: float | Floats = len(prey) - len(estimates)
    pearson = (residuals**2 / variance).sum()
    plain = np.diag(inverse)
    robust = (inverse @ design.T) ** 2 @ residuals**2 * len(prey) / freedom
    allowed = np.maximum(plain * max(pearson / freedom, 1 if counts else 0), robust)
    if counts and chdtrc(freedom, pearson) > LEVEL:
        freedom = 10**6  # the scatter is as the errors say, and need not be estimated
    if blocks is not None:
        weighted = design * np.sqrt(variance)[:, np.newaxis]
        basis, standard = orthonormal(weighted), residuals / np.sqrt(variance)
        contrasts = (basis.T @ weighted @ inverse / np.sqrt(plain)).T[..., np.newaxis]
        each = [sandwich(basis, standard, blocks, contrast) for contrast in contrasts]
        freedom = np.array([x.freedom for x in each])
        allowed = plain * [max((x.scores**2).sum(), 1 if counts else 0) for x in each]
    with np.errstate(divide="ignore", invalid="ignore"):
        p_values = 2 * stdtr(freedom, -abs(estimates) / np.sqrt(allowed))
        found = np.column_stack([estimates, estimates / np.sqrt(plain), p_values])
    return [Term(*row) for row in found.tolist()]
