"""The units of the estimates, which follow from those of the table."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import normalize

from predprey_fit.wording import option, printable, quote

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

# In full, since h is also the handling time.
TIMES = {"s": "second", "min": "minute", "h": "hour", "d": "day"}
TRIAL, UNKNOWN = "trial", "time unit"


class Units(NamedTuple):
    """What one predator's feeding is measured in.

    Prey are offered per `space`, such as "L", or if that is blank, as a number. If
    they are `eaten_per_space` too, the space cancels from the capture rate.
    """

    time: str
    space: str
    eaten_per_space: bool
    note: str

    def lasting(self, duration: float) -> str:
        """Return the unit of time as it follows a number."""
        ours = self.time in (*TIMES.values(), TRIAL, UNKNOWN)
        return f"{self.time}s" if ours and duration != 1 else self.time

    def label(self, name: str, model: str, parameter: str) -> str:
        """Return a name for one of a model's values, with any unit in brackets."""
        unit = self.of(model)[parameter]
        return f"{name} ({unit})" if unit else name

    def of(self, model: str) -> dict[str, str]:
        """Return the unit of each of a model's values. A pure number has a blank."""
        time, space = self.time, self.space
        offered = f"prey per {space}" if space else "prey"
        eaten = f"(prey per {space})" if self.eaten_per_space else "prey"
        # The capture rate is a N^q, and the feeding rate is N times that.
        q, q_and_1 = {"H3": ("1", "2"), "HQ": ("q", "(1+q)")}.get(model, ("0", "1"))
        searched = _power(space, q if self.eaten_per_space else q_and_1)
        a_over_h = {"0": "prey", "1": "", "q": "prey^(1-q)"}[q]
        if self.eaten_per_space:
            a_over_h = a_over_h.replace("prey", eaten)
        else:
            a_over_h = f"{a_over_h} {searched}".strip()
        return {
            "a": _ratio(searched, _power("prey", q), time),
            "b": _ratio(_power(space, q_and_1), _power("prey", q_and_1)),
            "c": "per predator",
            "m": "",
            "q": "",
            "handling_time": _ratio(self.lasting(2), eaten),
            "max_rate": _ratio(eaten, time),
            "half_saturation": offered,
            "a_over_h": _ratio(a_over_h, _power(time, "2")),
        }


def units_of(found: Analysis) -> Units:
    """Return the units of an analysis, with a note on any that are not plain."""
    data, headings = found._experiment, found.headings
    time = printable(found.reading.get("time_unit") or "")
    space = printable(found.reading.get("prey_per") or "")
    notes = []
    if not time and "time" not in headings and (data.duration == 1).all():
        time = TRIAL
        notes.append("The unit of time is the length of a trial.")
    elif not time:
        source = quote(headings["time"]) if "time" in headings else "the duration given"
        notes.append(
            f"The time unit is that of {source}, which is not known: name it with "
            f"{option('time_unit')}."
        )
    if not space and has_own_unit(headings["prey"]):
        notes.append(f"Prey are in the unit of {quote(headings['prey'])}.")
    # Depletion takes the prey eaten from those offered, so they have one unit.
    eaten = bool(space) and (data.depleted or _names(headings["eaten"], space))
    predators = headings.get("predators", "")
    if eaten and _names(predators, space):
        eaten = False  # so many per litre, by so many per litre, is so many by each
        if len(found.fits) > 1:
            notes.append(f"In models of interference, a predator is one per {space}.")
    elif found.fits["H2"].response.include_self or _names(predators, space):
        unit = quote(predators) if predators else "their density"
        notes.append(f"Rates are per predator, which means one unit of {unit}.")
    else:
        notes.append("Rates are for one predator.")
    return Units(TIMES.get(time, time) or UNKNOWN, space, eaten, " ".join(notes[::-1]))


def _names(heading: str, space: str) -> bool:
    """Say whether a heading has this unit of space, as in "cells/mL"."""
    word = rf"(?<![^\W\d_]){re.escape(_symbols(space))}(?![^\W\d_])"
    return bool(space and re.search(word, _symbols(heading)))


def _symbols(text: str) -> str:
    """Write "litre" as l, and both "m^-2" and "m²" as m2."""
    text = re.sub(r"\blit(re|er)s?\b", "l", normalize("NFKC", text).lower())
    return re.sub(r"\s*\^?[-\N{MINUS SIGN}]?(?=[23])", "", text)


def has_own_unit(heading: str) -> bool:
    """Say whether a heading seems to give a unit, such as "(mg)" or "per leaf"."""
    return bool(re.search(r"[(\[/]|\bper\b", heading, re.IGNORECASE))


def _power(unit: str, exponent: str) -> str:
    if not unit or exponent == "0":
        return ""
    if exponent == "1":
        return unit
    return f"{unit}^{exponent}" if unit.isalpha() else f"({unit})^{exponent}"


def _ratio(above: str, *below: str) -> str:
    return " per ".join([above, *filter(None, below)]).strip()
