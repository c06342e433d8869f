"""The built book in real Chromium, served under a sub-path."""

import io
import json

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from support import NOTEBOOKS, ROOT, STUDIES, code_cells, serve_folder

OTHER_PAGES = [
    "index.html",
    "search.html",
    "_modules/index.html",
    # These two are reached through the first address, and through a lesson's link.
    *sorted(
        f"chapters/{path.stem}.html"
        for path in ROOT.glob("chapters/*.md")
        if path.stem not in ("index", "api")
    ),
]


@pytest.fixture(scope="module")
def address(browser, site):
    with serve_folder(site.parents[1]) as root:
        yield f"{root}/_build/html/"


@pytest.fixture(scope="module")
def windows(browser, address):
    """A window of each width, which tests share for its cache of scripts and fonts."""
    return {
        width: browser.new_context(
            viewport={"width": width, "height": 850},
            color_scheme=scheme,
            base_url=address,
            permissions=["clipboard-read", "clipboard-write"],
        )
        for width, scheme in [(1400, "light"), (390, "dark")]
    }


@pytest.fixture(params=[1400, 390], ids=["desktop", "dark phone"])
def page(request, windows, address):
    """A tab that fails its test on any script error, broken file or outside request."""
    problems = []

    def note_request(sent):
        if not sent.url.startswith((address, "data:", "blob:")):
            problems.append(f"outside request: {sent.url}")

    def note_error(message):
        if message.type == "error" and "favicon.ico" not in message.location["url"]:
            problems.append(f"{message.text} {message.location['url']}")

    with windows[request.param].new_page() as page:
        page.on("request", note_request)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", note_error)
        yield page
        page.evaluate("localStorage.clear()")  # so that each test is a first visit
    assert problems == []


def is_phone(page):
    return page.viewport_size["width"] < 1000


def check_it_loaded_with_its_maths(page):
    expect(page.locator("h1:visible").first).to_be_visible()
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    expect(page.locator("mjx-merror")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth)")


def check_a_picture_comes_first_and_no_figure_is_shrunk(page):
    picture = page.locator("article img").first.bounding_box()
    assert picture["y"] + picture["height"] < page.viewport_size["height"]
    # Figures are drawn at twice their size on the screen.
    scales = page.locator(".cell_output img[src$=png]:visible").evaluate_all(
        "all => all.map(image => 2 * image.width / image.naturalWidth)"
    )
    assert min(scales) > 0.75


def check_equations_have_the_papers_numbers(page, path):
    expect(page.locator("div.math mjx-mfrac").first).to_be_visible()
    expect(page.locator("mjx-labels")).to_have_count(
        path.read_text("utf-8").count(r"\\tag{")
    )
    prose = page.locator("article.bd-article :is(p, li, td, h2, h3)")
    assert "$" not in "".join(prose.all_inner_texts())


def check_figures_have_alt_text_and_the_pages_ground(page):
    images = page.locator("article.bd-article img:visible")
    for alt in images.evaluate_all("all => all.map(image => image.alt)"):
        assert len(alt.split()) > 5 and "_images" not in alt

    def shades(selector):
        shot = page.locator(selector).first.screenshot()
        return np.array(Image.open(io.BytesIO(shot)).convert("L"), dtype=int)

    ground = np.median(shades("article h1"))
    assert (ground < 128) == is_phone(page)
    for figure in map(shades, ["img[src$=svg]", ".cell_output img:visible"]):
        assert abs(np.median(figure[:, -2]) - ground) <= 2  # no slab round it
        assert np.abs(figure - ground).max() > 180  # the type has not faded


def check_each_control_redraws_its_explorer_from_the_keyboard(page):
    explorers = page.locator(".pp-explorer").all()
    assert explorers
    for explorer in explorers:
        explorer.scroll_into_view_if_needed()
        expect(explorer.locator("canvas").first).to_be_visible()
        sliders = explorer.get_by_role("slider").all()
        assert max(int(slider.get_attribute("max")) + 1 for slider in sliders) >= 15
        for slider in sliders:
            stops = json.loads(slider.get_attribute("data-stops"))
            before = drawing_after(explorer, slider, "Home")
            assert drawing_after(explorer, slider, "End") != before
            expect(slider.locator("+ output")).to_have_text(stops[-1])
            slider.fill(str(len(stops) // 2))
        for group in explorer.get_by_role("radiogroup").all():
            chosen = group.locator(":checked")
            before = drawing_after(explorer, chosen, "Space")
            assert drawing_after(explorer, chosen, "ArrowRight") != before


def drawing_after(explorer, control, key):
    """The numbers that Bokeh holds after a key is pressed."""
    control.press(key)
    return explorer.evaluate("""async explorer => {
        await new Promise(requestAnimationFrame);
        const plots = [...Bokeh.index].filter(view => explorer.contains(view.el));
        const glyphs = plots.flatMap(view => view.model.renderers ?? []);
        return JSON.stringify(glyphs.map(glyph => glyph.data_source.data));
    }""")


def check_the_verdict_box_leads_to_the_report(page, path):
    box = page.locator(".pp-box")
    statuses = box.locator(".pp-verdict").all_inner_texts()
    assert 2 <= len(statuses) <= 5
    top = box.evaluate("box => box.getBoundingClientRect().top + scrollY")
    assert top < 2 * page.viewport_size["height"]
    page.locator("article").get_by_role("link", name="report").first.click()
    page.wait_for_url(f"**/reports/{path.stem}.html")
    expect(box.locator(".pp-verdict")).to_have_text(statuses)


def check_the_animation_plays_until_stopped(page):
    picture = page.locator(".pp-animation img:visible")

    def moves():
        first = picture.screenshot()
        page.wait_for_timeout(500)
        return picture.screenshot() != first

    assert any(moves() for _ in range(5))
    page.get_by_label("Stop the animation").check()
    assert not all(moves() for _ in range(2))


def check_solutions_are_folded_until_asked_for(page):
    solution = page.locator(".solution").first
    expect(solution).to_contain_class("toggle-hidden")
    solution.locator(".toggle-button").click()
    expect(solution).not_to_contain_class("toggle-hidden")
    expect(solution.locator(".cell_output")).to_be_visible()


def check_a_name_is_copied_as_plain_code_and_leads_to_its_source(page, path):
    def copied(code):
        code.locator(".copybtn").dispatch_event("click")
        return page.evaluate("navigator.clipboard.readText()")

    link = page.locator("pre a.pp-name:visible", has_text="fr.analyse").first
    expect(link).to_have_css("text-decoration-line", "underline")
    code = link.locator("xpath=ancestor::div[@class='highlight']")
    assert copied(code).strip() in [cell.source for cell in code_cells(path)]
    link.click()
    page.wait_for_url("**/api.html#*")
    check_it_loaded_with_its_maths(page)
    page.locator("dt:target .viewcode-link").click()
    page.wait_for_url("**/_modules/**")
    check_it_loaded_with_its_maths(page)
    expect(page.locator(".viewcode-block:target")).to_contain_text("def analyse(")
    source = copied(page.locator(".highlight"))
    assert "def analyse(" in source and "[docs]" not in source


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_chapter_and_its_report(page, path):
    """One visit serves every check, since typesetting a page takes seconds."""
    page.goto(f"chapters/{path.stem}.html")
    check_it_loaded_with_its_maths(page)
    check_a_picture_comes_first_and_no_figure_is_shrunk(page)
    check_equations_have_the_papers_numbers(page, path)
    check_figures_have_alt_text_and_the_pages_ground(page)
    if "show_animation(" in path.read_text("utf-8"):
        check_the_animation_plays_until_stopped(page)
    if path.stem == "primer":
        check_solutions_are_folded_until_asked_for(page)
    if path.stem == "your_data":
        check_a_name_is_copied_as_plain_code_and_leads_to_its_source(page, path)
    else:
        check_each_control_redraws_its_explorer_from_the_keyboard(page)
    if path in STUDIES:
        check_the_verdict_box_leads_to_the_report(page, path)
        check_it_loaded_with_its_maths(page)


@pytest.mark.parametrize("path", OTHER_PAGES)
def test_another_page_loads_cleanly(page, path):
    page.goto(path)
    if path == "index.html":
        page.wait_for_url("**/chapters/index.html")
    check_it_loaded_with_its_maths(page)


def test_the_menu_works(page):
    page.goto("chapters/glossary.html", wait_until="networkidle")
    link = page.locator(".bd-docs-nav a", has_text="Errata")
    button = page.locator(".primary-toggle:visible")
    if not is_phone(page):
        button.click()
    expect(link).not_to_be_in_viewport()
    button.click()
    link.click()
    expect(page).to_have_title("Errata — Predators, Prey and Behaviour")


def test_search_finds_the_chapter(page):
    page.goto("chapters/index.html", wait_until="networkidle")
    page.locator(".search-button__button:visible").first.click()
    box = page.locator("input[type=search]:visible")
    box.fill("blindfold")
    box.press("Enter")
    page.wait_for_url("**/search.html?q=blindfold")
    page.locator("#search-results a:visible", has_text="Three tools").first.click()
    page.wait_for_url("**/chapters/primer.html*")
