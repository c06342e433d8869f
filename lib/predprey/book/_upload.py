"""A form that runs `predprey fit` on an uploaded file."""

import io
from base64 import b64encode
from html import escape
from typing import Any

import ipywidgets

from predprey.book._build import build_folder
from predprey.book._display import notice_html, render

NEEDS_KERNEL = (
    "The upload form appears here when you run this notebook in JupyterLab. A web page "
    "alone cannot run the fit."
)


class UploadForm:
    """A button to upload feeding trials. Make it the last line of a cell to show it.

    Parameters
    ----------
    **options
        Further arguments for :func:`predprey.functional_responses.analyse`.

    Attributes
    ----------
    analysis : Analysis or None
        The result for the latest file, or None if that could not be read.
    """

    def __init__(self, **options: Any) -> None:
        self.analysis: Any = None
        self._file = ipywidgets.FileUpload(
            description="Upload trials",
            accept=".csv,.tsv,.txt,.xlsx",
            layout={"width": "14em"},
        )
        self._prey = ipywidgets.Dropdown(
            description="Prey were",
            options=["depleted", "replaced"],
            value=options.pop("prey", "depleted"),
        )
        self._errors = ipywidgets.Dropdown(
            description="Errors",
            options=["automatic", "binomial", "poisson", "lognormal"],
            value=options.pop("errors", None) or "automatic",
        )
        self._options, self._result = options, ipywidgets.HTML()
        for control in (self._file, self._prey, self._errors):
            control.observe(self._update, "value")

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        if build_folder():
            rich = {"text/html": notice_html(NEEDS_KERNEL, warning=False)}
        else:
            parts = [self._prey, self._errors, self._file, self._result]
            rich = ipywidgets.VBox(parts)._repr_mimebundle_()
        return {**rich, "text/plain": "Upload form"}

    def _update(self, _: object) -> None:
        # Only this form needs the compiled fitting code, which is slow to load.
        from predprey.functional_responses import analyse
        from predprey.plots import draw_fits

        if not self._file.value:
            return
        upload, errors = self._file.value[0], self._errors.value
        self.analysis, self._result.value = None, _text(f"Fitting {upload['name']}...")
        try:
            self.analysis = analyse(
                io.BytesIO(upload["content"]),
                prey=self._prey.value,
                errors=None if errors == "automatic" else errors,
                **self._options,
            )
        except (ValueError, TypeError) as error:
            self._result.value = _text(f"{upload['name']} was not fitted.\n{error}")
            return
        picture = b64encode(render(draw_fits(self.analysis), "png", 110)).decode()
        self._result.value = _text(f"{upload['name']}\n\n{self.analysis}") + (
            '<img alt="Fitted curves and residuals of each model" '
            f'style="max-width: 100%" src="data:image/png;base64,{picture}">'
        )


def _text(text: str) -> str:
    """Return a user's text as HTML. MathJax leaves a `pre` alone."""
    return f'<pre style="white-space: pre-wrap; line-height: 1.3">{escape(text)}</pre>'
