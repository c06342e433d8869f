"""A reader's own rules: which the loop takes, and what it must know of them first."""

from functools import partial
from typing import Any

import numpy as np

from predprey._checks import number
from predprey._parts import Part, own_parts
from . import model as equations
from ._kernel import Settings
from ._parameters import Model

PARTS = "responds hiding_time search_speed search_heading fixed_turn optimal_turn"


def changed_parts(**parts: Part) -> dict[str, Part]:
    """Return those of the `parts` of :func:`simulate` whose code is not the paper's."""
    for name in parts.keys() - PARTS.split():
        raise TypeError(
            f"{name!r} is neither an argument nor a rule that can be replaced. Choose "
            f"from {', '.join(PARTS.split())}, or change a value in the Model."
        )
    return own_parts(equations, parts)


def check_turns(own: dict[str, Part], runs: list[Settings]) -> None:
    """Refuse a turn that no bird would ever take."""
    for name, rule, used in [
        ("fixed_turn", "FixedTurn(90)", any(s.angle for s in runs)),
        ("optimal_turn", "OptimalTurn(0.75)", any(s.sight > 0.5 for s in runs)),
    ]:
        if name in own and not used:
            raise ValueError(
                f"No bird would take your {name}. Give the Model a rule such as {rule}."
            )


def speeds(model: Model, own: dict[str, Part]) -> list[float]:
    """Return a bird's speed over vulnerable prey, and over depressed prey."""
    both = model.speed, model._speed_over_depressed
    rule = equations.search_speed
    if "search_speed" in own:
        rule = partial(_steady, "search_speed", own["search_speed"])
    return [number("Your search_speed", rule(x, *both)) for x in (False, True)]


def reach_of(responds: Part, D_R: float, most: float) -> float:
    """Return how far off prey respond, by trying rings 10% apart, out to `most` m."""
    radii = most / 1.1 ** np.arange(np.log(most / 0.01) / np.log(1.1))
    ways = radii[:, None] * np.exp(2j * np.pi * np.arange(32) / 32)
    with np.errstate(all="ignore"):  # as in the loop
        ask = np.vectorize(responds, [float])
        chances = _steady("responds", ask, ways.real, ways.imag, D_R)
    for chance in chances[~((chances >= 0) & (chances <= 1))]:
        raise ValueError(
            f"Your responds gave {chance:g}, which is not a probability. Return True, "
            "False or a chance from 0 to 1."
        )
    return max(D_R, 1.1 * float(radii[chances.any(axis=1)].max(initial=0)))


def _steady(name: str, rule: Part, *arguments: Any) -> Any:
    """Call a rule whose answer is kept, so that a random one would be frozen."""
    first = rule(*arguments)
    for _ in range(50 if np.ndim(first) == 0 else 1):
        if np.any((rule(*arguments) != first) & (first == first)):  # NaN aside
            raise ValueError(
                f"Your {name} gives different answers to the same question, which the "
                "loop cannot follow. Draw random numbers only in hiding_time or "
                "search_heading, from their rng. responds may return a chance."
            )
    return first
