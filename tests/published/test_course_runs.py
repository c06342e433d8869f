"""Both sets of course notebooks run, far from the checkout."""

import pytest

from support import NOTEBOOKS, run_course_notebook


@pytest.mark.parametrize("solutions", [False, True], ids=["student", "teacher"])
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_its_checks_respond(course, path, solutions):
    replies = run_course_notebook(course[solutions] / path.name)
    assert len(replies) == path.read_text("utf-8").count('"self_check"') > 0
    assert all(x.startswith("Right" if solutions else "Not answered") for x in replies)
