"""What marking writes: tables for a gradebook, and pages for students and teacher."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from statistics import median

from jinja2 import Environment, PackageLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup

from predprey_site.assignments import marking
from predprey_site.assignments.hand_ins import HandIn
from predprey_site.assignments.key import Key, Paper
from predprey_site.assignments.marking import Result
from predprey_site.assignments.questions import Words
from predprey_site.spreadsheets import as_csv

LONGEST_CELL = 30_000  # characters; Excel holds few more


def report_files(
    key: Key, results: list[Result], strays: list[HandIn]
) -> dict[str, bytes]:
    """Return the files of one marking, by name."""
    pages = Environment(
        loader=PackageLoader("predprey_site.assignments"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    # Only for the questions. What students wrote is shown as they typed it.
    markdown = cache(MarkdownIt(options_update={"html": False}).render)
    pages.filters |= {"markdown": lambda x: Markup(markdown(x)), "marks": _number}
    pages.filters["figures"] = lambda x: _number(float(f"{x:.4g}"))
    pages.tests["words"] = lambda question: isinstance(question, Words)
    pages.globals |= {"key": key, "most": sum(x.marks for x in key.questions)}
    totals = [x.total for x in results if x.total is not None]
    files = {
        "gradebook.csv": as_csv(_gradebook(key, results)),
        "marks.csv": as_csv(_in_full(key, results)),
        "teacher.html": pages.get_template("teacher.html").render(
            results=results,
            strays=strays,
            totals=totals,
            median=median(totals) if totals else None,
            tallies=list(_tallies(results)),
            right=marking.IS_RIGHT,
        ),
    }
    for result in results:
        page = pages.get_template("feedback.html").render(result=result)
        files[f"feedback/{result.paper.file}.html"] = page
    return {name: text.encode() for name, text in files.items()}


def blank_sheet(key: Key) -> bytes:
    """Return the table in which the teacher types marks of their own."""
    blanks = [*(f"Q{n}" for n, _ in enumerate(key.questions, 1)), "Comment"]
    rows = ([x.code, x.student.label, *[""] * len(blanks)] for x in key.papers)
    return as_csv([["Code", "Student", *blanks], *rows]).encode()


def _gradebook(key: Key, results: list[Result]) -> Iterator[list[str]]:
    yield [*_headings(key), key.name]
    yield from ([*_who(key, x.paper), _number(x.total)] for x in results)


def _in_full(key: Key, results: list[Result]) -> Iterator[list[str]]:
    numbered = [f"Q{n}" for n, _ in enumerate(key.questions, 1)]
    answers = [f"{each} answer" for each in numbered]
    most = str(sum(x.marks for x in key.questions))
    yield [
        *_headings(key),
        "Total",
        "Out of",
        *numbered,
        "Notes",
        *answers,
        "File",
        "Code",
    ]
    for result in results:
        waiting = ["The total is not complete."] * result.is_waiting
        yield [
            *_who(key, result.paper),
            _number(result.total),
            most,
            *(_number(x.marks) for x in result.marked),
            " ".join([*result.remarks, *result.doubts, *waiting])[:LONGEST_CELL],
            *(x.answer.text[:LONGEST_CELL] for x in result.marked),
            result.hand_in.path if result.hand_in else "",
            result.paper.code,
        ]


def _headings(key: Key) -> list[str]:
    return list({x: 0 for paper in key.papers for x in paper.student.columns})


def _who(key: Key, paper: Paper) -> list[str]:
    return [paper.student.columns.get(heading, "") for heading in _headings(key)]


def _number(marks: float | None) -> str:
    return "" if marks is None else f"{marks:g}"


def _tallies(results: list[Result]) -> Iterator[Counter[str]]:
    """Count the verdicts on each question, among those whose work could be read."""
    for answers in zip(*(x.marked for x in results if x.hand_in), strict=True):
        yield Counter(x.verdict for x in answers)
