"""The kinds of warning that a report sets apart. Any other warning is a plain str.

Each is a str too, since users are given `Analysis.warnings` as text.
"""

from collections.abc import Iterable
from typing import Self

from predprey_fit.questions import Question
from predprey_fit.wording import MODEL_NAMES, capital


class Technical(str):
    """Text with codes or jargon, as the JSON has it. A report prints it `plainly`."""

    plain = ""

    def meaning(self, plain: str) -> Self:
        """Give the text its plain words."""
        self.plain = plain
        return self


def plainly(text: str) -> str:
    """Return a warning or a choice as a reader is shown it."""
    return text.plain if isinstance(text, Technical) and text.plain else text


class GroupsDiffer(Technical):
    """The fit pools groups that differ. A report opens with this."""


class Caution(str):
    """Something could overturn the result. A report puts its `text` above that."""

    text: str

    def __new__(cls, text: str) -> Self:
        """Mark the text, for those who read the warnings without the report."""
        caution = super().__new__(cls, f"Caution: {text}")
        caution.text = text
        return caution

    def __getnewargs__(self) -> tuple[str]:
        return (self.text,)  # or a copy would be marked twice


class Asked(Caution):
    """A question whose first answer was assumed. A report puts it below the reading."""

    question: Question

    @classmethod
    def of(cls, question: Question) -> Self:
        """Return the question, in one line of text."""
        asked = cls(question.in_a_line)
        asked.question = question
        return asked


def questions_in(warnings: Iterable[str]) -> list[Question]:
    """Return the questions that some warnings ask."""
    return [each.question for each in warnings if isinstance(each, Asked)]


class FitWarning(Technical):
    """About the curves, not the table. A report of groups omits those of the pool."""


class ModelWarning(FitWarning):
    """About one model. A short report omits it unless that model is shown."""

    model: str

    @classmethod
    def about(cls, model: str, text: str, plain: str = "") -> Self:
        """Return the text under the model's name."""
        warning = cls(f"{model}: {text}")
        warning.model = model
        return warning.meaning(f"{capital(MODEL_NAMES[model])} model: {plain or text}")
