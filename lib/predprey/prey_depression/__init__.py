"""Interference through prey that hide from predators (Stillman et al. 2000)."""

from predprey.prey_depression._parameters import (
    Accelerate,
    FixedTurn,
    Model,
    OptimalTurn,
    RandomSearch,
)
from predprey.prey_depression._published import published_values
from predprey.prey_depression._quadrat import quadrat_depression
from predprey.prey_depression._simulation import (
    Outcome,
    Tracks,
    record,
    simulate,
    sweep,
)

__all__ = [  # noqa: RUF022 (the API reference follows this order)
    "Model",
    "RandomSearch",
    "Accelerate",
    "FixedTurn",
    "OptimalTurn",
    "simulate",
    "Outcome",
    "sweep",
    "record",
    "Tracks",
    "quadrat_depression",
    "published_values",
]
