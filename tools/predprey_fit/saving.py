"""The files that `predprey fit` writes. Each replaces only an earlier one."""

from __future__ import annotations

import os
import sys
import warnings
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from predprey._files import write_whole
from predprey_fit.wording import SIGNATURE, is_unedited

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

FLAGS = {
    "plot": (".png", ".pdf", ".svg"),
    "report": (".html",),
    "save-reading": (".json",),
}


def add_to(parser: ArgumentParser) -> None:
    """Declare the flags."""
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw the fits with their bands: .png, .pdf or .svg",
    )
    parser.add_argument(
        "--report",
        type=Path,
        metavar="FILE.html",
        help="write one file to send to a co-author, with the figure and methods",
    )
    parser.add_argument(
        "--save-reading",
        dest="save-reading",
        type=Path,
        metavar="FILE.json",
        help="write how the table was read, to edit or to give to --reading",
    )


def check(paths: Mapping[str, Path | None], tables: Sequence[str]) -> None:
    """Refuse a path before the fit starts, rather than after."""
    for flag, path in paths.items():
        if path:
            _check(flag, path, [Path(table).expanduser() for table in tables])


def save(analysis: Analysis, paths: Mapping[str, Path | None]) -> None:
    """Write each file that was asked for."""
    for flag, path in paths.items():
        if not path:
            continue
        content = {"plot": _plot, "report": _report, "save-reading": _reading}[flag]
        try:
            write_whole(path, content(analysis, path))
        except OSError as error:
            raise OSError(
                f"Cannot write {str(path)!r}: {error.strerror}. Give --{flag} another "
                "path."
            ) from None


def _check(flag: str, path: Path, tables: Sequence[Path]) -> None:
    name, folder, remedy = repr(str(path)), path.parent, f"Give --{flag} another name."
    if path.suffix.lower() not in FLAGS[flag]:
        raise ValueError(f"--{flag} is {name}. End it with {' or '.join(FLAGS[flag])}.")
    if not folder.is_dir():
        raise ValueError(
            f"--{flag} names the folder {str(folder)!r}, which does not exist. Make "
            "it, or choose another."
        )
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise ValueError(f"You may not write to {name}. Give --{flag} another path.")
    if not path.exists():
        return
    if any(table.exists() and path.samefile(table) for table in tables):
        raise ValueError(f"{name} is to be read, so it cannot be replaced. {remedy}")
    content = path.read_bytes() if path.is_file() else b"not a file"
    if content and flag != "save-reading" and SIGNATURE.encode() not in content:
        raise ValueError(
            f"{name} exists, and is not one of this command's {flag}s. {remedy}"
        )
    if (
        content
        and flag == "report"
        and not is_unedited(content.decode(errors="replace"))
    ):
        raise ValueError(f"{name} has been edited, so it is not replaced. {remedy}")


def _plot(analysis: Analysis, path: Path) -> bytes:
    from predprey_fit.show.plots import figure_file

    with warnings.catch_warnings(record=True) as caught:
        picture = figure_file(analysis, path.suffix.lower()[1:])
    for warning in caught:
        print(f"predprey: warning: {warning.message}", file=sys.stderr)
    return picture


def _report(analysis: Analysis, _: Path) -> bytes:
    return analysis.to_html().encode()


def _reading(analysis: Analysis, path: Path) -> bytes:
    """Refuse to replace another reading, which may have been edited."""
    content = analysis._reading_file.encode()
    if path.exists() and path.read_bytes() not in (b"", content):
        raise ValueError(
            f"{str(path)!r} exists, and differs from this reading, which is not saved. "
            "Delete that file, or give --save-reading another name."
        )
    return content
