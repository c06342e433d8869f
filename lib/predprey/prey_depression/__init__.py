"""Interference through prey that hide from predators (Stillman et al. 2000)."""

from ._own_rules import changed_parts
from ._parameters import Accelerate, FixedTurn, Model, OptimalTurn, RandomSearch
from ._published import published_values
from ._quadrat import quadrat_depression
from ._simulation import Outcome, Tracks, record, simulate, sweep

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
    "changed_parts",
    "quadrat_depression",
    "published_values",
]
