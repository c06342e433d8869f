"""Say where the choice of a table's columns may be wrong."""

import re
from collections.abc import Iterator

from predprey_fit.decide import headings
from predprey_fit.decide.columns import (
    MULTIPLY,
    WITH_UNIT,
    Chosen,
    as_typed,
    share_below_eaten,
)
from predprey_fit.decide.headings import TELLING, sureness
from predprey_fit.read.labels import CAUTION, labels, numbers
from predprey_fit.read.numbers import is_number
from predprey_fit.read.request import quote
from predprey_fit.read.sheet import Places, Sheet

TIME_LIKE = r"time|durat|elapsed|hour|minute|\bdays\b|^[th]$"
UNIT = re.compile(r"(h|hrs?|hours?|d|days?|mins?|minutes|s|secs?|seconds)\.?", re.I)
TIME_UNIT = re.compile(rf"[(\[]\s*{UNIT.pattern}\s*[)\]]", re.I)
START_OR_END = r"\b(start|end|stop|finish)"
CLOCK = re.compile(r"\d:\d\d")


def of_columns(sheet: Sheet, places: Places, chosen: Chosen) -> Iterator[str]:
    """Say where the choice of columns may be wrong."""
    for role in {"eaten", "remaining"} & places.keys():
        if headings.not_a_total(heading := sheet.with_unit(places[role])):
            doubt = (
                f"The column {quote(heading)} does not seem to be the number {role} in "
                "the whole trial, with all its predators."
            )
            if not chosen[role]:
                raise ValueError(f"{doubt} Convert it to that, and rename it.")
            share = headings.is_share(heading)
            yield f"{CAUTION}{doubt} {MULTIPLY}" if share else doubt
    wordless = any(is_number(sheet.headings[k]) for k in places.values())
    for role in ("predators", "time"):
        if wordless and role in places and not chosen[role]:
            yield (
                f"{CAUTION}{quote(sheet.headings[places[role]])} is used as the {role} "
                "column, but its row has numbers too. If that is no header, delete it."
            )
    for k in sheet.unused(places):
        heading = sheet.headings[k]
        if "time" in places and _gives_several_units(sheet, k):
            yield (
                f"{CAUTION}{quote(sheet.headings[places['time']])} is fitted without "
                f"the units under {quote(heading)}. Put all the durations in one unit."
            )
        for role in ("prey", "eaten", "predators", "time"):
            if chosen[role] is None and _might_be(sheet, k, role, places):
                yield f"The column {quote(heading)} is not used. {_how(sheet, k, role)}"
                break


def _how(sheet: Sheet, k: int, role: str) -> str:
    """Say how to use a column."""
    if role == "time" and headings.has(START_OR_END, sheet.headings[k]):
        return "If trials differed in length, add a column of their durations."
    what = {"time": "duration", "eaten": "number eaten"}.get(role, f"number of {role}")
    readable = sheet.holds_numbers(k) or _has_units(sheet, k)
    plain = "" if readable else "write it in plain numbers and "
    return f"If it is the {what}, {plain}add --{role}-column {as_typed(sheet, k)}."


def _might_be(sheet: Sheet, k: int, role: str, places: Places) -> bool:
    heading = sheet.headings[k]
    if role == "time":
        digits = any(re.search(r"\d", str(cell)) for cell in sheet.columns[k][:500])
        like = sureness(role, heading) or headings.has(TIME_LIKE, heading)
        if headings.has(r"\b(end|stop|finish)", heading):
            like = like or any(CLOCK.search(str(x)) for x in sheet.columns[k][:500])
        timed = _has_units(sheet, k) or bool(TIME_UNIT.search(sheet.with_unit(k)))
        like = like or (timed and not headings.has(headings.OTHER_TIME, heading))
        other = headings.has(f"{headings.BEFORE_TRIAL}|handl", heading)
        return bool(like and digits and not other and role not in places)
    if not sheet.holds_numbers(k):
        return False
    if role == "predators":  # such as "No. of crabs"
        counts = headings.has(headings.COUNT, heading) and headings.animal(heading)
        other = headings.is_outcome(heading) or headings.has(headings.MEASURE, heading)
        other = other or headings.has(headings.SERIAL, heading)
        few = set(labels(sheet, k)) <= {"", *map(str, range(21))}
        likely = (counts and not other) or headings.has(headings.GROUP_SIZE, heading)
        return bool(likely and few and role not in places) and not _ate_at_0(
            sheet, k, places
        )
    same = role in places and labels(sheet, k) == labels(sheet, places[role])
    if sureness(role, heading) != TELLING or role not in places or same:
        return False
    if role == "prey" and "eaten" in places:  # unlike "Turbidity at start"
        return share_below_eaten(sheet, k, places) < 0.1
    return True


def _ate_at_0(sheet: Sheet, k: int, places: Places) -> bool:
    """Say whether as much was eaten where a column is 0, so it counts no predators."""
    none = numbers(sheet, k) == 0
    if "eaten" not in places or not none.any():
        return False
    eaten = numbers(sheet, places["eaten"])
    return bool(eaten[none].mean() > 0.8 * eaten.mean())


def _gives_several_units(sheet: Sheet, column: int) -> bool:
    """Say whether a column holds only units of time, such as "min" and "h"."""
    names = set(labels(sheet, column)) - {""}
    several = len({name[0].lower() for name in names}) > 1
    long_enough = any(len(name) > 1 for name in names)  # unlike sizes S and M
    return several and long_enough and all(UNIT.fullmatch(name) for name in names)


def _has_units(sheet: Sheet, column: int) -> bool:
    """Say whether every cell is a time with its unit, such as "6 h"."""
    return all(WITH_UNIT.fullmatch(str(x).strip()) for x in sheet.columns[column][:500])
