"""A form that runs `predprey fit` on uploaded files."""

import io
import re
from base64 import b64encode
from html import escape
from typing import Any

import ipywidgets

from predprey.book._build import build_folder
from predprey.book._display import notice_html, render, widget_bundle

NEEDS_KERNEL = (
    "The upload form appears here when you run this notebook, in JupyterLab or in the "
    "browser version of the book. This page alone cannot run the fit."
)
BOXES = {
    "by": ("By", "a column, or several; with semicolons"),
    "where": ("Where", "such as species=A; day!=1"),
    "time": ("Time", "the duration, or its column"),
    "predators": ("Predators", "their number, or its column"),
    "prey_column": ("Prey", "its column, if not found"),
    "eaten_column": ("Eaten", "its column, if not found"),
    "remaining_column": ("Remaining", "the survivors' column"),
    "replicates": ("Replicates", "of the bootstrap; 0 is quickest"),
}


class UploadForm:
    """A button to upload feeding trials. Make it the last line of a cell to show it.

    Parameters
    ----------
    **options
        Further arguments for :func:`predprey.functional_responses.analyse`.

    Attributes
    ----------
    analysis : Analysis or None
        The result for the latest upload, or None if that could not be read.
    """

    def __init__(self, **options: Any) -> None:
        self.analysis: Any = None
        self._name = ""
        self._files: list[io.BytesIO] = []
        self._file = ipywidgets.FileUpload(
            description="Upload trials",
            accept=".csv,.tsv,.tab,.txt,.xlsx",
            multiple=True,
            layout={"width": "14em"},
        )
        self._prey = ipywidgets.Dropdown(
            description="Prey were",
            options=["automatic", "depleted", "replaced", "parasitised"],
            value=(options.pop("prey", None) or "automatic").replace("ized", "ised"),
        )
        self._errors = ipywidgets.Dropdown(
            description="Errors",
            options=["automatic", "binomial", "poisson", "lognormal"],
            value=options.pop("errors", None) or "automatic",
        )
        self._boxes = {
            name: ipywidgets.Text(
                description=label, placeholder=hint, continuous_update=False
            )
            for name, (label, hint) in BOXES.items()
        }
        self._details = ipywidgets.Checkbox(description="Show every model and test")
        self._options, self._result = options, ipywidgets.HTML()
        self._picture = ""
        self._bar = ipywidgets.FloatProgress(max=1, layout={"display": "none"})
        self._controls = [self._prey, self._errors, *self._boxes.values()]
        for control in self._controls:
            control.observe(self._update, "value")
        self._details.observe(self._show, "value")
        self._file.observe(self._receive, "value")

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        if build_folder():
            rich = {"text/html": notice_html(NEEDS_KERNEL, warning=False)}
        else:
            parts = [
                *self._controls,
                self._details,
                self._file,
                self._bar,
                self._result,
            ]
            rich = widget_bundle(ipywidgets.VBox(parts))
        return {**rich, "text/plain": "Upload form"}

    def _receive(self, _: object) -> None:
        if self._file.value:
            self._files = [_in_memory(*upload) for upload in _take(self._file)]
            first, *others = (file.name for file in self._files)
            self._name = f"{first} and {len(others)} more" if others else first
            self._update(None)

    def _typed(self) -> dict[str, Any]:
        """Return the options that have been typed in."""
        typed: dict[str, Any] = {}
        for name, box in self._boxes.items():
            if not (text := box.value.strip()):
                continue
            if name in ("by", "where"):
                typed[name] = [part.strip() for part in text.split(";") if part.strip()]
            elif name == "replicates":
                digits = text.replace(",", "")
                typed[name] = int(digits) if digits.isdecimal() else text
            elif name.endswith("_column"):
                typed[name] = text
            elif re.fullmatch(r"\d*\.?\d+", text):
                typed[name] = float(text)
            else:
                typed[f"{name}_column"] = text
        return typed

    def _update(self, _: object) -> None:
        if not self._name:
            return
        self.analysis, self._bar.layout.display = None, None
        try:
            self._fit()
        except (ValueError, TypeError) as error:
            self._result.value = _text(f"{self._name} was not fitted.\n{error}")
        finally:
            self._bar.layout.display = "none"
        self._show(None)

    def _fit(self) -> None:
        self._tell(0, "Reading the file")
        # Only this form needs the fitting code, which is slow to load.
        from predprey_fit.analysis import analyse
        from predprey_fit.show.plots import draw_fits

        errors = None if self._errors.value == "automatic" else self._errors.value
        prey = None if self._prey.value == "automatic" else self._prey.value
        options: dict[str, Any] = self._options | self._typed() | {"prey": prey}
        table = self._files if len(self._files) > 1 else self._files[0]
        analysis = analyse(table, errors=errors, on_progress=self._tell, **options)
        self._tell(1, "Drawing the curves")
        self._picture = b64encode(render(draw_fits(analysis), "png", 110)).decode()
        self.analysis = analysis

    def _tell(self, share: float, doing: str) -> None:
        self._bar.value = 0.05 + 0.9 * share
        self._result.value = _text(f"Working on {self._name}. {doing}...")

    def _show(self, _: object) -> None:
        if self.analysis is None:
            return
        from predprey_fit.show.as_text import MORE

        report = self.analysis.report(details=self._details.value)
        report = report.replace(MORE, "For every model and test, tick the box above.")
        self._result.value = _text(f"{self._name}\n\n{report}") + (
            '<img alt="Fitted curves with their bands, and the trials" '
            f'style="max-width: 100%" src="data:image/png;base64,{self._picture}">'
        )


def _take(button: Any) -> list[tuple[str, bytes]]:
    """Take the files out of an upload button, whose state a notebook may save."""
    if isinstance(button.value, dict):  # ipywidgets 7, as on Colab
        uploads = list(button.value.items())
        button.value.clear()
        button.data, button.metadata = [], []
    else:
        uploads, button.value = [(x["name"], x) for x in button.value], ()
    return [(name, bytes(upload["content"])) for name, upload in uploads]


def _in_memory(name: str, content: bytes) -> io.BytesIO:
    file = io.BytesIO(content)
    file.name = name
    return file


def _text(text: str) -> str:
    """Return a user's text as HTML. MathJax leaves a `pre` alone."""
    return f'<pre style="white-space: pre-wrap; line-height: 1.3">{escape(text)}</pre>'
