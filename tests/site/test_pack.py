"""The course pack: worksheets, wheel, data and the teacher's questions."""

import re
from unicodedata import normalize
from zipfile import ZipFile

import nbformat
import pytest

from predprey.downloads import _at_hand
from predprey_site.course import _worksheet, worksheet_names
from support import NOTEBOOKS, ROOT, code_cells, run_course_notebook

WORKSHEETS = worksheet_names(ROOT)
each_study = pytest.mark.parametrize("name", WORKSHEETS.values())


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_solved_exercises_run_alone_and_pass_their_checks(course, path, tmp_path):
    file = course[True] / f"worksheets/{WORKSHEETS.get(path.stem)}.ipynb"
    if path.stem not in WORKSHEETS:
        notebook = nbformat.read(course[True] / path.name, as_version=4)
        notebook.cells = _worksheet(path.stem, notebook.cells)
        nbformat.write(notebook, file := tmp_path / path.name)
    replies = run_course_notebook(file)
    assert len(replies) == path.read_text("utf-8").count('"self_check"') > 0
    assert all(reply.startswith("Right") for reply in replies)


@each_study
def test_a_worksheet_comes_to_its_exercises_at_once(course, name):
    cells = nbformat.read(course[False] / f"worksheets/{name}.ipynb", 4).cells
    assert any(cell.source.startswith("### Exercise") for cell in cells[:5])


def test_a_students_chapter_runs_and_its_report_finds_it(course):
    replies = run_course_notebook(course[False] / "search_bias.ipynb")
    assert replies and all(reply.startswith("Not answered") for reply in replies)
    assert run_course_notebook(course[False] / "reports/search_bias.ipynb") == []


@each_study
def test_marking_notes_are_right_and_only_for_the_teacher(course, name):
    text = (course[True] / f"questions/{name}.md").read_text("utf-8")
    assert text.count("### Marking notes") == 2 and "## Rubric" in text
    blocks = re.findall(r"```python\n(.+?)```", text, re.DOTALL)
    assert blocks and all("assert " in code for code in blocks)
    for code in blocks:
        exec(code, {})
    assert not (course[False] / "questions").exists()


def test_the_wheel_holds_no_solution(course):
    (wheel,) = course[False].glob("predprey-*.whl")
    assert wheel.name in (course[False] / "requirements.txt").read_text()
    names = ZipFile(wheel).namelist()
    assert "predprey/_data/downloads.txt" in names
    assert all("/reports/" in name for name in names if "/_book/" in name)


def test_the_data_come_with_their_licence_and_a_credit_each(course, experiments):
    credits = (course[False] / "data/CREDITS.md").read_text("utf-8")
    # The files' names have no accents.
    credits = normalize("NFD", credits).encode("ascii", "ignore").decode()
    assert "Copyright (c) 2020 Daniel B. Stouffer & Mark Novak" in credits
    for name, path in _at_hand().items():
        assert (course[False] / "data" / name).read_bytes() == path.read_bytes()
        if study := re.match(r"(?:von)?([A-Z]\w+?)_(\d{4})", name):
            assert re.search(f"{study[1]}.*{study[2]}", credits), name


def test_the_first_cell_says_what_it_needs(course, tmp_path, monkeypatch):
    first = code_cells(course[False] / "primer.ipynb")[0].source
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("importlib.util.find_spec", lambda _: None)
    with pytest.raises(RuntimeError, match="from your course pack"):
        exec(re.sub("ADDRESS = '.*'", "ADDRESS = ''", first), {})
