"""A table as plain rows, and the numbers and names that go in its cells."""

import math
from collections.abc import Sequence
from typing import NamedTuple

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
MEANINGS = {
    "c": "c is the time lost to each rival, for each unit of time spent hunting: 0 "
    "means none.",
    "m": "m says how steeply the capture rate falls as predators are added: 0 means "
    "not at all.",
    "q": "q sets the bend: 0 is type II, and above 0 is S-shaped.",
    "a_over_h": "The ratio a/h is high if a predator both finds and handles prey fast.",
}


class Table(NamedTuple):
    """Text that any form of report can lay out. The `key` goes below the rows."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    key: str = ""


def figure_text(value: float) -> str:
    """Return an estimate to four figures."""
    if value == math.inf:
        return "no limit"
    return "-" if math.isnan(value) else f"{value:.4g}"


def interval_text(low: float, high: float) -> str:
    """Return an interval, in words if it has no end."""
    if high == math.inf and not math.isnan(low):
        return f"{low:.3g} or more" if math.isfinite(low) else "any"
    if low == -math.inf:
        return f"{high:.3g} or less"
    return "-" if math.isnan(low) else f"{low:.3g} to {high:.3g}"


def fixed(value: float, digits: int) -> str:
    """Return a number with some decimal places."""
    return "-" if math.isnan(value) else f"{value:.{digits}f}"


def p_text(p_value: float) -> str:
    """Return a P-value to two figures."""
    return "-" if math.isnan(p_value) else f"{p_value:.2g}"
