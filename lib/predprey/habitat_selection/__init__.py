"""A habitat-selection game among two prey and their predator (Morris 2004)."""

from ._isodar import Isodar, isodar
from ._kernel import STOPS
from ._parameters import POPULATIONS, Community
from ._published import published_table, published_values, treatments
from ._simulation import Runs, disperse, fitness, replicate

__all__ = [  # noqa: RUF022 (the API reference follows this order)
    "Community",
    "POPULATIONS",
    "fitness",
    "disperse",
    "STOPS",
    "replicate",
    "Runs",
    "isodar",
    "Isodar",
    "treatments",
    "published_table",
    "published_values",
]
