"""Find the rows whose label says that they had no predator, if their counts agree."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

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
HUNTED = Answer("They had a predator", {"controls": [""]})


def find_controls(
    counts: Counts, spare: Sequence[int]
) -> tuple[list[str], list[Question]]:
    """Return the conditions that mark controls, and any question about them.

    "Control" is as often a treatment with predators, such as no pesticide. So it counts
    only if few prey were lost, or if losses were lower and did not level off.
    """
    sheet, prey, eaten = counts.sheet, counts.values["prey"], counts.values["eaten"]
    uncounted = np.isnan(counts.values["predators"]) | (
        "predators" not in counts.places
    )
    found: list[tuple[int, list[str], list[Question]]] = []
    for k in sheet.unused(counts.places):
        texts = np.array(sheet.labels(k))
        names, sure = _suspects(sheet, k)
        labelled = bool(names)
        other = is_outcome(sheet.headings[k]) or has(MEASURE, sheet.headings[k])
        if not labelled and k in spare and (not other or "" in texts):
            names = list(_unhunted_labels(texts, prey, eaten))
        rows = np.isin(texts, names)
        if (
            not (rows & uncounted).any()
            or (counts.values["predators"][rows & ~uncounted] > 0).any()
        ):
            continue
        conditions = [f"{sheet.name(k)}={name or 'NA'}" for name in names]
        which = f"the rows with {listed(names, 3)} under {sheet.title(k)}"
        text = f"Were {which} controls, with no predator?"
        yes = Answer("They were controls", {"controls": conditions})
        ratio = _relative_losses(rows, prey, eaten)
        if labelled and (sure or _seem_unhunted(rows, prey, eaten, 0.85)):
            asked = [Question(text, [yes, HUNTED], True)] * (
                ratio > (0.85 if sure else 0.1)
            )
            found.append((rows.sum(), conditions, asked))
        elif ratio < 0.85:
            text += f" They lost {ratio:.0%} as many prey as the rest."
            found.append(
                (-int(not labelled), [], [Question(text, [HUNTED, yes], True)])
            )
    _, conditions, questions = max(found, key=lambda x: x[0], default=(0, [], []))
    return conditions, questions


def _suspects(sheet: Sheet, k: int) -> tuple[list[str], bool]:
    """Return a column's labels for controls, and whether they can mean nothing else."""
    uses, heading = Counter(sheet.labels(k)), sheet.headings[k]
    sure = rf"(?!.*({CUE})).*({ABSENT}).*"
    likely = rf"{CONTROL}|none|absent|blank|no[\W_].+|.*only"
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


def _unhunted_labels(texts: np.ndarray, prey: Floats, eaten: Floats) -> Iterator[str]:
    """Among a few labels that are no measurements, yield those that lost few prey."""
    uses = Counter(texts.tolist())
    for name, n in uses.items() if len(uses) <= 8 else ():
        word = name in ("0", "1") or not is_number(name)
        if (
            word
            and 3 <= n <= len(texts) / 2
            and _seem_unhunted(texts == name, prey, eaten, 0.5)
        ):
            yield name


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
