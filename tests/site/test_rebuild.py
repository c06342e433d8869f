"""A second build runs only what has changed, and never shows a stale result."""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from predprey_site.running import Runner
from support import ROOT, build_book, run_python

pytestmark = pytest.mark.slow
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
# Makes each change in turn, counts the notebooks that it would rerun, and undoes it.
STALE = """\
import ast, sys
from pathlib import Path
from predprey_site.running import Runner
for name, content in ast.literal_eval(sys.argv[1]).items():
    before = path.read_bytes() if (path := Path(name)).exists() else None
    path.write_bytes(content)
    runner = Runner.of_book(Path.cwd())
    print(sum(not runner.kept(p) for p in runner.chapters.rglob("*.ipynb")))
    path.write_bytes(before) if before else path.unlink()
"""
# An extension that presses Ctrl-C as a page is about to be written, if asked to.
CUT_OFF = """\
import os
def setup(app):
    def cut(app, page, *_):
        if page == os.environ.get("CUT_AT"):
            raise KeyboardInterrupt
    app.connect("html-page-context", cut)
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


@pytest.fixture
def settings(tmp_path):
    """Lay out a small book with a library of its own, and give its environment."""
    skipped = shutil.ignore_patterns("*.nb[ic]")
    shutil.copytree(ROOT / "lib", tmp_path / "lib", ignore=skipped)
    config = (ROOT / "_config.yml").read_text()
    files = {
        "lib/predprey/study/__init__.py": "CONSTANT = 100",
        "lib/cut_off.py": CUT_OFF,
        "data/n.txt": "1",
        "data/downloads.txt": f"https:\nraw.csv {hashlib.sha256(RAW).hexdigest()}",
        "chapters/references.bib": "",
        "_config.yml": config.replace("- myst_nb", "- myst_nb\n      - cut_off"),
        "_toc.yml": "format: jb-book\nroot: chapters/other\nchapters:\n"
        "- file: chapters/study\n- file: chapters/reports/study\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    shared = new_code_cell(CHAPTER, metadata={"tags": ["shared"]})
    shown = new_code_cell("book.show_verdict('study'); book.say(f'Found {total}')")
    write(tmp_path / "chapters/study.ipynb", shared, shown)
    write(tmp_path / "chapters/reports/study.ipynb", new_code_cell(REPORT))
    write(tmp_path / "chapters/other.ipynb", new_code_cell("import predprey.book"))
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, [tmp_path / "lib", ROOT / "tools"])),
        "PREDPREY_DATA": str(tmp_path),
        "LOG": str(tmp_path / "log"),
    }


def test_each_kind_of_change_reaches_the_page_and_the_scorecard(tmp_path, settings):
    chapter, report = (tmp_path / f"chapters/{x}study.ipynb" for x in ("", "reports/"))
    log, site = tmp_path / "log", tmp_path / "_build/html"

    def build(total, words="The total is"):
        """Check the total wherever it is shown, and return the notebooks that ran."""
        done = build_book(tmp_path, env=settings)
        assert done.returncode == 0, done.stdout[-3000:]
        page = (site / "chapters/study.html").read_text("utf-8")
        assert f"Found {total}<" in page and f"{words} {total}." in page
        assert pd.read_csv(site / "scorecard.csv").ours.tolist() == [total]
        ran = set(log.read_text().split())
        log.write_text("")
        return ran

    study = {"chapters/study", "reports/study"}
    assert build(101) == study | {"chapters/other"}
    edited = chapter.read_bytes().replace(b"w = 0", b"w = 9")
    changes = {"chapters/study.ipynb": edited, "data/n.txt": b"2", "raw.csv": RAW}
    stale = run_python("-c", STALE, changes, cwd=tmp_path, env=settings, check=True)
    assert stale.stdout.split() == ["2", "3", "3"]

    replace(chapter, "# Title", "# A new title")
    replace(report, "The total is", "We count")
    assert build(101, "We count") == {"reports/study"}
    assert "A new title" in (site / "chapters/study.html").read_text("utf-8")

    # The notebooks run, the build is cut off, and the next must write their pages.
    replace(tmp_path / "lib/predprey/study/__init__.py", "100", "2000")
    cut = settings | {"CUT_AT": "chapters/reports/study"}
    assert build_book(tmp_path, env=cut).returncode
    assert "Found 101<" in (site / "chapters/study.html").read_text("utf-8")
    assert sorted(log.read_text().split()) == sorted(study)
    log.write_text("")
    assert build(2001, "We count") == set()
    assert "<td>2001</td>" in (site / "chapters/reports/study.html").read_text("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_stops_notebooks_that_would_never_end(tmp_path, settings):
    endless = new_code_cell("import time\nwhile True: time.sleep(1)")
    for name in "abcdef":  # more than can run at once
        write(tmp_path / f"endless/{name}.ipynb", endless)
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from pathlib import Path; from predprey_site.running import Runner\n"
        "paths = list(Path('endless').glob('*'))\n"
        # Sphinx, too, goes straight out without closing what it opened.
        "running = Runner(Path('endless'), Path('runs')).running(paths)\n"
        "[run.result() for run in running.__enter__().values()]"
    )
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=tmp_path, env=settings) as build:
        try:
            while build.poll() is None and not (tmp_path / "log").exists():
                time.sleep(0.1)
            build.send_signal(signal.SIGINT)
            assert build.wait(timeout=120) == -signal.SIGINT
        finally:
            build.kill()
    assert len((tmp_path / "log").read_text().split()) < 6


def test_no_notebook_sees_what_another_did(tmp_path, monkeypatch):
    """So many share their imports, where a process can fork."""
    monkeypatch.setenv("LOG", str(tmp_path / "log"))
    code = (
        "import subprocess, numpy as np, matplotlib.pyplot as plt, beside\n"
        "assert not hasattr(np, 'seen') and subprocess.call('exit 3', shell=True)\n"
        "np.seen = print(np.random.random(), beside.NAME); plt.plot([1]);"
    )
    paths = [tmp_path / f"{name}/{name}.ipynb" for name in "abcde"]
    for path in paths:
        write(path, new_code_cell(code))
        path.with_name("beside.py").write_text(f"NAME = {path.stem!r}")
    runner = Runner(tmp_path, tmp_path / "runs")
    with runner.running(paths) as runs:
        [run.result() for run in runs.values()]
    outputs = [runner.with_outputs(path).cells[-1].outputs for path in paths]
    numbers, names = zip(*(said.text.split() for said, _ in outputs), strict=True)
    assert len(set(numbers)) == 5 and "".join(names) == "abcde"
    assert all("image/png" in figure.data for _, figure in outputs)
