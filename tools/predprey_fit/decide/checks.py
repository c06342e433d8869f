"""Refuse numbers that cannot be feeding trials, and name the rows to leave out."""

from collections.abc import Mapping, Sequence

import numpy as np

from predprey.functional_responses._experiment import Experiment
from predprey_fit.decide.columns import MULTIPLY
from predprey_fit.decide.headings import is_share
from predprey_fit.options import LARGEST, SMALLEST
from predprey_fit.read.labels import Mask
from predprey_fit.read.request import quote
from predprey_fit.read.sheet import Places, Sheet, Values


def refuse_odd_numbers(sheet: Sheet, places: Places, values: Values) -> None:
    """Refuse an absurd value, or a row of totals."""
    for name, column in values.items():
        extreme = (column > LARGEST) | ((column > 0) & (column < SMALLEST))
        if extreme.any():
            k = int(extreme.argmax())
            raise ValueError(
                f"{sheet.address(places[name], k)} is {column[k]:g}. Correct it, or "
                f"choose units that put it between {SMALLEST:g} and {LARGEST:g}."
            )
    first, second, *_ = (x for x in ("prey", "eaten", "remaining") if x in values)
    pairs = np.column_stack([values[first], values[second]])
    above = np.nancumsum(pairs, axis=0)[3:-1]
    sums = np.isclose(pairs[4:], above, rtol=1e-9).all(axis=1) & pairs[4:].all(axis=1)
    if sums.any():
        raise ValueError(
            f"{sheet.address(places[first], 4 + int(sums.argmax()))} is the sum of the "
            f"rows above, and so is the number {second}. Delete this row of totals."
        )


def refuse_odd_survivors(
    sheet: Sheet, places: Places, values: Values, *, depleted: bool
) -> None:
    """Refuse survivors that cannot give the number eaten."""
    if not depleted:
        raise ValueError(
            f"The prey were replaced, so {quote(sheet.headings[places['remaining']])} "
            "cannot show how many were eaten. Name those offered with --prey-column, "
            "and those eaten with --eaten-column."
        )
    if "prey" in values and (grown := values["remaining"] > values["prey"]).any():
        k, remedy = int(grown.argmax()), "Correct the row, or leave that cell blank."
        if is_share(sheet.with_unit(places["remaining"])):
            remedy = MULTIPLY
        raise ValueError(
            f"{sheet.address(places['remaining'], k)} is {values['remaining'][k]:g}, "
            f"more than the {values['prey'][k]:g} offered. {remedy}"
        )


def reasons_to_leave_out(
    sheet: Sheet, places: Places, values: Values, control: Mask
) -> np.ndarray:
    """Return why each row is no feeding trial, or a blank if it is one."""
    reasons = np.full(len(sheet.rows), "", dtype=object)
    for name in ("time", "prey"):
        empty = (values[name] == 0) & ~control
        if (impossible := empty & (values["eaten"] > 0)).any():
            raise ValueError(
                f"{sheet.address(places[name], int(impossible.argmax()))} is 0, yet "
                "prey were eaten. Correct the row, or delete it."
            )
        heading = sheet.headings[places[name]] if name in places else name
        reasons[empty] = f"{quote(heading)} is 0"
    for name, k in places.items():
        reasons[np.isnan(values[name])] = f"{quote(sheet.headings[k])} has no value"
    reasons[control] = "it is a control, with no predator"
    return reasons


def shortfall(
    data: Experiment,
    headings: Mapping[str, str],
    left_out: Sequence[tuple[object, str]] = (),
) -> str:
    """Say why some trials cannot be fitted, if they cannot."""
    needed = 4 if len(np.unique(data.predators)) <= 1 else 5
    if len(data) < needed:
        lost = (
            f" {len(left_out)} more are left out, the first since {left_out[0][1]}."
            if left_out
            else ""
        )
        if lost.endswith("has no value."):
            lost += " If a blank means 'as above', fill it in."
        return f"Too few rows: {len(data)} can be used. Give at least {needed}.{lost}"
    if np.ptp(data.prey) == 0:
        return (
            f"Column {quote(headings['prey'])} is {data.prey[0]:g} in every row, which "
            "cannot show the shape of a response. Add trials with another number of "
            "prey."
        )
    if not data.eaten.any():
        return (
            "The number eaten is 0 in every row. Add trials in which prey were eaten."
        )
    if data.depleted and (data.eaten == data.prey).all():
        return (
            "All the prey were eaten in every row, which sets no limit on the feeding "
            "rate. Add trials in which some prey survive."
        )
    return ""
