"""Say what the columns that are not fitted are, and ask if any names reused animals."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from predprey.functional_responses._experiment import Experiment
from predprey_fit.data import MOST_GROUPS
from predprey_fit.decide.vocabulary import is_outcome
from predprey_fit.questions import Answer, Question
from predprey_fit.read.headings import has
from predprey_fit.read.sheet import Sheet
from predprey_fit.take.groups import TREATMENT, UNIT, explained
from predprey_fit.wording import listed

REUSABLE = rf"{UNIT}|\b(block|animal|subject|indiv)\b|^(pred\w*|female|ind)( no)?$"
# Numbered as animals are, but seldom meaning one.
NUMBERING = (
    rf"{TREATMENT}|^(rep|trial|run|day|week|order|team|file|date)|level|size|\bage"
)
EXCLUDE = r"\b(exclu|discard|omit|reject|do not use)"
MARKS = {
    EXCLUDE: r"^(y|yes|true|x|1)$",
    r"^(includ|keep|valid|use$)": r"^(n|no|false|0)$",
}
KIND = r"species|spp?\b|stage|instar|sex|site|\bid\b"
SIZE = r"dens|^(n|no|num\w*)\b.*pred|group size"
SIZES = r"\b(single|solo|solitary|alone|lone|pair|trio|group|crowd|multi)\w*"


def holds_labels(data: Experiment, sheet: Sheet, k: int) -> bool:
    """Say whether a column has labels that recur, and is no result of the trial."""
    names, n = set(sheet.labels(k)), len(sheet.rows)
    numeric = sheet.holds_numbers(k)
    measured = numeric and not _could_name(sheet, k)
    most = min(MOST_GROUPS, n / 2) if measured else n / 1.5
    if not 2 <= len(names) <= most or (numeric and is_outcome(sheet.headings[k])):
        return False
    return not _spells_predators(data, sheet, k)


def ask_of_reuse(
    data: Experiment, sheet: Sheet, columns: Sequence[int]
) -> Iterator[Question]:
    """Ask about the columns that look like the names of animals or arenas."""
    asked: list[bytes] = []
    for k in columns:
        codes, names = sheet.coded(k)
        # Unless it is said to be an arena, one label for each density is its code.
        coded = explained(data.prey, codes) > 0.95 and not has(UNIT, sheet.headings[k])
        enough = codes.tobytes() in asked or len(asked) == 2
        if len(names) < 3 or coded or enough or not _could_name(sheet, k):
            continue
        asked.append(codes.tobytes())
        text = (
            f"{sheet.title(k)} has {len(names):,} labels in {len(codes):,} rows. Do "
            "they name animals, arenas or blocks that were used again? If so, the "
            "intervals and tests must allow for it."
        )
        if np.ptp(data.duration) or has(UNIT, sheet.headings[k]):
            text += " If its rows are running totals, keep only the last of each."
        no = Answer("No, each trial is independent", {"pool": [sheet.name(k)]})
        answers = [no, Answer("Yes", {"block": [sheet.name(k)]})]
        yield Question(text, answers, assumed=True)


def ask_of_exclusion(sheet: Sheet, columns: Sequence[int]) -> Iterator[Question]:
    """Ask about rows that are marked "exclude", or under such a heading."""
    for k in columns:
        name = sheet.name(k)
        mark = next((MARKS[x] for x in MARKS if has(x, name)), EXCLUDE)
        if marks := [x for x in sheet.coded(k)[1] if has(mark, x)]:
            yes = Answer("Yes", {"where": [f"{name}!={x}" for x in marks]})
            text = f"Leave out the rows with {listed(marks, 3)} under {sheet.title(k)}?"
            yield Question(text, [Answer("No", {"pool": [name]}), yes], assumed=True)


def _could_name(sheet: Sheet, k: int) -> bool:
    """Say whether a heading is an arena's, or its labels run F1, F2, F3 or 1, 2, 3."""
    heading, names = sheet.headings[k], set(sheet.labels(k)) - {""}
    if has(NUMBERING, heading) or any("." in name for name in names):
        return False
    if has(REUSABLE, heading):
        return not sheet.holds_numbers(k) or not has(r"\b(mm|cm|m?g|m?l)\b", heading)
    serial = all(re.fullmatch(r"\D{1,12}\d{1,3}", name) for name in names)
    counting = names == {str(n + 1) for n in range(len(names))}
    uses = np.bincount(sheet.coded(k)[0])
    named = all(x[0].isalpha() for x in names) and uses.max() < 2 * uses.min()
    return len(names) > 3 and (serial or counting or (named and len(names) > 5))


def _spells_predators(data: Experiment, sheet: Sheet, k: int) -> bool:
    """Say whether a column's labels just spell out the number of predators."""
    heading, (codes, names) = sheet.headings[k], sheet.coded(k)
    if explained(data.predators, codes) < 0.999 or has(KIND, heading):
        return False
    pairs = {*zip(sheet.labels(k), data.predators, strict=True)}
    spelled = all(has(rf"(?<!\d){n:g}(?!\d)", name) for name, n in pairs)
    return spelled or has(SIZES, " ".join(names)) or has(SIZE, heading)
