"""Ask of a quick fit whether the predators and the durations are what they seem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from predprey.functional_responses._deviance_test import curve_of, deviance_test
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import best_fit
from predprey_fit.decide.columns import as_typed
from predprey_fit.decide.conditions import Mask
from predprey_fit.decide.counts import Counts
from predprey_fit.decide.options import DecideOptions
from predprey_fit.read.headings import USUAL, has, sureness
from predprey_fit.warning_types import Caution, Technical
from predprey_fit.wording import quote, shell_word

# Such as "Npredator" or "No. of crabs", which are plainly counts.
TALLY = r"^(n|no|nb|nr|num\w*) \w|^n(o|um)?(pred|paras)|count|dens|abund"


class Predators(NamedTuple):
    """The experiment and its headings, once the predators are settled."""

    experiment: Experiment
    headings: Mapping[str, str]
    are_density: bool = False
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def settle_predators(
    data: Experiment, errors: str, counts: Counts, control: Mask, options: DecideOptions
) -> Predators:
    """Take the predators as a count, as a density, or as the names of animals."""
    headings = counts.headings
    fractional = data.predators.min() < 1 and np.ptp(data.predators)
    if options.predator_density or fractional:
        why = "As asked," if options.predator_density else "Since some are below 1,"
        taken = f"{why} predators are taken as a density"
        note: str = Technical(f"{taken}: BD and CM use P, not P - 1.").meaning(
            f"{taken}, so all of them count as rivals, not all but one."
        )
        return Predators(data, headings, are_density=True, notes=[note])
    heading = headings.get("predators")
    if heading is None or not _may_be_names(data, errors, heading):
        return Predators(data, headings)
    if options.chosen["predators"]:
        caution = Caution(
            f"Higher numbers under {quote(heading)} did not eat clearly more. If they "
            "name animals, any interference is false: use --predators 1."
        )
        return Predators(data, headings, warnings=[caution])
    flags = "--predators 1"
    if control.any():
        flags += f" --controls {shell_word(f'{heading}=0')}"
    typed = as_typed(counts.sheet, counts.sheet.headings.index(heading))
    question = (
        f"Is {quote(heading)} each animal's name? Higher numbers did not eat clearly "
        "more, so one predator is assumed in every trial. If that is right, add "
        f"{flags}. If it counts predators, add --predators-column {typed}."
    )
    del headings["predators"]
    note = f"Column {quote(heading)} is then set aside."
    return Predators(_alone(data), headings, notes=[note], warnings=[question])


def duration_warnings(
    data: Experiment, errors: str, counts: Counts, options: DecideOptions
) -> Iterator[Caution]:
    """Warn if the time column may be no duration, as with the time of day."""
    heading, times = counts.headings.get("time", ""), np.unique(data.duration)
    hours = np.where((times >= 100) & (times % 100 < 60), times / 100, times)
    on_a_clock = len(times) > 2 and hours.min() >= 5 and hours.max() <= 24
    clock = on_a_clock and heading.casefold() in ("time", "hour", "hr")
    unusual = len(times) > 1 and sureness("time", heading) < USUAL
    if options.chosen["time"] or not (clock or unusual):
        return
    alike = replace(data, duration=np.array(np.median(data.duration)))
    timed, untimed = (best_fit(x, "H2", False, errors) for x in (data, alike))
    # Times of day span too little to fit much worse, so they need no clear margin.
    if untimed.log_likelihood - timed.log_likelihood < (0 if clock else 5):
        return
    yield Caution(
        f"{quote(heading)} is taken as the duration, but longer trials did not eat "
        'more. If it is something else, add --time-column "".'
    )


def _may_be_names(data: Experiment, errors: str, heading: str) -> bool:
    """Say whether the predators column could number animals, and not count them."""
    levels = np.unique(data.predators)
    if len(levels) < 2 or (levels % 1).any():
        return False
    in_sequence = len(levels) >= 0.7 * (np.ptp(levels) + 1)
    if has(r"^(pred|predator|parasitoid) ?(no|nr|num|number|#)?$", heading):
        suspect = in_sequence or len(levels) >= 6 or levels[0] > 20
    else:
        suspect = in_sequence and len(levels) >= 7 and not has(TALLY, heading)
    if not suspect:
        return False
    # CM with c = 1 has all the predators together eating what one would.
    counted = best_fit(data, "CM", False, errors)
    lone = best_fit(_alone(data), "H2", False, errors)
    more = deviance_test(data, errors, curve_of(lone), curve_of(counted))
    return not (counted.response.c < 0.5 and more.p_value < 0.001)


def _alone(data: Experiment) -> Experiment:
    return replace(data, predators=np.array(1.0))
