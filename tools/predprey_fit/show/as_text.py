"""An analysis as text. Its own words are ASCII, which any console can show."""

import math
from collections.abc import Iterable, Iterator, Sequence
from textwrap import fill

import pandas as pd

from predprey_fit.findings import Findings
from predprey_fit.fit.between_groups import label, shown_model
from predprey_fit.read.labels import CAUTION
from predprey_fit.read.request import quote

WIDTH = 80
MODEL_NAMES = {
    "H1": "type I",
    "H2": "type II",
    "H3": "type III",
    "HQ": "free exponent",
    "BD": "Beddington-DeAngelis",
    "CM": "Crowley-Martin",
    "HV": "Hassell-Varley",
}
QUANTITIES = {
    "a": "capture rate, a",
    "b": "b, which is a times h",
    "c": "interference, c",
    "m": "interference, m",
    "q": "exponent, q",
    "handling_time": "handling time, h",
    "max_rate": "maximum feeding rate",
    "half_saturation": "half-saturation density",
    "a_over_h": "ratio a/h",
}
TESTS = (
    "T is positive if the first model fits better. H2 is rejected if the interval for "
    "c or m leaves out 0. A small P-value counts against its model; none means "
    "that no replicate was as extreme."
)
MORE = "For every model and test, add --details (in Python, .report(details=True))."
Section = tuple[str, str]


def as_text(found: Findings, details: bool) -> str:
    """Return the report: the conclusion, then what it rests on."""
    sections = [("Warning", _bullets(_alerts(found)))]
    sections.append(("Conclusion", _paragraph(found.conclusion)))
    if found.groups:
        sections += _groups(found, details)
    elif details:
        sections += _everything(found)
    else:
        sections.append(_featured(found))
    used = f"{len(found._experiment):,} rows are used."
    assumed = [*found.choices, used, *_left_out(found.left_out, details)]
    sections += [
        ("Warnings", _bullets(_warnings(found, details))),
        ("Choices", _bullets(assumed) if details else _paragraph(" ".join(assumed))),
    ]
    parts = [f"{title}\n{body}" for title, body in sections if body]
    return "\n\n".join(parts if details else [*parts, MORE])


def _alerts(found: Findings) -> list[str]:
    """Return the warnings that must come first: groups that differ, and cautions."""
    cautions = [
        x.removeprefix(CAUTION) for x in found.warnings if x.startswith(CAUTION)
    ]
    split = [group for group in found.groups if group.differing]
    if not split:
        return [*found.warnings[: bool(found.differing)], *cautions]
    first, *others = (quote(label(group.group)) for group in split)
    more = f" There are such groups within {', '.join(others[:4])} too." * bool(others)
    return [f"Within the group {first}: {split[0].warnings[0]}{more}", *cautions]


def _warnings(found: Findings, details: bool) -> list[str]:
    """Return the other warnings; in brief, none about a model that is not shown."""
    shown = [] if found.groups else [found.featured]
    hidden = () if details else tuple(f"{m}: " for m in MODEL_NAMES if m not in shown)
    rest = found.warnings[bool(found.differing) :]
    lines = [x for x in rest if not x.startswith((CAUTION, *hidden))]
    if not found.groups:
        return lines
    # The pool's own scatter is beside the point.
    lines = [x for x in lines if not x.startswith(("Overdispersion", *MODEL_NAMES))]
    if details:
        return lines
    ratios = [group.dispersion for group in found.groups if group.inflation > 1]
    overdispersed = (
        f"Counts are overdispersed in {len(ratios)} of {len(found.groups)} groups, by "
        f"a factor of up to {max(ratios, default=1):.3g}."
    )
    return lines + [overdispersed] * bool(ratios)


def _featured(found: Findings) -> Section:
    model = found.featured
    rankings = {"shapes": found.shape.ranking} if found.shape else {}
    rankings |= {"interference models": found.ranking} if len(found.fits) > 1 else {}
    weights = " ".join(
        f"Weights of the {name}: "
        + ", ".join(f"{m} {w:.2f}" for m, w in x.weight.sort_values()[::-1].items())
        + "."
        for name, x in rankings.items()
    )
    table = _rows_of(found, model).query("parameter != 'b'")
    lines = [row[1:] for row in _estimates(table)]
    title = f"Estimates for {model} ({MODEL_NAMES[model]})"
    return title, _table(["", "Estimate", "95% interval", ""], lines, weights)


def _everything(found: Findings) -> Iterator[Section]:
    if shape := found.shape:
        terms = [
            (str(term), _figure(r.estimate), _fixed(r.z, 2), _p_value(r.p_value))
            for term, r in shape.logistic.iterrows()
        ]
        key = (
            "The share eaten is regressed on density, as a line and as a quadratic. P "
            "allows for overdispersion, and z does not. With any interference allowed "
            f"for, q is {shape.q:.3g} (P = {_p_value(shape.p_value)} against 0)."
        )
        yield "Type test", _table(["Term", "Estimate", "z", "P"], terms, key)
        yield "Ranking of shapes", _ranking(shape.ranking)
    models = list(found._models or found.fits)
    table = pd.concat(_rows_of(found, model) for model in models)
    key = "; ".join(f"{model} is {MODEL_NAMES[model]}" for model in models)
    header = ["Model", "Parameter", "Estimate", "95% interval", ""]
    yield "Estimates", _table(header, _estimates(table), f"{key}.")
    if len(found.fits) > 1:
        yield "Ranking of interference", _ranking(found.ranking)
    tests = [
        (
            f"{r['first']}, {r['second']}",
            _fixed(r["statistic"], 2),
            *(
                "none" if p == 0 else _fixed(p, 4)
                for p in (r["p_first"], r["p_second"])
            ),
            r["inference"],
        )
        for r in found.tests.to_dict("records")
    ]
    header = ["Models", "T", "P, first", "P, second", "Picks"]
    yield "Pairwise tests", _table(header, tests, TESTS) if tests else ""


def _groups(found: Findings, details: bool) -> Iterator[Section]:
    model = shown_model(found)
    names = [n for n in found.groups[0]._models[model].fit.estimates if n != "b"]
    names.insert(1, "handling_time")
    lines, said = [], {True: "yes", False: "not clear", None: "untested"}
    rivals = any(group.interference is not None for group in found.groups)
    for group in found.groups:
        rows = group._models[model].table().set_index("parameter").loc[names]
        lines.append(
            [
                label(group.group),
                str(len(group._experiment)),
                group.shape.type if group.shape else "",
                *[said[group.interference]] * rivals,
                *(
                    _with_interval(*x) + "*" * bool(note)
                    for *x, note in rows[["estimate", "low", "high", "note"]].to_numpy()
                ),
            ]
        )
    short = [name.replace("handling_time", "h") for name in names]
    header = ["Group", "Rows", "Type", *["Interference"] * rivals, *short]
    key = "; ".join(" is the ".join(QUANTITIES[n].split(", ")[::-1]) for n in names)
    if any(cell.endswith("*") for line in lines for cell in line[3:]):
        key += "; * is on its boundary, or not identified"
    title = f"Estimates for {model} ({MODEL_NAMES[model]})"
    if any(group.estimates.low.notna().any() for group in found.groups):
        title += ", with 95% intervals"
    yield title, _table(header, lines, f"{key}.")
    for test in found.comparisons[: None if details else 1].to_dict("records"):
        yield _differences(found, str(test["model"]), test["p_value"], details)
    for group in found.groups if details else ():
        name = label(group.group)
        yield f"{name}: Conclusion", _paragraph(group.conclusion)
        yield from ((f"{name}: {title}", body) for title, body in _everything(group))
        yield f"{name}: Warnings", _bullets(group.warnings)


def _differences(found: Findings, model: str, p_value: float, details: bool) -> Section:
    """Show every pair, or in brief, few enough to read."""
    rows = found.differences.query("model == @model and parameter != 'b'")
    if not details and len(found.groups) > 4:
        return "", ""
    lines = [
        (
            f"{label(r['second'])} less {label(r['first'])}",
            r["parameter"].replace("handling_time", "h"),
            _with_interval(r["difference"], r["low"], r["high"]),
            _p_value(r["p_value"]),
        )
        for r in rows.to_dict("records")
    ]
    title = f"Differences under {model} (overall, P = {_p_value(p_value)})"
    return title, _table(["Groups", "In", "Difference (95% interval)", "P"], lines)


def _rows_of(found: Findings, model: str) -> pd.DataFrame:
    """Return a model's rows. An analysis made by hand has only the public ones."""
    if found._models:
        return found._models[model].table()
    return found.estimates[found.estimates.model == model]


def _estimates(table: pd.DataFrame) -> list[list[str]]:
    return [
        [
            r["model"],
            QUANTITIES[r["parameter"]],
            _figure(r["estimate"]),
            _interval(r["low"], r["high"]),
            r["note"],
        ]
        for r in table.query("model != 'H1' or parameter == 'a'").to_dict("records")
    ]


def _ranking(ranking: pd.DataFrame) -> str:
    lines = [
        (
            str(model),
            f"{r.k:.0f}",
            *(_fixed(x, 2) for x in (r.loglik, r.aicc, r.delta, r.qaicc)),
            _fixed(r.weight, 3),
        )
        for model, r in ranking.iterrows()
    ]
    header = ["Model", "k", "Log-likelihood", "AICc", "Gap", "QAICc", "Weight"]
    return _table(header, lines)


def _left_out(rows: pd.DataFrame, details: bool) -> Iterator[str]:
    for reason, group in rows.groupby("reason", sort=False):
        names = [str(row) if isinstance(row, int) else quote(row) for row in group.row]
        if not details and len(names) > 8:
            names[5:] = [f"and {len(names) - 5:,} more"]
        plural = "s" * (len(names) > 1)
        yield f"Left out, since {reason}: row{plural} {', '.join(names)}."


def _with_interval(value: float, low: float, high: float) -> str:
    return f"{value:.3g}" + f" ({_interval(low, high)})" * (not math.isnan(low))


def _figure(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.4g}"


def _interval(low: float, high: float) -> str:
    return "-" if math.isnan(low) else f"{low:.3g} to {high:.3g}"


def _fixed(value: float, digits: int) -> str:
    return "-" if math.isnan(value) else f"{value:.{digits}f}"


def _p_value(p_value: float) -> str:
    return "-" if math.isnan(p_value) else f"{p_value:.2g}"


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
    return f"{table}\n{_paragraph(key)}" if key else table
