"""The columns of a table of feeding trials, and signs that one is not what it seems."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from predprey._tables import Column, Reading, option, quote

LOGGED = r"\b(log|ln)"
# Headings are matched without their case, punctuation, units or words such as "number".
COLUMNS = (
    Column(
        "prey",
        "density n n0 noffered nprey offered preydensity preyoffered",
        unless=rf"{LOGGED}|remain|left|final|alive|surviv|eaten|killed|consumed|\bmg\b",
    ),
    Column(
        "predators",
        "npred npredator npredators p pred predator predatordensity",
        unless=rf"{LOGGED}|\b(mm|cm|m?g|id|species|length|mass|size)\b",
        hint=f" If every trial had the same number, give it with "
        f"{option('predators')}.",
    ),
    Column(
        "eaten",
        "consumed killed nconsumed ne neaten nkilled preyconsumed preyeaten preykilled",
    ),
    Column(
        "time",
        "duration exposuretime feedingtime trialduration triallength trialtime",
        required=False,
        unless=rf"{LOGGED}|of day|start|end|clock",
    ),
)
DIVISOR = r"(pred\w*|capita|ind\w*|h|hr|hour|d|day|min\w*|s|sec\w*)"
NOT_A_TOTAL = re.compile(
    rf"%|percent|\bprop|fraction|\brate|{LOGGED}"
    rf"|(\bper|/)[\s.]*{DIVISOR}\b|\b{DIVISOR}\s*\^?[-−]1"
)
TIME_LIKE = re.compile(r"time|durat|hour|minute|^days$|^t$", re.IGNORECASE)
# Far beyond any experiment, in any units, and well within floating point.
SMALLEST, LARGEST = 1e-12, 1e12


def wanted(chosen: dict[str, str | None], predators_given: bool) -> list[Column]:
    """Return the columns to look for, under any headings that the user has chosen."""
    for name, heading in chosen.items():
        if not isinstance(heading, str | None):
            raise TypeError(f"{name}_column is {heading!r}. Give a heading, as text.")
    if predators_given and chosen["predators"] is not None:
        raise ValueError("Both the predators and their column are given. Give one.")
    skipped = {"predators": predators_given, "time": chosen["time"] == ""}
    return [
        replace(c, chosen=chosen[c.name]) for c in COLUMNS if not skipped.get(c.name)
    ]


def check(reading: Reading, *, eaten_chosen: bool) -> None:
    """Refuse columns and rows that hold something other than trials."""
    if _not_a_total(reading) and not eaten_chosen:
        raise ValueError(f"{_not_a_total(reading)} Convert it to that, and rename it.")
    for name, column in reading.values.items():
        extreme = (column > LARGEST) | ((column > 0) & (column < SMALLEST))
        if extreme.any():
            k = int(extreme.argmax())
            raise ValueError(
                f"{reading.address(name, k)} is {column[k]:g}. Correct it, or choose "
                f"units that put it between {SMALLEST:g} and {LARGEST:g}."
            )
    pairs = np.column_stack([reading.values["prey"], reading.values["eaten"]])
    sums = np.isclose(pairs[4:], np.nancumsum(pairs, axis=0)[3:-1], rtol=1e-9).all(
        axis=1
    )
    if (sums & pairs[4:].all(axis=1)).any():
        raise ValueError(
            f"{reading.address('prey', 4 + int(sums.argmax()))} is the sum of the rows "
            "above, and so is the number eaten. Delete this row of totals."
        )


def doubts(reading: Reading) -> Iterator[str]:
    """Say where the choice of columns may be wrong."""
    if _not_a_total(reading):
        yield _not_a_total(reading)
    if "time" not in reading.values:
        for heading in filter(TIME_LIKE.search, reading.unused):
            yield (
                f"The column {quote(heading)} is not used. If it is the duration, name "
                f"it with {option('time_column')}."
            )


def _not_a_total(reading: Reading) -> str:
    heading = reading.headings["eaten"]
    plain = unicodedata.normalize("NFKC", heading).casefold().replace("_", " ")
    return bool(NOT_A_TOTAL.search(plain)) * (
        f"The column {quote(heading)} does not seem to be the number eaten by all the "
        "predators in the whole trial."
    )
