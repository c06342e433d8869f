"""Warn where a table that can be read in only one way may still mean another thing."""

import re
from collections.abc import Iterator

import numpy as np

from predprey.functional_responses._experiment import Experiment
from predprey_fit.decide.controls import find_controls
from predprey_fit.decide.vocabulary import UNHUNTED, is_no_count, is_outcome, per_space
from predprey_fit.read.headings import has
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import Reading
from predprey_fit.take.conditions import meeting
from predprey_fit.take.counts import Counts, read_counts
from predprey_fit.take.rows import MULTIPLY
from predprey_fit.warning_types import Caution
from predprey_fit.wording import quote, shell_word

OWN_ROW = "If it holds controls, give each a row of its own, with 0 predators."


def cautions(counts: Counts, data: Experiment, reading: Reading) -> Iterator[Caution]:
    """Yield the warnings that no setting can answer, since the table must change."""
    sheet, places = counts.sheet, counts.places
    outcome = counts.column("eaten")
    seen = data.eaten if "eaten" in places else data.prey - data.eaten
    trend = np.corrcoef(seen, data.prey)[0, 1] if np.ptp(seen) else 0
    # Mean numbers eaten may be below 1 too, but they rise with the prey.
    fractions = (seen % 1).any() and seen.max() <= 1 < np.median(data.prey)
    if (
        is_no_count(sheet.with_unit(outcome))
        or (fractions and (trend < 0 or "eaten" not in places))
        or (len(seen) >= 10 and seen.max() <= 100 and trend < -0.5)
    ):
        yield Caution(
            f"{sheet.title(outcome)} does not seem to be a count for the whole trial, "
            f"with all its predators. {MULTIPLY}"
        )
    if (
        reading.prey_per
        and reading.depleted
        and not per_space(sheet.with_unit(outcome))
    ):
        yield Caution(
            f"{sheet.title(counts.column('prey'))} is taken as the number of prey in "
            "the arena, which depletion depends on. If it is not, multiply it by the "
            "arena's volume or area."
        )
    for k in filter(sheet.holds_numbers, sheet.unused(places)):
        heading = sheet.headings[k]
        bare = (
            has(r"^(controls?|ctrl)\b( \d)?$", heading) and len({*sheet.labels(k)}) > 2
        )
        if bare or (has(UNHUNTED, heading) and is_outcome(heading)):
            yield Caution(f"The column {sheet.title(k)} is not used. {OWN_ROW}")
    for name in sheet.sheets:
        if name != reading.sheet and has(rf"{UNHUNTED}|^no pred", name):
            yield Caution(f"The sheet {quote(name)} is not used. {OWN_ROW}")
    empty = np.isnan([counts.values[role] for role in places]).all(axis=0)
    for k in np.flatnonzero(empty[: len(empty) - int(empty[::-1].argmin())]).tolist():
        first, *rest = (str(cells[k] or "").strip() for cells in sheet.columns)
        if re.fullmatch(r"[^\W\d]{3}.*", first) and not any(rest):
            yield Caution(
                f"{sheet.address(0, k)}: {quote(first)} looks like the title of the "
                "rows below it, which are fitted with the rest. Give every row its "
                "label in a column."
            )
            break


def lost_controls(whole: Sheet, reading: Reading) -> Iterator[Caution]:
    """Warn if prey died in controls that --where has left out of the `whole` sheet."""
    if not (conditions := [each for each in reading.where if "!=" not in each]):
        return
    try:  # the rows left out need not be readable
        counts = read_counts(whole, reading)
    except ValueError:
        return
    control = counts.values["predators"] == 0
    if labelled := find_controls(counts, ())[0]:
        control |= meeting(whole, labelled, "--controls")
    if not (counts.values["eaten"][control] > 0).any():
        return
    flags = []
    for condition in conditions:
        if not (meeting(whole, [condition], "--where") & control).any():
            name = condition.partition("=")[0].strip()
            texts = np.array(whole.labels(whole.find(name, "--where")))
            flags += [f"{name}={x or 'NA'}" for x in np.unique(texts[control])[:3]]
    remedy = " ".join(f"--where {shell_word(x)}" for x in dict.fromkeys(flags))
    yield Caution(
        f"--where leaves out all {control.sum()} controls, in which prey died, so such "
        f"deaths count as eaten.{f' To keep them, add {remedy}.' if flags else ''}"
    )
