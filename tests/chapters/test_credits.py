"""A figure says whose data it shows. Its cell's `credit` then follows it everywhere."""

import ast
import json
import re

import nbformat
import pytest

from predprey_site.course import course_files
from support import NOTEBOOKS, REPORTS, ROOT, code_cells, page_name

# The ways in which a notebook gets other people's measurements.
LOADERS = {"from_raw_data", "stored_table", "stored_reanalysis", "load_data_sets"}
SOURCE = re.compile(r"[A-Z][\w.]+(?: et al\.)? \(\d{4}")


def summary(cell):
    """The words and numbers that stand for a cell's figure, if it has one."""
    texts = (output.get("data", {}).get("text/plain", "") for output in cell.outputs)
    return "".join(text for text in texts if text.startswith("Figure with"))


def names(node, context):
    return {
        each.id
        for each in ast.walk(node)
        if isinstance(each, ast.Name) and isinstance(each.ctx, context)
    }


def own_names(statement):
    """The names that are local to its functions and comprehensions."""
    parts = list(ast.walk(statement))
    scopes = (x for x in parts if isinstance(x, ast.comprehension | ast.FunctionDef))
    arguments = {x.arg for x in parts if isinstance(x, ast.arg)}
    return arguments.union(*(names(scope, ast.Store) for scope in scopes))


def reaching_data(cells):
    """Yield the cells that load data, or use anything that was made from them."""
    made = set()
    for cell in cells:
        reaches = False
        for statement in ast.parse(cell.source).body:
            called = {getattr(x, "attr", "") for x in ast.walk(statement)}
            given = names(statement, ast.Store) | {getattr(statement, "name", "")}
            own = own_names(statement)
            given, used = given - own, names(statement, ast.Load) - own
            if not isinstance(statement, ast.Assign):
                used -= given  # a loop's own variables
            if called & LOADERS or used & made:
                made |= given
                reaches = True
            else:
                made -= given
        if reaches:
            yield cell


def test_data_are_followed_from_cell_to_cell():
    sources = ["a = book.from_raw_data()", "def f(): return a", "b = f()", "plot(b)"]
    cells = list(map(nbformat.v4.new_code_cell, [*sources, "b = 1", "plot(b)"]))
    assert list(reaching_data(cells)) == cells[:4]


@pytest.mark.parametrize("path", [*NOTEBOOKS, *REPORTS], ids=page_name)
def test_a_figure_of_other_peoples_data_names_them(path):
    for cell in filter(summary, reaching_data(code_cells(path))):
        assert SOURCE.search(cell.metadata.get("credit", "")), cell.id


@pytest.mark.parametrize("path", [*NOTEBOOKS, *REPORTS], ids=page_name)
def test_any_other_figure_has_a_credit_or_says_that_it_is_simulated(path):
    """This catches numbers that were typed in from a paper."""
    for cell in filter(summary, code_cells(path)):
        assert "credit" in cell.metadata or "simulated" in summary(cell).lower(), (
            cell.id
        )


def test_the_credit_is_under_its_figure_in_a_students_notebook():
    files = course_files(ROOT, nbformat.v4.new_code_cell(), lite=True)
    for path in NOTEBOOKS:
        texts = ["".join(x["source"]) for x in json.loads(files[path.name])["cells"]]
        for cell in (cell for cell in code_cells(path) if "credit" in cell.metadata):
            assert texts[texts.index(cell.source) + 1] == f"*{cell.metadata.credit}*"
