"""The predator, its diets and its rules for leaving a patch, with their checks."""

from dataclasses import dataclass
from typing import Literal

from predprey._checks import instance, number_fields

Diet = Literal["selective", "opportunistic", "optimal"]


@dataclass(frozen=True)
class Predator:
    """How a predator finds, handles and profits from two kinds of prey.

    Parameters
    ----------
    a1, a2 : float
        Attack rates: the chance that a searching predator catches a given prey item,
        per unit time. Above 0.
    h1, h2 : float
        Handling times, per item. 0 or more.
    b1, b2 : float
        Net values, in energy per item. Above 0.
    """

    a1: float
    a2: float
    h1: float
    h2: float
    b1: float
    b2: float

    def __post_init__(self) -> None:
        number_fields(self, zero_ok=("h1", "h2"))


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
    """Leave once each predator has made its `catch`, in prey of either kind."""

    catch: float

    def __post_init__(self) -> None:
        number_fields(self, zero_ok=["catch"])


@dataclass(frozen=True)
class FixedTime:
    """Leave after a set time in the patch, `duration`."""

    duration: float

    def __post_init__(self) -> None:
        number_fields(self, zero_ok=["duration"])


Leaving = MarginalValue | FixedNumber | FixedTime


def check_predator(predator: Predator) -> None:
    """Refuse anything but this chapter's Predator."""
    instance("predator", predator, Predator, "a short_term_competition.Predator")
