"""Take every row's prey, predators, number eaten and duration from the sheet."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from predprey_fit.read.durations import in_unit
from predprey_fit.read.numbers import is_number
from predprey_fit.read.sheet import Places, Sheet, Values
from predprey_fit.reading import LARGEST, ROLES, SMALLEST, Reading
from predprey_fit.wording import quote

# Labels of trials that had no predator.
CONTROL = r"(.*[\W_])?(controls?|ctrl|ctl|cont)([\W_\d].*)?"
ABSENT = r"(no|without|zero|non?)[\W_]*(pred|parasitoid|consumer)\w*|predator[\W_]*free"
NO_PREDATOR = re.compile(rf"\s*({CONTROL}|{ABSENT}|none|absent|no)\s*", re.IGNORECASE)


class Counts(NamedTuple):
    """A sheet, the column of each role that has one, and the values of every role.

    `faults` has the column and the fault of each bad row, whose values are NaN.
    """

    sheet: Sheet
    places: Places
    values: Values
    faults: Mapping[int, tuple[int, str]]
    mark: str

    @property
    def headings(self) -> dict[str, str]:
        """Each role's heading. The prey and the number eaten have one in any case."""
        found = {role: self.sheet.headings[k] for role, k in self.places.items()}
        return {"prey": "prey", **found, "eaten": found.get("eaten", "eaten")}

    def column(self, role: str) -> int:
        """Return a role's column. For a count that was worked out, the survivors'."""
        return self.places[role if role in self.places else "remaining"]


def roles_of(sheet: Sheet, reading: Reading) -> dict[int, str]:
    """Return what the reading says of each column. Spare ones need not be there."""
    roles: dict[int, str] = {}
    for name, role in reading.columns.items():
        if role not in ROLES:
            if name in (names := [*map(sheet.name, range(len(sheet.headings)))]):
                roles.setdefault(names.index(name), role)
        elif roles.get(k := sheet.find(name, f"--{role}-column")) in ROLES:
            raise ValueError(
                f"The column {sheet.title(k)} is named for two purposes. Give each a "
                "column of its own."
            )
        else:
            roles[k] = role
    return roles


def places_of(roles: Mapping[int, str]) -> dict[str, int]:
    """Return the column of each role that has one."""
    return {role: k for role in ROLES for k in roles if roles[k] == role}


def offered_and_eaten(values: Values) -> Values:
    """Work out either from the other, those remaining and any that died uneaten."""
    uneaten = values.get("remaining", 0) + values.get("dead", 0)
    if "prey" not in values:
        return {"prey": values["eaten"] + uneaten, "eaten": values["eaten"]}
    eaten = values.get("eaten", np.round(values["prey"] - uneaten, 12))
    return {"prey": values["prey"], "eaten": eaten}


def read_counts(sheet: Sheet, reading: Reading) -> Counts:
    """Read the numbers, and note each row that cannot be a trial."""
    places, plain = places_of(roles_of(sheet, reading)), sheet
    if "remaining" in places and not reading.depleted:
        raise ValueError(
            f"The prey were replaced, so {sheet.title(places['remaining'])} cannot "
            "show how many were eaten. Name those offered with --prey-column, and "
            "those eaten with --eaten-column."
        )
    if (k := places.get("time")) is not None:
        plain = plain.with_column(k, in_unit(sheet.columns[k], reading.time_unit or ""))
    if (k := places.get("predators")) is not None:
        zeros = [0 if NO_PREDATOR.fullmatch(str(x)) else x for x in sheet.columns[k]]
        plain = plain.with_column(k, zeros)
    values, bad_cells, mark, _ = plain.numbers(places)
    found = [(k, places[role], fault) for (k, role), fault in bad_cells.items()]
    found += _faults(sheet, places, values)
    faults = {k: (column, fault) for k, column, fault in found}
    values |= offered_and_eaten(values)
    for role, given in {"predators": reading.predators, "time": reading.time}.items():
        values.setdefault(role, np.full(len(sheet.rows), float(given or 1)))
    for column in values.values():
        column[list(faults)] = np.nan
    return Counts(sheet, places, values, faults, mark)


def _faults(
    sheet: Sheet, places: Places, values: Values
) -> Iterator[tuple[int, int, str]]:
    """Yield a position, a column and a fault. A row's last fault is the one told."""
    for role, x in values.items():
        for k in np.flatnonzero((x > LARGEST) | ((x > 0) & (x < SMALLEST))).tolist():
            limits = f"{SMALLEST:g} to {LARGEST:g}, so choose other units"
            yield k, places[role], f"{x[k]:g} is outside {limits}"
    prey, eaten = offered_and_eaten(values).values()
    for k in np.flatnonzero(eaten < 0).tolist():
        fault = f"{prey[k] - eaten[k]:g} uneaten is more than the {prey[k]:g} offered"
        yield k, places["remaining"], fault
    pairs, first = np.column_stack([prey, eaten]), min(places.values())
    above = np.nancumsum(pairs, axis=0)[3:-1]
    sums = np.isclose(pairs[4:], above, rtol=1e-9).all(axis=1) & pairs[4:].all(axis=1)
    for k in np.flatnonzero(sums).tolist():
        yield 4 + k, first, "the counts are the sums of the rows above"
    for k, column, word in sheet.summaries():
        yield k, column, f"{quote(word)} looks like a summary of other rows"
    titles = [sheet.headings[k] for k in places.values()]
    rows = zip(*(sheet.columns[k] for k in places.values()), strict=True)
    for k, cells in enumerate(rows):
        if list(cells) == titles and not all(map(is_number, titles)):
            remedy = "If the blocks are treatments, first label every row, for --by"
            yield k, first, f"it repeats the header. {remedy}"
