"""Find what divides the trials: the groups asked for, and factors to test."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey.functional_responses._experiment import Experiment
from predprey_fit.data import MOST_GROUPS, Counted, Factor, Indices
from predprey_fit.read.headings import folded, has
from predprey_fit.read.sheet import Sheet
from predprey_fit.take.counts import Counts
from predprey_fit.take.rows import Rows, shortfall
from predprey_fit.warning_types import Caution
from predprey_fit.wording import listed, quote, shell_word

# These only weight and order the tests of labels. Every such column is named anyway.
TREATMENT = r"species|\bspp?\b|treat|\b(trt|ttt)\b|stage|instar|temp"
UNIT = r"\b(tank|arena|cage|dish|jar|vial|beaker|container|mesocosm|id|individual)\b"
BATCH = rf"\b(date|block|batch|plate|rep)|{UNIT}"


class Groups(NamedTuple):
    """Each group that can be fitted, with its labels and rows; and the others' rows."""

    members: Sequence[tuple[dict[str, str], Indices]] = ()
    unfitted: Sequence[Counted] = ()
    warnings: Sequence[str] = ()


def divide(data: Experiment, counts: Counts, rows: Rows, by: Sequence[int]) -> Groups:
    """Divide the trials by some columns. A group may have lost all of its rows."""
    keys = [*zip(*map(counts.sheet.labels, by), strict=True)]
    kept = [keys[k] for k in rows.kept]
    headings = [counts.sheet.headings[k] for k in by]
    named, found = " and ".join(map(quote, headings)), [*dict.fromkeys(kept)]
    if len(found) > MOST_GROUPS:
        raise ValueError(
            f"There are {len(found):,} groups under {named}, and --by takes at most "
            f"{MOST_GROUPS}. Choose a column with fewer, or pick rows with --where."
        )
    members, warnings = {}, list[str]()
    if len({folded(repr(labels)) for labels in found}) < len(found):
        text = "differ only in case, yet are separate groups. Spell each in one way."
        warnings.append(Caution(f"Some labels under {named} {text}"))
    for labels in _in_order(found):
        own = np.flatnonzero([key == labels for key in kept])
        if lack := shortfall(data.select(own), counts.headings["prey"]):
            warnings.append(f"The group {listed(labels)} is not fitted. {lack}")
        else:
            members[labels] = dict(zip(headings, labels, strict=True)), own
    if not members:
        raise ValueError(f"No group can be fitted, so leave out --by. {warnings[-1]}")
    every = zip(keys, counts.values["prey"], counts.values["eaten"], strict=True)
    rest = [x for x in compress(every, ~rows.control) if x[0] not in members]
    return Groups([*members.values()], rest, warnings)


def blocks_of(sheet: Sheet, columns: Sequence[int]) -> Indices:
    """Give each row its block's number. A row with no label is a block by itself."""
    rows = enumerate(zip(*map(sheet.labels, columns), strict=True))
    names = [repr(labels if all(labels) else k) for k, labels in rows]
    return np.unique(names, return_inverse=True)[1]


def _in_order(groups: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Sort by each column in turn: numbers by size, and words as they first appear."""
    ranks = []
    for column in zip(*groups, strict=True):
        values = pd.to_numeric(pd.Series(column), errors="coerce")
        ranks.append(values if values.notna().all() else [*map(column.index, column)])
    return [groups[k] for k in np.lexsort(np.array(ranks[::-1]))]


def find_factors(
    data: Experiment, sheet: Sheet, columns: Sequence[int]
) -> list[Factor]:
    """Return the `columns` that can be tested. Of any two alike, a batch gives way."""
    found: dict[bytes, Factor] = {}
    for column in sorted(columns, key=lambda k: has(BATCH, sheet.headings[k])):
        heading, (codes, names) = sheet.headings[column], sheet.coded(column)
        sizes = np.bincount(codes)
        groups = [n for n, size in zip(names, sizes, strict=True) if n and size >= 3]
        if not 2 <= len(groups) <= len(names) <= min(MOST_GROUPS, len(data) / 3):
            continue
        levels = [name for name in names if name]
        if codes.tobytes() not in found and not _restates(data, codes, names):
            found[codes.tobytes()] = Factor(
                heading,
                levels,
                codes,
                is_treatment=has(TREATMENT, heading),
                is_batch=has(BATCH, heading),
                follows_predators=explained(np.log(data.predators), codes) > 0.5,
                typed=shell_word(sheet.name(column)),
            )
    return list(found.values())


def _restates(data: Experiment, codes: Indices, names: Sequence[str]) -> bool:
    """Say whether labels are a code for the density, or tell what was eaten."""
    prey, eaten = data.prey, data.eaten
    if explained(np.log(prey), codes) >= 0.95:
        return True
    if len(names) == 2:
        flags = (explained(x.astype(float), codes) for x in (eaten > 0, eaten < prey))
        # A treatment, unlike a result, is spread over the densities by design.
        spread = pd.crosstab(codes, prey, normalize="index").to_numpy()
        return max(flags) > 0.999 and bool(np.ptp(spread, axis=0).sum() > 0.15)
    values = pd.to_numeric(pd.Series(names).str.replace(",", "."), errors="coerce")
    results = [eaten, eaten / prey, prey - eaten, eaten / data.predators]
    table = pd.DataFrame(np.column_stack([values[codes], *results]))
    return bool((table.corr("spearman")[0][1:].abs() > 0.95).any())


def explained(values: Floats, codes: Indices) -> float:
    """Return the share of some values' variance that lies between the groups."""
    if not np.ptp(values):
        return 0.0
    means = np.bincount(codes, values) / np.bincount(codes)
    within = ((values - means[codes]) ** 2).sum() / (len(values) - len(means))
    return float(1 - within / values.var(ddof=1))
