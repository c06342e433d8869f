"""A foraging fish, and the checks on it and on a reader's forms for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from predprey._checks import instance, number, signed_number
from predprey._parts import Part, own_parts
from . import model as equations
from ._kernel import Traits

HOURS_PER_DAY = 24
MAY_BE_ZERO = ("h", "alpha", "theta")
PARTS = ("growth_rate", "feeding_rate", "mortality_rate", "criterion")


@dataclass(frozen=True, kw_only=True)
class Forager:
    """A chub that feeds on pellets and is hunted by sunfish.

    Parameters
    ----------
    size : float
        Its mass, s, in mg.
    k : float
        Mass of fish made from a unit mass of food.
    omega : float
        Share of its mass that it uses up, per **day**. The other rates are per hour.
    a : float
        Its capture rate at full effort, per hour.
    h : float
        Its handling time, in hours per mg. 0 makes the trade-off linear.
    alpha : float
        One sunfish's capture rate when the chub is at full effort, per hour.
    theta : float, optional
        The mortality that it accepts for a gain in mass, per mg. Only Model 4 needs it.
    lam : float
        λ: the change in pellets eaten, in mg, for each chub eaten beyond the expected.
    """

    size: float
    k: float
    omega: float
    a: float
    h: float
    alpha: float
    theta: float | None = None
    lam: float = 0.0

    def __post_init__(self) -> None:
        for name in ("size", "k", "omega", "a", "h", "alpha", "theta"):
            if not (name == "theta" and self.theta is None):
                value = number(name, getattr(self, name), zero_ok=name in MAY_BE_ZERO)
                object.__setattr__(self, name, value)
        signed_number("lam", self.lam)


def traits(f: Forager, model: int) -> Traits:
    """Check that `f` has what the model needs, and put it in hourly terms."""
    instance("forager", f, Forager, "a predation_hazard.Forager")
    if not (isinstance(model, int | np.integer) and 1 <= model <= 4):
        raise ValueError(f"model is {model!r}. Give 1, 2, 3 or 4.")
    if model == 4 and f.theta is None:
        raise ValueError(
            "theta is None, but Model 4 needs it. Give the Forager a theta."
        )
    omega, theta = f.omega / HOURS_PER_DAY, math.nan if f.theta is None else f.theta
    return Traits(f.a, f.h, f.alpha, f.k, theta, omega * f.size / f.k, f.size, omega)


def changed(parts: Mapping[str, Part]) -> dict[str, Part]:
    """Check a reader's parts, and return those that differ from the paper's."""
    if unknown := [name for name in parts if name not in PARTS]:
        raise TypeError(
            f"{unknown[0]!r} is neither an argument nor a part that can be replaced. "
            f"Choose from {', '.join(PARTS)}."
        )
    return own_parts(equations, parts)
