"""What the user has chosen, as arguments of `analyse`.

A box, a column's menu and an answer all change these same arguments, and each shows
what they now hold. So no two controls can disagree.
"""

from collections.abc import Mapping
from typing import Any

from predprey_fit.form.controls import COLUMN_LISTS, CONTROLS, ONE_COLUMN
from predprey_fit.questions import Answer, Question
from predprey_fit.reading import Reading, opened

OUTCOMES = ("eaten", "remaining", "dead")


class Settings:
    """The `arguments`. They start as those `given`, with any reading's spread out."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        given = {name: x for name, x in given.items() if x is not None}
        saved = opened(given.pop("reading", {}))
        Reading(**saved)  # which refuses what no control could show
        if saved.get("controls") == []:
            saved["controls"] = [""]
        shown = {x: saved.pop(x) for x in [*CONTROLS, *COLUMN_LISTS] if x in saved}
        self.arguments = {name: x for name, x in shown.items() if x is not None}
        self.arguments |= given | {"reading": saved}
        for name in (*COLUMN_LISTS, "where", "controls", "leave_out"):
            if isinstance(self.arguments.get(name), str):
                self.arguments[name] = [self.arguments[name]]
        if self.arguments.get("prey") == "parasitized":
            self.arguments["prey"] = "parasitised"

    def texts(self) -> dict[str, str]:
        """Return what each control shows."""
        return {name: x.write(self.arguments.get(name)) for name, x in CONTROLS.items()}

    def type_in(self, name: str, text: str) -> None:
        """Take what a control holds. A blank leaves it to be guessed."""
        self.arguments.pop(name, None)
        if text.strip():
            self._add({name: CONTROLS[name].read(text.strip())})

    def role(self, column: str) -> str:
        """Return the role that the user has given a column, or "" if none."""
        roles = [x for x in COLUMN_LISTS if column in self.arguments.get(x, ())]
        roles += [
            x for key, x in ONE_COLUMN.items() if self.arguments.get(key) == column
        ]
        return roles[0] if roles else self._columns().get(column, "")

    def named(self) -> set[str]:
        """Return the columns that have been given any role."""
        listed = (x for name in COLUMN_LISTS for x in self.arguments.get(name, ()))
        alone = filter(None, map(self.arguments.get, ONE_COLUMN))
        return {*listed, *alone, *self._columns()}

    def assign(self, column: str, role: str) -> None:
        """Take a choice from the menu over a column."""
        self._free(column)
        if role in COLUMN_LISTS:
            self._add({role: [column]})
        elif f"{role}_column" in ONE_COLUMN:
            self._add({f"{role}_column": column})
        elif role:
            self._set_columns(self._columns() | {column: role})

    def chosen(self, question: Question) -> Answer | None:
        """Return the fullest of its answers that the arguments now give, if any."""
        given = [x for x in question.answers if x.settings and self._holds(x)]
        return max(given, key=lambda x: len(x.settings), default=None)

    def answer(self, question: Question, answer: Answer | None) -> None:
        """Take back any earlier answer, and take this one."""
        if earlier := self.chosen(question):
            for name, value in earlier.settings.items():
                held = self.arguments.pop(name)
                if isinstance(value, list) and (
                    rest := [x for x in held if x not in value]
                ):
                    self.arguments[name] = rest
        if answer:
            self._add(answer.settings)

    def _holds(self, answer: Answer) -> bool:
        return all(
            set(x) <= set(self.arguments.get(name, ()))
            if isinstance(x, list)
            else self.arguments.get(name) == x
            for name, x in answer.settings.items()
        )

    def _add(self, settings: Mapping[str, Any]) -> None:
        """Add arguments, and take out those that they contradict."""
        for name, value in settings.items():
            if name in ONE_COLUMN or name in COLUMN_LISTS:
                for column in value if isinstance(value, list) else [value]:
                    self._free(column)
            # One column has each role, or for some roles a number stands in its place.
            role = ONE_COLUMN.get(name, name)
            if name in ONE_COLUMN or name in ("time", "predators"):
                rivals = OUTCOMES if role in ("eaten", "remaining") else (role,)
                saved = self._columns().items()
                self._set_columns({x: its for x, its in saved if its not in rivals})
                self.arguments.pop(f"{role}_column", None)
            if name in ("time_column", "predators_column") and value:
                self.arguments.pop(role, None)
        self.arguments = Answer("", settings).added_to(self.arguments)

    def _free(self, column: str) -> None:
        for name in ONE_COLUMN:
            if self.arguments.get(name) == column:
                del self.arguments[name]
        for name in COLUMN_LISTS:
            if column in self.arguments.get(name, ()):
                self.arguments[name] = [x for x in self.arguments[name] if x != column]
        self._set_columns({x: y for x, y in self._columns().items() if x != column})

    def _columns(self) -> dict[str, str]:
        return dict(self.arguments["reading"].get("columns", {}))

    def _set_columns(self, columns: dict[str, str]) -> None:
        self.arguments["reading"] = self.arguments["reading"] | {"columns": columns}
