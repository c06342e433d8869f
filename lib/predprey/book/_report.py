"""Scorecard rows and errata, and how they look on a page."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

import pandas as pd

from predprey.book._display import format_value, notice_html, table_html

VERDICTS = ("reproduced", "consistent", "differs", "redrawn", "no-data")


@dataclass(frozen=True)
class Row:
    """One line of scorecard.csv."""

    chapter: str
    item: str
    claim: str
    published: str
    ours: float | None
    low: float | None
    high: float | None
    verdict: str
    note: str


@dataclass(frozen=True)
class Erratum:
    """A slip in a paper."""

    item: str
    printed: str
    found: str
    consequence: str


def scorecard_html(rows: Sequence[Row], notice: str) -> str:
    """Return a chapter's totals, then its rows folded under the paper's labels."""
    groups: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: _group(row.item)):
        groups.setdefault(_group(row.item), []).append(row)
    differing = [row for row in rows if row.verdict == "differs"]
    folds = {"Everything that differs": differing, **groups} if differing else groups
    return (
        (notice_html(notice, warning=True) if notice else "")
        + totals_html({escape(label): group for label, group in groups.items()}, "Item")
        + "".join(_fold(label, group) for label, group in folds.items())
    )


def totals_html(groups: Mapping[str, Sequence[Row]], heading: str) -> str:
    """Return a table of verdict counts. The keys of `groups` are already HTML."""
    everything = [row for group in groups.values() for row in group]
    total = {"<strong>All</strong>": everything} if len(groups) > 1 else {}
    lines = []
    for label, group in {**groups, **total}.items():
        counts = Counter(row.verdict for row in group)
        lines.append([label, *(_badge(v, counts[v] or "") for v in VERDICTS)])
    return table_html(pd.DataFrame(lines, columns=[heading, *VERDICTS]))


def headline_html(rows: Sequence[Row], chapters: int) -> str:
    """Return the whole book's totals, large."""
    counts = Counter(row.verdict for row in rows)
    tiles = "".join(
        f'<li class="pp-verdict pp-{verdict}"><b>{counts[verdict]}</b> {verdict}</li>'
        for verdict in VERDICTS
    )
    return (
        f"<p>We have listed {len(rows)} figures, tables, numbers and claims from the "
        f"{chapters} studies, and given each a verdict.</p>"
        f'<ul class="pp-headline">{tiles}</ul>'
    )


def errata_html(errata: Sequence[Erratum]) -> str:
    """Return each slip with its evidence and what it changes."""
    return "".join(
        f'<div class="pp-erratum"><p><strong>{escape(slip.item)}.</strong> '
        f"{escape(slip.printed)}</p><p><em>We find:</em> {escape(slip.found)}</p>"
        f"<p><em>Does it matter?</em> {escape(slip.consequence)}</p></div>"
        for slip in errata
    )


def _group(item: str) -> str:
    """Return the heading for an item: its figure or table, without panel or detail."""
    if item.startswith("Eq"):
        return "Equations"
    return re.sub(r"(?<=\d)[a-z]$", "", item.split(",")[0])


def _fold(label: str, rows: Sequence[Row]) -> str:
    lines = [
        {
            "Claim": f"<strong>{escape(row.item)}.</strong> {escape(row.claim)}"
            f"<small>{escape(row.note)}</small>",
            "Verdict": _badge(row.verdict, row.verdict),
            "Published": escape(row.published),
            "Ours": format_value(row.ours),
            "Range": ""
            if row.low is None
            else f"{format_value(row.low)} to {format_value(row.high)}",
        }
        for row in rows
    ]
    size = f"{len(rows)} row{'s' * (len(rows) > 1)}"
    return (
        f'<details class="pp-fold"><summary>{escape(label)} ({size})</summary>'
        f"{table_html(pd.DataFrame(lines), 'pp-rows')}</details>"
    )


def _badge(verdict: str, text: object) -> str:
    return f'<span class="pp-verdict pp-{verdict}">{text}</span>' if text else ""
