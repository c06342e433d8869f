"""Warn where a table that can be read in only one way may still mean another thing."""

import re
from collections.abc import Iterator

import numpy as np

from predprey.functional_responses._experiment import Experiment
from predprey_fit.decide.effort import holds_times
from predprey_fit.decide.vocabulary import is_no_count, nouns, per_space
from predprey_fit.read.headings import words
from predprey_fit.reading import Reading
from predprey_fit.take.counts import Counts
from predprey_fit.take.rows import MULTIPLY
from predprey_fit.warning_types import Caution
from predprey_fit.wording import quote


def cautions(counts: Counts, data: Experiment, reading: Reading) -> Iterator[Caution]:
    """Yield the warnings that no setting can answer, since the table must change."""
    sheet, places = counts.sheet, counts.places
    outcome = counts.column("eaten")
    hunters = counts.headings.get("predators", "")
    seen = data.eaten if "eaten" in places else data.prey - data.eaten
    trend = np.corrcoef(seen, data.prey)[0, 1] if np.ptp(seen) else 0
    # Mean numbers eaten may be below 1 too, but they rise with the prey.
    fractions = (seen % 1).any() and seen.max() <= 1 < np.median(data.prey)
    shares = fractions and (trend < 0 or "eaten" not in places)
    percentages = len(seen) >= 10 and seen.max() <= 100 and trend < -0.5
    if shares or percentages or is_no_count(sheet.with_unit(outcome)):
        yield Caution(
            f"{sheet.title(outcome)} does not seem to be a count for the whole trial, "
            f"with all its predators. {MULTIPLY}"
        )
    # Shared among the predators, counts are fractions whose totals are whole.
    totals = seen * data.predators
    shared = (seen % 1).any() and (abs(totals - totals.round()) < 0.06).all()
    divisor = words(sheet.headings[outcome].replace("/", " per ")).partition(" per ")[2]
    if data.predators.max() > 1 and (shared or nouns(divisor) & nouns(hunters)):
        yield Caution(
            f"{sheet.title(outcome)} is taken as the total for all the predators. "
            "If it is for each one, multiply it by their number."
        )
    if "time" in places and not holds_times(sheet, places["time"]):
        text = f"{sheet.title(places['time'])} is taken as the duration."
        yield Caution(f"{text} If it is a clock's time, add a column of durations.")
    in_arena = reading.depleted and not per_space(sheet.with_unit(outcome))
    if reading.prey_per and in_arena:
        yield Caution(
            f"{sheet.title(counts.column('prey'))} is taken as the number of prey in "
            "the arena, which depletion depends on. If it is not, multiply it by the "
            "arena's volume or area."
        )
    empty = np.isnan(counts.values["prey"]) & np.isnan(counts.values["eaten"])
    for k in np.flatnonzero(empty[: len(empty) - int(empty[::-1].argmin())]).tolist():
        first, *rest = (str(cells[k] or "").strip() for cells in sheet.columns)
        if re.fullmatch(r"[^\W\d]{3}.*", first) and not any(rest):
            yield Caution(
                f"{sheet.address(0, k)}: {quote(first)} looks like the title of the "
                "rows below it, which are fitted with the rest. Give every row its "
                "label in a column."
            )
            break
