"""Find what divides the trials: the groups asked for, and factors to test."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey.functional_responses._experiment import Experiment
from predprey_fit.data import MOST_GROUPS, Factor, Indices
from predprey_fit.decide.columns import as_typed
from predprey_fit.decide.controls import seem_unhunted
from predprey_fit.decide.rows import shortfall
from predprey_fit.read import headings
from predprey_fit.read.numbers import is_number
from predprey_fit.read.sheet import Sheet
from predprey_fit.wording import listed, quote, shell_word

TREATMENT = r"species|\bspp?\b|treat|\b(trt|ttt)\b|stage|instar|temp"
BATCH = r"\b(date|block|batch|plate|rep)"
GROUP_SIZES = r"\b(single|solo|solitary|alone|lone|pair|trio|group|crowd|multi)\w*"


class Groups(NamedTuple):
    """Each group that can be fitted: its label under each heading, and its rows."""

    members: Sequence[tuple[dict[str, str], Indices]] = ()
    warnings: Sequence[str] = ()


def divide(
    data: Experiment, sheet: Sheet, by: Sequence[int], prey_heading: str
) -> Groups:
    """Divide the trials by some columns of the `sheet`, which has a row for each."""
    if not by:
        return Groups()
    positions: dict[tuple[str, ...], list[int]] = {}
    for position, labels in enumerate(zip(*map(sheet.labels, by), strict=True)):
        positions.setdefault(labels, []).append(position)
    headings = [sheet.headings[k] for k in by]
    named = " and ".join(map(quote, headings))
    if len(positions) > MOST_GROUPS:
        raise ValueError(
            f"There are {len(positions):,} groups under {named}, and --by takes at "
            f"most {MOST_GROUPS}. Choose a column with fewer labels, or pick some rows "
            "with --where."
        )
    members, warnings = [], []
    for labels in _in_order(list(positions)):
        rows = np.array(positions[labels])
        if lack := shortfall(data.select(rows), prey_heading):
            warnings.append(f"The group {listed(labels)} is not fitted. {lack}")
        else:
            members.append((dict(zip(headings, labels, strict=True)), rows))
    if not members:
        raise ValueError(
            f"No group under {named} can be fitted, so leave out --by. {warnings[0]}"
        )
    return Groups(members, warnings)


def _in_order(groups: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Sort by each column in turn: numbers by size, and words as they first appear."""
    ranks = []
    for column in zip(*groups, strict=True):
        values = pd.to_numeric(pd.Series(column), errors="coerce")
        ranks.append(values if values.notna().all() else [*map(column.index, column)])
    return [groups[k] for k in np.lexsort(np.array(ranks[::-1]))]


def find_factors(
    data: Experiment, sheet: Sheet, columns: Sequence[int], *, has_predators: bool
) -> list[Factor]:
    """Return the factors among `columns`. Of any two alike, a batch gives way."""
    found: dict[bytes, Factor] = {}
    for column in sorted(columns, key=lambda k: _is_batch(sheet.headings[k])):
        heading, texts = sheet.headings[column], sheet.labels(column)
        codes, distinct = pd.factorize(np.array(texts, dtype=object))
        names, sizes = list(distinct), np.bincount(codes)
        groups = [n for n, size in zip(names, sizes, strict=True) if n and size >= 3]
        if not 2 <= len(groups) <= len(names) <= min(MOST_GROUPS, len(data) / 3):
            continue
        levels = [name for name in names if name]
        numeric = all(map(is_number, levels))
        if (
            codes.tobytes() not in found
            and not (headings.is_outcome(heading) and (numeric or len(names) <= 3))
            and _explained(np.log(data.prey), codes) < 0.95  # a code for the density
            and not (len(names) == 2 and _flags_outcome(data, codes))
            and not (len(names) > 2 and numeric and _ranks_outcome(data, sheet, column))
            and not _labels_predators(data, heading, names, codes)
        ):
            found[codes.tobytes()] = Factor(
                heading,
                levels,
                codes,
                is_treatment=headings.has(TREATMENT, heading),
                is_batch=_is_batch(heading),
                follows_predators=_explained(np.log(data.predators), codes) > 0.5,
                typed=as_typed(sheet, column),
                advice="" if has_predators else _advice(data, sheet, column, levels),
            )
    return list(found.values())


def _is_batch(heading: str) -> bool:
    return headings.has(rf"{BATCH}|{headings.UNIT}", heading)


def _flags_outcome(data: Experiment, codes: Indices) -> bool:
    """Say whether two labels merely tell if any prey were eaten, or any left."""
    if not any(
        _explained(outcome.astype(float), codes) > 0.999
        for outcome in (data.eaten > 0, data.eaten < data.prey)
    ):
        return False
    # A treatment, unlike a result, is spread over the densities by design.
    spread = pd.crosstab(codes, data.prey, normalize="index").to_numpy()
    return bool(np.ptp(spread, axis=0).sum() > 0.15)


def _ranks_outcome(data: Experiment, sheet: Sheet, column: int) -> bool:
    """Say whether a column of numbers merely restates what was eaten."""
    ranks, eaten = pd.Series(sheet.unchecked_numbers(column)).rank(), data.eaten
    results = (eaten, eaten / data.prey, data.prey - eaten, eaten / data.predators)
    return any(
        np.ptp(x) and abs(ranks.corr(pd.Series(x).rank())) > 0.95 for x in results
    )


def _labels_predators(
    data: Experiment, heading: str, names: list[str], codes: Indices
) -> bool:
    """Say whether a column's labels just spell out the number of predators."""
    if _explained(data.predators, codes) < 0.999:
        return False
    numbers = [f"{data.predators[codes == k][0]:g}" for k in range(len(names))]
    spelled = all(
        headings.has(rf"(?<![\d]){number.replace('.', ' ')}(?!\d)", name)
        for number, name in zip(numbers, names, strict=True)
    )
    kind = headings.has(r"species|spp?\b|stage|instar|sex|site|\bid\b", heading)
    return not kind and (
        spelled
        or any(headings.has(GROUP_SIZES, name) for name in names)
        or headings.has(r"dens|^(n|no|num\w*)\b.*pred|group size", heading)
    )


def _explained(values: Floats, codes: Indices) -> float:
    """Return the share of some values' variance that lies between the groups."""
    if not np.ptp(values):
        return 0.0
    means = np.bincount(codes, values) / np.bincount(codes)
    within = ((values - means[codes]) ** 2).sum() / (len(values) - len(means))
    return float(1 - within / values.var(ddof=1))


def _advice(data: Experiment, sheet: Sheet, column: int, levels: list[str]) -> str:
    """Say what to do if a column counts the predators, or marks the controls."""
    heading, texts = sheet.headings[column], np.array(sheet.labels(column))
    if _could_count(quote(heading), levels):
        typed = as_typed(sheet, column)
        return f"If it counts predators, add --predators-column {typed} instead."
    if _spell_counts(levels):
        return "If they count predators, add a column 'predators' instead."
    few = [
        name
        for name in levels
        if (name in ("0", "1") or not is_number(name))  # and so not a temperature
        and seem_unhunted(texts == name, data.prey, data.eaten)
    ]
    if not 0 < len(few) <= len(levels) / 2 or data.mortality.any():
        return ""
    flags = " ".join(f"--controls {shell_word(f'{heading}={x}')}" for x in few[:4])
    return f"If {listed(few, 4)} had no predator, add {flags} instead."


def _could_count(heading: str, names: list[str]) -> bool:
    other = headings.has(rf"{headings.MEASURE}|{BATCH}|day|week|level", heading)
    other = other or headings.has(headings.SERIAL, heading)
    other = other and not headings.has(headings.GROUP_SIZE, heading)
    whole = all(name.isdecimal() for name in names)
    return not other and whole and min(map(float, names)) <= 5


def _spell_counts(names: list[str]) -> bool:
    """Say whether labels run "1 crab", "2 crabs", and not "1 day", "2 days"."""
    found = [re.fullmatch(r"\d\d? ?([^\W\d]{3,}?)(e?s)?", name) for name in names]
    nouns = {each[1].casefold() for each in found if each}
    return (
        all(found)
        and len(nouns) == 1
        and not headings.has(r"^(day|week|hour|min|deg|lit|pp[mt]|psu|lux)", *nouns)
    )
