"""What a question is, and how one student's numbers are drawn for it."""

import hmac
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import combinations
from typing import ClassVar

from predprey._paths import BOOK

OURS = BOOK / "course/assignments"
# Relative errors. Rounding to three figures costs 0.5% at most.
RIGHT = 0.01
CLOSE = 0.05
TRIES = 200


@dataclass(frozen=True)
class Calculation:
    """A question with one numerical answer, as one student gets it.

    Attributes
    ----------
    title, text : str
        The question, in Markdown without TeX. It names the answer's units.
    answer : float
        The right answer, which cannot be 0.
    working : str
        How to reach it with this student's numbers, for their feedback.
    mistakes : dict of str to float
        The usual mistakes, each in words that are the same for every student, with
        the answer that it leads to.
    numbers : dict of str to float
        The student's numbers, by their names in Python. `drawing` fills these in.
    """

    title: str
    text: str
    answer: float
    working: str
    mistakes: dict[str, float]
    numbers: dict[str, float] = field(default_factory=dict)
    marks: ClassVar[int] = 2

    @property
    def code(self) -> list[str]:
        """The lines of Python that set the student's numbers."""
        return [f"{name} = {value!r}" for name, value in self.numbers.items()]


@dataclass(frozen=True)
class Words:
    """A question to answer in words, which is the same for every student.

    Attributes
    ----------
    title, text : str
        The question, in Markdown without TeX.
    notes : str
        What earns each mark. Only the teacher sees these.
    marks : int
        The most that an answer can earn.
    """

    title: str
    text: str
    notes: str
    marks: int = 4


Question = Calculation | Words
Pose = Callable[..., Calculation | None]


@dataclass(frozen=True)
class Drawn:
    """A calculation whose numbers have yet to be drawn."""

    pose: Pose
    choices: dict[str, Sequence[float]]

    def draw(self, seed: bytes) -> Calculation:
        """Return the first fair question that this seed gives."""
        for attempt in range(TRIES):
            # A hash, unlike a library's generator, is the same in every version.
            numbers = {
                name: values[_hash(seed, f"{attempt} {name}") % len(values)]
                for name, values in self.choices.items()
            }
            if (question := self.pose(**numbers)) and _is_fair(question):
                return replace(question, numbers=numbers)
        raise ValueError(
            f"In {TRIES} tries, {self.pose.__name__} gave no question whose answer "
            "and mistakes all lie well apart. Widen its ranges, or drop a mistake."
        )


def drawing(**choices: Sequence[float]) -> Callable[[Pose], Drawn]:
    """Draw each of a function's arguments from a list, afresh for each student.

    The function returns a `Calculation`, or None where the numbers make no sense
    together. They are then drawn again, as they are if a mistake would earn marks.
    """
    return lambda pose: Drawn(pose, choices)


def steps(low: float, high: float, step: float = 1) -> list[float]:
    """Return round numbers from `low` to `high`, with both ends."""
    start, stop, size = (Decimal(str(x)) for x in (low, high, step))
    values = (start + n * size for n in range(int((stop - start) / size) + 1))
    return [int(x) if x == int(x) else float(x) for x in values]


def error(value: float, target: float) -> float:
    """Return the distance from `value` to `target`, as a share of the target."""
    return abs(value - target) / (abs(target) or 1e-300)


def _is_fair(question: Calculation) -> bool:
    """Say whether the answer and each mistake can be told apart."""
    answer, wrong = question.answer, list(question.mistakes.values())
    return (
        answer != 0
        and all(map(math.isfinite, [answer, *wrong]))
        and all(error(x, answer) > CLOSE + 2 * RIGHT for x in wrong)
        and all(error(x, y) > 3 * RIGHT for x, y in combinations(wrong, 2))
    )


def _hash(seed: bytes, text: str) -> int:
    return int.from_bytes(hmac.digest(seed, text.encode(), "sha256"))
