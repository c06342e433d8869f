"""Read a student's answers from a notebook, as text. None of it is ever run."""

import ast
import json
import math
import operator
import re
import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from predprey_site.assignments.key import CODE
from predprey_site.assignments.questions import RIGHT, error

PROMPT = "Click in the box below, and write your answer there."
CLOSING = re.compile(r"#+ Handing in.{0,2000}?code is pp-\w+\.", re.DOTALL)
HEADING = re.compile(r"(?:#+ Question|\W*Answer) (\d+)(?:[.:*]+|$)", re.IGNORECASE)
# How our other cells start, in case an editor has dropped their ids.
OUR_TEXT = re.compile(r"# (Assignment:|Your numbers|Set-up)|answer_\d+ =")
OUR_CODE = re.compile(
    r'## Question.*|print\("Answer.*|Answer \d+:|answer_\d+ *=( None)?|# your n.*'
)
# One number, perhaps in an array, perhaps with units.
NUMBER = re.compile(
    r"(?:[a-z][\w.]*\()?\[*\s*([-+]?(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?)\]*\)?"
    r"(?:\s*%)?(?:\s*[^\W\d][^\d*+(=]*(?:(?<=[m^])[23])?)?",
    re.IGNORECASE,
)
THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
ARITHMETIC: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
LONGEST = 200  # characters in a numerical answer


class Cell(NamedTuple):
    """A cell's text, and the text of its saved output. `run` is 0 if it never ran."""

    id: str
    is_code: bool
    source: str
    shown: str
    run: int

    def is_answer_cell(self, number: int) -> bool:
        """Say whether we gave this cell for that question's answer."""
        return self.id.endswith(f"-answer-{number}")


class Answer(NamedTuple):
    """What a student gave. `doubt` says why it has no `value`, or may be misread."""

    text: str = ""
    value: float | None = None
    doubt: str = ""


def read_cells(content: bytes) -> list[Cell] | None:
    """Return a notebook's cells, or None if this is not a notebook."""
    try:
        return [_cell(cell) for cell in json.loads(content)["cells"]]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None


def numerical(cells: list[Cell], number: int, given: Iterable[str] = ()) -> Answer:
    """Find what was given as ``answer_NUMBER``, wherever its cell has got to.

    `given` has the lines that we wrote, whose figures are not the student's.
    """

    def rank(cell: Cell) -> tuple[bool, bool, int]:
        return cell.is_answer_cell(number), f"Answer {number}:" in cell.source, cell.run

    found = [
        x for cell in sorted(cells, key=rank) if (x := _in_cell(cell, number)).text
    ]
    if not found:
        return _out_of_place(cells, number, given)
    *others, answer = found
    for other in (x for x in reversed(others) if x.value is not None):
        if answer.value is None:  # as when the cell has been split in two
            return other._replace(doubt="It is not from the question's own cell.")
        if error(other.value or 0, answer.value) > RIGHT:
            doubt = f"{answer.doubt} Another cell gives {other.text}."
            return answer._replace(doubt=doubt.strip())
    return answer


def written(cells: list[Cell], number: int, question: str) -> Answer:
    """Find all that was added between a question's heading and the next one's."""
    asked, lines, inside = set(question.splitlines()) - {""}, [], False
    for cell in cells:
        if cell.is_answer_cell(number):
            inside = True
        elif (cell.is_code and CODE.match(cell.id)) or OUR_TEXT.match(cell.source):
            inside = False
        for line in [*CLOSING.sub("", cell.source).splitlines(), ""]:
            if heading := HEADING.match(line):
                inside = heading[1] == str(number)
                line = "" if "Question" in heading[0] else line[heading.end() :].strip()
            if inside and line not in asked:
                lines.append(re.sub(rf"\*?{re.escape(PROMPT)}\*?", "", line).rstrip())
    return Answer(re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip())


def _out_of_place(cells: list[Cell], number: int, given: Iterable[str]) -> Answer:
    """Find the last figures that were added under a question that has no answer."""
    found, inside = Answer(), False
    longest_first = sorted(given, key=len, reverse=True)
    for cell in cells:
        if CODE.match(cell.id):
            inside = bool(re.search(rf"[a-z]-{number}$", cell.id))
        if not inside:
            continue
        added = OUR_CODE.sub("", f"{cell.source}\n{cell.shown}")
        for ours in longest_first:
            added = added.replace(ours, "")
        for line in map(str.strip, added.splitlines()):
            if re.search(r"\d", line):
                doubt = f"It is not named answer_{number}."
                found = Answer(line[:LONGEST], doubt=doubt)
        if cell.is_answer_cell(number) and f"answer_{number}" not in cell.source:
            return found._replace(value=_typed_number(found.text))
    return found


def _cell(cell: dict[str, Any]) -> Cell:
    def text(lines: str | list[str] | None) -> str:
        # JSON can hold half of a character, which no file can.
        return "".join(lines or "").encode(errors="replace").decode()

    outputs = [x for x in cell.get("outputs") or [] if x.get("name") != "stderr"]
    # A kernel may save one printed line in several pieces.
    printed = "".join(text(x.get("text")) for x in outputs)
    results = [text(x["data"].get("text/plain")) for x in outputs if "data" in x]
    run = cell.get("execution_count")
    return Cell(
        str(cell.get("id", "")),
        cell.get("cell_type") == "code",
        text(cell.get("source")),
        "\n".join([printed, *results]),
        run if isinstance(run, int) else 0,
    )


def _in_cell(cell: Cell, number: int) -> Answer:
    """Take a number that is typed in the cell, or else the one that the cell showed."""
    name = rf"(?i:answer_?{number})\b"
    lines = [line.partition("#")[0].rstrip() for line in cell.source.splitlines()]
    sets_it = re.compile(rf"\b{name}[\w, ]{{0,80}}[-+*/:]?=(?!=)|\bfor {name}")
    settings = [x for x in lines if sets_it.search(x)]
    plain = re.match(rf"{name} *=(.*)", settings[-1]) if settings else None
    typed = plain[1].strip()[:LONGEST] if plain else ""
    shown = re.findall(
        rf"(?m)^\W*Answer {number}[:.=]\** *(.+)",
        cell.shown if cell.is_code else cell.source,
    )
    if not shown and re.search(rf"(?m)^(print\()?{name}\)?\s*\Z", cell.source):
        shown = cell.shown.strip().splitlines()
    saved = shown[-1].strip()[:LONGEST] if shown and shown[-1] != "None" else ""
    if (value := _typed_number(typed)) is not None:
        return Answer(typed, value)
    if saved and (value := _one_number(saved)) is None:
        return Answer(saved, doubt="It is not one number.")
    if saved:
        doubt = "That is the saved output, but the cell sets the answer to None."
        return Answer(saved, value, doubt * (typed == "None"))
    if typed == "None" or not (typed or (settings and cell.is_code and not plain)):
        return Answer()
    if (last := cell.shown.strip().rpartition("\n")[2]) and not last.endswith("None"):
        doubt = f"The cell's output has no line “Answer {number}: …”."
        return Answer(last[:LONGEST], doubt=doubt)
    return Answer(
        typed or settings[-1].strip()[:LONGEST],
        doubt="It is not one number, and its cell has no saved result: it was not run, "
        "or it failed.",
    )


def _typed_number(text: str) -> float | None:
    if len(text) >= LONGEST:  # it was cut short, and part of a sum is another number
        return None
    text = text.lstrip("~≈ ")  # which mean "about", whatever Python makes of them
    try:
        with warnings.catch_warnings(action="ignore"):
            code = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError):  # as with units after it, or our None before it
        return _one_number(text.removeprefix("None"))
    if isinstance(code, ast.Tuple) or text[0] in "'\"":  # a decimal comma makes a tuple
        return _one_number(text)
    try:
        value = _sum(code)
    except (KeyError, ValueError, ArithmeticError):
        return None
    return value if math.isfinite(value) else None


def _sum(node: ast.expr) -> float:
    """Work out arithmetic on plain numbers, as a pocket calculator would."""
    match node:
        case ast.Constant(int(value) | float(value)):
            return float(value)
        case ast.UnaryOp(sign, operand):
            return ARITHMETIC[type(sign)](_sum(operand))
        case ast.BinOp(left, action, right):
            return ARITHMETIC[type(action)](_sum(left), _sum(right))
    raise ValueError


def _one_number(text: str) -> float | None:
    found = NUMBER.fullmatch(text.replace("−", "-").strip("'\" "))
    if not found or THOUSANDS_OR_DECIMALS.fullmatch(found[1]):
        return None
    value = float(found[1].replace(",", "."))
    return value if math.isfinite(value) else None
