"""A visit to a patch (eq. 2), and how each prey changes its outcome for the other."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, number, numbers
from predprey._parts import Part
from predprey._shown import shown
from . import model
from ._diet import choose
from ._parameters import Diet, FixedNumber, FixedTime, Leaving, Predator
from ._patch import Menu, Patch, integrate

POINTS_PER_PHASE = 60
# Below this share of the edible prey, a catch cannot be told from the whole patch.
NEARLY_EMPTY = 1e-8
NUDGE = 1.01
# Well above the solver's error, which is about 1e-8 in these units.
NO_EFFECT = 1e-6

Predators = float | Callable[[float], float]


@shown(
    final="prey of each kind left at the end",
    duration="time in the patch, in the unit of h1 and h2",
    gain="energy for one predator, in the unit of b1 and b2",
    switch_time="time at which the diet widened, if it did",
    time="times during the visit",
    R1="prey 1 left at those times",
    R2="prey 2 left at those times",
)
@dataclass(frozen=True, eq=False)
class Depletion:
    """One visit to a patch, from :func:`deplete`.

    Attributes
    ----------
    time, R1, R2 : ndarray
        The path. It is a single point if the patch was never entered.
    switch_time : float or None
        When the diet first widened, if that happened during the visit.
    gain : float
        Energy gained by a predator that stayed throughout.
    others : tuple of ndarray
        The paths of any further prey.
    """

    time: Floats
    R1: Floats
    R2: Floats
    switch_time: float | None
    gain: float
    others: tuple[Floats, ...] = ()

    @property
    def duration(self) -> float:
        """Time in the patch."""
        return float(self.time[-1])

    @property
    def final(self) -> tuple[float, ...]:
        """The number of each prey left."""
        return tuple(float(R[-1]) for R in (self.R1, self.R2, *self.others))

    @property
    def entered(self) -> bool:
        """Whether the predators foraged here at all."""
        return self.duration > 0


def deplete(
    predator: Predator,
    start: ArrayLike,
    diet: Diet,
    leaving: Leaving,
    predators: Predators = 1.0,
    *,
    functional_response: Part = model.functional_response,
    energy_yield: Part = model.energy_yield,
) -> Depletion:
    """Follow a patch from the predators' arrival to their departure (eq. 2).

    The change of diet and the departure are located as events of the integration.

    Parameters
    ----------
    predator : Predator
        The predators' traits.
    start : sequence of float
        The number of each prey on arrival: prey 1, prey 2 and the predator's `others`.
    diet : {"selective", "opportunistic", "optimal"}
        Take prey 1 only, take all, or follow eq. 7. With more prey or your own parts,
        an optimal predator always takes the prey with the highest b/h. It takes any
        other from the moment that this raises its yield, until it leaves.
    leaving : MarginalValue, FixedNumber, FixedTime or callable
        When the predators leave. Your own ``rule(t, R, C, Y, caught)`` is above 0, or
        True, while they stay. It is given the time, the number of each prey, and one
        predator's rate of catching each, its yield and its catch so far. For a
        giving-up density return ``sum(R) - 30``, and for a giving-up time, taken as
        the mean wait for a catch, ``sum(C) - 1 / 5``.
    predators : float or callable
        Their number, P, or a smooth function that gives it at each time.
    functional_response, energy_yield : callable
        Your own forms of these functions in `model.py`. A prey that is ignored has
        an R of 0.

    Raises
    ------
    ValueError
        If they would never leave, as when the patch cannot supply a fixed catch.
    """
    parts = dict(functional_response=functional_response, energy_yield=energy_yield)
    patch = Patch(predator, start, leaving, parts)
    return _visit(patch, diet, predators, whole_path=True)


def _visit(
    patch: Patch, diet: Diet, predators: Predators, whole_path: bool
) -> Depletion:
    """Do the work of `deplete`, which is much less without the whole path."""
    if not callable(predators):
        predators = number("predators", predators, zero_ok=False)

    def flock(t: float) -> float:
        if callable(predators):
            return number(f"predators({t:g})", predators(t))
        return predators

    def change(menu: Menu, t: float, state: Floats) -> list[float]:
        P = flock(t)
        falls, C, Y = patch.feeding(patch.prey(state), menu, P, P)
        return [*falls, sum(C), Y]

    def reason_to_stay(menu: Menu, t: float, state: Floats) -> float:
        R = patch.prey(state)
        _, C, Y = patch.feeding(R, menu, flock(t), 0)
        return patch.reason_to_stay(t, R, C, Y, state[-2])

    edible = 1 if diet == "selective" else patch.kinds
    supply = sum(patch.start[:edible])

    def prey_remain(_: float, state: Floats) -> float:
        return sum(patch.prey(state)[:edible]) - NEARLY_EMPTY * supply

    # The state is the log densities, then one predator's catch and gain.
    times, states = np.zeros(1), np.zeros((patch.kinds + 2, 1))
    switch_time = menu = None
    while True:  # each phase has a wider diet than the last
        now, state = float(times[-1]), states[:, -1]
        menu, switches = choose(patch, diet, flock, now, state, menu)
        stay = partial(reason_to_stay, menu)
        if stay(now, state) <= 0:
            break
        if now > 0:
            switch_time = switch_time or now
        events: dict[Any, Any] = {"leave": stay}
        events |= switches
        if isinstance(patch.leaving, FixedNumber):
            events["empty"] = prey_remain
        rates, span = partial(change, menu), (now, patch.end)
        phase = integrate(rates, span, state, [*events.values()], whole_path)
        met = {name for name, at in zip(events, phase.t_events, strict=True) if at.size}
        if "empty" in met:
            raise ValueError(
                f"{patch.leaving} cannot be met: the predators empty the patch of its "
                f"{supply:g} edible prey with {phase.y[-2, -1]:g} each. Give less."
            )
        if not (met or isinstance(patch.leaving, FixedTime)):
            raise patch.endless()
        later, path = phase.t[-1:], phase.y[:, -1:]
        if whole_path:
            later = np.linspace(now, phase.t[-1], POINTS_PER_PHASE)[1:]
            path = phase.sol(later)
        times, states = np.append(times, later), np.hstack([states, path])
        if not (menu := next((each for each in switches if each in met), None)):
            break
    R1, R2, *more = (R * np.exp(x) for R, x in zip(patch.start, states, strict=False))
    return Depletion(times, R1, R2, switch_time, float(states[-1, -1]), tuple(more))


@shown(
    on_1="% change in the first prey left, for 1% more of the second",
    on_2="% change in the second prey left, for 1% more of the first",
    signs="the two effects, as the paper writes them",
)
class Interaction(NamedTuple):
    """Percentage changes in each prey's final number for 1% more of the other at first.

    Attributes
    ----------
    on_1, on_2 : float
        The effect on prey 1 and on prey 2, or on the first and the second of `between`.
        One below a millionth is given as 0.
    """

    on_1: float
    on_2: float

    @property
    def signs(self) -> str:
        """The effects in the paper's notation and order, such as ``"(+,−)"``."""
        first, second = ("+" if x > 0 else "−" if x < 0 else "0" for x in self)
        return f"({first},{second})"


def interaction(
    predator: Predator,
    start: ArrayLike,
    diet: Diet,
    leaving: Leaving,
    predators: Predators = 1.0,
    *,
    functional_response: Part = model.functional_response,
    energy_yield: Part = model.energy_yield,
    between: tuple[int, int] = (1, 2),
) -> Interaction:
    r"""Add 1% to each of two prey in turn, and measure what that does to the other.

    .. math:: \Delta \ln R_i(\text{end}) \,/\, \Delta \ln R_j(0)

    The arguments are those of :func:`deplete`. `between` numbers the two prey, from 1,
    and both must be present. A patch that is not entered, even with the extra 1%,
    gives (0,0).
    """
    parts = dict(functional_response=functional_response, energy_yield=energy_yield)
    R = numbers("start", start)
    kinds = np.arange(1, R.size + 1)
    numbers("start", np.where(np.isin(kinds, between), R.ravel(), 1), zero_ok=False)
    patch = Patch(predator, start, leaving, parts)
    if np.shape(between) != (2,) or np.isin(kinds, between).sum() != 2:
        raise ValueError(f"between is {between!r}. Give two of the prey {kinds}.")
    i, j = (int(kind) - 1 for kind in between)

    def final(nudged: int | None) -> tuple[float, ...]:
        patch.start = [
            NUDGE * x if k == nudged else x for k, x in enumerate(R.tolist())
        ]
        return _visit(patch, diet, predators, whole_path=False).final

    usual, more_j, more_i = map(final, (None, j, i))
    if 0 in (usual[i], usual[j]):
        raise ValueError(
            f"With {leaving}, too few prey are left to measure. Give a shorter visit."
        )
    changes = more_j[i] / usual[i], more_i[j] / usual[j]
    effects = (math.log(change, NUDGE) for change in changes)
    return Interaction(*(x if abs(x) > NO_EFFECT else 0.0 for x in effects))
