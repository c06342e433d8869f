"""Decide which column is which, by its heading and its cells; or ask."""

import re
from collections.abc import Mapping, Sequence

from predprey_fit.decide.options import DecideOptions
from predprey_fit.read import headings
from predprey_fit.read.files import NO_HEADER
from predprey_fit.read.headings import (
    NO_PREDATOR,
    ROLES,
    USUAL,
    is_position,
    matches,
    sureness,
)
from predprey_fit.read.numbers import is_gap, tidy
from predprey_fit.read.sheet import Places, Sheet
from predprey_fit.wording import option, quote, shell_word

STACK = "If those are replicates, put one under the other: each trial needs a row."
MULTIPLY = "If it is a share, multiply it by the number offered."
WITH_UNIT = re.compile(r"([\d.,]+) ?(h|hrs?|hours?|d|days?|min\w*|s|sec\w*)\.?", re.I)
PLAIN = re.compile(r"\d+([.,]\d\d?)?")  # unlike 1,440
HOURS_IN = {"d": 24, "h": 1, "m": 1 / 60, "s": 1 / 3600}


def find(sheet: Sheet, name: str, flag: str) -> int:
    """Return the column that a user has named, by its heading or else its number."""
    found = matches(name, sheet.headings)
    if not found and is_position(name, len(sheet.headings)):
        return int(name) - 1
    if not found:
        raise ValueError(
            f"The table has no column {name!r}. For {flag}, choose one of "
            f"{sheet.present()}."
        )
    if len(found) > 1:
        raise ValueError(
            f"{_numbered(sheet, found)} both fit {name!r}. Give the column's number "
            f"instead, as in {flag} {found[0] + 1}."
        )
    return found[0]


def find_all(sheet: Sheet, names: Sequence[str], flag: str) -> list[int]:
    """Return the columns that a user has named, once each."""
    return [*dict.fromkeys(find(sheet, name, flag) for name in names)]


def as_typed(sheet: Sheet, column: int) -> str:
    """Return what a user should type in a terminal to name a column."""
    heading = sheet.headings[column]
    plain = heading.isprintable() and len(heading) < 60 and heading[:1] not in "-"
    if plain and matches(heading, sheet.headings) == [column]:
        return shell_word(heading)
    return str(column + 1)


def place(sheet: Sheet, options: DecideOptions) -> tuple[Sheet, Places]:
    """Return the sheet with plain durations and predators, and each role's column."""
    chosen = options.chosen
    given = {role for role, value in options.constants.items() if value is not None}
    places = {
        role: find(sheet, name, f"--{role}-column")
        for role, name in chosen.items()
        if name
    }
    if len(set(places.values())) < len(places):
        twice = max(places.values(), key=list(places.values()).count)
        raise ValueError(
            f"The column {quote(sheet.headings[twice])} is named for two purposes. "
            "Give each a column of its own."
        )
    sheet = _tidied(sheet, places)
    unsure: dict[str, list[int]] = {}
    for role in ("eaten", "prey", "remaining", "predators", "time"):
        settled = (
            chosen[role] is not None
            or (role == "predators" and role in given)
            or (role == "eaten" and "remaining" in places)
            or (role == "remaining" and {"eaten", "prey"} <= {*places, *unsure})
        )
        found = [] if settled else _candidates(sheet, role, places, role in given)
        if len(found) > 1:
            unsure[role] = found
        elif found:
            places[role] = found[0]
    if unsure:
        for found in unsure.values():
            found.sort(key=lambda k: _is_unlikely(sheet, k, places))
        raise ValueError(_ask(sheet, unsure))
    _require(sheet, places)
    return sheet, {role: places[role] for role in ROLES if role in places}


def numbered_alike(sheet: Sheet) -> list[int]:
    """Return three or more columns of numbers with headings such as Rep1, Rep2."""
    series: dict[str, list[int]] = {}
    for k, heading in enumerate(sheet.headings if sheet.has_header else []):
        if (parts := re.fullmatch(r"(\D*)\d+", heading)) and sheet.holds_numbers(k):
            series.setdefault(parts[1], []).append(k)
    return next((columns for columns in series.values() if len(columns) > 2), [])


def _tidied(sheet: Sheet, places: Places) -> Sheet:
    """Read "24 h" as 24, and "none" among predators as 0."""
    for k, heading in enumerate(sheet.headings):
        if places.get("time") == k or sureness("time", heading):
            sheet = _without_units(sheet, k)
        counts = places.get("predators") == k or sureness("predators", heading)
        if counts and sheet.holds_numbers(k):
            cells = sheet.columns[k]
            zeros = [0 if NO_PREDATOR.fullmatch(str(c)) else c for c in cells]
            sheet = sheet.with_column(k, zeros)
    return sheet


def _without_units(sheet: Sheet, column: int) -> Sheet:
    """Put durations in the unit that they share, or else in hours."""
    cells = sheet.columns[column]
    found = [WITH_UNIT.fullmatch(str(tidy(cell))) for cell in cells]
    if not all(m or is_gap(cell) for m, cell in zip(found, cells, strict=True)):
        return sheet
    if len({m[2][0].lower() for m in found if m}) == 1:
        return sheet.with_column(column, [m[1] if m else None for m in found])
    if not any(found) or not all(PLAIN.fullmatch(m[1]) for m in found if m):
        return sheet
    hours = [
        float(m[1].replace(",", ".")) * HOURS_IN[m[2][0].lower()] if m else None
        for m in found
    ]
    note = f"{quote(sheet.headings[column])} is converted to hours."
    return sheet.with_column(column, hours).with_note(note)


def _is_unlikely(sheet: Sheet, column: int, places: Places) -> bool:
    """Say whether a column is a poor one to suggest, when several could be meant."""
    heading = sheet.headings[column]
    if headings.has(headings.UNHUNTED, heading) or headings.is_concentration(heading):
        return True
    if "eaten" not in places or not sureness("prey", heading):
        return False
    return share_below_eaten(sheet, column, places) > 0.1


def share_below_eaten(sheet: Sheet, column: int, places: Places) -> float:
    """Return the share of rows in which a column is too small to be those offered."""
    eaten = sheet.unchecked_numbers(places["eaten"])
    return float((sheet.unchecked_numbers(column) < eaten).mean())


def _candidates(sheet: Sheet, role: str, places: Places, given: bool) -> list[int]:
    """Return the columns of numbers that have the best claim to a role."""
    free = sheet.unused(places)
    claims = {k: sureness(role, sheet.headings[k]) for k in free}
    claims = {k: sure for k, sure in claims.items() if sure and sheet.holds_numbers(k)}
    best = max(claims.values(), default=0)
    found = [k for k in claims if claims[k] == best]
    unhunted = all(headings.has(headings.UNHUNTED, sheet.headings[k]) for k in found)
    if unhunted and role in ("eaten", "remaining"):
        # Losses in controls win only under a usual name, and with no rival.
        return list(claims) if best == USUAL or len(found) < len(claims) else []
    if best == USUAL:
        found = _without_statistics(found, sheet.headings)
    elif role == "time":
        # A choice among constants would change only the units, so a warning will do.
        constants = len(found) > 1 and not any(_varies(sheet, k) for k in found)
        return [] if given or constants else found
    elif role == "prey" and "eaten" in places and len(found) != 1:
        # Beside "aphids eaten", the prey are "aphid density", or just "aphids".
        noun = headings.animal(sheet.headings[places["eaten"]])
        found = [
            k
            for k in found or free
            if noun
            and headings.animal(sheet.headings[k]) == noun
            and not headings.is_outcome(sheet.headings[k])
            and sheet.holds_numbers(k)
        ] or found
    elif role == "prey" and len(found) == 1:
        # "Snails added" may only top up the "snail density".
        noun = headings.animal(sheet.headings[found[0]])
        return [
            k
            for k in claims
            if k in found
            or (
                noun
                and headings.animal(sheet.headings[k]) == noun
                and sheet.labels(k) != sheet.labels(found[0])
            )
        ]
    return found


def _varies(sheet: Sheet, column: int) -> bool:
    return len(set(sheet.labels(column))) > 1


def _without_statistics(found: list[int], texts: Sequence[str]) -> list[int]:
    """Beside a better name, take n for a sample size and p for a probability."""
    of_means = any(headings.has(rf"(?=.*mean).*({headings.EATEN})", x) for x in texts)
    letters = ("n", "p", "N") if of_means else ("n", "p")
    return [k for k in found if texts[k] not in letters] or found


def _require(sheet: Sheet, places: Places) -> None:
    counted = places.keys() & {"prey", "eaten", "remaining"}
    if len(counted) >= 2:
        return
    if not sheet.has_header:
        raise ValueError(
            f"{NO_HEADER} Say which holds the number offered and which the number "
            "eaten, as in --prey-column 1 --eaten-column 2. Or add a row of headings."
        )
    missing = "eaten" if "prey" in counted else "prey"
    words = [
        quote(heading)
        for k, heading in enumerate(sheet.headings)
        if sureness(missing, heading) and not sheet.holds_numbers(k)
    ]
    if alike := numbered_alike(sheet):
        raise ValueError(
            f"The table has no column {missing!r}, but has {_numbered(sheet, alike)}. "
            f"{STACK} Or name one with {option(f'{missing}_column')}."
        )
    for heading, cells in zip(sheet.headings, sheet.columns, strict=True):
        if sureness(missing, heading) and all(map(is_gap, cells)):
            raise ValueError(
                f"The column {quote(heading)} is empty. Fill in the count for each "
                f"trial, or name another column with {option(f'{missing}_column')}."
            )
    for heading in filter(headings.is_share, sheet.headings):
        if missing == "eaten" and headings.is_outcome(heading):
            raise ValueError(
                f"The table has {quote(heading)}, but no column 'eaten'. {MULTIPLY} "
                f"Name a count of those eaten with {option('eaten_column')}, or of the "
                f"survivors with {option('remaining_column')}."
            )
    message = f"The table has no column {missing!r}, only {sheet.present()}."
    if words:
        message += f" {' and '.join(words)} does not hold numbers."
    message += (
        f" Name the number {'offered' if missing == 'prey' else missing} with "
        f"{option(f'{missing}_column')}, by its heading or its number."
    )
    if "eaten" not in counted and "remaining" not in counted:
        message += f" For survivors, use {option('remaining_column')}."
    raise ValueError(message)


def _ask(sheet: Sheet, unsure: Mapping[str, Sequence[int]]) -> str:
    unsure = {role: unsure[role] for role in ROLES if role in unsure}
    questions = "".join(
        f"{_numbered(sheet, found)} could each be the {role} column. "
        for role, found in unsure.items()
    )
    flags = " ".join(
        f"--{role}-column {as_typed(sheet, found[0])}" for role, found in unsure.items()
    )
    message = f"{questions}Choose, as in {flags}."
    if len(unsure) > 1:
        message += (
            " To fit tables that stand side by side, put one under the other, add a "
            "column that names them, and use --by."
        )
    elif "eaten" in unsure:
        message += " If the number eaten is their sum, give a column of that."
    return message


def _numbered(sheet: Sheet, found: Sequence[int]) -> str:
    return " and ".join(
        f"{quote(sheet.headings[k])} (column {k + 1})" for k in found[:5]
    )
