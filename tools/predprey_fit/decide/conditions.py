"""Find the rows that meet conditions such as ``species=A`` or ``day!=3``."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from predprey_fit.decide.columns import find
from predprey_fit.read.headings import folded
from predprey_fit.read.numbers import tidy
from predprey_fit.read.sheet import NO_LABEL, Sheet
from predprey_fit.wording import listed, quote

Mask = NDArray[np.bool_]


def narrowed(sheet: Sheet, where: Sequence[str]) -> Sheet:
    """Return the rows that the user wants."""
    if not where:
        return sheet
    rows = meeting(sheet, where, "--where")
    note = f"{rows.sum():,} of {len(rows):,} rows meet {listed(where)}."
    return sheet.select(np.flatnonzero(rows)).with_note(note)


def meeting(sheet: Sheet, conditions: Sequence[str], flag: str) -> Mask:
    """Mark the rows that meet all. Several ``=`` on one column are alternatives."""
    wanted: dict[tuple[int, bool], Mask] = {}
    for condition in conditions:
        if not (parts := re.fullmatch(r"(.+?)(!=|==?)(.*)", condition, re.DOTALL)):
            raise ValueError(
                f"{flag} is {condition!r}. Give COLUMN=VALUE or COLUMN!=VALUE."
            )
        key = find(sheet, parts[1].strip(), flag), parts[2] != "!="
        wanted[key] = wanted.get(key, False) | _equal(sheet, key[0], parts[3], flag)
    rows = np.ones(len(sheet.rows), dtype=bool)
    for (_, keep), equal in wanted.items():
        rows &= equal == keep
    if not rows.any():
        raise ValueError(f"No row meets {listed(conditions)}. Loosen {flag}.")
    return rows


def _equal(sheet: Sheet, column: int, value: str, flag: str) -> Mask:
    texts = sheet.labels(column)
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
