"""A student's work in JupyterLite, by pressing the page's own controls.

`make test-lite` builds it and runs these. Only the last starts Python.
"""

import json
from contextlib import ExitStack

import nbformat
import pytest
from nbformat.v4 import (
    new_code_cell,
    new_markdown_cell,
    new_notebook,
    new_output,
    new_raw_cell,
)
from playwright.sync_api import expect

from predprey_site.course import KERNEL, LITE_KERNEL
from support import ROOT, serve_folder

SITE = ROOT / "_build/html"
NAME = "04_search_bias.ipynb"
LAB = "lite/lab/index.html"
LINK = f"{LAB}?path=worksheets/{NAME}"
# As the first published JupyterLite stored a file. Its name must never change.
STORE = """([name, content]) => new Promise(done => {
    const request = indexedDB.open("JupyterLite Storage - /lite/");
    request.onupgradeneeded = () => request.result.createObjectStore("files");
    request.onsuccess = () => {
        const path = `worksheets/${name}`, time = "2026-01-01T00:00:00.000Z";
        const change = request.result.transaction("files", "readwrite");
        change.objectStore("files").put({name, path, content, type: "notebook",
            format: "json", writable: true, created: time, last_modified: time}, path);
        change.oncomplete = () => done(request.result.close());
    };
})"""
FILL_STORAGE = """() => {
    IDBObjectStore.prototype.put = () => {
        throw new DOMException("Full", "QuotaExceededError");
    };
}"""
FORBID_STORAGE = """for (const name of ["indexedDB", "localStorage", "sessionStorage"])
    Object.defineProperty(window, name, {
        configurable: true,
        get() { throw new DOMException("Denied", "SecurityError"); }
    })"""


@pytest.fixture(scope="module")
def address():
    assert (SITE / LAB).exists(), "Run `make lite` first."
    with serve_folder(SITE) as root:
        yield f"{root}/"


@pytest.fixture
def new_page(browser, address):
    with ExitStack() as stack:

        def make(python=False, width=1300):
            context = browser.new_context(
                base_url=address,
                viewport={"width": width, "height": 800},
                service_workers="allow" if python else "block",
            )
            stack.enter_context(context).set_default_timeout(120_000)
            if not python:  # its worker then never starts
                context.add_init_script(
                    "window.Worker = class extends EventTarget "
                    "{ postMessage() {} terminate() {} }"
                )
            return context.new_page()

        yield make


def notebook(*sources, kernel=KERNEL):
    cells = [new_code_cell(source) for source in sources]
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def press(page, label):
    page.locator("#pp-bar").get_by_role("button", name=label, exact=True).click()


def editor(page, text):
    return page.locator(".jp-Notebook:visible .cm-content", has_text=text).first


def rewrite(page, old, new):
    editor(page, old).click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(new)


def choose(page, control, name, content):
    with page.expect_file_chooser() as chooser:
        control.click()
    text = content if isinstance(content, str) else json.dumps(content)
    chooser.value.set_files({"name": name, "mimeType": "", "buffer": text.encode()})


def open_file(page, name, content, within=None):
    choose(page, (within or page).get_by_text("Open a file", exact=True), name, content)


def received(page, control):
    with page.expect_download() as download:
        control.click()
    got = nbformat.read(download.value.path(), as_version=4)
    nbformat.validate(got)
    return download.value.suggested_filename, got


def downloaded(page):
    return received(page, page.get_by_role("button", name="Save and download"))[1]


def sources(notebook):
    return [cell.source for cell in notebook.cells]


def menu_item(page, label):
    return page.locator(".lm-Menu").get_by_text(label, exact=True)


def right_click(page, name):
    page.locator(".jp-DirListing-item", has_text=name).click(button="right")


def test_every_download_has_what_is_on_the_screen_or_says_why_not(new_page):
    page = new_page()
    page.goto(LINK)
    rewrite(page, "import numpy", "mine = 'één'")
    name, got = received(page, page.get_by_role("button", name="Save and download"))
    assert name == NAME
    assert "mine = 'één'" in sources(got)
    rewrite(page, "mine =", "mine = 2")
    right_click(page, NAME)
    assert "mine = 2" in sources(received(page, menu_item(page, "Download"))[1])
    rewrite(page, "mine =", "mine = 3")
    page.get_by_role("menuitem", name="File").click()
    assert "mine = 3" in sources(received(page, menu_item(page, "Download"))[1])

    page.keyboard.press("ControlOrMeta+Shift+S")
    page.locator(".jp-Dialog input").fill("worksheets/second.ipynb")
    page.keyboard.press("Enter")
    page.wait_for_url("**second.ipynb")
    expect(editor(page, "mine = 3")).to_be_visible()

    page.evaluate(FILL_STORAGE)
    rewrite(page, "mine =", "mine = 4")
    expect(page.locator("#pp-notices")).to_contain_text("would not save your work")
    right_click(page, NAME)
    menu_item(page, "Download").click()
    expect(page.locator("#pp-notices")).to_contain_text("lacks your latest work")
    assert "mine = 4" in sources(downloaded(page))
    page.locator(".jp-DirListing-item", has_text="05_").dblclick()
    page.wait_for_url("**05_habitat_selection.ipynb")
    assert "habitat_selection" in str(sources(downloaded(page)))
    expect(page.locator(".jp-Dialog")).to_have_count(0)


def test_renaming_starts_afresh_and_replaces_nothing(new_page):
    page = new_page()
    for work in ("mine = 1", "mine = 2"):
        page.goto(LINK)
        rewrite(page, "import numpy", work)
        expect(page.locator("#pp-saved")).to_contain_text("Saved in this browser")
        right_click(page, NAME)
        menu_item(page, "Rename").click()
        page.locator(".jp-DirListing-editor").fill("old.ipynb")
        page.keyboard.press("Enter")
        if work == "mine = 1":
            page.wait_for_url("**old.ipynb")
    expect(page.locator(".jp-Dialog")).to_contain_text("already exists")
    page.locator(".jp-Dialog").get_by_role("button", name="Cancel").click()
    page.goto(f"{LAB}?path=worksheets/old.ipynb")
    expect(editor(page, "mine = 1")).to_be_visible()


def test_work_is_saved_unasked_and_two_tabs_lose_none_of_it(new_page):
    first = new_page()
    first.goto(f"{LINK}&run=1")
    expect(first.get_by_role("button", name="Stop", exact=True)).to_be_visible()
    rewrite(first, "import numpy", "mine = 1")
    expect(first.locator("#pp-saved")).to_contain_text("Saved in this browser")
    first.reload()
    expect(editor(first, "mine = 1")).to_be_visible()
    expect(first.locator("#pp-notices")).to_contain_text("Nothing has been run")
    expect(first.locator("#pp-notices")).not_to_contain_text("newer version")

    second = first.context.new_page()
    second.goto(first.url)
    rewrite(second, "mine = 1", "mine = 2")
    expect(second.locator("#pp-saved")).to_contain_text("Saved")
    first.evaluate("dispatchEvent(new Event('focus'))")  # headless tabs never lose it
    rewrite(first, "mine = 2", "mine = 3")
    expect(first.locator("#pp-saved")).to_contain_text("Saved")
    rewrite(second, "mine = 2", "mine = 4")
    expect(second.locator("#pp-notices")).to_contain_text("changed in another tab")
    assert "mine = 4" in sources(downloaded(second))
    press(second, "Open it")
    expect(editor(second, "mine = 3")).to_be_visible()


def test_work_from_an_earlier_edition_opens_whole_and_is_not_rerun(new_page, address):
    old = notebook("# Set-up\n%pip install -q predprey", "while True: pass", "6 * 7")
    old.metadata.kernelspec = LITE_KERNEL
    old.cells[2].update(execution_count=3, outputs=[new_output("stream", text="42")])
    old.cells.append(new_markdown_cell("For [the chapter](../search_bias.ipynb)."))
    page = new_page()
    page.goto("lite/jupyter-lite.json")
    page.evaluate(STORE, [NAME, old])
    page.goto(f"{LINK}&run=1")
    expect(page.locator("#pp-notices")).to_contain_text("Nothing has been run")
    expect(page.locator("#pp-notices")).to_contain_text("newer version")

    def assert_whole():
        got = downloaded(page)
        assert sources(got) == sources(old)
        assert got.cells[2].outputs == old.cells[2].outputs

    assert_whole()
    with page.context.expect_event("request", lambda x: ".html" in x.url) as request:
        page.get_by_role("link", name="the chapter").click()
    assert request.value.url == f"{address}chapters/search_bias.html"

    page.bring_to_front()
    press(page, "Get the new one, and keep mine")
    expect(editor(page, "import numpy")).to_be_visible()
    site = nbformat.read(SITE / "lite/files/worksheets" / NAME, as_version=4)
    assert sources(downloaded(page)) == sources(site)
    expect(page.locator("#pp-notices")).not_to_contain_text("newer version")
    press(page, "Open it")
    expect(editor(page, "while True")).to_be_visible()
    assert_whole()


def test_an_upload_shows_at_once_and_keeps_the_work_that_it_replaces(new_page):
    page = new_page()
    page.goto(LINK)
    expect(editor(page, "import numpy")).to_be_visible()
    choose(page, page.locator("[data-jp-item-name=uploader]"), NAME, notebook("a = 1"))
    expect(editor(page, "a = 1")).to_be_visible()
    page.keyboard.press("ControlOrMeta+s")
    assert sources(downloaded(page)) == ["a = 1"]
    expect(page.locator("#pp-notices")).not_to_contain_text("is kept as")

    for broken in ['{"cells": [', '{"nbformat": 4, "cells": [null]}']:
        open_file(page, NAME, broken)
        expect(page.locator("#pp-notices")).to_contain_text(f"“{NAME}” is not a whole")
        press(page, "OK")
    rewrite(page, "a = 1", "a = 2")
    open_file(page, f"{NAME}.json", notebook("a = 3"))
    expect(editor(page, "a = 3")).to_be_visible()
    press(page, "Open it")
    expect(editor(page, "a = 2")).to_be_visible()
    expect(page.locator(".jp-Dialog")).to_have_count(0)


def test_an_assignment_opened_again_keeps_its_words_and_carries_on(new_page):
    blank = notebook("answer_1 = None")
    blank.cells.append(new_raw_cell("Answer 2: "))
    page = new_page()
    page.goto(LAB)
    open_file(page, "week6.ipynb", blank)
    editor(page, "Answer 2").click()
    page.keyboard.type("bad luck")  # each letter is also a shortcut
    expect(page.locator("#pp-saved")).to_contain_text("Saved in this browser")
    page.goto(LINK)
    open_file(page, "week6.ipynb", blank)
    expect(page.locator("#pp-notices")).to_contain_text("already started")
    assert sources(downloaded(page)) == ["answer_1 = None", "Answer 2: bad luck"]
    press(page, "Show the file instead, and keep mine")
    expect(page.locator("#pp-notices")).to_contain_text("week6 (earlier 1).ipynb")
    assert sources(downloaded(page)) == sources(blank)


def test_a_phone_with_no_storage_can_read_follow_a_citation_and_hand_in(new_page):
    page = new_page(width=390)
    page.add_init_script(FORBID_STORAGE)
    page.goto(LINK)
    expect(page.locator("#pp-notices")).to_contain_text("not letting the page keep")
    press(page, "OK")
    assert page.locator(".jp-Notebook h1").bounding_box()["width"] > 280
    for button in page.locator("#pp-bar button:visible").all():
        expect(button).to_be_in_viewport(ratio=1)

    entry = nbformat.read(SITE / "lite/files/bibliography.ipynb", 4).cells[-9]
    mine = notebook("a = 1")
    mine.cells += [new_markdown_cell(f"[Cited](bibliography.ipynb#cell-id={entry.id})")]
    open_file(page, "50% <b>#1.ipynb", mine)
    rewrite(page, "a = 1", "a = 2")
    expect(page.locator("#pp-saved")).to_contain_text("Not saved")
    assert sources(downloaded(page))[0] == "a = 2"
    page.get_by_role("link", name="Cited").click()
    expect(page.locator("p", has_text=entry.source[:60])).to_be_in_viewport()


@pytest.mark.parametrize(
    ("host", "stores"), [("127.0.0.1", True), ("localhost", False)]
)
def test_a_framed_page_warns_and_hands_in(new_page, address, tmp_path, host, stores):
    """Under another host's name, a private window refuses the frame all storage."""
    page = new_page()
    size = 'width="1000" height="700"'
    link = LAB if stores else LINK
    (tmp_path / "index.html").write_text(f'<iframe src="{address}{link}" {size}>')
    frame = page.frame_locator("iframe")
    with serve_folder(tmp_path) as course:
        page.goto(course.replace("127.0.0.1", host))
        expect(frame.locator("#pp-notices")).to_contain_text("before you leave")
        if not stores:
            expect(editor(frame, "import numpy")).to_be_visible()
        open_file(page, "mine.ipynb", notebook("a = 1"), within=frame)
        expect(editor(frame, "a = 1")).to_be_visible()
        expect(frame.locator("#pp-python")).to_contain_text("Python is starting")
        if stores:
            page.reload()
        expect(editor(frame, "a = 1")).to_be_visible()
        _, got = received(page, frame.get_by_role("button", name="Save and download"))
    assert sources(got) == ["a = 1"]


def test_an_assignment_gets_python_and_its_set_up_and_a_loop_can_be_stopped(new_page):
    mine = notebook("# Set-up\na = 6", "b = 7", "print(a * b)", "while True: pass")
    mine.cells[1].metadata.tags = ["setup"]
    page = new_page(python=True)
    page.goto(LAB)
    open_file(page, "assignment.ipynb", mine)
    expect(page.get_by_role("button", name="Load the set-up")).to_be_visible()
    editor(page, "print(").press("Shift+Enter")
    expect(page.locator(".jp-OutputArea-output")).to_have_text("42")

    editor(page, "while True").press("Control+Enter")
    expect(page.locator("#pp-python")).to_have_text("Running.")
    page.locator("[data-command='notebook:interrupt-kernel']").first.click()
    press(page, "Restart Python")
    expect(page.locator("#pp-python")).to_contain_text("Python is starting")
    expect(page.locator("#pp-python")).to_have_text("Ready.")
    rewrite(page, "while True", "print(a + b)")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".jp-OutputArea-output")).to_have_text(["42", "13"])

    before = downloaded(page)
    assert [len(cell.outputs) for cell in before.cells] == [0, 0, 1, 1]
    page.reload()
    press(page, "Load the set-up")
    expect(page.locator("#pp-python")).to_have_text("Ready.")
    assert downloaded(page).cells == before.cells
    rewrite(page, "print(a + b)", "print(a - b)")
    downloaded(page)
    expect(page.locator("#pp-notices")).to_contain_text("has its old result")
    editor(page, "print(a - b)").press("Control+Enter")
    expect(page.locator(".jp-OutputArea-output")).to_have_text(["42", "-1"])
    downloaded(page)
    expect(page.locator("#pp-notices")).not_to_contain_text("has its old result")

    rewrite(page, "print(a - b)", "for i in range(40_000): print(i)")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".jp-OutputArea-output").last).to_contain_text("too much")
    printed = downloaded(page).cells[3].outputs[0].text.splitlines()
    assert printed[:30_000] == [str(i) for i in range(30_000)]
    assert "39999" not in printed
