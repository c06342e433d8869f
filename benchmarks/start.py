"""Time each worksheet's start in Chromium, beside the last release's.

Run `make lite` first. It needs the git history, and builds the release's JupyterLite
in _build/released. Name studies after it to time those alone. Exits with 1 if the
target is missed.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from predprey_site.pdf import CHROMIUM_FLAGS, find_chromium

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
from support import serve_folder  # noqa: E402

RELEASE = "d25dd1c"
RELEASED = ROOT / "_build/released"
TARGET, ROUNDS = 1 / 3, 3
# The link on a lesson's page runs a new worksheet from its top.
CHECK_HAS_ANSWERED = """window.jupyterapp?.shell.currentWidget?.content?.widgets?.some(
    ({model}) => model.metadata.tags?.includes("self-check") && model.executionCount)"""
EXECUTE = """async code => {
    const {kernel} = jupyterapp.shell.currentWidget.sessionContext.session;
    return (await kernel.requestExecute({code}).done).content.status;
}"""


def build_release():
    """Unpack the release and build its JupyterLite, unless that has been done."""
    if (RELEASED / "_build/html/lite").exists():
        return
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(RELEASED, filter="data")
    build = [sys.executable, "-m", "predprey._publishing.lite", "_build/html"]
    own_code = os.environ | {"PYTHONPATH": str(RELEASED / "lib")}
    subprocess.run(build, cwd=RELEASED, env=own_code, check=True)


def first_solution(top, study):
    """Return a lesson's solutions, as far as the first that has a self-check."""
    code = []
    for cell in json.loads((top / f"chapters/{study}.ipynb").read_bytes())["cells"]:
        if "self_check" in cell["metadata"]:
            return "\n".join(code)
        if cell["cell_type"] == "code" and "solution" in cell["metadata"].get(
            "tags", []
        ):
            code.append("".join(cell["source"]))


def measure(browser, top, worksheet):
    """Return the seconds and megabytes until it is ready, and until one is solved."""
    site, requests = top / "_build/html", []

    def megabytes():
        paths = {site / line.split()[1][1:].partition("?")[0] for line in requests}
        return sum(path.stat().st_size for path in paths if path.is_file()) / 1e6

    with serve_folder(site, requests.append) as root, browser.new_context() as context:
        page = context.new_page()  # with an empty cache
        start = time.perf_counter()
        page.goto(f"{root}/lite/lab/index.html?path=worksheets/{worksheet}.ipynb&run=1")
        page.wait_for_function(CHECK_HAS_ANSWERED, polling=50, timeout=600_000)
        ready = time.perf_counter() - start, megabytes()
        solution = first_solution(top, worksheet.partition("_")[2])
        if page.evaluate(EXECUTE, solution) != "ok":
            sys.exit(f"The first solution of {worksheet} failed in {site}.")
        return *ready, time.perf_counter() - start, megabytes()


def main(studies):
    """Print a line for each worksheet, of medians from runs made by turns."""
    build_release()
    worksheets = (RELEASED / "_build/html/lite/files/worksheets").iterdir()
    names = [x.stem for x in worksheets if not studies or x.stem[3:] in studies]
    if not names:
        sys.exit(f"No worksheet is for {studies}. Name a study, such as search_bias.")
    missed = False
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=CHROMIUM_FLAGS
        )
        for name in sorted(names):
            runs = {RELEASED: [], ROOT: []}
            for top in [*runs] * ROUNDS:
                runs[top].append(measure(browser, top, name))
            old, new = ([*map(median, zip(*x, strict=True))] for x in runs.values())
            for at, stage in [(0, "ready"), (2, "first exercise solved")]:
                print(
                    f"{name}, {stage}: {new[at] / old[at]:.2f} of the time "
                    f"({new[at]:.1f} s against {old[at]:.1f}), "
                    f"{new[at + 1]:.0f} MB against {old[at + 1]:.0f}",
                    flush=True,
                )
            missed |= new[0] / old[0] > TARGET
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
