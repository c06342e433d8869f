"""Find which rows can be fitted, and with what kind of error."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from predprey.functional_responses._errors import first_misfit
from predprey.functional_responses._experiment import Experiment
from predprey_fit.data import Indices
from predprey_fit.questions import Answer, Question, Unsure
from predprey_fit.reading import Reading
from predprey_fit.take.conditions import Mask, meeting
from predprey_fit.take.counts import Counts
from predprey_fit.take.mortality import Mortality, background_mortality
from predprey_fit.warning_types import Caution, Technical
from predprey_fit.wording import quote

NO_VALUE = "has no value"
MULTIPLY = "If it is a share, multiply it by the number offered."
MOST_LISTED = 40


class Rows(NamedTuple):
    """The positions of the rows to fit, why each other is not, and the errors.

    `bad` rows need the user's leave to be left out. `over` had more eaten than offered.
    """

    kept: Indices
    reasons: Sequence[str]
    control: Mask
    bad: Mapping[int, tuple[int, str]]
    over: int
    errors: str
    note: str
    warnings: Sequence[str]


def usable_rows(counts: Counts, reading: Reading) -> Rows:
    """Leave out controls, gaps, bad rows, and any zeros that the errors cannot give."""
    sheet, places, values = counts[:3]
    prey, eaten, bad = values["prey"], values["eaten"], dict(counts.faults)
    control = values["predators"] == 0
    if reading.controls:
        control |= meeting(sheet, reading.controls, "--controls")
    reasons = np.full(len(sheet.rows), "", dtype=object)
    warnings: list[str] = []
    for role in ("time", "prey"):
        if (empty := (values[role] == 0) & ~control).any():
            reasons[empty] = f"{quote(counts.headings[role])} is 0"
            fed = np.flatnonzero(empty & (eaten > 0)).tolist()
            bad |= dict.fromkeys(
                fed, (counts.column(role), "it is 0, yet prey were eaten")
            )
    grouping = sheet.find_all([*reading.by, *reading.block], "--by or --block")
    gaps = {k: np.isnan(values[role]) for role, k in places.items()}
    gaps |= {k: np.array(sheet.labels(k)) == "" for k in grouping if k not in gaps}
    counted = ~gaps[counts.column("eaten")]
    for k, gap in gaps.items():
        reasons[gap] = f"{sheet.title(k)} {NO_VALUE}"
        if (lost := gap & counted & ~control).sum() > len(gap) / 4:
            text = f"{lost.sum():,} of {len(lost):,} rows have no {sheet.title(k)}"
            remedy = "If a blank means 'as above', or is a treatment, fill it in."
            warnings.append(Caution(f"{text}, and are left out. {remedy}"))
    reasons[control] = "it is a control, with no predator"

    usable = reasons == ""
    errors, why = _choose_errors(counts, usable, reading)
    over = np.flatnonzero(usable & (eaten > prey) & (errors == "binomial")).tolist()
    for k in over:
        fault = f"{eaten[k]:g} is more than the {prey[k]:g} offered"
        bad[k] = counts.column("eaten"), fault
    for k, (column, fault) in bad.items():
        reasons[k] = f"under {sheet.title(column)}, {fault}"
    if not reading.errors and 0 < (eaten[usable] % 1 > 0).sum() < 0.3 * usable.sum():
        warnings.append(
            Caution(
                "A few numbers eaten are not whole, so all are taken for means. If "
                "those rows summarise others, leave them out. If they are part-eaten "
                "prey, round them."
            )
        )
    if errors == "lognormal" and (zero := usable & (eaten == 0)).any():
        reasons[zero] = "nothing was eaten, and 0 has no logarithm"
        warnings.append(
            "Leaving out zeros overstates feeding. If you have the counts behind "
            "these numbers, fit those with binomial or Poisson errors."
        )
    note = Technical(f"Errors are {errors}, {why}.").meaning(
        f"The scatter about the curve (the errors) is taken to be "
        f"{errors.replace('poisson', 'Poisson')}, {why}."
    )
    kept = np.flatnonzero(reasons == "")
    return Rows(kept, [*reasons], control, bad, len(over), errors, note, warnings)


def bad_rows(counts: Counts, rows: Rows) -> Question:
    """List all the rows that cannot be trials, and offer to leave them out."""
    sheet, n = counts.sheet, len(rows.bad)
    listed = sorted(rows.bad.items())[:MOST_LISTED]
    lines = [f"{sheet.address(column, k)}: {fault}." for k, (column, fault) in listed]
    if n > MOST_LISTED:
        lines.append(f"And {n - MOST_LISTED:,} more.")
    lines.append(f"So {n:,} of {len(sheet.rows):,} rows cannot be fitted.")
    answers = [Answer("Leave them out", {"leave_out": ["bad"]})]
    common = n > len(sheet.rows) / 4
    if rows.over:
        replaced = Answer("Eaten prey were replaced", {"prey": "replaced"})
        answers.insert(0 if common else 1, replaced)
    if common and any("more than the" in fault for _, fault in rows.bad.values()):
        lines.append(f"Check what that column holds. {MULTIPLY}")
    return Question("\n".join(lines) + " Correct the table, or choose:", answers)


def as_experiment(
    counts: Counts, rows: Rows, reading: Reading
) -> tuple[Experiment, Mortality]:
    """Return the rows as an experiment, or say why they cannot be fitted."""
    if rows.bad and "bad" not in reading.leave_out:
        raise Unsure(bad_rows(counts, rows))
    by = counts.sheet.find_all(reading.by, "--by")
    deaths = background_mortality(
        counts, rows.control, rows.kept, by, depleted=reading.depleted
    )
    data = Experiment(
        *(counts.values[x][rows.kept] for x in ("prey", "predators", "eaten", "time")),
        depleted=reading.depleted,
        parasitoid=reading.prey == "parasitised",
        mortality=deaths.rates,
    )
    refuse_misfit(counts, rows)
    if lack := shortfall(data, counts.headings["prey"], [*filter(None, rows.reasons)]):
        raise ValueError(lack)
    return data, deaths


def refuse_misfit(counts: Counts, rows: Rows) -> None:
    """Refuse a number that the errors asked for cannot have given."""
    prey, eaten = (counts.values[role][rows.kept] for role in ("prey", "eaten"))
    if len(prey) and (misfit := first_misfit(rows.errors, Experiment(prey, 1, eaten))):
        role, k, fault = misfit
        address = counts.sheet.address(counts.column(role), rows.kept[k])
        raise ValueError(f"{address} {fault} Leave out --errors, to have them chosen.")


def more_than_offered(counts: Counts, kept: Indices, data: Experiment) -> Iterator[str]:
    """Warn of rows in which more prey were eaten than there were."""
    if data.depleted and len(over := kept[data.eaten > data.prey]):
        yield (
            f"{counts.sheet.address(counts.column('eaten'), over[0])} is more than the "
            f"number offered ({len(over)} of {len(kept)} rows are). If eaten prey were "
            "replaced, add --prey replaced."
        )


def shortfall(data: Experiment, prey_heading: str, left_out: Sequence[str] = ()) -> str:
    """Say why some trials cannot be fitted, if they cannot."""
    needed = 4 if len(np.unique(data.predators)) <= 1 else 5
    if len(data) < needed:
        text = f"Too few rows: {len(data)} can be used. Give at least {needed}."
        if left_out:
            reason = left_out[0]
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


def _choose_errors(counts: Counts, usable: Mask, reading: Reading) -> tuple[str, str]:
    if reading.errors is not None:
        return reading.errors, "as asked"
    sheet, _, values = counts[:3]
    if len(fractions := np.flatnonzero(usable & (values["eaten"] % 1 > 0))):
        return "lognormal", (
            f"since the number eaten is not whole in {len(fractions)} of "
            f"{usable.sum()} rows, as with means (the first is row "
            f"{sheet.rows[fractions[0]]!r})"
        )
    if not reading.depleted:
        return "poisson", "since the numbers eaten are whole, with no upper limit"
    if (values["prey"][usable] % 1).any():
        return "poisson", "since the numbers eaten are whole but those offered are not"
    return "binomial", "since the numbers eaten are whole counts out of those offered"
