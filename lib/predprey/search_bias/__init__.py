"""Two prey and a predator with a search bias (Whelan, Brown and Maina 2003)."""

from ._checked import (
    attention,
    direct_effects,
    growth_rates,
    intercepts,
    isocline,
    isocline_branches,
    isocline_slope,
    predator_growth,
    switch_points,
)
from ._dynamics import Equilibrium, equilibria, time_series
from ._parameters import Predator, Prey
from ._published import published_values

__all__ = [  # noqa: RUF022 (the API reference follows this order)
    "Predator",
    "Prey",
    "attention",
    "predator_growth",
    "growth_rates",
    "direct_effects",
    "intercepts",
    "isocline",
    "isocline_branches",
    "isocline_slope",
    "switch_points",
    "time_series",
    "equilibria",
    "Equilibrium",
    "published_values",
]
