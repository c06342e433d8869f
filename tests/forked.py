"""Run the tests' many small builds as forks of a process that has imported Sphinx.

It has nothing of `predprey`, since a build may bring a library of its own.
"""

import multiprocessing
import os
import runpy
import sys
from subprocess import CompletedProcess
from tempfile import NamedTemporaryFile

IMPORTS = [
    "predprey_site.hasten",
    "ipywidgets",
    "joblib",
    "jupyter_book.cli.main",
    "jupyter_book.sphinx",
    "matplotlib.pyplot",
    "myst_nb.sphinx_ext",
    "pandas",
    "sphinx.builders.html",
    "sphinx_book_theme",
    "sphinxcontrib.bibtex",
]


def run_module(arguments, environment):
    """Do as `python -m`, and return the exit status and all that was printed."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(IMPORTS)
    with NamedTemporaryFile("r", encoding="utf-8", errors="replace") as log:
        child = context.Process(target=_run, args=(arguments, environment, log.name))
        child.start()
        child.join()
        return CompletedProcess(arguments, child.exitcode, log.read())


def _run(arguments, environment, log):
    assert "predprey" not in sys.modules
    output = os.open(log, os.O_WRONLY)
    os.dup2(output, 1)
    os.dup2(output, 2)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    sys.argv = arguments
    runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)
