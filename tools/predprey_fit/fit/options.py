"""How to bootstrap, and the replicates that this Python can afford."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from predprey._checks import generator, whole_number
from predprey._compiled import COMPILED
from predprey.functional_responses._experiment import Experiment

USUAL_REPLICATES = 2000
FEWER = (1000, 500, 200, 100)
# About 8 s of plain Python on a desktop. Refits that end on a ridge can treble it.
BUDGET = 300_000


@dataclass(frozen=True)
class FitOptions:
    """Arguments of `analyse`."""

    replicates: int | None
    bootstrap: str
    seed: int | np.random.Generator
    on_progress: Callable[[float, str], object] | None

    def __post_init__(self) -> None:
        if self.replicates is not None:
            whole_number("replicates", self.replicates, least=0)
        if self.bootstrap not in ("robust", "parametric"):
            raise ValueError(
                f"bootstrap is {self.bootstrap!r}. Give 'robust' or 'parametric'."
            )
        if not (self.on_progress is None or callable(self.on_progress)):
            raise TypeError(f"on_progress is {self.on_progress!r}. Give a function.")
        generator(self.seed)

    @property
    def robust(self) -> bool:
        """Whether intervals, weights and tests allow for overdispersion."""
        return self.bootstrap == "robust"


def affordable(experiments: Sequence[Experiment], *, blocks: bool = False) -> int:
    """Return the default replicates. No clock is read, so a seed fixes the result."""
    if COMPILED:
        return USUAL_REPLICATES
    each = sum(_cost(data, blocks) for data in experiments)
    within = (n for n in (USUAL_REPLICATES, *FEWER) if n * each <= BUDGET)
    return next(within, FEWER[-1])


def _cost(data: Experiment, blocks: bool) -> int:
    """Return the work in one replicate of every model, in treatments refitted."""
    design = np.column_stack([data.prey, data.predators, data.duration, data.mortality])
    # Background deaths need quadrature, and the search's own steps cost as much as 8.
    one_refit = len(np.unique(design, axis=0)) * (7 if data.mortality.any() else 1) + 8
    if np.ptp(data.predators):
        return one_refit * (21 if blocks else 20)
    # On few rows, many of the flexible model's refits end on a ridge, and start again.
    return one_refit * (12 if blocks else 8) * (4 if len(data) < 12 else 1)
