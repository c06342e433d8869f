"""A reader changes a number or a function, and the lesson follows.

`make test-changes` changes each number alone, and runs on through the exercises.
"""

import ast
import os
import re
from functools import cache

import nbformat
import pytest

import lesson_runner as runner
from predprey_site.folds import CHECK, without_checks
from support import NOTEBOOKS, ROOT, code_cells

EVERY_CHANGE = bool(os.environ.get("EVERY_CHANGE"))
LESSONS = [path.stem for path in NOTEBOOKS]
# A number that is not part of a name, such as "prey 2", "$R_1$" or "Fig. 3".
NAMES = r"(?i)\b(prey|models?|rules?|figs?\.|eqs?\.|table|sets?|species) \d+|_\{?\d+"
NUMBER = r"(?<![\w.])\d[\d,]*(?:\.\d+)?"
each_lesson = pytest.mark.parametrize("lesson", LESSONS)


def numbers_in(text):
    found = re.findall(NUMBER, re.sub(NAMES, "", text))
    return {float(number.replace(",", "")) for number in found}


def changes(lesson):
    """Return the halving and the doubling of each main parameter."""
    alone = runner.plan(lesson).get("left_alone", [])
    nodes = runner.parameters(lesson)
    names = [name for name in nodes if nodes[name].value and name not in alone]
    return [(f"{name}/2", f"{name}*2") for name in names]


def last_cell(lesson):
    """The exercises need nothing from the lesson, so the short form stops at them."""
    cells = runner.lesson_cells(lesson)
    setup = next(at for at, cell in enumerate(cells) if "setup" in runner.tags(cell))
    return None if EVERY_CHANGE else cells[setup - 1].id


@cache
def as_written(lesson):
    return runner.run(lesson, until=last_cell(lesson))


def run_with(lesson, these):
    values = runner.scaled(lesson, these)
    return runner.run(lesson, values, until=last_cell(lesson), draw=EVERY_CHANGE)


def prose_notes(shown):
    notes = (note for cell in shown.values() for note in cell.notes)
    return [note for note in notes if note.startswith("The text says")]


def figure_pairs(lesson, changed):
    for cell, shown in as_written(lesson).items():
        for pair in zip(shown.figures, changed[cell].figures, strict=False):
            yield cell, *pair


def out_of_view(lesson, changed):
    """List what the limits held as written, and now cut off."""
    return [
        (cell, *name)
        for cell, before, after in figure_pairs(lesson, changed)
        if cell not in runner.plan(lesson).get("may_leave_view", [])
        for was in [runner.in_view(before)]
        for name, share in runner.in_view(after).items()
        if (was.get(name) == 1 and share < 0.9)
        or (was.get(name, 0) > 0.5 and not share)
    ]


def unmoved(lesson, changed):
    """Return the words with a number, and the placed words, that are as they were."""
    found = set()
    for cell, before, after in figure_pairs(lesson, changed):
        if changed[cell].text != as_written(lesson)[cell].text:
            same = runner.words(before) & runner.words(after)
            found |= {(cell, "says", text) for text in same if numbers_in(text)}
            same = runner.marks(before) & runner.marks(after)
            found |= {(cell, "places", text) for _, text, *_ in same}
    fixed = runner.plan(lesson).get("fixed_words", [])
    return {each for each in found if each[2] not in fixed}


@each_lesson
def test_the_parameters_are_in_view_and_each_function_in_view_has_an_edit(lesson):
    cells = runner.lesson_cells(lesson)
    tagged = [runner.tags(cell) for cell in cells if "parameters" in runner.tags(cell)]
    assert len(tagged) == 1, "Tag one cell `parameters`, as docs/chapters.md says."
    assert not tagged[0] & runner.FOLDED
    functions = [name for cell in cells for name in runner.shown_functions(cell)]
    edited = {edit["function"] for edit in runner.plan(lesson).get("edit", [])}
    assert sorted(functions) == sorted(edited), f"List them in changes/{lesson}.toml."


@each_lesson
def test_each_assert_guards_words_that_are_in_the_lesson(lesson):
    def plain(text):
        return " ".join(re.sub(r"[*$`]", "", text).split())

    cells = nbformat.read(ROOT / f"chapters/{lesson}.ipynb", as_version=4).cells
    prose = plain(" ".join(x.source for x in cells if x.cell_type == "markdown"))
    for cell in (cell for cell in cells if cell.cell_type == "code"):
        nodes = list(ast.walk(ast.parse(cell.source)))
        bare = {node for node in nodes if isinstance(node, ast.Assert)}
        for block in (node for node in nodes if isinstance(node, ast.With)):
            call = block.items[0].context_expr
            if ast.unparse(call).startswith(CHECK):
                assert plain(call.args[0].value) in prose
                assert any(isinstance(x, ast.Assert) for x in ast.walk(block)), cell.id
                bare -= set(ast.walk(block))
        assert not bare, f"In {cell.id}, put each assert in `with book.text_says`."


@each_lesson
def test_nothing_needs_a_name_that_only_a_check_defines(lesson):
    """A check that fails for a reader is cut short, and the site leaves it out."""

    def names(node, use):
        plain = (x for x in ast.walk(node) if isinstance(x, ast.Name))
        found = {x.id for x in plain if isinstance(x.ctx, use)}
        given = {x.arg for x in ast.walk(node) if isinstance(x, ast.arg)}
        return found | given if use is ast.Store else found

    cells = code_cells(ROOT / f"chapters/{lesson}.ipynb")
    code = "\n".join(cell.source for cell in cells)
    rest = ast.parse("\n".join(without_checks(cell.source) for cell in cells))
    checks = [
        node
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.With) and CHECK in ast.unparse(node.items[0])
    ]
    private = set().union(*(names(x, ast.Store) for x in checks)) - names(
        rest, ast.Store
    )
    for part in [rest, *checks]:
        assert not private & (names(part, ast.Load) - names(part, ast.Store))


@pytest.mark.slow
@each_lesson
def test_with_every_parameter_halved_or_doubled_no_figure_keeps_a_number(lesson):
    plan = runner.plan(lesson)
    apart = [*plan.get("impossible", []), *plan.get("apart", [])]
    assert prose_notes(as_written(lesson)) == []
    stale = []
    for turn in (0, 1):
        these = [pair[(n + turn) % 2] for n, pair in enumerate(changes(lesson))]
        changed = run_with(lesson, [each for each in these if each not in apart])
        assert prose_notes(changed)
        assert out_of_view(lesson, changed) == [], these
        stale.append(unmoved(lesson, changed))
    assert stale[0] & stale[1] == set()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lesson", "change"),
    [
        (lesson, change)
        for lesson in LESSONS
        for pair in changes(lesson)
        for change in pair
        if EVERY_CHANGE or change in runner.plan(lesson).get("impossible", [])
    ],
)
def test_one_parameter_alone(lesson, change):
    name, nodes = change[:-2], runner.parameters(lesson)
    if change in (impossible := runner.plan(lesson).get("impossible", [])):
        with pytest.raises(ValueError, match=re.escape(name.partition(".")[0])):
            run_with(lesson, [change])
        return
    changed, old = run_with(lesson, [change]), nodes[name].value
    assert any(changed[x].text != cell.text for x, cell in as_written(lesson).items())
    assert out_of_view(lesson, changed) == []
    stale = [x for x in unmoved(lesson, changed) if old in numbers_in(x[2])]
    # The number may belong to another parameter that has the same value.
    twins = [x for x in nodes if x != name and nodes[x].value == old]
    for twin, _ in changes(lesson):
        if stale and twin[:-2] in twins and twin not in impossible:
            shown = run_with(lesson, [twin])
            stale = [
                (cell, how, text)
                for cell, how, text in stale
                if any(text in runner.words(each) for each in shown[cell].figures)
            ]
    assert stale == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lesson", "edit"),
    [
        pytest.param(lesson, edit, id=f"{lesson}-{edit['function']}")
        for lesson in LESSONS
        for edit in runner.plan(lesson).get("edit", [])
    ],
)
def test_an_edited_function_changes_the_figures_after_it(lesson, edit):
    before = as_written(lesson)
    until = None if EVERY_CHANGE else max(edit["changes"], key=list(before).index)
    after = runner.run(lesson, edits=[edit], until=until, draw=EVERY_CHANGE)
    assert [x for x in edit["changes"] if after[x].text == before[x].text] == []
    assert any(before[cell].figures for cell in edit["changes"]), "List a figure."
    drawn = [
        x for x in after if before.get(x, after[x]).figures and not after[x].figures
    ]
    assert drawn == edit.get("not_drawn", [])


def edited(lesson, cell, function, old, new):
    edit = dict(function=function, old=old, new=new)
    return runner.run(lesson, edits=[edit], until=cell)[cell]


@pytest.mark.slow
def test_a_fit_by_hand_that_sticks_is_not_drawn_as_the_best():
    old = "c):\n    return a * N / ((1 + b * N)"
    confused = "c, q):\n    return a * N / ((1 + b * N + q * N**2)"
    (figure,) = edited("functional_responses", "fig-2", "cm", old, confused).figures
    assert "CM: SS = 0.28" in runner.words(figure)  # as SciPy finds from a good start


@pytest.mark.slow
def test_fear_that_cuts_breeding_raids_no_more_quail_eggs():
    afraid = "(1 / (1 + 0.2 * P) - G"
    shown = edited("search_bias", "cell-020", "ground_growth", "(1 - G", afraid)
    assert shown.text == as_written("search_bias")["cell-020"].text


@pytest.mark.slow
def test_runs_are_long_enough_for_prey_that_come_back_in_waves():
    def slowest_recovery(shown):
        return shown.figures[0].axes[-1].lines[0].get_ydata()[0]

    # Intake depends on the mean time that prey stay down, and this keeps it.
    old, two_kinds = (
        "rng.exponential(mean)",
        "mean * (0.1 + 1.8 * (rng.random() < 0.5))",
    )
    shown = edited("prey_depression", "fig-6", "hiding_time", old, two_kinds)
    usual = slowest_recovery(as_written("prey_depression")["fig-6"])
    assert slowest_recovery(shown) == pytest.approx(usual, rel=0.15)
