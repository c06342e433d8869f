"""A visit to a patch (eq. 2), and how each prey changes its outcome for the other."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, number, numbers
from . import model
from ._checked import switch_point
from ._parameters import Diet, FixedNumber, FixedTime, Leaving, Predator
from ._patch import Patch, integrate

POINTS_PER_PHASE = 60
FOREVER = 1e15
# Below this share of the edible prey, a catch cannot be told from the whole patch.
NEARLY_EMPTY = 1e-8
NUDGE = 1.01
# Well above the solver's error, which is about 1e-8 in these units.
NO_EFFECT = 1e-6

Predators = float | Callable[[float], float]


@dataclass(frozen=True, eq=False)
class Depletion:
    """One visit to a patch, from :func:`deplete`.

    Attributes
    ----------
    time, R1, R2 : ndarray
        The path. It is a single point if the patch was never entered.
    switch_time : float or None
        When prey 2 was added to the diet, if that happened during the visit.
    gain : float
        Energy gained by a predator that stayed throughout.
    """

    time: Floats
    R1: Floats
    R2: Floats
    switch_time: float | None
    gain: float

    @property
    def duration(self) -> float:
        """Time in the patch."""
        return float(self.time[-1])

    @property
    def final(self) -> tuple[float, float]:
        """The numbers of prey 1 and prey 2 left."""
        return float(self.R1[-1]), float(self.R2[-1])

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
) -> Depletion:
    """Follow a patch from the predators' arrival to their departure (eq. 2).

    The change of diet and the departure are located as events of the integration.

    Parameters
    ----------
    predator : Predator
        The predators' traits.
    start : pair of float
        The numbers of prey 1 and prey 2 on arrival.
    diet : {"selective", "opportunistic", "optimal"}
        As in :func:`capture_rates`.
    leaving : MarginalValue, FixedNumber or FixedTime
        When the predators leave.
    predators : float or callable
        Their number, P, or a smooth function that gives it at each time.

    Raises
    ------
    ValueError
        If they would never leave, as when the patch cannot supply a fixed catch.
    """
    return _visit(predator, start, diet, leaving, predators, whole_path=True)


def _visit(
    predator: Predator,
    start: ArrayLike,
    diet: Diet,
    leaving: Leaving,
    predators: Predators,
    whole_path: bool,
) -> Depletion:
    """Do the work of `deplete`, which is much less without the whole path."""
    threshold, patch = switch_point(predator, diet), Patch(start)
    if not isinstance(leaving, Leaving):
        raise TypeError(
            f"leaving is {leaving!r}. Give a MarginalValue, FixedNumber or FixedTime."
        )
    if not callable(predators):
        predators = number("predators", predators, zero_ok=False)

    def change(t: float, state: Floats, takes_both: bool) -> list[float]:
        P = (
            number(f"predators({t:g})", predators(t))
            if callable(predators)
            else predators
        )
        R1, R2 = patch.prey(state)
        R2 = R2 if takes_both else 0.0
        fall1, fall2 = model.depletion_rates(predator, R1, R2, P)
        C1, C2 = model.capture_rates(predator, R1, R2)
        Y = model.yield_rate(predator, R1, R2)
        return [fall1, fall2 if takes_both else 0.0, C1 + C2, Y]

    def reason_to_stay(t: float, state: Floats, takes_both: bool) -> float:
        if isinstance(leaving, FixedNumber):
            return model.fixed_number(state[2], leaving.catch)
        if isinstance(leaving, FixedTime):
            return model.fixed_time(t, leaving.duration)
        R1, R2 = patch.prey(state)
        Y = model.yield_rate(predator, R1, R2 if takes_both else 0.0)
        return model.marginal_value(Y, leaving.average_yield)

    edible = 1 if diet == "selective" else 2  # kinds of prey
    supply = sum((patch.R1, patch.R2)[:edible])

    def prey_remain(_: float, state: Floats) -> float:
        return sum(patch.prey(state)[:edible]) - NEARLY_EMPTY * supply

    timed = isinstance(leaving, FixedTime)
    end = leaving.duration if isinstance(leaving, FixedTime) else FOREVER
    # The state is the two log densities, then one predator's catch and gain.
    times, states = np.zeros(1), np.zeros((4, 1))
    switch_time = None
    for takes_both in [False, True] if threshold < patch.R1 else [True]:
        now, state = float(times[-1]), states[:, -1]
        stay = partial(reason_to_stay, takes_both=takes_both)
        if stay(now, state) <= 0:
            break
        if now > 0:
            switch_time = now
        events = {"leave": stay, "switch": partial(patch.above, threshold)}
        if takes_both:
            del events["switch"]
        if isinstance(leaving, FixedNumber):
            events["empty"] = partial(prey_remain)
        rates = partial(change, takes_both=takes_both)
        phase = integrate(rates, (now, end), state, [*events.values()], whole_path)
        met = {name for name, at in zip(events, phase.t_events, strict=True) if at.size}
        if "empty" in met:
            raise ValueError(
                f"{leaving} cannot be met: the predators empty the patch of its "
                f"{supply:g} edible prey with {phase.y[2, -1]:g} each. Give less."
            )
        if not (met or timed):
            raise ValueError(
                f"The predators would never leave by {leaving}. Give a number of "
                "predators that does not fall to 0, or a FixedTime."
            )
        later, path = phase.t[-1:], phase.y[:, -1:]
        if whole_path:
            later = np.linspace(now, phase.t[-1], POINTS_PER_PHASE)[1:]
            path = phase.sol(later)
        times, states = np.append(times, later), np.hstack([states, path])
        if "switch" not in met:
            break
    R1, R2 = patch.R1 * np.exp(states[0]), patch.R2 * np.exp(states[1])
    return Depletion(times, R1, R2, switch_time, float(states[3, -1]))


class Interaction(NamedTuple):
    """Percentage changes in each prey's final number for 1% more of the other at first.

    Attributes
    ----------
    on_1, on_2 : float
        The effect on prey 1 and on prey 2. One below a millionth is given as 0.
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
) -> Interaction:
    r"""Add 1% to each prey in turn, and measure what that does to the other.

    .. math:: \Delta \ln R_i(\text{end}) \,/\, \Delta \ln R_j(0)

    The arguments are those of :func:`deplete`, but both prey must be present. A patch
    that is not entered, even with the extra 1%, gives (0,0).
    """
    patch = Patch(numbers("start", start, zero_ok=False))
    R1, R2 = patch.R1, patch.R2
    usual, more_2, more_1 = (
        _visit(predator, each, diet, leaving, predators, whole_path=False).final
        for each in [(R1, R2), (R1, NUDGE * R2), (NUDGE * R1, R2)]
    )
    if 0 in usual:
        raise ValueError(
            f"With {leaving}, too few prey are left to measure. Give a shorter visit."
        )
    changes = more_2[0] / usual[0], more_1[1] / usual[1]
    effects = (math.log(change, NUDGE) for change in changes)
    return Interaction(*(x if abs(x) > NO_EFFECT else 0.0 for x in effects))
