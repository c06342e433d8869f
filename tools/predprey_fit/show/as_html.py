"""An analysis as one HTML file, which needs no other file and no network."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from predprey_fit.show.as_text import sections
from predprey_fit.show.layout import Bullets, Section, element, html_of
from predprey_fit.show.methods import cited_in, methods, software
from predprey_fit.wording import SIGNATURE, sealed

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

TITLE = "Functional response analysis"
PAGE = """\
<!DOCTYPE html>
<!-- {signature} -->
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="only light">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>@page {{ margin: 18mm; }}</style>
</head>
<body>
<main>
{body}
</main>
</body>
</html>
"""


def as_html(found: Analysis) -> str:
    """Return the report as a whole page."""
    return page_around(fragment(found))


def page_around(body: str) -> str:
    """Make a page of a `fragment`, without drawing its figure again."""
    return sealed(PAGE.format(signature=SIGNATURE, title=TITLE, body=body))


def fragment(found: Analysis) -> str:
    """Return the report as one element, whose styles touch nothing outside it."""
    brief, paragraph = sections(found, details=False), methods(found)
    more = [x for x in sections(found, details=True) if x not in brief]
    after = 1 + [title for title, _ in brief].index("Conclusion")
    style = Path(__file__).with_name("report.css").read_text("utf-8")
    parts = [
        f"<article class=pp-report>\n<style>\n{style}</style>",
        element("h1", TITLE),
        *[element("p", f"Of {found._source}")] * bool(found._source),
        html_of([*_opening(found), *brief[:after]]),
        _figure(found),
        html_of(brief[after:]),
        html_of([("Methods", paragraph), ("References", Bullets(cited_in(paragraph)))]),
        _folded("Every model and test", html_of(more, "h3")),
        _folded("To repeat this analysis", _to_repeat(found)),
        "</article>",
    ]
    return "\n".join(parts)


def _opening(found: Analysis) -> Iterator[Section]:
    yield "How the table was read", Bullets(found._as_read)
    for text, (assumed, *others), _ in found._questions:
        rest = (f"{answer.text}: {answer.flags}" for answer in others)
        yield "Open question", [text, Bullets([f"{assumed.text} (assumed)", *rest])]


def _figure(found: Analysis) -> str:
    from predprey_fit.show.plots import figure_for_page  # Matplotlib is slow to load

    svg, inches, caption = figure_for_page(found)
    # A phone may shrink it only so far, and then scrolls it.
    size = f"width: {1.15 * inches:.1f}in; min-width: {0.7 * inches:.1f}in"
    source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    alt = escape("Prey eaten against prey offered, with the fitted curves")
    return (
        f'<figure><div class=wide tabindex=0><img alt="{alt}" style="{size}" '
        f'src="{source}"></div>\n{element("figcaption", caption)}</figure>'
    )


def _to_repeat(found: Analysis) -> str:
    flags = "".join(f" --{name} {value}" for name, value in found._settings.items())
    advice = f"Save the text below as reading.json. Then, with {software()}, run:"
    lines = [
        element("p", advice),
        element("pre", f"predprey fit YOUR-TABLE --reading reading.json{flags}"),
        element("pre", found._reading_file.rstrip()),
    ]
    if "seed" not in found._settings:
        lines.append("<p>The seed is not known, so intervals may differ a little.</p>")
    return "\n".join(lines)


def _folded(title: str, body: str) -> str:
    return f"<details>{element('summary', title)}\n{body}\n</details>"
