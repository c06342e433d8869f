"""Read a lecture's Markdown as slides. course/for-teachers.md describes the form."""

import re
from dataclasses import dataclass
from html import escape

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

NOTES = re.compile(r" *(?:\*\*)?Notes(?: *\((.*?)\))?:(?:\*\*)? *", re.IGNORECASE)
MINUTES = re.compile(r"(\d+(?:\.\d+)?) *min(?:ute)?s?")
# Markdown wants a picture's name between < and > if it has a space, but few know that.
SPACED = re.compile(r'(!\[[^\]]*\])\(([^()<>"\n]+? [^()<>"\n]*?\.\w+)\)')
PAUSE = ". . ."


@dataclass(frozen=True)
class Slide:
    """One slide, still as Markdown. Its body starts on the source's line `line`."""

    heading: str
    is_title: bool
    body: str
    notes: str
    minutes: float
    line: int


def markdown() -> MarkdownIt:
    """Return a parser that takes HTML as text, and leaves TeX for MathJax."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(
        dollarmath_plugin,
        allow_space=False,  # so that "$5 or $10" is money
        allow_digits=False,
        allow_labels=False,
        double_inline=True,
        renderer=lambda tex, how: (
            rf"\[{escape(tex)}\]" if how["display_mode"] else rf"\({escape(tex)}\)"
        ),
    )


def read_slides(text: str) -> list[Slide]:
    """Cut a source at each heading of the first or second level."""
    lines = SPACED.sub(r"\1(<\2>)", text).split("\n")
    starts = [
        token.map[0]
        for token in markdown().parse(text)
        if token.type == "heading_open" and token.markup in ("#", "##")
        if token.map and not token.level
    ]
    if not starts or "".join(lines[: starts[0]]).strip():
        raise ValueError("line 1: Start with a slide's heading, such as '# My title'.")
    ends = [*starts[1:], len(lines)]
    return [_slide(lines[a:b], a + 1) for a, b in zip(starts, ends, strict=True)]


def _slide(lines: list[str], first: int) -> Slide:
    heading, *body = lines
    notes, minutes = "", 0.0
    # By line and not by paragraph, or a missing blank line would show the class them.
    for at, line in enumerate(body):
        if found := NOTES.match(line):
            time = MINUTES.fullmatch(found[1].strip() if found[1] else "0 min")
            if not time:
                raise ValueError(
                    f"line {first + 1 + at}: Cannot read {found[1]!r} as a time. "
                    "Write 'Notes (2 min):', or just 'Notes:'."
                )
            notes = "\n".join([line[found.end() :], *body[at + 1 :]])
            body, minutes = body[:at], float(time[1])
            break
    marks, _, words = heading.strip().partition(" ")
    return Slide(words, marks == "#", "\n".join(body), notes, minutes, first + 1)
