"""The notebook that one student gets. answers.py reads it when it comes back."""

import re
from collections.abc import Iterator
from copy import deepcopy

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from predprey_site.assignments.answers import PROMPT
from predprey_site.assignments.key import Paper
from predprey_site.assignments.questions import CLOSE, RIGHT, Question, Words
from predprey_site.assignments.setting import Bank
from predprey_site.course import KERNEL

OPENING = f"""\
# Assignment: {{name}}

**For {{student}}.** If that is not you, ask for your own notebook: each has its own \
numbers, which are made up.

Run the set-up cells with Shift+Enter. Then work on paper, or in each question's own \
cell. Put your result in place of `None`, and run that cell. Round only your final \
answer, to three significant figures or more, with a decimal point and no \
units. Within {RIGHT:.0%} earns full marks, and within {CLOSE:.0%} \
earns half."""
CLOSING = """\
## Handing in

See that each question's cell shows your answer below it, and run any cell that you \
have changed. What is saved is \
what is marked: nobody runs your code.

In the book's browser version, press **Save and download**. In JupyterLab, save the \
notebook. Hand in that `.ipynb` file, and not a PDF.

This notebook's code is {code}."""


def notebook(name: str, paper: Paper, first: NotebookNode, bank: Bank) -> bytes:
    """Return a student's file. It starts with the cell `first`, and has no answers."""
    opening = OPENING.format(name=_literal(name), student=_literal(paper.student.label))
    if lessons := ", and then on ".join(bank.studies):
        opening += f"\n\nHave the book open, at its lesson on {lessons}."
    cells = {"opening": new_markdown_cell(opening), "first": deepcopy(first)}
    if bank.setup:
        cells["set-up"] = new_code_cell(bank.setup, metadata={"tags": ["setup"]})
    for number, question in enumerate(paper.questions, 1):
        cells |= {f"{part}-{number}": x for part, x in _cells(number, question)}
    cells["closing"] = new_markdown_cell(CLOSING.format(code=paper.code))
    for part, cell in cells.items():
        cell.id = f"{paper.code}-{part}"  # so that any one cell says whose it is
    whole = new_notebook(cells=list(cells.values()), metadata={"kernelspec": KERNEL})
    return f"{nbformat.writes(whole)}\n".encode()


def _cells(number: int, question: Question) -> Iterator[tuple[str, NotebookNode]]:
    heading = f"## Question {number}. {question.title} ({question.marks} marks)"
    text = f"{heading}\n\n{question.text}"
    if isinstance(question, Words):
        yield "question", new_markdown_cell(f"{text}\n\n*{PROMPT}*")
        yield "answer", new_raw_cell(f"Answer {number}: ")
        return
    yield "question", new_markdown_cell(text)
    # In one cell, so that a second run cannot take another question's numbers.
    given = "".join(f"{line}\n" for line in question.code)
    source = (
        f"# Your numbers\n{given}\n# Your working, if any\n\n\n"
        f"answer_{number} = None  # your number, or the code that gives it\n"
        f'print("Answer {number}:", answer_{number})'
    )
    yield "answer", new_code_cell(source)


def _literal(text: str) -> str:
    """Keep a name from being read as Markdown, HTML or TeX."""
    entities = re.sub(r"[&<>\[\]*_`\\~#|]", lambda x: f"&#{ord(x[0])};", text)
    return entities.replace("$", "<span>&#36;</span>")
