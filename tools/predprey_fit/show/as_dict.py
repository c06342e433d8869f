"""An analysis as a dict, which `predprey fit --json` prints."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from predprey_fit.fit.estimates import Estimated
from predprey_fit.show.units import units_of

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis


def as_dict(found: Analysis) -> dict[str, Any]:
    """Return everything in the report, in types that JSON can hold."""
    first = found.fits["H2"]
    data = first.experiment
    supply = "depleted" if data.depleted else "replaced"
    report: dict[str, Any] = {"group": found.group} if found.group else {}
    report |= {
        "errors": found.errors,
        "n": len(data),
        "best": found.best,
        "fits": _fits(found, found.fits, found.ranking),
        "tests": found.tests.to_dict("records"),
        "prey": "parasitised" if data.parasitoid else supply,
        "include_self": first.response.include_self,
        "dispersion": found.dispersion,
        "summary": found.summary,
        "conclusion": found.conclusion,
        "choices": found.choices,
        "left_out": found.left_out.to_dict("records"),
        "warnings": found.warnings,
        "interference": found.interference,
        "featured": found.featured,
        "inflation": found.inflation,
        "mortality": data.mortality.mean(),
        "differing": found.differing,
        "units": _units(found),
    }
    report["reading"] = found.reading
    report["as_read"] = found._as_read
    report["questions"] = [
        {"text": x.text, "answers": [each._asdict() for each in x.answers]}
        for x in found._questions
    ]
    report["pooled"] = {x: sorted({*labels}) for x, labels in found._mixed.items()}
    if len(found.files):
        report["files"] = found.files.to_dict("records")
    if shape := found.shape:
        report["shape"] = {
            "type": shape.type,
            "fits": _fits(found, shape.fits, shape.ranking),
            "logistic": shape.logistic.to_dict("index"),
            "q": shape.q,
            "p_value": shape.p_value,
            "too_few": shape.too_few,
        }
    if found.groups:
        report["groups"] = [as_dict(group) for group in found.groups]
        report["not_fitted"] = [each._asdict() for each in found._omitted]
        parts = {"pairs": found.pairs, "differences": found.differences}
        report["comparisons"] = [
            test | {key: _records(rows, test["model"]) for key, rows in parts.items()}
            for test in found.comparisons.to_dict("records")
        ]
    plain: dict[str, Any] = _plain(report)
    return plain


def _units(found: Analysis) -> dict[str, Any]:
    units = units_of(found)
    fits = {
        model: {name: units.of(model)[name] for name in ("a", "b", *each.rows)}
        for model, each in found._models.items()
    }
    return {"time": units.time, "note": units.note, "fits": fits}


def _records(table: pd.DataFrame, model: str) -> list[dict[Any, Any]]:
    return table[table.model == model].drop(columns="model").to_dict("records")


def _fits(
    found: Analysis, models: Iterable[str], ranking: pd.DataFrame
) -> dict[str, Any]:
    scores = ranking.to_dict("index")
    return {model: _fit(found._models[model], scores[model]) for model in models}


def _fit(estimated: Estimated, score: dict[Any, float]) -> dict[str, Any]:
    fit, rows = estimated.fit, estimated.rows.values()
    # The lists name parameters, and not what follows from them.
    own = [*rows][: len(fit.estimates) + 1]
    return {
        "a": fit.response.a,
        "b": fit.response.b,
        **{row.parameter: row.estimate for row in rows},
        **score,
        "sigma": fit.sigma if fit.errors == "lognormal" else None,
        "intervals": {
            row.parameter: [row.low, row.high]
            for row in rows
            if not np.isnan([row.estimate, row.low, row.high]).any()
        },
        "on_boundary": [x.parameter for x in own if x.note == "on the boundary"],
        "not_identified": [x.parameter for x in own if x.note == "not identified"],
        "converged": fit.converged,
        "failed_refits": estimated.failed if estimated.bootstraps else None,
    }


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
