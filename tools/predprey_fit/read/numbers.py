"""Read cells as numbers, with either decimal mark, and never by a guess."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey_fit.wording import quote

# Not "none", which could mean 0.
GAP = re.compile(
    r"|#?n[./]?a\.?|<na>|\(?nan\)?|null|n[./]?d\.?|missing|no data|[-–—_?*]+|\.",
    re.IGNORECASE,
)
MARKS = {"point": ".", "comma": ","}
WHOLE = re.compile(r"[+-]?[0-9]+")
# Such as 1,200: either twelve hundred, or one and a fifth.
TWO_WAYS = re.compile(r"\+?[1-9][0-9]{0,2}([.,])[0-9]{3}")
NUMBER = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?[0-9])"
        rf"([0-9]*|[1-9][0-9]{{0,2}}([{other} '’])[0-9]{{3}}(\2[0-9]{{3}})*)"
        rf"([{mark}][0-9]*)?([eE][+-]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


class Numbers(NamedTuple):
    """Columns with NaN for a gap or a fault. `faults` go by position and column.

    `ambiguous` is the column, position and problem of a number such as 1,200.
    """

    values: dict[str, Floats]
    faults: dict[tuple[int, str], str]
    mark: str
    ambiguous: tuple[str, int, str] | None


def read_numbers(
    table: Mapping[str, Sequence[object]], decimal: str | None, separator: str
) -> Numbers:
    """Read each column, with one decimal mark for all."""
    tidied = {name: [tidy(cell) for cell in cells] for name, cells in table.items()}
    shown = {name: _marks_shown(cells) for name, cells in tidied.items()}
    marks = "".join(shown.values())
    commoner = "," if marks.count(",") > marks.count(".") else "."
    mark = MARKS.get(decimal or "", commoner)
    settled = mark in marks or separator == ","
    ambiguous = (
        (name, *found)
        for name, cells in tidied.items()
        for found in _two_ways(cells, mark, mark in shown[name], settled)
    )
    values, faults = {}, dict[tuple[int, str], str]()
    for name, cells in tidied.items():
        read = [_number(cell, mark) for cell in cells]
        values[name] = np.array([math.nan if isinstance(x, str) else x for x in read])
        faults |= {(k, name): x for k, x in enumerate(read) if isinstance(x, str)}
    return Numbers(values, faults, mark, None if decimal else next(ambiguous, None))


def is_number(cell: object) -> bool:
    """Say whether a cell could be read as a number."""
    text = tidy(cell)
    return not isinstance(text, str) or any(x.fullmatch(text) for x in NUMBER.values())


def is_gap(cell: object) -> bool:
    """Say whether a cell is blank, or holds a usual mark for a missing value."""
    text = tidy(cell)
    return isinstance(text, str) and bool(GAP.fullmatch(text))


def tidy(cell: object) -> str | float:
    """Return a cell as a number if it is stored as one, and otherwise as clean text."""
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if not isinstance(cell, str | bool) and isinstance(cell, Real | Decimal):
        return "" if cell != cell else float(str(cell))
    return _clean(str(cell))


@lru_cache(4096)
def _clean(text: str) -> str:
    # Only spaces and full-width forms are folded: 10² must not become 102.
    text = re.sub(r"[\s！-～]", lambda m: unicodedata.normalize("NFKC", m[0]), text)
    return text.replace("−", "-").strip().strip("\u200b\ufeff")


def _marks_shown(cells: Sequence[str | float]) -> str:
    """Return a mark for each cell that can be read with that decimal mark alone."""
    texts = (cell for cell in cells if isinstance(cell, str))
    fits = ([mark for mark in NUMBER if NUMBER[mark].fullmatch(t)] for t in texts)
    return "".join(marks[0] for marks in fits if len(marks) == 1)


def _two_ways(
    cells: Sequence[str | float], mark: str, shown: bool, settled: bool
) -> Iterator[tuple[int, str]]:
    """Doubt 1.200, unless the mark is `shown` in its column or `settled` elsewhere."""
    among_whole = any(isinstance(c, str) and WHOLE.fullmatch(c) for c in cells)
    for position, cell in enumerate(cells):
        if not isinstance(cell, str) or not (two_ways := TWO_WAYS.fullmatch(cell)):
            continue
        # A program that writes 20 without decimals would not pad 1.2 with zeros.
        padded = among_whole and cell.endswith("0")
        if two_ways[1] != mark or (not shown and (padded or not settled)):
            large, small = re.sub("[.,]", "", cell), float(cell.replace(",", "."))
            either = f"it could be {large} or {small:g}"
            yield position, f"{quote(cell)} is ambiguous: {either}."


def _number(cell: str | float, mark: str) -> float | str:
    """Return a cell's value, or what is wrong with it."""
    value = cell
    if isinstance(value, str):
        if GAP.fullmatch(value):
            return math.nan
        if not NUMBER[mark].fullmatch(value):
            if is_number(value):
                return f"{quote(cell)} does not have the table's decimal mark, {mark!r}"
            return f"{quote(cell)} is not a number"
        value = float(re.sub(rf"[^0-9eE+\-{mark}]", "", value).replace(",", "."))
    if not 0 <= value < math.inf:
        return f"{quote(cell)} is {'negative' if value < 0 else 'infinite'}"
    return value
