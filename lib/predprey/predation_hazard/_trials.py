"""Trials in a tank: their expected outcome (eq. 5), and its scatter (eq. 6)."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats, generator, number
from predprey._lazy import pd
from predprey._parts import Part, kernel_with
from predprey._tables import Table, columns, load
from . import _search
from . import model as equations
from ._kernel import Traits, deplete
from ._parameters import Forager, changed, traits
from .model import log_binomial, pellets_given_deaths

TREATMENT = ["pellets", "sunfish", "chubs", "hours"]
OUTCOME = ["pellets_eaten", "chubs_eaten"]
# Keeps the log-likelihood finite when a poor model calls a result impossible.
NEVER = 1e-9


class Trials:
    """A checked table of trials. Those with one treatment share one integration."""

    def __init__(self, table: Table, parts: Mapping[str, Part]) -> None:
        self.own, self._deplete = changed(parts), deplete
        if self.own:
            self._deplete = kernel_with(_search, equations, self.own).deplete
        table = load("trials", table, TREATMENT, ["most_eaten", *OUTCOME])
        name = "most_eaten" if "most_eaten" in table else "chubs"
        *treatment, most = columns("trials", table, [*TREATMENT, name])
        if not len(most):
            raise ValueError("trials is empty. Give a row for each trial.")
        self.table, self.given = table, dict(zip(TREATMENT, treatment, strict=True))
        seen: dict[tuple[float, ...], int] = {}
        rows = map(tuple, np.transpose(treatment).tolist())
        self.which = np.array([seen.setdefault(row, len(seen)) for row in rows])
        self.treatments = np.array(list(seen))
        self._start = np.zeros((3, len(seen), 2))  # the state that deplete begins with
        self._start[:2] = self.treatments[:, ::2]
        pellets, sunfish, chubs, hours = treatment
        whole = (most % 1 == 0) & (most <= chubs)
        _require(name, most, whole, "a whole number of the chubs")
        # A reader's hazard need not come from the sunfish.
        exposure = hours if "mortality_rate" in self.own else sunfish * hours
        #: The binomial sizes: mg of pellets, and chubs at risk.
        self.sizes = np.column_stack([pellets, np.where(exposure > 0, most, 0)])
        self._edible = np.where(chubs * hours > 0, pellets, 0)
        self._solved: dict[tuple[int, Traits], Floats] = {}

    @cached_property
    def outcomes(self) -> Floats:
        """The pellets and chubs eaten."""
        table = load("trials", self.table, TREATMENT + OUTCOME)
        table = self.given | {name: table[name] for name in OUTCOME}
        *_, pellets, chubs = columns("trials", table, TREATMENT + OUTCOME)
        wanted = "at most the pellets offered, and 0 with no chubs or hours"
        _require("pellets_eaten", pellets, pellets <= self._edible, wanted)
        possible = (chubs % 1 == 0) & (chubs <= self.sizes[:, 1])
        wanted = "a whole number, at most chubs or most_eaten, and 0 with no hunting"
        _require("chubs_eaten", chubs, possible, wanted)
        return np.column_stack([pellets, chubs])

    def expected(self, model: int, t: Traits) -> Floats:
        """Return eq. 5's solution for each trial. A step in λ alone can reuse it."""
        if (eaten := self._solved.get((model, t))) is None:
            self._deplete(model, t, self.treatments, state := self._start.copy())
            eaten = self._solved[model, t] = self._start[0] - state[0]
        return eaten.take(self.which, axis=0)

    def chances(self, model: int, t: Traits, lam: float, chubs_eaten: Floats) -> Floats:
        """Return the two binomial probabilities, the pellets' given the chubs eaten."""
        means = self.expected(model, t)
        deaths = np.minimum(means[:, 1], self.sizes[:, 1])
        means[:, 0] = pellets_given_deaths(chubs_eaten, means[:, 0], deaths, lam)
        means /= self.sizes + 1e-300
        return np.minimum(np.maximum(means, NEVER), 1 - NEVER)

    def log_likelihood(self, model: int, t: Traits, lam: float) -> float:
        """Return the log of eq. 6, summed over the trials."""
        chance = self.chances(model, t, lam, self.outcomes[:, 1])
        return float(log_binomial(self.outcomes, self.sizes, chance).sum())


def predict(forager: Forager, model: int, trials: Table, **parts: Part) -> pd.DataFrame:
    r"""Return a copy of `trials`, with the expected outcomes of eq. 5.

    .. math:: \frac{dr}{dt} = -f(\rho)\,n, \qquad \frac{dn}{dt} = -\mu(\rho)\,n

    Effort follows the model as the pellets run down. It takes 60 Runge-Kutta steps.
    The new columns are ``pellets_eaten`` (mg) and ``chubs_eaten``.

    Parameters
    ----------
    forager : Forager
        The chubs' traits.
    model : {1, 2, 3, 4}
        Their rule; see :func:`effort`.
    trials : pandas.DataFrame, dict or path
        A row for each trial, with columns ``pellets`` (mg), ``sunfish``, ``chubs`` and
        ``hours``. An optional ``most_eaten`` is the most chubs that could be eaten; by
        default it is all of them. It limits :func:`simulate`, but not this prediction.
    **parts : callable
        Your own forms; see :func:`effort`. There are then only 10 steps, which is ample
        for trials like the paper's. The n that your forms are given is never below 1.
    """
    t, checked = traits(forager, model), Trials(trials, parts)
    eaten, dead = checked.expected(model, t).T
    return pd.DataFrame(checked.table).assign(pellets_eaten=eaten, chubs_eaten=dead)


def simulate(
    forager: Forager,
    model: int,
    trials: Table,
    *,
    seed: int | np.random.Generator,
    dispersion: float = 1.0,
    **parts: Part,
) -> pd.DataFrame:
    """Return a copy of `trials` with outcomes drawn as in :func:`log_likelihood`.

    `dispersion` multiplies the variance of the pellets eaten. Above 1 they are
    beta-binomial. No trial loses more chubs than its ``most_eaten``, whatever the model
    expects. The other arguments are those of :func:`predict`.
    """
    t, checked, rng = traits(forager, model), Trials(trials, parts), generator(seed)
    whole, at_risk = np.floor(checked.sizes).astype(int).T
    dispersion = number("dispersion", dispersion)
    if dispersion != 1 and not 1 < dispersion < whole.min():
        raise ValueError(
            f"dispersion is {dispersion:g}. Give 1 or more, and less than the smallest "
            f"mass of pellets, {whole.min()} mg."
        )
    dying = checked.chances(model, t, 0, np.zeros(len(whole)))[:, 1]
    dead = rng.binomial(at_risk, dying)
    chance = checked.chances(model, t, forager.lam, dead.astype(float))[:, 0]
    if dispersion > 1:
        weight = (whole - dispersion) / (dispersion - 1)
        chance = rng.beta(weight * chance, weight * (1 - chance))
    eaten = rng.binomial(whole, chance)
    return pd.DataFrame(checked.table).assign(pellets_eaten=eaten, chubs_eaten=dead)


def log_likelihood(forager: Forager, model: int, trials: Table, **parts: Part) -> float:
    r"""Return the log of the joint probability of the outcomes (eq. 6).

    .. math::

        N &\sim \text{Binomial}(m,\; n_c/m) \\
        R \mid N &\sim \text{Binomial}(r_0,\; [r_c + \lambda (N - n_c)]/r_0)

    Here :math:`r_c` and :math:`n_c` come from :func:`predict`, m is ``most_eaten``, and
    each mg of the pellets is one binomial trial. :math:`n_c` is capped at m, and both
    probabilities are kept a billionth away from 0 and 1. `trials` must also have the
    columns ``pellets_eaten`` and ``chubs_eaten``. `parts` are as in :func:`effort`, but
    whatever the hazard, m is 0 in a tank with no sunfish.
    """
    t = traits(forager, model)
    return Trials(trials, parts).log_likelihood(model, t, forager.lam)


def _require(name: str, values: Floats, fine: NDArray[np.bool_], wanted: str) -> None:
    if not fine.all():
        row = int(fine.argmin())
        raise ValueError(f"{name}[{row}] is {values[row]:g}. Give {wanted}.")
