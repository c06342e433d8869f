"""Trading growth and births against death, by size (Skalski 2001, chapter 1)."""

from ._options import Habitats, SmoothOptions
from ._solver import Choice, LifeHistory, best_option, solve

__all__ = [  # noqa: RUF022 (the API reference follows this order)
    "SmoothOptions",
    "Habitats",
    "solve",
    "LifeHistory",
    "best_option",
    "Choice",
]
