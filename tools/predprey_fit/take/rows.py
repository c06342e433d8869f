"""Find which rows can be fitted, and with what kind of error."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from predprey.functional_responses._errors import first_misfit
from predprey.functional_responses._experiment import Experiment
from predprey_fit.data import A_CONTROL, Indices
from predprey_fit.questions import Answer, Question, Unsure
from predprey_fit.reading import Reading
from predprey_fit.take.conditions import Mask, meeting
from predprey_fit.take.counts import Counts
from predprey_fit.take.mortality import Mortality, background_mortality
from predprey_fit.warning_types import Caution, Technical
from predprey_fit.wording import quote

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
            fault = counts.column(role), "it is 0, yet prey were eaten"
            bad |= dict.fromkeys(fed, fault)
    grouping = sheet.find_all(reading.by, "--by")
    gaps = {k: np.isnan(values[role]) for role, k in places.items()}
    gaps |= {k: np.array(sheet.labels(k)) == "" for k in grouping if k not in gaps}
    counted = ~gaps[counts.column("eaten")]
    for k, gap in gaps.items():
        reasons[gap] = f"{sheet.title(k)} has no value"
        if (lost := gap & counted & ~control).sum() > len(gap) / 4:
            text = f"{lost.sum():,} of {len(lost):,} rows have no {sheet.title(k)}"
            remedy = "If a blank means 'as above', or is a treatment, fill it in."
            warnings.append(Caution(f"{text}, and are left out. {remedy}"))
    reasons[control] = A_CONTROL

    usable = reasons == ""
    errors, why = _choose_errors(counts, usable, reading)
    over = np.flatnonzero(usable & (eaten > prey) & (errors == "binomial")).tolist()
    for k in over:
        offered = quote(counts.headings["prey"])
        text = f"{eaten[k]:g} is more than the {prey[k]:g} offered ({offered})"
        bad[k] = counts.column("eaten"), text
    for k, (column, text) in bad.items():
        reasons[k] = f"under {sheet.title(column)}, {text}"
    if not reading.errors and 0 < (eaten[usable] % 1 > 0).sum() < 0.3 * usable.sum():
        text = "A few numbers eaten are not whole, so all are taken for means."
        remedy = "Leave out any that summarise other rows, and round part-eaten prey."
        warnings.append(Caution(f"{text} {remedy}"))
    if errors == "lognormal" and (zero := usable & (eaten == 0)).any():
        reasons[zero] = "nothing was eaten, and 0 has no logarithm"
        warnings.append(
            "Leaving out zeros overstates feeding. If you have the counts behind "
            "these numbers, fit those with binomial or Poisson errors."
        )
    if reading.depleted and (beyond := (reasons == "") & (eaten > prey)).any():
        warnings.append(
            f"{sheet.address(counts.column('eaten'), int(beyond.argmax()))} is more "
            f"than the number offered ({beyond.sum()} of {usable.sum()} rows are). If "
            "eaten prey were replaced, add --prey replaced."
        )
    note = Technical(f"Errors are {errors}, {why}.").meaning(
        f"The scatter about the curve (the errors) is taken to be "
        f"{errors.replace('poisson', 'Poisson')}, {why}."
    )
    kept = np.flatnonzero(reasons == "")
    return Rows(kept, [*reasons], control, bad, len(over), errors, note, warnings)


def refuse_bad_rows(counts: Counts, rows: Rows, reading: Reading) -> None:
    """List all the rows that cannot be trials, and offer to leave them out."""
    prey, eaten = (counts.values[role][rows.kept] for role in ("prey", "eaten"))
    if len(prey) and (misfit := first_misfit(rows.errors, Experiment(prey, 1, eaten))):
        role, k, text = misfit
        address = counts.sheet.address(counts.column(role), rows.kept[k])
        raise ValueError(f"{address} {text} Leave out --errors, to have them chosen.")
    if not rows.bad or "bad" in reading.leave_out:
        return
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
        lines.append(f"Each count must be for the whole arena, not a litre. {MULTIPLY}")
    if not (answers := answers if len(rows.kept) else answers[:-1]):
        raise ValueError("\n".join(lines))
    raise Unsure(Question("\n".join(lines) + " Correct the table, or choose:", answers))


def as_experiment(
    counts: Counts, rows: Rows, reading: Reading
) -> tuple[Experiment, Mortality]:
    """Return the rows as an experiment, or say why they cannot be fitted."""
    refuse_bad_rows(counts, rows, reading)
    by = counts.sheet.find_all(reading.by, "--by")
    deaths = background_mortality(counts, rows.control, rows.kept, by, reading.depleted)
    data = Experiment(
        *(counts.values[x][rows.kept] for x in ("prey", "predators", "eaten", "time")),
        depleted=reading.depleted,
        parasitoid=reading.prey == "parasitised",
        mortality=deaths.rates,
    )
    if lack := shortfall(data, counts.headings["prey"], [*filter(None, rows.reasons)]):
        raise ValueError(lack)
    return data, deaths


def shortfall(data: Experiment, prey_heading: str, left_out: Sequence[str] = ()) -> str:
    """Say why some trials cannot be fitted, if they cannot."""
    needed = 4 if len(np.unique(data.predators)) <= 1 else 5
    if len(data) < needed:
        text = f"Too few rows: {len(data)} can be used. Give at least {needed}."
        for why, n in Counter(left_out).most_common(1):
            text += f" {n} more are left out, since {why}."
        return text + " Fill in any blank that means 'as above'." * ("no value" in text)
    if np.ptp(data.prey) == 0:
        return (
            f"Column {quote(prey_heading)} is {data.prey[0]:g} in every row, which "
            "cannot show the shape of a response. Add trials with another number of "
            "prey."
        )
    if not data.eaten.any():
        return "The number eaten is 0 in every row. Add trials in which some were."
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
