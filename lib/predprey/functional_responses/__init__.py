"""Functional responses with predator interference (Skalski 2001, chapter 2)."""

from typing import TYPE_CHECKING

from predprey._moved import moved_from
from ._bootstrap import Bootstrap, bootstrap
from ._checked import feeding_rate, prey_eaten
from ._comparison import Comparison, compare
from ._experiment import Experiment, simulate
from ._fitting import Fit, fit
from ._parameters import FunctionalResponse
from ._skalski.data_sets import load_data_sets, published_table
from ._skalski.reanalysis import Reanalysis, reanalyse, stored_reanalysis
from ._skalski.survey import fit_public_sets

if TYPE_CHECKING:
    from predprey._moved import Analysis, Shape, analyse
else:
    __getattr__, __dir__ = moved_from(__name__)

__all__ = [  # noqa: RUF022 (the API reference follows this order)
    "analyse",
    "Analysis",
    "Shape",
    "FunctionalResponse",
    "feeding_rate",
    "prey_eaten",
    "Experiment",
    "simulate",
    "fit",
    "Fit",
    "bootstrap",
    "Bootstrap",
    "compare",
    "Comparison",
    "published_table",
    "load_data_sets",
    "reanalyse",
    "stored_reanalysis",
    "Reanalysis",
    "fit_public_sets",
]
