"""`predprey course`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from predprey._cli.book import require_book_extra
from predprey._cli.copying import write_new
from predprey._paths import BOOK


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    parser = add_parser(
        "course",
        help="write the chapters as notebooks for a class",
        description="Write the chapters into DIR as student notebooks, with "
        "self-checks in place of solutions. It needs the book extra, and "
        "never overwrites edits.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument(
        "--solutions", action="store_true", help="write the teacher's set instead"
    )
    return parser


def run(options: Namespace) -> None:
    """Write one set of notebooks."""
    require_book_extra()
    from predprey.book._course import course_files

    folder = options.folder
    files = course_files(BOOK, solutions=options.solutions)
    write_new(folder, files, "Give each set of notebooks a new folder.")
    whose = "teacher's" if options.solutions else "student"
    print(f"{len(files)} {whose} notebooks are in {folder}. Start with primer.ipynb.")
