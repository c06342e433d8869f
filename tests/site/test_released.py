"""What readers kept from the released book still works."""

import shutil
import subprocess

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from support import ROOT, build_book, run_python

RELEASE = "0d4a3b1"
CHAPTER = "chapters/search_bias.ipynb"
STAND_IN = nbformat.writes(new_notebook(cells=[new_markdown_cell("# A chapter")]))


@pytest.fixture
def copy(tmp_path):
    """One chapter of the release, with its settings and the pages that gather rows."""
    pages = ["scorecard.md", "errata.md", "bibliography.md", "references.bib"]
    (tmp_path / "chapters").mkdir()
    for name in ["_config.yml", CHAPTER, *(f"chapters/{page}" for page in pages)]:
        git = ["git", "-C", ROOT, "show", f"{RELEASE}:{name}"]
        if (shown := subprocess.run(git, capture_output=True)).returncode:
            pytest.skip("needs the project's git history")
        (tmp_path / name).write_bytes(shown.stdout)
    return tmp_path


def test_a_released_chapter_gives_its_stored_output(copy):
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / name, copy)
    tests = run_python("-m", "pytest", CHAPTER, cwd=copy)
    assert tests.returncode == 0, tests.stdout[-3000:]


def test_a_released_copy_of_the_book_builds(copy):
    pages = ["search_bias", "errata", "bibliography"]
    # The chapter links to this one, which would take long to run.
    (copy / "chapters/short_term_competition.ipynb").write_text(STAND_IN)
    pages.append("short_term_competition")
    (copy / "_toc.yml").write_text(
        "format: jb-book\nroot: chapters/scorecard\nchapters:\n"
        + "".join(f"- file: chapters/{page}\n" for page in pages)
    )
    build = build_book(copy, copy)
    assert build.returncode == 0, build.stdout[-3000:]
    rows = pd.read_csv(copy / "_build/html/scorecard.csv")
    assert len(rows) == 42 and (rows.verdict == "reproduced").sum() == 24
    # Rows that state no basis must not be taken for independent ones.
    assert set(rows.basis.dropna()) == {"none"}
