"""Time a visit to the fitting page in Chromium, beside the last release's upload form.

Run `make lite` first. It builds the release's JupyterLite as start.py does. A visit
starts with an empty cache, and ends when the figure and the intervals are shown. Exits
with 1 if the target is missed.
"""

import os
import sys
import time
from statistics import median

import numpy as np
from playwright.sync_api import sync_playwright
from start import RELEASED, ROOT, build_release, serve_folder

from predprey_site.pdf import CHROMIUM_FLAGS, find_chromium

TARGET, ROUNDS = 1 / 3, 3
# JupyterLab draws only the cells that are near the screen.
SCROLL_TO_FORM = """() => {
    const notebook = window.jupyterapp?.shell.currentWidget?.content;
    const cells = notebook?.widgets?.filter(({model}) => model.type === "code");
    if (!cells?.at(-1)?.model.executionCount) return false;
    const isForm = ({model}) => model.sharedModel.source.includes("UploadForm()");
    notebook.scrollToItem(notebook.widgets.indexOf(cells.find(isForm)), "start");
    return true;
}"""


def simulated(predators):
    """Return a file of five trials at each of six densities and each predator level."""
    rng, rows = np.random.default_rng(0), ["prey,predators,eaten"]
    for count in predators:
        for prey in np.repeat([2, 5, 10, 20, 40, 80], 5):
            chance = -np.expm1(-count / (1 + 0.08 * prey + 0.3 * (count - 1)))
            rows.append(f"{prey},{count},{rng.binomial(prey, chance)}")
    content = "\n".join(rows).encode()
    return {"name": "trials.csv", "mimeType": "text/csv", "buffer": content}


def visit_release(page, root, file):
    """Follow the chapter's button, and upload once it has run: no sooner will do."""
    page.goto(f"{root}/lite/lab/index.html?path=your_data.ipynb&run=1")
    page.wait_for_function(SCROLL_TO_FORM, polling=100)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload trials").click()
    chooser.value.set_files(file)
    page.get_by_alt_text("Fitted curves").wait_for()


def visit_page(page, root, file):
    """Open the page, and upload at once."""
    page.goto(f"{root}/fit/index.html")
    page.locator("#files").set_input_files(file)
    page.get_by_role("link", name="Download the report").wait_for()


def measure(browser, top, visit, file):
    """Return the seconds that a visit takes."""
    with serve_folder(top / "_build/html") as root, browser.new_context() as context:
        context.set_default_timeout(900_000)
        page = context.new_page()
        start = time.perf_counter()
        visit(page, root, file)
        return time.perf_counter() - start


def main():
    """Print a line for each table, of medians from visits made by turns."""
    build_release()
    visits, missed = [(RELEASED, visit_release), (ROOT, visit_page)], False
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=CHROMIUM_FLAGS
        )
        for name, levels in [("One predator", [1]), ("1, 2 or 4 predators", [1, 2, 4])]:
            file = simulated(levels)
            times = [measure(browser, *each, file) for each in visits * ROUNDS]
            old, new = median(times[::2]), median(times[1::2])
            print(
                f"{name}: {new / old:.2f} of the time ({new:.1f} s against {old:.1f}), "
                f"at a load of {os.getloadavg()[1]:.1f}",
                flush=True,
            )
            missed |= new / old > TARGET
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
