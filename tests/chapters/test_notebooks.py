"""What nbval cannot see for itself."""

import ast

import pytest

from support import NOTEBOOKS, REPORTS, code_cells, page_name

pytestmark = pytest.mark.parametrize("path", [*NOTEBOOKS, *REPORTS], ids=page_name)


def shows(cell):
    statements = ast.parse(cell.source).body
    run = [each for each in statements if not isinstance(each, ast.FunctionDef)]
    return any(".show" in ast.unparse(each) for each in run)


def without_stored_output(cells):
    """nbval passes a cell that was never run, without comparing anything."""
    return [
        cell.source
        for cell in cells
        if cell.execution_count is None or (shows(cell) and not cell.outputs)
    ]


def test_outputs_are_stored(path):
    assert without_stored_output(code_cells(path)) == [], "Run `make outputs`."


@pytest.mark.parametrize("keep_counts", [False, True])
def test_a_stripped_notebook_is_caught(path, keep_counts):
    cells = code_cells(path)
    for cell in cells:
        cell.outputs = []
        cell.execution_count = cell.execution_count if keep_counts else None
    assert without_stored_output(cells)


def test_only_text_is_stored(path):
    for output in (output for cell in code_cells(path) for output in cell.outputs):
        assert output.get("name") == "stdout" or list(output.data) == ["text/plain"]


def test_a_cell_that_nbval_does_not_compare_checks_itself(path):
    for cell in code_cells(path):
        tags = cell.metadata.get("tags", [])
        assert "nbval-skip" not in tags
        if "nbval-ignore-output" in tags or "checked=False" in cell.source:
            assert "assert " in cell.source, cell.source


def test_no_cell_is_long(path):
    for cell in code_cells(path):
        assert len(cell.source.splitlines()) <= 60, cell.source[:200]


def test_every_figure_has_alt_text(path):
    for cell in code_cells(path):
        if "show_figure" in cell.source:
            assert cell.metadata["mystnb"]["image"]["alt"], cell.source
