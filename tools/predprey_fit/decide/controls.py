"""Find the trials without predators, and the rate at which prey die in them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from predprey._checks import Floats
from predprey_fit.data import MOST_GROUPS, Indices
from predprey_fit.decide.columns import find
from predprey_fit.decide.conditions import Mask, meeting
from predprey_fit.decide.counts import Counts, read_counts
from predprey_fit.decide.options import DecideOptions
from predprey_fit.read import headings
from predprey_fit.read.headings import ABSENT, CONTROL, NO_PREDATOR
from predprey_fit.read.sheet import Sheet, Values
from predprey_fit.type_test import type_test
from predprey_fit.warning_types import Caution
from predprey_fit.wording import listed, quote, shell_word

# "No predator cue" is a treatment with a predator.
CUE = r"cue|odou?r|scent|smell|kairom|chemical|risk"


class Controls(NamedTuple):
    """The rows that had no predator."""

    rows: Mask
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def find_controls(counts: Counts, options: DecideOptions) -> Controls:
    """Go by the user's word, then by the number of predators, then by labels."""
    predators = counts.values["predators"]
    counted = predators == 0
    if options.controls is not None:
        if named := [condition for condition in options.controls if condition]:
            return Controls(counted | meeting(counts.sheet, named, "--controls"))
        return Controls(counted)
    labelled = _by_label(counts)
    if "predators" in counts.places:
        return Controls(np.where(np.isnan(predators), labelled.rows, counted))
    if labelled.rows.any():
        return labelled
    return labelled._replace(warnings=[*labelled.warnings, *_unlabelled(counts)])


def lost_controls(whole: Sheet, options: DecideOptions) -> Iterator[Caution]:
    """Warn if prey died in controls that --where has left out of the `whole` sheet."""
    if not (conditions := [each for each in options.where if "!=" not in each]):
        return
    try:  # the rows left out need not be sound, or even readable
        counts = read_counts(whole, options, strict=False)
        control = find_controls(counts, options).rows
    except ValueError:
        return
    if not (counts.values["eaten"][control] > 0).any():
        return
    sheet, flags = counts.sheet, []
    for condition in conditions:
        if not (meeting(sheet, [condition], "--where") & control).any():
            name = condition.partition("=")[0].strip()
            texts = np.array(sheet.labels(find(sheet, name, "--where")))
            flags += [f"{name}={x or 'NA'}" for x in np.unique(texts[control])[:3]]
    remedy = " ".join(f"--where {shell_word(x)}" for x in dict.fromkeys(flags))
    advice = f" To keep them, add {remedy}." if flags else ""
    yield Caution(
        f"--where leaves out all {control.sum()} controls, in which prey died, so such "
        f"deaths count as eaten.{advice}"
    )


def seem_unhunted(rows: Mask, prey: Floats, eaten: Floats, most: float = 0.7) -> bool:
    """Say whether some rows lost few prey, or fewer and the same share at any density.

    To be fewer, their losses must be under `most` times those of the other rows.
    """
    ratio = _relative_losses(rows, prey, eaten)
    if not 0.25 <= ratio < most:
        return ratio < 0.25
    own = rows & (prey > 0) & np.isfinite(eaten)
    return not type_test(prey[own], np.minimum(eaten, prey)[own]).type


def _by_label(counts: Counts) -> Controls:
    """Find the rows whose label says that they had no predator.

    "Control" is as often a treatment with predators, such as no pesticide. So it counts
    only if few prey were lost, or if losses were lower and did not level off.
    """
    sheet, prey, eaten = counts.sheet, counts.values["prey"], counts.values["eaten"]
    found, notes = np.zeros(len(sheet.rows), dtype=bool), []
    warnings: list[str] = []
    for k, names, rows, certain in _suspects(sheet, sheet.unused(counts.places)):
        which = f"The rows with {listed(names, 3)} under {quote(sheet.headings[k])}"
        ratio = _relative_losses(rows, prey, eaten)
        if certain or seem_unhunted(rows, prey, eaten, most=0.85):
            found |= rows
            notes.append(f"{which} are controls (--controls).")
            if ratio > (0.85 if certain else 0.1):
                remedy = 'If they had one, add --controls "".'
                warnings.append(
                    Caution(f"{which} are taken to have had no predator. {remedy}")
                )
        elif ratio < 0.85:
            warnings.append(
                f"{which} lost prey as if to a predator, so they are fitted as feeding "
                "trials. If they had none, name them with --controls COLUMN=VALUE."
            )
    return Controls(found, notes, warnings)


def _unlabelled(counts: Counts) -> Iterator[Caution]:
    """Point to rows that say nothing of their predator, and lost few prey."""
    sheet, prey, eaten = counts.sheet, counts.values["prey"], counts.values["eaten"]
    for k in sheet.unused(counts.places):
        heading = sheet.headings[k]
        if headings.has(f"{headings.PREDATOR}|{headings.MEASURE}", heading):
            blank = np.array(sheet.labels(k)) == ""
            if 3 <= blank.sum() <= len(blank) / 2 and seem_unhunted(blank, prey, eaten):
                yield Caution(
                    f"The rows with no {quote(heading)} lost few prey. If they had no "
                    f"predator, add --controls {shell_word(f'{heading}=NA')}."
                )
                return


def _suspects(
    sheet: Sheet, unused: list[int]
) -> Iterator[tuple[int, list[str], Mask, bool]]:
    """Yield a column, its labels for controls, their rows, and whether that is sure."""
    for k in unused:
        texts, heading = np.array(sheet.labels(k)), sheet.headings[k]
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


class Mortality(NamedTuple):
    """Each trial's death rate (1/time), and the largest relative standard error."""

    rates: Floats
    error: float = 0.0
    notes: Sequence[str] = ()


def background_mortality(
    counts: Counts, control: Mask, kept: Indices, by: Sequence[int], *, depleted: bool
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
        note = "No prey are recorded as dying in the controls."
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
