"""Notebook output in two forms: rich for the reader, and plain text for nbval.

nbval compares only the text, so the text carries the numbers behind the rich form.
"""

from __future__ import annotations

import io
from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import wraps
from html import escape
from inspect import unwrap
from typing import TYPE_CHECKING, Any

import numpy as np
from IPython.display import display

from predprey._lazy import pd
from ._build import STATIC, build_folder

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCREEN_DPI = 96
# A table with more rows than this scrolls under its header.
LONG_TABLE = 25
NOTICE = "Notice about this run"
#: What the build does with each figure and its picture, a PNG or some HTML.
after_figure: list[Callable[[Figure, bytes | str], None]] = []


def show_figure(figure: Figure, *, checked: bool = True) -> None:
    """Show a figure, and summarise it in the text that nbval compares.

    The built book also gets a narrow form for phones, with the panels in one column.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure, which is then closed. ``figure.savefig`` can still save it, and so
        can ``plt.savefig``, until another is made.
    checked : bool
        False for Monte Carlo results, whose numbers the cell must check itself.
    """
    from ._summary import summarise

    summary = summarise(figure, numbers=checked)
    width = round(figure.get_figwidth() * SCREEN_DPI)
    picture = render(figure, "png", 2 * SCREEN_DPI)
    for step in after_figure:
        step(figure, picture)
    display(
        {"image/png": b64encode(picture).decode(), "text/plain": summary},
        metadata={"image/png": {"width": width}},
        raw=True,
    )


def widget_bundle(widget: Any) -> dict[str, Any]:
    """Return the output that shows a widget, for which ipywidgets 7 has no method."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}


def close(figure: Figure) -> None:
    """Close a figure, but have ``plt.savefig`` save it in place of a blank one.

    If it stayed open, Jupyter would show it twice, and ``plt.plot`` draw on it.
    """
    import matplotlib.pyplot as plt

    plt.close(figure)
    original = unwrap(plt.savefig)

    @wraps(original)
    def savefig(*arguments: Any, **options: Any) -> None:
        (original if plt.get_fignums() else figure.savefig)(*arguments, **options)

    plt.savefig = savefig


def show_table(table: pd.DataFrame, *, unchecked: Sequence[str] = ()) -> None:
    """Show every row of a table, without its index, to four significant figures.

    Parameters
    ----------
    table : pandas.DataFrame
        The table. Missing values are left blank.
    unchecked : sequence of str
        Columns of Monte Carlo results, to keep out of the text that nbval compares.
    """
    text = table.astype(object).map(format_value)
    plain = text.drop(columns=list(unchecked)).to_string(index=False)
    show_html(table_html(text.map(escape)), plain)


def say(text: str) -> None:
    """Show a paragraph of plain text that holds computed numbers."""
    show_html(f'<p class="pp-say">{escape(text)}</p>', text)


def show_notice(text: str, *, warning: bool = False) -> None:
    """Show a boxed note about this run, which nbval does not compare."""
    show_html(notice_html(text, warning=warning), NOTICE)


def show_html(html: str, plain: str) -> None:
    """Display both forms. Outside the book, the HTML brings its own style sheet."""
    if build_folder() is None:
        html = f"<style>{(STATIC / 'outputs.css').read_text('utf-8')}</style>{html}"
    display({"text/html": html, "text/plain": plain}, raw=True)


def notice_html(text: str, *, warning: bool) -> str:
    """Return a boxed note."""
    kind = "pp-notice pp-warning" if warning else "pp-notice"
    return f'<p class="{kind}">{escape(text)}</p>'


def table_html(cells: pd.DataFrame, kind: str = "") -> str:
    """Return a table that scrolls on a narrow screen. `cells` are already HTML."""
    head = "".join(f"<th>{escape(str(name))}</th>" for name in cells.columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n"
        for row in cells.itertuples(index=False)
    )
    hint = ""
    if len(cells) > LONG_TABLE:
        kind += " pp-long"
        hint = f'<p class="pp-hint">Scroll the table for all {len(cells)} rows.</p>'
    return (
        f'<div class="pp-table {kind}" tabindex="0"><table>'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>{hint}"
    )


def format_value(value: object) -> str:
    """Return a float to four significant figures, and a missing value as a blank."""
    if isinstance(value, float | np.floating):
        number = float(value) + 0.0  # adding 0 turns -0 into 0
        if np.isnan(number):
            return ""
        return f"{number:.0f}" if 1e3 <= abs(number) < 1e9 else f"{number:.4g}"
    return "" if value is None or value is pd.NA else str(value)


def render(figure: Figure, file_format: str, dpi: float) -> bytes:
    """Return the figure as an image file, and close it."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    close(figure)
    figure.set_dpi(dpi)
    (canvas := FigureCanvasAgg(figure)).draw()  # savefig would draw it twice
    picture, file = Image.fromarray(np.asarray(canvas.buffer_rgba())), io.BytesIO()
    if picture.getchannel("A").getextrema() == (255, 255):  # it is opaque
        picture = picture.convert("RGB")
    # Packing a PNG or a WebP any harder would save few bytes.
    picture.save(file, file_format, compress_level=3, method=2)
    return file.getvalue()
