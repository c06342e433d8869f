"""What `predprey course` writes. test_pack.py and test_worksheets.py have the rest."""

import json
import re
from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_output

from predprey import book
from predprey_site.check_forms import add_forms
from predprey_site.self_checks import is_check, key_of
from support import NOTEBOOKS, REPORTS, code_cells, page_name, predprey

each_chapter = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@cache
def cells(path):
    return nbformat.read(path, as_version=4).cells


def keys_cell(path):
    return next(cell for cell in cells(path) if "SELF_CHECKS = " in cell.source)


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
def test_each_check_takes_its_answer_and_names_the_usual_mistakes(course, path, capsys):
    def attempt(check, value):
        answered = check.source.replace("None", repr(value), 1)
        exec(f"{keys.source}\n{answered}", {"book": book})
        return "".join(capsys.readouterr())

    keys = keys_cell(course[False] / path.name)
    ours = [cell for cell in cells(path) if is_check(cell)]
    theirs = [
        (question, cell)
        for question, cell in pairwise(cells(course[False] / path.name))
        if "book.check(" in cell.source
    ]
    for cell, (question, check) in zip(ours, theirs, strict=True):
        answer = float(cell.outputs[0].text)
        assert attempt(check, answer).startswith("Right")
        key = key_of(cell)
        assert key.mistakes, f"Give {cell.id} its usual mistakes."
        for words, wrong in [*key.mistakes.items(), (key.hint, 12345.6 * answer)]:
            assert f"{answer:g}" not in re.findall(
                r"(?<!\w)(?<!eq\. )-?\d+(?:\.\d+)?", words
            )
            assert words in attempt(check, wrong)
        for wrong in (2 * answer, answer / 2, -answer, 0):
            assert not attempt(check, wrong).startswith("Right")
        asked, _, precision = question.source.partition("Be within")
        assert precision.startswith(f" {100 * key.tolerance:g}%")
        assert not re.search("decimal place|significant|nearest", asked)
        assert ("percentage" in asked) == (key.out_of == 100), cell.id
        assert bool(re.search("0 (and|to) 1", asked)) == (key.out_of == 1), cell.id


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
def test_a_wrong_answer_stops_nothing_and_a_mistyped_one_is_not_praised(course):
    notebook = nbformat.read(course[False] / "primer.ipynb", as_version=4)
    check = next(cell for cell in notebook.cells if "book.check(" in cell.source)
    wrong, right, mistyped = tries = [
        new_code_cell(check.source.replace("None", x, 1))
        for x in ("777", "125", "125 prey")
    ]
    mistyped.metadata.tags = ["raises-exception"]
    keys = keys_cell(course[False] / "primer.ipynb").source
    notebook.cells = [new_code_cell(f"from predprey import book\n{keys}"), *tries]
    NotebookClient(notebook).execute()
    assert wrong.outputs[0].text.startswith("777 is not it. Hint: The ceiling")
    assert right.outputs[0].text == "Right, to within 2%. You gave 125.\n"
    assert [output.get("ename") for output in mistyped.outputs] == ["SyntaxError"]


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
    added = ("# Your work", "# Set-up of the self-checks")
    kept = [x for x in given if not x[0].startswith(added)]
    assert kept == code(cells(path), "solution")


@pytest.mark.slow
def test_a_students_work_is_never_overwritten(tmp_path, capsys):
    assert [predprey(capsys, "course", tmp_path)[0] for _ in range(2)] == [0, 0]
    assert predprey(capsys, "course", tmp_path, "--solutions")[0] == 1
    (work := tmp_path / "primer.ipynb").write_text("my work")
    status, _, complaint = predprey(capsys, "course", tmp_path)
    assert status == 1 and "primer.ipynb" in complaint and work.read_text() == "my work"


@pytest.mark.parametrize(
    ("outputs", "complaint"),
    [
        ([], "make outputs"),
        (["0"], "other than 0"),
        (["6", "6.1 | Too near."], "6.1 would be told 'Right"),
        (["6", "3 | Half.\n3.01 | Also half."], "3.01 would be told .+ Half"),
    ],
)
def test_a_check_that_could_not_work_is_refused(outputs, complaint):
    about = {"question": "How many?", "hint": "Count.", "tolerance": 0.02}
    cell = new_code_cell(id="check-it", metadata={"self_check": about})
    cell.outputs = [new_output("stream", text=text) for text in outputs[:1]]
    cell.outputs += [new_output("display_data", {"text/plain": x}) for x in outputs[1:]]
    with pytest.raises(ValueError, match=f"check-it.+{complaint}"):
        key_of(cell)


def test_a_copy_with_a_loose_or_cleared_check_keeps_its_other_forms(tmp_path):
    """The first release had a tolerance of 0.7."""
    lesson = nbformat.read(next(x for x in NOTEBOOKS if x.stem == "search_bias"), 4)
    loose, cleared, *others = (x for x in lesson.cells if "self_check" in x.metadata)
    loose.metadata.self_check.tolerance, cleared.outputs = 0.7, []
    nbformat.write(lesson, path := tmp_path / "lesson.ipynb")
    app = SimpleNamespace(env=SimpleNamespace(doc2path=lambda _: path))
    add_forms(app, "lesson", source := [path.read_text("utf-8")])
    assert source[0].count("<form") == len(others) > 0
