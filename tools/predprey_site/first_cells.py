"""The cell that starts a handed-out notebook, and gets the library ready."""

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

# The library is not on PyPI, where its name could belong to anyone.
INSTALLER = """\
# Set-up: run this first. It gets the book's library ready.
def _set_up():
    import os
    import subprocess
    import sys
    from importlib import invalidate_caches
    from importlib.util import find_spec
    from pathlib import Path

    from IPython import get_ipython
    from IPython.display import clear_output

    if shell := get_ipython():  # show 0.5, and not np.float64(0.5)
        plain = shell.display_formatter.formatters["text/plain"]
        plain.for_type_by_name("numpy", "float64", lambda x, to, _: to.text(str(x)))
    ADDRESS = {address!r}  # where pip can find the library, if its wheel is not here
    if sys.platform == "emscripten":  # the book's own JupyterLite comes with it
        if find_spec("predprey"):
            return
        raise RuntimeError(
            "This site does not have the book's library. Press Run in your browser in "
            "any chapter of the book, and upload this notebook there."
        )
    nearby = [Path.cwd(), Path.cwd().parent]
    for place in nearby:
        if (place / "data/CREDITS.md").exists():  # the pack's copy of the public data
            os.environ.setdefault("PREDPREY_DATA", str(place / "data"))
    if find_spec("predprey"):
        return
    wheels = [x.as_uri() for place in nearby for x in place.glob("predprey-*.whl")]
    if not (source := max(wheels, default=ADDRESS)):
        raise RuntimeError(
            "Put the file predprey-....whl from your course pack beside this notebook "
            "(on Colab, upload it), and run this cell again."
        )
    print("Installing the book's library. Allow a minute or two.", flush=True)
    command = ["-m", "pip", "install", "--quiet", f"predprey[notebooks] @ {{source}}"]
    done = subprocess.run([sys.executable, *command], capture_output=True, text=True)
    clear_output()
    if done.returncode:
        raise RuntimeError(f"pip could not install {{source}}.\\n{{done.stderr}}")
    invalidate_caches()
    print("Installed predprey.")


_set_up()"""


def installer(repository: str) -> NotebookNode:
    """Return the cell for JupyterLite, a computer or Colab. `repository` may be ""."""
    source = INSTALLER.format(address=repository and f"git+{repository}")
    folded = {"jupyter": {"source_hidden": True}}
    cell: NotebookNode = new_code_cell(source, id="set-up", metadata=folded)
    return cell
