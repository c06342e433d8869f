"""The first stage: read a file or a DataFrame as a `Sheet` of cells.

files.py finds the header and rows of a text file or a workbook, and alignment.py sees
that they line up. The header is the row that names most of the columns wanted, by
headings.py. sheet.py is the result, and numbers.py parses its cells. many.py reads a
folder or a list as `Files`, with a sheet for each.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import cast

import pandas as pd

from predprey._checks import Floats
from predprey._tables import Table
from predprey_fit.read.headings import Chosen, Request, matches, roles_named
from predprey_fit.read.many import Files, is_many, read_files
from predprey_fit.read.sheet import Sheet, open_sheet


@dataclass(frozen=True)
class ReadOptions:
    """Arguments of `analyse`. The `chosen` columns help to find the header."""

    chosen: Chosen
    sheet: str | None
    decimal: str | None

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise ValueError(f"decimal is {self.decimal!r}. Give 'point' or 'comma'.")


def read(table: Table | Sequence[Table], options: ReadOptions) -> Sheet | Files:
    """Find the table of feeding trials, or that of each file."""
    request = Request(
        partial(roles_named, options.chosen),
        enough=3,
        sheet=options.sheet,
        decimal=options.decimal,
        has_options=True,
        placed=sum((name or "").isdecimal() for name in options.chosen.values()),
    )
    if is_many(table):
        return read_files(table, request)
    return open_sheet("The table", cast(Table, table), request)


def read_columns(
    label: str, table: Table, names: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, Floats]:
    """Return the named columns, which may have no gap, and any `optional` ones.

    This is for the models of the library that take a file in place of a table.
    """
    wanted = (*names, *optional)
    request = Request(
        lambda row: sum(bool(matches(n, row)) for n in wanted), len(names)
    )
    sheet = open_sheet(label, table, request)
    places: dict[str, int] = {}
    for name in wanted:
        found = matches(name, sheet.headings)
        if len(found) > 1 or set(found) & set(places.values()):
            raise ValueError(
                f"{label} has no one column for {name!r} among {sheet.present()}. Give "
                "each column a heading of its own."
            )
        if found:
            places[name] = found[0]
        elif name in names:
            raise ValueError(
                f"{label} has no column {name!r}, only {sheet.present()}. Add it or "
                "rename one."
            )
    values, _ = sheet.numbers(places)
    for name in names:
        if (gaps := pd.isna(values[name])).any():
            raise ValueError(
                f"{sheet.address(places[name], int(gaps.argmax()))} has no value. Fill "
                "it in, or delete the row."
            )
    return values
