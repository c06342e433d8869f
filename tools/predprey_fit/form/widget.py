"""The upload form in a notebook, made of ipywidgets."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

import ipywidgets

from predprey.book._build import build_folder
from predprey.book._display import notice_html, widget_bundle
from predprey_fit.form.controls import (
    BUTTONS,
    CONTROLS,
    FILE_TYPES,
    MENU_HELP,
    READING_HELP,
    RESET,
    Control,
)
from predprey_fit.form.presenter import Presenter, Upload, View

NEEDS_KERNEL = "The upload form appears here when you run this notebook."
# MathJax 2 and 3 would take a user's dollar signs for mathematics.
AS_TEXT = 'class="tex2jax_ignore mathjax_ignore" style="line-height: 1.5"'

FIXED = {"flex": "none", "margin": "0 0.3em 0.5em 0"}


class UploadForm:
    """A form to upload feeding trials. Make it the last line of a cell to show it.

    Parameters
    ----------
    **options
        Arguments for :func:`predprey.functional_responses.analyse`, with which the
        form's controls start.

    Attributes
    ----------
    analysis : Analysis or None
        The result for the latest upload, or None if that could not be fitted.
    """

    def __init__(self, **options: Any) -> None:
        self.analysis: Any = None
        self._presenter, self._drawing = Presenter(**options), False
        self._drawn: dict[str, object] = {}
        self._file = ipywidgets.FileUpload(
            description=BUTTONS["reading"],
            accept=FILE_TYPES,
            multiple=True,
            layout={"width": "14em"},
        )
        self._file.observe(self._receive, "value")
        self._boxes = {name: self._box(name, it) for name, it in CONTROLS.items()}
        self._bar = ipywidgets.FloatProgress(max=1)
        self._status, self._result = ipywidgets.HTML(), ipywidgets.HTML()
        self._table = ipywidgets.HBox(layout={"overflow": "auto"})
        self._questions = ipywidgets.VBox()
        usual, rare = (
            ipywidgets.HBox(
                [self._boxes[name] for name, it in CONTROLS.items() if it.rare == x],
                layout={"flex_flow": "row wrap"},
            )
            for x in (False, True)
        )
        more = ipywidgets.Accordion([rare], selected_index=None)
        more.set_title(0, "More settings")
        (reset := ipywidgets.Button(description=RESET)).on_click(self._reset)
        self._help = ipywidgets.HTML()
        self._parts = [self._file, self._help, self._table, self._questions, usual]
        self._parts += [more, reset, self._bar, self._status, self._result]
        self._presenter.run(self._draw)

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        if build_folder():  # the site adds a link to its fitting page, by this mark
            notice = notice_html(NEEDS_KERNEL, warning=False)
            rich = {"text/html": f'<div class="pp-upload-form">{notice}</div>'}
        else:
            rich = widget_bundle(ipywidgets.VBox(self._parts))
        return {**rich, "text/plain": "Upload form"}

    def _box(self, name: str, control: Control) -> Any:
        label = {"description": control.label, "style": {"description_width": "9em"}}
        if control.kind == "tick":
            box = ipywidgets.Checkbox(description=control.label, indent=False)
        elif control.kind == "menu":
            box = _menu(control.choices.items(), "", **label)
        else:
            box = ipywidgets.Text(
                placeholder=control.hint, continuous_update=False, **label
            )
            box.on_msg(_commit)
        box.layout.width = "26em"
        return self._wired(box, self._presenter.type_in, name)

    def _wired(self, widget: Any, method: Callable[..., None], subject: str) -> Any:
        """Have a change by the user go to one of the presenter's methods."""

        def changed(change: Any) -> None:
            if not self._drawing:
                is_tick = isinstance(change.new, bool)
                method(subject, "True" * change.new if is_tick else change.new)
                self._run()

        widget.observe(changed, "value")
        return widget

    def _receive(self, _: object) -> None:
        if self._file.value:
            self._presenter.take(_take(self._file))
            self._run()

    def _reset(self, _: object) -> None:
        self._presenter.reset()
        self._run()

    def _run(self) -> None:
        self.analysis = None
        self._drawn.clear()  # a menu that the user has moved may have to move back
        self._presenter.run(self._draw)
        self.analysis = self._presenter.analysis

    def _draw(self, view: View) -> None:
        self._drawing = True
        try:
            for name, box in self._boxes.items():
                text, control = view.texts[name], CONTROLS[name]
                if control.kind != "menu" or text in control.choices:
                    box.value = bool(text) if control.kind == "tick" else text
        finally:
            self._drawing = False
        self._bar.value = view.share or 0
        self._bar.layout.display = "none" if view.share is None else None
        self._status.value = _text(view.status, view.problem)
        # A run's first view has no table yet, and the last one may as well stay.
        if view.columns or view.share is None:
            self._help.value = _text(MENU_HELP) if view.columns else ""
            self._refill(self._table, self._columns, view, (view.columns, view.rows))
        self._refill(self._questions, self._menus, view, view.questions)
        self._result.value = _result(view)

    def _refill(
        self, box: Any, parts: Callable[[View], list[Any]], view: View, shown: object
    ) -> None:
        if self._drawn.get(box.model_id) != shown:
            self._drawn[box.model_id], old = shown, box.children
            box.children = parts(view)
            _close(old)  # or a saved notebook would keep an earlier file's rows

    def _columns(self, view: View) -> list[Any]:
        def column(top: Any, heading: str, cells: Iterable[str]) -> Any:
            lines = "".join(f"<br>{escape(' '.join(x.split())[:24])}" for x in cells)
            text = f"<b>{escape(heading)}</b>{lines}"
            html = (
                f'<div {AS_TEXT}><span style="white-space: nowrap">{text}</span></div>'
            )
            return ipywidgets.VBox([top, ipywidgets.HTML(html)], layout=FIXED)

        numbers = (number for number, _ in view.rows)
        parts = [column(ipywidgets.Label(), "Row", numbers)] if view.columns else []
        for k, it in enumerate(view.columns):
            menu = _menu(it.menu, it.role, layout={"width": "11em"})
            self._wired(menu, self._presenter.assign, it.name)
            cells = (row[k] for _, row in view.rows)
            parts.append(column(menu, it.heading or it.name, cells))
        return parts

    def _menus(self, view: View) -> list[Any]:
        parts = []
        for it in view.questions:
            menu = _menu(enumerate(it.answers), it.chosen, layout={"width": "auto"})
            self._wired(menu, self._presenter.answer, it.text)
            parts += [ipywidgets.HTML(_text(it.text)), menu]
        return parts


def _menu(choices: Iterable[tuple[Any, str]], value: object, **look: Any) -> Any:
    options = [(words, key) for key, words in choices]
    return ipywidgets.Dropdown(options=options, value=value, **look)


def _commit(box: Any, message: dict[str, str], _: object) -> None:
    """Have a box send its text on Enter, by leaving it and coming back.

    JupyterLab 4 cancels Enter's "beforeinput" in a cell, so "change" does not follow.
    """
    if message.get("event") == "submit" and hasattr(box, "blur"):  # not ipywidgets 7
        box.blur()
        box.focus()


def _close(widgets: Sequence[Any]) -> None:
    for widget in widgets:
        _close(getattr(widget, "children", ()))
        widget.close()


def _take(button: Any) -> list[Upload]:
    """Take the files out of an upload button, whose state a notebook may save."""
    if isinstance(button.value, dict):  # ipywidgets 7, as on Colab
        uploads = list(button.value.items())
        button.value.clear()
        button.data, button.metadata = [], []
    else:
        uploads, button.value = [(x["name"], x) for x in button.value], ()
    return [(name, bytes(upload["content"])) for name, upload in uploads]


def _text(*paragraphs: str) -> str:
    lines = (escape(x).replace("\n", "<br>") for x in paragraphs if x)
    return f"<div {AS_TEXT}>{'<br>'.join(lines)}</div>"


def _result(view: View) -> str:
    if not view.report:
        return _text(*view.as_read)
    files = [
        (BUTTONS["report"], "report.html", view.download),
        (BUTTONS["save_reading"], "reading.json", view.reading),
    ]
    links = " · ".join(
        f'<a download="{escape(view.stem)}-{name}" style="text-decoration: underline" '
        f'href="data:application/octet-stream;base64,{b64encode(x.encode()).decode()}">'
        f"{words}</a>"
        for words, name, x in files
    )
    saving = f"<p>{links}</p>{_text(READING_HELP, view.unsaved)}"
    return f"{_text(*view.as_read)}<div {AS_TEXT}>{saving}{view.report}</div>"
