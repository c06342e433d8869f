"""The rate at which prey die in the trials without predators."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from predprey._checks import Floats
from predprey_fit.data import MOST_GROUPS, Indices
from predprey_fit.read.sheet import Values
from predprey_fit.take.conditions import Mask
from predprey_fit.take.counts import Counts


class Mortality(NamedTuple):
    """Each trial's death rate (1/time), and the largest relative standard error."""

    rates: Floats
    error: float = 0.0
    notes: Sequence[str] = ()


def background_mortality(
    counts: Counts, control: Mask, kept: Indices, by: Sequence[int], depleted: bool
) -> Mortality:
    """Give each trial that is `kept` the rate in its group's controls, or in all."""
    rates = np.zeros(len(kept))
    if not control.any() or not len(kept):
        return Mortality(rates)
    # A control's duration is often left blank.
    time = counts.values["time"]
    time = np.where(np.isnan(time), np.median(time[kept]), time)
    values = {**counts.values, "time": time}
    usable = control & (values["prey"] * time > 0) & (values["eaten"] >= 0)
    rate, error = _death_rate(values, usable, depleted) if usable.any() else (0.0, 0.0)
    if not rate:
        note = "No prey were lost in the controls."
        return Mortality(rates, notes=[note])
    rates += rate
    scope = ""
    if by:
        names = np.column_stack([counts.sheet.labels(k) for k in by])
        # A label that no feeding trial has, such as "none", suits every group.
        general = np.column_stack([~np.isin(x, x[kept]) for x in names.T])
        for group in np.unique(names[kept], axis=0)[:MOST_GROUPS]:
            member = (names == group).all(axis=1)
            theirs = usable & member
            if not theirs.any():
                theirs = usable & ((names == group) | general).all(axis=1)
            if theirs.any() and theirs.sum() < usable.sum():
                rates[member[kept]], their_error = _death_rate(values, theirs, depleted)
                error = max(error, their_error)
                scope = " overall, with each group given that of its own controls"
    note = (
        f"Prey died in the {usable.sum()} controls without predators. The fits allow "
        f"for this background mortality, {rate:.3g} per unit of time{scope}."
    )
    return Mortality(rates, error, [note])


def _death_rate(values: Values, rows: Mask, depleted: bool) -> tuple[float, float]:
    """Return the death rate in some controls, and its relative standard error."""
    prey, time = values["prey"][rows], values["time"][rows]
    dead = np.minimum(values["eaten"][rows], prey if depleted else np.inf)
    rate = float(dead.sum() / (prey @ time))
    if not rate:
        return 0.0, 0.0
    if depleted and (dead == prey).all():
        raise ValueError(
            "Every prey died in the controls, which leaves nothing for a predator to "
            "explain. Check those rows, or leave them out with --where."
        )

    def share(rate: float) -> Floats:
        return -np.expm1(-rate * time) if depleted else rate * time

    rate = brentq(lambda x: time @ (dead / share(x) - prey), rate / 2, rate * 1e9)
    expected = prey * share(rate)
    excess = ((dead - expected) ** 2 / expected).sum() / max(len(dead) - 1, 1)
    return rate, float(np.sqrt(max(excess, 1) / max(dead.sum(), 1)))
