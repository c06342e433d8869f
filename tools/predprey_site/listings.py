"""Write the Markdown of every list of lessons, for ``{lessons} VIEW`` in a page.

It is plain substitution, so that the course's notebooks can have the same tables.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from predprey._paths import PACKAGE
from predprey_site.contents import Lesson, lessons

DIRECTIVE = re.compile(r"^```\{lessons\} *(.*)\n```$", re.MULTILINE)
COMMONEST_SYMBOLS = (r"\alpha", "a", "r", r"\lambda", "m")


def with_lists(text: str, top: Path) -> str:
    """Return a page's Markdown, with its lists of lessons written out."""
    if not DIRECTIVE.search(text):
        return text
    in_order = lessons(top)

    def write(directive: re.Match[str]) -> str:
        if (view := directive[1]) not in VIEWS:
            raise ValueError(f"Cannot list {view!r}: use {', '.join(VIEWS)}.")
        return VIEWS[view](in_order)

    return DIRECTIVE.sub(write, text)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a Markdown table."""
    head, *body = (f"| {' | '.join(row)} |" for row in [headings, *rows])
    return "\n".join([head, "|---" * len(headings) + "|", *body])


def _cards(lessons: list[Lesson]) -> str:
    cards = "\n".join(map(_card, lessons))
    return f"::::{{grid}} 1 2 2 2\n:gutter: 3\n\n{cards}::::"


def _card(lesson: Lesson) -> str:
    """Show a lesson's title and first picture, over its own words or its subtitle."""
    picture = lesson.first(r"(!\[[^\]]*\]\([^)]+\))")
    subtitle = re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", lesson.first(r"^\*([^*]+)\*$"))
    return (
        f":::{{grid-item-card}} {lesson.title}\n"
        f":link: {lesson.stem}\n:link-type: doc\n\n"
        f"{picture}\n\n{lesson.about.card or subtitle}\n:::\n"
    )


def _times(lessons: list[Lesson]) -> str:
    keys = ["reading", "exercises", "read first", "hardest part"]
    headings = {key: key.capitalize() for key in keys}
    return _row_for_each(lessons, headings, lambda lesson: lesson.about.teaching)


def _parts(lessons: list[Lesson]) -> str:
    headings = {"solvers": "Solvers", "parts": "Parts"}
    return _row_for_each(lessons, headings, lambda lesson: lesson.about.changing)


def _letters(lessons: list[Lesson]) -> str:
    headings = {key: key.capitalize() for key in ["prey", "predators", "handling time"]}
    return _row_for_each(lessons, headings, lambda lesson: lesson.about.letters)


def _commonest_symbols(lessons: list[Lesson]) -> str:
    headings = {symbol: f"${symbol}$" for symbol in COMMONEST_SYMBOLS}
    return _row_for_each(lessons, headings, lambda lesson: lesson.about.symbols)


def _row_for_each(
    lessons: list[Lesson],
    headings: Mapping[str, str],
    entries: Callable[[Lesson], Mapping[str, str]],
) -> str:
    """Give a row to each lesson that has an entry under any of the headings' keys."""
    rows = []
    for lesson in lessons:
        cells = [entries(lesson).get(key, "") for key in headings]
        if any(cells):
            rows.append([f"[{lesson.about.name}]({lesson.path.name})", *cells])
    return table(["Chapter", *headings.values()], rows)


def _other_symbols(lessons: list[Lesson]) -> str:
    users: dict[str, dict[str, list[str]]] = {}
    for about in (lesson.about for lesson in lessons):
        for symbol, meaning in about.symbols.items():
            meanings = users.setdefault(symbol, {})
            meanings.setdefault(meaning, []).append(about.name.lower())
    rows = []
    # Latin letters come before Greek ones, which start with a backslash.
    for symbol in sorted(users, key=lambda x: (x.startswith("\\"), x.lower(), x)):
        if symbol not in COMMONEST_SYMBOLS:
            each = (f"{x} ({', '.join(names)})" for x, names in users[symbol].items())
            rows.append([f"${symbol}$", "; ".join(each)])
    return table(["Symbol", "Meanings"], rows)


def _reference(lessons: list[Lesson]) -> str:
    """Document each lesson's package, starting with its equations."""
    blocks = []
    for lesson in lessons:
        package, folder = f"predprey.{lesson.stem}", PACKAGE / lesson.stem
        if not (folder / "__init__.py").exists():
            continue
        blocks.append(f"## `{package}`")
        if (folder / "model.py").exists():
            source = f"../_modules/predprey/{lesson.stem}/model.html"
            blocks += [
                f"### The equations: `{lesson.stem}.model`",
                f'<p class="pp-source"><a href="{source}">Read the whole of '
                "<code>model.py</code></a></p>",
                _autodoc(f"{package}.model", {}),
                f"### The rest of `{lesson.stem}`",
            ]
        blocks.append(_autodoc(package, lesson.about.constants))
    return "\n\n".join(blocks)


def _autodoc(module: str, constants: Mapping[str, str]) -> str:
    data = "".join(f"\n.. py:data:: {x}\n\n   {constants[x]}\n" for x in constants)
    return f"```{{eval-rst}}\n.. automodule:: {module}\n   :members:\n{data}```"


VIEWS = {
    "cards": _cards,
    "times": _times,
    "parts": _parts,
    "commonest-symbols": _commonest_symbols,
    "other-symbols": _other_symbols,
    "letters": _letters,
    "reference": _reference,
}
