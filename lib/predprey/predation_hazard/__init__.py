"""How hard should a fish feed when predators are near? (Skalski 2001, chapter 3)."""

from ._checked import effort, growth, rates
from ._fitting import Fit, fit, fit_growth
from ._parameters import Forager
from ._published import design, published_values
from ._trials import log_likelihood, predict, simulate

__all__ = [  # noqa: RUF022 (the API reference follows this order)
    "growth",
    "fit_growth",
    "Forager",
    "rates",
    "effort",
    "predict",
    "simulate",
    "log_likelihood",
    "fit",
    "Fit",
    "design",
    "published_values",
]
