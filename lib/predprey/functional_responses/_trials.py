"""Turn a user's table into an experiment, keeping a record of every choice."""

from dataclasses import dataclass

import numpy as np

from predprey._checks import Floats, signed_number
from predprey._tables import Reading, Request, Table, option, quote, read
from predprey.functional_responses import _columns
from predprey.functional_responses._columns import COLUMNS, LARGEST, SMALLEST
from predprey.functional_responses._errors import check_errors, first_misfit
from predprey.functional_responses._experiment import Experiment


@dataclass(frozen=True, eq=False)
class Trials:
    """A table's usable rows, the errors that suit them, and how both were chosen."""

    experiment: Experiment
    rows: list[object]
    errors: str
    headings: dict[str, str]
    choices: list[str]
    left_out: list[tuple[object, str]]
    warnings: list[str]


def read_trials(
    table: Table,
    *,
    prey: str,
    errors: str | None,
    constants: dict[str, float | None],
    chosen: dict[str, str | None],
    sheet: str | None,
    decimal: str | None,
) -> Trials:
    """Read and check the trials. `constants` stand in for columns that are absent."""
    depleted = _check_options(prey, errors, constants, decimal)
    wanted = _columns.wanted(chosen, constants["predators"] is not None)
    reading = read("The table", table, Request(wanted, sheet, decimal, True))
    _columns.check(reading, eaten_chosen=chosen["eaten"] is not None)
    values, choices = dict(reading.values), list(reading.notes)
    warnings = list(_columns.doubts(reading))
    for name, given in constants.items():
        if name not in values:
            values[name] = np.full(len(reading.rows), given or 1.0)
            choices.append(
                f"No {name} column is used, so it is {given or 1:g} in every row."
            )
        elif given is not None:
            warnings.append(
                f"The time given, {given:g}, is ignored: column "
                f"{quote(reading.headings[name])} is used. To ignore the column, "
                f"give '' for {option('time_column')}."
            )
    choices.append(
        "Eaten prey were not replaced, so depletion is allowed for."
        if depleted
        else "Eaten prey were replaced, so their number stayed constant."
    )

    reasons = _reasons_to_leave_out(reading, values)
    errors, reason = _choose_errors(errors, reading, reasons == "", depleted)
    choices.append(f"Errors are {errors}, {reason}.")
    if errors == "lognormal":
        zero = (reasons == "") & (values["eaten"] == 0)
        reasons[zero] = "nothing was eaten, and 0 has no logarithm"
        if zero.any():
            warnings.append(
                "Leaving out zeros overstates feeding. If you have the counts behind "
                "these numbers, fit those with binomial or Poisson errors."
            )
    kept = np.flatnonzero(reasons == "")
    experiment = Experiment(*(values[c.name][kept] for c in COLUMNS), depleted=depleted)
    if misfit := first_misfit(errors, experiment):
        name, k, fault = misfit
        raise ValueError(f"{reading.address(name, kept[k])} {fault}")
    left_out = [
        (row, why) for row, why in zip(reading.rows, reasons, strict=True) if why
    ]
    _check_enough(experiment, reading, left_out)
    if depleted and len(over := kept[experiment.eaten > experiment.prey]):
        warnings.append(
            f"{reading.address('eaten', over[0])} is more than the number offered "
            f"({len(over)} of {len(kept)} rows are). Were eaten prey replaced?"
        )
    if (values["eaten"][values["predators"] == 0] > 0).any():
        warnings.append(
            "Prey were lost with no predator. The fits do not allow for that."
        )
    rows = [reading.rows[k] for k in kept]
    return Trials(
        experiment, rows, errors, reading.headings, choices, left_out, warnings
    )


def _check_options(
    prey: str,
    errors: str | None,
    constants: dict[str, float | None],
    decimal: str | None,
) -> bool:
    if not isinstance(prey, str) or prey not in ("depleted", "replaced"):
        raise ValueError(
            f"prey is {prey!r}. Give 'depleted' or 'replaced'. To name the column of "
            "prey, use prey_column."
        )
    if errors is not None:
        check_errors(errors, depleted=prey == "depleted")
    if decimal not in (None, "point", "comma"):
        raise ValueError(f"decimal is {decimal!r}. Give 'point' or 'comma'.")
    for name, value in constants.items():
        if value is not None and not SMALLEST <= signed_number(name, value) <= LARGEST:
            raise ValueError(f"{name} is {value:g}. Give {SMALLEST:g} to {LARGEST:g}.")
    return prey == "depleted"


def _reasons_to_leave_out(reading: Reading, values: dict[str, Floats]) -> np.ndarray:
    reasons = np.full(len(reading.rows), "", dtype=object)
    for name in ("time", "prey", "predators"):
        empty = values[name] == 0
        impossible = empty & (values["eaten"] > 0)
        if name != "predators" and impossible.any():
            raise ValueError(
                f"{reading.address(name, int(impossible.argmax()))} is 0, yet prey "
                "were eaten. Correct the row, or delete it."
            )
        if empty.any():
            reasons[empty] = f"{quote(reading.headings[name])} is 0"
    for name, heading in reading.headings.items():
        reasons[np.isnan(values[name])] = f"{quote(heading)} has no value"
    return reasons


def _choose_errors(
    asked: str | None, reading: Reading, usable: np.ndarray, depleted: bool
) -> tuple[str, str]:
    if asked is not None:
        return asked, "as asked"
    values = reading.values
    if len(fractions := np.flatnonzero(usable & (values["eaten"] % 1 > 0))):
        return "lognormal", (
            f"since the number eaten is not whole in {len(fractions)} of "
            f"{usable.sum()} rows, as with means (the first is row "
            f"{reading.rows[fractions[0]]!r})"
        )
    if not depleted:
        return "poisson", "since the numbers eaten are whole, with no upper limit"
    if (values["prey"][usable] % 1).any():
        return "poisson", "since the numbers eaten are whole but those offered are not"
    return "binomial", "since the numbers eaten are whole counts out of those offered"


def _check_enough(
    data: Experiment, reading: Reading, left_out: list[tuple[object, str]]
) -> None:
    needed = 4 if len(np.unique(data.predators)) == 1 else 5
    if len(data) < needed:
        lost = (
            f" {len(left_out)} more are left out, the first since {left_out[0][1]}."
            if left_out
            else ""
        )
        raise ValueError(
            f"Too few rows: {len(data)} can be used. Give at least {needed}.{lost}"
        )
    prey, eaten = (quote(reading.headings[name]) for name in ("prey", "eaten"))
    if np.ptp(data.prey) == 0:
        raise ValueError(
            f"Column {prey} is {data.prey[0]:g} in every row, which cannot show the "
            "shape of a response. Add trials with another number of prey."
        )
    if not data.eaten.any():
        raise ValueError(
            f"Column {eaten} is 0 in every row. Add trials in which prey were eaten."
        )
    if data.depleted and (data.eaten == data.prey).all():
        raise ValueError(
            f"Column {eaten} equals {prey} in every row, which sets no limit on the "
            "feeding rate. Add trials in which some prey survive."
        )
