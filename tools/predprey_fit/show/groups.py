"""The tables of a report on groups, as plain rows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from predprey.functional_responses._comparison import LEVEL
from predprey_fit.fit.shape import FEWEST_DENSITIES, FEWEST_TRIALS
from predprey_fit.show.cells import (
    MEANINGS,
    QUANTITIES,
    Table,
    interval_text,
    p_text,
)
from predprey_fit.show.units import units_of
from predprey_fit.wording import MODEL_NAMES, group_name

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

# A brief report has a line for each pair of up to this many groups.
FEW_GROUPS = 4
TOO_FEW = "too few"
CURVES = "Each P tests one curve for both groups against a curve for each."
HOLM = "It is raised to allow for the {:,} pairs (Holm's method)."
PARAMETERS = (
    "Parameters can make up for each other, so curves may differ though no one "
    "parameter clearly does. These differences are not corrected for their number."
)
UNLIKE_UNITS = "Capture rates are not compared, since their unit depends on q."


def group_tables(found: Analysis, details: bool = False) -> Iterator[Table]:
    """Yield the groups' estimates, and how they differ if they can be compared."""
    if not all(group._defied for group in found.groups):
        yield _group_table(found)
    for test in found.comparisons[: None if details else 1].to_dict("records"):
        model = str(test["model"])
        if math.isnan(test["p_value"]):
            continue
        if details or len(found.groups) <= FEW_GROUPS:
            yield _pairs(found, model, test["p_value"])
            yield _differences(found, model, details)
        elif (found.pairs.p_adjusted[found.pairs.model == model] < LEVEL).any():
            yield _unlike(found, model)


def _group_table(found: Analysis) -> Table:
    model, units = found._group_model, units_of(found)
    names = [n for n in found.groups[0]._models[model].fit.estimates if n != "b"]
    names.insert(1, "handling_time")
    said = {True: "yes", False: "not clear", None: "untested"}
    columns = {
        "Group": [group_name(group.group) for group in found.groups],
        "Rows": [str(len(group._experiment)) for group in found.groups],
        "Type": [_type(group) for group in found.groups],
    }
    if any(group.interference is not None for group in found.groups):
        columns["Interference"] = [said[group.interference] for group in found.groups]
    rows = [group._models[model].rows for group in found.groups]
    for name in names:
        columns[units.label(name.replace("handling_time", "h"), model, name)] = [
            _estimate(group, model, name) for group in found.groups
        ]
    key = "; ".join(" is the ".join(QUANTITIES[n].split(", ")[::-1]) for n in names)
    if any(each[name].note for each in rows for name in names):
        key += "; * is on its boundary, or not identified"
    key = " ".join([f"{key}.", *(MEANINGS[n] for n in names if n in MEANINGS)])
    if any(x.endswith("?") for x in columns["Type"]):
        key += " A type with ? is in doubt: see 'Bear in mind'."
    if TOO_FEW in columns["Type"]:
        key += (
            f" A group is not typed with under {FEWEST_TRIALS} trials or under "
            f"{FEWEST_DENSITIES} densities of prey."
        )
    title = f"Estimates from the {MODEL_NAMES[model]} model"
    if any(group.estimates.low.notna().any() for group in found.groups):
        title += ", with 95% intervals"
    lines = list(zip(*columns.values(), strict=True))
    return Table(title, list(columns), lines, f"{key} {units.note}")


def _type(group: Analysis) -> str:
    if not group.shape or group._defied:
        return "-"
    mark = "?" * (group._type_in_doubt and group.shape.type != "unclear")
    return TOO_FEW if group.shape.too_few else group.shape.type + mark


def _estimate(group: Analysis, model: str, name: str) -> str:
    if group._defied:
        return "-"
    row, on_ridge = group._models[model].rows[name], group._models[model].on_ridge(name)
    text = _cell(row.estimate, interval_text(row.low, row.high), on_ridge=on_ridge)
    return f"{text}*" if row.note else text


def _cell(value: float, interval: str, *, on_ridge: bool) -> str:
    text = "unknown" if on_ridge else f"{value:.3g}"
    return text if interval == "-" else f"{text} ({interval})"


def _range(low: float, high: float) -> str:
    """Return a difference's interval. After a negative end, "or more" would mislead."""
    if math.isinf(low):
        return "no limits" if math.isinf(high) else f"up to {high:.3g}; no lower limit"
    if math.isinf(high) and not math.isnan(low):
        return f"from {low:.3g}; no upper limit"
    return interval_text(low, high)


def _verdict(p_value: float) -> str:
    if math.isnan(p_value):
        return "untested"
    return "differ" if p_value < LEVEL else "do not clearly differ"


def _pairs(found: Analysis, model: str, overall: float) -> Table:
    lines = [
        (
            f"{group_name(r['first'])} and {group_name(r['second'])}",
            _verdict(r["p_adjusted"]),
            p_text(r["p_adjusted"]),
        )
        for r in found.pairs[found.pairs.model == model].to_dict("records")
    ]
    title, key = f"Curves of the {MODEL_NAMES[model]} model", CURVES
    if len(lines) > 1:
        title += f" (overall, P = {p_text(overall)})"
        key += f" {HOLM.format(len(lines))}"
    return Table(title, ["Groups", "Curves", "P"], lines, key)


def _unlike(found: Analysis, model: str) -> Table:
    """List the groups from which each differs, by number."""
    labels = [group.group for group in found.groups]
    pairs = found.pairs[found.pairs.model == model]
    others: list[list[int]] = [[] for _ in labels]
    for first, second in pairs[pairs.p_adjusted < LEVEL][
        ["first", "second"]
    ].to_numpy():
        i, j = labels.index(first), labels.index(second)
        others[i].append(j + 1)
        others[j].append(i + 1)
    lines = [
        (str(k), group_name(label), _runs(sorted(unlike)) or "none")
        for k, (label, unlike) in enumerate(zip(labels, others, strict=True), start=1)
    ]
    key = f"Two curves differ if P < {LEVEL}. {CURVES} {HOLM.format(len(pairs))}"
    title = f"Curves of the {MODEL_NAMES[model]} model"
    return Table(title, ["No.", "Group", "Clearly differs from nos."], lines, key)


def _runs(numbers: list[int]) -> str:
    """Return "1-3, 5" for 1, 2, 3 and 5."""
    starts = [n for n in numbers if n - 1 not in numbers]
    ends = [n for n in numbers if n + 1 not in numbers]
    return ", ".join(
        f"{i}-{j}" if i < j else str(i) for i, j in zip(starts, ends, strict=True)
    )


def _differences(found: Analysis, model: str, details: bool) -> Table:
    rows = found.differences.query("model == @model and parameter != 'b'")
    labels, units = [group.group for group in found.groups], units_of(found)
    lines, records = [], rows.to_dict("records")
    # Where curves differ, parameters that make up for each other would seem not to.
    clear = [(r["first"], r["second"]) for r in records if r["low"] * r["high"] > 0]
    masked = [
        pair
        for r in records
        if (pair := (r["first"], r["second"])) not in clear and r["p_curves"] < LEVEL
        if not math.isnan(r["low"])
    ]
    for r in records:
        name, pair = r["parameter"], (r["first"], r["second"])
        if (pair in masked and not details) or (model, name) == ("HQ", "a"):
            continue
        fits = (found.groups[labels.index(x)]._models[model] for x in pair)
        on_ridge = any(x.on_ridge(name) for x in fits)
        words = name.replace("handling_time", "h") if details else QUANTITIES[name]
        line = [
            f"{group_name(r['second'])} less {group_name(r['first'])}",
            units.label(words, model, name),
            _cell(r["difference"], _range(r["low"], r["high"]), on_ridge=on_ridge),
        ]
        if details:
            alone = math.nan if pair in masked else r["p_value"]
            line += [p_text(alone), _verdict(r["p_curves"])]
        lines.append(line)
    heading = "Difference" + " (95% interval)" * bool(rows.low.notna().any())
    header = ["Groups", "In", heading, "P, alone", "Curves"]
    key = f"{PARAMETERS} {UNLIKE_UNITS}" if model == "HQ" else PARAMETERS
    title = f"Differences in the {MODEL_NAMES[model]} model"
    return Table(title, header[: 5 if details else 3], lines, key)
