"""The parts of a report, and how they are laid out as text or as HTML.

Both forms are made from the same parts, so they cannot disagree.
"""

from collections.abc import Iterable, Sequence
from html import escape
from textwrap import fill
from unicodedata import combining, east_asian_width

from predprey_fit.show.cells import Table

WIDTH = 80
ALERTS = ("Warning", "Open question")


class Bullets(tuple[str, ...]):
    """The items of a list."""


# A str is a paragraph. A section is its title, and one part or a list of them.
Part = str | Bullets | Table
Section = tuple[str, Part | list[Part]]


def text_of(sections: Iterable[Section]) -> str:
    """Lay out the sections that are not empty, for a console."""
    return "\n\n".join(
        "\n".join([title, *map(_text, parts)])
        for title, body in sections
        if (parts := _parts(body))
    )


def html_of(sections: Iterable[Section], tag: str = "h2") -> str:
    """Lay out the sections that are not empty, with each title in a `tag`."""
    return "\n".join(
        f"<section{' class=warning' * (title in ALERTS)}>\n"
        + "\n".join([element(tag, title), *map(_html, parts), "</section>"])
        for title, body in sections
        if (parts := _parts(body))
    )


def element(tag: str, text: str, attributes: str = "") -> str:
    """Return text in a tag, where it can only be text."""
    return f"<{tag}{attributes}>{escape(text, quote=False)}</{tag}>"


def columns_in(text: str) -> int:
    """Return the width of text, in which a Japanese letter counts twice."""
    return sum(1 + (east_asian_width(x) in "WF") for x in text if not combining(x))


def _parts(body: Part | list[Part]) -> list[Part]:
    parts = body if isinstance(body, list) else [body]
    return [x for x in parts if (x.rows if isinstance(x, Table) else x)]


def _text(part: Part) -> str:
    if isinstance(part, str):
        return _wrapped(part)
    if isinstance(part, Bullets):
        return "\n".join(_wrapped(item, "- ") for item in part)
    rows = [part.header, *part.rows]
    widths = [max(map(columns_in, column)) for column in zip(*rows, strict=True)]
    lines = [f"  {'  '.join(map(_padded, row, widths))}".rstrip() for row in rows]
    return "\n".join([*lines, _wrapped(part.key)] if part.key else lines)


def _padded(cell: str, width: int) -> str:
    return cell + " " * (width - columns_in(cell))


def _wrapped(text: str, mark: str = "") -> str:
    return fill(
        text,
        WIDTH,
        initial_indent=f"  {mark}",
        subsequent_indent=" " * (2 + len(mark)),
        break_on_hyphens=False,
    )


def _html(part: Part) -> str:
    if isinstance(part, str):
        return element("p", part)
    if isinstance(part, Bullets):
        return "\n".join(["<ul>", *(element("li", item) for item in part), "</ul>"])
    head = _row("th", part.header)
    body = "\n".join(_row("td", row) for row in part.rows)
    table = f"<table><thead>{head}</thead><tbody>\n{body}\n</tbody></table>"
    key = element("p", part.key, " class=key") if part.key else ""
    return f"<div class=wide tabindex=0>{table}</div>{key}"


def _row(tag: str, cells: Sequence[str]) -> str:
    return f"<tr>{''.join(element(tag, cell.strip()) for cell in cells)}</tr>"
