"""A second build runs only what has changed, and never shows a stale result."""

import hashlib
import os
import shutil

import nbformat
import pandas as pd
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from predprey.book._build import RESULTS_VARIABLE
from support import ROOT, build_book

RAW = b"made,up\n"
CHAPTER = """\
from predprey import book, downloads
from predprey._paths import DATA
from predprey.study import CONSTANT
try:
    raw = 10 * bool(downloads.fetch("raw.csv"))
except downloads.DataUnavailable:
    raw = 0
total = book.once("total", lambda: CONSTANT + int((DATA / "n.txt").read_text()) + raw)
"""
REPORT = """\
from predprey import book
total = book.from_chapter("study").total
card = book.Scorecard("study")
card.conclusion("key", f"The total is {total}.")
card.using("independent", "key").exact("Table 1", "The total", "101", total)
card.show()
"""


def write(path, *cells):
    """Write a notebook that notes each of its runs in a log."""
    name = f"{path.parent.name}/{path.stem} "
    log = f"import os; print({name!r}, file=open(os.environ['LOG'], 'a'), flush=True)"
    cells = [new_markdown_cell("# Title"), new_code_cell(log), *cells]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata=kernel), path)


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_each_kind_of_change_reaches_the_page_and_the_scorecard(tmp_path):
    skipped = shutil.ignore_patterns("*.nb[ic]")
    shutil.copytree(ROOT / "lib", tmp_path / "lib", ignore=skipped)
    files = {
        "lib/predprey/study/__init__.py": "CONSTANT = 100",
        "data/n.txt": "1",
        "data/downloads.txt": f"https:\nraw.csv {hashlib.sha256(RAW).hexdigest()}",
        "chapters/references.bib": "",
        "_config.yml": (ROOT / "_config.yml").read_text(),
        "_toc.yml": "format: jb-book\nroot: chapters/other\nchapters:\n"
        "- file: chapters/study\n- file: chapters/reports/study\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    chapter, report = (tmp_path / f"chapters/{x}study.ipynb" for x in ("", "reports/"))
    shared = new_code_cell(CHAPTER, metadata={"tags": ["shared"]})
    shown = new_code_cell("book.show_verdict('study'); book.say(f'Found {total}')")
    write(chapter, shared, shown)
    write(report, new_code_cell(REPORT))
    write(tmp_path / "chapters/other.ipynb", new_code_cell("import predprey.book"))
    log, site = tmp_path / "log", tmp_path / "_build/html"
    settings = os.environ | {
        "PYTHONPATH": str(tmp_path / "lib"),
        "PREDPREY_DATA": str(tmp_path),
        "LOG": str(log),
    }
    del settings[RESULTS_VARIABLE]

    def build(total, words="The total is"):
        """Check the total wherever it is shown, and return the notebooks that ran."""
        log.write_text("")
        done = build_book(tmp_path, tmp_path, env=settings)
        assert done.returncode == 0, done.stdout[-3000:]
        page = (site / "chapters/study.html").read_text("utf-8")
        assert f"Found {total}<" in page and f"{words} {total}." in page
        assert pd.read_csv(site / "scorecard.csv").ours.tolist() == [total]
        return set(log.read_text().split())

    study = {"chapters/study", "reports/study"}
    assert build(101) == study | {"chapters/other"}
    replace(chapter, "# Title", "# A new title")
    assert build(101) == set()
    assert "A new title" in (site / "chapters/study.html").read_text("utf-8")
    replace(tmp_path / "lib/predprey/study/__init__.py", "100", "2000")
    assert build(2001) == study
    replace(chapter, "raw = 0", "raw = 20")
    assert build(2021) == study
    replace(report, "The total is", "We count")
    assert build(2021, "We count") == {"reports/study"}
    replace(tmp_path / "data/n.txt", "1", "2")
    build(2022, "We count")
    (tmp_path / "raw.csv").write_bytes(RAW)
    build(2012, "We count")
