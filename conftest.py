"""Settings shared by the unit tests and the notebooks."""

import os
from functools import cache, partial
from tempfile import TemporaryDirectory

import nbformat
import nbval.kernel
import pytest
from jupyter_client import KernelManager
from nbval.plugin import IPyNbCell, coalesce_streams

from predprey.book._build import STORED_VARIABLE
from predprey_site import forking
from predprey_site.results import keep_in

RESULTS_VARIABLE = "_PREDPREY_RESULTS_FOLDER"
# No test may download anything, except from a server of its own.
os.environ["PREDPREY_OFFLINE"] = "1"
# A progress bar would be output that nbval cannot match.
os.environ["TQDM_DISABLE"] = "1"
os.environ[STORED_VARIABLE] = "check"
# The workers fill the cores, and idle threads would spin.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


def pytest_addoption(parser):
    parser.addoption(
        "--no-skips",
        action="store_true",
        help="fail a test that would skip, for want of Chromium or the raw data",
    )
    parser.addoption(
        "--from-build",
        action="store_true",
        help="have nbval compare the outputs of the last build, and run no notebook",
    )


def pytest_configure(config):
    # Workers inherit the folder, so one run of the tests does no heavy work twice.
    if RESULTS_VARIABLE not in os.environ:
        results = TemporaryDirectory()
        config.add_cleanup(results.cleanup)
        os.environ[RESULTS_VARIABLE] = results.name
    keep_in(os.environ[RESULTS_VARIABLE])


def pytest_collectstart(collector):
    # Notebooks store only text, which carries the numbers behind the HTML.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


def pytest_collection_modifyitems(config, items):
    cells = [item for item in items if isinstance(item, IPyNbCell)]
    for item in cells:
        item.add_marker("slow")
        if config.getoption("--from-build"):
            item.parent.setup = item.parent.setup_sanitize_files  # and no kernel
            item.runtest = partial(compare_with_build, item)
    if forking.POSSIBLE and len({item.path for item in cells}) > forking.FEW_KERNELS:
        nbval.kernel.KernelManager = partial(forked_kernel, config)


def forked_kernel(config, **options):
    return template(config).serve(KernelManager(**options))


@cache
def template(config):
    """The process that does the kernels' imports, once for all of a worker's."""
    started = forking.Template(os.environ | {"LOKY_MAX_CPU_COUNT": "1"})
    config.add_cleanup(started.process.communicate)
    return started


def pytest_runtest_call(item):
    if not isinstance(item, IPyNbCell):
        return
    # nbval would pass such a cell without comparing anything.
    if item.cell.execution_count is None:
        item.raise_cell_error("It has no stored output. Run `make outputs`.")
    if item.cell_num == 0 and item.parent.kernel:
        folder = os.environ[RESULTS_VARIABLE]
        line = f"__import__({keep_in.__module__!r}).results.keep_in({folder!r})"
        item.parent.kernel.kc.execute(line, silent=True)


def compare_with_build(item):
    run = built_run(item.config.rootpath, item.path)
    if not (run and run["checked_stored"]):
        item.raise_cell_error(
            f"No current run to compare. Delete _build, and build with "
            f"{STORED_VARIABLE}=check."
        )
    ours = coalesce_streams(nbformat.from_dict(run["outputs"][item.cell_num]))
    stored = coalesce_streams(item.cell.outputs)
    if item.options["check"] and not item.compare_outputs(ours, stored):
        difference = "\n".join(item.comparison_traceback)
        item.raise_cell_error("Cell outputs differ", difference)


@cache
def built_run(top, notebook):
    from predprey_site.running import Runner

    return Runner.of_book(top).kept(notebook)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"--no-skips forbids this skip: {report.longrepr}"
    return report
