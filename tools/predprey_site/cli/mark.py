"""`predprey mark`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from predprey_site.assignments.key import FILE, read_key
from predprey_site.cli.assign import HANDED_IN
from predprey_site.cli.book import require_book_extra
from predprey_site.cli.copying import write_new

BY_HAND = "by-hand.csv"


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    parser = add_parser(
        "mark",
        help="mark the notebooks of an assignment, without running them",
        description="Mark what is in FOLDER. Beside the key, write a new folder of "
        f"marks and feedback, and {BY_HAND} for marks of your own. It needs the book "
        "extra, and never overwrites a file.",
    )
    parser.add_argument(
        "folder", metavar="FOLDER", type=Path, help="the hand-ins: a folder or a zip"
    )
    parser.add_argument(
        "--key",
        type=Path,
        help=f"the {FILE} that `predprey assign` wrote, if it is not beside FOLDER",
    )
    return parser


def run(options: Namespace) -> None:
    """Mark a class."""
    require_book_extra()
    from predprey_site.assignments.hand_ins import hand_ins
    from predprey_site.assignments.likeness import note_likenesses
    from predprey_site.assignments.marking import mark_class
    from predprey_site.assignments.reports import blank_sheet, report_files
    from predprey_site.assignments.tables import read_by_hand

    folder, key_file = _places(options.folder, options.key)
    key, top = read_key(key_file), key_file.parent
    sheet = top / BY_HAND
    by_hand = read_by_hand(sheet, key) if sheet.exists() else {}
    found = list(hand_ins(folder, key))
    results, strays = mark_class(key, found, by_hand)
    if not any(x.answer.text for result in results for x in result.marked):
        first = "".join(f" {x.path} {x.fault or 'has none'}." for x in found[:1])
        raise ValueError(
            f"No notebook in {str(folder)!r} has an answer to {key.name!r}.{first} "
            "Name the folder that has the students' work, and that assignment's key."
        )
    note_likenesses(results)
    # A new folder each time, since the teacher may have typed in the last one's files.
    runs = (x.name.removeprefix("marks-") for x in top.glob("marks-*"))
    new = f"marks-{max((int(x) for x in runs if x.isdecimal()), default=0) + 1}"
    files = {f"{new}/{n}": x for n, x in report_files(key, results, strays).items()}
    if not sheet.exists():
        files[BY_HAND] = blank_sheet(key)
    write_new(top, files, "Run this again.")
    marked = sum(x.total is not None for x in results)
    doubtful = sum(bool(x.remarks or x.doubts) for x in results) + len(strays)
    print(
        f"{marked} of {len(results)} students have a mark. Students or files to look "
        f"at: {doubtful}.\nStart with {top / new / 'teacher.html'}."
    )
    if waiting := sum(x.is_waiting for x in results):
        print(
            f"Totals that still lack a mark of yours: {waiting}. Type those in "
            f"{sheet}, and run this again."
        )


def _places(folder: Path, key: Path | None) -> tuple[Path, Path]:
    """Return where the hand-ins are, and the key."""
    if (folder / FILE).is_file() and (folder / HANDED_IN).is_dir():
        folder /= HANDED_IN  # the assignment's own folder was named
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        raise ValueError(
            f"There is nothing in {str(folder)!r}. Name the folder or the zip that has "
            "the students' notebooks."
        )
    beside = folder.parent if folder.name not in ("", "..") else folder / ".."
    key = key or beside / FILE
    key = key / FILE if key.is_dir() else key
    if not key.is_file():
        raise ValueError(
            f"There is no {str(key)!r}. Give --key, with the {FILE} that `predprey "
            "assign` wrote."
        )
    return folder, key
