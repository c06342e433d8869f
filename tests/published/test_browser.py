"""The built book in real Chromium, served under a sub-path."""

import io
import json
from functools import partial
from http.server import SimpleHTTPRequestHandler

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from support import NOTEBOOKS, ROOT, STUDIES, serve

PAGES = [
    "index.html",
    "search.html",
    *sorted(
        f"chapters/{path.stem}.html"
        for path in (ROOT / "chapters").iterdir()
        if path.suffix in (".md", ".ipynb")
    ),
]
CHAPTER = "chapters/functional_responses.html"
EXPLORERS = [*STUDIES, ROOT / "chapters/synthesis.ipynb"]
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@pytest.fixture(scope="module")
def address(browser, site):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with serve(partial(Quiet, directory=site.parents[1])) as root:
        yield f"{root}/_build/html/"


@pytest.fixture(params=[1400, 390], ids=["desktop", "phone"])
def page(request, browser, address):
    """A tab that fails its test on any script error, broken file or outside request."""
    context = browser.new_context(
        viewport={"width": request.param, "height": 850}, base_url=address
    )
    problems = []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def note_error(message):
        if message.type == "error" and "favicon.ico" not in message.location["url"]:
            problems.append(f"{message.text} {message.location['url']}")

    context.route(lambda url: not url.startswith(address), refuse)
    page = context.new_page()
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", note_error)
    yield page
    context.close()
    assert problems == []


@pytest.mark.parametrize("path", PAGES)
def test_a_page_loads_cleanly_with_its_maths(page, path):
    page.goto(path, wait_until="networkidle")
    expect(page.locator("h1:visible").first).to_be_visible()
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    expect(page.locator("mjx-merror")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth)")


@each_notebook
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_figures_have_alt_text_and_a_white_ground(browser, address, path, theme):
    with browser.new_context(color_scheme=theme) as context:
        page = context.new_page()
        page.goto(f"{address}chapters/{path.stem}.html")
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        images = page.locator("article.bd-article img:visible").all()
        assert images
        for image in images:
            alt = image.get_attribute("alt")
            assert len(alt.split()) > 5 and "_images" not in alt
        # Black type needs a light ground, and must not be inverted or dimmed away.
        shades = np.array(Image.open(io.BytesIO(images[0].screenshot())).convert("L"))
        assert np.median(shades) > 150 and shades.min() < 60


def test_links_within_the_book_lead_somewhere(page, address):
    targets = set()
    for path in PAGES[2:]:
        page.goto(path)
        links = page.evaluate("[...document.links].map(link => link.href)")
        targets |= {url.split("#")[0] for url in links if "127.0.0.1" in url}
    assert f"{address}scorecard.csv" in targets
    assert [url for url in targets if not page.request.get(url).ok] == []


@each_notebook
def test_equations_are_typeset_under_the_papers_numbers(page, path):
    page.goto(f"chapters/{path.stem}.html", wait_until="networkidle")
    expect(page.locator("div.math mjx-mfrac").first).to_be_visible()
    expect(page.locator("mjx-labels")).to_have_count(
        path.read_text("utf-8").count(r"\\tag{")
    )
    prose = page.locator("article.bd-article :is(p, li, td, h2, h3)")
    assert "$" not in "".join(prose.all_inner_texts())


def test_the_menu_works(page):
    page.goto(CHAPTER, wait_until="networkidle")
    link = page.locator(".bd-docs-nav a", has_text="Errata")
    button = page.locator(".primary-toggle:visible")
    if page.viewport_size["width"] > 1000:
        button.click()
    expect(link).not_to_be_in_viewport()
    button.click()
    link.click()
    expect(page).to_have_title("Errata — Predators, Prey and Behaviour")


def test_search_finds_the_chapter(page):
    page.goto("chapters/index.html", wait_until="networkidle")
    page.locator(".search-button__button:visible").first.click()
    box = page.locator("input[type=search]:visible")
    box.fill("damselflies")
    box.press("Enter")
    page.wait_for_url("**/search.html?q=damselflies")
    page.locator("#search-results a:visible", has_text="Do predators").first.click()
    page.wait_for_url(f"**/{CHAPTER}*")


@pytest.mark.parametrize("path", EXPLORERS, ids=lambda path: path.stem)
def test_each_slider_shows_the_frame_for_its_value(page, path):
    page.goto(f"chapters/{path.stem}.html", wait_until="networkidle")
    explorer = page.locator(".pp-explorer")
    frames = json.loads(explorer.locator("script").text_content())
    sliders, image = explorer.locator("input").all(), explorer.locator("img")
    for slider in sliders:
        slider.press("Home")
    assert image.get_attribute("src") == frames[0]
    stride, frame = len(frames), 0
    for slider, readout in zip(sliders, explorer.locator("output").all(), strict=True):
        stops = json.loads(slider.get_attribute("data-stops"))
        stride //= len(stops)
        assert frames[frame + stride] != frames[frame]
        frame += stride
        slider.press("ArrowRight")
        assert image.get_attribute("src") == frames[frame]
        expect(readout).to_have_text(stops[1])


def test_the_animation_plays_until_stopped(page):
    page.goto("chapters/prey_depression.html", wait_until="networkidle")
    picture = page.locator(".pp-animation img:visible")

    def moves():
        first = picture.screenshot()
        page.wait_for_timeout(500)
        return picture.screenshot() != first

    assert any(moves() for _ in range(5))
    page.get_by_label("Stop the animation").check()
    assert not all(moves() for _ in range(2))


def test_solutions_are_folded_until_asked_for(page):
    page.goto(CHAPTER, wait_until="networkidle")
    solution = page.locator(".solution").first
    expect(solution).to_contain_class("toggle-hidden")
    solution.locator(".toggle-button").click()
    expect(solution).not_to_contain_class("toggle-hidden")
    expect(solution.locator(".cell_output")).to_be_visible()
