"""Each exercise can be done from its worksheet alone, after only the set-up."""

import re
from functools import cache

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from predprey_site import contents
from predprey_site.self_checks import is_check, key_of
from predprey_site.worksheets import cited_equations, worksheet
from support import ROOT

each_lesson = pytest.mark.parametrize(
    "lesson", contents.lessons(ROOT), ids=lambda lesson: lesson.stem
)


@pytest.fixture(scope="module")
def run_alone():
    """Runs cells in one kernel, emptied each time, since its imports take seconds."""
    client = NotebookClient(new_notebook())

    def run(cells, folder):
        # Without the first line, each reset would search all memory for garbage.
        start = (
            "__import__('gc').freeze()\n%reset -f\n"
            f"__import__('os').chdir({str(folder)!r})"
        )
        client.nb = new_notebook(cells=[new_code_cell(start), *cells])
        client.execute(cleanup_kc=False)

    with client.setup_kernel():
        yield run


def parts(pack, lesson):
    """A worksheet's opening cells, and the cells of each exercise."""
    groups = [[]]
    path = pack / f"worksheets/{lesson.about.worksheet}.ipynb"
    for cell in nbformat.read(path, 4).cells:
        if cell.source.startswith("### Exercise"):
            groups.append([])
        groups[-1].append(cell)
    return groups[0], groups[1:]


@cache
def advice(path):
    """For each of a lesson's exercises, all that its checks could say."""
    said = []
    for cell in nbformat.read(path, 4).cells:
        if "```{exercise}" in cell.source:
            said.append("")
        elif is_check(cell):
            said[-1] += " ".join(["", key_of(cell).hint, *key_of(cell).mistakes])
    return said


def code(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def prose(cells):
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def runnable(span):
    """Whether a student could paste this, as they could not a bare name or a part."""
    return bool(re.search(r"\w[(\[]|^\w+ = |^[a-z]\w*\.\w", span))


def test_the_released_worksheets_keep_their_names(course):
    """Students' work is saved in their browsers under these names."""
    names = {path.stem for path in course[False].glob("worksheets/*.ipynb")}
    assert len(names) == len(contents.lessons(ROOT)) and names >= {
        "00_primer",
        "01_functional_responses",
        "01_your_data",
        "02_prey_depression",
        "03_short_term_competition",
        "04_search_bias",
        "05_habitat_selection",
        "06_life_history",
        "07_predation_hazard",
        "08_synthesis",
    }


@each_lesson
def test_it_starts_at_once_and_has_room_for_a_name_and_for_words(course, lesson):
    opening, exercises = parts(course[False], lesson)
    assert len(opening) <= 6 and "Your name: " in [x.source for x in opening]
    for cells in exercises:
        assert cells[1].source == "# Your work"
        assert (cells[2].cell_type, cells[2].source) == (
            "raw",
            "Your answer in words: ",
        )


@pytest.mark.slow
@each_lesson
def test_each_exercise_runs_alone_as_printed_and_passes_its_checks(
    course, lesson, run_alone
):
    opening, solved = parts(course[True], lesson)
    _, given = parts(course[False], lesson)
    replies = []
    for asked, worked, said in zip(given, solved, advice(lesson.path), strict=True):
        spans = [*quoted(prose(asked)), *re.findall(r"\b[a-z]\w*\.[a-z]\w+", said)]
        printed = new_code_cell("\n".join(filter(runnable, spans)))
        # test_lessons.py shows that a solution takes no name from the printed code.
        run_alone([*code(opening), printed, *code(worked)], course[True] / "worksheets")
        checks = (x for x in worked if "self-check" in x.metadata.get("tags", []))
        replies += [cell.outputs[0].text for cell in checks]
    assert len(replies) == lesson.path.read_text("utf-8").count('"self_check"') > 0
    assert [reply for reply in replies if not reply.startswith("Right")] == []


@each_lesson
def test_an_exercise_names_nothing_that_the_student_lacks(course, lesson):
    opening, given = parts(course[False], lesson)
    _, solved = parts(course[True], lesson)
    for asked, worked, said in zip(given, solved, advice(lesson.path), strict=True):
        text, title = prose(asked), asked[0].source.splitlines()[0]
        assert not re.search(r"(?<!'s\s)\b(Figs?\.|Tables?)\s\d", text + said), (
            f"A worksheet has no figures or tables. Put what {title} needs in its text."
        )
        shown = {int(n) for n in re.findall(r"\\tag\{(\d+)", text)}
        assert shown == set(cited_equations(text + said)), title
        # A bare name may be a variable, an argument, a column or a result's field.
        at_hand = [opening[-2].source, *filter(runnable, quoted(text))]
        at_hand += [cell.source for cell in code(worked)]
        known = set(re.findall(r"\w+", " ".join(at_hand)))
        bare = {span for span in quoted(text) if span.isidentifier()}
        assert bare <= known, title


def test_a_worksheet_keeps_the_units_and_quotes_the_equations_that_it_cites():
    equations = [
        rf"\begin{{equation*}}x \tag{{{n}, paper's {n + 1}}}\end{{equation*}}"
        for n in range(1, 7)
    ]
    chapter = [
        new_markdown_cell("# Title\n\n" + " and ".join(equations)),
        new_markdown_cell("## Summary\n\nAll is well.\n\n## Exercises\n\nIn hours."),
        new_code_cell("x = 1", metadata={"tags": ["setup"]}),
        new_markdown_cell(
            "### Exercise 1\n\nEqs. 6 and 1 to 3, not the paper's eq. 4."
        ),
    ]
    text = prose(worksheet("lesson", chapter))
    assert re.findall(r"tag\{(\d)", text) == ["1", "2", "3", "6"]
    assert "In hours." in text and "All is well." not in text
