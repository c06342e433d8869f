"""Warn where the columns, the counts or the rows may have been misread."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey_fit.decide.columns import (
    MULTIPLY,
    STACK,
    WITH_UNIT,
    as_typed,
    numbered_alike,
    share_below_eaten,
)
from predprey_fit.decide.counts import Counts, seeming_rates
from predprey_fit.decide.options import DecideOptions
from predprey_fit.read import headings
from predprey_fit.read.headings import TELLING, sureness
from predprey_fit.read.numbers import is_number
from predprey_fit.read.sheet import Places, Sheet, Values
from predprey_fit.warning_types import Caution
from predprey_fit.wording import listed, option, quote, shell_word

TIME_LIKE = r"time|durat|elapsed|hour|minute|\bdays\b|^[th]$"
UNIT = re.compile(r"(h|hrs?|hours?|d|days?|mins?|minutes|s|secs?|seconds)\.?", re.I)
TIME_UNIT = re.compile(rf"[(\[]\s*{UNIT.pattern}\s*[)\]]", re.I)
START_OR_END = r"\b(start|end|stop|finish)"
CLOCK = re.compile(r"\d:\d\d")
DEAD = r"dead|died|death|lost|missing"
OWN_ROW = "If it holds controls, give each a row of its own, with 0 predators."
EXCLUDE = r"^(exclu\w+|discard\w*|omit\w*|reject\w*)\b"
YES = re.compile(r"y|yes|true|x|1|exclude", re.IGNORECASE)


def misreadings(counts: Counts, options: DecideOptions) -> Iterator[str]:
    """Yield a warning for each sign that the table means something else."""
    yield from _of_columns(counts, options)
    yield from _of_counts(counts, options)
    yield from _of_layout(counts)
    hosts = (headings.has("parasiti[sz]|mumm", x) for x in counts.headings.values())
    if options.prey == "depleted" and any(hosts):
        yield "If a host could be attacked twice, add --prey parasitised."


def _of_columns(counts: Counts, options: DecideOptions) -> Iterator[str]:
    sheet, places, chosen = counts.sheet, counts.places, options.chosen
    for role, problem in seeming_rates(sheet, places):
        share = headings.is_share(sheet.with_unit(places[role]))
        yield Caution(f"{problem} {MULTIPLY}") if share else problem
    wordless = any(is_number(sheet.headings[k]) for k in places.values())
    for role in ("predators", "time"):
        if wordless and role in places and not chosen[role]:
            yield Caution(
                f"{quote(sheet.headings[places[role]])} is used as the {role} column, "
                "but its row has numbers too. If that is no header, delete it."
            )
    for k in sheet.unused(places):
        heading = sheet.headings[k]
        if "time" in places and _gives_several_units(sheet, k):
            yield Caution(
                f"{quote(sheet.headings[places['time']])} is fitted without the units "
                f"under {quote(heading)}. Put all the durations in one unit."
            )
        for role in ("prey", "eaten", "predators", "time"):
            if chosen[role] is None and _might_be(sheet, k, role, places):
                yield f"The column {quote(heading)} is not used. {_how(sheet, k, role)}"
                break
    if "time" in places and (given := options.constants["time"]):
        yield (
            f"The time given, {given:g}, is ignored: column "
            f"{quote(sheet.headings[places['time']])} is used. To ignore the column, "
            f"give '' for {option('time_column')}."
        )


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
        few = set(sheet.labels(k)) <= {"", *map(str, range(21))}
        likely = (counts and not other) or headings.has(headings.GROUP_SIZE, heading)
        return bool(likely and few and role not in places) and not _ate_at_0(
            sheet, k, places
        )
    same = role in places and sheet.labels(k) == sheet.labels(places[role])
    if sureness(role, heading) != TELLING or role not in places or same:
        return False
    if role == "prey" and "eaten" in places:  # unlike "Turbidity at start"
        return share_below_eaten(sheet, k, places) < 0.1
    return True


def _ate_at_0(sheet: Sheet, k: int, places: Places) -> bool:
    """Say whether as much was eaten where a column is 0, so it counts no predators."""
    none = sheet.unchecked_numbers(k) == 0
    if "eaten" not in places or not none.any():
        return False
    eaten = sheet.unchecked_numbers(places["eaten"])
    return bool(eaten[none].mean() > 0.8 * eaten.mean())


def _gives_several_units(sheet: Sheet, column: int) -> bool:
    """Say whether a column holds only units of time, such as "min" and "h"."""
    names = set(sheet.labels(column)) - {""}
    several = len({name[0].lower() for name in names}) > 1
    long_enough = any(len(name) > 1 for name in names)  # unlike sizes S and M
    return several and long_enough and all(UNIT.fullmatch(name) for name in names)


def _has_units(sheet: Sheet, column: int) -> bool:
    """Say whether every cell is a time with its unit, such as "6 h"."""
    return all(WITH_UNIT.fullmatch(str(x).strip()) for x in sheet.columns[column][:500])


def _of_counts(counts: Counts, options: DecideOptions) -> Iterator[str]:
    sheet, places, values, _ = counts
    role = "eaten" if "eaten" in places else "remaining"
    outcome = places[role]
    cautions = [
        *_side_by_side(sheet, outcome),
        *_controls_apart(sheet, places),
        *_shares(sheet, outcome, role, values),
        *(_concentration(sheet, places, outcome) if options.depleted else ()),
        *(() if "prey" in places else _dead_not_counted(sheet, places)),
    ]
    yield from map(Caution, cautions)
    if not options.chosen["eaten"] and "remaining" not in places:
        yield from _of_survivors(sheet, places, values)


def _spare_numbers(sheet: Sheet, places: Places) -> list[int]:
    return list(filter(sheet.holds_numbers, sheet.unused(places)))


def _side_by_side(sheet: Sheet, outcome: int) -> Iterator[str]:
    if outcome in (alike := numbered_alike(sheet)):
        names = listed([sheet.headings[k] for k in alike], 3)
        yield f"Of {names}, only {quote(sheet.headings[outcome])} is fitted. {STACK}"


def _controls_apart(sheet: Sheet, places: Places) -> Iterator[str]:
    """Look for controls in a column or a sheet of their own."""
    for k in _spare_numbers(sheet, places):
        heading = sheet.headings[k]
        if not headings.has(headings.UNHUNTED, heading):
            continue
        measured = headings.has(f"{headings.MEASURE}|{headings.DURATION}", heading)
        varied = len(set(sheet.labels(k))) > 2
        if headings.is_outcome(heading) or (varied and not measured):
            yield f"The column {quote(heading)} is not used. {OWN_ROW}"
    for name in sheet.other_sheets:
        if headings.has(rf"{headings.UNHUNTED}|^no ({headings.PREDATOR})", name):
            yield f"The sheet {quote(name)} is not used. {OWN_ROW}"


def _shares(sheet: Sheet, outcome: int, role: str, values: Values) -> Iterator[str]:
    """Look for proportions or percentages under a heading that does not say so."""
    known = np.isfinite(values[role] + values["prey"])
    counts, prey = values[role][known], values["prey"][known]
    heading = sheet.headings[outcome]
    if headings.not_a_total(heading) or not known.any():
        return
    fractions = (counts % 1).any() and counts.max() <= 1 < np.median(prey)
    # Mean numbers eaten may be below 1 too, but they rise.
    if fractions and (_trend(counts, prey) < 0 or role == "remaining"):
        yield f"{quote(heading)} is never above 1, yet is taken as a count. {MULTIPLY}"
    elif like_percentages(counts, prey):
        yield f"{quote(heading)} falls as more prey are offered. {MULTIPLY}"


def like_percentages(counts: Floats, prey: Floats) -> bool:
    """Say whether counts stay within 100, and clearly fall as more prey are offered."""
    return bool(
        len(counts) >= 10 and counts.max() <= 100 and _trend(counts, prey) < -0.5
    )


def _trend(counts: Floats, prey: Floats) -> float:
    varied = np.ptp(counts) and np.ptp(prey)
    return float(np.corrcoef(counts, prey)[0, 1]) if varied else 0.0


def _concentration(sheet: Sheet, places: Places, outcome: int) -> Iterator[str]:
    """Look for prey per litre or square metre, beside a count for the whole arena."""
    if "prey" not in places or headings.is_concentration(sheet.with_unit(outcome)):
        return
    heading = sheet.with_unit(places["prey"])
    if headings.is_concentration(heading) and not any(
        headings.has(r"^(volume|vol|area)\b", sheet.headings[k])
        and (sheet.unchecked_numbers(k) == 1).all()
        for k in _spare_numbers(sheet, places)
    ):
        yield (
            f"{quote(heading)} is taken as the number of prey in the arena, which "
            "depletion depends on. If it is not, multiply it by the arena's volume or "
            "area."
        )


def _dead_not_counted(sheet: Sheet, places: Places) -> Iterator[str]:
    for k in _spare_numbers(sheet, places):
        if (
            headings.has(DEAD, sheet.headings[k])
            and (sheet.unchecked_numbers(k) > 0).any()
        ):
            yield (
                "The prey offered are worked out without the column "
                f"{quote(sheet.headings[k])}. If those were offered too, the densities "
                "are wrong: add a column of the number offered."
            )


def _of_survivors(sheet: Sheet, places: Places, values: Values) -> Iterator[str]:
    """Warn if the likeliest column of survivors does not tally with those eaten."""
    spare, misses = _spare_numbers(sheet, places), {}
    dead = [
        sheet.unchecked_numbers(k)
        for k in spare
        if headings.has(DEAD, sheet.headings[k])
    ]
    for k in spare:
        left = sheet.unchecked_numbers(k)
        # A gap counts against it too.
        if sureness("remaining", sheet.headings[k]) and (
            np.mean(left <= values["prey"]) > 0.5
        ):
            unexplained = values["prey"] - values["eaten"] - left
            off = abs(unexplained) > 0.5
            for uneaten in dead:
                off &= ~np.isclose(unexplained, uneaten)
            misses[k] = np.flatnonzero(off)
    if not misses or not all(map(len, misses.values())):
        return
    k, rows = min(misses.items(), key=lambda each: len(each[1]))
    n, eaten = len(sheet.rows), sheet.headings[places["eaten"]]
    text = (
        f"{quote(eaten)} is taken as the number eaten, "
        f"but in {len(rows)} of {n} rows it and {quote(sheet.headings[k])} do not add "
        f"up to the number offered (the first is row {sheet.rows[rows[0]]!r}). To "
        f"count all that were lost, add --remaining-column {as_typed(sheet, k)}."
    )
    if headings.has("dead", eaten):
        text += " If the dead were not eaten, add a column of the number that vanished."
    yield Caution(text) if len(rows) > n / 4 else text


def _of_layout(counts: Counts) -> Iterator[Caution]:
    """Look for signs that the rows are not one trial each."""
    sheet, places, values, _ = counts
    found = [_block_title(sheet, places, values)]
    for k, heading in enumerate(sheet.headings):
        if heading and not headings.has(headings.REMARKS, heading):
            texts = np.array(sheet.labels(k))
            found.append(_marked(heading, texts) or _not_filled_down(heading, texts))
    found.append(_running_totals(sheet, places, values))
    return (Caution(text) for text in found if text)


def _block_title(sheet: Sheet, places: Places, values: Values) -> str:
    """Look for a row such as "Males" or "Controls", with trials above and below."""
    empty = np.isnan([values[role] for role in places]).all(axis=0)
    trials = np.flatnonzero(~empty)
    for position in np.flatnonzero(empty).tolist():
        cells = [str(x[position] or "").strip() for x in sheet.columns]
        title = re.fullmatch(r"[^\W\d]{3}\D*", cells[0]) and not any(cells[1:])
        if title and len(trials) and trials[0] < position < trials[-1]:
            return (
                f"{sheet.address(0, position)}: {quote(cells[0])} looks like the title "
                "of the rows below it, which are fitted with the rest. Give every row "
                "its label in a column, and delete any rows of means."
            )
    return ""


def _marked(heading: str, texts: np.ndarray) -> str:
    marks = [text for text in np.unique(texts) if YES.fullmatch(text)]
    if not marks or not headings.has(EXCLUDE, heading):
        return ""
    flags = " ".join(f"--where {shell_word(f'{heading}!={x}')}" for x in marks)
    return f"Rows marked under {quote(heading)} are fitted. To drop them, add {flags}."


def _not_filled_down(heading: str, texts: np.ndarray) -> str:
    """Look for a value that is written once for a block of rows, or in merged cells."""
    filled = np.flatnonzero(texts != "")
    blocks = np.diff([*filled, len(texts)])
    if len(filled) < 2 or filled[0] or blocks.min() < max(2, blocks.max() / 3):
        return ""
    return (
        f"The column {quote(heading)} is filled in only at the top of each block of "
        "rows, and the rest count as blank. If they mean 'as above', fill them in."
    )


def _running_totals(sheet: Sheet, places: Places, values: Values) -> str:
    """Look for arenas that come again, later or lower down, and never with fewer."""
    timed = "time" in places
    for k in sheet.unused(places):
        if not headings.has(headings.UNIT, sheet.headings[k]):
            continue
        table = pd.DataFrame({**values, "unit": sheet.labels(k)})
        table = table.sort_values("time") if timed else table.assign(time=table.index)
        steps = table.groupby(["unit", "prey"])[["time", "eaten"]].diff().dropna()
        rises = steps.eaten[steps.time > 0]
        common = len(rises) > max(0.4 * len(table), 7)
        if common and (rises >= 0).mean() > 0.95 and (rises > 0).mean() > 0.3:
            remedy = "Keep only the last count of each, as with --where."
            if timed:
                last = f"{sheet.headings[places['time']]}={table.time.max():g}"
                remedy = f"For the last count alone, add --where {shell_word(last)}."
            return (
                f"Each {quote(sheet.headings[k])} comes again, and its count rises. If "
                "those are running totals of one trial, the intervals and tests are "
                f"too sure. {remedy}"
            )
    return ""
