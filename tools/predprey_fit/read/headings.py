"""Compare headings, and say which a caller wants."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

QUALIFIER = re.compile(r"([(\[{/]|[\W_]per[\W_]).*")
FILLERS = {"count", "initial", "mean", "no", "num", "number", "of", "total"}
UNITS = {"d", "day", "days", "h", "hour", "hours", "hr", "hrs", "ind", "l", "m2", "mg"}
UNITS |= {"min", "mins", "minutes", "ml", "s", "sec", "seconds", "weeks", "cm2"}
SPREAD = re.compile(r"\b(se|sd|sem)\b")
CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


@dataclass(frozen=True)
class Request:
    """How to know the table wanted, and the user's answers where a file is ambiguous.

    `named` counts the wanted columns among some headings, and a sheet with `enough` of
    them could be the table. `has_options` says that the caller lets users give the
    answers, so that they may be asked. A `header_row` of 0 means that there is none.
    """

    named: Callable[[list[str]], int]
    enough: int
    sheet: str | None = None
    decimal: str | None = None
    has_options: bool = False
    separators: str = ",;\t "
    header_row: int | None = None

    def score(self, cells: Sequence[object]) -> int:
        """Count the wanted columns that this row would name, were it the header."""
        return self.named([cell if isinstance(cell, str) else "" for cell in cells])


def matches(wanted: str, headings: Sequence[str]) -> list[int]:
    """Return the positions of the headings that are `wanted`, as closely as any is."""
    for simplify in (str.strip, folded, stem):
        target = simplify(wanted)
        found = [k for k, text in enumerate(headings) if simplify(text) == target]
        if target and found:
            return found
    return []


def folded(heading: str) -> str:
    """Return text without its case, odd forms of letters or extra spaces."""
    return " ".join(unicodedata.normalize("NFKC", heading).casefold().split())


@lru_cache(4096)
def stem(heading: str) -> str:
    """Reduce "No. of prey (per m²)" to "prey"."""
    text = folded(heading[:200])
    if SPREAD.search(text):
        return text
    words = re.findall(r"[^\W_]+", QUALIFIER.sub("", text))
    while len(words) > 1 and words[-1] in UNITS | {"in"}:
        words.pop()
    return "".join([word for word in words if word not in FILLERS] or words)


def is_position(name: str, width: int) -> bool:
    """Say whether a name could be the number of a column."""
    return name.isdecimal() and 0 < int(name) <= width


def has(pattern: str, heading: str) -> bool:
    """Search a heading's words."""
    return bool(re.search(pattern, words(heading)))


@lru_cache(4096)
def words(heading: str) -> str:
    """Turn "ElapsedHrs" or "elapsed.hrs" into "elapsed hrs"."""
    text = folded(CAMEL.sub(" ", unicodedata.normalize("NFKC", heading[:200])))
    return " ".join(re.findall(r"[^\W_]+|#", text))
