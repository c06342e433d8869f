"""What a caller wants from a table, and how a heading is matched to it."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

QUALIFIER = re.compile(r"([(\[{/]|[\W_]per[\W_]).*")
FILLERS = {"count", "initial", "mean", "no", "num", "number", "of", "total"}
UNITS = {"d", "day", "days", "h", "hour", "hours", "hr", "hrs", "ind", "l", "m2", "mg"}
UNITS |= {"min", "mins", "minutes", "ml", "s", "sec", "seconds", "weeks", "cm2"}
SPREAD = re.compile(r"\b(se|sd|sem)\b")


@dataclass(frozen=True)
class Request:
    """How to know the table wanted, and the user's answers where a file is ambiguous.

    `named` counts the wanted columns among some headings, and a sheet with `enough` of
    them could be the table. `has_options` says that the caller lets users give the
    answers, so that a message may suggest it. `placed` counts the columns that the user
    has given by number.
    """

    named: Callable[[list[str]], int]
    enough: int
    sheet: str | None = None
    decimal: str | None = None
    has_options: bool = False
    placed: int = 0

    def score(self, cells: Sequence[object]) -> int:
        """Count the wanted columns that this row would name, were it the header."""
        return self.named([cell if isinstance(cell, str) else "" for cell in cells])

    def or_else(self, action: str, argument: str) -> str:
        """Return a clause that offers an option as a second remedy."""
        return f", or {action} with {option(argument)}" if self.has_options else ""


def matches(wanted: str, headings: Sequence[str]) -> list[int]:
    """Return the positions of the headings that are `wanted`, as closely as any is."""
    for simplify in (str.strip, folded, stem):
        target = simplify(wanted)
        found = [k for k, text in enumerate(headings) if simplify(text) == target]
        if target and found:
            return found
    return []


def option(argument: str) -> str:
    """Name an option for users of the command and of Python alike."""
    return f"--{argument.replace('_', '-')} ({argument}= in Python)"


def quote(cell: object) -> str:
    """Return a user's text, shortened, with any control characters spelled out."""
    text = str(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def printable(text: str) -> str:
    """Return text with a space for each character that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in text)


def listed(cells: Sequence[object], most: int = 20) -> str:
    """Quote the first few of a user's headings or labels."""
    shown = ", ".join(map(quote, cells[:most]))
    return f"{shown} and {len(cells) - most:,} more" if len(cells) > most else shown


def folded(heading: str) -> str:
    """Return text without its case, odd forms of letters or extra spaces."""
    return " ".join(unicodedata.normalize("NFKC", heading).casefold().split())


def stem(heading: str) -> str:
    """Reduce "No. of prey (per m²)" to "prey"."""
    text = folded(heading[:200])
    if SPREAD.search(text):
        return text
    words = re.findall(r"[^\W_]+", QUALIFIER.sub("", text))
    while len(words) > 1 and words[-1] in UNITS | {"in"}:
        words.pop()
    return "".join([word for word in words if word not in FILLERS] or words)
