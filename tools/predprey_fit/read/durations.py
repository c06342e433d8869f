"""Read durations such as "24 h", "1 h 30 min" and "1:30"."""

import re
from collections.abc import Sequence

from predprey_fit.read.numbers import tidy

HOURS_IN = {"wk": 168, "d": 24, "h": 1, "min": 1 / 60, "s": 1 / 3600}
UNIT = r"w(?:ee)?ks?|d|days?|h|hrs?|hours?|m|min(?:ute)?s?|s|sec(?:ond)?s?"
PART = rf"(\d[\d.,]*) ?({UNIT})(?![a-z])[., ]*"
# Spreadsheets and pandas write "1 day, 2:30:00". People write "2 h 30".
CLOCK = r"\d+(?::\d\d){1,2}|(?<=h)\d\d|(?<=h )\d\d"
DURATION = re.compile(rf"((?:{PART})*)(?P<rest>{CLOCK})?")
PLAIN = re.compile(r"\d+([.,]\d\d?)?|0?\.\d+")  # unlike 1,440


def unit_named(word: str) -> str:
    """Return the symbol for a word such as "Hours", or else the word itself."""
    if not re.fullmatch(UNIT, word, re.IGNORECASE):
        return word
    return next(unit for unit in HOURS_IN if unit[0] == word[0].lower())


def units_in(cell: object) -> list[str]:
    """Return the units written in a duration, with ":" for a clock's; or none."""
    if not (found := DURATION.fullmatch(str(tidy(cell)).lower())):
        return []
    units = [unit_named(unit) for _, unit in re.findall(PART, found[1])]
    return units + [":"] * bool(found["rest"])


def in_unit(cells: Sequence[object], unit: str) -> list[object]:
    """Return durations as numbers of a `unit`, and other cells as they are."""
    known = {x: _converted(x, unit) for x in set(map(str, cells)) if units_in(x)}
    return [known.get(str(cell), cell) for cell in cells]


def _converted(text: str, unit: str) -> str | float:
    found = DURATION.fullmatch(str(tidy(text)).lower())
    assert found
    parts = [(x, unit_named(word)) for x, word in re.findall(PART, found[1])]
    if len(parts) == 1 and parts[0][1] == unit and not found["rest"]:
        return str(parts[0][0])  # whose decimal mark is settled with the table's
    if fields := (found["rest"] or "").split(":") * bool(found["rest"]):
        short = len(fields) == 1 or (len(fields) == 2 and unit in ("min", "s"))
        parts += zip(fields, ["h", "min", "s"][short:], strict=False)
    if unit not in HOURS_IN or not all(PLAIN.fullmatch(x) for x, _ in parts):
        return text
    hours = sum(float(x.replace(",", ".")) * HOURS_IN[own] for x, own in parts)
    return float(f"{hours / HOURS_IN[unit]:.15g}")
