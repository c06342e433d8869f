"""Functional responses with predator interference (Skalski 2001, chapter 2)."""

from predprey.functional_responses._analysis import Analysis, analyse
from predprey.functional_responses._bootstrap import Bootstrap, bootstrap
from predprey.functional_responses._comparison import Comparison, compare
from predprey.functional_responses._data_sets import load_data_sets, published_table
from predprey.functional_responses._experiment import Experiment, simulate
from predprey.functional_responses._fitting import Fit, fit
from predprey.functional_responses._models import (
    FunctionalResponse,
    feeding_rate,
    prey_eaten,
)
from predprey.functional_responses._reanalysis import (
    Reanalysis,
    reanalyse,
    stored_reanalysis,
)

__all__ = [  # noqa: RUF022 (the API reference follows this order)
    "analyse",
    "Analysis",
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
]
