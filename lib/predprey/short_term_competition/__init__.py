"""Two prey in a patch that mobile predators deplete (Holt and Kotler 1987)."""

from ._checked import capture_rates, diet_threshold, giving_up_isocline, yield_rate
from ._depletion import Depletion, Interaction, deplete, interaction
from ._evidence import fit_public_sets, published_table
from ._parameters import FixedNumber, FixedTime, MarginalValue, Predator
from ._sharing import share_patch

__all__ = [  # noqa: RUF022 (the API reference follows this order)
    "Predator",
    "capture_rates",
    "yield_rate",
    "diet_threshold",
    "giving_up_isocline",
    "MarginalValue",
    "FixedNumber",
    "FixedTime",
    "deplete",
    "Depletion",
    "interaction",
    "Interaction",
    "share_patch",
    "fit_public_sets",
    "published_table",
]
