"""The reading: all that must be known of a table to fit it, as one small value."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from predprey._checks import signed_number, switch, whole_number
from predprey.functional_responses._errors import check_errors
from predprey_fit.wording import listed

COUNTS = ("prey", "eaten", "remaining", "dead")
ROLES = ("prey", "predators", "eaten", "remaining", "dead", "time")
CHOICES = {
    "prey": ("depleted", "replaced", "parasitised"),
    "separator": ("comma", "semicolon", "tab", "space"),
    "decimal": ("point", "comma"),
}
LISTS = ("by", "block", "pool", "where", "controls", "leave_out", "absent")
# Far beyond any experiment, in any units, and well within floating point.
SMALLEST, LARGEST = 1e-12, 1e12
Saved = Mapping[str, Any] | str | os.PathLike[str]


@dataclass(frozen=True)
class Reading:
    """What the user has said of a table; or that, with the rest decided.

    `columns` gives each column one of `ROLES`, or "labels" or "unused". `prey_per` is
    the volume or area that the prey are given for, or blank for the whole arena. No
    column is to be sought for the roles that are `absent`. The other fields are
    arguments of `analyse`.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    prey: str | None = None
    predators: float | None = None
    time: float | None = None
    time_unit: str | None = None
    prey_per: str | None = None
    predator_density: bool = False
    errors: str | None = None
    by: Sequence[str] = ()
    block: Sequence[str] = ()
    pool: Sequence[str] = ()
    where: Sequence[str] = ()
    controls: Sequence[str] | None = None
    leave_out: Sequence[str] = ()
    sheet: str | None = None
    separator: str | None = None
    header_row: int | None = None
    decimal: str | None = None
    absent: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            value = getattr(self, name)
            if not isinstance(value, str | None) or value not in (*allowed, None):
                also = " To name its column, use prey_column." * (name == "prey")
                raise ValueError(f"{name} is {value!r}. Give one of {allowed}.{also}")
        for name in ("time_unit", "prey_per", "sheet"):
            if not isinstance(value := getattr(self, name), str | None):
                raise TypeError(f"{name} is {value!r}. Give it as text.")
        for name, x in {"predators": self.predators, "time": self.time}.items():
            if x is not None and not SMALLEST <= signed_number(name, x) <= LARGEST:
                raise ValueError(f"{name} is {x:g}. Give {SMALLEST:g} to {LARGEST:g}.")
        if self.errors is not None:
            check_errors(self.errors, depleted=self.depleted)
        if self.header_row is not None:
            whole_number("header_row", self.header_row, least=0)
        switch("predator_density", self.predator_density)
        self._check_columns()

    def _check_columns(self) -> None:
        roles, allowed = list(self.columns.values()), (*ROLES, "labels", "unused")
        for name, role in self.columns.items():
            if role not in allowed or not isinstance(name, str):
                raise ValueError(
                    f"The column {name!r} is given as {role!r}. Give its heading, as "
                    f"text, with one of {listed(allowed)}."
                )
            if role in ROLES and roles.count(role) > 1:
                raise ValueError(f"Two columns are given as {role!r}. Give one.")
        if self.predators is not None and "predators" in roles:
            raise ValueError("Both the predators and their column are given. Give one.")
        if {"prey", "eaten"} <= set(roles) and {"remaining", "dead"} & set(roles):
            raise ValueError("The eaten and the uneaten are both given. Give one.")

    @property
    def depleted(self) -> bool:
        """Whether no more can be eaten than were offered."""
        return self.prey != "replaced"

    def saved(self) -> dict[str, Any]:
        """Return the form that JSON can hold."""
        plain = vars(self) | {"columns": dict(self.columns)}
        return plain | {x: list(plain[x]) for x in LISTS if plain[x] is not None}


def column_of(condition: str) -> str:
    """Return the name of the column in a condition such as ``day!=3``."""
    return re.split("!?=", condition)[0].strip()


def said(saved: Saved | None, named: Mapping[str, str | None], **given: Any) -> Reading:
    """Return any `saved` reading, overruled by the columns `named` and the rest."""
    settings = {} if saved is None else opened(saved)
    for name, x in given.items():
        empty = isinstance(x, list | tuple) and not x and name != "controls"
        if not (x is None or x is False or empty):
            settings[name] = x
    for name in LISTS:
        if (value := settings.pop(name, None)) is not None:
            settings[name] = _texts(name, value)
    if isinstance(settings.get("prey"), str):
        settings["prey"] = settings["prey"].replace("parasitized", "parasitised")

    overruled = {role for role, name in named.items() if name is not None}
    if named["eaten"] or named["remaining"]:
        overruled |= {"eaten", "remaining", "dead"}
    if given["predators"] is not None:
        overruled.add("predators")
    elif named["predators"]:
        settings.pop("predators", None)
    earlier = settings.pop("columns", {}).items()
    columns = {x: role for x, role in earlier if role not in [*overruled]}
    for role, x in named.items():
        if not isinstance(x, str | None):
            raise TypeError(f"{role}_column is {x!r}. Give a heading, as text.")
        if x and list(named.values()).count(x) > 1:
            raise ValueError(f"{x!r} is named for two purposes. Give each a column.")
        columns |= {x: role} if x else {}
    absent = [x for x in settings.pop("absent", ()) if x in named and not named[x]]
    absent += [x for x in named if named[x] == "" and x not in absent]
    return Reading(columns, absent=absent, **settings)


def opened(saved: Saved) -> dict[str, Any]:
    """Return the settings in a reading, or in a whole result that holds one."""
    found: Any = saved
    if isinstance(saved, str | os.PathLike):
        try:
            found = json.loads(Path(saved).expanduser().read_bytes())
        except (OSError, ValueError) as error:
            raise ValueError(
                f"Cannot read {str(saved)!r} as a reading: {error}. Give a saved "
                "reading, which is JSON, and mend any slip at that place."
            ) from None
    if isinstance(found, Mapping):
        found = found.get("reading", found)
    if not isinstance(found, Mapping) or not hasattr(found.get("columns", {}), "items"):
        raise ValueError('The reading is not in the form {"columns": {"N": "prey"}}.')
    known = list(Reading().saved())
    if unknown := [key for key in found if key not in known]:
        raise ValueError(f"The reading has {unknown[0]!r}. Give only {listed(known)}.")
    return dict(found)


def _texts(name: str, value: object) -> list[str]:
    """Return one text, or several, as a list. Rows may be numbers, or "7,8,9"."""
    found = list(value) if isinstance(value, list | tuple) else [value]
    if name == "leave_out":
        return [row.strip() for x in found for row in str(x).split(",") if row.strip()]
    if not all(isinstance(each, str) for each in found):
        raise TypeError(f"{name} is {value!r}. Give text, or a list of texts.")
    return [str(each) for each in found if each]
