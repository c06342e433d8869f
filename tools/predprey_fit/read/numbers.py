"""Read cells as numbers, with either decimal mark, and never by a guess."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Real

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey_fit.read.headings import Request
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


class CellError(ValueError):
    """A cell that cannot be used. The message follows the cell's address."""

    def __init__(self, column: str, position: int, problem: str) -> None:
        super().__init__(problem)
        self.column, self.position = column, position


def read_numbers(
    table: Mapping[str, Sequence[object]], request: Request, separator: str
) -> tuple[dict[str, Floats], str]:
    """Return each column as numbers, NaN where missing, and the decimal mark."""
    tidied = {name: [tidy(cell) for cell in cells] for name, cells in table.items()}
    if request.decimal is not None:
        mark = MARKS[request.decimal]
    else:
        shown = {name: _marks_shown(cells) for name, cells in tidied.items()}
        marks = "".join(shown.values())
        mark = "," if marks.count(",") > marks.count(".") else "."
        for name, cells in tidied.items():
            if mark not in shown[name]:
                settled = mark in marks or separator == ","
                _refuse_unsettled(name, cells, settled, request)
    values = {
        name: np.array(
            [_number(name, k, cell, mark, request) for k, cell in enumerate(cells)]
        )
        for name, cells in tidied.items()
    }
    return values, mark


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


def _refuse_unsettled(
    name: str, cells: Sequence[str | float], settled: bool, request: Request
) -> None:
    """Refuse 1.200 in a column that has no plain decimal, unless it is surely one."""
    among_whole = any(isinstance(c, str) and WHOLE.fullmatch(c) for c in cells)
    for position, cell in enumerate(cells):
        # A program that writes 20 without decimals would not pad 1.2 with zeros.
        two_ways = isinstance(cell, str) and TWO_WAYS.fullmatch(cell)
        if two_ways and (not settled or (among_whole and str(cell).endswith("0"))):
            raise _ambiguous(name, position, str(cell), request)


def _ambiguous(name: str, position: int, text: str, request: Request) -> CellError:
    large, small = re.sub("[.,]", "", text), f"{float(text.replace(',', '.')):g}"
    return CellError(
        name,
        position,
        f"{quote(text)} is ambiguous: it could be {large} or {small}. Write it "
        "without a thousands separator or padding zeros"
        f"{request.or_else('name the decimal mark', 'decimal')}.",
    )


def _number(
    name: str, position: int, cell: str | float, mark: str, request: Request
) -> float:
    if isinstance(cell, str):
        if GAP.fullmatch(cell):
            return math.nan
        two_ways = TWO_WAYS.fullmatch(cell)
        if two_ways and two_ways[1] != mark and request.decimal is None:
            raise _ambiguous(name, position, cell, request)
        if not NUMBER[mark].fullmatch(cell):
            raise CellError(name, position, _not_a_number(cell, mark))
        value = float(re.sub(rf"[^0-9eE+\-{mark}]", "", cell).replace(",", "."))
    else:
        value = cell
    if not 0 <= value < math.inf:
        fault = "negative" if value < 0 else "infinite"
        raise CellError(
            name, position, f"{quote(cell)} is {fault}. Give a number of 0 or more."
        )
    return value


def _not_a_number(text: str, mark: str) -> str:
    if any(pattern.fullmatch(text) for pattern in NUMBER.values()):
        return (
            f"{quote(text)} does not fit the table's decimal mark, {mark!r}. "
            "Use one mark throughout."
        )
    return (
        f"{quote(text)} is not a number. Put a plain number there, or leave it blank "
        "if it is missing. A row of remarks must be deleted."
    )
