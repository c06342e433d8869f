"""What Python fetches in a browser, and when. All share one kernel, in this order.

`make test-lite` builds JupyterLite and runs these.
"""

import re
import shutil

import pytest

from support import ROOT, code_cells, serve_folder

LITE = ROOT / "_build/html/lite"
WORKSHEETS = sorted(LITE.glob("files/worksheets/*.ipynb"))
LARGE = {"ipywidgets", "matplotlib", "pandas", "scipy", "ssl", "sympy"}
# These two start from a table.
SET_UP_NEEDS = {"synthesis": {"pandas"}, "your_data": {"pandas"}}
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
EXECUTE = f"""async code => {{
    const request = {NOTEBOOK}.sessionContext.session.kernel.requestExecute({{code}});
    const said = [];
    request.onIOPub = ({{content}}) => said.push(content);
    await request.done;
    return said;
}}"""
pytestmark = pytest.mark.xdist_group("a new kernel")


class Kernel:
    def __init__(self, page, requests):
        self.page, self.requests = page, requests

    def run(self, code):
        """Return the messages that some code sends, of which none may be pink."""
        said = self.page.evaluate(EXECUTE, code)
        assert [x for x in said if "ename" in x or x.get("name") == "stderr"] == []
        return said

    def printed(self, code):
        return "".join(x.get("text", "") for x in self.run(code)).strip()

    def fetched(self):
        """Return the packs that have been asked for since the last call."""
        names = re.findall(r"/([\w.]+)-\w+\.pack", " ".join(self.requests))
        self.requests.clear()
        return set(names)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A copy, from which a test may take a file."""
    assert WORKSHEETS, "Run `make lite` first."
    return shutil.copytree(LITE, tmp_path_factory.mktemp("site") / "lite")


@pytest.fixture(scope="module")
def kernel(browser, site):
    requests = []
    with serve_folder(site, requests.append) as root, browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{root}/lab/index.html?path=worksheets/{WORKSHEETS[0].name}")
        started = f"{NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'"
        page.wait_for_function(started, timeout=240_000)
        yield Kernel(page, requests)
    shutil.rmtree(site)


def needs(worksheet):
    return SET_UP_NEEDS.get(worksheet.stem.partition("_")[2], set())


def test_the_first_cell_leaves_nothing_behind_and_the_released_one_still_runs(kernel):
    released = "%pip install -q predprey ipywidgets"
    for source in (code_cells(WORKSHEETS[0])[0].source, released):
        assert not any("text" in x or "data" in x for x in kernel.run(source))
    fetched = kernel.fetched()
    assert "predprey" in fetched and not fetched & LARGE


@pytest.mark.parametrize(
    "worksheet", sorted(WORKSHEETS, key=lambda x: len(needs(x))), ids=lambda x: x.stem
)
def test_a_blank_worksheet_fetches_only_what_it_uses(kernel, worksheet):
    said = [kernel.printed(cell.source) for cell in code_cells(worksheet)]
    assert any("Not answered yet" in each for each in said)
    assert kernel.fetched() & LARGE <= needs(worksheet)


def test_a_failed_download_is_explained_and_can_be_tried_again(kernel, site):
    (pack,) = site.rglob("openpyxl-*.pack")
    hidden = pack.rename(pack.with_suffix(".hidden"))
    said = kernel.page.evaluate(EXECUTE, "import openpyxl")
    hidden.rename(pack)
    assert "openpyxl could not be downloaded. Check your connection" in str(said)
    assert kernel.printed("import openpyxl; print(openpyxl.__name__)") == "openpyxl"


def test_a_plot_says_what_it_is_loading_and_then_shows_only_itself(kernel):
    said = kernel.run("import matplotlib.pyplot as plt; plt.plot([1, 2]); plt.show()")
    lines = [x["data"]["text/plain"] for x in said if x.get("transient")]
    assert lines[0] == "Loading matplotlib..." and lines[-1] == ""
    assert any("image/png" in x.get("data", {}) for x in said)


def test_every_pack_can_be_imported(kernel, site):
    names = {x.name.rpartition("-")[0] for x in site.rglob("*.pack")} - {"metadata"}
    assert names > LARGE
    quietly = "import warnings\nwith warnings.catch_warnings(action='ignore'):"
    kernel.run(f"{quietly} import {', '.join(sorted(names))}")
    solve = "scipy.linalg.solve([[2, 1], [1, 3]], [4, 7])"  # through OpenBLAS
    assert kernel.printed(f"print({solve})") == "[1. 2.]"


def test_tab_completes_a_name(kernel):
    kernel.run("import predprey.short_term_competition as stc")
    ask = f"""async () => (await {NOTEBOOK}.sessionContext.session.kernel
        .requestComplete({{code: "stc.depl", cursor_pos: 8}})).content.matches"""
    assert [x.rpartition(".")[2] for x in kernel.page.evaluate(ask)] == ["deplete"]


def test_a_readers_own_module_is_found_and_an_edit_to_a_model_counts(kernel):
    kernel.run("open('mine.py', 'w').close(); import importlib")
    kernel.run("importlib.invalidate_caches(); import mine")
    edit = "with open(stc.model.__file__, 'a') as file: file.write('EDITED = 7')"
    assert kernel.printed(f"{edit}\nprint(importlib.reload(stc.model).EDITED)") == "7"


def test_on_another_site_the_first_cell_installs_nothing_and_says_where_to_go(kernel):
    source = code_cells(WORKSHEETS[0])[0].source
    lacking = source.replace('find_spec("predprey")', 'find_spec("not_there")')
    said = kernel.page.evaluate(EXECUTE, lacking)
    assert any("upload this notebook there" in x.get("evalue", "") for x in said)
