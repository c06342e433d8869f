"""Helpers for several test files."""

import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import ThreadingHTTPServer
from pathlib import Path

import nbformat
from hypothesis import Phase, settings
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
MODELS = sorted(
    f"predprey.{path.parent.name}"
    for path in ROOT.glob("lib/predprey/*/__init__.py")
    if path.parent.name not in ("book", "_cli", "_tables")
)
NOTEBOOKS = sorted(ROOT.glob("chapters/*.ipynb"))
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


@contextmanager
def serve(handler):
    """Run a web server on loopback, and give its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def run_python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        **options,
    )


def predprey(capsys, *arguments):
    """Run the command in this process; return its status, output and complaints."""
    from predprey._cli import main

    return main([*map(str, arguments)]), *capsys.readouterr()


def build_book(source, output):
    """Build as `make book` does, into `output`/_build."""
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    flags = ["--all", "--warningiserror", "--keep-going", "--path-output", output]
    return run_python("-c", jupyter_book, "build", source, *flags)


def run_course_notebook(path):
    """Run a notebook in its own folder, and return what its self-checks said."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    checks = (c for c in notebook.cells if "self-check" in c.metadata.get("tags", []))
    return [cell.outputs[0].text for cell in checks]
