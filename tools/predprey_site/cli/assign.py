"""`predprey assign`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from getpass import getpass
from pathlib import Path

from predprey._files import write_whole
from predprey._paths import BOOK
from predprey_site.assignments.questions import OURS
from predprey_site.cli.book import require_book_extra
from predprey_site.cli.copying import write_new

HAND_OUT, HANDED_IN = "hand-out", "handed-in"


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    parser = add_parser(
        "assign",
        help="write an assignment in which each student has their own numbers",
        description=f"Write a notebook for each student into DIR/{HAND_OUT}, and the "
        "answers into DIR/key.json. Run it again with a longer list to add students. "
        "It needs the book extra.",
    )
    parser.add_argument(
        "students", metavar="CLASS", type=Path, help="the class list, as CSV or xlsx"
    )
    parser.add_argument(
        "folder", metavar="DIR", type=Path, help="its name is the assignment's"
    )
    studies = sorted(path.stem for path in OURS.glob("*.py"))
    parser.add_argument(
        "--study",
        nargs="+",
        action="extend",
        required=True,
        help=f"whose questions to ask: {', '.join(studies)}; or your own .py file",
    )
    parser.add_argument(
        "--secret",
        help="any phrase that students do not know; if left out, you are asked for it",
    )
    return parser


def run(options: Namespace) -> None:
    """Set an assignment, or add students to one."""
    require_book_extra()
    from predprey_site import first_cells
    from predprey_site.assignments.key import FILE, read_key
    from predprey_site.assignments.notebook import notebook
    from predprey_site.assignments.setting import load_questions, set_papers
    from predprey_site.assignments.tables import read_class
    from predprey_site.hosting import address

    folder = options.folder
    students, bank = read_class(options.students), load_questions(options.study)
    earlier = read_key(folder / FILE) if (folder / FILE).exists() else None
    name = folder.resolve().name
    key = set_papers(name, students, bank, _secret(options.secret), earlier)
    first = first_cells.installer(address(BOOK))
    known = [paper.code for paper in earlier.papers] if earlier else []
    files = {
        file: notebook(key.name, paper, first, bank)
        for paper in key.papers
        for file in [f"{HAND_OUT}/{paper.file}.ipynb"]
        if not (paper.code in known and (folder / file).exists())
    }
    write_new(folder, files, "Name a new folder.")
    write_whole(folder / FILE, key.as_json())
    (folder / HANDED_IN).mkdir(exist_ok=True)
    marks = sum(question.marks for question in key.questions)
    print(
        f"Students: {len(key.papers)}. New notebooks: {len(files)}. Questions: "
        f"{len(key.questions)}, for {marks} marks.\n"
        f"Give each student their notebook from {folder / HAND_OUT}.\n"
        f"Keep {folder / FILE} to yourself: it has the answers.\n"
        f"Put what comes back in {folder / HANDED_IN}, and run `predprey mark` on that."
    )
    if gone := len(key.papers) - len(students):
        print(f"Students who are no longer on the list, but are kept: {gone}.")


def _secret(given: str | None) -> str:
    if given is None and sys.stdin.isatty():
        given = getpass("Your secret (nothing shows as you type): ")
    if not (given or "").strip():
        raise ValueError(
            "There is no secret. Give --secret, with a phrase that no student knows."
        )
    return str(given)
