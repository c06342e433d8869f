"""Find the rows whose label says that they had no predator, if their counts agree."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from predprey._checks import Floats
from predprey_fit.decide.vocabulary import MEASURE, is_outcome
from predprey_fit.questions import Answer, Question
from predprey_fit.read.headings import has
from predprey_fit.read.numbers import is_number
from predprey_fit.read.sheet import Sheet
from predprey_fit.take.conditions import Mask
from predprey_fit.take.counts import ABSENT, CONTROL, NO_PREDATOR, Counts
from predprey_fit.type_test import type_test
from predprey_fit.wording import listed

REMARKS = r"\b(notes?|comments?|remarks?|observations?)\b"
OF_PREDATORS = r"^(pred(ator)?|parasitoid|consumer)s?( (sp\w*|type|id|pres\w+))?$"
# "No predator cue" is a treatment with a predator.
CUE = r"cue|odou?r|scent|smell|kairom|chemical|risk"


def find_controls(
    counts: Counts, spare: Sequence[int]
) -> tuple[list[str], list[Question]]:
    """Return the conditions that mark controls, and any question about them.

    "Control" is as often a treatment with predators, such as no pesticide. So it counts
    only if few prey were lost, or if losses were lower and did not level off.
    """
    sheet, prey, eaten = counts.sheet, counts.values["prey"], counts.values["eaten"]
    has_count = "predators" in counts.places
    hunted = (counts.values["predators"] > 0) & has_count
    uncounted = np.isnan(counts.values["predators"]) | (not has_count)
    found: list[tuple[float, list[str], list[Question]]] = [(-2, [], [])]
    for k in sheet.unused(counts.places):
        texts, (labels, sure) = np.array(sheet.labels(k)), _suspects(sheet, k)
        names = labels or (_idle_labels(counts, k) if k in spare else [])
        rows = np.isin(texts, names)
        rows &= bool(labels) | np.isfinite(prey + eaten)
        if not (rows & uncounted).any() or (rows & hunted).any():
            continue
        conditions = [f"{sheet.name(k)}={name or 'NA'}" for name in names]
        ratio = _relative_losses(rows, prey, eaten)
        text = (
            f"The rows with {listed(names, 3)} under {sheet.title(k)} lost {ratio:.0%} "
            "as many prey as the rest. Were they controls, with no predator?"
        )
        choices = {"Yes": conditions, "No": [""]}
        answers = [Answer(word, {"controls": x}) for word, x in choices.items()]
        if labels and (sure or _seem_unhunted(rows, prey, eaten, 0.85)):
            asked = [Question(text, answers, True)] * (ratio > (0.85 if sure else 0.1))
            found.append((rows.sum(), conditions, asked))
        elif ratio < 0.85:
            tally = Answer(
                "Yes, it counts predators", {"predators_column": sheet.name(k)}
            )
            answers = [*answers[::-1], *[tally] * (names == ["0"] and not has_count)]
            found.append((-ratio, [], [Question(text, answers, True)]))
    return max(found, key=lambda each: each[0])[1:]


def _suspects(sheet: Sheet, k: int) -> tuple[list[str], bool]:
    """Return a column's labels for controls, and whether they can mean nothing else."""
    uses, heading = Counter(sheet.labels(k)), sheet.headings[k]
    sure = rf"(?!.*({CUE})).*({ABSENT}).*"
    likely = rf"{CONTROL}|none|absent|blank.*|no[\W_].+|.*only"
    if has(OF_PREDATORS, heading):
        sure = f"{NO_PREDATOR.pattern}|false"
    elif has(r"^(is )?(control|ctrl)$", heading):
        sure, likely = r"(?!)", r"1|y|yes|true|x"
    for pattern in (sure, likely):
        names = [x for x in uses if re.fullmatch(pattern, x, re.IGNORECASE)]
        if pattern is likely and has(REMARKS, heading):
            # "No claw" is a remark on one trial, but "no fish" recurs.
            names = [x for x in names if uses[x] >= 3 or has(r"^(control|ctrl)\b", x)]
        if 0 < len(names) < len(uses):
            return names, pattern is sure
    return [], False


def _idle_labels(counts: Counts, k: int) -> list[str]:
    """Among a few labels that are no measurements, return those that lost few prey."""
    texts, prey = np.array(counts.sheet.labels(k)), counts.values["prey"]
    heading, uses = counts.sheet.headings[k], Counter(counts.sheet.labels(k))
    plain = not (is_outcome(heading) or has(MEASURE, heading))
    words = [x for x in uses if not x or (plain and (x in "01" or not is_number(x)))]
    few = [x for x in words if len(uses) <= 8 and 3 <= uses[x] <= len(texts) / 2]
    eaten = counts.values["eaten"]
    return [x for x in few if _seem_unhunted(texts == x, prey, eaten, 0.5)]


def _seem_unhunted(rows: Mask, prey: Floats, eaten: Floats, most: float) -> bool:
    """Say whether some rows lost few prey, or fewer and the same share at any density.

    To be fewer, their losses must be under `most` times those of the other rows.
    """
    ratio = _relative_losses(rows, prey, eaten)
    if not 0.25 <= ratio < most:
        return ratio < 0.25
    own = rows & (prey > 0) & np.isfinite(eaten)
    return not type_test(prey[own], np.minimum(eaten, prey)[own]).type


def _relative_losses(rows: Mask, prey: Floats, eaten: Floats) -> float:
    """Return some rows' losses over those of the others at like densities."""
    known = (prey > 0) & np.isfinite(eaten)
    own, others = rows & known, ~rows & known
    if not own.any() or not eaten[others].any():
        return 1.0 if eaten[own].any() else 0.0
    levels, level = np.unique(prey[others], return_inverse=True)
    shares = np.bincount(level, eaten[others]) / np.bincount(level, prey[others])
    expected = prey[own] @ np.interp(prey[own], levels, shares)
    return float(eaten[own].sum() / max(expected, 1e-12))
