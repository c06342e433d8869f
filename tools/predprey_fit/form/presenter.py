"""The form without a screen: files and choices go in, and a `View` comes out."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from predprey_fit.form.advice import reworded, reworded_html
from predprey_fit.form.columns import Column, columns_of
from predprey_fit.form.controls import CONTROLS, RESET
from predprey_fit.form.settings import Settings
from predprey_fit.questions import Question, Unsure
from predprey_fit.warning_types import questions_in
from predprey_fit.wording import files_named, joined

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

Upload = tuple[str, bytes]
# These say nothing of the experiment. They outlast its table, and no reading has them.
HOW_TO_FIT = ("bootstrap", "replicates", "seed")
UNSAVED = (
    "The reading does not hold the bootstrap's settings. To get these same intervals "
    "from it, also set {}."
)
LAYOUT = ("sheet", "separator", "header_row", "decimal")
# A form has its own title, reading and questions, and a button to save the reading.
ONLY_IN_THE_FILE = re.compile(
    r"<h1>.*?</h1>|<details><summary>To repeat.*?</details>"
    r"|<section[^>]*>\s*<h2>(How the table was read|Open question)<.*?</section>",
    re.DOTALL,
)


@dataclass(frozen=True)
class Asking:
    """A question, and the place of the answer that has been given."""

    text: str
    answers: Sequence[str]
    chosen: int | None


@dataclass(frozen=True)
class View:
    """All that a form shows. Only `report` and `download` are HTML."""

    texts: Mapping[str, str]
    status: str = ""
    share: float | None = None  # of the work, while there is some to do
    problem: str = ""
    columns: Sequence[Column] = ()
    rows: Sequence[tuple[str, Sequence[str]]] = ()
    caption: str = ""
    sheets: Sequence[str] = ()
    questions: Sequence[Asking] = ()
    as_read: Sequence[str] = ()
    reading: str = ""
    unsaved: str = ""  # what the reading lacks to repeat this result
    report: str = ""
    download: str = ""
    stem: str = ""  # of the downloads' names


class Presenter:
    """Keeps the files, and the choices, which start as the arguments `given`."""

    def __init__(self, **given: Any) -> None:
        self.analysis: Analysis | None = None
        self._given, self._refused = given, ""
        self._files: Sequence[Upload] = ()
        self.reset()

    def reset(self) -> None:
        """Forget every choice, and keep the files."""
        self._settings = Settings(self._given)
        self._asked: dict[str, Question] = {}

    def take(self, uploads: Sequence[Upload]) -> None:
        """Take new tables in place of the old, or a saved reading, or both."""
        readings = [x for x in uploads if x[0].lower().endswith(".json")]
        if tables := [x for x in uploads if x not in readings]:
            if [x for x, _ in self._files] == [x for x, _ in tables]:
                # A corrected file keeps its settings, but its rows may have moved.
                self._settings.type_in("leave_out", "")
            elif self._files:
                self._start_afresh()
            self._files = tables
        for name, content in readings:
            try:
                saved = json.loads(content)
                if not isinstance(saved, dict):  # text would be taken for a path
                    raise ValueError("It holds no settings.")
                self._start_afresh(reading=saved)
            except (ValueError, TypeError) as error:
                self.refuse(
                    f"{name!r} is not a saved reading. Choose a table, or a file that "
                    f"came from “Download the reading”.\n({reworded(str(error))})"
                )

    def _start_afresh(self, **arguments: Any) -> None:
        kept = {name: self._settings.arguments.get(name) for name in HOW_TO_FIT}
        self._settings, self._asked = Settings(self._given | kept | arguments), {}

    def refuse(self, reason: str) -> None:
        """Have the next run say only why some files were not taken."""
        self._refused = reason

    def type_in(self, name: str, text: str) -> None:
        """Take what a control holds."""
        self._settings.type_in(name, text)

    def assign(self, column: str, role: str) -> None:
        """Take a choice from the menu over a column."""
        self._settings.assign(column, role)

    def answer(self, text: str, place: int) -> None:
        """Take an answer to the question with this text, if it is still asked."""
        for shown, question in self._asked.items():
            if shown == text:
                self._settings.answer(question, question.answers[place])

    def run(self, show: Callable[[View], object]) -> None:
        """Show each step, and then the result."""
        self.analysis, self._show = None, show
        self._view = View(self._settings.texts())
        refused, self._refused = self._refused, ""
        if refused or not self._files:
            self._update(problem=refused)
            return
        names = [name for name, _ in self._files]
        named, stem = files_named(names, 3), PurePath(names[0]).stem
        self._update(status=f"Reading {named}…", share=0.0)
        try:
            files = self._fit().files
        except Unsure as doubt:
            self._ask(doubt.questions)
            self._update(status=f"To fit {named}, an answer is needed.", share=None)
        except (ValueError, TypeError) as error:
            self._ask(())
            problem = self._reworded(str(error))
            if self._view.columns and self._settings.named() - {*self._names()}:
                problem += f" To drop a column that has no menu, press “{RESET}”."
            self._update(status=f"Not fitted: {named}.", problem=problem, share=None)
        else:
            stem = "trials" if names[1:] else stem
            unused = [*files.file[files.n == 0]]
            used = [*files.file[files.n > 0]] or names
            status = f"Fitted: {files_named(used, 3)}. "
            status += f"Not used: {files_named(unused, 3)}. " if unused else ""
            status += "The result is below."
            if any(each.chosen is None for each in self._view.questions):
                status += " It assumes an answer, so check the questions."
            self._update(status=status, stem=stem, share=None)

    def _fit(self) -> Analysis:
        # These are slow to load, and a notebook may never use its form.
        from predprey_fit.analysis import analyse, take_from
        from predprey_fit.show.as_html import fragment, page_around

        arguments = dict(self._settings.arguments)
        theirs = arguments.pop("on_progress", None)
        try:
            self._preview(arguments)
        finally:  # since this says it better than the preview could
            for name, control in CONTROLS.items():
                control.check(arguments.get(name))

        def tell(share: float, doing: str) -> None:
            self._update(status=f"{doing}…", share=0.05 + 0.85 * share)
            if theirs:
                theirs(share, doing)

        # The reading can be checked while the slow bootstrap runs.
        data = take_from(self._table(), **arguments)
        self._ask(questions_in(data.warnings))
        self._update(as_read=data.as_read)
        analysis = analyse(self._table(), on_progress=tell, **arguments)
        self._update(as_read=analysis._as_read, status="Drawing the curves…", share=0.9)
        whole = fragment(analysis)
        report = reworded_html(ONLY_IN_THE_FILE.sub("", whole), self._names())
        reading = analysis._reading_file
        defaults, texts = analyse.__kwdefaults__ or {}, self._view.texts
        changed = [
            f"“{CONTROLS[name].label}” to {texts[name]}"
            for name in HOW_TO_FIT
            if arguments.get(name) not in (None, defaults[name])
        ]
        self._view = replace(
            self._view,
            report=report,
            download=page_around(whole),
            reading=reading,
            unsaved=UNSAVED.format(joined(changed)) if changed else "",
        )
        self.analysis = analysis
        return analysis

    def _preview(self, arguments: Mapping[str, Any]) -> None:
        from predprey_fit.analysis import preview

        try:
            seen = preview(self._table(), **arguments)
        except (ValueError, TypeError):
            # The menus must stay, for one of them may be at fault. The fit will say.
            layout = {name: arguments.get(name) for name in LAYOUT}
            seen = preview(self._table(), **layout)
        self._update(
            columns=list(columns_of(seen, self._settings)),
            rows=[(str(number), list(cells)) for number, cells in seen.rows],
            caption=f"The first {len(seen.rows)} of {seen.size:,} rows, "
            f"in {len(seen.names):,} columns",
            sheets=list(seen.sheets),
        )

    def _ask(self, questions: Sequence[Question]) -> None:
        """Show these, after those already answered, whose answers may yet change."""
        now = {self._reworded(each.text): each for each in questions}
        self._asked = {
            text: each
            for text, each in (self._asked | now).items()
            if text in now or self._settings.chosen(each)
        }
        self._update()

    def _update(self, **changes: Any) -> None:
        questions = [self._asking(*each) for each in self._asked.items()]
        self._view = replace(self._view, questions=questions, **changes)
        self._show(self._view)

    def _asking(self, text: str, question: Question) -> Asking:
        answers = [each.text for each in question.answers]
        if chosen := self._settings.chosen(question):
            return Asking(text, answers, question.answers.index(chosen))
        if question.assumed:
            answers[0] += " (assumed)"
        return Asking(text, answers, None)

    def _table(self) -> Any:
        files = [io.BytesIO(content) for _, content in self._files]
        for file, (name, _) in zip(files, self._files, strict=True):
            file.name = name
        return files if len(files) > 1 else files[0]

    def _names(self) -> list[str]:
        columns = self._view.columns
        return [*self._view.sheets, *(y for x in columns for y in (x.name, x.heading))]

    def _reworded(self, text: str) -> str:
        return reworded(text, self._names())
