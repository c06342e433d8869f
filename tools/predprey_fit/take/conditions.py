"""Find the rows that meet conditions such as ``species=A`` or ``day!=3``."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from predprey_fit.read.headings import folded
from predprey_fit.read.numbers import tidy
from predprey_fit.read.sheet import NO_LABEL, Sheet
from predprey_fit.reading import Reading
from predprey_fit.wording import listed, quote

Mask = NDArray[np.bool_]


def narrowed(sheet: Sheet, reading: Reading) -> Sheet:
    """Return the rows that the user wants."""
    wanted = np.ones(len(sheet.rows), dtype=bool)
    if reading.where:
        wanted = meeting(sheet, reading.where, "--where")
        note = f"{wanted.sum():,} of {len(wanted):,} rows meet {listed(reading.where)}."
        sheet = sheet.with_note(f"{note} Any controls among the rest are not used.")
    if unwanted := set(reading.leave_out) - {"bad"}:
        names = list(map(str, sheet.rows))
        if unknown := sorted(unwanted - set(names)):
            raise ValueError(
                f"There is no row {listed(unknown, 5)} to leave out. Name rows as in "
                f"{listed(names[:1])}, or 'bad' for all that cannot be fitted."
            )
        asked = np.isin(names, list(unwanted))
        rows = [
            (x, "it was excluded by its number")
            for x in compress(sheet.rows, asked & wanted)
        ]
        sheet = replace(sheet, left_out=(*sheet.left_out, *rows))
        wanted &= ~asked
    return sheet if wanted.all() else sheet.select(np.flatnonzero(wanted))


def meeting(sheet: Sheet, conditions: Sequence[str], flag: str) -> Mask:
    """Mark the rows that meet all. Several ``=`` on one column are alternatives."""
    wanted: dict[tuple[int, bool], Mask] = {}
    for condition in conditions:
        if not (parts := re.fullmatch(r"(.+?)(!=|==?)(.*)", condition, re.DOTALL)):
            raise ValueError(f"{flag} is {condition!r}. Give COLUMN=VALUE, or with !=.")
        key = sheet.find(parts[1].strip(), flag), parts[2] != "!="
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
