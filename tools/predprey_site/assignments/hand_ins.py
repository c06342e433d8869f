"""Find the files that were handed in, and say whose each is."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZipFile

from predprey_fit.wording import printable
from predprey_site.assignments.answers import Cell, read_cells
from predprey_site.assignments.key import CODE, Key, Paper, words_of

MOST_MEGABYTES = 50
DEEPEST_ZIP = 3
# Left by an editor or an operating system, and never meant as work.
LITTER = re.compile(r"(^|/)(__MACOSX/|\.ipynb_checkpoints/|\._|\.DS_Store|Thumbs\.db)")


@dataclass(frozen=True)
class HandIn:
    """One file.

    `owner` is the paper whose code is in it, and `sender` the student who handed it in,
    as far as its path tells. A file that cannot be marked has a `fault`.
    """

    path: str
    saved: tuple[int, ...]
    cells: list[Cell]
    owner: Paper | None
    sender: Paper | None
    fault: str


@dataclass(frozen=True)
class _File:
    path: str
    saved: tuple[int, ...]
    content: bytes = b""
    fault: str = ""


def hand_ins(place: Path, key: Key) -> Iterator[HandIn]:
    """Yield every file in a folder or a zip, and in the folders and zips within."""
    papers = {paper.code: paper for paper in key.papers}
    names = _names(key)
    for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
        name = path.name if path == place else path.relative_to(place).as_posix()
        if path.is_file():
            saved = datetime.fromtimestamp(path.stat().st_mtime).timetuple()[:6]
            for file in _unpacked(name, saved, partial(io.FileIO, path)):
                yield _identified(file, papers, names)


def _unpacked(
    path: str, saved: tuple[int, ...], open_it: Callable[[], IO[bytes]], depth: int = 0
) -> Iterator[_File]:
    if LITTER.search(path):
        return
    try:
        with open_it() as file:
            start = file.read(4)
            # The course system's own zip holds the whole class, so it may be large.
            if start == b"PK\x03\x04" and not depth:
                yield from _members(path, saved, file, depth)
                return
            content = start + file.read(MOST_MEGABYTES * 10**6)
        if len(content) > MOST_MEGABYTES * 10**6:
            yield _File(path, saved, fault=f"is over {MOST_MEGABYTES} MB")
        elif start == b"PK\x03\x04" and depth < DEEPEST_ZIP:
            yield from _members(path, saved, io.BytesIO(content), depth)
        else:
            yield _File(path, saved, content)
    except Exception:  # each kind of packing fails in its own way
        yield _File(path, saved, fault="cannot be opened: it is damaged, or locked")


def _members(
    path: str, saved: tuple[int, ...], file: IO[bytes], depth: int
) -> Iterator[_File]:
    with ZipFile(file) as archive:
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            yield _File(path, saved, b"PK")  # a word processor's file is a zip too
            return
        for each in archive.infolist():
            if not each.is_dir():
                name = f"{path}/{each.filename}".replace("\\", "/")
                open_it = partial(archive.open, each)
                yield from _unpacked(name, each.date_time, open_it, depth + 1)


def _identified(
    file: _File, papers: dict[str, Paper], names: dict[str, list[Paper]]
) -> HandIn:
    text = file.content.replace(b"\0", b"").decode("latin-1")  # UTF-16 too
    codes = [code for code, _ in Counter(CODE.findall(text)).most_common(1)]
    owner = papers.get(codes[0]) if codes else None
    named = _named_in(file.path, owner, names)
    if len(named) == 1:
        sender: Paper | None = named[0]
    else:
        sender = owner if not named or owner in named else None
    cells = read_cells(file.content)
    if file.fault:
        fault = file.fault
    elif not text.strip():
        fault = "is empty"
    elif cells is None:
        damaged = text.lstrip("ï»¿ \r\n").startswith("{")
        fault = "is damaged, or was cut short" if damaged else "is not a notebook"
    elif codes and not owner:
        fault = "is from another assignment"
    elif owner and owner is not sender:
        fault = "was set for another student"
    else:
        fault = "" if sender else "does not say whose it is"
    return HandIn(printable(file.path), file.saved, cells or [], owner, sender, fault)


def _names(key: Key) -> dict[str, list[Paper]]:
    """Return the students that each run of letters could name."""
    names: dict[str, list[Paper]] = {}
    for paper in key.papers:
        words = words_of(paper.student.name)
        # Course systems put the surname first or last, and may drop a middle name.
        forms = [words[k:] + words[:k] for k in range(len(words))]
        forms += [words[:1] + words[-1:], words[-1:] + words[:1]]
        ids = (words_of(x.partition("@")[0]) for x in paper.student.ids)
        # A short number could as well be a year, or count the attempts.
        forms += [x for x in ids if not re.fullmatch(r"\d{0,4}|.{0,2}", "".join(x))]
        for form in set(map("".join, forms)):
            names.setdefault(form, []).append(paper)
    return names


def _named_in(
    path: str, owner: Paper | None, names: dict[str, list[Paper]]
) -> list[Paper]:
    """Return whom a path names first, beside the name that we gave the file."""
    text = f" {' '.join(words_of(path))} "
    if owner:
        text = text.replace(f" {' '.join(words_of(owner.file))} ", " ")
    words, found = text.split(), list[Paper]()
    for start in range(len(words)):
        runs = ("".join(words[start:end]) for end in range(start + 6, start, -1))
        if named := next(filter(None, map(names.get, runs)), None):
            # Of namesakes, a later ID may pick one.
            found = [x for x in found if x in named] or found or named
    return found
