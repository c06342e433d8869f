"""Have Sphinx run several notebooks at once, which Jupyter Book has no option for."""

from itertools import chain

from joblib import cpu_count
from myst_nb.sphinx_ import NbMetadataCollector
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import ExtensionError
from sphinx.util.parallel import make_chunks

MOST_KERNELS = 4
# These do nothing while pages are read, but do not declare it.
SAFE_BUT_SILENT = {"sphinx-mathjax-offline", "sphinx_multitoc_numbering"}


def share_out(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Order the pages so that Sphinx's processes get like shares of the work."""
    for name in app.extensions.keys() & SAFE_BUT_SILENT:
        app.extensions[name].parallel_read_safe = True
    if not all(each.parallel_read_safe for each in app.extensions.values()):
        return
    # One process more than the cores keeps them busy when the first finishes early.
    app.parallel = min(cpu_count() + 1, MOST_KERNELS)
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


def finish(app: Sphinx, env: BuildEnvironment) -> None:
    """Stop if a notebook failed. Otherwise write in turn, as some extensions need."""
    app.parallel = 1
    runs = {
        page: NbMetadataCollector.get_exec_data(env, page) for page in env.found_docs
    }
    if failed := sorted(
        page for page, run in runs.items() if run and not run["succeeded"]
    ):
        raise ExtensionError(
            f"A cell failed in {', '.join(failed)}. Its error is above."
        )
