"""The parts of the course that depend on the built book."""

import re
from xml.etree import ElementTree

import pytest

from predprey_site import contents
from support import NOTEBOOKS, ROOT, code_cells, predprey


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_exercises_have_the_same_numbers_as_in_the_book(course, site, path):
    in_book = (site / f"chapters/{path.stem}.html").read_text("utf-8")
    in_course = (course[False] / path.name).read_text("utf-8")
    numbers = re.findall(r"### Exercise (\d+)", in_course)
    assert numbers[0] == "1"
    assert numbers == re.findall(r'caption-number">Exercise (\d+)', in_book)


# A slide with too much on it gets smaller type, and none of ours should need that.
TOO_FULL = """() => [...document.querySelectorAll(".body")].flatMap((body, i) =>
    body.style.length || body.scrollHeight > body.clientHeight + 1 ? [i + 1] : [])"""


def test_each_lecture_fits_plays_and_credits_its_figures(
    site, browser, tmp_path, capsys
):
    status, said, _ = predprey(capsys, "course", tmp_path, "--solutions")
    assert status == 0 and "Running" not in said  # the build has the figures
    for study in contents.studies(ROOT):
        for cell in code_cells(study.path):
            if "Figure with" in str(cell.outputs) and "credit" in cell.metadata:
                file = tmp_path / f"slides/figures/{study.stem}/{cell.id}.svg"
                lines = ElementTree.parse(file).findall(".//*[@id='credit']/{*}text")
                assert " ".join(x.text for x in lines).endswith(cell.metadata.credit)
        check_deck(browser, tmp_path / f"slides/{study.about.worksheet}.html")


def check_deck(browser, deck):
    page = browser.new_context(offline=True).new_page()
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(deck.as_uri())
    page.wait_for_selector(".fitted", state="attached")
    assert page.evaluate(TOO_FULL) == [], deck.name
    assert page.evaluate("[...document.images].every(x => x.naturalWidth && x.alt)")
    assert page.locator("[data-mjx-error]").count() == 0
    prose = page.locator("main").evaluate(
        """main => { const copy = main.cloneNode(true);
        copy.querySelectorAll("script").forEach(x => x.remove());
        return copy.textContent; }"""
    )
    assert not re.search(r"[$\\]|\*\*|\]\(|\. \. \.|Notes \(", prose)

    games = page.locator("section").evaluate_all(
        "all => all.flatMap((x, i) => x.querySelector('.pp-game') ? [i + 1] : [])"
    )
    for number in games:
        page.goto(f"{deck.as_uri()}#{number}")
        page.get_by_label("Computer plays").check()
        page.wait_for_selector(".now [data-state=playing]")
    page.set_viewport_size({"width": 1024, "height": 768})
    page.evaluate("dispatchEvent(new Event('resize'))")
    assert page.evaluate(TOO_FULL) == [], deck.name
    page.context.close()
