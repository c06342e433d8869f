"""How a chapter and its report share code, results and conclusions."""

import ast
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from predprey import book
from predprey.book._build import RESULTS_VARIABLE
from predprey.book._verdict_box import stored
from support import NOTEBOOKS, REPORTS, STUDIES, code_cells

HEADINGS = [
    "The conclusions",
    "Where we differ",
    "What we could not test",
    "Our choices",
    "Slips",
    "All the rows",
]


@pytest.mark.parametrize(("in_build", "runs"), [(True, 1), (False, 3)])
def test_only_a_build_keeps_a_result(tmp_path, monkeypatch, in_build, runs):
    monkeypatch.setenv(RESULTS_VARIABLE, str(tmp_path) * in_build)
    calls = []

    def compute():
        calls.append(time.sleep(0.05))
        return [1.5]

    with ThreadPoolExecutor(3) as pool:
        results = pool.map(lambda _: book.once("a/b: c", compute), range(3))
    assert list(results) == [[1.5]] * 3 and len(calls) == runs
    assert book.once("another", lambda: 2) == 2


def test_a_failure_is_not_kept(tmp_path, monkeypatch):
    monkeypatch.setenv(RESULTS_VARIABLE, str(tmp_path))
    with pytest.raises(ZeroDivisionError):
        book.once("share", lambda: 1 / 0)
    assert book.once("share", lambda: 1 / 2) == 0.5


def test_a_report_sees_the_readers_own_chapter(tmp_path, monkeypatch, capsys):
    shared = {"tags": ["shared"]}
    cells = [
        new_code_cell("rate = 3\nprint(rate)", metadata=shared),
        new_code_cell("rate = 1 / 0"),
        new_code_cell("def eaten(t): return rate * t", metadata=shared),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "search_bias.ipynb")
    (tmp_path / "reports").mkdir()
    monkeypatch.chdir(tmp_path / "reports")
    assert book.from_chapter("search_bias").eaten(2) == 6
    assert capsys.readouterr().out == ""
    with pytest.raises(ValueError, match=r"'morris'.*habitat_selection"):
        book.from_chapter("morris")


def test_each_kept_result_has_one_fixed_name():
    """A name used twice, or inside a function, would give one thing for another."""
    names = Counter()
    for cell in (cell for p in [*NOTEBOOKS, *REPORTS] for cell in code_cells(p)):
        for statement in ast.parse(cell.source).body:
            for call in ast.walk(statement):
                if isinstance(call, ast.Call) and ast.unparse(call.func) == "book.once":
                    assert isinstance(statement, ast.Assign | ast.If), cell.source
                    names[ast.literal_eval(call.args[0])] += 1
    assert set(names.values()) == {1}


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_a_study_has_a_lesson_and_a_report(path):
    lesson = "\n".join(cell.source for cell in code_cells(path))
    assert f'show_verdict("{path.stem}")' in lesson and "Scorecard" not in lesson
    report = nbformat.read(path.parent / "reports" / path.name, as_version=4)
    prose = "\n".join(c.source for c in report.cells if c.cell_type == "markdown")
    headings = [x[3:] for x in prose.splitlines() if x.startswith("## ")]
    assert [x for x in headings if x != "Beyond the paper"] == HEADINGS
    assert 2 <= len(stored(path.stem)) <= 5
