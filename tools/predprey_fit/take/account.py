"""Put a reading into a few plain lines, which account for every column."""

from collections.abc import Iterator, Sequence

import numpy as np

from predprey_fit.data import Indices
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import Reading, column_of
from predprey_fit.take.counts import Counts
from predprey_fit.take.groups import blocks_of
from predprey_fit.wording import joined, printable, row_name, some_labels

SUPPLIES = {
    "depleted": "Eaten prey are taken to have gone: not replaced, and not hosts that "
    "could be attacked again.",
    "replaced": "Eaten prey were replaced, so their number stayed constant.",
    "parasitised": "Hosts stayed and could be attacked again (Rogers's equation).",
}
NAMES = {
    "prey": "Offered",
    "eaten": "Eaten",
    "remaining": "Left alive",
    "dead": "Dead but uneaten",
    "predators": "Predators",
    "time": "Duration",
}
ASSUMED = {"predators": "one predator is assumed", "time": "all are taken as equal"}


def account(
    counts: Counts, reading: Reading, kept: Indices, mixed: Sequence[int]
) -> Iterator[str]:
    """Yield an example, the columns fitted, the others, and how the file was read."""
    places, sheet = counts.places, counts.sheet.select(kept)
    yield _example(counts, reading, kept)
    fitted = []
    for role, name in NAMES.items():
        if role in places:
            span = _range(counts.values[role][kept])
            fitted.append(f"{name}: {sheet.title(places[role])} ({span}).")
        elif role in ASSUMED and getattr(reading, role) is None:
            fitted.append(f"{name}: no column, so {ASSUMED[role]}.")
    supply = [k for k in sheet.unused(places) if {*sheet.labels(k)} == {reading.prey}]
    fitted += [f"Supply: {sheet.title(k)}." for k in supply]
    yield " ".join([*fitted, SUPPLIES[reading.prey or "depleted"]])

    by, block = (sheet.find_all(x, "a group") for x in (reading.by, reading.block))
    for what, columns in {"Grouped by": by, "Pooled": mixed}.items():
        if columns:
            yield f"{what}: {', '.join(_with_labels(sheet, k) for k in columns)}."
    if block:
        uses = np.bincount(blocks_of(sheet, block))
        yield (
            f"Used again: {joined([*map(sheet.title, block)])}, of which there are "
            f"{len(uses):,}, with {_range(uses).removeprefix('always ')} rows each."
        )
    conditions = (*reading.where, *(reading.controls or ()))
    choosing = sheet.find_all([*map(column_of, conditions)], "")
    told = (*by, *block, *mixed, *supply, *choosing)
    unused = [k for k in sheet.unused(places) if k not in told]
    if unused := [k for k in unused if sheet.headings[k] or any(sheet.labels(k))]:
        yield f"Not used: {', '.join(_with_labels(sheet, k, most=2) for k in unused)}."
    notes = [*sheet.notes, *["Commas are decimal marks."] * (counts.mark == ",")]
    if reading.controls:
        notes.append(f"The controls are the rows with {some_labels(reading.controls)}.")
    if notes:
        yield " ".join(notes)


def _example(counts: Counts, reading: Reading, kept: Indices) -> str:
    """Tell of a row that would show a slip, as of eaten for survivors."""
    prey, eaten = (counts.values[role][kept] for role in ("prey", "eaten"))
    telling = (eaten > 0) & (eaten != prey) & (2 * eaten != prey)
    k = kept[np.argmax(telling * (1 + (counts.values["predators"][kept] > 1)))]
    row = {role: f"{values[k]:,.7g}" for role, values in counts.values.items()}
    per = f" per {printable(reading.prey_per)}" if reading.prey_per else ""
    parts = {"prey": f"{row['prey']}{per} offered", "eaten": f"{row['eaten']} eaten"}
    if "remaining" in row:
        worked_out = parts.pop("prey" if "eaten" in counts.places else "eaten")
        parts["remaining"] = f"{row['remaining']} left alive"
        if "dead" in row:
            parts["dead"] = f"{row['dead']} dead but uneaten"
        parts["so"] = f"so {worked_out}"
    time = f"{row['time']} {printable(reading.time_unit or 'units of time')}"
    if "time" not in counts.places and reading.time is None:
        time = "one trial"
    return (
        f"For example, row {row_name(counts.sheet.rows[k])}: "
        f"{', '.join(parts.values())}, by {row['predators']} "
        f"predator{'s together' * (row['predators'] != '1')} in {time}."
    )


def _range(values: np.ndarray) -> str:
    low, high = f"{values.min():,.7g}", f"{values.max():,.7g}"
    return f"always {low}" if low == high else f"{low} to {high}"


def _with_labels(sheet: Sheet, column: int, most: int = 4) -> str:
    labels = sheet.labels(column)
    if most < 3 and max(map(len, labels)) > 20:  # remarks, which tell nothing here
        return sheet.title(column)
    text, numbers = some_labels(labels, most), sheet.unchecked_numbers(column)
    if len(set(labels)) > most + 1 and np.isfinite(numbers).all():
        text = _range(numbers)
    always = "always " * (len(set(labels)) == 1 and bool(labels[0]))
    return f"{sheet.title(column)} ({always}{text})"
