"""The tables of a report on groups, as plain rows."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from predprey_fit.show.cells import MEANINGS, QUANTITIES, Table, p_text, with_interval
from predprey_fit.show.units import units_of
from predprey_fit.wording import MODEL_NAMES, group_name

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis


def group_tables(found: Analysis, details: bool = False) -> Iterator[Table]:
    """Yield the groups' estimates, and then how they differ."""
    yield _group_table(found)
    if details or len(found.groups) <= 4:
        for test in found.comparisons[: None if details else 1].to_dict("records"):
            yield _differences(found, str(test["model"]), test["p_value"])


def _group_table(found: Analysis) -> Table:
    model, units = found._group_model, units_of(found)
    names = [n for n in found.groups[0]._models[model].fit.estimates if n != "b"]
    names.insert(1, "handling_time")
    said = {True: "yes", False: "not clear", None: "untested"}
    columns = {
        "Group": [group_name(group.group) for group in found.groups],
        "Rows": [str(len(group._experiment)) for group in found.groups],
        "Type": [group.shape.type if group.shape else "" for group in found.groups],
    }
    if any(group.interference is not None for group in found.groups):
        columns["Interference"] = [said[group.interference] for group in found.groups]
    rows = [group._models[model].rows for group in found.groups]
    for name in names:
        columns[units.label(name.replace("handling_time", "h"), model, name)] = [
            with_interval(x.estimate, x.low, x.high) + ("*" if x.note else "")
            for x in (each[name] for each in rows)
        ]
    key = "; ".join(" is the ".join(QUANTITIES[n].split(", ")[::-1]) for n in names)
    if any(each[name].note for each in rows for name in names):
        key += "; * is on its boundary, or not identified"
    key = " ".join([f"{key}.", *(MEANINGS[n] for n in names if n in MEANINGS)])
    title = f"Estimates from the {MODEL_NAMES[model]} model"
    if any(group.estimates.low.notna().any() for group in found.groups):
        title += ", with 95% intervals"
    lines = list(zip(*columns.values(), strict=True))
    return Table(title, list(columns), lines, f"{key} {units.note}")


def _differences(found: Analysis, model: str, p_value: float) -> Table:
    rows = found.differences.query("model == @model and parameter != 'b'")
    units = units_of(found)
    lines = [
        (
            f"{group_name(r['second'])} less {group_name(r['first'])}",
            units.label(QUANTITIES[r["parameter"]], model, r["parameter"]),
            with_interval(r["difference"], r["low"], r["high"]),
            p_text(r["p_value"]),
        )
        for r in rows.to_dict("records")
    ]
    title = f"Differences in the {MODEL_NAMES[model]} model"
    title += f" (overall, P = {p_text(p_value)})"
    return Table(title, ["Groups", "In", "Difference (95% interval)", "P"], lines)
