"""Decide which rows can be fitted, and with what kind of error."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from predprey._checks import Floats
from predprey.functional_responses._errors import first_misfit
from predprey.functional_responses._experiment import Experiment
from predprey_fit.data import Indices
from predprey_fit.decide.columns import MULTIPLY
from predprey_fit.decide.conditions import Mask
from predprey_fit.decide.counts import Counts
from predprey_fit.decide.misreadings import like_percentages
from predprey_fit.decide.options import DecideOptions
from predprey_fit.warning_types import Caution, Technical
from predprey_fit.wording import quote

NO_VALUE = "has no value"


class Rows(NamedTuple):
    """The positions of the rows to fit, the others with reasons, and the errors."""

    kept: Indices
    left_out: Sequence[tuple[object, str]]
    errors: str
    notes: Sequence[str]
    warnings: Sequence[str]


def usable_rows(
    counts: Counts, control: Mask, by: Sequence[int], options: DecideOptions
) -> Rows:
    """Leave out controls, gaps, and any zeros that the errors cannot give."""
    sheet, eaten = counts.sheet, counts.values["eaten"]
    reasons = _reasons_to_leave_out(counts, control)
    warnings: list[str] = []
    for k in by:
        heading = quote(sheet.headings[k])
        blank = (reasons == "") & (np.array(sheet.labels(k)) == "")
        reasons[blank] = f"{heading} {NO_VALUE}"
        if blank.mean() > 0.25:
            lost = f"{blank.sum():,} of {len(blank):,} rows have no {heading}"
            remedy = "If a blank is a treatment, give it a name."
            warnings.append(Caution(f"{lost}, and are left out. {remedy}"))
    usable = reasons == ""
    errors, why = _choose_errors(counts, usable, options)
    if not options.errors and 0 < (eaten[usable] % 1 > 0).sum() < 0.3 * usable.sum():
        warnings.append(
            Caution(
                "A few numbers eaten are not whole, so all are taken for means (see "
                "Choices). If those rows summarise others, delete them. If they are "
                "part-eaten prey, round them."
            )
        )
    if errors == "lognormal" and (zero := usable & (eaten == 0)).any():
        reasons[zero] = "nothing was eaten, and 0 has no logarithm"
        warnings.append(
            "Leaving out zeros overstates feeding. If you have the counts behind "
            "these numbers, fit those with binomial or Poisson errors."
        )
    left_out = [pair for pair in zip(sheet.rows, reasons, strict=True) if pair[1]]
    note = Technical(f"Errors are {errors}, {why}.").meaning(
        f"The scatter about the curve (the errors) is taken to be "
        f"{errors.replace('poisson', 'Poisson')}, {why}."
    )
    return Rows(np.flatnonzero(reasons == ""), left_out, errors, [note], warnings)


def as_experiment(
    counts: Counts, rows: Rows, mortality: Floats, options: DecideOptions
) -> Experiment:
    """Return the rows as an experiment, or say why they cannot be fitted."""
    roles = ("prey", "predators", "eaten", "time")
    data = Experiment(
        *(counts.values[role][rows.kept] for role in roles),
        depleted=options.depleted,
        parasitoid=options.prey == "parasitised",
        mortality=mortality,
    )
    if misfit := first_misfit(rows.errors, data):
        role, k, fault = misfit
        hint = f" {MULTIPLY}" if like_percentages(data.eaten, data.prey) else ""
        raise ValueError(f"{counts.address(role, rows.kept[k])} {fault}{hint}")
    if lack := shortfall(data, counts.headings["prey"], rows.left_out):
        raise ValueError(lack)
    return data


def refuse_slips(counts: Counts, options: DecideOptions, *, hint: bool) -> None:
    """Refuse one of many files for a row that would stop the fit of them all."""
    rows = usable_rows(counts, counts.values["predators"] == 0, (), options)
    prey, eaten = (counts.values[role][rows.kept] for role in ("prey", "eaten"))
    if rows.errors == "binomial" and (over := eaten > prey).any():
        k = int(over.argmax())
        raise ValueError(
            f"{counts.address('eaten', rows.kept[k])} is {eaten[k]:g}, more than the "
            f"{prey[k]:g} offered. Correct the row, or leave that cell blank."
            + " If eaten prey were replaced, add --prey replaced."
            * hint
        )
    if len(prey) and (misfit := first_misfit(rows.errors, Experiment(prey, 1, eaten))):
        role, k, fault = misfit
        raise ValueError(f"{counts.address(role, rows.kept[k])} {fault}")


def more_than_offered(counts: Counts, kept: Indices, data: Experiment) -> Iterator[str]:
    """Warn of rows in which more prey were eaten than there were."""
    if data.depleted and len(over := kept[data.eaten > data.prey]):
        yield (
            f"{counts.address('eaten', over[0])} is more than the number offered "
            f"({len(over)} of {len(kept)} rows are). Were eaten prey replaced?"
        )


def shortfall(
    data: Experiment, prey_heading: str, left_out: Sequence[tuple[object, str]] = ()
) -> str:
    """Say why some trials cannot be fitted, if they cannot."""
    needed = 4 if len(np.unique(data.predators)) <= 1 else 5
    if len(data) < needed:
        text = f"Too few rows: {len(data)} can be used. Give at least {needed}."
        if left_out:
            _, reason = left_out[0]
            text += f" {len(left_out)} more are left out, the first since {reason}."
            if reason.endswith(NO_VALUE):
                text += " If a blank means 'as above', fill it in."
        return text
    if np.ptp(data.prey) == 0:
        return (
            f"Column {quote(prey_heading)} is {data.prey[0]:g} in every row, which "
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


def _reasons_to_leave_out(counts: Counts, control: Mask) -> np.ndarray:
    """Return why each row is no feeding trial, or a blank if it is one."""
    sheet, places, values, _ = counts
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
        reasons[np.isnan(values[name])] = f"{quote(sheet.headings[k])} {NO_VALUE}"
    reasons[control] = "it is a control, with no predator"
    return reasons


def _choose_errors(
    counts: Counts, usable: Mask, options: DecideOptions
) -> tuple[str, str]:
    if options.errors is not None:
        return options.errors, "as asked"
    sheet, _, values, _ = counts
    if len(fractions := np.flatnonzero(usable & (values["eaten"] % 1 > 0))):
        return "lognormal", (
            f"since the number eaten is not whole in {len(fractions)} of "
            f"{usable.sum()} rows, as with means (the first is row "
            f"{sheet.rows[fractions[0]]!r})"
        )
    if not options.depleted:
        return "poisson", "since the numbers eaten are whole, with no upper limit"
    if (values["prey"][usable] % 1).any():
        return "poisson", "since the numbers eaten are whole but those offered are not"
    return "binomial", "since the numbers eaten are whole counts out of those offered"
