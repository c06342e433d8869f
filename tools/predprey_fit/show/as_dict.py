"""An analysis as a dict, which `predprey fit --json` prints."""

import math
from typing import Any

import numpy as np
import pandas as pd

from predprey_fit.findings import Findings


def as_dict(found: Findings) -> dict[str, Any]:
    """Return everything in the report, in types that JSON can hold."""
    first = found.fits["H2"]
    data = first.experiment
    supply = "depleted" if data.depleted else "replaced"
    report: dict[str, Any] = {"group": found.group} if found.group else {}
    report |= {
        "errors": found.errors,
        "n": len(data),
        "best": found.best,
        "fits": {m: _fit(found, m, found.ranking) for m in found.fits},
        "tests": found.tests.to_dict("records"),
        "prey": "parasitised" if data.parasitoid else supply,
        "include_self": first.response.include_self,
        "dispersion": found.dispersion,
        "conclusion": found.conclusion,
        "choices": found.choices,
        "left_out": found.left_out.to_dict("records"),
        "warnings": found.warnings,
        "interference": found.interference,
        "featured": found.featured,
        "inflation": found.inflation,
        "mortality": data.mortality.mean(),
        "differing": found.differing,
    }
    if shape := found.shape:
        report["shape"] = {
            "type": shape.type,
            "fits": {m: _fit(found, m, shape.ranking) for m in shape.fits},
            "logistic": shape.logistic.to_dict("index"),
            "q": shape.q,
            "p_value": shape.p_value,
        }
    if found.groups:
        report["groups"] = [as_dict(group) for group in found.groups]
        by_model = found.differences.set_index("model")
        report["comparisons"] = [
            test | {"differences": by_model.loc[[test["model"]]].to_dict("records")}
            for test in found.comparisons.to_dict("records")
        ]
    plain: dict[str, Any] = _plain(report)
    return plain


def _fit(found: Findings, model: str, ranking: pd.DataFrame) -> dict[str, Any]:
    estimated = found._models[model]
    fit, rows = estimated.fit, estimated.table().set_index("parameter")
    # The lists name parameters, and not what follows from them.
    notes = rows.note[: len(fit.estimates) + 1]
    return {
        "a": fit.response.a,
        "b": fit.response.b,
        **{str(name): value for name, value in rows.estimate.items()},
        **{str(name): x for name, x in ranking.to_dict("index")[model].items()},
        "sigma": fit.sigma if fit.errors == "lognormal" else None,
        "intervals": {name: [r.low, r.high] for name, r in rows.dropna().iterrows()},
        "on_boundary": list(notes.index[notes == "on the boundary"]),
        "not_identified": list(notes.index[notes == "not identified"]),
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
