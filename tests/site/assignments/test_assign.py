"""`predprey assign`, and what every study's questions must be."""

import json
import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from made_up_class import CLASS, Work, assign, read_csv, write_csv
from nbclient import NotebookClient

from predprey_site.assignments import Calculation, Words, drawing, steps
from predprey_site.assignments.key import read_key
from predprey_site.assignments.questions import OURS
from predprey_site.assignments.setting import load_questions
from predprey_site.assignments.tables import read_class
from support import ROOT, STUDIES, predprey

BANKS = sorted(path.stem for path in OURS.glob("*.py"))
ANA = "Ana Díaz", "007"


def files_in(folder):
    return {x.relative_to(folder): x.read_bytes() for x in folder.rglob("*.*")}


@pytest.mark.parametrize("study", BANKS)
def test_a_neighbours_answer_or_a_guess_is_seldom_worth_anything(study):
    assert study in [path.stem for path in STUDIES]
    questions = load_questions([study]).questions
    sums = [x for x in questions if not isinstance(x, Words)]
    assert 4 <= len(sums) < len(questions)
    for question in sums:
        drawn = [question.draw(bytes([student])) for student in range(80)]
        answers = np.array([x.answer for x in drawn])
        apart = abs(answers / answers[:, None] - 1)[~np.eye(80, dtype=bool)]
        assert (apart < 0.01).mean() < 0.06 and (apart < 0.05).mean() < 0.25
        assert len({(x.title, *x.mistakes) for x in drawn}) == 1
        assert not any(re.search(r"\d{9}|\$", x.text + x.working) for x in drawn)


def test_a_notebook_is_the_same_whatever_its_answers_are(tmp_path, capsys):
    """So it holds no answer, in any form, and no marking note."""
    assign(capsys, tmp_path, CLASS[:3])
    questions = tmp_path / "discs.py"
    changed = questions.read_text().replace(
        "(1 + a * h * N)", "(1 + a * h * N) / 1.0001"
    )
    for words in ("Holling.", "Time (4).", "That is the ceiling."):
        changed = changed.replace(words, f"Other than {len(words)}.")
    questions.write_text(changed)
    other = tmp_path / "other/week6"
    options = "--study", questions, "--secret", "a long walk"
    predprey(capsys, "assign", tmp_path / "class.csv", other, *options)
    ours = files_in(tmp_path / "week6/hand-out")
    assert len(ours) == 3 and ours == files_in(other / "hand-out")
    assert read_key(other / "key.json") != read_key(tmp_path / "week6/key.json")
    assert not any(b"long walk" in x for x in files_in(other).values())


def test_numbers_follow_the_secret_and_the_student_but_not_the_list(tmp_path, capsys):
    def numbers(folder, students, secret):
        (top := tmp_path / folder).mkdir()
        assign(capsys, top, students, secret)
        works = (Work(top / "week6", student) for student in CLASS[:4])
        return [tuple(x.numbers(n)) for x in works for n in range(1, 5)]

    ours = numbers("a", CLASS[:4], "one")
    assert len(set(ours)) == 16
    assert numbers("b", CLASS[5::-1], "one") == ours
    assert not set(numbers("c", CLASS[:4], "two")) & set(ours)


def test_a_late_student_is_added_and_nothing_else_changes(tmp_path, capsys):
    assign(capsys, tmp_path, CLASS[:3])
    Work(tmp_path / "week6", CLASS[0]).path.write_text("edited")
    before = files_in(tmp_path / "week6")
    status, _, complaint = assign(capsys, tmp_path, CLASS[:4], secret="mistyped")
    assert status == 1 and "another secret" in complaint
    assert files_in(tmp_path / "week6") == before
    renamed = ("Anna", *CLASS[1][1:])
    assert assign(capsys, tmp_path, [renamed, *CLASS[2:4]])[0] == 0
    after = files_in(tmp_path / "week6")
    assert len(after) == 5 and [x.name for x in before if after[x] != before[x]] == [
        "key.json"
    ]
    papers = read_key(tmp_path / "week6/key.json").papers
    assert papers[1].student.name == "Anna Birch"
    assert [x.student.ids for x in papers] == [[x[2]] for x in CLASS[:4]]


@pytest.mark.parametrize(
    ("text", "name", "ids"),
    [
        ("Name\nAna Díaz", "Ana Díaz", []),
        ("Student ID\n007", "007", ["007"]),
        ("Student,Name\n007,Ana Díaz", "Ana Díaz", ["007"]),
        ("Name,Surname\nAna,Díaz", "Ana Díaz", []),
        ("BIO 201 2027\n\nName;ID;Group\nAna Díaz;007;Lab 2 of 3", "Ana Díaz", ["007"]),
        ("First name\tLast name\tE-mail\nAna\tDíaz\tad7@x", "Ana Díaz", ["ad7@x"]),
        ("Last Name,First Name,Username\nDíaz,Ana,ad7\n,,", "Ana Díaz", ["ad7"]),
        (
            'Student,ID,Quiz 1 (88)\n   Points Possible,,10\n"Díaz, Ana",41,7',
            "Díaz, Ana",
            ["41"],
        ),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_class_list_is_read_as_people_save_it(tmp_path, text, name, ids, encoding):
    (path := tmp_path / "class.csv").write_text(text, encoding)
    (student,) = read_class(path)
    assert (student.name, student.ids) == (name, ids)
    assert not {"Quiz 1 (88)", "Group"} & set(student.columns)


def test_a_workbook_keeps_its_numbers_whole(tmp_path):
    table = pd.DataFrame({"Name": ["Ana", "Bo"], "ID": [20270001234.0, None]})
    table.to_excel(path := tmp_path / "class.xlsx", index=False)
    assert [x.ids for x in read_class(path)] == [["20270001234"], []]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Ana Díaz\nBo Elm", "'Ana Díaz'. Give it a first row"),
        ("Name\nAna\nBo\nana", "Rows 2 and 4 .* give each an ID"),
        ("Name,ID\nDíaz, Ana,7", "Row 2 .* quotation marks"),
        ("Name,ID", "lists nobody"),
    ],
)
def test_a_bad_list_is_refused_with_its_remedy(tmp_path, text, complaint):
    (path := tmp_path / "class.csv").write_text(text, "utf-8")
    with pytest.raises(ValueError, match=complaint):
        read_class(path)


def test_an_answer_is_the_same_when_its_cell_is_run_again(tmp_path, capsys):
    """The questions' numbers share their names."""
    assign(capsys, tmp_path, CLASS[:1])
    work, names = Work(tmp_path / "week6", CLASS[0]), {}
    for n in (1, 2, 3, 1):
        work.answer(n, "a * N / (1 + a * h * N)")
        exec(work.cell(f"answer-{n}")["source"], names)
        assert names[f"answer_{n}"] == pytest.approx(work.right(n))


def test_namesakes_get_a_file_each(tmp_path, capsys):
    assign(capsys, tmp_path, [("Ana", "Díaz", "a.1"), ("Ana", "Diaz", "a-1")])
    assert len(files_in(tmp_path / "week6/hand-out")) == 2


def test_a_question_whose_mistake_would_earn_marks_is_refused():
    @drawing(x=steps(1, 9))
    def muddled(x):
        return Calculation("", "", x, "", {"Rounded.": 1.03 * x})

    with pytest.raises(ValueError, match="muddled"):
        muddled.draw(b"")
    assert steps(0.1, 0.3, 0.1) == [0.1, 0.2, 0.3]


@pytest.mark.slow
def test_every_studys_notebook_runs_and_what_a_kernel_saves_is_marked(tmp_path, capsys):
    listed = write_csv(tmp_path / "class.csv", [["Name", "ID"], ANA])
    folder, options = tmp_path / "all", ["--secret", "s", "--study", *BANKS]
    assert predprey(capsys, "assign", listed, folder, *options)[0] == 0
    (path,) = folder.glob("hand-out/*")
    nbformat.validate(json.loads(path.read_bytes()))
    notebook = nbformat.read(path, as_version=4)
    questions = read_key(folder / "key.json").questions
    for cell in notebook.cells:
        if found := re.search(r"answer_(\d+) = None", cell.source):
            value = questions[int(found[1]) - 1].answer
            code = f"__import__('numpy').array([{value}])"
            cell.source = cell.source.replace("None", code)
    NotebookClient(notebook).execute()
    nbformat.write(notebook, folder / "handed-in/mine.ipynb")
    assert predprey(capsys, "mark", folder)[0] == 0
    (row,) = read_csv(folder / "marks-1/gradebook.csv")
    sums = sum(isinstance(x, Calculation) for x in questions)
    assert row == {"Name": ANA[0], "ID": ANA[1], "all": str(2 * sums)}


def test_the_manuals_own_questions_can_be_set(tmp_path, capsys):
    manual = (ROOT / "docs/assignments.md").read_text("utf-8")
    (mine := tmp_path / "mine.py").write_text(manual.split("```")[1][6:], "utf-8")
    listed = write_csv(tmp_path / "class.csv", [["Name", "ID"], ANA])
    options = "--study", mine, "--secret", "s"
    said = predprey(capsys, "assign", listed, tmp_path / "discs", *options)[1]
    assert "Questions: 2, for 4 marks" in said
