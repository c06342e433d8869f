"""The parts of the course that depend on the built book."""

import re

import pytest

from predprey_site.course import worksheet_names
from support import NOTEBOOKS, ROOT, code_cells, predprey


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_exercises_have_the_same_numbers_as_in_the_book(course, site, path):
    in_book = (site / f"chapters/{path.stem}.html").read_text("utf-8")
    in_course = (course[False] / path.name).read_text("utf-8")
    numbers = re.findall(r"### Exercise (\d+)", in_course)
    assert numbers[0] == "1"
    assert numbers == re.findall(r'caption-number">Exercise (\d+)', in_book)


def test_slides_have_each_figure_and_the_summary(site, browser, tmp_path, capsys):
    status, said, _ = predprey(capsys, "course", tmp_path, "--solutions")
    assert status == 0 and "Running" not in said  # the build has the figures
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    for study, name in worksheet_names(ROOT).items():
        page.goto((tmp_path / f"slides/{name}.html").as_uri())
        page.evaluate("MathJax.startup.promise")
        figures = sum(
            "Figure with" in str(cell.outputs)
            for cell in code_cells(ROOT / f"chapters/{study}.ipynb")
            if "solution" not in cell.metadata.get("tags", [])
        )
        assert page.locator("img[src^='data:image/png']").count() == figures > 0
        still = page.locator("img[src^='data:image/webp']")
        assert still.evaluate("image => image.naturalWidth") > 600
        assert page.locator("h2").last.inner_text() == "Summary"
        prose = page.locator("body").inner_text()
        for code in page.locator("code").all_inner_texts():
            prose = prose.replace(code, "", 1)
        assert not re.search(r"[$\\]|\*\*|\]\(|\.md\b|<details", prose)
        assert page.locator("section").evaluate_all(
            "all => all.every(slide => slide.scrollHeight <= innerHeight)"
        )
        page.keyboard.press("ArrowRight")
        page.wait_for_function("scrollY === innerHeight")
