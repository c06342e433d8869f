"""Say where a table's rows may not be what the fit takes them for: one trial each."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from predprey_fit.decide import headings
from predprey_fit.decide.columns import shell_word
from predprey_fit.read.labels import CAUTION, labels
from predprey_fit.read.request import quote
from predprey_fit.read.sheet import Places, Sheet, Values

EXCLUDE = r"^(exclu\w+|discard\w*|omit\w*|reject\w*)\b"
YES = re.compile(r"y|yes|true|x|1|exclude", re.IGNORECASE)


def doubts(sheet: Sheet, places: Places, values: Values) -> Iterator[str]:
    """Yield a caution for each sign of another layout."""
    found = [_block_title(sheet, places, values)]
    for k, heading in enumerate(sheet.headings):
        if heading and not headings.has(headings.REMARKS, heading):
            texts = np.array(labels(sheet, k))
            found.append(_marked(heading, texts) or _not_filled_down(heading, texts))
    found.append(_running_totals(sheet, places, values))
    return (CAUTION + text for text in found if text)


def _block_title(sheet: Sheet, places: Places, values: Values) -> str:
    """Look for a row such as "Males" or "Controls", with trials above and below."""
    empty = np.isnan([values[role] for role in places]).all(axis=0)
    trials = np.flatnonzero(~empty)
    for position in np.flatnonzero(empty).tolist():
        cells = [str(x[position] or "").strip() for x in sheet.columns]
        title = re.fullmatch(r"[^\W\d]{3}\D*", cells[0]) and not any(cells[1:])
        if title and len(trials) and trials[0] < position < trials[-1]:
            return (
                f"{sheet.address(0, position)}: {quote(cells[0])} looks like the title "
                "of the rows below it, which are fitted with the rest. Give every row "
                "its label in a column, and delete any rows of means."
            )
    return ""


def _marked(heading: str, texts: np.ndarray) -> str:
    marks = [text for text in np.unique(texts) if YES.fullmatch(text)]
    if not marks or not headings.has(EXCLUDE, heading):
        return ""
    flags = " ".join(f"--where {shell_word(f'{heading}!={x}')}" for x in marks)
    return f"Rows marked under {quote(heading)} are fitted. To drop them, add {flags}."


def _not_filled_down(heading: str, texts: np.ndarray) -> str:
    """Look for a value that is written once for a block of rows, or in merged cells."""
    filled = np.flatnonzero(texts != "")
    blocks = np.diff([*filled, len(texts)])
    if len(filled) < 2 or filled[0] or blocks.min() < max(2, blocks.max() / 3):
        return ""
    return (
        f"The column {quote(heading)} is filled in only at the top of each block of "
        "rows, and the rest count as blank. If they mean 'as above', fill them in."
    )


def _running_totals(sheet: Sheet, places: Places, values: Values) -> str:
    """Look for arenas that come again, later or lower down, and never with fewer."""
    timed = "time" in places
    for k in sheet.unused(places):
        if not headings.has(headings.UNIT, sheet.headings[k]):
            continue
        table = pd.DataFrame({**values, "unit": labels(sheet, k)})
        table = table.sort_values("time") if timed else table.assign(time=table.index)
        steps = table.groupby(["unit", "prey"])[["time", "eaten"]].diff().dropna()
        rises = steps.eaten[steps.time > 0]
        common = len(rises) > max(0.4 * len(table), 7)
        if common and (rises >= 0).mean() > 0.95 and (rises > 0).mean() > 0.3:
            remedy = "Keep only the last count of each, as with --where."
            if timed:
                last = f"{sheet.headings[places['time']]}={table.time.max():g}"
                remedy = f"For the last count alone, add --where {shell_word(last)}."
            return (
                f"Each {quote(sheet.headings[k])} comes again, and its count rises. If "
                "those are running totals of one trial, the intervals and tests are "
                f"too sure. {remedy}"
            )
    return ""
