"""What the menu over each column of the preview says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from predprey_fit.form.controls import ROLES
from predprey_fit.form.settings import Settings
from predprey_fit.reading import column_of

if TYPE_CHECKING:
    from predprey_fit.analysis import Preview


@dataclass(frozen=True)
class Column:
    """`name` is what `Presenter.assign` takes. `menu` has the words for each role."""

    name: str
    heading: str
    role: str
    menu: Sequence[tuple[str, str]]


def columns_of(seen: Preview, settings: Settings) -> Iterator[Column]:
    """Yield each column. One that a setting draws on is never called "not used"."""
    from predprey_fit.read.headings import folded

    conditions = {"rows": seen.reading.where, "controls": seen.reading.controls or ()}
    jobs = {
        folded(column_of(condition)): f"picks the {picked}"
        for picked, each in conditions.items()
        for condition in each
    }
    for k, (name, heading) in enumerate(zip(seen.names, seen.headings, strict=True)):
        job = jobs.get(folded(name)) or jobs.get(str(k + 1))
        cells = {folded(row[k]).replace("ized", "ised") for _, row in seen.rows}
        if folded(heading) == "supply" and seen.reading.prey in cells:
            job = "supply of prey"
        menu = ROLES | {"unused": job or ROLES["unused"]}
        yield Column(
            name, heading, settings.role(name) or seen.roles[k], [*menu.items()]
        )
