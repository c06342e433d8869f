"""The fitting page in Chromium, under a sub-path. `make test-lite` builds it."""

import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from support import ROOT, serve_folder

AXE = ROOT / "node_modules/axe-core/axe.min.js"
MARKUP = "<img src=x onerror=alert(1)>"
DROP = """text => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "saved.json"));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
FAULTS = """async () => {
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];
    const found = await axe.run({runOnly});
    return found.violations.map(rule => `${rule.id}: ${rule.nodes[0].html}`);
}"""


@pytest.fixture
def requests():
    return []


@pytest.fixture
def page(browser, requests):
    """A phone, in the dark."""
    look = {"viewport": {"width": 390, "height": 800}, "color_scheme": "dark"}
    with (
        serve_folder(ROOT) as root,
        browser.new_context(base_url=f"{root}/_build/html/", **look) as context,
    ):
        context.set_default_timeout(120_000)
        context.on("request", requests.append)
        yield context.new_page()
    sent = {(x.method, x.url.removeprefix("blob:").startswith(root)) for x in requests}
    assert sent == {("GET", True)}


def downloaded(page, link):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).press("Enter")
    return download.value.path().read_text("utf-8")


def test_a_visit(page, tmp_path):
    page.goto("chapters/your_data.html")
    page.get_by_role("link", name="Fit your own table").last.click()
    made_up = {"prey": [5, 10, 20, 40, 80, 10], "eaten": [3, 5, 8, 10, 11, MARKUP]}
    pd.DataFrame(made_up).to_excel(one := tmp_path / "one.xlsx", index=False)
    (two := tmp_path / "two.csv").write_text("prey,eaten\n5,1\n10,2\n20,4\n40,3\n80,5")
    status, report = page.get_by_role("status"), page.locator("#report")

    page.get_by_text("More settings").click()
    page.get_by_label("Replicates").fill("20")
    page.get_by_label("Choose files").set_input_files(one)
    expect(status).to_contain_text("as soon as Python has loaded")
    page.get_by_role("radio", name="Leave them out").check()
    expect(page.locator("#questions")).to_contain_text(MARKUP)
    expect(page.get_by_role("cell", name=MARKUP)).to_be_visible()
    report.get_by_alt_text("fitted curves").wait_for()
    expect(page.get_by_label("Rows to leave out")).to_have_value("bad")

    # This fit would take many minutes, if the next did not displace it.
    page.get_by_label("Replicates").fill("1000000")
    expect(page.get_by_text("out of date")).to_be_visible()
    page.keyboard.press("Enter")
    expect(status).to_contain_text("Bootstrapping", timeout=60_000)
    expect(report).to_be_hidden()
    page.get_by_label("Replicates").fill("30")
    page.keyboard.press("Enter")
    assert "30 replicates" in downloaded(page, "Download the report")

    page.get_by_label("Choose files").set_input_files([one, two])
    page.get_by_label("Column file").select_option("compare its groups")
    expect(page.get_by_label("Column file")).to_have_value("by")
    expect(status).to_contain_text("Fitted", timeout=120_000)
    saved = downloaded(page, "Download the reading")
    assert json.loads(saved)["by"] == ["file"]
    expect(page.get_by_text("also set “Replicates” to 30")).to_be_visible()
    assert not re.search(r"--[a-z]|in Python", page.locator("main").inner_text())
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.evaluate(AXE.read_text("utf-8"))
    assert page.evaluate(FAULTS) == []

    page.get_by_role("button", name="Clear my choices").click()
    expect(page.get_by_label("Column file")).not_to_have_value("by", timeout=60_000)
    page.evaluate(DROP, saved)
    expect(page.get_by_label("Column file")).to_have_value("by", timeout=60_000)
    headings = downloaded(page, "Download a template").strip().split(",")
    assert page.locator("#drop dt").all_text_contents() == headings


def test_it_says_so_if_python_cannot_load(page):
    page.context.route("**/pyodide.asm.wasm", lambda route: route.abort())
    page.goto("fit/index.html")
    expect(page.get_by_role("status")).to_contain_text("could not load", timeout=60_000)
