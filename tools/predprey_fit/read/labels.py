"""A column's cells as labels, and the rows that a condition on them picks."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey_fit.read.numbers import tidy
from predprey_fit.read.request import folded, listed, quote
from predprey_fit.read.sheet import Sheet

Mask = NDArray[np.bool_]
# Starts a warning that could overturn the result, and so goes above it.
CAUTION = "Caution: "
CONTROL = r"(.*[\W_])?(controls?|ctrl|ctl|cont)([\W_\d].*)?"
ABSENT = r"(no|without|zero|non?)[\W_]*(pred|parasitoid|consumer)\w*|predator[\W_]*free"
NO_PREDATOR = re.compile(rf"\s*({CONTROL}|{ABSENT}|none|absent|no)\s*", re.IGNORECASE)
# Fewer than the marks for a missing number: "-" may be a treatment.
NO_LABEL = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan"}


def labels(sheet: Sheet, column: int) -> list[str]:
    """Return a column as text, with a blank for a gap."""
    cells = sheet.columns[column]
    texts = {cell: tidy(cell) for cell in set(map(_hashable, cells))}
    known = {
        cell: ("" if text in NO_LABEL else text)
        if isinstance(text, str)
        else f"{text:.15g}"
        for cell, text in texts.items()
    }
    return [known[_hashable(cell)] for cell in cells]


def as_numbers(texts: Sequence[str]) -> pd.Series:
    """Read labels with either decimal mark. Any that is no number becomes NaN."""
    with_points = [text.replace(",", ".") for text in texts]
    return pd.to_numeric(pd.Series(with_points), errors="coerce")


def numbers(sheet: Sheet, column: int) -> Floats:
    """Return a column's numbers, unchecked, with NaN for anything else."""
    return as_numbers(labels(sheet, column)).to_numpy()


def picked(
    sheet: Sheet, conditions: Sequence[str], flag: str, find: Callable[[str], int]
) -> Mask:
    """Return the rows that meet every condition, such as ``spp=A`` or ``day!=3``.

    Several ``=`` on one column are alternatives.
    """
    wanted: dict[tuple[int, bool], Mask] = {}
    for condition in conditions:
        if not (parts := re.fullmatch(r"(.+?)(!=|==?)(.*)", condition, re.DOTALL)):
            raise ValueError(
                f"{flag} is {condition!r}. Give COLUMN=VALUE or COLUMN!=VALUE."
            )
        key = find(parts[1].strip()), parts[2] != "!="
        wanted[key] = wanted.get(key, False) | _equal(sheet, key[0], parts[3], flag)
    rows = np.ones(len(sheet.rows), dtype=bool)
    for (_, keep), equal in wanted.items():
        rows &= equal == keep
    if not rows.any():
        raise ValueError(f"No row meets {listed(conditions)}. Loosen {flag}.")
    return rows


def _equal(sheet: Sheet, column: int, value: str, flag: str) -> Mask:
    texts = labels(sheet, column)
    value = "" if value.strip() in NO_LABEL else str(tidy(value))
    for simplify in (_as_number, folded):
        same = {text for text in set(texts) if simplify(text) == simplify(value)}
        if same:
            return np.array([text in same for text in texts])
    raise ValueError(
        f"Column {quote(sheet.headings[column])} never holds {value!r}. For {flag}, "
        f"choose from {listed([*dict.fromkeys(texts)], 10)}."
    )


def _as_number(text: str) -> str | float:
    plain = re.fullmatch(r"-?\d+([.,]\d*)?", text)
    return float(text.replace(",", ".")) if plain else text


def _hashable(cell: object) -> object:
    return cell if isinstance(cell, str | float | None) else str(cell)
