"""The model's parameters, and their checks."""

import math
from dataclasses import dataclass
from numbers import Real

from predprey._checks import instance, number_fields


@dataclass(frozen=True)
class Predator:
    """A nest predator that searches the ground (g) and the shrubs (s).

    Parameters
    ----------
    alpha_g, alpha_s : float
        Search biases, without units. Only their ratio matters.
    mu_g, mu_s : float
        Risk to a nest from one predator that searches only its stratum, per unit time.
    gamma_g, gamma_s : float
        Costs of foraging, in nests per predator per unit time. They may be 0.
    e : float
        Predators born for each nest eaten.
    m : float
        Death rate, per unit time.
    """

    alpha_g: float
    alpha_s: float
    mu_g: float
    mu_s: float
    gamma_g: float
    gamma_s: float
    e: float
    m: float

    def __post_init__(self) -> None:
        number_fields(self, zero_ok=("gamma_g", "gamma_s"))


@dataclass(frozen=True)
class Prey:
    """Logistic growth of the ground (g) and shrub (s) nesters.

    Parameters
    ----------
    r_g, r_s : float
        Growth rates when rare, per unit time.
    K_g, K_s : float
        Carrying capacities, in nests.
    """

    r_g: float
    r_s: float
    K_g: float
    K_s: float

    def __post_init__(self) -> None:
        number_fields(self)


def check(predator: Predator, *prey: Prey) -> None:
    """Refuse parameters of the wrong class."""
    instance("predator", predator, Predator, "a search_bias.Predator")
    for each in prey:
        instance("prey", each, Prey, "a search_bias.Prey")


def checked_adaptation(adaptation: float, *, smooth: bool = False) -> float:
    """Return `adaptation` as a number of 0 or more, finite if rates must be smooth."""
    if not (isinstance(adaptation, Real) and float(adaptation) >= 0):
        raise ValueError(
            f"adaptation is {adaptation!r}. Give a number from 0 to math.inf."
        )
    if smooth and adaptation == math.inf:
        raise ValueError(
            "adaptation is inf, so attention jumps between the strata, and the rates "
            "have no slope there. Give a large finite number, such as 1000."
        )
    return float(adaptation)
