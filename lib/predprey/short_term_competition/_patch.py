"""Eq. 2 as the solver sees it.

The state starts with ln(R/R(0)) for each prey, which keeps numbers positive and allows
long steps once a patch is nearly empty. It ends with two running totals.
"""

import inspect
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, numbers
from predprey._lazy import solve_ivp
from predprey._parts import Part, own_parts, with_parts
from . import model
from ._parameters import (
    FixedNumber,
    FixedTime,
    Leaving,
    MarginalValue,
    Predator,
    check_predator,
)

FOREVER = 1e15
MOST_STEPS = 2500  # for each prey; an ordinary visit takes tens
#: Whether each prey is in the diet.
Menu = Sequence[bool]


class Patch:
    """A checked visit, which turns the solver's log densities into prey and rates."""

    def __init__(
        self, x: Predator, start: ArrayLike, leaving: Leaving, parts: dict[str, Part]
    ) -> None:
        check_predator(x)
        counts, self.kinds = numbers("start", start), 2 + len(x.others)
        if counts.shape != (self.kinds,):
            raise ValueError(
                f"start is {start!r}. Give two numbers in brackets, as in (12, 60), "
                "for prey 1 and prey 2, and one more for each of the predator's "
                f"others. It has {len(x.others)}."
            )
        if not isinstance(leaving, MarginalValue | FixedNumber | FixedTime):
            try:
                inspect.signature(leaving).bind(*range(5))
            except TypeError:
                raise TypeError(
                    f"leaving is {leaving!r}. Give a MarginalValue, FixedNumber or "
                    "FixedTime, or a function of (t, R, C, Y, caught)."
                ) from None
        own = own_parts(model, parts)
        self.x, self.start, self.leaving, self.steps = x, counts.tolist(), leaving, 0
        self.equations, self.plain = with_parts(model, own), not (own or x.others)
        self.end = leaving.duration if isinstance(leaving, FixedTime) else FOREVER

    def prey(self, state: Floats) -> list[float]:
        """Return the number of each prey."""
        # A trial step can overshoot to a log above 0, and overflow.
        pairs = zip(self.start, state.tolist(), strict=False)
        return [R if log > 0 else R * math.exp(log) for R, log in pairs]

    def feeding(self, prey: list[float], menu: Menu, P: float, eaters: float) -> Any:
        """Return each prey's change per head from `eaters` of the P, then C and Y."""
        x = self.x
        if self.plain:
            R1, R2 = prey[0], prey[1] if menu[1] else 0.0
            fall1, fall2 = model.depletion_rates(x, R1, R2, eaters)
            falls = [fall1, fall2 if menu[1] else 0.0]
            return falls, model.capture_rates(x, R1, R2), model.yield_rate(x, R1, R2)
        eaten = np.logical_and(menu, self.start)
        R = np.maximum(prey, 1e-100)  # so that C/R survives a very long visit
        C = np.zeros(self.kinds)
        if eaten.any():
            C = np.asarray(self.equations.functional_response(x, R * eaten, P), float)
        if C.shape != R.shape or not all(0 <= c < math.inf for c in C[eaten]):
            raise ValueError(
                f"functional_response gave {C} at R = {R * eaten}, but prey can only "
                "be removed. Return a finite catch of 0 or more for each prey."
            )
        C = np.where(eaten, C, 0.0)
        Y = _one_number("energy_yield", self.equations.energy_yield(x, C), R * eaten)
        return (-eaters * C / R).tolist(), C, Y

    def reason_to_stay(
        self, t: float, R: list[float], C: Floats, Y: float, caught: float
    ) -> float:
        """Return a number that falls through 0 when the predators leave."""
        rule = self.leaving
        if isinstance(rule, FixedTime):
            return model.fixed_time(t, rule.duration)
        self.steps += callable(rule) or not self.plain
        if self.steps > MOST_STEPS * self.kinds:
            raise self.endless()
        if isinstance(rule, FixedNumber):
            return model.fixed_number(caught, rule.catch)
        if isinstance(rule, MarginalValue):
            return model.marginal_value(Y, rule.average_yield)
        reason = rule(t, np.array(R), np.array(C), Y, caught)
        # A rule may answer True or False, and the root finder would stop at any 0.
        return _one_number("leaving", reason, R) or -1.0

    def endless(self) -> ValueError:
        """Return the error for a visit that does not end."""
        return ValueError(
            f"The predators would never leave by {self.leaving}. Give a rule that the "
            "patch can meet, and a number of predators that does not fall to 0."
        )

    def above(self, point: float, _: float, state: Floats) -> float:
        """Return an event's value, which is positive until prey 1 falls to `point`."""
        # Prey never run out, though their number can round to 0.
        return self.prey(state)[0] - point if point > 0 else 1.0


def _one_number(name: str, value: Any, R: object) -> float:
    """Refuse a result of a reader's function that the solver could not follow."""
    if value is None or np.ndim(value) or not math.isfinite(value):
        raise ValueError(f"{name} gave {value} at R = {R}. Return one finite number.")
    return float(value)


def integrate(
    rates: Callable[[float, Floats], list[float]],
    span: tuple[float, float],
    state: Floats,
    events: list[Any],
    dense_output: bool = False,
) -> Any:
    """Integrate until the first event, or the end of `span`."""
    for event in events:
        event.terminal = True
    # SciPy's own first step is tiny when the state is 0, which doubles the work.
    pace = -min(rates(span[0], state)[:-2])
    solution = solve_ivp(
        rates,
        span,
        state,
        "DOP853",
        dense_output=dense_output,
        events=events or None,
        first_step=min(0.1 / pace, span[1] - span[0]) if pace else None,
        rtol=1e-10,
        atol=1e-12,
    )
    if not solution.success:
        raise RuntimeError(
            f"{solution.message} Give less extreme parameters, or a response whose "
            "catch falls to 0 at least as fast as the prey do."
        )
    return solution
