"""What nbval cannot see for itself."""

import ast

import pytest

from support import NOTEBOOKS, REPORTS, code_cells, page_name

pytestmark = pytest.mark.parametrize("path", [*NOTEBOOKS, *REPORTS], ids=page_name)


def test_only_text_is_stored(path):
    for output in (output for cell in code_cells(path) for output in cell.outputs):
        text = output.get("name") == "stdout" or [*output.get("data", [])] == [
            "text/plain"
        ]
        assert text, f"Mend any warning, and run `make outputs`: {output}"


def test_a_cell_that_nbval_does_not_compare_is_checked(path):
    def names(cell, use):
        nodes = ast.walk(ast.parse(cell.source))
        return {x.id for x in nodes if isinstance(x, ast.Name) and type(x.ctx) is use}

    cells = code_cells(path)
    for at, cell in enumerate(cells):
        tags = cell.metadata.get("tags", [])
        assert "nbval-skip" not in tags
        if "nbval-ignore-output" in tags or "checked=False" in cell.source:
            # A cell in view leaves its checks to a later one, which is folded.
            later = [] if "hide-input" in tags else cells[at + 1 :]
            checked = [names(x, ast.Load) for x in later if "assert " in x.source]
            results = names(cell, ast.Store)
            assert "assert " in cell.source or results & set().union(*checked), cell.id


def test_no_cell_is_long(path):
    for cell in code_cells(path):
        assert len(cell.source.splitlines()) <= 60, cell.source[:200]


def test_every_figure_has_alt_text(path):
    for cell in code_cells(path):
        if "show_figure" in cell.source:
            assert cell.metadata["mystnb"]["image"]["alt"], cell.source
