"""Store in notebooks the text that nbval compares. `make outputs` runs this."""

import os
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_output

from predprey._files import write_whole
from predprey._paths import DATA
from predprey.book._build import STORED_VARIABLE
from predprey_site.running import Runner, digest, wait_for


def store_outputs(runner: Runner, paths: Sequence[Path]) -> None:
    """Save notebooks with streams and plain text alone, running any that are stale."""
    due = [x for x in paths if not (runner.kept(x) or {}).get("checked_stored")]
    with runner.running(due) as runs:
        for path in paths:
            if path in runs:
                wait_for(runs[path], path)
            notebook = runner.with_outputs(path)
            code = (cell for cell in notebook.cells if cell.cell_type == "code")
            for count, cell in enumerate(code, 1):
                cell.execution_count = count
                cell.outputs = list(_text_alone(cell.outputs, count))
            language = {"name": "python", "pygments_lexer": "ipython3"}
            notebook.metadata.language_info = language
            notebook.metadata.pop("widgets", None)
            write_whole(path, nbformat.writes(notebook) + "\n")
            print(f"Stored the outputs of {os.path.relpath(path)}")


def _text_alone(outputs: list[NotebookNode], count: int) -> Iterator[NotebookNode]:
    for stream, group in groupby(outputs, lambda output: output.get("name")):
        if stream:
            yield new_output("stream", name=stream, text="".join(x.text for x in group))
            continue
        for output in group:
            if "data" in output:  # an expected error has none
                text = output.data.get("text/plain", "")
                output.data, output.metadata = {"text/plain": text}, {}
            if "execution_count" in output:
                output.execution_count = count
            yield output


if __name__ == "__main__":
    os.environ[STORED_VARIABLE] = "write"
    notebooks = [Path(argument).resolve() for argument in sys.argv[1:]]
    try:
        # One notebook may read a table that another has since rewritten.
        before = digest(DATA.rglob("*.*"))
        store_outputs(Runner.of_book(Path.cwd()), notebooks)
        if digest(DATA.rglob("*.*")) != before:
            print("A stored table changed, so the notebooks must run again.")
            store_outputs(Runner.of_book(Path.cwd()), notebooks)
    except (ValueError, OSError) as error:
        sys.exit(f"predprey: {error}")
