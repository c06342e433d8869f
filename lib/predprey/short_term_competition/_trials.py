"""Eq. 1 fitted to published trials in which one predator met two kinds of prey."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey._lazy import gammaln, least_squares, pd, xlogy
from predprey.downloads import fetch

# Where each kind of parameter is sought. They are as in `Trials.expected`.
LIMITS = dict.fromkeys("arw", (-15.0, 15.0)) | {"h": (0.0, np.inf), "m": (-2.0, 2.0)}
EQ_1 = ("a1", "a2", "h1", "h2")


@dataclass(frozen=True)
class Trials:
    """Trials of equal length, which is the unit of time, with one predator in each.

    `offered` and `eaten` have a row for each prey and a column for each trial.
    `replaced` says whether prey were replaced as they were eaten.
    """

    offered: Floats
    eaten: Floats
    replaced: bool

    @cached_property
    def mixed(self) -> NDArray[np.bool_]:
        """Which trials had both prey."""
        return np.asarray((self.offered > 0).all(axis=0))

    def only(self, keep: NDArray[np.bool_]) -> "Trials":
        """Return some of the trials."""
        return replace(self, offered=self.offered[:, keep], eaten=self.eaten[:, keep])

    def expected(self, values: Mapping[str, float], *, shared: bool = True) -> Floats:
        """Return the numbers eaten under eq. 1, or eq. 2 if prey were not replaced.

        `values` has log attack rates ``a1`` and ``a2``, and handling times ``h1`` and
        ``h2``. With ``r1`` or ``r2``, that log attack rate is so much higher in mixed
        trials. With ``m``, attack rates are multiplied by the prey's share of those
        offered, to that power. In that share, ``w1`` is the log of the weight of
        prey 1. Any that is left out is 0. Unless time is `shared`, handling one prey
        takes none from the search for the other.
        """
        a, h, r, w = (
            np.array([[values.get(f"{kind}{prey}", 0.0)] for prey in (1, 2)])
            for kind in "ahrw"
        )
        attack = np.exp(a + np.where(self.mixed, r, 0))
        if "m" in values:
            noticed = np.exp(w) * self.offered
            share = np.where(self.mixed, noticed / noticed.sum(axis=0), 1)
            attack *= share ** values["m"]
        return catch(attack, h, self.offered, replaced=self.replaced, shared=shared)

    def residuals(self, expected: Floats) -> Floats:
        """Return deviance residuals, which are 0 for a prey that was not offered."""
        half = _divergence(self.eaten, expected)
        if not self.replaced:
            half += _divergence(self.offered - self.eaten, self.offered - expected)
        return np.asarray(np.sign(self.eaten - expected) * np.sqrt(2 * abs(half)))

    def dispersion(self, expected: Floats, parameters: int) -> float:
        """Return Pearson's statistic for each degree of freedom, but at least 1."""
        met = self.offered > 0
        mean = expected[met]
        variance = mean if self.replaced else mean * (1 - mean / self.offered[met])
        pearson = ((self.eaten[met] - mean) ** 2 / variance).sum()
        return max(1.0, float(pearson / (met.sum() - parameters)))

    def aic(self, deviance: float, parameters: int) -> float:
        """Return AIC, with Poisson errors if prey were replaced, or else binomial."""

        def term(n: Floats) -> float:
            return float((xlogy(n, n) - n - gammaln(n + 1)).sum())

        saturated = term(self.eaten)
        if not self.replaced:
            saturated += term(self.offered - self.eaten) - term(self.offered)
        return deviance - 2 * saturated + 2 * parameters


def load(name: str) -> Trials:
    """Return the trials in a raw file, such as ``"Wong_2005/Wong_2005_rc.csv"``."""
    rows = pd.read_csv(fetch(name))
    details = pd.read_csv(fetch("dataset_details.csv"), index_col="Dataset_Folder")
    return Trials(
        rows[["Nprey1", "Nprey2"]].to_numpy(float).T,
        rows[["Nconsumed1", "Nconsumed2"]].to_numpy(float).T,
        bool(details.With_Prey_Replacement[name.partition("/")[0]]),
    )


def catch(
    a: Floats, h: Floats, offered: Floats, *, replaced: bool, shared: bool = True
) -> Floats:
    r"""Return the numbers that one predator eats in one unit of time, a row a prey.

    After searching for a time :math:`s` it has eaten :math:`E_i = a_i R_i s`, or
    :math:`R_i (1 - e^{-a_i s})` if prey are not replaced. We solve its time budget,
    :math:`s + h_1 E_1 + h_2 E_2 = 1`. The left side rises and is concave, so Newton's
    method climbs from 0 to the root without passing it.
    """

    def busy(prey: Floats) -> Floats:
        return np.asarray((h * prey).sum(axis=0) if shared else h * prey)

    s = 1 / (1 + busy(a * offered))
    if replaced:
        return a * offered * s
    for _ in range(100):
        eaten = -offered * np.expm1(-a * s)
        step = (1 - s - busy(eaten)) / (1 + busy(a * (offered - eaten)))
        if (step < 1e-12 * s).all():
            break
        s = s + step
    return eaten


def fit(
    trials: Trials,
    names: tuple[str, ...] = EQ_1,
    *,
    shared: bool = True,
    fixed: Mapping[str, float] | None = None,
) -> tuple[dict[str, float], float]:
    """Return the maximum-likelihood values of the named parameters, and the deviance.

    Others may be `fixed`. The names, and `shared`, are as in :meth:`Trials.expected`.
    """

    def named(x: Floats) -> dict[str, float]:
        return {**(fixed or {}), **dict(zip(names, x.tolist(), strict=True))}

    def residuals(x: Floats) -> Floats:
        return trials.residuals(trials.expected(named(x), shared=shared)).ravel()

    start = [0.5 / trials.eaten.max() if name[0] == "h" else 0.0 for name in names]
    limits = np.transpose([LIMITS[name[0]] for name in names])
    best = least_squares(residuals, start, bounds=limits, x_scale="jac", ftol=1e-11)
    return named(best.x), 2 * float(best.cost)


def _divergence(count: Floats, mean: Floats) -> Floats:
    mean = np.maximum(mean, 1e-300)
    return np.asarray(xlogy(count, count) - count * np.log(mean) - count + mean)
