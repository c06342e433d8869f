"""Both sets of course notebooks run, far from the checkout."""

import re

import pytest

from support import NOTEBOOKS, run_course_notebook


@pytest.mark.parametrize("solutions", [False, True], ids=["student", "teacher"])
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_its_checks_respond(course, path, solutions):
    replies = run_course_notebook(course[solutions] / path.name)
    assert len(replies) == path.read_text("utf-8").count('"self_check"') > 0
    assert all(x.startswith("Right" if solutions else "Not answered") for x in replies)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_exercises_have_the_same_numbers_as_in_the_book(course, site, path):
    in_book = (site / f"chapters/{path.stem}.html").read_text("utf-8")
    in_course = (course[False] / path.name).read_text("utf-8")
    numbers = re.findall(r"### Exercise (\d+)", in_course)
    assert numbers and numbers == re.findall(r'caption-number">Exercise (\d+)', in_book)
