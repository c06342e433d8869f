"""Turn a user's table into an experiment, keeping a record of every choice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey._tables import Table
from predprey.functional_responses._errors import first_misfit
from predprey.functional_responses._experiment import Experiment
from predprey_fit.decide import (
    checks,
    columns,
    controls,
    counts,
    doubts,
    headings,
    layout,
)
from predprey_fit.options import Options
from predprey_fit.read.labels import (
    CAUTION,
    Mask,
    labels,
    picked,
)
from predprey_fit.read.request import Request, listed, option, quote
from predprey_fit.read.sheet import Places, Sheet, Values, open_sheet

MOST_GROUPS = 30
SUPPLIES = {
    "depleted": "Eaten prey were not replaced, so depletion is allowed for.",
    "replaced": "Eaten prey were replaced, so their number stayed constant.",
    "parasitised": "Hosts stayed and could be attacked again (Rogers's equation).",
}


@dataclass(frozen=True, eq=False)
class Trials:
    """A table's usable rows, the errors that suit them, and how both were chosen.

    `sheet` has just those rows. `unused` are the columns that might divide them, and
    `groups` gives each row's labels under `by`. `mortality_error` is relative, and
    `share` is the part of the whole table that these rows are.
    """

    experiment: Experiment
    errors: str
    sheet: Sheet
    headings: dict[str, str]
    unused: list[int]
    groups: list[tuple[str, ...]]
    by_columns: list[int]
    mortality_error: float
    choices: list[str]
    left_out: list[tuple[object, str]]
    warnings: list[str]
    share: float = 1.0

    @property
    def by(self) -> list[str]:
        """The headings of the columns that make the groups."""
        return [self.sheet.headings[k] for k in self.by_columns]

    def select(self, rows: NDArray[np.intp]) -> "Trials":
        """Return some of the trials, without what was said of the whole table."""
        return replace(
            self,
            experiment=self.experiment.select(rows),
            sheet=self.sheet.select(rows),
            groups=[self.groups[k] for k in rows],
            left_out=[],
            warnings=[],
            share=len(rows) / len(self.experiment),
        )


def read_trials(table: Table, options: Options) -> Trials:
    """Read and check the trials."""
    whole, sheet = _open(table, options)
    by, pooled = (
        [*dict.fromkeys(columns.find(sheet, name, flag) for name in names)]
        for names, flag in [(options.by, "--by"), (options.pool, "--pool")]
    )
    places = columns.place(sheet, options.chosen, options.given)
    warnings = list(doubts.of_columns(sheet, places, options.chosen))
    values = sheet.numbers(places)
    unused = sheet.unused(places)
    choices = list(sheet.notes)
    checks.refuse_odd_numbers(sheet, places, values)
    _complete(sheet, places, values, options, choices, warnings)
    warnings += counts.doubts(sheet, places, values, options)
    warnings += layout.doubts(sheet, places, values)
    choices.append(SUPPLIES[options.prey])
    hosts = any(
        headings.has("parasiti[sz]|mumm", sheet.headings[k]) for k in places.values()
    )
    if hosts and options.prey == "depleted":
        warnings.append("If a host could be attacked twice, add --prey parasitised.")

    control = _controls(sheet, places, values, options, choices, warnings)
    if not control.any() and any("!=" not in each for each in options.where):
        warnings += _lost_controls(whole, options)
    names = [labels(sheet, k) for k in by]
    groups = [tuple(texts[k] for texts in names) for k in range(len(sheet.rows))]
    reasons = checks.reasons_to_leave_out(sheet, places, values, control)
    for k, texts in zip(by, names, strict=True):
        blank = (reasons == "") & (np.array(texts) == "")
        reasons[blank] = f"{quote(sheet.headings[k])} has no value"
        if blank.mean() > 0.25:
            warnings.append(
                f"{CAUTION}{blank.sum():,} of {len(blank):,} rows have no "
                f"{quote(sheet.headings[k])}, and are left out. If a blank is a "
                "treatment, give it a name."
            )
    errors, reason = _choose_errors(options, sheet, values, reasons == "", warnings)
    choices.append(f"Errors are {errors}, {reason}.")
    if (
        errors == "lognormal"
        and (zero := (reasons == "") & (values["eaten"] == 0)).any()
    ):
        reasons[zero] = "nothing was eaten, and 0 has no logarithm"
        warnings.append(
            "Leaving out zeros overstates feeding. If you have the counts behind "
            "these numbers, fit those with binomial or Poisson errors."
        )

    kept = np.flatnonzero(reasons == "")
    left_out = [(r, why) for r, why in zip(sheet.rows, reasons, strict=True) if why]
    rates, error = _mortality(values, control, groups, kept, options, choices)
    experiment = Experiment(
        *(values[name][kept] for name in ("prey", "predators", "eaten", "time")),
        depleted=options.depleted,
        parasitoid=options.prey == "parasitised",
        mortality=rates,
    )
    # Where one of the three counts was worked out, blame the one that was given.
    source = {"prey": places.get("remaining", 0), "eaten": places.get("remaining", 0)}
    source |= places
    if misfit := first_misfit(errors, experiment):
        name, k, fault = misfit
        percent = counts.like_percentages(experiment.eaten, experiment.prey)
        hint = f" {columns.MULTIPLY}" * percent
        raise ValueError(f"{sheet.address(source[name], kept[k])} {fault}{hint}")
    titles = {"prey": "prey"} | {role: sheet.headings[k] for role, k in places.items()}
    titles.setdefault("eaten", "eaten")
    if lack := checks.shortfall(experiment, titles, left_out):
        raise ValueError(lack)
    if options.depleted and len(over := kept[experiment.eaten > experiment.prey]):
        warnings.append(
            f"{sheet.address(source['eaten'], over[0])} is more than the number "
            f"offered ({len(over)} of {len(kept)} rows are). Were eaten prey replaced?"
        )
    others = [k for k in unused if k not in by]
    choices.insert(len(sheet.notes), _columns_note(sheet, places, others))
    return Trials(
        experiment,
        errors,
        sheet.select(kept),
        titles,
        [k for k in others if k not in pooled],
        [groups[k] for k in kept],
        by,
        error,
        choices,
        left_out,
        warnings,
    )


def _open(table: Table, options: Options) -> tuple[Sheet, Sheet]:
    """Return the whole table, and the rows that the user wants."""
    named = partial(columns.named, options.chosen)
    placed = sum((name or "").isdecimal() for name in options.chosen.values())
    request = Request(
        named, 3, options.sheet, options.decimal, has_options=True, placed=placed
    )
    sheet = open_sheet("The table", table, request)
    if not options.where:
        return sheet, sheet
    rows = _picked(sheet, options.where, "--where")
    sheet.notes.append(
        f"{rows.sum():,} of {len(rows):,} rows meet {listed(options.where)}."
    )
    return replace(sheet, notes=[]), sheet.select(np.flatnonzero(rows))


def _lost_controls(whole: Sheet, options: Options) -> list[str]:
    """Warn if prey died in controls that --where has left out.

    This skips the doubts and checks of `read_trials`, so that a row of totals or an
    absurd number among the rows left out cannot silence the warning.
    """
    try:
        places = columns.place(whole, options.chosen, options.given)
        values = whole.numbers(places)
        _complete(whole, places, values, options, [], [])
        control = _controls(whole, places, values, options, [], [])
    except ValueError:  # the rows left out need not be readable
        return []
    if not (values["eaten"][control] > 0).any():
        return []
    flags = []
    for condition in (each for each in options.where if "!=" not in each):
        if not (_picked(whole, [condition], "--where") & control).any():
            name = condition.partition("=")[0].strip()
            texts = np.array(labels(whole, columns.find(whole, name, "--where")))
            flags += [
                f"{name}={text or 'NA'}" for text in np.unique(texts[control])[:3]
            ]
    remedy = " ".join(f"--where {columns.shell_word(x)}" for x in dict.fromkeys(flags))
    advice = f" To keep them, add {remedy}." if flags else ""
    return [
        f"{CAUTION}--where leaves out all {control.sum()} controls, in which prey "
        f"died, so such deaths count as eaten.{advice}"
    ]


def _picked(sheet: Sheet, conditions: Sequence[str], flag: str) -> Mask:
    return picked(sheet, conditions, flag, partial(columns.find, sheet, flag=flag))


def _columns_note(sheet: Sheet, places: Places, unused: list[int]) -> str:
    used = ", ".join(f"{r} is {quote(sheet.headings[k])}" for r, k in places.items())
    others = [sheet.headings[k] for k in unused if sheet.headings[k]]
    return f"Columns: {used}." + f" Not fitted: {listed(others)}." * bool(others)


def _complete(
    sheet: Sheet,
    places: Places,
    values: dict[str, Floats],
    options: Options,
    choices: list[str],
    warnings: list[str],
) -> None:
    """Fill in the values that have no column."""
    if "remaining" in places:
        checks.refuse_odd_survivors(sheet, places, values, depleted=options.depleted)
        if "prey" in places:
            values["eaten"] = np.round(values["prey"] - values["remaining"], 12)
            choices.append("The number eaten is the prey less those remaining.")
        else:
            values["prey"] = values["eaten"] + values["remaining"]
            choices.append("The prey offered are those eaten plus those remaining.")
    for name, given in options.constants.items():
        if name not in places:
            values[name] = np.full(len(sheet.rows), float(given or 1))
            assumed = {"predators": "one predator", "time": "a duration of 1"}[name]
            choices.append(
                f"No {name} column is used, so it is {given:g} in every row."
                if given
                else f"With no {name} column, {assumed} is assumed (--{name})."
            )
        elif given is not None:
            warnings.append(
                f"The time given, {given:g}, is ignored: column "
                f"{quote(sheet.headings[places[name]])} is used. To ignore the column, "
                f"give '' for {option('time_column')}."
            )


def _controls(
    sheet: Sheet,
    places: Places,
    values: Values,
    options: Options,
    choices: list[str],
    warnings: list[str],
) -> Mask:
    """Return the rows that had no predator."""
    counted: Mask = values["predators"] == 0
    if options.controls is not None:
        named = [condition for condition in options.controls if condition]
        return counted | (_picked(sheet, named, "--controls") if named else False)
    unused = sheet.unused(places)
    labelled, notes, unsure = controls.by_label(sheet, unused, values)
    if "predators" in places:  # a count outranks a label
        return np.where(np.isnan(values["predators"]), labelled, counted)
    choices += notes
    warnings += unsure
    if not labelled.any():
        warnings += controls.unlabelled(sheet, unused, values)
    return labelled


def _mortality(
    values: Values,
    control: Mask,
    groups: list[tuple[str, ...]],
    kept: NDArray[np.intp],
    options: Options,
    choices: list[str],
) -> tuple[Floats, float]:
    """Return each trial's death rate, from its own group's controls if it has any."""
    rates = np.zeros(len(kept))
    if not control.any() or not len(kept):
        return rates, 0.0
    # A control's duration is often left blank.
    usual, time = np.median(values["time"][kept]), values["time"]
    values = {**values, "time": np.where(np.isnan(time), usual, time)}
    usable = control & (values["prey"] * values["time"] > 0) & (values["eaten"] >= 0)
    estimate = partial(controls.mortality, values, depleted=options.depleted)
    rate, error = estimate(usable) if usable.any() else (0.0, 0.0)
    if not rate:
        choices.append("No prey are recorded as dying in the controls.")
        return rates, 0.0
    rates += rate
    own = False
    if options.by:
        names = np.array(groups)
        # A label that no feeding trial has, such as "none", suits every group.
        general = np.column_stack([~np.isin(x, x[kept]) for x in names.T])
        for group in np.unique(names[kept], axis=0)[:MOST_GROUPS]:
            member = (names == group).all(axis=1)
            theirs = usable & member
            if not theirs.any():
                theirs = usable & ((names == group) | general).all(axis=1)
            if theirs.any() and theirs.sum() < usable.sum():
                rates[member[kept]], their_error = estimate(theirs)
                error, own = max(error, their_error), True
    choices.append(
        f"Prey died in the {usable.sum()} controls without predators. The fits allow "
        f"for this background mortality, {rate:.3g} per unit of time"
        f"{' overall, with each group given that of its own controls' * own}."
    )
    return rates, error


def _choose_errors(
    options: Options, sheet: Sheet, values: Values, usable: Mask, warnings: list[str]
) -> tuple[str, str]:
    if options.errors is not None:
        return options.errors, "as asked"
    if len(fractions := np.flatnonzero(usable & (values["eaten"] % 1 > 0))):
        if len(fractions) < 0.3 * usable.sum():
            warnings.append(
                f"{CAUTION}A few numbers eaten are not whole, so all are taken for "
                "means (see Choices). If those rows summarise others, delete them. If "
                "they are part-eaten prey, round them."
            )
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
