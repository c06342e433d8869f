"""A question about a table, whose every answer is some arguments of `analyse`.

So one question serves a prompt, a form's menu and an error with flags to paste.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from predprey_fit.wording import shell_word

Settings = Mapping[str, Any]


class Answer(NamedTuple):
    """An answer in plain words, and the arguments that give it."""

    text: str
    settings: Settings

    @property
    def flags(self) -> str:
        """The same arguments, to paste into a terminal."""
        return " ".join(
            f"--{name.replace('_', '-')} " + (shell_word(str(x)) if x != "" else '""')
            for name, value in self.settings.items()
            for x in (value if isinstance(value, list) else [value])
        )

    def added_to(self, settings: Settings) -> dict[str, Any]:
        """Return other arguments with these. A list is lengthened, not replaced."""
        return dict(settings) | {
            name: [*(settings.get(name) or ()), *x] if isinstance(x, list) else x
            for name, x in self.settings.items()
        }


class Question(NamedTuple):
    """A doubt. If the first answer is `assumed`, the fit goes on, and says so."""

    text: str
    answers: Sequence[Answer]
    assumed: bool = False

    def written(self, *, python: bool = False) -> str:
        """Return the question, and a line for each answer with its flags."""
        lines = [self.text]
        for k, answer in enumerate(self.answers):
            mark = " (assumed)" if self.assumed and not k else ""
            arguments = ", ".join(f"{n}={x!r}" for n, x in answer.settings.items())
            also = f" (in Python, {arguments})" if python else ""
            lines.append(f"  {answer.text}{mark}: {answer.flags}{also}")
        return "\n".join(lines)

    @property
    def in_a_line(self) -> str:
        """The same, to stand among warnings."""
        text, answers = self.written().split("\n  ", 1)
        return " ".join([*text.split("\n"), answers.replace("\n  ", "; ")]) + "."


class Unsure(ValueError):
    """The table cannot be fitted until these `questions` are answered."""

    def __init__(self, *questions: Question) -> None:
        super().__init__(*questions)
        self.questions = questions

    def __str__(self) -> str:
        return "\n".join(each.written(python=True) for each in self.questions)


def insist(questions: Sequence[Question]) -> None:
    """Stop for any question whose answer cannot be assumed."""
    if unanswered := [each for each in questions if not each.assumed]:
        raise Unsure(*unanswered)
