"""An analysis as text. Its own words are ASCII, which any console can show."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from predprey_fit.fit.estimates import Estimate
from predprey_fit.fit.ranking import too_few_to_weigh
from predprey_fit.show.cells import (
    MEANINGS,
    QUANTITIES,
    Table,
    figure_text,
    fixed,
    interval_text,
    p_text,
)
from predprey_fit.show.groups import group_tables
from predprey_fit.show.layout import Bullets, Part, Section, text_of
from predprey_fit.show.opening import left_out, opening
from predprey_fit.show.units import Units, units_of
from predprey_fit.warning_types import (
    Asked,
    Caution,
    FitWarning,
    GroupsDiffer,
    ModelWarning,
    plainly,
)
from predprey_fit.wording import MODEL_NAMES, group_name, quote

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

SHAPES = {
    "H1": "type I: a straight line",
    "H2": "type II: levels off",
    "H3": "type III: S-shaped",
    "HQ": "flexible: the data set the bend",
}
KINDS = {
    "H2": "none: rivals make no difference",
    "BD": "Beddington-DeAngelis: rivals interrupt searching",
    "CM": "Crowley-Martin: rivals interrupt searching and handling",
    "HV": "Hassell-Varley: rivals lower the capture rate",
}
CAPTURE = "The capture rate says how fast a searching predator finds prey."
HANDLING = (
    "The handling time is the time spent on each. It sets a lone predator's maximum "
    "feeding rate, half of which is reached at the half-saturation density of prey."
)
WEIGHTS = (
    "A weight is a model's share of the evidence among those listed: a close fit "
    "raises it, and each extra parameter lowers it. All of them could be wrong."
)
AICC = (
    "AICc scores a model's misfit, with a charge for its k parameters. Lower is "
    "better: a gap under 2 is a draw, and one over 10 is decisive. QAICc also allows "
    "for overdispersion."
)
TESTS = (
    "T is positive if the first model fits better. H2 is rejected if the interval for "
    "c or m leaves out 0. A small P-value counts against its model; none means "
    "that no replicate was as extreme. A test that needs independent trials is "
    "withheld if there are blocks."
)
MORE = "For every model and test, add --details (in Python, .report(details=True))."


def as_text(found: Analysis, details: bool) -> str:
    """Return the report, for a console."""
    parts = [*opening(found), text_of(sections(found, details))]
    return "\n\n".join(parts if details else [*parts, MORE])


def sections(found: Analysis, details: bool) -> list[Section]:
    """Return the report in any form: the conclusion, then what it rests on."""
    sections: list[Section] = [("Warning", Bullets(_alerts(found)))]
    sections.append(("Conclusion", [found.summary or found.conclusion, found._pooled]))
    if details:
        names = "; ".join(f"{m} is the {x} model" for m, x in MODEL_NAMES.items())
        key = Bullets([found.conclusion, f"{names}.", f"{AICC} {WEIGHTS}"])
        sections.append(("In detail", key))
    if found.groups:
        sections += _groups(found, details)
    elif details:
        sections += _everything(found)
    elif not found._defied:
        sections += [_featured(found), _evidence(found)]
    assumed = [plainly(x) for x in found.choices if x not in found._as_read]
    if details:
        sections.append(("Rows left out", Bullets(left_out(found.left_out, details))))
    if details and len(found.files):
        lines = [(repr(x), str(n), why) for x, n, why in found.files.to_numpy()]
        sections.append(("Files", Table("", ["File", "Rows used", ""], lines)))
    sections += [
        ("Bear in mind", Bullets(_warnings(found, details))),
        ("Choices", Bullets(assumed) if details else " ".join(assumed)),
    ]
    return sections


def _alerts(found: Analysis) -> Iterator[str]:
    """Yield the warnings that must come first: groups that differ, then cautions."""
    yield from (plainly(x) for x in found.warnings if isinstance(x, GroupsDiffer))
    within = [
        (quote(group_name(group.group)), warning)
        for group in found.groups
        for warning in group.warnings
        if isinstance(warning, GroupsDiffer)
    ]
    if within:
        (first, warning), *others = within
        names = ", ".join(name for name, _ in others[:4])
        more = f" There are such groups within {names} too." if others else ""
        yield f"Within the group {first}: {warning}{more}"
    cautions = (x for x in found.warnings if not isinstance(x, Asked))
    yield from (x.text for x in cautions if isinstance(x, Caution))


def _warnings(found: Analysis, details: bool) -> Iterator[str]:
    """Yield the other warnings; in brief, none about a model that is not shown."""
    no_fit = found._defied and not details
    for warning in found.warnings:
        if isinstance(warning, GroupsDiffer | Caution):
            continue
        if isinstance(warning, FitWarning) and (found.groups or no_fit):
            continue
        unshown = isinstance(warning, ModelWarning) and warning.model != found.featured
        if details or not unshown:
            yield plainly(warning)


def _featured(found: Analysis) -> Section:
    model, units = found.featured, units_of(found)
    rows = [row for row in _rows_of(found, model) if row.parameter != "b"]
    lines = [_cells(row, units) for row in rows]
    for row, line in zip(rows, lines, strict=True):
        if found._models and found._models[model].on_ridge(row.parameter):
            line[1] = "unknown"
    key = CAPTURE if model == "H1" else f"{CAPTURE} {HANDLING}"
    key += "".join(f" {MEANINGS[x.parameter]}" for x in rows if x.parameter in MEANINGS)
    key += f" {units.note}"
    title = f"Estimates from the {MODEL_NAMES[model]} model"
    return title, Table("", ["", "Estimate", "95% interval", "Unit", ""], lines, key)


def _evidence(found: Analysis) -> Section:
    """Give each model's weight, unless that says more of the trials' number."""
    lists = []
    # The curves of the three types leave out any interference.
    if found.shape and not found.interference:
        lists.append(("Shape", found.shape.ranking, SHAPES))
    if len(found.fits) > 1:
        lists.append(("Interference", found.ranking, KINDS))
    n, key = len(found._experiment), []
    parts: list[Part] = []
    for title, ranking, names in lists:
        if too_few_to_weigh(ranking, n):
            what = "the shapes" if names is SHAPES else "the models of interference"
            parts.append(f"{n} trials are too few to weigh {what}.")
            continue
        weights = ranking.weight.sort_values(ascending=False, kind="stable")
        lines = [(percentage(x).rjust(6), names[str(m)]) for m, x in weights.items()]
        parts.append(Table("", ["Weight", title], lines))
        key = [WEIGHTS]
        if weights.index[0] == "HQ":
            parts.append("The flexible curve can be of type II or III.")
        elif names is SHAPES and found.shape and found.shape.type == "unclear":
            parts.append("These weights alone do not settle the type.")
    return "How the models compare", [*parts, *key]


def percentage(weight: float) -> str:
    """Return a weight as a percentage, which is never 0 or 100."""
    if math.isnan(weight):
        return "-"
    return "<1%" if weight < 0.01 else ">99%" if weight > 0.99 else f"{weight:.0%}"


def _everything(found: Analysis) -> Iterator[Section]:
    n, units = len(found._experiment), units_of(found)
    if shape := found.shape:
        terms = [
            (str(term), figure_text(r.estimate), fixed(r.z, 2), p_text(r.p_value))
            for term, r in shape.logistic.iterrows()
        ]
        key = (
            "The share eaten is regressed on density, as a line and as a quadratic, "
            "and on the logs of predators and duration if they vary. P allows for "
            "overdispersion, and z does not. With any interference allowed "
            f"for, q is {shape.q:.3g} (P = {p_text(shape.p_value)} against 0)."
        )
        yield "Type test", Table("", ["Term", "Estimate", "z", "P"], terms, key)
        yield "Ranking of shapes", _ranking(shape.ranking, n)
    models = list(found._models or found.fits)
    lines = [[m, *_cells(row, units)] for m in models for row in _rows_of(found, m)]
    header = ["Model", "Parameter", "Estimate", "95% interval", "Unit", ""]
    yield "Estimates", Table("", header, lines, units.note)
    if len(found.fits) > 1:
        yield "Ranking of interference", _ranking(found.ranking, n)
    tests = [
        (
            f"{r['first']}, {r['second']}",
            fixed(r["statistic"], 2),
            *("none" if p == 0 else fixed(p, 4) for p in (r["p_first"], r["p_second"])),
            r["inference"],
        )
        for r in found.tests.to_dict("records")
    ]
    header = ["Models", "T", "P, first", "P, second", "Picks"]
    yield "Pairwise tests", Table("", header, tests, TESTS)


def _groups(found: Analysis, details: bool) -> Iterator[Section]:
    for table in group_tables(found, details):
        yield table.title, table
    for group in found.groups if details else ():
        name = group_name(group.group)
        yield f"{name}: Conclusion", group.conclusion
        yield from ((f"{name}: {title}", body) for title, body in _everything(group))
        yield f"{name}: Bear in mind", Bullets(map(plainly, group.warnings))


def _rows_of(found: Analysis, model: str) -> list[Estimate]:
    """Return a model's rows. An analysis made by hand has only the public ones."""
    if not found._models:
        table = found.estimates[found.estimates.model == model]
        return [Estimate(*row) for row in table.to_numpy()]
    rows = found._models[model].rows
    return [rows["a"]] if model == "H1" else list(rows.values())


def _cells(row: Estimate, units: Units) -> list[str]:
    name, unit = QUANTITIES[row.parameter], units.of(row.model)[row.parameter]
    interval = interval_text(row.low, row.high)
    return [name, figure_text(row.estimate), interval, unit, row.note]


def _ranking(ranking: pd.DataFrame, n: int) -> Table:
    lines = [
        (
            str(model),
            f"{r.k:.0f}",
            *(fixed(x, 2) for x in (r.loglik, r.aicc, r.delta, r.qaicc)),
            fixed(r.weight, 3),
        )
        for model, r in ranking.iterrows()
    ]
    header = ["Model", "k", "Log-likelihood", "AICc", "Gap", "QAICc", "Weight"]
    few = (
        f"{n} trials are too few to trust these weights, which owe much to the charge."
    )
    return Table("", header, lines, few if too_few_to_weigh(ranking, n) else "")
