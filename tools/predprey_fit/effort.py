"""How much work an analysis is: the replicates it can afford, and its progress."""

from collections.abc import Callable, Sequence

import numpy as np

from predprey._compiled import COMPILED
from predprey.functional_responses._experiment import Experiment

USUAL = 2000
FEWER = (1000, 500, 200, 100)
# About 8 s of plain Python on a desktop. Refits that end on a ridge can treble it.
BUDGET = 300_000

Listener = Callable[[float, str], object]


def cost(data: Experiment) -> int:
    """Return the work in one replicate of every model, in treatments refitted."""
    design = np.column_stack([data.prey, data.predators, data.duration, data.mortality])
    # Background deaths need quadrature, and the search's own steps cost as much as 8.
    one_refit = len(np.unique(design, axis=0)) * (7 if data.mortality.any() else 1) + 8
    return one_refit * (20 if np.ptp(data.predators) else 8)


def affordable(experiments: Sequence[Experiment]) -> int:
    """Return the default replicates. No clock is read, so a seed fixes the result."""
    if COMPILED:
        return USUAL
    each = sum(map(cost, experiments))
    return next((n for n in (USUAL, *FEWER) if n * each <= BUDGET), FEWER[-1])


def part_of(listener: Listener | None, k: int, names: Sequence[str]) -> Listener:
    """Return a listener to the `k`th of several sets of trials."""

    def tell(share: float, doing: str) -> None:
        if listener:
            listener((k + share) / len(names), f"{doing} for {names[k]}")

    return tell
