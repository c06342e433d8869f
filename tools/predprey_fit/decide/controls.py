"""Find the trials without predators, and the rate at which prey die in them."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from predprey._checks import Floats
from predprey_fit.decide import headings
from predprey_fit.decide.columns import shell_word
from predprey_fit.fit.type_test import type_test
from predprey_fit.read.labels import (
    ABSENT,
    CAUTION,
    CONTROL,
    NO_PREDATOR,
    Mask,
    labels,
)
from predprey_fit.read.request import listed, quote
from predprey_fit.read.sheet import Sheet, Values

# "No predator cue" is a treatment with a predator.
CUE = r"cue|odou?r|scent|smell|kairom|chemical|risk"


def by_label(
    sheet: Sheet, unused: list[int], values: Values
) -> tuple[Mask, list[str], list[str]]:
    """Return the rows whose label says that they had no predator, notes and doubts.

    "Control" is as often a treatment with predators, such as no pesticide. So it counts
    only if few prey were lost, or if losses were lower and did not level off.
    """
    found, notes, doubts = np.zeros(len(sheet.rows), dtype=bool), [], []
    for k, names, rows, certain in _suspects(sheet, unused):
        which = f"The rows with {listed(names, 3)} under {quote(sheet.headings[k])}"
        ratio, even = _losses(rows, values)
        if certain or ratio < 0.25 or (ratio < 0.85 and even):
            found |= rows
            notes.append(f"{which} are controls (--controls).")
            if ratio > (0.85 if certain else 0.1):
                doubts.append(
                    f"{CAUTION}{which} are taken to have had no predator. If they had "
                    'one, add --controls "".'
                )
        elif ratio < 0.85:
            doubts.append(
                f"{which} lost prey as if to a predator, so they are fitted as feeding "
                "trials. If they had none, name them with --controls COLUMN=VALUE."
            )
    return found, notes, doubts


def unlabelled(sheet: Sheet, unused: list[int], values: Values) -> Iterator[str]:
    """Point to rows that say nothing of their predator, and lost few prey."""
    for k in unused:
        heading = sheet.headings[k]
        if headings.has(f"{headings.PREDATOR}|{headings.MEASURE}", heading):
            blank = np.array(labels(sheet, k)) == ""
            if 3 <= blank.sum() <= len(blank) / 2 and seem_unhunted(
                blank, values["prey"], values["eaten"]
            ):
                yield (
                    f"{CAUTION}The rows with no {quote(heading)} lost few prey. If "
                    "they had no predator, add "
                    f"--controls {shell_word(f'{heading}=NA')}."
                )
                return


def seem_unhunted(rows: Mask, prey: Floats, eaten: Floats) -> bool:
    """Say whether some rows lost few prey, and the same share at every density."""
    ratio, even = _losses(rows, {"prey": prey, "eaten": eaten})
    return ratio < 0.25 or (ratio < 0.7 and even)


def mortality(values: Values, rows: Mask, *, depleted: bool) -> tuple[float, float]:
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


def _suspects(
    sheet: Sheet, unused: list[int]
) -> Iterator[tuple[int, list[str], Mask, bool]]:
    """Yield a column, its labels for controls, their rows, and whether that is sure."""
    for k in unused:
        texts, heading = np.array(labels(sheet, k)), sheet.headings[k]
        distinct = [*dict.fromkeys(texts.tolist())]
        of_predators = bool(
            re.fullmatch(
                r"(pred(ator)?|parasitoid|consumer)s?( (sp\w*|type|id|pres\w+))?",
                headings.words(heading),
            )
        )
        sure = NO_PREDATOR.pattern if of_predators else rf"(?!.*({CUE})).*({ABSENT}).*"
        likely = rf"{CONTROL}|none|absent|blank|no[\W_].+|.*only"
        if headings.has(headings.REMARKS, heading):
            # "No claw" is a remark on one trial, but "no fish" recurs.
            common = [x for x, n in Counter(texts.tolist()).items() if n >= 3]
            kept = [re.escape(x) for x in common if re.fullmatch(likely, x, re.I)]
            likely = "|".join([r"(control|ctrl)\b.*", *kept])
        elif headings.has(r"^(is )?(control|ctrl)$", heading):
            sure, likely = r"(?!)", r"1|y|yes|true|x"
        elif of_predators and {x.casefold() for x in distinct} <= {"true", "false", ""}:
            sure = "false"
        for pattern in (sure, likely):
            names = [x for x in distinct if re.fullmatch(pattern, x, re.IGNORECASE)]
            if 0 < len(names) < len(distinct):
                yield k, names, np.isin(texts, names), pattern is sure
                break


def _losses(rows: Mask, values: Values) -> tuple[float, bool]:
    """Compare some rows' losses with the others' at like densities.

    Returns their ratio, and whether the share lost was the same at every density.
    """
    prey, eaten = values["prey"], values["eaten"]
    known = (prey > 0) & np.isfinite(eaten)
    own, others = rows & known, ~rows & known
    if not own.any() or not eaten[others].any():
        return float(eaten[own].any()), False
    levels, level = np.unique(prey[others], return_inverse=True)
    shares = np.bincount(level, eaten[others]) / np.bincount(level, prey[others])
    expected = prey[own] @ np.interp(prey[own], levels, shares)
    ratio = float(eaten[own].sum() / max(expected, 1e-12))
    if not ratio:
        return ratio, True
    return ratio, not type_test(prey[own], np.minimum(eaten, prey)[own]).type
