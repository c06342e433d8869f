"""The notebooks in JupyterLite, in real Chromium, under a sub-path and offline.

`make test-lite` builds it and runs these.
"""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from support import NOTEBOOKS, ROOT, code_cells, serve_folder

LITE = ROOT / "_build/html/lite"
MINUTES = 60_000
CELLS = """(window.jupyterapp?.shell.currentWidget?.content?.widgets ?? [])
    .filter(cell => cell.model.type === "code")"""
OUTPUTS = f"{CELLS}.flatMap(cell => cell.model.outputs.toJSON())"
FINISHED = f"""{CELLS}.at(-1)?.model.executionCount
    || {OUTPUTS}.some(output => output.output_type === "error")"""
EXECUTE = """async code => {
    const {kernel} = jupyterapp.shell.currentWidget.sessionContext.session;
    const request = kernel.requestExecute({code}), shown = [];
    request.onIOPub = ({content: {data}}) =>
        shown.push(data?.["text/plain"] ?? "", data?.["text/html"] ?? "");
    return [(await request.done).content, shown.join()];
}"""
EXPLORER = (
    "from matplotlib.figure import Figure; from predprey.book import Explorer, Slider; "
    "Explorer(lambda w: Figure((w, 1)), 'A box', w=Slider('Width', [1, 2], 1))"
)
sharing_a_kernel = pytest.mark.xdist_group("one kernel")


@contextmanager
def new_tab(browser):
    """A tab that fails its test on any outside request."""
    assert (LITE / "lab").exists(), "Run `make lite` first."
    with serve_folder(ROOT) as root:
        address, outside = f"{root}/_build/html/", []
        size = {"width": 1300, "height": 1000}
        with browser.new_context(base_url=address, viewport=size) as context:
            context.set_default_timeout(4 * MINUTES)
            context.route(
                lambda url: url.startswith("http") and not url.startswith(root),
                lambda route: (outside.append(route.request.url), route.abort()),
            )
            yield context.new_page()
    assert outside == []


@pytest.fixture
def page(browser):
    with new_tab(browser) as page:
        yield page


@pytest.fixture(scope="module")
def running(browser):
    """A tab whose kernel several tests share, since one takes a minute to start."""
    with new_tab(browser) as page:
        launch(page, "your_data")
        yield page


def launch(page, chapter, button="Run in your browser"):
    """Press a page's button, and return the outputs once the notebook has run."""
    page.goto(f"chapters/{chapter}.html")
    page.get_by_role("link", name=button, exact=True).click()
    page.wait_for_function(FINISHED, timeout=10 * MINUTES, polling=1000)
    outputs = page.evaluate(OUTPUTS)
    assert [each for each in outputs if each["output_type"] == "error"] == []
    return str(outputs)


def go_to_cell(page, source):
    page.evaluate(
        f"""source => {{
            const notebook = jupyterapp.shell.currentWidget.content;
            const cell = {CELLS}.find(x => x.model.sharedModel.source.includes(source));
            notebook.activeCellIndex = notebook.widgets.indexOf(cell);
            return notebook.scrollToItem(notebook.activeCellIndex, "start");
        }}""",
        source,
    )
    return page.locator(".jp-Cell.jp-mod-active")


@sharing_a_kernel
def test_a_chapter_shows_its_picture_and_a_slider_is_live(running):
    picture = running.get_by_alt_text("A ladybird")
    expect(picture).to_have_js_property("naturalWidth", 600)
    cell = go_to_cell(running, "pooled =")
    cell.locator(".cm-content").fill(EXPLORER)
    cell.locator(".cm-content").press("Control+Enter")
    image = cell.get_by_alt_text("A box")
    expect(image).to_have_js_property("naturalWidth", 110)
    cell.get_by_role("slider").press("ArrowRight")
    expect(image).to_have_js_property("naturalWidth", 220)


@sharing_a_kernel
def test_a_game_takes_its_keys(running):
    cell = go_to_cell(running, "naive = ")
    cell.locator(".cm-content").fill('book.show_game("short_term_competition")')
    cell.locator(".cm-content").press("Control+Enter")
    cell.get_by_role("button", name="Play").click()
    expect(cell.locator(".pp-game-status")).not_to_contain_text("40 large")
    running.wait_for_timeout(500)  # the birds do not leave at once
    running.keyboard.press("f")
    expect(cell.locator(".pp-game-status")).to_contain_text("Left after")


@sharing_a_kernel
def test_requests_for_files_made_at_once_each_get_their_own_answer(running):
    """Two kernels in one tab make such requests."""
    with running.context.expect_event(
        "request", lambda x: "api/drive" in x.url
    ) as sent:
        running.evaluate(EXECUTE, "import os; os.listdir()")
    request = sent.value
    folders = ["/", "/practical", "/worksheets"]
    asked = [{"data": {"method": "readdir", "path": x}} for x in folders]
    bodies = [request.post_data_json | each for each in asked]
    ask = """([url, bodies]) => Promise.all(bodies.map(async body =>
        (await fetch(url, {method: "POST", body: JSON.stringify(body)})).text()))"""
    in_turn = [running.evaluate(ask, [request.url, [body]])[0] for body in bodies]
    assert len(set(in_turn)) == len(folders)
    assert running.evaluate(ask, [request.url, bodies]) == in_turn


def test_a_worksheet_checks_answers_and_survives_a_reload(page):
    assert "Not answered yet" in launch(page, "search_bias", "Open the worksheet")
    notebook, saved = page.locator(".jp-Notebook"), page.locator("#pp-saved")
    expect(page.locator("#pp-python")).to_have_text("Ready.")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    expect(saved).to_be_empty()  # a mere reader leaves nothing to hide a new edition
    for answer, reply in [("0.5", "with no bias"), ("30 / 50", "Right, to")]:
        editor = go_to_cell(page, "answer =").locator(".cm-content")
        editor.press("Control+Home")
        editor.press("Shift+End")
        page.keyboard.insert_text(f"answer = {answer}")
        editor.press("Shift+Enter")
        expect(notebook).to_contain_text(reply)
        expect(notebook).not_to_contain_text("Traceback")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    page.reload()
    expect(page.get_by_role("button", name="Load the set-up")).to_be_visible()
    assert "Right, to" in str(page.evaluate(OUTPUTS))
    page.wait_for_function(
        f"{CELLS}.some(x => x.model.sharedModel.source.startsWith('answer = 30 / 50'))"
    )


@sharing_a_kernel
def test_enter_applies_a_box_of_the_upload_form(running):
    """JupyterLab cancels the event from which the box would learn of it."""
    cell = go_to_cell(running, "book.UploadForm(")
    cell.get_by_role("textbox", name="Duration").press_sequentially("6,5")
    running.keyboard.press("Enter")
    expect(cell.get_by_role("textbox", name="Duration")).to_have_value("6.5")


@sharing_a_kernel
@pytest.mark.parametrize("name", [x.stem for x in NOTEBOOKS if x.stem != "your_data"])
def test_a_chapter_runs_to_its_end(running, name):
    _, *cells = code_cells(LITE / f"files/{name}.ipynb")  # the first only installs
    shown = ""
    for source in ["%reset -f", *(cell.source for cell in cells)]:
        reply, text = running.evaluate(EXECUTE, source)
        assert reply["status"] == "ok", source
        shown += text
    assert "Figure with" in shown
    # Nothing was changed, so our stored results and our sentences must all apply.
    notes = re.findall("(?:you changed|ignore the changes|The text says)[^<]*", shown)
    assert notes == []
