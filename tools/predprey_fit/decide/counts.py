"""Say where the counts may not be those offered to a predator, and eaten by it."""

from collections.abc import Iterator

import numpy as np

from predprey._checks import Floats
from predprey_fit.decide import headings
from predprey_fit.decide.columns import (
    MULTIPLY,
    STACK,
    as_typed,
    numbered_alike,
)
from predprey_fit.decide.headings import sureness
from predprey_fit.options import Options
from predprey_fit.read.labels import CAUTION, labels, numbers
from predprey_fit.read.request import listed, quote
from predprey_fit.read.sheet import Places, Sheet, Values

DEAD = r"dead|died|death|lost|missing"
OWN_ROW = "If it holds controls, give each a row of its own, with 0 predators."


def doubts(
    sheet: Sheet, places: Places, values: Values, options: Options
) -> Iterator[str]:
    """Yield a warning for each doubt."""
    role = "eaten" if "eaten" in places else "remaining"
    outcome = places[role]
    cautions = [
        *_side_by_side(sheet, outcome),
        *_controls_apart(sheet, places),
        *_shares(sheet, outcome, role, values),
        *(_concentration(sheet, places, outcome) if options.depleted else ()),
        *(() if "prey" in places else _dead_not_counted(sheet, places)),
    ]
    yield from (CAUTION + text for text in cautions)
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
        varied = len(set(labels(sheet, k))) > 2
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
        and (numbers(sheet, k) == 1).all()
        for k in _spare_numbers(sheet, places)
    ):
        yield (
            f"{quote(heading)} is taken as the number of prey in the arena, which "
            "depletion depends on. If it is not, multiply it by the arena's volume or "
            "area."
        )


def _dead_not_counted(sheet: Sheet, places: Places) -> Iterator[str]:
    for k in _spare_numbers(sheet, places):
        if headings.has(DEAD, sheet.headings[k]) and (numbers(sheet, k) > 0).any():
            yield (
                "The prey offered are worked out without the column "
                f"{quote(sheet.headings[k])}. If those were offered too, the densities "
                "are wrong: add a column of the number offered."
            )


def _of_survivors(sheet: Sheet, places: Places, values: Values) -> Iterator[str]:
    """Warn if the likeliest column of survivors does not tally with those eaten."""
    spare, misses = _spare_numbers(sheet, places), {}
    dead = [numbers(sheet, k) for k in spare if headings.has(DEAD, sheet.headings[k])]
    for k in spare:
        left = numbers(sheet, k)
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
    corpses = " If the dead were not eaten, add a column of the number that vanished."
    yield (
        f"{CAUTION * (len(rows) > n / 4)}{quote(eaten)} is taken as the number eaten, "
        f"but in {len(rows)} of {n} rows it and {quote(sheet.headings[k])} do not add "
        f"up to the number offered (the first is row {sheet.rows[rows[0]]!r}). To "
        f"count all that were lost, add --remaining-column {as_typed(sheet, k)}."
    ) + corpses * headings.has("dead", eaten)
