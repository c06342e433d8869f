"""`predprey course`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from predprey._paths import BOOK
from predprey_site.cli.book import require_book_extra
from predprey_site.cli.copying import write_new


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    parser = add_parser(
        "course",
        help="write a pack for a class: notebooks, worksheets, library and data",
        description="Write into DIR a folder that can be zipped and handed out: the "
        "chapters and worksheets, with self-checks in place of solutions, the library "
        "and any raw data at hand. It needs the book extra, and "
        "never overwrites edits.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument(
        "--solutions",
        action="store_true",
        help="write the teacher's set, with solutions, slides and exam questions",
    )
    return parser


def run(options: Namespace) -> None:
    """Write one pack."""
    require_book_extra()
    from predprey_site.pack import pack_files
    from predprey_site.slides.lectures import write_lectures

    folder, remedy = options.folder, "Give each set of notebooks a new folder."
    files = pack_files(BOOK, solutions=options.solutions)
    write_new(folder, files, remedy)
    if options.solutions:
        write_lectures(BOOK, folder)
    whose = "teacher's" if options.solutions else "student"
    print(f"The {whose} pack is in {folder}. Start with README.md, then primer.ipynb.")
    if "data/CREDITS.md" not in files:
        print("It has no raw data. To add them, run `predprey data` and this again.")
