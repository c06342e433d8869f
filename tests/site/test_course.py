"""What `predprey course` writes. test_pack.py has the rest of the pack."""

import ast
import json
import re
from functools import cache

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell

from predprey import book
from predprey.book._answers import answer_key
from support import NOTEBOOKS, REPORTS, code_cells, page_name, predprey, quick

each_chapter = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@cache
def cells(path):
    return nbformat.read(path, as_version=4).cells


def lines(chosen):
    found = (line.strip() for cell in chosen for line in cell.source.splitlines())
    return {line for line in found if len(line) > 25 and "```" not in line}


@each_chapter
def test_no_solution_leaks_and_the_teacher_has_them_all(course, path):
    chapter, student = cells(path), cells(course[False] / path.name)
    solved = [c for c in chapter if "solution" in c.metadata.get("tags", [])]
    others = [c for c in chapter if c not in solved]
    given = "\n".join(cell.source for cell in others)  # an exercise may quote a line
    worked = lines(c for c in solved if "self_check" not in c.metadata)
    secret = {line for line in worked if line not in given}
    handed_out = "\n".join(cell.source for cell in student)
    kept = "\n".join(cell.source for cell in cells(course[True] / path.name))
    assert secret and not any(line in handed_out for line in secret)
    assert all(line in kept for line in secret if ".md)" not in line)
    assert not any(
        cell.get("outputs") or "self_check" in cell.metadata for cell in student
    )
    answers = set(re.findall(r"^answer = (\w+)", handed_out, re.MULTILINE))
    assert answers, "Give at least one exercise a self-check."
    assert answers == {"None"}
    # A cell between a solution's gates that lacked its tag would be handed out.
    inside = False
    for cell in chapter:
        inside |= "{solution-start}" in cell.source
        assert not inside or cell in solved
        inside &= "{solution-end}" not in cell.source


@each_chapter
def test_each_check_takes_its_answer_and_hints_at_a_wrong_one(course, path):
    answers = [
        float(c.outputs[0].text) for c in cells(path) if "self_check" in c.metadata
    ]
    checks = [c for c in cells(course[False] / path.name) if "book.check(" in c.source]
    for answer, check in zip(answers, checks, strict=True):
        exec(check.source, {"book": book, "answer": answer})
        hint = ast.parse(check.source).body[0].value.keywords[0].value.value
        assert f"{answer:g}" not in re.findall(r"-?\d+(?:\.\d+)?", hint)
        for wrong in (2 * answer, answer / 2, -answer, 0):
            with pytest.raises(AssertionError, match=re.escape(hint)):
                exec(check.source, {"book": book, "answer": wrong})


@pytest.mark.parametrize("solutions", [False, True])
def test_there_is_no_raw_markup_or_dead_link(course, solutions):
    for path in course[solutions].rglob("*.ipynb"):
        nbformat.validate(json.loads(path.read_bytes()))
        text = "\n".join(c.source for c in cells(path) if c.cell_type == "markdown")
        assert not re.search(r"```\{|^:::|^:\w+:|^---$|\{\w+\}`", text, re.MULTILINE)
        prose = re.sub(r"(?s)\\begin\{equation.+?\\end\{equation", "", text)
        for target in re.findall(r"\]\(([^)]+)\)", prose):
            file, _, entry = target.partition("#cell-id=")
            assert (path.parent / file).exists(), target
            assert not entry or f'"id": "{entry}"' in (path.parent / file).read_text(
                "utf-8"
            )


@pytest.mark.slow
def test_a_wrong_answer_gets_its_hint_and_no_traceback(course):
    notebook = nbformat.read(course[False] / "primer.ipynb", as_version=4)
    check = next(cell for cell in notebook.cells if "book.check(" in cell.source)
    notebook.cells = [new_code_cell("from predprey import book; answer = 1234"), check]
    with pytest.raises(CellExecutionError):
        NotebookClient(notebook).execute()
    (line,) = check.outputs[0].traceback
    assert line.startswith("1234 is not it. Hint: The ceiling")


@each_chapter
def test_the_teachers_code_is_the_chapters(course, path):
    """So the chapters' own tests stand for these notebooks too."""
    ours = (c for c in code_cells(path) if "self_check" not in c.metadata)
    theirs = iter(cell.source for cell in code_cells(course[True] / path.name))
    assert all(cell.source in theirs for cell in ours)


@pytest.mark.parametrize("path", [*NOTEBOOKS, *REPORTS], ids=page_name)
def test_the_students_code_is_the_books_but_for_solutions(course, path):
    """So the book's tests stand for these too. test_new_study.py runs such a pair."""

    def code(chosen, without):
        return [
            (cell.source, "shared" in tags)
            for cell in chosen
            if cell.cell_type == "code"
            and without not in (tags := cell.metadata.get("tags", []))
        ]

    _, *given = code(cells(course[False] / f"{page_name(path)}.ipynb"), "self-check")
    blanks = ("# Your work", "answer = None  # your number")
    assert [x for x in given if x[0] not in blanks] == code(cells(path), "solution")


@pytest.mark.slow
def test_a_students_work_is_never_overwritten(tmp_path, capsys):
    assert [predprey(capsys, "course", tmp_path)[0] for _ in range(2)] == [0, 0]
    assert predprey(capsys, "course", tmp_path, "--solutions")[0] == 1
    (work := tmp_path / "primer.ipynb").write_text("my work")
    status, _, complaint = predprey(capsys, "course", tmp_path)
    assert status == 1 and "primer.ipynb" in complaint and work.read_text() == "my work"


@quick
@given(st.floats(1e-9, 1e9), st.sampled_from([0.02, 0.25]), st.floats(-0.94, 0.94))
def test_a_check_accepts_the_tolerance_and_no_more(truth, tolerance, share):
    options = {
        "key": answer_key(truth, "h", tolerance),
        "hint": "h",
        "tolerance": tolerance,
    }
    book.check(truth * (1 + tolerance) ** share, **options)
    with pytest.raises(AssertionError):
        book.check(truth * (1 + tolerance) ** 1.1, **options)
    with pytest.raises(TypeError, match="one number"):
        book.check(f"{truth} g", **options)
