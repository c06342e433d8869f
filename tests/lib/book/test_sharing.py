"""How a report takes names from its chapter."""

from collections.abc import Callable
from typing import NamedTuple

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from predprey import book


@pytest.fixture(autouse=True)
def readers_own_chapter(tmp_path, monkeypatch):
    shared = {"tags": ["shared"]}
    cells = [
        new_code_cell("rate = 3\nprint(rate)", metadata=shared),
        new_code_cell("rate = 1 / 0"),
        new_code_cell("def eaten(t): return rate * t", metadata=shared),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "search_bias.ipynb")
    (tmp_path / "reports").mkdir()
    monkeypatch.chdir(tmp_path / "reports")


def test_a_report_sees_the_readers_own_chapter(capsys):
    assert book.from_chapter("search_bias").eaten(2) == 6
    assert capsys.readouterr().out == ""
    with pytest.raises(ValueError, match=r"'morris'.*habitat_selection"):
        book.from_chapter("morris")


def taking(**fields):
    return book.from_chapter("search_bias", NamedTuple("Lesson", fields.items()))


def test_it_gets_what_it_names_and_no_more():
    lesson = taking(eaten=Callable[[float], float])
    assert lesson.eaten(2) == 6 and not hasattr(lesson, "rate")
    assert taking(rate=float) == (3,)


def test_a_missing_name_or_a_wrong_type_is_named():
    with pytest.raises(NameError, match=r"'speed'.*search_bias.*'shared'"):
        taking(speed=float)
    with pytest.raises(TypeError, match=r"'rate' has type int.*list\[float\]"):
        taking(rate=list[float])
