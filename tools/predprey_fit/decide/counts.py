"""Take every row's prey, predators, number eaten and duration from the sheet."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from predprey_fit.decide.columns import MULTIPLY, place
from predprey_fit.decide.options import LARGEST, SMALLEST, DecideOptions
from predprey_fit.read.headings import Chosen, is_share, not_a_total
from predprey_fit.read.sheet import Places, Sheet, Values
from predprey_fit.wording import quote

ASSUMED = {"predators": "one predator", "time": "a duration of 1"}


class Counts(NamedTuple):
    """A sheet, the column of each role that has one, and the values of every role."""

    sheet: Sheet
    places: Places
    values: Values
    notes: tuple[str, ...]

    @property
    def headings(self) -> dict[str, str]:
        """Each role's heading. The prey and the number eaten have one in any case."""
        found = {role: self.sheet.headings[k] for role, k in self.places.items()}
        return {"prey": "prey", **found, "eaten": found.get("eaten", "eaten")}

    def address(self, role: str, position: int) -> str:
        """Name a cell. For a count that was worked out, name the survivors'."""
        column = self.places[role if role in self.places else "remaining"]
        return self.sheet.address(column, position)


def read_counts(sheet: Sheet, options: DecideOptions, *, strict: bool = True) -> Counts:
    """Read the numbers. Unless `strict`, let rates, totals and absurd values pass."""
    sheet, places = place(sheet, options)
    if strict:
        _refuse_rates(sheet, places, options.chosen)
    values, mark = sheet.numbers(places)
    if mark == ",":
        sheet = sheet.with_note("Commas in numbers are read as decimal marks.")
    if strict:
        _refuse_odd_numbers(sheet, places, values)
    notes = []
    if "remaining" in places:
        _refuse_odd_survivors(sheet, places, values, depleted=options.depleted)
        if "prey" in places:
            values["eaten"] = np.round(values["prey"] - values["remaining"], 12)
            notes.append("The number eaten is the prey less those remaining.")
        else:
            values["prey"] = values["eaten"] + values["remaining"]
            notes.append("The prey offered are those eaten plus those remaining.")
    for role, given in options.constants.items():
        if role not in places:
            values[role] = np.full(len(sheet.rows), float(given or 1))
            notes.append(
                f"No {role} column is used, so it is {given:g} in every row."
                if given
                else f"With no {role} column, {ASSUMED[role]} is assumed (--{role})."
            )
    return Counts(sheet, places, values, tuple(notes))


def seeming_rates(sheet: Sheet, places: Places) -> Iterator[tuple[str, str]]:
    """Yield each role whose heading is that of a rate or a share, with the words."""
    for role in ("eaten", "remaining"):
        if role in places and not_a_total(heading := sheet.with_unit(places[role])):
            problem = (
                f"The column {quote(heading)} does not seem to be the number {role} in "
                "the whole trial, with all its predators."
            )
            yield role, problem


def _refuse_rates(sheet: Sheet, places: Places, chosen: Chosen) -> None:
    for role, problem in seeming_rates(sheet, places):
        if not chosen[role]:
            raise ValueError(f"{problem} Convert it to that, and rename it.")


def _refuse_odd_numbers(sheet: Sheet, places: Places, values: Values) -> None:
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


def _refuse_odd_survivors(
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
