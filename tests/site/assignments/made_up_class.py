"""A made-up class, and questions whose answers a test can work out for itself."""

import csv
import json
import re
from itertools import product

from support import predprey

FIRST = ["Ana", "Bo", "Chidi", "Dörte", "Eli", "Fay", "Gus", "Hui Min", "Ivo", "Jo"]
LAST = ["Alder", "Birch", "O'Cedar", "Díaz", "Elm-Fir", "van Gorse", "Hazel", "Ivy"]
CLASS = [
    (first, last, f"{700001 + 7 * n:08}")
    for n, (first, last) in enumerate(product(FIRST, LAST))
]
QUESTIONS = """
from predprey_site.assignments import Calculation, Words, drawing, steps

def disc(a, h, N):
    mistakes = {"That leaves out handling.": a * N, "That is the ceiling.": 1 / h}
    text = f"With a = {a}, h = {h} and {N} prey, how many are eaten?"
    return Calculation("Discs", text, a * N / (1 + a * h * N), "Holling.", mistakes)

ranges = dict(a=steps(0.1, 0.5, 0.01), h=steps(0.05, 0.4, 0.01), N=steps(20, 90))
QUESTIONS = [drawing(**ranges)(disc)] * 4 + [Words("Why?", "Explain.", "Time (4).")]
"""
ESSAY = "A predator that is busy with one prey cannot search, so its intake levels off"


def write_csv(path, rows, **options):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, **options).writerows(rows)
    return path


def read_csv(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def assign(capsys, top, students=CLASS, secret="a long walk", name="week6"):
    heading = ["First name", "Last name", "ID number"]
    listed = write_csv(top / "class.csv", [heading, *students])
    (questions := top / "discs.py").write_text(QUESTIONS)
    options = ["--study", questions, "--secret", secret]
    return predprey(capsys, "assign", listed, top / name, *options)


class Work:
    """One student's notebook, to fill in."""

    def __init__(self, folder, student):
        self.first, self.last, self.id = student
        (self.path,) = folder.glob(f"hand-out/*-{self.id}.ipynb")
        self.notebook = json.loads(self.path.read_bytes())
        self.cells = self.notebook["cells"]

    def cell(self, part):
        return next(x for x in self.cells if x["id"].endswith(f"-{part}"))

    def numbers(self, question):
        given = re.findall(
            r"(?m)^(\w) = (.+)", "".join(self.cell(f"answer-{question}")["source"])
        )
        return [float(value) for _, value in given]

    def right(self, question):
        a, h, N = self.numbers(question)
        return 1 / (h + 1 / (a * N))

    def answer(self, question, typed, shown=None):
        cell = self.cell(f"answer-{question}")
        cell["source"] = re.sub(
            r"(answer_\d =).*",
            lambda x: f"{x[1]} {typed}",
            "".join(cell["source"]),
            count=1,
        )
        if shown is not None:
            text = f"Answer {question}: {shown}\n"
            cell["outputs"] = [
                {"output_type": "stream", "name": "stdout", "text": text}
            ]
            cell["execution_count"] = question
        return self

    def solve(self, times=1):
        for question in range(1, 5):
            self.answer(question, f"{times * self.right(question):.3g}")
        return self

    def write(self, words):
        self.cell("answer-5")["source"] = f"Answer 5: {words}"
        return self

    def bytes(self):
        return json.dumps(self.notebook).encode()
