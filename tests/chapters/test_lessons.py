"""The form of a lesson, as docs/chapters.md gives it."""

import re
from itertools import pairwise
from xml.etree import ElementTree

import nbformat
import pytest

from support import NOTEBOOKS, ROOT, run_python

pytestmark = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
LEVELS = ["Easy", "Moderate", "Hard"]
PICTURE = re.compile(r"!\[([^\]]+)\]\((pictures/[\w-]+\.svg)\)")


def cells(path):
    return nbformat.read(path, as_version=4).cells


def prose(path):
    return "\n".join(c.source for c in cells(path) if c.cell_type == "markdown")


def tags(cell):
    return cell.metadata.get("tags", [])


def test_it_opens_with_a_picture_and_has_a_diagram(path):
    pictures = PICTURE.findall(prose(path))
    assert len(pictures) >= 2, "Show a scene and a diagram, from pictures/."
    assert PICTURE.search(prose(path)).start() < 400, "Put a picture under the title."
    for alt, file in pictures:
        drawing = ElementTree.parse(ROOT / "chapters" / file).getroot()
        assert len(alt.split()) > 8, f"Describe {file} in nine words or more."
        assert drawing.get("viewBox").startswith("0 0 600 "), f"Make {file} 600 wide."
        sizes = [float(x.get("font-size", 18)) for x in drawing.iter()]
        assert min(sizes) >= 17, f"A phone needs type of 17 or more, in {file}."


def test_it_ends_with_the_three_headings(path):
    headings = re.findall(r"^## (.+)", prose(path), re.MULTILINE)
    assert headings[-3:] == ["Summary", "Exercises", "Further reading"]


def test_nothing_comes_between_a_figure_and_its_caption(path):
    for cell, after in pairwise(cells(path)):
        shown = ["".join(o.get("data", {}).values()) for o in cell.get("outputs", [])]
        figures = [text.startswith("Figure with") for text in shown]
        if any(figures) and "solution" not in tags(cell):
            assert sum(figures) == 1 and figures[-1], f"End {cell.id} with one figure."
            assert after.source.startswith("**Fig"), f"Follow {cell.id} with **Fig."


def test_figures_have_the_books_style(path):
    assert "book.use_style()" in path.read_text("utf-8"), "Else labels are cut off."


def test_no_cell_is_much_over_forty_lines(path):
    code = (cell for cell in cells(path) if cell.cell_type == "code")
    assert [cell.id for cell in code if len(cell.source.splitlines()) > 45] == []


def test_a_reader_predicts_before_each_explorer(path):
    last_words = ""
    for cell in cells(path):
        if cell.cell_type == "markdown":
            last_words = cell.source
        elif "book.Explorer(" in cell.source:
            assert "**Predict first.**" in last_words, cell.id


def test_exercises_run_from_easy_to_hard(path):
    marks = re.findall(r"```\{exercise\}.+\n:label:.+\n\n\W?(\w+)", prose(path))
    assert set(marks) <= set(LEVELS) and marks[0] == "Easy"
    assert marks == sorted(marks, key=LEVELS.index)


def test_each_exercise_needs_only_the_set_up(path, tmp_path):
    (setup,) = (cell.source for cell in cells(path) if "setup" in tags(cell))
    assert len(setup.splitlines()) <= 30, "Keep the set-up to 30 lines."
    exercises = []
    for cell in cells(path):
        if "{exercise}" in cell.source:
            exercises.append(tmp_path / f"{len(exercises) + 1}.py")
            exercises[-1].write_text(setup, "utf-8")
        elif cell.cell_type == "code" and "solution" in tags(cell):
            with exercises[-1].open("a", encoding="utf-8") as file:
                file.write(f"\n{cell.source}")
    undefined = ["--isolated", "--select", "F821", "--output-format", "concise"]
    found = run_python("-m", "ruff", "check", "--no-cache", *undefined, *exercises)
    assert found.returncode == 0, found.stdout


@pytest.mark.parametrize(
    ("kind", "labelled", "named"),
    [
        ("figures", r"^\*\*Fig\. (\w+)", r"Figs?\.\s(\d+|[A-Z]\b)"),
        ("tables", r"^\*\*Table (\w+)", r"Tables?\s(\d+|[A-Z]\b)"),
        ("equations", r"\\tag\{([^,}]+)", r"\b[Ee]qs?\.\s(\d+|[A-Z]\b)"),
    ],
    ids=["figures", "tables", "equations"],
)
def test_it_numbers_things_in_its_own_order(path, kind, labelled, named):
    numbers = re.findall(labelled, prose(path), re.MULTILINE)
    assert numbers == [str(n + 1) for n in range(len(numbers))], f"Number the {kind}."
    # Another work's number follows its owner, as in "the paper's Fig. 4".
    ours = re.findall(rf"(?<!'s\s)(?<![Hh]is\s)(?<![Tt]heir\s){named}", prose(path))
    assert set(ours) <= set(numbers), f"Say whose {kind} these are."


def test_the_answer_to_a_prediction_is_folded(path):
    for cell, after in pairwise(cells(path)):
        if "book.Explorer(" in cell.source:
            assert after.source.startswith('<details class="pp-answer">'), after.id
    for answer in re.findall(r"(?s)<details.*?</details>", prose(path)):
        assert "$" not in answer, "jupyterlab-myst would show the TeX."


def test_no_plumbing_is_in_view(path):
    for cell in (cell for cell in cells(path) if cell.cell_type == "code"):
        assert "# fmt:" not in cell.source, cell.id
        if not {"hide-input", "remove-input", "solution"} & set(tags(cell)):
            plumbing = r"\bassert |book\.(once|afford|text_says|from_simulation)"
            assert not re.search(plumbing, cell.source), cell.id
