"""The first stage: read a file or a DataFrame as a `Sheet` of cells.

files.py finds the header and rows of a text file or a workbook, and alignment.py sees
that they line up. sheet.py is the result, and headings.py finds a column in it.
numbers.py and durations.py parse its cells. many.py reads a folder or a list as
`Files`, with a sheet for each. Nothing here knows what a heading means.
"""

from collections.abc import Callable, Sequence
from typing import cast

from predprey._checks import Floats
from predprey._tables import Table
from predprey_fit.read.files import SEPARATORS
from predprey_fit.read.headings import Request, matches
from predprey_fit.read.many import Files, is_many, read_files
from predprey_fit.read.sheet import Sheet, open_sheet
from predprey_fit.reading import Reading


def read(
    table: Table | Sequence[Table], said: Reading, named: Callable[[list[str]], int]
) -> Sheet | Files:
    """Find the table, or that of each file. Its header has most columns `named`."""
    request = Request(
        named,
        enough=3,
        sheet=said.sheet,
        decimal=said.decimal,
        has_options=True,
        separators=SEPARATORS.get(said.separator or "", ",;\t "),
        header_row=said.header_row,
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
    request = Request(lambda x: sum(bool(matches(n, x)) for n in wanted), len(names))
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
    values, faults, *_ = sheet.numbers(places)
    bad = [(k, places[name], fault) for (k, name), fault in faults.items()]
    bad += [(k, c, f"{x!r} looks like a summary") for k, c, x in sheet.summaries()]
    for name in names:
        gaps = [
            k for k, x in enumerate(values[name]) if x != x and (k, name) not in faults
        ]
        bad += [(k, places[name], "it has no value") for k in gaps]
    if cells := [f"{sheet.address(c, k)}: {x}." for k, c, x in sorted(bad)[:20]]:
        raise ValueError(" ".join([*cells, "Put in a number, or delete the row."]))
    return values
