"""The box that says, in a lesson or its report, which conclusions stand."""

from collections.abc import Sequence
from dataclasses import astuple, fields
from html import escape

from ._build import build_folder
from ._display import show_html
from ._records import Conclusion
from ._scorecard_html import conclusions_html
from ._sharing import read_cells

# The build replaces this once the report has run.
PLACE = '<div class="pp-box" data-study="{}"></div>'
MARK, BAR = "conclusion | ", " | "


def show_verdict(study: str) -> None:
    """Show a study's conclusions, each with its status.

    The built book takes them from this build's run of the study's report. Anywhere
    else they are those last stored in the report, which need not be run first.

    Parameters
    ----------
    study : str
        The name of the chapter and its report.
    """
    html = PLACE.format(escape(study)) if build_folder() else box_html(stored(study))
    show_html(html, f"The conclusions of {study}")


def box_html(conclusions: Sequence[Conclusion], *, folded: bool = False) -> str:
    """Return the box. If `folded`, the notes wait for a reader to ask for them."""
    ask = '<label><input type="checkbox"> Show why</label>' if folded else ""
    return (
        f'<div class="pp-box"><p><strong>The conclusions</strong>{ask}</p>'
        f"{conclusions_html(conclusions)}</div>"
    )


def as_line(conclusion: Conclusion) -> str:
    """Return the text that a report stores for a conclusion, and nbval compares."""
    return MARK + BAR.join(text.replace(BAR, " / ") for text in astuple(conclusion))


def stored(study: str) -> list[Conclusion]:
    """Return the conclusions in the stored output of a study's report."""
    lines = [
        line.removeprefix(MARK).split(BAR)
        for cell in read_cells(f"reports/{study}", packaged=True)
        for output in cell.get("outputs", [])
        for line in "".join(output.get("data", {}).get("text/plain", "")).splitlines()
        if line.startswith(MARK)
    ]
    return [Conclusion(*x) for x in lines if len(x) == len(fields(Conclusion))]
