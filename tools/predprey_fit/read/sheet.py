"""A table as a sheet of cells, whose columns can be had as labels or as numbers."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey._tables import Table
from predprey_fit.data import Indices
from predprey_fit.questions import Answer, Question, Unsure
from predprey_fit.read.alignment import aligned
from predprey_fit.read.files import Grid, Row, check_size, is_blank, read_grid
from predprey_fit.read.headings import Request, is_position, matches
from predprey_fit.read.numbers import Numbers, is_gap, is_number, read_numbers, tidy
from predprey_fit.wording import listed, quote, row_name

# The position of each column that is used, and its numbers, under the name of its role.
Places = Mapping[str, int]
Values = Mapping[str, Floats]
# Fewer than the marks for a missing number: "-" may be a treatment.
NO_LABEL = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan"}
SUMMARY = r"(?i)(grand |sub-?)?(totals?|sum|mean|average|median|sd|sem?)[:.]?"


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table's cells, by column, before any is taken for a number.

    `rows` are a file's row numbers, a DataFrame's index, or each a `FileRow`. `units`
    are from a row under the header, or blank. `notes` are the choices made in reading,
    and `found` has them as settings. If it is of many `files`, its last column names
    them, and each has the reason that it is not used, or a blank.
    """

    headings: Sequence[str]
    units: Sequence[str]
    columns: Sequence[Sequence[object]]
    rows: Sequence[object]
    notes: Sequence[str]
    separator: str
    request: Request
    sheets: Sequence[str] = ()
    found: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)
    left_out: Sequence[tuple[object, str]] = ()
    warnings: Sequence[str] = ()

    def find(self, name: str, purpose: str) -> int:
        """Return the column that a user has named, by heading or else by number."""
        found = matches(name, self.headings)
        number = name.removeprefix("column ")
        if not found and is_position(number, len(self.headings)):
            return int(number) - 1
        if len(found) == 1:
            return found[0]
        problem, remedy = f"no column {name!r}", f"choose from {self.present()}"
        if found:
            problem, remedy = f"{name!r} more than once", "give the column's number"
        raise ValueError(f"The table has {problem}. For {purpose}, {remedy}.")

    def find_all(self, names: Sequence[str], purpose: str) -> list[int]:
        """Return the columns that a user has named, once each."""
        return [*dict.fromkeys(self.find(name, purpose) for name in names)]

    def name(self, column: int) -> str:
        """Return a name that `find` takes, and that is safe in a flag or condition."""
        heading, number = self.headings[column], str(column + 1)
        plain = heading.isprintable() and re.fullmatch(r"[^-=][^=]{0,80}", heading)
        if plain and self.headings.count(heading) == 1:
            return heading
        return f"column {number}" if matches(number, self.headings) else number

    def title(self, column: int) -> str:
        """Return a column's heading for a reader, with its number if that is needed."""
        heading = self.headings[column]
        if self.name(column) == heading:
            return quote(heading)
        return f"column {column + 1}" + f" ({quote(heading)})" * bool(heading)

    def with_unit(self, column: int) -> str:
        """Return a heading, with any unit from the row below it."""
        return f"{self.headings[column]} {self.units[column]}".strip()

    def address(self, column: int, position: int) -> str:
        """Return the row and column of a cell, to start a message."""
        row = row_name(self.rows[position])
        return f"Row {row}, column {quote(self.headings[column])}"

    def present(self) -> str:
        """List the headings."""
        return listed([heading for heading in self.headings if heading]) or "blanks"

    def holds_numbers(self, column: int) -> bool:
        """Say whether a column is mostly numbers, and not names or nothing."""
        cells = self.columns[column]
        filled = [cell for cell in cells[:: len(cells) // 500 + 1] if not is_gap(cell)]
        return not cells or 2 * sum(map(is_number, filled)) >= max(len(filled), 1)

    def unused(self, places: Places) -> list[int]:
        """Return the columns that are not at `places`."""
        return [k for k in range(len(self.headings)) if k not in places.values()]

    def select(self, positions: Iterable[int]) -> "Sheet":
        """Return some of the rows."""
        kept = list(positions)
        columns = [[cells[k] for k in kept] for cells in self.columns]
        return replace(self, columns=columns, rows=[self.rows[k] for k in kept])

    def with_column(self, column: int, cells: Sequence[object]) -> "Sheet":
        """Return a copy with other cells in one column."""
        before, after = self.columns[:column], self.columns[column + 1 :]
        return replace(self, columns=[*before, cells, *after])

    def with_note(self, note: str) -> "Sheet":
        """Return a copy with one more note."""
        return replace(self, notes=(*self.notes, note))

    def labels(self, column: int) -> list[str]:
        """Return a column as text, with a blank for a gap."""
        plain = str | float | None
        cells = [x if isinstance(x, plain) else str(x) for x in self.columns[column]]
        known = {cell: _label(cell) for cell in set(cells)}
        return [known[cell] for cell in cells]

    def coded(self, column: int) -> tuple[Indices, list[str]]:
        """Return a number for each row's label, and the labels as they first appear."""
        codes, names = pd.factorize(np.array(self.labels(column), dtype=object))
        return codes, list(names)

    def unchecked_numbers(self, column: int) -> Floats:
        """Return a column's numbers, with either decimal mark, and NaN for the rest."""
        texts = [text.replace(",", ".") for text in self.labels(column)]
        return pd.to_numeric(pd.Series(texts), errors="coerce").to_numpy(float)

    def numbers(self, places: Places) -> Numbers:
        """Read the columns at `places`. Only a doubt of the decimal mark is raised."""
        cells = {name: self.columns[k] for name, k in places.items()}
        found = read_numbers(cells, self.request.decimal, self.separator)
        if not found.ambiguous:
            return found
        name, position, problem = found.ambiguous
        text = f"{self.address(places[name], position)}: {problem}"
        if not self.request.has_options:
            raise ValueError(f"{text} Write it with no separator or padding zeros.")
        answers = [Answer(f"A {x}", {"decimal": x}) for x in ("point", "comma")]
        raise Unsure(Question(f"{text} Which is the decimal mark?", answers))

    def summaries(self) -> Iterator[tuple[int, int, str]]:
        """Yield the position, column and word of each label such as "Total"."""
        labelled = [
            (position, k, cell)
            for k, cells in enumerate(self.columns)
            for position, cell in enumerate(cells)
            if isinstance(cell, str) and re.fullmatch(SUMMARY, cell.strip())
        ]
        # Among names, a word that recurs is a treatment or a site, such as "SE".
        uses = Counter(cell for *_, cell in labelled)
        numeric = set(filter(self.holds_numbers, {k for _, k, _ in labelled}))
        for position, k, cell in labelled:
            total = uses[cell] < len(self.rows) and "total" in cell.casefold()
            if uses[cell] == 1 or total or k in numeric:
                yield position, k, cell


def open_sheet(label: str, table: Table, request: Request) -> Sheet:
    """Find the table that `request` describes. `label` names it in messages."""
    grid = _grid(label, table, request)
    width = max(len(row.cells) for row in [grid.header, *grid.rows])
    rows, units, notes = grid.rows, [""] * width, grid.notes
    if grid.header.label is not None and rows and _gives_units(rows[0].cells):
        notes += (f"Row {rows[0].label} is read as units, not as a trial.",)
        units, rows = _texts(rows[0].cells, width), rows[1:]
    return Sheet(
        _texts(grid.header.cells, width),
        units,
        [[c[k] if k < len(c) else None for _, c in rows] for k in range(width)],
        [row.label for row in rows],
        notes,
        grid.separator,
        request,
        grid.sheets,
        grid.found,
    )


def _label(cell: object) -> str:
    text = tidy(cell)
    if not isinstance(text, str):
        return f"{text:.15g}"
    return "" if text in NO_LABEL else text


def _texts(cells: Sequence[object], width: int) -> list[str]:
    texts = [str("" if cell is None else cell).strip() for cell in cells]
    return texts + [""] * (width - len(texts))


def _gives_units(cells: Sequence[object]) -> bool:
    return not any(map(is_number, cells)) and not all(map(is_gap, cells))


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
            # A named index, as after groupby, holds columns too.
            frame = frame.reset_index().set_axis(frame.index.to_flat_index())
        check_size(len(frame), frame.size)
        cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        rows = map(Row, frame.index.tolist(), cells)
        filled = [row for row in rows if not all(map(is_blank, row.cells))]
        return Grid(Row(None, list(frame.columns)), filled)
    if isinstance(table, str | os.PathLike):
        grid = read_grid(Path(table), request)
    elif hasattr(table, "read"):
        grid = read_grid(table, request)
    else:
        raise TypeError(
            f"{label} has type {type(table).__name__}. Give a DataFrame or a dict, or "
            "the path of a file."
        )
    return aligned(grid) if grid.separator else grid
