"""Rerun the studies under five other seeds. `make seeds` runs this.

It lists every verdict that changes, and exits with 1 if any of those rows is not marked
borderline. Failed `assert` lines are listed too: they guard prose about one run.
"""

import contextlib
import io
import os
import re
import sys
import traceback
from collections import defaultdict
from pathlib import Path

import nbformat
from joblib import Parallel, delayed, parallel_config

from support import STUDIES

SEEDS = [1, 2, 3, 4, 5]


def reseeded(source, seed):
    source = re.sub(r"default_rng\((\d+)\)", rf"default_rng([\1, {seed}])", source)
    return source.replace("fr.reanalyse()", f"fr.reanalyse(seed={seed})")


def run(path, seed):
    """Return a chapter's scorecard rows, and the assertions that failed."""
    import matplotlib.pyplot as plt

    from predprey import book

    book.show_figure = book.show_animation = lambda figure, *_, **__: plt.close(figure)
    names, failed = {}, []
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code" and "solution" not in cell.metadata.get("tags", []):
            source = reseeded(cell.source, seed) if seed else cell.source
            try:
                with (
                    contextlib.redirect_stdout(io.StringIO()),
                    parallel_config("sequential"),
                ):
                    exec(source, names)
            except AssertionError as error:
                line = traceback.extract_tb(error.__traceback__)[1].lineno
                failed.append(" ".join(source.splitlines()[line - 1 : line + 1]))
    return names["card"]._rows, failed


def main(paths):
    os.environ.update(MPLBACKEND="agg", TQDM_DISABLE="1")
    unmarked = 0
    for path in paths:
        (ours, _), *others = Parallel(-1)(delayed(run)(path, s) for s in [None, *SEEDS])
        changes = defaultdict(int)
        for rows, failed in others:
            for key, row in ours.items():
                changes[key] += key not in rows or rows[key].verdict != row.verdict
            for line in failed:
                print(f"  failed: {line[:110]}")
        changed = {key: count for key, count in changes.items() if count}
        for key, count in changed.items():
            marked = "Borderline" in ours[key].note
            unmarked += not marked
            print(
                f"  {count} times{'' if marked else ', NOT MARKED'}: {': '.join(key)}"
            )
        marks = sum("Borderline" in row.note for row in ours.values())
        print(
            f"{path.stem}: {len(changed)} of {len(ours)} rows change; {marks} marked",
            flush=True,
        )
    return int(unmarked > 0)


if __name__ == "__main__":
    sys.exit(main([*map(Path, sys.argv[1:])] or STUDIES))
