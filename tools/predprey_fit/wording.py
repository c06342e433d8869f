"""Put models' names, and a user's headings and labels, into messages."""

import re
import shlex
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

# Each plot and HTML report carries this, so that a rerun can tell it from other files.
SIGNATURE = "predprey fit --plot"
# Each reads well in "the ... model".
MODEL_NAMES = {
    "H1": "type I",
    "H2": "type II",
    "H3": "type III",
    "HQ": "flexible",
    "BD": "Beddington-DeAngelis",
    "CM": "Crowley-Martin",
    "HV": "Hassell-Varley",
}


@dataclass(frozen=True)
class FileRow:
    """A row of one of several files. It prints as it should after the word "row"."""

    file: str
    row: object

    def __repr__(self) -> str:
        return f"{row_name(self.row)} of {self.file!r}"


def sealed(page: str) -> str:
    """End a page with its checksum, so that a rerun can tell if it has been edited."""
    return f"{page}<!-- {zlib.crc32(page.encode()):08x} -->\n"


def is_unedited(page: str) -> bool:
    """Say whether a page is as it was `sealed`."""
    return sealed(page.rpartition("<!-- ")[0]) == page


def row_name(row: object) -> str:
    """Return what a row is called, after the word "row"."""
    return repr(row) if isinstance(row, int | FileRow) else quote(row)


def files_named(names: Sequence[str], most: int = 20) -> str:
    """Quote the first few files, in full: a course system's names differ at the end."""
    more = [f"{len(names) - most:,} more"] if len(names) > most else []
    return joined([*map(repr, names[:most]), *more])


def quote(cell: object) -> str:
    """Return a user's text, shortened, with any control characters spelled out."""
    text = str(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def listed(cells: Sequence[object], most: int = 20) -> str:
    """Quote the first few of a user's headings or labels."""
    shown = ", ".join(map(quote, cells[:most]))
    return f"{shown} and {len(cells) - most:,} more" if len(cells) > most else shown


def some_labels(labels: Sequence[str], most: int = 4) -> str:
    """Return the first few distinct labels, unquoted, and count any blanks."""
    distinct = [shorten(printable(x)) for x in dict.fromkeys(labels) if x]
    if len(distinct) > most + 1:
        distinct[most:] = [f"{len(distinct) - most:,} others"]
    blanks = sum(not label for label in labels)
    return ", ".join(distinct + [f"{blanks:,} blank"] * bool(blanks))


def shorten(text: str) -> str:
    """Return a long label without its middle."""
    return text if len(text) <= 32 else f"{text[:18]}...{text[-11:]}"


def capital(text: str) -> str:
    """Return text with its first letter in upper case, and the rest as it was."""
    return text[:1].upper() + text[1:]


def joined(names: Sequence[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def printable(text: str) -> str:
    """Return text with a space for each character that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in text)


def group_name(group: Mapping[str, str]) -> str:
    """Return a group's name, without any character that a terminal would obey."""
    return shorten(printable(", ".join(group.values())))


def option(argument: str) -> str:
    """Name an option for users of the command and of Python alike."""
    return f"--{argument.replace('_', '-')} ({argument}= in Python)"


def shell_word(text: str) -> str:
    """Quote text for a terminal; if it is safe, in the double quotes of Windows."""
    text = printable(text[:200])
    simple = re.fullmatch(r"[\w .,()/=-]*[ ()][\w .,()/=-]*", text)
    return f'"{text}"' if simple else shlex.quote(text)
