"""Break a notebook on purpose, and see that the tests notice."""

import re
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from predprey_site.outputs import store_outputs
from predprey_site.running import Runner
from support import ROOT, run_python

pytestmark = pytest.mark.slow
SET_UP = """\
import pandas as pd
from matplotlib.figure import Figure
from predprey import book

def curves(top, *labels):
    panel = Figure().subplots()
    panel.plot([0, top], label=labels[0])
    panel.plot([top, 0], label=labels[1])
    panel.legend()
    book.show_figure(panel.figure)

def scored(limit):
    card = book.Scorecard("made-up")
    card.pattern("Text", "It is small", 1 < limit, ours=1)
    card.show()
"""
# Each cell as its output was stored, and as it is tested.
EDITS = [
    ("print(10)", "print(11)"),
    ("curves(650, 'a', 'b')", "curves(655, 'a', 'b')"),
    ("curves(650, 'a', 'b')", "curves(650, 'b', 'a')"),
    (
        "book.show_table(pd.DataFrame({'T': range(99)}))",
        "book.show_table(pd.DataFrame({'T': range(99)}).replace(50, 51))",
    ),
    ("scored(2)", "scored(0.5)"),
]


def test_a_changed_number_label_or_verdict_fails_and_so_does_a_lost_output(tmp_path):
    sound = [stored for stored, _ in EDITS]
    sources = [SET_UP, *sound, *sound, "print('stripped')", "print('never run')"]
    path = tmp_path / "edited.ipynb"
    nbformat.write(new_notebook(cells=[*map(new_code_cell, sources)]), path)
    store_outputs(Runner.of_book(tmp_path), [path])
    notebook = nbformat.read(path, as_version=4)
    *_, stripped, never_run = notebook.cells
    stripped.outputs, never_run.outputs, never_run.execution_count = [], [], None
    first = 1 + len(sound)
    for cell, (_, edited) in zip(notebook.cells[first:], EDITS, strict=False):
        cell.source = edited
    nbformat.write(notebook, path)
    for settings in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / settings, tmp_path)
    (tmp_path / "test_it.py").write_text("import pytest\ndef test(): pytest.skip()\n")

    said = run_python("-m", "pytest", ".", "--no-skips", cwd=tmp_path).stdout
    failed = set(map(int, re.findall(r"FAILED \S+::Cell (\d+)", said)))
    assert failed == set(range(first, len(sources))), said[-3000:]
    assert "caused an exception" not in said
    assert "FAILED test_it.py" in said and "--no-skips forbids" in said
