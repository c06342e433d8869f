"""The built book in real Chromium, served under a sub-path."""

import io
import json
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from PIL import Image
from playwright.sync_api import expect

from predprey.book import Explorer, Slider
from predprey_site.kernel.explorer import static_bundle
from predprey_site.self_checks import is_check, key_of
from support import NOTEBOOKS, ROOT, STUDIES, code_cells, serve_folder

AXE = ROOT / "node_modules/axe-core/axe.min.js"
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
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


def check_it_is_accessible_with_its_folds_open(page):
    page.evaluate(AXE.read_text("utf-8"))
    violations = page.evaluate(
        """async runOnly => {
        document.querySelectorAll("article details").forEach(x => x.open = true);
        const shut = ".toggle-hidden .toggle-button, .pp-box input:not(:checked)";
        document.querySelectorAll(shut).forEach(x => x.click());
        await document.fonts.ready;
        for (const _ of "abc") await new Promise(requestAnimationFrame);
        const fading = x => x.effect.getComputedTiming().endTime < Infinity;
        document.getAnimations().filter(fading).forEach(x => x.finish());
        const found = await axe.run({runOnly, resultTypes: ["violations"]});
        return found.violations.flatMap(rule => rule.nodes.slice(0, 4).map(
            x => `${rule.id}: ${x.html.slice(0, 150)} ${x.failureSummary}`));
        }""",
        WCAG,
    )
    assert not violations, "\n".join([page.url, *violations])


def check_a_wide_table_says_that_it_scrolls(page):
    tables = page.locator(":is(.pp-table, .pst-scrollable-table-container):visible")
    for wide, before in tables.evaluate_all(
        """all => all.map(x => [x.scrollWidth > x.clientWidth + 4,
        x.previousElementSibling?.innerText ?? ""])"""
    ):
        assert wide == before.startswith("Scroll sideways")


def check_it_with_its_folds_open(page):
    check_it_is_accessible_with_its_folds_open(page)
    check_a_wide_table_says_that_it_scrolls(page)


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
    theirs = re.findall(r"tag\{\d+, paper's (.+?)\}", path.read_text("utf-8"))
    notes = page.locator("div.math + .pp-theirs")
    shown = (x.split(" ", 2)[2] for x in notes.all_text_contents())
    assert ", ".join(shown) == ", ".join(theirs)
    assert "paper" not in "".join(
        page.locator("mjx-assistive-mml mlabeledtr > :first-child").all_text_contents()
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
        header = page.locator(".bd-header-article").bounding_box()["height"]
        assert (
            explorer.bounding_box()["height"] + header <= page.viewport_size["height"]
        )


def check_answers_are_folded_until_asked_for(page):
    for answer in page.locator("details.pp-answer").all():
        expect(answer.locator("> :not(summary)").first).to_be_hidden()
        answer.locator("summary").click()
        expect(answer.locator("> :not(summary)").first).to_be_visible()


def check_the_page_answers_as_a_notebook_does(page, path):
    def said(form, typed):
        form.get_by_label("Your answer").fill(typed)
        expect(form.get_by_role("status")).to_be_empty()
        page.keyboard.press("Enter")
        return form.get_by_role("status").inner_text()

    keys = [key_of(cell) for cell in code_cells(path) if is_check(cell)]
    forms = page.locator(".exercise + .pp-check, .pp-check + .pp-check").all()
    for number, (form, key) in enumerate(zip(forms, keys, strict=True)):
        # Every form has the same script, so the others need only their own answer.
        others = [*key.mistakes.values(), -key.answer, 1.1 * key.answer, 0]
        for value in [key.answer] if number else [*others, key.answer]:
            typed = f" {value:g}".replace(".", ",").replace("-", "−")
            assert said(form, typed) == key.reply(value).words.format(f"{value:g}")
    assert said(forms[0], "<b>1,2,3").startswith("Cannot read “<b>1,2,3”.")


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
    link = page.locator("article").get_by_role("link", name="report").first
    top = link.evaluate("link => link.getBoundingClientRect().top + scrollY")
    assert top < 2 * page.viewport_size["height"]
    assert (
        box.bounding_box()["y"] > page.locator(".pp-explorer").first.bounding_box()["y"]
    )
    link.click()
    page.wait_for_url(f"**/reports/{path.stem}.html")
    expect(box.locator(".pp-verdict")).to_have_text(statuses)


def check_the_game_plays_near_the_top_and_keeps_the_arrow_keys(page):
    game, address = page.locator("[data-game]"), page.url
    expect(game).to_have_attribute("data-state", "ready")
    top = game.evaluate("game => game.getBoundingClientRect().top + scrollY")
    assert top < 2 * page.viewport_size["height"]
    game.get_by_role("button", name="Play").click()
    page.keyboard.press("ArrowRight")  # elsewhere it turns the page
    game.get_by_label("Computer plays").check()
    game.get_by_label("Speed").select_option("10")
    expect(game.get_by_role("button", name="Download CSV")).to_be_enabled()
    game.get_by_role("button", name="Reset").click()
    assert page.url == address


def check_solutions_are_folded_until_asked_for(page):
    solution = page.locator(".solution").first
    expect(solution).to_contain_class("toggle-hidden")
    title = solution.locator(".admonition-title").first
    title.click(position={"x": 170, "y": 15})  # on the words "Exercise 1"
    expect(solution.locator(".cell_output")).to_be_visible()
    expect(title.get_by_role("link")).to_have_count(0)
    solution.locator(".toggle-button").press("Enter")
    expect(solution).to_contain_class("toggle-hidden")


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
    check_it_with_its_folds_open(page)
    page.locator("dt:target .viewcode-link").click()
    page.wait_for_url("**/_modules/**")
    check_it_loaded_with_its_maths(page)
    expect(page.locator(".viewcode-block:target")).to_contain_text("def analyse(")
    source = copied(page.locator(".highlight"))
    assert "def analyse(" in source and "[docs]" not in source
    check_it_with_its_folds_open(page)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_chapter_and_its_report(page, path):
    """One visit serves every check, since typesetting a page takes seconds."""
    page.goto(f"chapters/{path.stem}.html")
    check_it_loaded_with_its_maths(page)
    check_a_picture_comes_first_and_no_figure_is_shrunk(page)
    check_equations_have_the_papers_numbers(page, path)
    check_figures_have_alt_text_and_the_pages_ground(page)
    if path in STUDIES:
        check_the_game_plays_near_the_top_and_keeps_the_arrow_keys(page)
    if path.stem == "primer":
        check_solutions_are_folded_until_asked_for(page)
    if path.stem != "your_data":
        check_each_control_redraws_its_explorer_from_the_keyboard(page)
    check_answers_are_folded_until_asked_for(page)
    check_the_page_answers_as_a_notebook_does(page, path)
    check_it_with_its_folds_open(page)
    if path.stem == "your_data":
        check_a_name_is_copied_as_plain_code_and_leads_to_its_source(page, path)
    if path in STUDIES:
        check_the_verdict_box_leads_to_the_report(page, path)
        check_it_loaded_with_its_maths(page)
        check_it_with_its_folds_open(page)


@pytest.mark.parametrize("path", OTHER_PAGES)
def test_another_page_loads_cleanly(page, path):
    page.goto(path)
    if path == "index.html":
        page.wait_for_url("**/chapters/index.html")
    check_it_loaded_with_its_maths(page)
    check_it_with_its_folds_open(page)


def test_a_wide_table_scrolls_from_the_keyboard_and_loses_its_hint_given_room(windows):
    with windows[390].new_page() as page:
        page.goto("chapters/notation.html")
        table = page.locator(".pp-sideways + *").first
        expect(table).to_contain_class("pp-more")
        table.press("ArrowRight")
        expect(table).not_to_have_js_property("scrollLeft", 0)
        page.set_viewport_size({"width": 1400, "height": 850})
        expect(page.get_by_text("Scroll sideways")).to_have_count(0)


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


def expect_in_plain_view(target):
    """All of it is on the screen, and nothing lies over its top."""
    expect(target).to_be_in_viewport(ratio=1)
    target.page.wait_for_function(
        """x => { const {left, top} = x.getClientRects()[0];
        return x.contains(document.elementFromPoint(left + 5, top + 3)); }""",
        arg=target.element_handle(),
    )


def test_a_citation_and_a_term_lead_to_their_entries(page):
    page.goto("chapters/search_bias.html")
    for link, words in [
        ("a.pp-citation[href$=whelan2003]", "C. J. Whelan"),
        ("a.pp-term[href$=term-Search-bias]", "Search bias"),
    ]:
        page.locator(link).first.click()
        entry = page.locator(":target")
        expect(entry).to_contain_text(words)
        expect_in_plain_view(entry)
        expect(entry).not_to_have_css("box-shadow", "none")
        page.go_back()


def results_of(page, query):
    """Search as a reader does, and wait for every result's snippet."""
    page.locator(".search-button__button:visible").first.click()
    box = page.locator("input[type=search]:visible").first
    box.fill(query)
    box.press("Enter")
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    expect(page.locator("ul.search li:not(:has(> p, > span))")).to_have_count(0)
    return page.locator("ul.search li")


def test_a_search_result_is_prose_and_opens_at_its_match(page):
    page.goto("chapters/glossary.html", wait_until="networkidle")
    results = results_of(page, "handling times")
    snippets = results.locator("p.context").all_inner_texts()
    assert sum("handling time" in x.lower() for x in snippets) > 5
    assert [x for x in snippets if re.search(r"[\\{}$#]|\w\.\w+\(", x)] == []

    links = results_of(page, "marginal value").locator("> a")
    found = links.evaluate_all("all => all.map(link => link.pathname)")
    reports = ["/reports/" in address for address in found]
    lesson = [x.endswith("chapters/short_term_competition.html") for x in found]
    assert lesson.index(True) < reports.index(True)

    expect(results_of(page, "isodar").locator("a .highlighted").first).to_be_visible()
    check_it_is_accessible_with_its_folds_open(page)

    result = results_of(page, "enrichment paradoxes").filter(has_text="Three tools")
    expect(result.locator("p")).to_contain_text("paradox of enrichment")
    result.get_by_role("link").click()
    page.wait_for_url("**/chapters/primer.html*")
    check_it_loaded_with_its_maths(page)
    match = page.locator("article p", has_text="paradox of enrichment").first
    expect_in_plain_view(match.locator(".highlighted").first)
    assert page.evaluate("scrollY") > 2000


def test_a_match_in_folded_code_is_named_and_unfolded(page):
    page.goto("chapters/glossary.html", wait_until="networkidle")
    result = results_of(page, "subplots").filter(has_text="Three tools")
    expect(result.locator("p")).to_contain_text("In the code under")
    result.get_by_role("link").click()
    expect_in_plain_view(page.locator("pre .highlighted").first)


def test_an_explorer_says_if_bokeh_fails_and_tries_again(browser, address):
    with browser.new_page(viewport={"width": 360, "height": 640}) as page:
        page.route("**/bokeh-api.min.js", lambda route: route.abort())
        page.goto(f"{address}chapters/primer.html")
        explorer = page.locator(".pp-explorer")
        slider = explorer.get_by_role("slider")
        slider.press("End")
        expect(explorer.get_by_role("alert")).to_contain_text("did not load")
        page.unroute("**/bokeh-api.min.js")
        slider.press("Home")
        expect(explorer.locator(".pp-plot")).to_have_count(2)
        expect(explorer.get_by_role("alert")).to_have_count(0)
        assert explorer.bounding_box()["height"] < 640 - 48  # under the header


def test_an_explorer_has_its_figures_ticks_as_they_change(page):
    def draw(top):
        panel = (figure := Figure()).subplots()
        panel.set(xscale="log", xlim=(100, top), ylim=(0, 1))
        panel.yaxis.set_major_formatter(PercentFormatter(1))
        return figure

    explorer = Explorer(draw, "Bare axes", top=Slider("Top", [1e4, 1e5], 1e4))
    html = static_bundle(explorer)["text/html"]
    html += '<script src="_static/explorer.js"></script>'
    page.route("**/ticks", lambda x: x.fulfill(body=html, content_type="text/html"))
    page.goto("ticks")
    drawn = """wanted => window.Bokeh?.index && [...Bokeh.index].some(plot =>
        plot.axis_views?.some(axis => wanted == axis
            .compute_labels(axis.tick_coords.major[axis.dimension])
            .items.map(label => label.text).join(" ")))"""
    page.wait_for_function(drawn, arg="0% 20% 40% 60% 80% 100%")
    page.wait_for_function(drawn, arg="100 1,000 10,000")
    page.get_by_role("slider").press("End")
    page.wait_for_function(drawn, arg="100 1,000 10,000 100,000")
