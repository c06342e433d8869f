"""Fit growth by least squares, and the four models by maximum likelihood."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from predprey._checks import Floats, number
from predprey._lazy import brentq, chdtri, exprel, leastsq, pd, rel_entr, stdtrit
from predprey._parts import Part
from predprey._replicates import with_progress
from predprey._shown import shown
from predprey._tables import Table, columns
from ._kernel import Traits
from ._parameters import Forager, traits
from ._trials import Trials

Task = TypeVar("Task")
# The search stays within this many factors of e of the data's own scales.
REACH = 14.0
# Starting points are drawn within these many steps of those scales.
SPREAD, STARTS_PER_REGION = np.array([1.5, 1, 1.2, 2, 2]), 16


def fit_growth(fish: Table, days: float) -> pd.DataFrame:
    r"""Estimate k and omega by least squares.

    Eq. 1 is a regression through the origin, with slope :math:`e^{-\omega t} - 1` on
    size and :math:`k (1 - e^{-\omega t})/\omega` on ration. So this fits only the
    paper's ``growth_rate``, and takes no parts.

    Parameters
    ----------
    fish : pandas.DataFrame, dict or path
        Columns ``size`` and ``final_size``, in mg, and ``ration``, in mg eaten per day.
    days : float
        The length of the experiment.

    Returns
    -------
    pandas.DataFrame
        Rows k and omega (per day), with the ``estimate`` and its 95% limits, ``low``
        and ``high``, by the delta method. Poor data can give a negative estimate.
    """
    size, ration, final = columns("fish", fish, ["size", "ration", "final_size"])
    days, X = number("days", days, zero_ok=False), np.column_stack([ration, size])
    if len(X) < 3 or np.linalg.matrix_rank(X) < 2:
        raise ValueError(
            f"These {len(X)} fish cannot separate k from omega. Give at least 3, with "
            "rations that are not in proportion to size."
        )
    slopes = np.asarray(np.linalg.lstsq(X, final - size)[0], dtype=float)
    if slopes[1] <= -1:
        raise ValueError(
            "final_size falls as size rises, which eq. 1 cannot give. Check it."
        )

    def convert(slopes: Floats) -> Floats:
        omega = -math.log1p(slopes[1]) / days
        return np.array([slopes[0] / (days * exprel(-omega * days)), omega])

    variance = np.sum((final - size - X @ slopes) ** 2) / (len(X) - 2)
    nudged = np.array([convert(slopes + step) for step in 1e-7 * np.eye(2)])
    change = np.subtract(nudged, convert(slopes)).T / 1e-7
    errors = np.sqrt(variance * np.diag(change @ np.linalg.inv(X.T @ X) @ change.T))
    estimate, margin = convert(slopes), stdtrit(len(X) - 2, 0.975) * errors
    limits = {"estimate": estimate, "low": estimate - margin, "high": estimate + margin}
    return pd.DataFrame(limits, index=["k", "omega"])


@shown(
    model="the model's number",
    forager="the estimates, in mg and hours",
    parameters="how many were estimated",
    log_likelihood="higher is better",
    sic="Schwarz's criterion: lower is better",
    aic="Akaike's criterion: lower is better",
)
@dataclass(frozen=True, eq=False)
class Fit:
    """One model fitted to one experiment, from :func:`fit`.

    Attributes
    ----------
    forager : Forager
        The estimates.
    model : int
        The model's number.
    trials : pandas.DataFrame
        The data.
    log_likelihood : float
        L, at the estimates.
    parameters : int
        q, the number that were estimated.
    parts : dict
        Those of your forms that differ from the paper's, by name.
    """

    forager: Forager
    model: int
    trials: pd.DataFrame
    log_likelihood: float
    parameters: int
    parts: dict[str, Part] = field(default_factory=dict)

    @property
    def sic(self) -> float:
        r"""Schwarz's criterion, :math:`-2L + q \ln m` for m trials. Lower is better."""
        return -2 * self.log_likelihood + self.parameters * math.log(len(self.trials))

    @property
    def aic(self) -> float:
        """Akaike's criterion, :math:`-2L + 2q`."""
        return -2 * self.log_likelihood + 2 * self.parameters

    @property
    def dispersion(self) -> float:
        """The scatter in pellets eaten, as a multiple of the binomial variance."""
        trials = Trials(self.trials, self.parts)
        (eaten, deaths), offered = trials.outcomes.T, trials.sizes[:, 0]
        t = traits(self.forager, self.model)
        chance = trials.chances(self.model, t, self.forager.lam, deaths)[:, 0]
        variance = offered @ (chance * (1 - chance))
        ratio = np.sum((eaten - offered * chance) ** 2) / variance
        return float(ratio * len(eaten) / (len(eaten) - self.parameters))

    def theta_interval(self, dispersion: float = 1.0) -> tuple[float, float]:
        """Return the 95% profile-likelihood interval for θ, per mg.

        It holds each θ at which refitting the other parameters loses under 1.92 of
        log-likelihood. An end is 0 or infinity if a factor of 1,000 does not reach it.
        `dispersion` multiplies the 1.92: give :attr:`dispersion` if it is well above 1.
        """
        if self.parameters != 5 or not self.forager.theta:
            raise ValueError(
                "This fit did not estimate theta. Give Model 4, with theta free."
            )
        problem = _Problem(self.trials, 4, self.forager, self.parts)
        theta = self.forager.theta
        best = problem.point(self.forager)
        widening = number("dispersion", dispersion, zero_ok=False)
        limit = problem.deviance(best) + widening * float(chdtri(1, 0.05))

        def excess(shift: float) -> float:
            # α and θ act mostly as a ratio, so try moving them together too.
            starts = [best + shift * np.array([0, 0, along, 0, 1]) for along in (0, 1)]
            return min(problem.deviance(problem.polish(x, 4)) for x in starts) - limit

        def end(sign: int) -> float:
            inner = 0.0
            for outer in sign * np.geomspace(0.05, math.log(1000), 7):
                if excess(outer) > 0:
                    return theta * math.exp(brentq(excess, inner, outer, xtol=1e-4))
                inner = outer
            return math.inf if sign > 0 else 0.0

        low, high = map(end, problem.watched([-1, 1]))
        return low, high


def fit(
    trials: Table,
    model: int,
    *,
    size: float,
    k: float,
    omega: float,
    theta: float | None = None,
    start: Forager | None = None,
    **parts: Part,
) -> Fit:
    """Estimate a, h, α, λ and, for Model 4, θ, by maximising :func:`log_likelihood`.

    No starting values are needed. A model that fits badly has several peaks, which
    differ in α and in the sign of λ. So Levenberg-Marquardt is run from a good point in
    each of six such regions. It can still miss the highest, and a parameter that the
    data do not limit can end up extreme.

    Parameters
    ----------
    trials : pandas.DataFrame, dict or path
        As for :func:`log_likelihood`.
    model : {1, 2, 3, 4}
        See :func:`effort`.
    size, k, omega : float
        Known values, as in :class:`Forager`.
    theta : float, optional
        Hold θ at this value, per mg.
    start : Forager, optional
        Search only from here, which is about ten times faster but less sure.
    **parts : callable
        Your own forms; see :func:`effort`. A parameter that they leave unused is still
        counted in q. To estimate a number in your ``criterion``, make it Model 4's θ.
    """
    if theta is not None and model in (1, 2, 3):
        raise ValueError(
            f"theta is {theta!r}, but Model {model} has none. Leave it out."
        )
    held = 1.0 if theta is None else number("theta", theta, zero_ok=False)
    known = Forager(size=size, k=k, omega=omega, a=1, h=1, alpha=1, theta=held)
    problem = _Problem(trials, model, known, parts)
    free = 5 if model == 4 and theta is None else 4
    if start is None:
        regions = _starting_points()
    else:
        traits(start, 4 if free == 5 else 1)
        # A log near minus infinity is a plateau, which the search could not leave.
        point = problem.point(replace(start, theta=start.theta or 1))
        regions = np.where([1, 1, 1, 0, 1], np.maximum(point, -5), point)[None, None]
    if free == 4:
        regions[..., 4] = problem.point(known)[4]
    peaks = [problem.polish(problem.best_of(x), free) for x in problem.watched(regions)]
    best, own = problem.best_of(peaks), problem.trials.own
    a, h, alpha, lam, found = problem.values(best)
    theta = theta or (found if model == 4 else None)
    forager = replace(known, a=a, h=h, alpha=alpha, lam=lam, theta=theta)
    usual_upkeep = own.keys().isdisjoint(["growth_rate", "feeding_rate"])
    if model != 1 and usual_upkeep and problem.known.upkeep * h >= 1:
        warnings.warn(
            f"Upkeep needs {problem.known.upkeep:.3g} mg an hour, more than a chub can "
            "eat, so every model acts as Model 1. Check size, and that omega is per "
            "day.",
            stacklevel=2,
        )
    peak = problem.trials.log_likelihood(model, traits(forager, model), lam)
    table = pd.DataFrame(problem.trials.table, copy=True)
    return Fit(forager, model, table, peak, free, own)


def _starting_points() -> Floats:
    """Return points by region: low, middling and high α, with each sign of λ."""
    points = np.random.default_rng(0).uniform(-1, 1, (6, STARTS_PER_REGION, 5))
    points *= SPREAD
    points[..., 2] += np.repeat([-4, -1, 1.5], 2)[:, None]
    points[..., 3] = abs(points[..., 3]) * np.tile([-1, 1], 3)[:, None]
    return points


class _Problem:
    """The likelihood as a sum of squares, in a, h, α, λ and θ scaled to the data."""

    def __init__(
        self, table: Table, model: int, known: Forager, parts: Mapping[str, Part]
    ) -> None:
        self.known, self.trials = traits(known, model), Trials(table, parts)
        self.model, self.hits = model, self.trials.outcomes
        self.misses = self.trials.sizes - self.hits
        pellets, sunfish, chubs, hours = self.trials.treatments[self.trials.which].T
        if len(self.hits) < 6 or len(self.trials.treatments) < 3:
            raise ValueError(
                f"trials has {len(self.hits)} rows and {len(self.trials.treatments)} "
                "treatments. Give at least 6 rows and 3 treatments."
            )
        if not self.hits.any(axis=0).all() or not (chubs * hours * pellets).any():
            raise ValueError(
                "pellets_eaten or chubs_eaten is 0 in every trial, so its rate cannot "
                "be estimated. Give trials in which some of each were eaten."
            )
        eaten, deaths = self.hits.sum(axis=0)
        feeding, dying = eaten / (chubs @ hours), deaths / (chubs * sunfish @ hours)
        food = pellets.mean()
        a, h, theta = 6 * feeding / food, 0.5 / feeding, 2 * dying / (known.k * feeding)
        self.scale = np.array([a, h, 3 * dying, food / 20, theta])

    def values(self, x: Floats) -> list[float]:
        """Return a, h, α, λ and θ. All but λ are searched as logs."""
        values = self.scale * np.exp(np.minimum(np.maximum(x, -REACH), REACH))
        values[3] = self.scale[3] * x[3]
        return list(values.tolist())

    def point(self, f: Forager) -> Floats:
        """Undo `values`."""
        ratios = np.array([f.a, f.h, f.alpha, 1, f.theta]) / self.scale
        x: Floats = np.log(np.maximum(ratios, math.exp(-REACH)))
        x[3] = f.lam / self.scale[3]
        return x

    def residuals(self, x: Floats) -> Floats:
        """Return the deviance residuals, whose squares sum to -2L plus a constant."""
        a, h, alpha, lam, theta = self.values(x)
        theta = theta if self.model == 4 else math.nan  # as the fit will have none
        known, sizes = self.known, self.trials.sizes
        t = Traits(a, h, alpha, known.k, theta, known.upkeep, known.size, known.omega)
        means = sizes * self.trials.chances(self.model, t, lam, self.hits[:, 1])
        half = rel_entr(self.hits, means) + rel_entr(self.misses, sizes - means)
        signed: Floats = np.copysign(np.sqrt(2 * abs(half)), self.hits - means)
        return signed.ravel()

    def deviance(self, x: Floats) -> float:
        """Return the sum of squares."""
        return float((self.residuals(x) ** 2).sum())

    def watched(self, tasks: Iterable[Task]) -> Iterable[Task]:
        """Show progress through the tasks if a reader's forms make them slow."""
        return with_progress(tasks) if self.trials.own else tasks

    def best_of(self, points: Floats | list[Floats]) -> Floats:
        """Return the point of least deviance, without working it out for a lone one."""
        return points[0] if len(points) == 1 else min(points, key=self.deviance)

    def polish(self, x: Floats, free: int) -> Floats:
        """Improve the first `free` coordinates."""
        # MINPACK's steps scale with the coordinates, so they are kept away from 0.
        found, *_ = leastsq(
            lambda y: self.residuals(np.concatenate([y - 10, x[free:]])),
            x[:free] + 10,
            full_output=True,
            ftol=1e-7,
            factor=0.1,
            # Slopes need a step well above the error of a searched effort.
            epsfcn=1e-10 if self.trials.own else None,
            maxfev=400,
            diag=np.ones(free),
        )
        return np.concatenate([found - 10, x[free:]])
