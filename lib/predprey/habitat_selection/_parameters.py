"""The parameters of a community, and checks on its numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from predprey._checks import Floats, instance, number_fields, numbers
from predprey._lazy import is_pandas
from ._kernel import Habitat

#: The order of the six populations, wherever they are given together.
POPULATIONS = ("N1A", "N1B", "N2A", "N2B", "PA", "PB")


@dataclass(frozen=True, kw_only=True)
class Community:
    """Two prey, 1 and 2, and a predator, in habitats A and B.

    The defaults for conversion and handling give the Nicholson–Bailey model (eqs. 3
    and 4). Any others give the Comins–Hassell model (eqs. 1 and 2). Time is in
    generations.

    Parameters
    ----------
    lambda_1A, lambda_1B, lambda_2A, lambda_2B : float
        Offspring for each prey, when it is rare and safe. They may be below 1.
    K_1A, K_1B, K_2A, K_2B : float
        Carrying capacities, in individuals. A run starts with the prey at these.
    alpha_12A, alpha_12B, alpha_21A, alpha_21B : float
        The crowding effect on the first species of one individual of the second.
    a_A, a_B : float
        Attack rates, per predator per generation.
    c_1, c_2 : float
        Predator offspring for each prey eaten.
    Th_1A, Th_1B, Th_2A, Th_2B : float
        Handling times, in generations.
    P_A, P_B : float
        Predators at the start of a run.
    """

    lambda_1A: float
    lambda_1B: float
    lambda_2A: float
    lambda_2B: float
    K_1A: float
    K_1B: float
    K_2A: float
    K_2B: float
    alpha_12A: float
    alpha_12B: float
    alpha_21A: float
    alpha_21B: float
    a_A: float
    a_B: float
    P_A: float
    P_B: float
    c_1: float = 1.0
    c_2: float = 1.0
    Th_1A: float = 0.0
    Th_1B: float = 0.0
    Th_2A: float = 0.0
    Th_2B: float = 0.0

    def __post_init__(self) -> None:
        others = [name for name in vars(self) if not name.startswith(("lambda", "K"))]
        try:
            number_fields(self, zero_ok=others)
        except ValueError as error:
            raise ValueError(
                f"{error} No count, rate, time or crowding can be negative, and the "
                "model takes the log of lambda and divides by K."
            ) from None


def habitats(community: Community) -> tuple[Habitat, Habitat]:
    """Return the parameters of A and of B, in the kernel's form."""
    instance("community", community, Community, "a habitat_selection.Community")
    named = vars(community)

    def one(h: str) -> Habitat:
        logs = math.log(named[f"lambda_1{h}"]), math.log(named[f"lambda_2{h}"])
        rest = f"K_1{h} K_2{h} alpha_12{h} alpha_21{h} a_{h} Th_1{h} Th_2{h} c_1 c_2"
        return Habitat(*logs, *(named[name] for name in rest.split()))

    return one("A"), one("B")


def six_counts(counts: Any) -> Floats:
    """Return a checked copy of the six populations."""
    if is_pandas(counts, "Series") and set(POPULATIONS) <= set(counts.index):
        counts = counts[list(POPULATIONS)]  # a row of a census, in any order
    array = numbers("counts", counts)
    if array.shape != (6,):
        raise ValueError(
            f"counts has shape {array.shape}. Give {', '.join(POPULATIONS)}."
        )
    return array
