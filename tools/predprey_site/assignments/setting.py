"""Set an assignment: give each student in a class their own numbers."""

import hmac
import runpy
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from predprey_site.assignments.key import Key, Paper, Student, words_of
from predprey_site.assignments.questions import OURS, Drawn, Words
from predprey_site.assignments.tables import identity


class Bank(NamedTuple):
    """Some questions, the code that a student runs before them, and their studies."""

    questions: list[Drawn | Words]
    setup: str
    studies: list[str]


def load_questions(sources: list[str]) -> Bank:
    """Join the questions of some studies, or of a teacher's own Python files."""
    ours = {path.stem: path for path in sorted(OURS.glob("*.py"))}
    questions, setups = [], []
    for source in dict.fromkeys(sources):
        path = ours.get(source, Path(source))
        if not (path.suffix == ".py" and path.is_file()):
            raise ValueError(
                f"There is no study {source!r}. Choose from {', '.join(ours)}, or name "
                "a .py file of your own."
            )
        names = runpy.run_path(str(path))
        given = names.get("QUESTIONS")
        if not given or not all(isinstance(x, Drawn | Words) for x in given):
            raise ValueError(
                f"{source!r} has no list QUESTIONS of questions alone. Start from a "
                f"copy of a file in {str(OURS)!r}."
            )
        questions += given
        setups.append(names.get("SETUP", ""))
    studies = [x.replace("_", " ") for x in dict.fromkeys(sources) if x in ours]
    return Bank(questions, "\n".join(setups).strip(), studies)


def set_papers(
    name: str, students: list[Student], bank: Bank, secret: str, earlier: Key | None
) -> Key:
    """Draw every student's paper. Those in an `earlier` key keep their questions."""

    def sign(text: str) -> bytes:
        return hmac.digest(secret.encode(), f"{name}\n{text}".encode(), "sha256")

    def draw(student: Student) -> Paper:
        who = identity(student)
        questions = [
            x if isinstance(x, Words) else x.draw(sign(f"{who}\n{number}"))
            for number, x in enumerate(bank.questions, 1)
        ]
        words = words_of(
            f"{name[:30]} {student.name[:30]} {who[:20] * bool(student.ids)}"
        )
        return Paper(student, f"pp-{sign(who).hex()[:12]}", "-".join(words), questions)

    name = earlier.name if earlier else name  # since its folder may have been renamed
    seal = sign("").hex()[:12]
    if earlier:
        _check_same(earlier, seal, draw(earlier.papers[0].student))
    papers = {paper.code: paper for paper in (earlier.papers if earlier else [])}
    for paper in map(draw, students):
        if old := papers.get(paper.code):
            paper = replace(old, student=paper.student)  # whose name may be corrected
        elif any(paper.file == other.file for other in papers.values()):
            paper = replace(paper, file=f"{paper.file}-{paper.code[-4:]}")
        papers[paper.code] = paper
    return Key(name, seal, list(papers.values()))


def _check_same(earlier: Key, seal: str, redrawn: Paper) -> None:
    def texts(paper: Paper) -> list[str]:
        return [question.text for question in paper.questions]

    if seal != earlier.seal or texts(redrawn) != texts(earlier.papers[0]):
        what = "another secret" if seal != earlier.seal else "other questions"
        raise ValueError(
            f"The assignment {earlier.name!r} was set with {what}. Nothing was "
            "changed. To add students, repeat what you gave before. Otherwise name a "
            "new folder."
        )
