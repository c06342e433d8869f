"""Name a file, or a pooled group, whose rates lie far from the rest's.

One wrong unit of time can overturn a class's result, and pass for overdispersion.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median_low

import numpy as np
import pandas as pd
from scipy.special import pdtr, pdtrc

from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import Fit, best_fit
from predprey_fit.data import Indices, Trials
from predprey_fit.read.sheet import Sheet
from predprey_fit.warning_types import Caution
from predprey_fit.wording import printable, shell_word

# A group of a few rows must be over FAR times as fast or as slow, beyond chance.
FAR, CHANCE, FEWEST_ROWS = 4, 0.01, 3


def outliers(trials: Trials, sheet: Sheet, columns: Sequence[int]) -> Iterator[Caution]:
    """Compare the groups in each of some columns. No row is named for two of them."""
    data, sheet = trials.experiment, sheet.select(trials.positions)
    named = np.zeros(len(data), dtype=bool)
    for column in columns:
        codes, labels = sheet.coded(column)
        suspects = _suspects(data, codes)
        usual = ~np.isin(codes, suspects) & ~named
        if not suspects or not data.eaten[usual].any():
            continue
        rest = data.select(usual)
        model = "CM" if np.ptp(rest.predators) else "H2"
        fit = best_fit(rest, model, trials.predator_density, trials.errors)
        # The curve cannot speak for treatments beyond those that it was fitted to.
        covered = ~named
        for x in (data.prey, data.predators):
            covered &= (x >= x[usual].min()) & (x <= x[usual].max())
        for k in suspects:
            if (rows := (codes == k) & covered).sum() < FEWEST_ROWS:
                continue
            if way := _direction(own := data.select(rows), fit):
                named |= codes == k
                yield _caution(sheet.headings[column], labels[k], way, own, rest)


def _suspects(data: Experiment, codes: Indices) -> list[int]:
    """Screen by power laws within the groups, which no group's unit of time sways."""
    logs = pd.DataFrame(np.log(np.column_stack([data.prey, data.predators])))
    logs[2] = np.log((data.eaten + 0.05 * data.eaten.mean() + 1e-15) / data.duration)
    groups = logs.groupby(codes)
    within = (logs - groups.transform("mean")).to_numpy().round(9)
    slopes = np.linalg.lstsq(within[:, :2], within[:, 2], rcond=None)[0]
    levels = groups.mean().to_numpy() @ [*-slopes, 1]
    far = abs(levels - median_low(levels)) > np.log(FAR) * 2 / 3
    return [int(k) for k in np.flatnonzero(far)]


def _direction(own: Experiment, fit: Fit) -> int:
    """Return 1 if the rest would not eat as many in FAR times as long, -1 if as few."""
    most, least = (
        replace(fit, experiment=replace(own, duration=own.duration * x)).predicted.sum()
        for x in (FAR, 1 / FAR)
    )
    eaten = own.eaten.sum()
    if fit.errors == "lognormal":
        return int(eaten > most) - int(eaten < least)
    return int(pdtrc(eaten - 1, most) < CHANCE) - int(pdtr(eaten, least) < CHANCE)


def _caution(
    heading: str, label: str, way: int, own: Experiment, rest: Experiment
) -> Caution:
    ours, theirs = np.median(own.duration), np.median(rest.duration)
    cause = "Check its durations, and that it counts the prey eaten by all predators."
    if way * np.log(theirs / ours) > np.log(2):
        cause = (
            f"Its trials last {ours:g} and theirs {theirs:g}, so its unit of time is "
            "probably wrong."
        )
    return Caution(
        f"The rates in {printable(heading)} {label!r} are over {FAR} times "
        f"{'higher' if way > 0 else 'lower'} than the rest's, which can overturn the "
        f"conclusion. {cause} Correct it and fit again, or leave it out with --where "
        f"{shell_word(heading + '!=' + (label or 'NA'))}."
    )
