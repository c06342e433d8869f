"""Rerun notebooks and store the text that nbval compares. `make outputs` runs this."""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

from predprey._files import write_whole
from predprey.book._build import STORED_VARIABLE
from predprey_site.results import KEEP_IN


def store_outputs(path: Path, results: str) -> None:
    """Execute a notebook, then save it with streams and plain text alone."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=[
            "--log-level=ERROR",
            f"--IPKernelApp.exec_lines={KEEP_IN.format(results)}",
        ],
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "data" in output:
                output.data = {"text/plain": output.data["text/plain"]}
                output.metadata = {}
    write_whole(path, nbformat.writes(notebook) + "\n")


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    os.environ[STORED_VARIABLE] = "write"
    with TemporaryDirectory() as results:
        for argument in sys.argv[1:]:
            store_outputs(Path(argument), results)
            print(f"Stored the outputs of {argument}")
