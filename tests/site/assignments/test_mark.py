"""`predprey mark`, on a class of eighty with every kind of hand-in planted in it."""

import io
import json
import random
import re
from html import unescape
from zipfile import ZipFile, ZipInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_class import CLASS, ESSAY, Work, assign, read_csv, write_csv

from predprey_site.assignments.answers import Cell, numerical, read_cells, written
from support import predprey, quick

CODE = "pp-0123456789ab"
PRINT = '\nprint("Answer 1:", answer_1)'


def zipped(files, minute=0):
    with ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(ZipInfo(name, (2027, 1, 2, 9, minute, 0)), content)
    return packed.getvalue()


def moodle(work):
    return f"{work.first} {work.last}_51234_assignsubmission_file"


def canvas(work):
    return re.sub(r"[\W_]", "", work.last + work.first).lower() + "_LATE_77_123456_"


def planted(works, trap):
    """Yield, for some students in turn, their files, their total and a note's words."""
    w = next(works).solve()  # whom others copy
    source = w
    yield w, {w.path.name: w.bytes()}, "8", "its path names Bo Hazel"
    w = next(works).solve(times=1.03)
    yield w, {f"{canvas(w)}{w.path.name}": w.bytes()}, "4", ""
    w = next(works).solve()
    w.answer(1, w.numbers(1)[0] * w.numbers(1)[2]).answer(2, -w.right(2))
    yield w, {f"{moodle(w)}/final FINAL.ipynb": w.bytes()}, "4", ""
    w = next(works).solve()
    w.answer(1, "rate(a, h, N)", shown=w.right(1))
    yield (
        w,
        {"work.zip": zipped({"in/more.zip": zipped({"x.ipynb": w.bytes()})})},
        "8",
        "",
    )
    w = next(works).solve().answer(1, f"open({str(trap)!r}, 'w')")
    yield w, {w.path.name: w.bytes()}, "6", "it was not run"
    w = next(works).solve()
    w.cells.remove(w.cell("answer-2"))
    random.Random(1).shuffle(w.cells)
    yield w, {f"{w.path.name}.txt": w.bytes().decode().encode("utf-16")}, "6", ""
    w = next(works)
    blank = w.bytes()
    yield w, {"a.ipynb": w.solve().bytes(), "a (1).ipynb": blank}, "8", ""
    w = next(works)
    better, later = w.solve().bytes(), w.solve(times=1.03).bytes()
    files = {"z.zip": zipped({"w": better}, 1), "y.zip": zipped({"w": later}, 2)}
    yield w, files, "4", "other answers, worth 8"
    w = next(works)
    yield w, {w.path.name: w.bytes()}, "0", "has no answers"
    w = next(works).solve()
    yield w, {"cut.ipynb": w.bytes()[:3000]}, "", "cut.ipynb is damaged"
    w = next(works)
    yield w, {f"{moodle(w)}/work.pdf": b"%PDF-1.7 \xff\0"}, "", "is not a notebook"
    w = next(works)
    yield w, {f"{w.id}.zip": zipped({"a": blank})[:-30]}, "", "cannot be opened"
    w = next(works)
    yield w, {f"{canvas(w)}.ipynb": b""}, "", "is empty"
    w = next(works)
    yield w, {}, "", "Nothing was handed in"
    for renamed in (canvas, moodle):
        w = next(works)
        name = f"{renamed(w)}/{source.path.name}"
        yield w, {name: source.bytes()}, "", "the notebook of Ana Alder"
    w = next(works)
    for n in range(1, 5):
        w.answer(n, f"{source.right(n):.3g}")
    yield w, {w.path.name: w.bytes()}, "0", "a match for Ana Alder"
    for other in (CLASS[18], CLASS[17]):
        w = next(works).solve().write(ESSAY)
        yield w, {w.path.name: w.bytes()}, "8", f"like that of {other[0]} {other[1]}"
    w = next(works).solve()
    old = re.sub(rb"pp-[0-9a-f]{12}", b"pp-" + b"0" * 12, w.bytes())
    yield w, {f"{moodle(w)}/week5.ipynb": old}, "", "another assignment"
    w = next(works)
    cell = {"cell_type": "code", "source": f"answer_3 = {w.right(3)}"}
    fresh = json.dumps({"cells": [cell]}).encode()
    yield w, {f"Untitled - {w.first} {w.last}.ipynb": fresh}, "2", ""
    w = next(works)
    yield w, {f"{w.id}.ipynb": b'{"cells": []}'}, "", "is not this assignment"
    w = next(works).solve()
    w.answer(1, w.right(2)).answer(2, w.right(1))
    yield w, {w.path.name: w.bytes()}, "4", "Q1 has the right answer to Q2"
    w = next(works).solve().answer(1, None)
    w.cell("question-1")["source"].append(" I get 3.2")
    yield w, {w.path.name: w.bytes()}, "6", "Q1 is “I get 3.2”"
    w = next(works).write("Q1: 3.2")
    yield w, {w.path.name: w.bytes()}, "0", "No answer to any calculation"
    w = next(works).solve().answer(1, "x", shown=None)
    w.cells.append(
        {
            "cell_type": "code",
            "source": PRINT,
            "outputs": [{"text": f"Answer 1: {w.right(1)}"}],
        }
    )
    yield w, {w.path.name: w.bytes()}, "8", "not from the question's own cell"
    for w in works:
        yield w, {f"{moodle(w)}/{w.path.name}": w.solve().bytes()}, "8", ""


def test_a_class_of_eighty_gets_the_marks_that_were_planted(tmp_path, capsys):
    assign(capsys, tmp_path)
    folder, trap = tmp_path / "week6", tmp_path / "was-run"
    cases = list(planted((Work(folder, student) for student in CLASS), trap))
    files = {name: x for _, sent, _, _ in cases for name, x in sent.items()}
    files |= {"notes.txt": b"hello", "__MACOSX/._x": b"", "deep.ipynb": b"[" * 10**5}
    (folder / "handed-in/download.zip").write_bytes(zipped(files))
    assert predprey(capsys, "mark", folder / "handed-in")[0] == 0
    rows = read_csv(folder / "marks-1/marks.csv")
    assert len(rows) == 80 and not trap.exists()
    for row, (work, _, total, words) in zip(rows, cases, strict=True):
        assert (row["ID number"], row["Total"]) == (work.id, total), row
        notes = row["Notes"].replace(
            "No written answer to Q5 was found, so it has 0.", ""
        )
        assert words in notes and bool(words) == bool(notes), row
        assert (notes != row["Notes"]) == (
            bool(row["Q3 answer"]) and not row["Q5 answer"]
        )
    assert read_csv(folder / "marks-1/gradebook.csv")[1] == {
        "First name": "Ana",
        "Last name": "Birch",
        "ID number": "00700008",
        "week6": "4",
    }
    teacher = unescape((folder / "marks-1/teacher.html").read_text("utf-8"))
    assert re.search(r'"count">1<.*\n.*\n.*That leaves out handling', teacher)
    assert (
        teacher.count("Nobody's") == 2 and "Time (4)." in teacher and ESSAY in teacher
    )
    pages = [
        (folder / f"marks-1/feedback/{work.path.stem}.html").read_text("utf-8")
        for work, *_ in cases
    ]
    assert "leaves out handling" in pages[2] and "sign is wrong" in pages[2]
    assert f"the answer is {cases[2][0].right(1):.4g}." in pages[2]
    assert not any(
        "Time (4)" in x or "ana alder" in x.lower().replace("-", " ") for x in pages[1:]
    )
    assert not any("the answer is" in pages[n] for n in range(8, 16))


@pytest.fixture
def three(tmp_path, capsys):
    """An assignment's folder, with one hand-in, and text that is not to be obeyed."""
    students = [("=1+1", "<script>x</script>", "11111"), *CLASS[:2]]
    assign(capsys, tmp_path, students)
    work = Work(tmp_path / "week6", students[0]).solve().answer(4, "@SUM(A1)")
    work.write("=HYPERLINK(1) <img src=x> \ud83d\r=2")
    (tmp_path / "week6/handed-in/a.ipynb").write_bytes(work.bytes())
    return tmp_path / "week6"


def test_names_and_answers_stay_text(three, capsys):
    predprey(capsys, "mark", three)
    for table in three.rglob("*.csv"):
        rows = read_csv(table)
        assert len(rows) == 3 and "'=1+1" in " ".join(rows[0].values())
        assert not any(x.startswith(tuple("=@")) for x in rows[0].values())
    for page in three.rglob("*.html"):
        assert not re.search("<script|<img", page.read_text("utf-8"))
    assert "&lt;img src=x&gt;" in (three / "marks-1/teacher.html").read_text("utf-8")
    assert not any(b"<script" in x.read_bytes() for x in three.glob("hand-out/*"))


def test_the_teachers_own_marks_are_added_and_never_overwritten(three, capsys):
    assert "a mark of yours: 1" in predprey(capsys, "mark", three)[1]
    rows = read_csv(sheet := three / "by-hand.csv")
    rows[0] |= {"Q4": "1", "Q5": "2,5", "Comment": "Good; see 1 and 2"}
    rows[2] |= {"Q1": "2"}  # from a PDF
    write_csv(sheet, [rows[0], *(x.values() for x in rows[::-1])], delimiter=";")
    (three / "marks-1/marks.csv").write_text("mine")
    typed = sheet.read_bytes()
    assert "a mark of yours: 1" in predprey(capsys, "mark", three)[1]
    assert "Type the rest" in read_csv(three / "marks-2/marks.csv")[2]["Notes"]
    totals = [row["week6"] for row in read_csv(three / "marks-2/gradebook.csv")]
    assert totals == ["9.5", "", "2"]
    (page,) = three.glob("marks-2/feedback/*11111.html")
    assert "Good; see 1 and 2" in page.read_text("utf-8")
    assert sheet.read_bytes() == typed
    assert (three / "marks-1/marks.csv").read_text() == "mine"
    sheet.write_bytes(typed.replace(b"2,5", b"25"))
    status, _, complaint = predprey(capsys, "mark", three)
    assert status == 1 and re.search(
        "Row 4, for =1.* '25' under Q5.* 0 to 4", complaint
    )


def test_hand_ins_that_are_elsewhere_need_the_key(three, tmp_path, capsys):
    (elsewhere := tmp_path / "all.zip").write_bytes(
        zipped({"a": (three / "handed-in/a.ipynb").read_bytes()})
    )
    assert "Give --key" in predprey(capsys, "mark", elsewhere)[2]
    assert (
        "1 of 3" in predprey(capsys, "mark", elsewhere, "--key", three / "key.json")[1]
    )
    assert (
        "not an assignment's key"
        in predprey(capsys, "mark", three, "--key", elsewhere)[2]
    )


@pytest.mark.parametrize(
    ("source", "shown", "value"),
    [
        ("answer_1 = 0.62  # it was 5", "", 0.62),
        ("answer_1 = 0.62", "Answer 1: 7", 0.62),  # changed since it ran
        ("answer_1=-(3 + 1) / 2 ** 3", "", -0.5),
        ("answer_1 = 1.5e-3", "", 0.0015),
        ("answer_1 = −0.4", "", -0.4),
        ("answer_1 = 0,62", "Answer 1: (0, 62)", 0.62),
        ("answer_1 = 12.5 mg per hour", "", 12.5),
        ("answer_1 = 12.5 m2", "", 12.5),
        ("answer_1 = '62 %'", "Answer 1: 62 %", 62),
        ("answer_1 = None 0.62", "", 0.62),
        ("Answer1 = 4", "", 4),
        pytest.param("answer_1 = 10" + "+1" * 150, "Answer 1: 160", 160, id="long"),
        ("answer_1 = ~7", "Answer 1: -8", 7),
        ("answer_1 = 2 * x", "Answer 1: 6", 6),
        ("answer_1 = 2 / x", "Answer 1: 6", 6),
        ("answer_1 = 2 - x", "Answer 1: 6", 6),
        ("answer_1 = 2 if x else y", "Answer 1: 6", 6),
        ("answer_1 = 2 % x", "Answer 1: 6", 6),
        ("answer_1 = 2^3", "Answer 1: 1", 1),
        ("answer_1 = log(2)", "Answer 1: 0.693", 0.693),
        ("answer_1 = (2 +\n  3)", "Answer 1: 5", 5),
        ("answer_1 = 0\nfor x in y:\n    answer_1 += x", "Answer 1: 9", 9),
        ("answer_1 = None\n_, answer_1 = f()", "Answer 1: [2.5]", 2.5),
        ("answer_10 = 3\nanswer_1 = f(x)", "Answer 1: np.float64(2.5)", 2.5),
        ("answer_1 = None", "Answer 1: None", None),
        ("answer_1 = 2 * x", "Answer 1: None", None),
        ("answer_1 = 1,250", "Answer 1: (1, 250)", None),
        ("answer_1 = 1.2 x 10^-3", "", None),
        ("answer_1 = f()", "Answer 1: [1. 2.]", None),
        ("answer_1 = f()", "Answer 1: nan", None),
        ("answer_1 = f()", "Answer 1: 7    0.5\ndtype: float64", None),
        ("answer_1 = 9**9**9**9", "", None),
        ("answer_1 = 1 / 0", "", None),
    ],
)
def test_a_number_is_read_as_it_was_meant_or_not_at_all(source, shown, value):
    answer = numerical([Cell("", True, source + PRINT, shown, 1)], 1)
    assert answer.value == value
    assert bool(answer.doubt) == (value is None and source != "answer_1 = None")


def test_the_answer_cell_outranks_working_unless_it_is_empty():
    working = Cell("", True, "answer_1 = 3", "", 9)
    filled, empty = (Cell("", True, f"answer_1 = {x}{PRINT}", "", 1) for x in (4, None))
    assert numerical([filled, working], 1)[1:] == (
        4,
        "Another cell gives 3.",
    )
    assert numerical([working, empty], 1)[1:] == (3, "")


def test_a_line_that_was_saved_in_pieces_is_read_whole():
    pieces = [("stdout", "Answer 1:"), ("stderr", "A warning\n"), ("stdout", " 0.25\n")]
    outputs = [{"name": name, "text": [text]} for name, text in pieces]
    cell = {"cell_type": "code", "source": f"answer_1 = x{PRINT}", "outputs": outputs}
    assert numerical(read_cells(json.dumps({"cells": [cell]})), 1).value == 0.25


def test_a_number_that_missed_its_place_is_read_or_pointed_out():
    empty = Cell(
        f"{CODE}-answer-1", True, f"answer_1 = None{PRINT}", "Answer 1: None", 2
    )
    prose = Cell("", False, "**Answer 1:** 0.5", "", 0)
    assert numerical([empty, prose], 1)[1:] == (0.5, "")
    answer = numerical([empty._replace(shown="Answer 1: 3")], 1)
    assert answer.value == 3 and answer.doubt
    working = empty._replace(source=f"G = 7\n{empty.source}")
    assert numerical([working], 1, given=["G = 7"]).text == ""
    for cells, text, value in [
        ([empty._replace(shown="0.25\nAnswer 1: None")], "0.25", None),
        ([empty, prose._replace(source="I get 3")], "I get 3", None),
        ([empty._replace(source=f"answer_1 = None # 3{PRINT}")], "# 3", None),
        ([empty._replace(source="0.15", shown="0.15")], "0.15", 0.15),
        ([empty._replace(source='answer_2 = 33\nprint("Answer 2:", 1)')], "33", 33),
        ([empty._replace(source="answer_1 = x", shown="It is 2.5")], "It is 2.5", None),
    ]:
        answer = numerical(cells, 1)
        assert answer[:2] == (text, value) and "not run" not in answer.doubt != ""
    ours = empty._replace(source=f"answer_1 = 7{PRINT}")
    pasted = Cell(f"{CODE}-answer-2", True, f"answer_1 = 8{PRINT}", "", 3)
    assert numerical([ours, pasted], 1)[1:] == (7, "Another cell gives 8.")


@pytest.mark.parametrize("part", ["question-5", "answer-5", "closing"])
@pytest.mark.parametrize("merged", [False, True])
def test_words_are_found_in_any_cell_below_their_heading(three, part, merged):
    work = Work(three, CLASS[0])
    work.cell(part)["source"].append("\n\nAnswer 2 shows it")
    if merged:
        *others, question, answer, closing = work.cells
        texts = ("".join(x["source"]) for x in (question, answer, closing))
        work.cells[:] = [*others, question | {"source": "\n\n".join(texts)}]
    assert written(read_cells(work.bytes()), 5, "Explain.").text == "Answer 2 shows it"


def test_the_wrong_folder_gives_no_gradebook(three, capsys):
    status, _, complaint = predprey(capsys, "mark", three / "hand-out")
    assert status == 1 and "has an answer to 'week6'" in complaint
    assert not list(three.glob("marks-*"))


def test_words_are_found_in_the_cell_or_after_it(three):
    work = Work(three, CLASS[0])
    assert written(read_cells(work.bytes()), 5, "Explain.").text == ""
    at = work.cells.index(work.cell("answer-5"))
    work.cells.insert(at + 1, {"cell_type": "code", "source": "# And so on"})
    work.cell("answer-5")["source"] = "Because"
    assert (
        written(read_cells(work.bytes()), 5, "Explain.").text
        == "Because\n\n# And so on"
    )
    work.cells.append(work.cells.pop(at))
    assert (
        written(read_cells(work.bytes()), 5, "Explain.").text
        == "# And so on\n\nBecause"
    )


JUNK = st.recursive(
    st.none() | st.integers() | st.text("answer_1=0.,e*()[]-\n", max_size=12),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["text", "data", "text/plain"]), inner)
    ),
    max_leaves=4,
)


@quick
@given(JUNK, JUNK, st.text("0123456789.,e_*/+-() ", max_size=9))
def test_no_notebook_stops_the_marking(source, outputs, typed):
    cells = [{"source": source, "outputs": outputs}, {"source": f"answer_1 = {typed}"}]
    for chosen in (cells, cells[1:]):
        read = read_cells(json.dumps({"cells": chosen}).encode()) or []
        answer = numerical(read, 1)
        assert answer.value is None or isinstance(answer.value, float)
        assert isinstance(written(read, 1, "").text, str)
