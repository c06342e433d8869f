"""Read a lecture's Markdown as slides. course/for-teachers.md describes the form."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

NOTES = re.compile(r"Notes \((.*?)\): ")
# As people type it. "Note that" and "Notes (see below) are" are still the slide's.
TYPED_NOTES = re.compile(
    r" *[*_]*(?:Speaker(?:'?s)? )?Notes?[*_]* *"
    r"(?:(?:\((.*?)\))?[*_]* *(?::|$)|\(([\d.]+|[^)]*\bmin[^)]*)\))[*_]* *",
    re.IGNORECASE,
)
MINUTES = re.compile(r"(\d+(?:\.\d+)?) *min(?:ute)?s?")
# Markdown wants a picture's name between < and > if it has a space, but few know that.
SPACED = re.compile(r'(!\[[^\]]*\])\(([^()<>"\n]+? [^()<>"\n]*?\.[\w#]+)\)')
PICTURE = re.compile(r"!\[[^\]]*\]\([^)\n]*\)")
PICTURE_LINES = re.compile(r"(?m)(?:^ *!\[.*\) *(?:\n|\Z))+")
PAUSE = ". . ."
TYPED_PAUSE = re.compile(r" *(?:(?:\. *){3,}|… *)")
UNSPACED_HEADING = re.compile(r"^(##(?=[^#\s])|#(?=[^\W\d]))")
FENCE = re.compile(r" *(`{3,}(?!.*`)|~{3,})(.*)")


@dataclass(frozen=True)
class Slide:
    """One slide, still as Markdown. Its body starts on the source's line `line`."""

    heading: str
    is_title: bool
    body: str
    notes: str
    minutes: float
    line: int

    def steps(self) -> list[str]:
        """Cut the body at its pauses, and set each row of pictures apart."""
        body = PICTURE_LINES.sub(r"\n\g<0>\n", self.body)
        return re.split(rf"(?m)^{re.escape(PAUSE)}$", body)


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
    lines = list(_tidied(text.split("\n")))
    starts = [
        token.map[0]
        for token in markdown().parse("\n".join(lines))
        if token.type == "heading_open" and token.markup in ("#", "##")
        if token.map and not token.level
    ]
    if not starts or "".join(lines[: starts[0]]).strip():
        raise ValueError("line 1: Start with a slide's heading, such as '# My title'.")
    ends = [*starts[1:], len(lines)]
    return [_slide(lines[a:b], a + 1) for a, b in zip(starts, ends, strict=True)]


def _tidied(lines: list[str]) -> Iterator[str]:
    """Yield each line in its usual form. Refuse a block that would swallow slides."""
    fence, opened, suspect, maths = "", 0, 0, 0
    for number, line in enumerate(lines, 1):
        marks = FENCE.match(line)
        if fence:
            if marks and marks[1].startswith(fence):
                if marks[2].strip():  # the start of another
                    break
                fence = ""
            elif line.startswith("## "):  # this may be closed by the next one's start
                suspect = suspect or opened
        elif marks:
            fence, opened = marks[1], number
        else:
            line = _usual(line)
            if maths and (not line.strip() or re.match(r"##? |Notes \(", line)):
                break
            if re.sub(r"`.*?`|\\.", "", line).count("$$") % 2:
                maths = 0 if maths else number
        yield line
    if maths:
        raise ValueError(
            f"line {maths}: This $$ is not closed. End the equation with $$, and "
            "leave no blank line inside it."
        )
    if fence:
        raise ValueError(
            f"line {suspect or opened}: This {fence} is not closed. End the code with "
            f"a line of {fence}."
        )


def _usual(line: str) -> str:
    if TYPED_PAUSE.fullmatch(line):
        return PAUSE
    if found := TYPED_NOTES.match(line):
        line = f"Notes ({found[1] or found[2] or '0 min'}): {line[found.end() :]}"
    line = PICTURE.sub(lambda picture: picture[0].replace("\\", "/"), line)
    return UNSPACED_HEADING.sub(r"\1 ", SPACED.sub(r"\1(<\2>)", line))


def _slide(lines: list[str], first: int) -> Slide:
    heading, *body = lines
    notes, minutes = "", 0.0
    # By line and not by paragraph, or a missing blank line would show the class them.
    for at, line in enumerate(body):
        if found := NOTES.match(line):
            time = MINUTES.fullmatch(found[1].strip())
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
