"""See that each cell of a text file stands under its own heading."""

import re

from predprey_fit.read.files import Grid, Row, is_blank
from predprey_fit.wording import quote

# By the separator, and whether the row has too many cells.
HINTS = {
    (",", True): " A comma inside a number, as in 1,200, is ambiguous: remove it.",
    (" ", False): " If a heading has spaces in it, put it in double quotes instead.",
}


def aligned(grid: Grid) -> Grid:
    """Return the grid without comment rows or R's row names, or refuse a bad row."""
    width, separator = len(grid.header.cells), grid.separator
    notes = list(grid.notes)
    rows = [row for row in grid.rows if not _is_comment(row)]
    if comments := [str(row.label) for row in grid.rows if _is_comment(row)]:
        notes.append(f"Rows that start with # are not used: {', '.join(comments)}.")
    while rows and _is_footnote(rows[-1], width, separator):
        notes.append(f"Row {rows.pop().label} is read as a footnote.")
    for row in rows:
        _refuse_swallowed_rows(row, separator, width)
    if _has_row_names(rows, width, grid.quoted_counter):
        notes.append("The first column has no heading, and is read as row names.")
        rows = [Row(label, cells[1:]) for label, cells in rows]
    # A separator at the end of every row shifts nothing.
    if all(len(cells) == width + 1 and is_blank(cells[-1]) for _, cells in rows):
        width += 1
    # Rows may stop short of a column of remarks, but not of one of numbers.
    least = max(map(_last_number, rows), default=0)
    if separator == " ":  # where a heading of two words would shift the rest
        least = sum(not is_blank(cell) for cell in grid.header.cells)
    for label, cells in rows:
        if label == rows[0].label and not _last_number(Row(label, cells)):
            continue  # a row of units, which may have gaps
        beyond = separator == "," or not all(map(is_blank, cells[width:]))
        extra = len(cells) > width and beyond
        if extra or len(cells) < min(least, width):
            hint = HINTS.get((separator, extra), "")
            size = f"{len(cells)} cells" if len(cells) > 1 else "1 cell"
            raise ValueError(
                f"Row {label} has {size} but the header has {width}, so its columns "
                f"are uncertain: {quote(separator.join(map(str, cells)))}. Give it one "
                f"cell for each column, or delete it.{hint}"
            )
    return grid._replace(rows=rows, notes=tuple(notes))


def _is_comment(row: Row) -> bool:
    # A row that starts with #N/A, #12 or a lone # is data.
    first = str(row.cells[0])
    return bool(re.match(r"#+\s+\S" if len(row.cells) > 1 else "#", first))


def _is_footnote(row: Row, width: int, separator: str) -> bool:
    text = separator.join(map(str, row.cells))
    sentence = len(text.split(" ")) > 2 and "\n" not in text
    return sentence and len(row.cells) != width and not _last_number(row)


def _last_number(row: Row) -> int:
    numeric = [re.fullmatch(r"[-+\d.,\s]*\d\s*", str(cell)) for cell in row.cells]
    return max((k for k, found in enumerate(numeric, start=1) if found), default=0)


def _refuse_swallowed_rows(row: Row, separator: str, width: int) -> None:
    for cell in map(str, row.cells):
        lines = cell.split("\n")[1:]
        if any(
            line.count(separator) >= width - 1 and re.search(r"\d", line)
            for line in lines
        ):
            raise ValueError(
                f"Row {row.label} opens a quotation mark that takes in the rows below "
                f"it: {quote(cell)}. Close it, or remove it."
            )


def _has_row_names(rows: list[Row], width: int, quoted_counter: bool) -> bool:
    """Recognise write.table's output, where the header is one cell short."""
    if any(len(cells) != width + 1 for _, cells in rows):
        return False
    if all(is_blank(cells[-1]) for _, cells in rows):
        return False
    names = [str(cells[0]).strip() for _, cells in rows]
    if len(set(names)) < len(names):
        return False
    # Otherwise the extra cell could as well be a decimal comma or an unnamed remark.
    counting = names == [str(k + 1) for k in range(len(rows))]
    worded = not any(re.fullmatch(r"[\d.,]+", name) for name in names)
    return quoted_counter or counting or worded
