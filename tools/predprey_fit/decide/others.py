"""Say what the columns that are not fitted are, and ask if any names reused animals."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from predprey.functional_responses._experiment import Experiment
from predprey_fit.data import MOST_GROUPS
from predprey_fit.decide.vocabulary import is_outcome
from predprey_fit.questions import Answer, Question
from predprey_fit.read.headings import has
from predprey_fit.read.sheet import Sheet
from predprey_fit.take.groups import TREATMENT, UNIT, explained

REUSABLE = rf"{UNIT}|\b(block|animal|subject|ind|indiv|predator|pred|female)\b"
# Numbered as animals are, but seldom meaning one.
NUMBERING = rf"{TREATMENT}|^(rep|trial|run|day|week|order|team|file)|level|size|\bage"
GROUP_SIZES = r"\b(single|solo|solitary|alone|lone|pair|trio|group|crowd|multi)\w*"


def holds_labels(data: Experiment, sheet: Sheet, k: int) -> bool:
    """Say whether a column has labels that recur, and is no result of the trial."""
    names, n = set(sheet.labels(k)), len(sheet.rows)
    numeric = sheet.holds_numbers(k)
    if len(names) < 2 or (numeric and is_outcome(sheet.headings[k])):
        return False
    if numeric and not _could_name(sheet, k):
        few = len(names) <= min(MOST_GROUPS, n / 2)
    else:
        few = len(names) <= n / 1.5
    return few and not _spells_predators(data, sheet, k)


def ask_of_reuse(
    data: Experiment, sheet: Sheet, columns: Sequence[int]
) -> Iterator[Question]:
    """Ask about the columns that look like the names of animals or arenas."""
    asked: list[bytes] = []
    for k in columns:
        codes, names = pd.factorize(np.array(sheet.labels(k), dtype=object))
        # Unless it is said to be an arena, one label for each density is its code.
        coded = explained(data.prey, codes) > 0.95 and not has(UNIT, sheet.headings[k])
        if len(names) < 3 or coded or not _could_name(sheet, k):
            continue
        if codes.tobytes() in asked or len(asked) == 2:
            continue
        asked.append(codes.tobytes())
        text = (
            f"{sheet.title(k)} has {len(names):,} labels in {len(codes):,} rows. Do "
            "they name animals, arenas or blocks that were used again? If so, the "
            "intervals and tests must allow for it."
        )
        if np.ptp(data.duration) or has(UNIT, sheet.headings[k]):
            text += " If its rows are running totals, keep only the last of each."
        answers = [
            Answer("No, each trial is independent", {"pool": [sheet.name(k)]}),
            Answer("Yes", {"block": [sheet.name(k)]}),
        ]
        yield Question(text, answers, assumed=True)


def _could_name(sheet: Sheet, k: int) -> bool:
    """Say whether a heading is an arena's, or its labels run F1, F2, F3 or 1, 2, 3."""
    heading, names = sheet.headings[k], set(sheet.labels(k)) - {""}
    if has(NUMBERING, heading) or any("." in name for name in names):
        return False
    if has(REUSABLE, heading):
        return not sheet.holds_numbers(k) or not has(r"\b(mm|cm|m?g|m?l)\b", heading)
    serial = all(re.fullmatch(r"\D{1,12}\d{1,3}", name) for name in names)
    return len(names) > 3 and (
        serial or names == {str(n + 1) for n in range(len(names))}
    )


def _spells_predators(data: Experiment, sheet: Sheet, k: int) -> bool:
    """Say whether a column's labels just spell out the number of predators."""
    heading = sheet.headings[k]
    codes, names = pd.factorize(np.array(sheet.labels(k), dtype=object))
    if explained(data.predators, codes) < 0.999:
        return False
    numbers = [f"{data.predators[codes == n][0]:g}" for n in range(len(names))]
    spelled = all(
        has(rf"(?<!\d){number.replace('.', ' ')}(?!\d)", name)
        for number, name in zip(numbers, names, strict=True)
    )
    return not has(r"species|spp?\b|stage|instar|sex|site|\bid\b", heading) and (
        spelled
        or any(has(GROUP_SIZES, name) for name in names)
        or has(r"dens|^(n|no|num\w*)\b.*pred|group size", heading)
    )
