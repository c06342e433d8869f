"""Give each student the marks for what they handed in."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

from predprey_site.assignments import answers
from predprey_site.assignments.answers import Answer
from predprey_site.assignments.hand_ins import HandIn
from predprey_site.assignments.key import Key, Paper
from predprey_site.assignments.questions import (
    CLOSE,
    RIGHT,
    Calculation,
    Question,
    Words,
    error,
)
from predprey_site.assignments.tables import ByHand

IS_RIGHT = "Right."
IS_CLOSE = f"Close, but over {RIGHT:.0%} out. Keep more figures as you work."
IS_WRONG = "Not right, and not a mistake that we know."
IS_MISSING = "No answer."
IS_UNREAD = "This could not be taken as an answer. If it is right, ask your teacher."
IS_WAITING = "Not marked yet."
BY_TEACHER = "Marked by your teacher."
SLIPS = {
    "The size is right, but the sign is wrong.": -1,
    "That is 100 times too large. Is it a percentage?": 100,
    "That is 100 times too small. Was a percentage asked for?": 0.01,
}


@dataclass(frozen=True)
class Marked:
    """One answer. `marks` is None until the teacher has read a written one."""

    number: int
    question: Question
    answer: Answer
    verdict: str
    marks: float | None


@dataclass(frozen=True)
class Result:
    """One student's marks.

    `hand_in` is the file that was marked, if any could be. The student is told of
    `remarks`, and the teacher of `doubts` as well.
    """

    paper: Paper
    hand_in: HandIn | None
    marked: list[Marked]
    comment: str
    remarks: list[str]
    doubts: list[str]

    @property
    def total(self) -> float | None:
        """The marks so far, or None if there was nothing to mark."""
        given = [x.marks for x in self.marked if x.marks is not None]
        return sum(given) if given else None

    @property
    def to_show(self) -> list[Marked]:
        """What the feedback covers. One who may yet hand in is shown no answers."""
        tried = any(x.answer.text for x in self.marked)
        return [x for x in self.marked if tried or x.verdict == BY_TEACHER]

    @property
    def is_waiting(self) -> bool:
        """Whether the total lacks some answer's mark, which the teacher must give."""
        return self.total is not None and any(x.marks is None for x in self.marked)


def mark_class(
    key: Key, hand_ins: Iterable[HandIn], by_hand: dict[str, ByHand]
) -> tuple[list[Result], list[HandIn]]:
    """Return every student's result, and the files that could be given to nobody."""
    sent: dict[str, list[HandIn]] = {}
    for each in hand_ins:
        sent.setdefault(each.sender.code if each.sender else "", []).append(each)
    results = [
        _result(paper, sent.get(paper.code, []), by_hand.get(paper.code, ByHand()))
        for paper in key.papers
    ]
    doubts = {x.paper.code: x.doubts for x in results}
    for file in chain(*sent.values()):
        if file.owner and file.sender and file.owner is not file.sender:
            doubt = (
                f"{file.path} is the notebook of {file.owner.student.label}, but its "
                f"path names {file.sender.student.label}. It is not marked, and would "
                f"be {_worth(_marked(file.owner, file))}."
            )
            doubts[file.sender.code].append(doubt)
            doubts[file.owner.code].append(doubt)
    return results, sent.get("", [])


def judge(question: Calculation, value: float) -> tuple[str, float]:
    """Return what to say of a number, and its marks."""
    if (off := error(value, question.answer)) <= RIGHT:
        return IS_RIGHT, question.marks
    if off <= CLOSE:
        return IS_CLOSE, question.marks / 2
    slips = {words: times * question.answer for words, times in SLIPS.items()}
    known = (question.mistakes | slips).items()
    return next((words for words, x in known if error(value, x) <= RIGHT), IS_WRONG), 0


def _result(paper: Paper, files: list[HandIn], by_hand: ByHand) -> Result:
    attempts = [(x, _marked(paper, x)) for x in files if not x.fault]
    # Without our code in it, a notebook is this assignment only if it has a number.
    attempts = [
        (file, marked)
        for file, marked in attempts
        if file.owner or any(x.answer.value is not None for x in marked)
    ]
    chosen, marked = max(attempts, key=_rank, default=(None, _marked(paper, None)))
    remarks, doubts = [], []
    for file in files:
        if not chosen:
            # Its path may name another student.
            what = "The notebook" if file.owner not in (None, paper) else file.path
            remarks.append(f"{what} {file.fault or 'is not this assignment'}.")
        elif file.fault and file.owner is paper and file.saved >= chosen.saved:
            doubts.append(f"{file.path} {file.fault}, and may be a later version.")
    if not files:
        remarks.append("Nothing was handed in.")
    elif chosen and not _given(marked):
        remarks.append("The notebook has no answers. Was it saved?")
    doubts += [
        f"{chosen.path} was marked, as {_why(marked, other)}. {file.path} has other "
        f"answers, {_worth(other)}."
        for file, other in attempts
        if chosen and _given(other) and _given(other) != _given(marked)
    ]
    doubts += _doubts(marked, by_hand)
    marked = [_overruled(x, by_hand) for x in marked]
    if not chosen and 0 < len(by_hand.marks) < len(marked):
        doubts.append("The total has only the marks that you typed. Type the rest too.")
    return Result(paper, chosen, marked, by_hand.comment, remarks, doubts)


def _doubts(marked: list[Marked], by_hand: ByHand) -> Iterator[str]:
    """Say which answers may have been misread, or put in the wrong place."""
    unsettled = [x for x in marked if x.number not in by_hand.marks]
    if not (unsettled and _given(marked)):
        return
    sums = [x for x in marked if isinstance(x.question, Calculation)]
    if sums and not _given(sums):
        yield "No answer to any calculation was found."
    for x in unsettled:
        if x.answer.doubt:
            yield f"Q{x.number} is “{x.answer.text}”. {x.answer.doubt}"
        if isinstance(x.question, Words) and x.verdict == IS_MISSING:
            yield f"No written answer to Q{x.number} was found, so it has 0."
        for other in marked if x.verdict == IS_WRONG else []:
            if (
                isinstance(other.question, Calculation)
                and other.verdict != IS_RIGHT
                and error(x.answer.value or 0, other.question.answer) <= RIGHT
            ):
                yield f"Q{x.number} has the right answer to Q{other.number}."


def _why(chosen: list[Marked], other: list[Marked]) -> str:
    return (
        "it has more answers" if _read(chosen) > _read(other) else "it seems the later"
    )


def _read(marked: list[Marked]) -> int:
    return sum(x.verdict not in (IS_MISSING, IS_UNREAD) for x in marked)


def _worth(marked: list[Marked]) -> str:
    marks = {
        x.number: x.marks or 0 for x in marked if isinstance(x.question, Calculation)
    }
    each = ", ".join(f"Q{number} {x:g}" for number, x in marks.items())
    return f"worth {sum(marks.values()):g} before any written answer ({each})"


def _given(marked: list[Marked]) -> dict[int, object]:
    return {
        x.number: x.answer.text if x.answer.value is None else x.answer.value
        for x in marked
        if x.answer.text
    }


def _rank(attempt: tuple[HandIn, list[Marked]]) -> tuple[object, ...]:
    """Prefer the fullest copy, then the latest, and never look at its marks."""
    file, marked = attempt
    # A second copy is named "work (1)" or "work-1", and may be unzipped with the first.
    copy = [int(digits[:18]) for digits in re.findall(r"\d+", file.path)]
    return _read(marked), file.saved[:5], copy


def _marked(paper: Paper, file: HandIn | None) -> list[Marked]:
    def mark(number: int, question: Question) -> tuple[Answer, str, float | None]:
        if file is None:
            return Answer(), IS_MISSING, None
        if isinstance(question, Words):
            answer = answers.written(file.cells, number, question.text)
            return (
                (answer, IS_WAITING, None) if answer.text else (answer, IS_MISSING, 0)
            )
        given = [*question.text.splitlines(), *question.code]
        answer = answers.numerical(file.cells, number, given)
        if answer.value is None:
            return answer, IS_UNREAD if answer.text else IS_MISSING, 0
        return answer, *judge(question, answer.value)

    return [Marked(n, x, *mark(n, x)) for n, x in enumerate(paper.questions, 1)]


def _overruled(marked: Marked, by_hand: ByHand) -> Marked:
    if marked.number not in by_hand.marks:
        return marked
    return replace(marked, verdict=BY_TEACHER, marks=by_hand.marks[marked.number])
