"""Find the columns of predators and of durations, and ask a quick fit if they are."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from predprey.functional_responses._deviance_test import curve_of, deviance_test
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import best_fit
from predprey_fit.decide.columns import NAMED, column_claims
from predprey_fit.decide.vocabulary import (
    COUNT,
    MEASURE,
    OTHER_TIME,
    PREDATOR,
    USUAL,
    claims,
    is_outcome,
    nouns,
)
from predprey_fit.questions import Answer, Question
from predprey_fit.read.durations import HOURS_IN, UNIT, in_unit, unit_named, units_in
from predprey_fit.read.headings import has, words
from predprey_fit.read.numbers import is_gap, is_number
from predprey_fit.read.sheet import Places, Sheet
from predprey_fit.reading import Reading

# Such as "Npredator" or "No. of crabs", which are plainly counts.
TALLY = r"^(n|no|nb|nr|num\w*) \w|^n(o|um)?(pred|paras)|count|dens|abund"
IN_HEADING = re.compile(rf"\b(?!m\b)({UNIT})$|(hours|hrs|days|minutes|seconds)\b")
WHAT = {"predators": "the number of predators", "time": "the duration"}


def find_effort(
    sheet: Sheet, roles: Mapping[int, str], said: Reading
) -> tuple[Places, list[Question]]:
    """Return any such columns, and questions on those that might be."""
    claimed, places, questions = column_claims(sheet, roles, said), {}, []
    free = [k for k in range(len(sheet.headings)) if k not in roles]
    for role, given in {"predators": said.predators, "time": said.time}.items():
        own = claimed.get(role, {})
        if role == "time":
            own = {k: x for k, x in own.items() if x == NAMED or _holds_times(sheet, k)}
        sure = max(own.values(), default=0)
        if role in said.absent or (
            given and sure < (USUAL if role == "time" else NAMED)
        ):
            continue
        best = [k for k in own if own[k] == sure]
        # A choice among constant durations changes only the units.
        varied = any(len(set(sheet.labels(k))) > 1 for k in best)
        if len(best) == 1:
            places[role] = best[0]
        elif best and (varied or role == "predators" or sure == USUAL):
            text = f"Which column is {WHAT[role]}?"
            questions.append(Question(text, _answers(sheet, role, best)))
        elif likely := best or [k for k in free if _might_be(sheet, k, role)]:
            none = Answer("No", {"time_column": ""} if role == "time" else {role: 1})
            text = f"Is {' or '.join(map(sheet.title, likely[:4]))} {WHAT[role]}?"
            answers = [none, *_answers(sheet, role, likely[:4])]
            questions.append(Question(text, answers, assumed=True))
    return places, questions


def _answers(sheet: Sheet, role: str, columns: list[int]) -> list[Answer]:
    return [
        Answer(f"It is {sheet.title(k)}", {f"{role}_column": sheet.name(k)})
        for k in columns
    ]


def _holds_times(sheet: Sheet, k: int) -> bool:
    """Under a bare "Time", 9:30 is likelier a clock's time than a duration."""
    timed = sheet.with_column(k, in_unit(sheet.columns[k], "h"))
    clock = has(r"^(time|hour)$", sheet.with_unit(k)) and {":"} == _units(sheet, k)
    late = ((hours := timed.unchecked_numbers(k)) >= 5).any() and not (
        hours >= 24
    ).any()
    return timed.holds_numbers(k) and not (clock and late)


def _units(sheet: Sheet, k: int) -> set[str]:
    return {unit for cell in set(sheet.labels(k)) for unit in units_in(cell)}


def _might_be(sheet: Sheet, k: int, role: str) -> bool:
    heading = sheet.with_unit(k)
    if has(OTHER_TIME if role == "time" else MEASURE.replace("size|", ""), heading):
        return False
    if role == "time":
        named = has(r"time|durat|^t$", heading) or (
            IN_HEADING.search(words(heading)) and not has(r"^(day|week|d|s)$", heading)
        )
        readable = sheet.holds_numbers(k) or _units(sheet, k)
        return bool(
            (named or _units(sheet, k) - {":"}) and readable
        ) and not is_outcome(heading)
    few = set(sheet.labels(k)) <= {"", *map(str, range(21))} and sheet.holds_numbers(k)
    counts = (
        has(COUNT, heading)
        and nouns(heading)
        and not has(r"\w (no|nr|#|number)$", heading)
    )
    likely = counts or has(
        rf"group ?size|^\w+s$|^\w+s per|({PREDATOR})(?!.*size)", heading
    )
    return bool(
        few
        and likely
        and not is_outcome(heading)
        and not claims(heading).keys() & {"time"}
    )


def find_unit(sheet: Sheet, k: int) -> tuple[str, list[Question]]:
    """Return the unit that a column's cells share, or its heading's, or hours."""
    written, heading = _units(sheet, k), words(sheet.with_unit(k))
    found = IN_HEADING.search(
        re.sub(
            r"\bh+ mm( ss)?$",
            "h",
            heading.replace("mm ss", "min")
            if not re.search(r"\bh+ mm", heading)
            else heading,
        )
    )
    named = unit_named(found[1] or found[2]) if found else ""
    if not written:
        return named, []
    units = [Answer(f"It is {x}", {"time_unit": x}) for x in HOURS_IN]
    if any(is_number(x) and not is_gap(x) for x in sheet.labels(k)):
        text = f"Only some cells of {sheet.title(k)} have a unit. What is the others'?"
        return named, [] if named else [Question(text, units)]
    if written != {":"}:
        return written.pop() if len(written) == 1 else "h", []
    short = next((x for x in sheet.labels(k) if x.count(":") == 1), "")
    if named or not short:
        return named or "h", []
    text = f"Under {sheet.title(k)}, what is {short!r}?"
    answers = {"Hours and minutes": "h", "Minutes and seconds": "min"}
    asked = [Answer(x, {"time_unit": unit}) for x, unit in answers.items()]
    return "h", [Question(text, asked, assumed=True)]


def doubt_of_duration(
    data: Experiment, errors: str, sheet: Sheet, k: int
) -> Iterator[Question]:
    """Ask if longer trials did not eat more, as with the time of day."""
    heading, times = sheet.headings[k], np.unique(data.duration)
    if len(times) < 2 or heading == "duration_h":
        return
    hours = np.where((times >= 100) & (times % 100 < 60), times / 100, times)
    clock = len(times) > 2 and hours.min() >= 5 and hours.max() <= 24
    clock = clock and heading.casefold() in ("time", "hour", "hr")
    alike = replace(data, duration=np.array(np.median(data.duration)))
    timed, untimed = (best_fit(x, "H2", False, errors) for x in (data, alike))
    # Times of day span too little to fit much worse, so they need no clear margin.
    if untimed.log_likelihood - timed.log_likelihood >= (0 if clock else 5):
        text = (
            f"Is {sheet.title(k)} the duration of each trial, all in one unit? Longer "
            "trials did not eat more."
        )
        answers = [*_answers(sheet, "time", [k]), Answer("No", {"time_column": ""})]
        yield Question(text, answers, assumed=True)


def may_be_names(data: Experiment, errors: str, heading: str) -> bool:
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
    lone = best_fit(replace(data, predators=np.array(1.0)), "H2", False, errors)
    more = deviance_test(data, errors, curve_of(lone), curve_of(counted))
    return not (counted.response.c < 0.5 and more.p_value < 0.001)
