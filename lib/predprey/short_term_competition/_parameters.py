"""The predator, its diets and its rules for leaving a patch, with their checks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from predprey._checks import Floats, instance, number, number_fields, numbers

Diet = Literal["selective", "opportunistic", "optimal"]


@dataclass(frozen=True)
class Predator:
    """How a predator finds, handles and profits from two kinds of prey, or more.

    Parameters
    ----------
    a1, a2 : float
        Attack rates: the chance that a searching predator catches a given prey item,
        per unit time. Above 0.
    h1, h2 : float
        Handling times, per item. 0 or more.
    b1, b2 : float
        Net values, in energy per item. Above 0.
    others : sequence of (a, h, b)
        The same three values for each further prey, which is our extension. Functions
        that take `R1` and `R2`, and :func:`diet_threshold`, treat these as absent.
    """

    a1: float
    a2: float
    h1: float
    h2: float
    b1: float
    b2: float
    others: Sequence[tuple[float, float, float]] = ()

    def __post_init__(self) -> None:
        for name in ("a1", "a2", "h1", "h2", "b1", "b2"):
            value = number(name, getattr(self, name), zero_ok=name[0] == "h")
            object.__setattr__(self, name, value)
        rows = numbers("others", self.others)
        if rows.size and (rows.shape[1:] != (3,) or not rows[:, ::2].all()):
            raise ValueError(
                f"others is {self.others!r}, but each prey needs an attack rate above "
                "0, a handling time and a value above 0. Give a list of (a, h, b)."
            )
        object.__setattr__(self, "others", tuple(map(tuple, rows.tolist())))

    @property
    def a(self) -> Floats:
        """The attack rate on each prey."""
        return np.array([self.a1, self.a2, *[a for a, _, _ in self.others]])

    @property
    def h(self) -> Floats:
        """The handling time of each prey."""
        return np.array([self.h1, self.h2, *[h for _, h, _ in self.others]])

    @property
    def b(self) -> Floats:
        """The value of each prey."""
        return np.array([self.b1, self.b2, *[b for _, _, b in self.others]])


@dataclass(frozen=True)
class MarginalValue:
    r"""Enter, and stay, only while the patch yields more than the habitat's average.

    `average_yield` is :math:`\hat Y`, in energy per predator per unit time. Above 0.
    """

    average_yield: float

    def __post_init__(self) -> None:
        number_fields(self)


@dataclass(frozen=True)
class FixedNumber:
    """Leave once each predator has made its `catch`, in prey of any kind."""

    catch: float

    def __post_init__(self) -> None:
        number_fields(self, zero_ok=["catch"])


@dataclass(frozen=True)
class FixedTime:
    """Leave after a set time in the patch, `duration`."""

    duration: float

    def __post_init__(self) -> None:
        number_fields(self, zero_ok=["duration"])


Leaving = MarginalValue | FixedNumber | FixedTime | Callable[..., float]


def check_predator(predator: Predator) -> None:
    """Refuse anything but this chapter's Predator."""
    instance("predator", predator, Predator, "a short_term_competition.Predator")
