"""Find the columns of predators and of durations, and ask a quick fit if they are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from predprey.functional_responses._deviance_test import curve_of, deviance_test
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import best_fit
from predprey_fit.decide import vocabulary
from predprey_fit.decide.vocabulary import NAMED, USUAL, Claims, is_outcome, time_unit
from predprey_fit.questions import Answer, Question, Settings
from predprey_fit.read.durations import HOURS_IN, in_unit, units_in
from predprey_fit.read.headings import has
from predprey_fit.read.numbers import is_number
from predprey_fit.read.sheet import Places, Sheet
from predprey_fit.reading import Reading

# Such as "Npredator" or "No. of crabs", which are plainly counts.
TALLY = r"^(n|no|nb|nr|num\w*) \w|^n(o|um)?(pred|paras)|count|dens|abund"
MOMENT = r"after|\b(in|out)$"
WHAT = {"predators": "the number of predators", "time": "the duration"}
NONE: Settings = {"predators": {"predators": 1}, "time": {"time_column": ""}}


def find_effort(
    sheet: Sheet, claimed: Claims, free: Sequence[int], said: Reading
) -> tuple[Places, list[Question]]:
    """Return any such columns, and questions on those that might be."""
    places, questions = {}, []
    for role, given in {"predators": said.predators, "time": said.time}.items():
        own = {k: x for k, x in claimed[role].items() if x == NAMED or k in free}
        if role == "time":
            own = {k: x for k, x in own.items() if x == NAMED or holds_times(sheet, k)}
        sure, needed = max(own.values(), default=0), USUAL if role == "time" else NAMED
        if role in said.absent or (given and sure < needed):
            continue
        best = [k for k in own if own[k] == sure]
        # A choice among constant durations changes only the units.
        varied = any(len(set(sheet.labels(k))) > 1 for k in best)
        might_be = _might_last if role == "time" else _might_hunt
        if len(best) == 1:
            places[role] = best[0]
        elif best and (varied or role == "predators" or sure == USUAL):
            text = f"Which column is {WHAT[role]}?"
            questions.append(Question(text, _answers(sheet, role, best)))
        elif likely := (best or [k for k in free if might_be(sheet, k)])[:4]:
            text = f"Is {' or '.join(map(sheet.title, likely))} {WHAT[role]}?"
            answers = [Answer("No", NONE[role]), *_answers(sheet, role, likely)]
            questions.append(Question(text, answers, assumed=True))
    return places, questions


def _answers(sheet: Sheet, role: str, columns: Sequence[int]) -> list[Answer]:
    flag = f"{role}_column"
    return [Answer(f"It is {sheet.title(k)}", {flag: sheet.name(k)}) for k in columns]


def _written_units(sheet: Sheet, k: int) -> set[str]:
    return {unit for cell in set(sheet.labels(k)) for unit in units_in(cell)}


def holds_times(sheet: Sheet, k: int) -> bool:
    """Unless the heading says otherwise, 9:30 is a time of day, and 1:30 is not."""
    timed = sheet.with_column(k, in_unit(sheet.columns[k], "h"))
    hours, heading = timed.unchecked_numbers(k), sheet.with_unit(k)
    lasts = has(r"dur|elapsed|expos|length|period|\bmin", heading) or any(hours >= 24)
    clock = _written_units(sheet, k) == {":"} and (hours >= 5).any() and not lasts
    return timed.holds_numbers(k) and not clock


def _might_last(sheet: Sheet, k: int) -> bool:
    heading, units = sheet.with_unit(k), _written_units(sheet, k)
    if is_outcome(heading) or has(rf"{vocabulary.OTHER_TIME}|{MOMENT}", heading):
        return False
    named = has(r"time|durat|^tt?$", heading) or (heading[4:] and time_unit(heading))
    return bool(units - {":"} or (named and (units or sheet.holds_numbers(k))))


def _might_hunt(sheet: Sheet, k: int) -> bool:
    """Look for small numbers, under a heading such as "No. of crabs"."""
    heading, names = sheet.headings[k], set(sheet.labels(k)) - {""}
    likely = has(rf"{vocabulary.COUNT}|{vocabulary.PREDATOR}|^\w+s( per|$)", heading)
    other = is_outcome(heading) or time_unit(heading) or not vocabulary.nouns(heading)
    other = other or has(rf"{vocabulary.MEASURE}|\bby\b|\w (no|nr|#|number)$", heading)
    few = names - {"1"} and names <= set(map(str, range(21)))
    return bool(few and ((likely and not other) or has(r"group ?size", heading)))


def find_unit(sheet: Sheet, k: int, given: str) -> tuple[str, list[Question]]:
    """Return the unit given, or that of the cells, or the heading's, or hours."""
    written, named = _written_units(sheet, k), time_unit(sheet.with_unit(k))
    if named and given in HOURS_IN and given != named and not written:
        text = f"{sheet.title(k)} is in {named}, but {given} is given as the unit."
        answer = Answer(f"It is {named}", {"time_unit": named})
        return given, [Question(f"{text} Mend the heading, or choose:", [answer])]
    if given or not written:
        return given or named, []
    if any(map(is_number, sheet.labels(k))):
        text = f"Only some cells of {sheet.title(k)} have a unit. What is the others'?"
        units = [Answer(f"It is {x}", {"time_unit": x}) for x in HOURS_IN]
        return named, [] if named else [Question(text, units)]
    if written == {":"}:
        return named or "h", []
    return written.pop() if len(written) == 1 else "h", []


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
        answers = [*_answers(sheet, "time", [k]), Answer("No", NONE["time"])]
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
