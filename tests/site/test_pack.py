"""The course pack: wheel, data and the teacher's questions."""

import re
from unicodedata import normalize
from zipfile import ZipFile

import pytest

from predprey_site import contents
from predprey_site.at_hand import raw_files
from support import ROOT, code_cells

WORKSHEETS = {study.stem: study.about.worksheet for study in contents.studies(ROOT)}
QUESTIONS = sorted(ROOT.glob("course/questions/*.md"))


@pytest.mark.slow
@pytest.mark.parametrize("path", QUESTIONS, ids=lambda path: path.stem)
def test_marking_notes_are_right_and_only_for_the_teacher(course, path):
    name = WORKSHEETS[path.stem]
    text = (course[True] / f"questions/{name}.md").read_text("utf-8")
    assert text.count("### Marking notes") == 2 and "## Rubric" in text
    blocks = re.findall(r"```python\n(.+?)```", text, re.DOTALL)
    assert blocks and all("assert " in code for code in blocks)
    for code in blocks:
        exec(code, {})
    assert not (course[False] / "questions").exists()


def test_the_wheel_holds_no_solution(course):
    (wheel,) = course[False].glob("predprey-*.whl")
    assert wheel.name in (course[False] / "requirements.txt").read_text()
    names = ZipFile(wheel).namelist()
    assert "predprey/_data/downloads.txt" in names
    assert all("/reports/" in name for name in names if "/_book/" in name)


def test_the_data_come_with_their_licence_and_a_credit_each(course, experiments):
    credits = (course[False] / "data/CREDITS.md").read_text("utf-8")
    # The files' names have no accents.
    credits = normalize("NFD", credits).encode("ascii", "ignore").decode()
    assert "Copyright (c) 2020 Daniel B. Stouffer & Mark Novak" in credits
    for name, path in raw_files().items():
        assert (course[False] / "data" / name).read_bytes() == path.read_bytes()
        if study := re.match(r"(?:von)?([A-Z]\w+?)_(\d{4})", name):
            assert re.search(f"{study[1]}.*{study[2]}", credits), name


def test_the_first_cell_says_what_it_needs(course, tmp_path, monkeypatch):
    first = code_cells(course[False] / "primer.ipynb")[0].source
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("importlib.util.find_spec", lambda _: None)
    with pytest.raises(RuntimeError, match="from your course pack"):
        exec(re.sub("ADDRESS = '.*'", "ADDRESS = ''", first), {})
