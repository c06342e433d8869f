"""Time each notebook on its own, as a build runs it, and show its slowest cell.

A build runs several at once, so its own times overstate each. Exits with 1 if a target
is missed.
"""

import os
import sys
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

from predprey.book._build import VARIABLE

CHAPTERS = Path(__file__).parents[1] / "chapters"
TARGETS = {  # seconds; the rest have 60
    "habitat_selection": 90,
    "prey_depression": 90,
    "search_bias": 30,
    "short_term_competition": 30,
}


def seconds(cell):
    """Return how long the kernel was busy with a cell."""
    busy, idle = (
        datetime.fromisoformat(cell.metadata.execution[f"iopub.status.{state}"])
        for state in ("busy", "idle")
    )
    return (idle - busy).total_seconds()


def main():
    """Print a line for each notebook."""
    missed = False
    for path in sorted(CHAPTERS.glob("*.ipynb")):
        notebook = NotebookClient(nbformat.read(path, as_version=4)).execute()
        cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        total, target = sum(map(seconds, cells)), TARGETS.get(path.stem, 60)
        slowest = max(cells, key=seconds)
        print(
            f"{path.stem}: {total:.0f} s of {target}; {seconds(slowest):.0f} s in "
            f"{slowest.source.splitlines()[0][:40]!r}"
        )
        missed |= total > target
    return int(missed)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        os.environ.update({VARIABLE: folder, "TQDM_DISABLE": "1"})
        sys.exit(main())
