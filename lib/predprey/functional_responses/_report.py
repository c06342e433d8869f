"""An analysis as text for people, and as a dict for programs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from predprey._tables import quote

if TYPE_CHECKING:
    from predprey.functional_responses._analysis import Analysis

WIDTH = 80
KEY = (
    "H2 is Holling type II, with no interference; BD is Beddington-DeAngelis; CM is "
    "Crowley-Martin; HV is Hassell-Varley. a is the capture rate, per unit of time; b "
    "is a times the handling time; c and m are the strength of interference."
)
TESTS = (
    "T is positive if the first model fits better. H2 is rejected if the interval for "
    "c or m leaves out 0. A small P-value counts against its model; none means "
    "that no replicate was as extreme."
)


def as_text(analysis: Analysis) -> str:
    """Return the whole report. Its own words are ASCII, which any console can show."""
    used = len(analysis.fits["H2"].experiment)
    estimates = [
        (
            r["model"],
            r["parameter"].replace("_", " "),
            _figure(r["estimate"]),
            _interval(r["low"], r["high"]),
            r["note"],
        )
        for r in analysis.estimates.to_dict("records")
    ]
    ranking = [
        (
            str(model),
            f"{r.k:.0f}",
            *(_fixed(x, 2) for x in (r.loglik, r.aicc, r.delta)),
            _fixed(r.weight, 3),
        )
        for model, r in analysis.ranking.iterrows()
    ]
    tests = [
        (
            f"{r['first']}, {r['second']}",
            _fixed(r["statistic"], 2),
            _p_value(r["p_first"]),
            _p_value(r["p_second"]),
            r["inference"],
        )
        for r in analysis.tests.to_dict("records")
    ]
    sections = {
        "Choices": _bullets(
            [
                *analysis.choices,
                f"{used:,} rows are used.",
                *_left_out(analysis.left_out),
            ]
        ),
        "Estimates": _table(
            ["Model", "Parameter", "Estimate", "95% interval", ""], estimates, KEY
        ),
        "Ranking": _table(
            ["Model", "k", "Log-likelihood", "AICc", "Gap", "Weight"], ranking
        ),
        "Pairwise tests": tests
        and _table(["Models", "T", "P, first", "P, second", "Picks"], tests, TESTS),
        "Warnings": _bullets(analysis.warnings),
        "Conclusion": _paragraph(analysis.conclusion),
    }
    return "\n\n".join(f"{title}\n{body}" for title, body in sections.items() if body)


def as_dict(analysis: Analysis) -> dict[str, Any]:
    """Return everything in the report, in types that JSON can hold."""
    fits = {}
    for model, fit in analysis.fits.items():
        rows = analysis.estimates[analysis.estimates.model == model].set_index(
            "parameter"
        )
        fits[model] = {
            **rows.estimate.to_dict(),
            **analysis.ranking.to_dict("index")[model],
            "sigma": fit.sigma if fit.errors == "lognormal" else None,
            "intervals": {
                name: [r.low, r.high] for name, r in rows.dropna().iterrows()
            },
            "on_boundary": list(rows.index[rows.note == "on the boundary"]),
            "not_identified": list(rows.index[rows.note == "not identified"]),
            "converged": fit.converged,
            "failed_refits": analysis.failed_refits.get(model),
        }
    first = analysis.fits["H2"]
    report: dict[str, Any] = _plain(
        {
            "errors": analysis.errors,
            "n": len(first.experiment),
            "best": analysis.best,
            "fits": fits,
            "tests": analysis.tests.to_dict("records"),
            "prey": "depleted" if first.experiment.depleted else "replaced",
            "include_self": first.response.include_self,
            "dispersion": analysis.dispersion,
            "conclusion": analysis.conclusion,
            "choices": analysis.choices,
            "left_out": analysis.left_out.to_dict("records"),
            "warnings": analysis.warnings,
        }
    )
    return report


def _plain(value: object) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)


def _left_out(rows: pd.DataFrame) -> list[str]:
    return [
        f"Left out, since {reason}: row{'s' * (len(group) > 1)} "
        + ", ".join(
            str(row) if isinstance(row, int) else quote(row) for row in group.row
        )
        + "."
        for reason, group in rows.groupby("reason", sort=False)
    ]


def _figure(value: float) -> str:
    return f"{value:.4g}"


def _interval(low: float, high: float) -> str:
    return "-" if math.isnan(low) else f"{low:.3g} to {high:.3g}"


def _fixed(value: float, digits: int) -> str:
    return "-" if math.isnan(value) else f"{value:.{digits}f}"


def _p_value(share: float) -> str:
    return "none" if share == 0 else _fixed(share, 4)


def _paragraph(text: str, mark: str = "") -> str:
    return fill(
        text,
        WIDTH,
        initial_indent=f"  {mark}",
        subsequent_indent=" " * (2 + len(mark)),
        break_on_hyphens=False,
    )


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(_paragraph(line, "- ") for line in lines)


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], key: str = "") -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = (map(str.ljust, row, widths) for row in [header, *rows])
    table = "\n".join(f"  {'  '.join(line)}".rstrip() for line in lines)
    return f"{table}\n\n{_paragraph(key)}" if key else table
