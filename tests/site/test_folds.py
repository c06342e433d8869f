"""The code that a page shows."""

import ast

import pytest

from predprey_site.folds import without_checks
from support import NOTEBOOKS, code_cells

CHECK = 'with book.text_says("It is so"):\n    assert x\n'
INNER = 'with book.text_says("It is so"): assert x'


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        (f"x = 1\n{CHECK}print(x)", "x = 1\nprint(x)"),
        (f"# Only a check\n{CHECK}\n{CHECK}", ""),
        (f"x = 1\nif x:\n    {INNER}", "x = 1"),
        (f"if x:\n    {INNER}\n    print(x)", "if x:\n    print(x)"),
        (f"if x:\n    {INNER}\nelse:\n    print(x)", None),
        ("with open(name) as file:\n    assert file", None),
        (f"%time x = 1\n{CHECK}", None),
        ("# Only a comment", None),
    ],
)
def test_checks_of_prose_are_left_out_and_nothing_else(code, shown):
    assert without_checks(code) == (code if shown is None else shown)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_lesson_shows_sound_code_and_no_assert(path):
    for cell in code_cells(path):
        shown = ast.walk(ast.parse(without_checks(cell.source)))
        assert not any(isinstance(node, ast.Assert) for node in shown), cell.id
