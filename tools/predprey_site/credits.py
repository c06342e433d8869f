"""A figure's credit, which is in its cell's metadata, in the forms that readers see."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from predprey_site.contents import Lesson


def credit_line(book: str, studies: Iterable[Lesson], credit: str) -> str:
    """Return the whole line: the book, the study's paper and the cell's `credit`."""
    after = "".join(f", after {study.about.paper}" for study in studies)
    return f"From {book}{after}. {credit}".strip()


def credit_cells(cell: Mapping[str, Any]) -> Iterator[NotebookNode]:
    """Yield any credit as a cell to go below, since Jupyter shows no metadata."""
    if credit := cell["metadata"].get("credit"):
        yield new_markdown_cell(f"*{credit}*", id=f"credit-{cell['id']}"[:64])
