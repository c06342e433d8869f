"""What a caller wants from a table, and how a heading is matched to it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

QUALIFIER = re.compile(r"([(\[{/]|[\W_]per[\W_]).*")
CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
FILLERS = {"count", "initial", "mean", "no", "num", "number", "of", "total"}
UNITS = {"d", "day", "days", "h", "hour", "hours", "hr", "hrs", "ind", "l", "m2", "mg"}
UNITS |= {"min", "mins", "minutes", "ml", "s", "sec", "seconds", "weeks", "cm2"}
SPREAD = re.compile(r"\b(se|sd|sem)\b")


@dataclass(frozen=True)
class Column:
    """A column of numbers to look for, under its `name` or any of its `aliases`.

    Aliases are separated by spaces, and do not count in a heading that matches the
    pattern `unless`. If the user has `chosen` a heading, only that one will do. A
    `hint` ends the message for a missing column.
    """

    name: str
    aliases: str = ""
    required: bool = True
    chosen: str | None = None
    unless: str = ""
    hint: str = ""

    def candidates(self, headings: Sequence[str]) -> list[int]:
        """Return the positions of the headings that fit, as closely as any does."""
        wanted = self.name if self.chosen is None else self.chosen
        if self.chosen is None and self.aliases:
            names = {wanted, *self.aliases.split()}
            return [
                k
                for k, heading in enumerate(headings)
                if (_stem(heading) in names or _stem(CAMEL.sub(" ", heading)) in names)
                and not (
                    self.unless
                    and re.search(self.unless, _folded(heading).replace("_", " "))
                )
            ]
        for simplify in (str.strip, _folded, _stem):
            target = simplify(wanted)
            found = [k for k, text in enumerate(headings) if simplify(text) == target]
            if target and found:
                return found
        return []


@dataclass(frozen=True)
class Request:
    """The columns wanted, and the user's answers where a file is ambiguous.

    `has_options` says that the caller lets users give those answers, so that a message
    may suggest it.
    """

    columns: Sequence[Column]
    sheet: str | None = None
    decimal: str | None = None
    has_options: bool = False

    def score(self, cells: Sequence[object]) -> int:
        """Count the wanted columns that this row would name, were it the header."""
        headings = [cell for cell in cells if isinstance(cell, str)]
        return sum(bool(column.candidates(headings)) for column in self.columns)

    def or_else(self, action: str, argument: str) -> str:
        """Return a clause that offers an option as a second remedy."""
        return f", or {action} with {option(argument)}" if self.has_options else ""


def option(argument: str) -> str:
    """Name an option for users of the command and of Python alike."""
    return f"--{argument.replace('_', '-')} ({argument}= in Python)"


def quote(cell: object) -> str:
    """Return a user's text, shortened, with any control characters spelled out."""
    text = str(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def _folded(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", heading).casefold().split())


def _stem(heading: str) -> str:
    """Reduce "No. of prey (per m²)" to "prey"."""
    text = _folded(heading[:200])
    if SPREAD.search(text):
        return text
    words = re.findall(r"[^\W_]+", QUALIFIER.sub("", text))
    while len(words) > 1 and words[-1] in UNITS | {"in"}:
        words.pop()
    return "".join([word for word in words if word not in FILLERS] or words)
