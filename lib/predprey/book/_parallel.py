"""Have Sphinx run several notebooks at once, which Jupyter Book has no option for."""

from itertools import chain

from joblib import cpu_count
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.parallel import make_chunks

MOST_KERNELS = 4


def share_out(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Order the pages so that Sphinx's processes get like shares of the work."""
    # One process more than the cores keeps them busy when the first finishes early.
    app.parallel = min(cpu_count() + 1, MOST_KERNELS)
    # It only adds files to the output, but does not declare itself safe.
    app.extensions["sphinx-mathjax-offline"].parallel_read_safe = True

    sizes = [len(chunk) for chunk in make_chunks(pages, app.parallel)]
    shares: list[list[str]] = [[] for _ in sizes]
    loads = [0] * len(sizes)
    # A longer file is a fair guess at a longer run.
    length = {page: (app.srcdir / env.doc2path(page)).stat().st_size for page in pages}
    for page in sorted(pages, key=length.__getitem__, reverse=True):
        k = min(
            (k for k, size in enumerate(sizes) if len(shares[k]) < size),
            key=loads.__getitem__,
        )
        shares[k].append(page)
        loads[k] += length[page]
    pages[:] = chain(*shares)


def write_in_turn(app: Sphinx, _: BuildEnvironment) -> None:
    """Go back to one process, since not every extension can write in parallel."""
    app.parallel = 1
