"""Decide what became of eaten prey: by the user's word, or a column "supply"."""

from typing import NamedTuple

from predprey_fit.read.headings import folded
from predprey_fit.read.sheet import Sheet
from predprey_fit.warning_types import Caution
from predprey_fit.wording import option, quote, row_name, shell_word

SUPPLIES = {
    "depleted": "Eaten prey were not replaced, so depletion is allowed for.",
    "replaced": "Eaten prey were replaced, so their number stayed constant.",
    "parasitised": "Hosts stayed and could be attacked again (Rogers's equation).",
}


class Supply(NamedTuple):
    """One of `SUPPLIES`, for every row."""

    kind: str
    warnings: tuple[str, ...] = ()


def find_supply(sheet: Sheet, given: str | None) -> Supply:
    """Refuse rows that differ, since one fit cannot describe them, unless overruled."""
    column = next(
        (k for k, x in enumerate(sheet.headings) if folded(x) == "supply"), -1
    )
    labels = sheet.labels(column) if column >= 0 else []
    first: dict[str, int] = {}
    for position, label in enumerate(labels):
        word = folded(label).replace("ized", "ised")
        first.setdefault(word if word in SUPPLIES else "depleted", position)
    if len(first) < 2:
        return Supply(given or next(iter(first), "depleted"))
    mixed = " but ".join(
        f"{quote(labels[k]) if labels[k] else 'not given'} in row "
        f"{row_name(sheet.rows[k])}"
        for k in list(first.values())[:2]
    )
    problem = f"The supply of prey is {mixed}."
    if given:
        caution = f"{problem} As asked, all rows are fitted as {given}."
        return Supply(given, (Caution(caution),))
    conditions = (f"supply={labels[k] or 'NA'}" for k in first.values())
    flags = " or ".join(f"--where {shell_word(each)}" for each in conditions)
    raise ValueError(
        f"{problem} Prey that are replaced, as in the disc game, and prey that run "
        "down, as in the paper practical, need separate fits. Give each kind by "
        f"itself, or add {flags}. If all were really alike, say how with "
        f"{option('prey')}."
    )
