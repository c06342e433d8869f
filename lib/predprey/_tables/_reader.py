"""Find the wanted columns in a file or a DataFrame, and read them as numbers."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import pandas as pd
from numpy.typing import ArrayLike

from predprey._checks import Floats
from predprey._tables._alignment import aligned
from predprey._tables._files import Grid, Row, check_size, is_blank, read_grid
from predprey._tables._numbers import CellError, read_numbers
from predprey._tables._request import Column, Request, quote

InMemory = pd.DataFrame | Mapping[str, ArrayLike]
Table = InMemory | str | os.PathLike[str] | BinaryIO

SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|mean|average|median|sd|sem?)[:.]?", re.IGNORECASE
)
MEAN_EATEN = re.compile(r"(?=.*mean)(?=.*(consumed|eaten|killed))", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Reading:
    """Columns of numbers, with NaN for a gap, and where they came from.

    `rows` are a file's row numbers, or a DataFrame's index. `notes` are the choices
    made in reading.
    """

    values: dict[str, Floats]
    headings: dict[str, str]
    unused: list[str]
    rows: list[object]
    notes: list[str]

    def address(self, name: str, position: int) -> str:
        """Return the row and column of a value, to start a message."""
        return _address(self.rows[position], self.headings[name])


def read(label: str, table: Table, request: Request) -> Reading:
    """Read the columns that `request` asks for. `label` names the table in messages."""
    grid = _grid(label, table, request)
    headings = [str("" if c is None else c).strip() for c in grid.header.cells]
    places = _place_columns(label, headings, request)
    _refuse_summary_row(grid.rows, headings)
    cells = {
        name: [row.cells[k] if k < len(row.cells) else None for row in grid.rows]
        for name, k in places.items()
    }
    try:
        values, mark = read_numbers(cells, request, grid.separator)
    except CellError as error:
        heading = headings[places[error.column]]
        address = _address(grid.rows[error.position].label, heading)
        raise ValueError(f"{address}: {error}") from None

    used = {name: headings[k] for name, k in places.items()}
    pairs = ", ".join(f"{name} is {quote(heading)}" for name, heading in used.items())
    notes = [*grid.notes, f"Columns: {pairs}."]
    if unused := [h for k, h in enumerate(headings) if h and k not in places.values()]:
        notes[-1] += f" Not used: {_listed(unused)}."
    if mark == ",":
        notes.append("Commas in numbers are read as decimal marks.")
    return Reading(values, used, unused, [row.label for row in grid.rows], notes)


def _address(row: object, heading: str) -> str:
    return f"Row {row if isinstance(row, int) else quote(row)}, column {quote(heading)}"


def _listed(headings: Sequence[str]) -> str:
    shown = ", ".join(map(quote, headings[:20]))
    return f"{shown} and {len(headings) - 20} more" if len(headings) > 20 else shown


def _grid(label: str, table: Table, request: Request) -> Grid:
    if isinstance(table, pd.DataFrame | Mapping):
        try:
            frame = pd.DataFrame(table)
        except ValueError:
            raise ValueError(
                f"The columns of {label.lower()} are not lists of one length. Give "
                "one value a row."
            ) from None
        if all(name and name not in frame for name in frame.index.names):
            frame = frame.reset_index().set_axis(
                frame.index.to_flat_index()
            )  # as after groupby
        check_size(len(frame), frame.size)
        cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        rows = map(Row, frame.index.tolist(), cells)
        filled = [row for row in rows if not all(map(is_blank, row.cells))]
        return Grid(Row(None, list(frame.columns)), filled, [])
    if isinstance(table, str | os.PathLike):
        grid = read_grid(Path(table), request)
    elif hasattr(table, "read"):
        grid = read_grid(table, request)
    else:
        raise TypeError(
            f"{label} has type {type(table).__name__}. Give a DataFrame or a dict, or "
            "the path of a file."
        )
    if not grid.separator:
        return grid
    # A missing column is the more useful complaint, so it comes first.
    _place_columns(label, [str(cell) for cell in grid.header.cells], request)
    return aligned(grid)


def _place_columns(label: str, headings: list[str], request: Request) -> dict[str, int]:
    places: dict[str, int] = {}
    # A heading that the user has chosen for one purpose is no candidate for another.
    for column in sorted(request.columns, key=lambda column: column.chosen is None):
        found = column.candidates(headings)
        if column.chosen is None and column.aliases:
            found = [k for k in found if k not in places.values()]
            found = _without_statistics(found, headings)
        if len(found) > 1:
            shown = " and ".join(
                f"{quote(headings[k])} (column {k + 1})" for k in found[:5]
            )
            raise ValueError(
                f"{shown} could each be the {column.name} column. Rename all but one"
                f"{request.or_else('choose one', f'{column.name}_column')}."
            )
        if found and found[0] in places.values():
            raise ValueError(
                f"The column {quote(headings[found[0]])} is named for two purposes. "
                f"Give {column.name} a column of its own."
            )
        if found:
            places[column.name] = found[0]
        elif column.required or column.chosen is not None:
            raise ValueError(_missing(label, column, headings, request))
    return {c.name: places[c.name] for c in request.columns if c.name in places}


def _without_statistics(found: list[int], headings: list[str]) -> list[int]:
    """Beside a better name, take n for a sample size and p for a probability."""
    of_means = any(MEAN_EATEN.match(heading) for heading in headings)
    letters = ("n", "p", "N") if of_means else ("n", "p")
    return [k for k in found if headings[k].strip() not in letters] or found


def _missing(label: str, column: Column, headings: list[str], request: Request) -> str:
    present = _listed([heading for heading in headings if heading]) or "blanks"
    if column.chosen is not None:
        return f"{label} has no column {column.chosen!r}. Choose one of {present}."
    return (
        f"{label} has no column {column.name!r}, only {present}. Add it or rename one"
        f"{request.or_else('name it', f'{column.name}_column')}.{column.hint}"
    )


def _refuse_summary_row(rows: list[Row], headings: list[str]) -> None:
    """Refuse a row of totals or means, whose numbers would pass for a trial's."""
    labelled = [
        (row.label, k, cell)
        for row in rows
        for k, cell in enumerate(row.cells)
        if isinstance(cell, str) and SUMMARY.fullmatch(cell.strip())
    ]
    # A word that recurs is a treatment or a site, such as "average" or "SE".
    uses = Counter(cell for *_, cell in labelled)
    for label, k, cell in labelled:
        if uses[cell] == 1 or (uses[cell] < len(rows) and "total" in cell.casefold()):
            heading = headings[k] if k < len(headings) else ""
            raise ValueError(
                f"{_address(label, heading)}: {quote(cell)} looks like a summary of "
                "the other rows. Delete the row, or the word."
            )
