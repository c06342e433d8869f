"""Break things on purpose, and see that the build or the tests notice."""

import os
import re
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from support import ROOT, build_book, run_python


def small_book(folder, prose="Fine.", code="1 / 1", address=""):
    """Build a book of one notebook and one other page."""
    (folder / "chapters").mkdir()
    for name in ("_config.yml", "chapters/references.bib"):
        shutil.copy(ROOT / name, folder / name)
    settings = (folder / "_config.yml").read_text()
    (folder / "_config.yml").write_text(
        settings.replace('url: ""', f'url: "{address}"')
    )
    toc = "format: jb-book\nroot: chapters/page\nchapters:\n- file: chapters/other\n"
    (folder / "chapters/other.md").write_text("# Another page\n")
    (folder / "_toc.yml").write_text(toc)
    notebook = new_notebook(
        cells=[new_markdown_cell(f"# Title\n\n{prose}"), new_code_cell(code)],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python"}},
    )
    nbformat.write(notebook, folder / "chapters/page.ipynb")
    return build_book(folder, folder)


@pytest.mark.parametrize("in_config", [True, False])
def test_launch_buttons_appear_once_there_is_an_address(
    tmp_path, monkeypatch, in_config
):
    placeholder = "https://github.com/OWNER/NAME.git"
    monkeypatch.setenv("PREDPREY_REPOSITORY", placeholder * (not in_config))
    assert small_book(tmp_path, address=placeholder * in_config).returncode == 0
    page = (tmp_path / "_build/html/chapters/page.html").read_text("utf-8")
    assert "/v2/gh/OWNER/NAME/main?urlpath=lab/tree/chapters/page.ipynb" in page


@pytest.mark.parametrize(
    ("prose", "code", "complaint"),
    [
        ("Fine.", "1 / 1", None),
        ("Fine.", "1 / 0", "ZeroDivisionError"),
        ("{cite}`nobody`", "1 / 1", "nobody"),
    ],
    ids=["sound", "a cell raises", "a warning"],
)
def test_the_build_fails_on_an_error_or_a_warning(tmp_path, prose, code, complaint):
    build = small_book(tmp_path, prose, code)
    assert (build.returncode != 0) == bool(complaint), build.stdout
    assert (complaint or "build succeeded") in build.stdout


EDITS = {  # the code, its replacement, and a mark of the cell that must fail
    "functional_responses": [
        # A printed number.
        ("for P in (1, 10):", "for P in (1, 11):", "def attacked"),
        # The data behind a figure.
        ("linspace(0, 650, 100)", "linspace(0, 655, 100)", "ranking ="),
        # One value in the middle of a table.
        (
            "our_T = ",
            "study.tests.loc[30, 'statistic'] += 1\nour_T = ",
            "our_T =",
        ),
    ],
    # A verdict, with no number changed.
    "reports/functional_responses": [("0.5 * set6.a", "0.001 * set6.a", "card.show()")],
}


@pytest.mark.parametrize("name", EDITS)
def test_a_changed_number_or_verdict_fails_the_tests(tmp_path, name):
    edits = EDITS[name]
    notebook = nbformat.read(ROOT / f"chapters/{name}.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    expected = set()
    for old, new, mark in edits:
        (cell,) = (cell for cell in cells if old in cell.source)
        cell.source = cell.source.replace(old, new)
        expected |= {k for k, cell in enumerate(cells) if mark in cell.source}
    nbformat.write(notebook, tmp_path / "edited.ipynb")
    for settings in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / settings, tmp_path)

    # The stored fits make this quick, and show that the chapter needs no raw data.
    no_data = {**os.environ, "PREDPREY_DATA": str(tmp_path)}
    tests = run_python("-m", "pytest", "edited.ipynb", cwd=tmp_path, env=no_data)
    failed = set(map(int, re.findall(r"FAILED \S+::Cell (\d+)", tests.stdout)))
    assert failed == expected and len(failed) == len(edits), tests.stdout[-3000:]
    assert "caused an exception" not in tests.stdout


def test_no_skips_turns_a_skip_into_a_failure(tmp_path):
    shutil.copy(ROOT / "conftest.py", tmp_path)
    (tmp_path / "test_it.py").write_text("import pytest\ndef test(): pytest.skip()\n")
    assert run_python("-m", "pytest", cwd=tmp_path).returncode == 0
    assert run_python("-m", "pytest", "--no-skips", cwd=tmp_path).returncode == 1
