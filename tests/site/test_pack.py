"""The course pack: worksheets, wheel, data and the teacher's questions."""

import re
from unicodedata import normalize
from zipfile import ZipFile

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from predprey_site.at_hand import raw_files
from predprey_site.course import _worksheet, worksheet_names
from support import NOTEBOOKS, ROOT, code_cells

WORKSHEETS = worksheet_names(ROOT)
QUESTIONS = sorted(ROOT.glob("course/questions/*.md"))
each_study = pytest.mark.parametrize("name", WORKSHEETS.values())


@pytest.fixture(scope="module")
def run_alone():
    """Runs cells in one kernel, emptied each time, since its imports take seconds."""
    client = NotebookClient(new_notebook())

    def run(cells, folder):
        start = f"%reset -f\n__import__('os').chdir({str(folder)!r})"
        client.nb = new_notebook(cells=[new_code_cell(start), *cells])
        client.execute(cleanup_kc=False)

    with client.setup_kernel():
        yield run


def test_the_released_worksheets_keep_their_names(course):
    """Students' work is saved in their browsers under these names."""
    names = {path.stem for path in course[False].glob("worksheets/*.ipynb")}
    assert len(names) == len(WORKSHEETS) and names >= {
        "01_functional_responses",
        "02_prey_depression",
        "03_short_term_competition",
        "04_search_bias",
        "05_habitat_selection",
        "06_life_history",
        "07_predation_hazard",
    }


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_solved_exercises_run_alone_and_pass_their_checks(course, path, run_alone):
    folder = course[True] / "worksheets"
    if path.stem in WORKSHEETS:
        cells = nbformat.read(folder / f"{WORKSHEETS[path.stem]}.ipynb", 4).cells
    else:
        cells = _worksheet(path.stem, nbformat.read(course[True] / path.name, 4).cells)
    run_alone(cells, folder)
    checks = (cell for cell in cells if "self-check" in cell.metadata.get("tags", []))
    replies = [cell.outputs[0].text for cell in checks]
    assert len(replies) == path.read_text("utf-8").count('"self_check"') > 0
    assert all(reply.startswith("Right") for reply in replies)


@each_study
def test_a_worksheet_comes_to_its_exercises_at_once(course, name):
    cells = nbformat.read(course[False] / f"worksheets/{name}.ipynb", 4).cells
    assert any(cell.source.startswith("### Exercise") for cell in cells[:5])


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
