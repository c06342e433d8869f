"""Helpers for several test files."""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import pytest
from hypothesis import Phase, settings
from nbclient import NotebookClient

import forked
from predprey.downloads import DataUnavailable
from predprey_site import forking

ROOT = Path(__file__).parents[1]
MODELS = sorted(
    f"predprey.{path.parent.name}"
    for path in ROOT.glob("lib/predprey/*/__init__.py")
    if path.parent.name != "book" and not path.parent.name.startswith("_")
)
NOTEBOOKS = sorted(ROOT.glob("chapters/*.ipynb"))
REPORTS = sorted(ROOT.glob("chapters/reports/*.ipynb"))
# The chapters that reproduce a study each have a model of their name.
STUDIES = [path for path in NOTEBOOKS if f"predprey.{path.stem}" in MODELS]
quick = settings(
    max_examples=60,
    deadline=None,
    derandomize=True,
    database=None,
    # Shrinking a failure can take minutes.
    phases=[Phase.explicit, Phase.generate],
)


def page_name(path):
    """Such as "primer" or "reports/search_bias"."""
    return path.relative_to(ROOT / "chapters").with_suffix("").as_posix()


def code_cells(path):
    cells = nbformat.read(path, as_version=4).cells
    return [cell for cell in cells if cell.cell_type == "code"]


@contextmanager
def serve(handler):
    """Run a web server on loopback, and give its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def serve_folder(folder, log=lambda request_line: None):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            log(self.requestline)

    return serve(partial(Quiet, directory=folder))


def run_python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        **options,
    )


def run_without_numba(*arguments):
    """Run a script, which must succeed, as plain Python. Return what it printed."""
    paths = filter(None, [str(ROOT / "tests"), os.environ.get("PYTHONPATH")])
    plain = {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": os.pathsep.join(paths)}
    run = run_python(*arguments, env=os.environ | plain)
    assert run.returncode == 0, run.stdout
    return run.stdout


def predprey(capsys, *arguments):
    """Run the command in this process; return its status, output and complaints."""
    from predprey_site.cli import main

    return main([*map(str, arguments)]), *capsys.readouterr()


def build_book(top, env=os.environ):
    """Build as `make book` does."""
    command = ["predprey_site.build", "build", top, "--warningiserror", "--keep-going"]
    if forking.POSSIBLE:
        return forked.run_module([*map(str, command)], dict(env))
    return run_python("-m", *command, env=env)


def run_course_notebook(path):
    """Run a notebook in its own folder, and return what its self-checks said."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    checks = (c for c in notebook.cells if "self-check" in c.metadata.get("tags", []))
    return [cell.outputs[0].text for cell in checks]


@contextmanager
def skipping_without_data():
    try:
        yield
    except DataUnavailable:
        pytest.skip("needs the raw data: run `predprey data` or set PREDPREY_DATA")
