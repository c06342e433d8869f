"""The widgets in a real JupyterLab, where a widget can break unseen by Python."""

import json
import os
import subprocess
import sys
import time
from uuid import uuid4

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

pytestmark = pytest.mark.slow
LAB = "import predprey_site.hasten, jupyterlab.labapp as lab; lab.main()"
FORM = "import predprey.book as b; b.UploadForm()"
EXPLORER = """\
from matplotlib.figure import Figure
from predprey.book import Explorer, Slider
Explorer(lambda w: Figure(figsize=(w, 1)), "A box", w=Slider("Width", [1, 2], start=1))
"""


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """The address, token and folder of a JupyterLab."""
    tmp_path = tmp_path_factory.mktemp("lab")
    folders = ["JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR"]
    options = [
        "--allow-root",
        "--no-browser",
        "--ip=127.0.0.1",
        "--port=0",
        # These three keep JupyterLab itself off the network.
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with subprocess.Popen(
        [sys.executable, "-c", LAB, *options],
        cwd=tmp_path,
        env=os.environ | dict.fromkeys(folders, str(tmp_path)),
    ) as server:
        try:
            yield wait_for_server(tmp_path)
        finally:
            for context in browser.contexts:  # an open tab would delay the server's end
                context.close()
            server.terminate()


def wait_for_server(folder):
    for _ in range(600):
        # The server writes this page after its details, when it is ready for a browser.
        if any(folder.glob("jpserver-*-open.html")):
            details = json.loads(next(folder.glob("jpserver-*.json")).read_text())
            return details["url"], details["token"], folder
        time.sleep(0.1)
    pytest.fail("JupyterLab did not start")


def open_and_run(browser, lab, notebook, *, myst=True):
    address, token, folder = lab
    name = f"{uuid4()}.ipynb"
    nbformat.write(notebook, folder / name)
    # The server reads this afresh for each page.
    disabled = {"disabledExtensions": {"jupyterlab-myst": not myst}}
    (folder / "labconfig").mkdir(exist_ok=True)
    (folder / "labconfig/page_config.json").write_text(json.dumps(disabled))
    page = browser.new_page(
        viewport={"width": 1200, "height": 2000 if myst else 12_000}
    )
    page.route(lambda url: not url.startswith(address), lambda route: route.abort())
    page.goto(f"{address}lab/tree/{name}?token={token}&reset")
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=60_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_role("menuitem", name="Run All Cells", exact=True).click()
    return page


@pytest.fixture(scope="module")
def page(browser, lab):
    """A notebook that shows an explorer and the upload form."""
    cells = [new_markdown_cell("Words"), *map(new_code_cell, [EXPLORER, FORM])]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    page = open_and_run(browser, lab, new_notebook(cells=cells, metadata=kernel))
    expect(page.locator(".myst").first).to_be_visible()
    return page


def test_moving_a_slider_redraws_the_figure(page):
    image = page.get_by_alt_text("A box")
    expect(image).to_have_js_property("naturalWidth", 110, timeout=60_000)
    page.get_by_role("slider").press("ArrowRight")
    expect(image).to_have_js_property("naturalWidth", 220, timeout=30_000)


def test_an_uploaded_file_is_fitted_and_its_text_stays_text(page):
    markup = "<b>bold</b> $x$"

    def upload(eaten):
        rows = "".join(
            f"{N},1,{y},\n" for N, y in zip([5, 9, 20, 40], eaten, strict=True)
        )
        with page.expect_file_chooser(timeout=60_000) as chooser:
            page.get_by_role("button", name="Choose files").click(timeout=60_000)
        content = f"N,P,eaten,{markup}\n{rows}".encode()
        chooser.value.set_files(
            {"name": "a.csv", "mimeType": "text/csv", "buffer": content}
        )

    report = page.locator(".widget-vbox", has_text="Choose files")
    upload([2, markup, 5, 7])
    expect(report).to_contain_text(f"Row 3, column 'eaten': '{markup}'", timeout=60_000)
    upload([2, 4, 5, 7])
    expect(report).to_contain_text("binomial errors", timeout=60_000)
    expect(report).to_contain_text(markup)
    expect(page.get_by_alt_text("fitted curves")).to_be_visible()
    page.get_by_label("Eaten prey were").select_option(label="replaced")
    expect(report).to_contain_text("Poisson errors", timeout=30_000)
    box = page.get_by_role("textbox", name="Duration")
    box.fill("6")
    box.press("Enter")
    expect(report).to_contain_text("in 6", timeout=30_000)


def test_a_course_chapter_works_in_plain_jupyterlab(browser, lab, course):
    notebook = nbformat.read(course[False] / "search_bias.ipynb", as_version=4)
    last = next(k for k, c in enumerate(notebook.cells) if "book.Explorer(" in c.source)
    del notebook.cells[last + 1 :]
    page = open_and_run(browser, lab, notebook, myst=False)
    image = page.get_by_alt_text("The predator's isocline")
    before = image.get_attribute("src", timeout=120_000)
    page.locator(".noUi-handle").first.press("ArrowRight")
    expect(image).not_to_have_attribute("src", before, timeout=30_000)

    game = page.locator("[data-game]")
    game.get_by_role("button", name="Play").click()
    page.keyboard.press("ArrowUp")  # elsewhere it moves to another cell
    expect(game.get_by_role("slider")).to_be_focused()
    expect(game).to_have_attribute("data-state", "playing")

    expect(page.locator(".myst")).to_have_count(0)
    expect(page.locator("mjx-labels")).to_have_count(str(notebook).count(r"\tag{"))
    prose = "".join(page.locator(".jp-RenderedMarkdown").all_inner_texts())
    assert "raccoon" in prose and not any(raw in prose for raw in ("$", "\\", "```"))
