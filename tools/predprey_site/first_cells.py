"""The cell that starts a handed-out notebook, and gets the library ready."""

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

# The library is not on PyPI, where its name could belong to anyone.
INSTALLER = """\
# Set-up: installs the book's library if it is missing, as on Colab
import os
import subprocess
import sys
from importlib import invalidate_caches
from importlib.util import find_spec
from pathlib import Path

ADDRESS = {address!r}  # where pip can find the library, if its wheel is not here
nearby = [Path.cwd(), Path.cwd().parent]
if not find_spec("predprey"):
    wheels = [x.as_uri() for place in nearby for x in place.glob("predprey-*.whl")]
    if not (source := max(wheels, default=ADDRESS)):
        raise RuntimeError(
            "Put the file predprey-....whl from your course pack beside this notebook "
            "(on Colab, upload it), and run this cell again."
        )
    command = ["-m", "pip", "install", "--quiet", f"predprey[notebooks] @ {{source}}"]
    done = subprocess.run([sys.executable, *command], capture_output=True, text=True)
    print(done.stderr if done.returncode else "Installed predprey.")
    invalidate_caches()
for place in nearby:
    if (place / "data/CREDITS.md").exists():  # the pack's copy of the public data
        os.environ.setdefault("PREDPREY_DATA", str(place / "data"))
del nearby, place"""

IN_BROWSER = """\
# Set-up: loads Python into your browser. Allow a minute, and longer the first time.
# Your work is kept in this browser only. To be safe, use File > Download.
%pip install -q predprey ipywidgets"""


def installer(repository: str) -> NotebookNode:
    """Return the cell for a computer or Colab. `repository` may be empty."""
    source = INSTALLER.format(address=repository and f"git+{repository}")
    folded = {"jupyter": {"source_hidden": True}}
    cell: NotebookNode = new_code_cell(source, id="set-up", metadata=folded)
    return cell


def in_browser() -> NotebookNode:
    """Return the cell for JupyterLite."""
    cell: NotebookNode = new_code_cell(IN_BROWSER, id="set-up")
    return cell
