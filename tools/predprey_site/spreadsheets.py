"""Write tables that a spreadsheet opens as they were meant."""

import csv
import io
from collections.abc import Iterable


def as_csv(rows: Iterable[Iterable[str]]) -> str:
    """Return CSV in which no words can be taken for a formula."""
    file = io.StringIO()
    file.write("\ufeff")  # without which Excel misreads any letter beyond ASCII
    csv.writer(file, lineterminator="\n").writerows(map(_as_text, row) for row in rows)
    return file.getvalue()


def _as_text(field: str) -> str:
    field = field.replace("\r", "\n")  # which the writer would leave unquoted
    try:
        float(field)
    except ValueError:
        return f"'{field}" if field.lstrip().startswith(tuple("=+-@")) else field
    return field
