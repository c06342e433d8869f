"""Eq. 2 as the solver sees it.

The state starts with ln(R/R(0)) for each prey, which keeps numbers positive and allows
long steps once a patch is nearly empty.
"""

import math
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from predprey._checks import Floats, numbers


class Patch:
    """A checked `start`, which turns the solver's log densities into prey."""

    def __init__(self, start: ArrayLike) -> None:
        pair = numbers("start", start)
        if pair.shape != (2,):
            raise ValueError(
                f"start is {start!r}. Give two numbers: prey 1 and prey 2."
            )
        self.R1, self.R2 = float(pair[0]), float(pair[1])

    def prey(self, state: Floats) -> tuple[float, float]:
        """Return the numbers of prey 1 and prey 2."""
        # A trial step can overshoot to a log above 0, and overflow.
        log_1, log_2 = state.item(0), state.item(1)
        return self.R1 * math.exp(min(log_1, 0)), self.R2 * math.exp(min(log_2, 0))

    def above(self, point: float, _: float, state: Floats) -> float:
        """Return an event's value, which is positive until prey 1 falls to `point`."""
        # Prey never run out, though their number can round to 0.
        return self.prey(state)[0] - point if point > 0 else 1.0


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
    pace = -min(rates(span[0], state)[:2])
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
        raise RuntimeError(f"{solution.message} Give less extreme parameters.")
    return solution
