"""Find the files in some folders, and read each that holds a table."""

import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple, cast

from predprey._tables import Table
from predprey_fit.read.files import WORKBOOK, check_size, content_of
from predprey_fit.read.headings import Request
from predprey_fit.read.sheet import Sheet, open_sheet
from predprey_fit.wording import SIGNATURE

MOST_FILES = 1000
TABLES = {".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm"}
# Lock files, and what macOS, Windows and Jupyter leave in a folder.
LITTER = re.compile(r"\..*|~\$.*|__MACOSX|Thumbs\.db|desktop\.ini")
# How our own report or JSON starts. A shell has emptied the one that it is to fill.
OUR_TEXT = re.compile(rb'(Reading|Warning|Conclusion)\r?\n  |\{\s*"(errors|columns)": ')
REMEDIES = {".zip": "It is an archive. Unzip it, and give the folder."}
NO_TABLE = "It is not a CSV or xlsx file. If it holds trials, save them as one."


class Files(NamedTuple):
    """Under each file's name: its sheet, or why it has none. `ours` are our output."""

    names: Sequence[str]
    sheets: Mapping[str, Sheet]
    problems: Mapping[str, str]
    ours: Sequence[str]


def is_many(table: object) -> bool:
    """Say whether this is a folder or a list, and not one table."""
    if isinstance(table, str | os.PathLike):
        return bool(str(table)) and _absolute(table).is_dir()
    return isinstance(table, list | tuple)


def read_files(tables: Table | Sequence[Table], request: Request) -> Files:
    """Read each file by itself, so that none can stop or sway the others."""
    listed = tables if isinstance(tables, list | tuple) else [cast(Table, tables)]
    sources = _named(listed)
    sheets, problems, ours, cells = {}, {}, [], 0
    for name, source in sources.items():
        try:
            sheet = _open(name, source, request)
        except (ValueError, OSError) as error:
            problems[name] = str(error)
            continue
        if sheet is None:
            ours.append(name)
        else:
            sheets[name] = sheet
            check_size(0, cells := cells + len(sheet.rows) * len(sheet.headings))
    return Files(list(sources), sheets, problems, ours)


def _open(name: str, source: Table, request: Request) -> Sheet | None:
    """Return a file's sheet, or None if it is an earlier result of ours."""
    if not (isinstance(source, Path) or hasattr(source, "read")):
        return open_sheet(name, source, request)
    suffix = Path(name).suffix.lower()
    if isinstance(source, Path) and not source.is_file():
        raise ValueError("It cannot be opened. Put a copy of its files in the folder.")
    if isinstance(source, Path) and suffix not in TABLES:
        if suffix in (".png", ".pdf", ".svg", ".html", ".json") and _is_ours(source):
            return None
        raise ValueError(REMEDIES.get(suffix, NO_TABLE))
    content = content_of(source)  # type: ignore[arg-type]
    if OUR_TEXT.match(content):
        return None
    if not content.startswith(WORKBOOK):  # --sheet is for the workbooks among them
        request = replace(request, sheet=None)
    return open_sheet(name, io.BytesIO(content), request)


def _is_ours(path: Path) -> bool:
    try:
        content = content_of(path)
    except ValueError:  # far too large
        return False
    return not content or bool(OUR_TEXT.match(content)) or SIGNATURE.encode() in content


def _named(tables: Sequence[Table]) -> dict[str, Table]:
    """Name each file by its path from the folder that holds them all."""
    given = [_absolute(x) for x in tables if isinstance(x, str | os.PathLike)]
    named: dict[str, Table] = dict(_in_folders(given)) if given else {}
    for number, table in enumerate(tables, start=1):
        if isinstance(table, str | os.PathLike):
            continue
        own = getattr(table, "name", None) if hasattr(table, "read") else None
        name = Path(own).name if isinstance(own, str) else f"table {number}"
        named[f"{name} [{number}]" if name in named else name] = table
    if not named:
        where = f" in {str(given[0])!r}" if given else " in the list"
        raise ValueError(f"There is no file{where}. Give CSV, TSV or xlsx files.")
    return named


def _in_folders(given: Sequence[Path]) -> Iterator[tuple[str, Path]]:
    for path in given:
        if not path.exists():
            raise FileNotFoundError(f"There is no {str(path)!r}. Check its name.")
    # A shell's * takes in lock files too, but a folder named alone is wanted.
    wanted = [x for x in given if len(given) == 1 or not LITTER.fullmatch(x.name)]
    paths = {*islice(_within(wanted), MOST_FILES + 1)}
    if len(paths) > MOST_FILES:
        raise ValueError(
            f"There are over {MOST_FILES:,} files. Give a folder that holds only the "
            "trials."
        )
    try:
        top = os.path.commonpath([x if x.is_dir() else x.parent for x in given])
        named = {path.relative_to(top).as_posix(): path for path in paths}
    except ValueError:  # they are on different drives
        named = {path.as_posix(): path for path in paths}
    return ((name, named[name]) for name in sorted(named, key=_as_people_sort))


def _within(paths: Iterable[Path], *, follow: bool = True) -> Iterator[Path]:
    """Yield the files, and any folder that cannot be entered. Links could loop."""
    for path in paths:
        try:
            enter = path.is_dir() and (follow or not path.is_symlink())
            inside = list(path.iterdir()) if enter else None
        except OSError:
            inside = None
        if inside is None:
            yield path
        else:
            kept = (x for x in inside if not LITTER.fullmatch(x.name))
            yield from _within(kept, follow=False)


def _as_people_sort(name: str) -> tuple[list[str | int], str]:
    """Put "team 2" before "team 10", and "discs.csv" before "discs (1).csv"."""
    parts = re.split(r"([0-9]+)", name.removesuffix(Path(name).suffix).casefold())
    return [int(x) if k % 2 else x for k, x in enumerate(parts)], name


def _absolute(path: str | os.PathLike[str]) -> Path:
    # Unlike Path's methods, these keep links, and accept a name such as ~$trials.xlsx.
    return Path(os.path.abspath(os.path.expanduser(path)))  # noqa: PTH100, PTH111
