"""The lectures' sources say only what their lessons do."""

import re

import nbformat
import pytest

from predprey_site import contents
from predprey_site.slides import lectures
from predprey_site.slides.source import read_slides
from support import ROOT

WRITTEN = [
    study
    for study in contents.studies(ROOT)
    if (ROOT / f"course/slides/{study.stem}.md").exists()
]
NUMBER = re.compile(r"(?<![\w.])\d+(?:[.,]\d+)*%?")
NOT_SAID = re.compile(r"(?m)!\[\]\(.+?\)|Notes \(.+?\):|\\tag\{.+?\}|^\d\. ")
EQUATION = re.compile(r"(?s)\$\$\n([^$]+?)(?:\\tag\{(\d+)[^$]*)?\n\$\$")


@pytest.fixture(params=WRITTEN, ids=lambda study: study.stem, scope="module")
def study(request):
    return request.param


@pytest.fixture(scope="module")
def lesson(study):
    return nbformat.read(study.path, as_version=4)


@pytest.fixture(scope="module")
def text(study, lesson):
    return lectures.source(ROOT, study, lesson)


def passages(lesson):
    """The paragraphs and printed results that come before the exercises."""
    for cell in lesson.cells:
        if cell.cell_type == "markdown":
            yield from cell.source.partition("## Exercises")[0].split("\n\n")
            if "## Exercises" in cell.source:
                return
        for output in cell.get("outputs", []):
            shown = output.get("text") or output.get("data", {}).get("text/plain", "")
            if not shown.startswith("Figure with"):
                yield shown


def words(text):
    return {word[:4] for word in re.findall(r"[a-z]{4,}", text.lower())}


def test_it_is_a_lecture_of_fifty_minutes(study, text):
    slides = read_slides(text)
    headings = [slide.heading for slide in slides]
    assert headings[0] == study.title and headings[1].startswith("By the end")
    assert headings[-2:] == ["Summary", "What to do next"]
    assert sum(heading.startswith("Question") for heading in headings) >= 2
    assert f"(game:{study.stem})" in text and f"(verdict:{study.stem})" in text
    assert all(slide.notes and slide.minutes for slide in slides)
    assert sum(slide.minutes for slide in slides) == 50 and 20 <= len(slides) <= 26


def test_each_long_slide_gives_the_class_something_to_do(text):
    long = [x for x in read_slides(text) if x.minutes >= 3 and "(game:" not in x.body]
    assert [x.heading for x in long if "**Task:**" not in x.notes] == []


def test_each_number_is_in_a_passage_of_the_lesson_on_the_same_subject(text, lesson):
    said = [(set(NUMBER.findall(x)), words(x)) for x in passages(lesson)]
    strays = [
        (number, paragraph)
        for paragraph in NOT_SAID.sub("", EQUATION.sub("", text)).split("\n\n")
        for number in NUMBER.findall(paragraph)
        if not any(number in ours and words(paragraph) & about for ours, about in said)
    ]
    assert strays == []


def test_each_equation_is_the_lessons_and_has_its_number(text, lesson):
    prose = "\n\n".join(passages(lesson))
    numbered = {number: tex.split() for tex, number in EQUATION.findall(prose)}
    equations = EQUATION.findall(text)
    assert len(equations) == text.count("$$") / 2 > 0
    for tex, number in equations:
        assert tex.split() == numbered[number] if number else tex.strip() in prose


def test_it_gives_away_no_self_check_and_names_real_exercises(text, lesson):
    numbers = {number.rstrip("%") for number in NUMBER.findall(text)}
    for cell in (cell for cell in lesson.cells if "self_check" in cell.metadata):
        answer = float(cell.outputs[0].text)
        # One figure, such as 2, is bound to turn up for some other reason.
        forms = {f"{float(f'{answer:.{figures}g}'):g}" for figures in (2, 3, 4)}
        assert not {x for x in forms & numbers if len(x.strip("0.")) > 1}, cell.id
    titles = re.findall(r"\{exercise\} (.+)", "\n".join(x.source for x in lesson.cells))
    last = read_slides(text)[-1]
    named = re.findall(r"(?<!\*)\*(\w[^*]+)\*(?!\*)", last.body + last.notes)
    assert set() < set(named) <= set(titles)


def test_each_picture_is_one_that_the_pack_has(study, text, lesson):
    pictures = {
        *lectures.figure_cells(study, lesson),
        *lectures.drawings(study, lesson),
    }
    assert set() < set(re.findall(r"\((figures/.+?)[#)]", text)) <= pictures


def test_without_a_source_the_lesson_gives_an_outline(study, lesson, tmp_path):
    outline = read_slides(lectures.source(tmp_path, study, lesson))
    title, game, *figures, summary = outline
    assert title.heading == study.title and "scene.svg" in title.body
    assert "game:" in game.body and "\n- " in summary.body
    assert len({x.heading for x in figures}) == len(
        lectures.figure_cells(study, lesson)
    )
