"""Read the teacher's two tables: the class list, and marks given by hand."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from predprey_fit.read.files import read_grid
from predprey_fit.read.headings import Request
from predprey_fit.wording import listed, printable, quote
from predprey_site.assignments.key import Key, Student, words_of

# Headings, without their spaces. Of the last three, only `section` identifies nobody.
ROLES = {
    "first": r"(first|given|fore)names?|first",
    "last": r"(last|family|sur)name|last",
    "name": r"(student|full)?s?names?",
    "student": r"students?",
    "id": r"(student|user|sisuser|sislogin|login|orgdefined|candidate|matriculation)"
    r"(id|no|number|name)|id(number|entifier)?|login",
    "email": r"(student)?email(address)?",
    "section": r"section",
}
NOT_STUDENTS = ("Points Possible", "Student, Test")  # rows that Canvas adds


@dataclass(frozen=True)
class ByHand:
    """The teacher's own marks for one student, by question number, and a comment."""

    marks: dict[int, float] = field(default_factory=dict)
    comment: str = ""


def read_class(path: Path) -> list[Student]:
    """Read a list with a column of names, or of first and last names, or of IDs."""
    students: dict[str, tuple[object, Student]] = {}
    wanted = "Name (or First name and Last name), and ID or Email if you have them"
    for row, cells in _rows(path, _role, wanted):
        columns = {heading: printable(text) for heading, text in cells.items()}
        student = _student(columns)
        if not student.name or student.name in NOT_STUDENTS:
            continue
        if (who := identity(student)) in students:
            raise ValueError(
                f"Rows {students[who][0]} and {row} of {str(path)!r} are both "
                f"{quote(who)}. Delete one, or give each an ID of their own."
            )
        students[who] = row, student
    if not students:
        raise ValueError(f"{str(path)!r} lists nobody. Give each student a row.")
    return [student for _, student in students.values()]


def identity(student: Student) -> str:
    """Return the text from which a student's numbers are drawn."""
    return [*student.ids, student.name][0].casefold()


def read_by_hand(path: Path, key: Key) -> dict[str, ByHand]:
    """Read the marks that the teacher has typed, by each student's code."""
    most = {f"Q{n}": x.marks for n, x in enumerate(key.questions, 1)}
    names = {paper.code: paper.student.label for paper in key.papers}
    wanted, found, faults = ["Code", *most, "Comment"], {}, []
    for row, cells in _rows(path, wanted.__contains__, ", ".join(wanted)):
        if not any(cells.values()):
            continue
        if (code := cells.get("Code", "")) not in names or code in found:
            faults.append(
                f"Row {row} has the code {quote(code)}, which is nobody's or is used "
                "twice. Copy the student's code from marks.csv."
            )
            continue
        marks = {}
        for heading in filter(cells.get, most):
            text = cells[heading].replace(",", ".")
            if re.fullmatch(r"\d*\.?\d+", text) and float(text) <= most[heading]:
                marks[int(heading[1:])] = float(text)
            else:
                faults.append(
                    f"Row {row}, for {names[code]}, has {quote(cells[heading])} under "
                    f"{heading}. Give a mark from 0 to {most[heading]}, or none."
                )
        found[code] = ByHand(marks, cells.get("Comment", ""))
    if faults:
        raise ValueError("\n".join([f"Mend {str(path)!r} first.", *faults]))
    return found


def _rows(
    path: Path, is_wanted: Callable[[str], object], wanted: str
) -> Iterator[tuple[object, dict[str, str]]]:
    """Yield each row's number, and its text under the headings that are wanted."""

    def count(headings: list[str]) -> int:
        return sum(bool(is_wanted(x.strip())) for x in headings)

    try:
        grid = read_grid(path, Request(count, enough=1, separators=",;\t"))
    except ValueError as error:
        raise ValueError(f"Cannot read {str(path)!r}. {error}") from None
    headings = [_text(cell) for cell in grid.header.cells]
    if not count(headings):
        raise ValueError(
            f"{str(path)!r} starts with {listed(headings, 5)}. Give it a first row "
            f"with the headings {wanted}."
        )
    for row, cells in grid.rows:
        texts = [*map(_text, cells), *[""] * len(headings)]
        if any(texts[len(headings) :]):
            raise ValueError(
                f"Row {row} of {str(path)!r} has more cells than there are headings. "
                'Put quotation marks round any text with a comma: "Lee, Ann".'
            )
        pairs = zip(headings, texts, strict=False)
        yield row, {heading: text for heading, text in pairs if is_wanted(heading)}


def _text(cell: object) -> str:
    whole = isinstance(cell, float) and cell.is_integer()
    return "" if cell is None else f"{cell:.0f}" if whole else str(cell).strip()


def _role(heading: str) -> str:
    joined = "".join(words_of(heading))
    return next((x for x, names in ROLES.items() if re.fullmatch(names, joined)), "")


def _student(columns: dict[str, str]) -> Student:
    def under(*roles: str) -> list[str]:
        cells = columns.items()
        return [x for role in roles for h, x in cells if x and _role(h) == role]

    # "Name" may be a first name or a whole one, and "Student" a name or a number.
    name, *_ = [*under("first", "name", "student"), ""]
    last = " ".join(under("last"))
    if under("first") or last not in name:
        name = f"{name} {last}".strip()
    numbered = [x for x in under("student") if re.search(r"\d", x)]
    ids = under("id") + numbered + under("email")
    return Student(name or "".join(ids[:1]), ids, columns)
