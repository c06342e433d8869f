"""Turn a text file or a workbook into a header and rows of cells."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, islice, product
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from predprey_fit.questions import Answer, Question, Unsure
from predprey_fit.read.headings import Request
from predprey_fit.read.numbers import is_gap, is_number
from predprey_fit.wording import listed, quote

MOST_ROWS = 50_000
MOST_CELLS = 5_000_000
MOST_MEGABYTES = 20
MOST_MEGABYTES_UNPACKED = 100
# The header is looked for in this many rows with something in them.
TOP_ROWS = 50
TOP_BYTES = 50_000
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " "}
MARKS = dict.fromkeys([codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE], "utf-32")
MARKS |= dict.fromkeys([codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE], "utf-16")
# Digits are the same in all of these, so a wrong guess cannot change a number.
CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949")
WORKBOOK = b"PK\x03\x04"
NO_HEADER = "The file has no header, so its columns go by number."
RESAVE = "Save the table as CSV or xlsx."


class Row(NamedTuple):
    """A row's cells, under the number that a spreadsheet would show."""

    label: object
    cells: Sequence[object]


class Grid(NamedTuple):
    """A table as found. `separator` is empty unless it came from a text file.

    `quoted_counter` says that a row starts with a number in quotes and goes on without.
    `found` has any setting that is not that of a plain CSV file.
    """

    header: Row
    rows: list[Row]
    notes: tuple[str, ...] = ()
    separator: str = ""
    quoted_counter: bool = False
    sheets: tuple[str, ...] = ()
    found: Mapping[str, object] = {}


def read_grid(source: Path | BinaryIO, request: Request) -> Grid:
    """Read a file, whatever its name says that it is."""
    content = content_of(source)
    if content.startswith(WORKBOOK):
        return _from_workbook(content, request)
    if request.sheet is not None:
        raise ValueError(
            f"The sheet {request.sheet!r} was asked for, but this is not an xlsx "
            "workbook. Leave the sheet out."
        )
    return _from_text(content, request)


def is_blank(cell: object) -> bool:
    """Say whether a cell has nothing in it to see."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def check_size(rows: int, cells: int = 0) -> None:
    """Refuse a table beyond the limits."""
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise ValueError(
            f"The table is over the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} "
            "cells. Split it into experiments, or delete what is not needed."
        )


def content_of(source: Path | BinaryIO) -> bytes:
    """Return a file's bytes, or refuse one that is too large."""
    if isinstance(source, Path):
        try:
            # Path.expanduser would fail on a name such as Excel's ~$trials.xlsx.
            with Path(os.path.expanduser(source)).open("rb") as file:  # noqa: PTH111
                return content_of(file)
        except OSError as error:
            raise type(error)(
                f"Cannot open {str(source)!r}: {error.strerror}. Give the path of a "
                "CSV, TSV or xlsx file."
            ) from None
    if source.seekable():
        source.seek(0)
    content: bytes | str = source.read(MOST_MEGABYTES * 10**6 + 1)
    if len(content) > MOST_MEGABYTES * 10**6:
        raise ValueError(
            f"The file is over the limit of {MOST_MEGABYTES} MB and {MOST_ROWS:,} "
            "rows. Split it into experiments, or delete what is not needed."
        )
    return content.encode() if isinstance(content, str) else content


def _filled(rows: Iterable[Sequence[object]]) -> Iterator[Row]:
    """Yield the rows that are not blank, with their numbers."""
    kept = cells_seen = 0
    for number, cells in enumerate(rows, start=1):
        cells_seen += len(cells) or 1
        check_size(kept - TOP_ROWS, cells_seen)
        if not all(map(is_blank, cells)):
            kept += 1
            yield Row(number, cells)


def _score(row: Row, request: Request) -> int:
    """Count the columns that a row names. Among numbers, "NA" is a gap, not a name."""
    among_numbers = any(map(is_number, row.cells))
    return request.score(["" if among_numbers and is_gap(x) else x for x in row.cells])


def _is_word(cell: object) -> bool:
    return bool(re.match(r"\W*[^\W\d]", str(cell or "")))


def _header_rank(row: Row, request: Request) -> tuple[int, int]:
    """Rank a row as a header: by the columns that it names, then by its words."""
    words = [cell for cell in row.cells if _is_word(cell)]
    return _score(row, request), len(words)


def _is_data(row: Row, last: Row) -> bool:
    """Say whether a row has numbers, and no word above a number of the `last` row."""
    texts = [str(cell) for cell in row.cells if not is_blank(cell)]
    runs = ([str(k + start) for k in range(len(texts))] for start in (0, 1))
    if len(texts) > 2 and texts in runs:  # as pandas heads unnamed columns
        return False
    return any(map(is_number, row.cells)) and all(
        is_number(cell) or is_gap(cell)
        for cell, below in zip(row.cells, last.cells, strict=False)
        if is_number(below)
    )


def _could_head(row: Row, last: Row) -> bool:
    """Tell a header from a title, or from a line such as "Duration, 24"."""
    filled = [cell for cell in row.cells if not is_blank(cell)]
    words = sum(not is_number(cell) for cell in filled)
    return words > 1 or len(filled) >= sum(not is_blank(cell) for cell in last.cells)


def _header(top: list[Row], request: Request) -> tuple[Row | None, int]:
    """Return the header, if there is one, and the position of the first row of data."""
    last = max(reversed(top), key=lambda row: any(map(is_number, row.cells)))
    data = [k for k, row in enumerate(top) if _is_data(row, last)]
    scores = {k: _score(row, request) for k, row in enumerate(top) if k not in data[1:]}
    # Of two full headers take the first: the second is then refused, not obeyed.
    at = max(scores, key=scores.__getitem__)
    if scores[at] < 2:
        # A title may be a number, but a header does not come after several trials.
        above = range(data[2] if len(data) > 2 else len(top))
        worded = [k for k in above if k not in data and _could_head(top[k], last)]
        if data and not worded:
            return None, data[0]
        at = max(worded, key=lambda k: _header_rank(top[k], request), default=0)
    return top[at], at + 1


def _split(rows: Iterator[Row], request: Request) -> Grid:
    """Find the header, and return it with the rows below."""
    top = list(islice(rows, TOP_ROWS))
    if not top:
        raise ValueError("The file is empty. Give a header and rows of numbers.")
    header, start = _header(top, request)
    if request.header_row is not None:
        labels = [0, *(row.label for row in top)]
        if request.header_row not in labels:
            raise ValueError(
                f"Row {request.header_row} is blank, or not in the first {TOP_ROWS}. "
                "Give the header's row as a spreadsheet numbers it, or 0 for none."
            )
        start = labels.index(request.header_row) or start * (header is None)
        header = top[start - 1] if request.header_row else None
    body = list(chain(top[start:], rows))
    check_size(len(body))
    if header is None:
        names = [f"column {k + 1}" for k in range(len(body[0].cells))]
        skipped = f"The rows above row {body[0].label} are not used."
        notes = (NO_HEADER, skipped) if start else (NO_HEADER,)
        return Grid(Row(None, names), body, notes, found={"header_row": 0})
    if start == 1:
        return Grid(header, body)
    above = [" ".join(map(str, filter(None, x.cells))) for x in top[: start - 1]]
    skipped = f"The header is row {header.label}. Above it: {listed(above, 3)}."
    return Grid(header, body, (skipped,), found={"header_row": header.label})


def _from_text(content: bytes, request: Request) -> Grid:
    @cache
    def top_rows(encoding: str, separator: str) -> list[Row]:
        rows = _parse(content[:TOP_BYTES], encoding, separator)
        return list(islice(rows, TOP_ROWS + 2))

    def plausibility(dialect: tuple[str, str]) -> tuple[bool, bool, tuple[int, int]]:
        """Go by the rows' shape. Spaces come last, since any sentence has them."""
        top, spaces = top_rows(*dialect), dialect[1] == " "
        numeric = sum(sum(map(is_number, row.cells)) > 1 for row in top)
        tabular = 3 * numeric > len(top) or (_is_regular(top) and not spaces)
        named = max((_header_rank(row, request) for row in top), default=(0, 0))
        return tabular, not spaces, named

    try:
        dialects = product(_encodings(content), request.separators)
        encoding, separator = max(dialects, key=plausibility)
        grid = _split(_parse(content, encoding, separator), request)
    except csv.Error as error:
        raise ValueError(
            f"The file is not a table ({error}). Close any open quotation mark. "
            f"{RESAVE}"
        ) from None
    notes, found = list(grid.notes), dict(grid.found)
    if separator != ",":
        found["separator"] = next(x for x in SEPARATORS if SEPARATORS[x] == separator)
        notes.append(f"Columns are separated by {found['separator']}s.")
    if encoding in CODE_PAGES:
        notes.append(f"The file is not UTF-8, so its words are read as {encoding}.")
    top = content[:TOP_BYTES].decode(encoding, errors="replace")
    counter = re.search(rf'[\r\n]"[0-9.]+"{separator}[^\r\n]*[^"\r\n][\r\n]', top)
    grid = grid._replace(separator=separator, quoted_counter=bool(counter))
    return grid._replace(notes=tuple(notes), found=found)


def _is_regular(rows: list[Row]) -> bool:
    """Say whether every row has the same number of cells, and more than one."""
    return len({len(row.cells) for row in rows}) == 1 and len(rows[0].cells) > 1


def _parse(content: bytes, encoding: str, separator: str) -> Iterator[Row]:
    # Some Windows programs end a file with Ctrl-Z.
    text = content.decode(encoding, errors="replace").strip("\ufeff\x1a")
    lines = io.StringIO(text, newline=None)
    return _filled(csv.reader(lines, delimiter=separator, skipinitialspace=True))


def _encodings(content: bytes) -> Sequence[str]:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return [encoding]
    even, odd = (content[start:2000:2].count(0) for start in (0, 1))
    if max(even, odd) > min(len(content), 2000) / 4 > 10 * min(even, odd):
        return ["utf-16-be" if even > odd else "utf-16-le"]
    if b"\0" in content or content.startswith(b"%PDF"):
        raise ValueError(f"The file is neither text nor an xlsx workbook. {RESAVE}")
    try:
        content.decode()
    except UnicodeDecodeError:
        clean = [x for x in CODE_PAGES if "\ufffd" not in content.decode(x, "replace")]
        return clean or CODE_PAGES
    return ["utf-8"]


def _from_workbook(content: bytes, request: Request) -> Grid:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and other parts that we skip
        sheets = _open_sheets(content)
        name = _choose_sheet(sheets, request)
        grid = _split(_filled(_sheet_rows(sheets[name])), request)
    if len(sheets) == 1:
        return grid
    others = listed([each for each in sheets if each != name])
    note = f"The sheet {quote(name)} is used, and not {others}."
    found = {**grid.found, "sheet": name}
    return grid._replace(notes=(note, *grid.notes), sheets=tuple(sheets), found=found)


def _damaged() -> ValueError:
    return ValueError(f"The file is damaged, or is not an xlsx workbook. {RESAVE}")


def _open_sheets(content: bytes) -> dict[str, Any]:
    from openpyxl import load_workbook  # slow to load, and seldom needed

    # openpyxl passes on whatever its zip and XML readers raise.
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked <= MOST_MEGABYTES_UNPACKED * 10**6:
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {sheet.title: sheet for sheet in book.worksheets}
    except Exception as error:
        raise _damaged() from error
    raise ValueError(
        f"Unpacked, the workbook is over the limit of {MOST_MEGABYTES_UNPACKED} MB. "
        "Save the sheet that you need as a file of its own."
    )


def _sheet_rows(sheet: Any) -> Iterator[Sequence[object]]:
    # Some programs record too small a size, which would cut the table short.
    sheet.reset_dimensions()
    try:
        yield from sheet.iter_rows(values_only=True)
    except Exception as error:
        raise _damaged() from error


def _choose_sheet(sheets: dict[str, Any], request: Request) -> str:
    if not sheets:
        raise _damaged()
    if request.sheet is not None:
        if request.sheet not in sheets:
            raise ValueError(
                f"There is no sheet {request.sheet!r}. Choose one of "
                f"{', '.join(map(quote, sheets))}."
            )
        return request.sheet
    scores = {}
    for name, sheet in sheets.items():
        top = islice(_filled(_sheet_rows(sheet)), TOP_ROWS)
        scores[name] = max((_score(row, request) for row in top), default=-1)
    enough = min(max(scores.values()), request.enough)
    fitting = [name for name, score in scores.items() if score >= enough]
    if len(fitting) == 1 or enough <= 0:
        return fitting[0]
    text = f"The sheets {listed(fitting)} could each be the table."
    if not request.has_options:
        raise ValueError(f"{text} Save one as a file of its own.")
    text += " To fit them together, put one under the other, with a column of labels."
    answers = [Answer(quote(name), {"sheet": name}) for name in fitting]
    raise Unsure(Question(f"{text} Which is to be fitted?", answers))
