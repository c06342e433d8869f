"""Look for columns that the fit leaves out, and should not."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey.functional_responses._comparison import LEVEL
from predprey.functional_responses._deviance_test import (
    Curve,
    DevianceTest,
    curve_of,
    deviance_test,
)
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import best_fit
from predprey_fit.decide import controls, headings
from predprey_fit.decide.columns import as_typed, shell_word
from predprey_fit.decide.trials import MOST_GROUPS, Trials
from predprey_fit.fit.shape import Form
from predprey_fit.read.labels import as_numbers, labels
from predprey_fit.read.numbers import is_number
from predprey_fit.read.request import listed, quote

# The chance of a warning, over all columns together, if no groups differ. Columns that
# are headed as treatments share a second such chance, so that others cannot dilute it.
CLEARLY = 0.02
TREATMENT = r"species|\bspp?\b|treat|\b(trt|ttt)\b|stage|instar|temp"
BATCH = r"\b(date|block|batch|plate|rep)"
GROUP_SIZES = r"\b(single|solo|solitary|alone|lone|pair|trio|group|crowd|multi)\w*"
# Such as "Npredator" or "No. of crabs", which leave no doubt that they are counts.
TALLY = r"^(n|no|nb|nr|num\w*) \w|^n(o|um)?(pred|paras)|count|dens|abund"
Codes = NDArray[np.intp]


class Split(NamedTuple):
    """A column whose groups differ. If `confounded`, that could mimic interference."""

    column: int
    names: list[str]
    test: DevianceTest
    confounded: bool


def splits(trials: Trials, form: Form) -> list[Split]:
    """Return the unused columns whose groups clearly differ, the clearest first."""
    data, errors = trials.experiment, trials.errors
    candidates, found = list(_candidates(trials)), []
    if not candidates:
        return []
    plain = form._replace(model="HQ" if form.model == "HQ" else "H2")
    pooled, pooled_plain = form.fitted(data)[0], plain.fitted(data)[0]
    titles = trials.sheet.headings
    treatments = [k for k, *_ in candidates if headings.has(TREATMENT, titles[k])]
    for column, names, codes in candidates:
        rivals = treatments if column in treatments else candidates
        level = CLEARLY / len(rivals) * trials.share
        apart = _separately(data, codes, form)
        test = deviance_test(data, errors, pooled, apart)
        confounded = False
        if form != plain and _explained(np.log(data.predators), codes) > 0.5:
            # The groups must account for what looked like interference.
            apart_plain = _separately(data, codes, plain)
            between = deviance_test(data, errors, pooled_plain, apart_plain)
            within = deviance_test(data, errors, apart_plain, apart)
            # Many like groups at each number of predators are replicates.
            few = len(names) <= len(np.unique(data.predators))
            confounded = within.p_value > LEVEL and (few or test.p_value < level)
            test = between if confounded else test
        if confounded or test.p_value < level:
            found.append(Split(column, names, test, confounded))

    def rank(x: Split) -> tuple[bool, bool, float]:
        return not x.confounded, _is_bookkeeping(trials, x.column), -_strength(x.test)

    return sorted(found, key=rank)


def _is_bookkeeping(trials: Trials, column: int) -> bool:
    """Say whether a column is of batches or arenas, which rank below treatments."""
    return headings.has(rf"{BATCH}|{headings.UNIT}", trials.sheet.headings[column])


def warning(trials: Trials, found: Sequence[Split]) -> str:
    """Name the columns, and show what to do."""
    sheet, (first, *others) = trials.sheet, found
    heading, typed = quote(sheet.headings[first.column]), as_typed(sheet, first.column)
    groups = f"{heading} ({listed(first.names, 3)})"
    if first.confounded:
        text = (
            f"The groups in {groups} are confounded with the number of predators, so a "
            f"difference between them could pass for interference. Add --by {typed} to "
            f"fit each. If it only labels that number, add --pool {typed}."
        )
    else:
        text = (
            f"The groups in {groups} clearly differ, and these results pool them. Add "
            f"--by {typed} to fit and compare them."
        )
        if "predators" not in trials.headings and _could_count(heading, first.names):
            text += f" If it counts predators, add --predators-column {typed} instead."
        elif "predators" not in trials.headings and _spell_counts(first.names):
            text += " If they count predators, add a column 'predators' instead."
        elif "predators" not in trials.headings:
            text += _control_hint(trials, first)
    also = listed([sheet.headings[each.column] for each in others], 5)
    return text + f" The trials also differ by {also}." * bool(others)


def _control_hint(trials: Trials, split: Split) -> str:
    """Point to a group that lost prey as controls do."""
    data, sheet = trials.experiment, trials.sheet
    texts = np.array(labels(sheet, split.column))
    few = [
        name
        for name in split.names
        if (name in ("0", "1") or not is_number(name))  # and so not a temperature
        and controls.seem_unhunted(texts == name, data.prey, data.eaten)
    ]
    if not 0 < len(few) <= len(split.names) / 2 or data.mortality.any():
        return ""
    heading = sheet.headings[split.column]
    flags = " ".join(f"--controls {shell_word(f'{heading}={x}')}" for x in few[:4])
    return f" If {listed(few, 4)} had no predator, add {flags} instead."


def predators_may_be_names(trials: Trials) -> bool:
    """Say whether the predators column could number animals, and not count them."""
    data, heading = trials.experiment, trials.headings["predators"]
    levels = np.unique(data.predators)
    if len(levels) < 2 or (levels % 1).any():
        return False
    in_sequence = len(levels) >= 0.7 * (np.ptp(levels) + 1)
    if headings.has(r"^(pred|predator|parasitoid) ?(no|nr|num|number|#)?$", heading):
        suspect = in_sequence or len(levels) >= 6 or levels[0] > 20
    else:
        suspect = in_sequence and len(levels) >= 7 and not headings.has(TALLY, heading)
    if not suspect:
        return False
    # CM with c = 1 has all the predators together eating what one would.
    counted = best_fit(data, "CM", False, trials.errors)
    lone = best_fit(as_one_predator(trials).experiment, "H2", False, trials.errors)
    more = deviance_test(data, trials.errors, curve_of(lone), curve_of(counted))
    return not (counted.response.c < 0.5 and more.p_value < 0.001)


def as_one_predator(trials: Trials) -> Trials:
    """Return the trials with the predators column set aside."""
    kept = {k: x for k, x in trials.headings.items() if k != "predators"}
    data = trials.experiment
    return replace(
        trials, experiment=replace(data, predators=np.array(1.0)), headings=kept
    )


def _candidates(trials: Trials) -> Iterator[tuple[int, list[str], Codes]]:
    """Yield each column that could be a treatment, with its labels and their codes."""
    data, seen = trials.experiment, set()
    for column in sorted(trials.unused, key=partial(_is_bookkeeping, trials)):
        heading = trials.sheet.headings[column]
        texts = labels(trials.sheet, column)
        codes, distinct = pd.factorize(np.array(texts, dtype=object))
        names, sizes = list(distinct), np.bincount(codes)
        groups = [n for n, size in zip(names, sizes, strict=True) if n and size >= 3]
        if not 2 <= len(groups) <= len(names) <= min(MOST_GROUPS, len(data) / 3):
            continue
        numeric = all(map(is_number, filter(None, names)))
        if (
            codes.tobytes() not in seen
            and not (headings.is_outcome(heading) and (numeric or len(names) <= 3))
            and _explained(np.log(data.prey), codes) < 0.95  # a code for the density
            and not _is_result(data, texts, codes, numeric)
            and not _labels_predators(data, heading, names, codes)
        ):
            seen.add(codes.tobytes())
            yield column, [name for name in names if name], codes


def _is_result(data: Experiment, texts: list[str], codes: Codes, numeric: bool) -> bool:
    """Say whether a column merely restates what was eaten."""
    share, left = data.eaten / data.prey, data.prey - data.eaten
    if codes.max() == 1:
        # A treatment, unlike a result, is spread over the densities by design.
        spread = pd.crosstab(codes, data.prey, normalize="index").to_numpy()
        return np.ptp(spread, axis=0).sum() > 0.15 and any(
            _explained(x.astype(float), codes) > 0.999 for x in (share > 0, left > 0)
        )
    values = as_numbers(texts)
    results = (data.eaten, share, left, data.eaten / data.predators)
    return numeric and any(
        np.ptp(x) and abs(values.rank().corr(pd.Series(x).rank())) > 0.95
        for x in results
    )


def _labels_predators(
    data: Experiment, heading: str, names: list[str], codes: Codes
) -> bool:
    """Say whether a column's labels just spell out the number of predators."""
    if _explained(data.predators, codes) < 0.999:
        return False
    numbers = [f"{data.predators[codes == k][0]:g}" for k in range(len(names))]
    spelled = all(
        headings.has(rf"(?<![\d]){number.replace('.', ' ')}(?!\d)", name)
        for number, name in zip(numbers, names, strict=True)
    )
    kind = headings.has(r"species|spp?\b|stage|instar|sex|site|\bid\b", heading)
    return not kind and (
        spelled
        or any(headings.has(GROUP_SIZES, name) for name in names)
        or headings.has(r"dens|^(n|no|num\w*)\b.*pred|group size", heading)
    )


def _explained(values: Floats, codes: Codes) -> float:
    """Return the share of some values' variance that lies between the groups."""
    if not np.ptp(values):
        return 0.0
    means = np.bincount(codes, values) / np.bincount(codes)
    within = ((values - means[codes]) ** 2).sum() / (len(values) - len(means))
    return float(1 - within / values.var(ddof=1))


def _separately(data: Experiment, codes: Codes, form: Form) -> Curve:
    expected, size = np.empty(len(data)), 0
    for rows in (codes == k for k in range(codes.max() + 1)):
        curve, _ = form.fitted(data.select(rows))
        expected[rows], size = curve.expected, size + curve.size
    return Curve(expected, size)


def _strength(test: DevianceTest) -> float:
    return test.statistic / test.inflation / max(test.df, 1)


def _spell_counts(names: list[str]) -> bool:
    """Say whether labels run "1 crab", "2 crabs", and not "1 day", "2 days"."""
    found = [re.fullmatch(r"\d\d? ?([^\W\d]{3,}?)(e?s)?", name) for name in names]
    nouns = {each[1].casefold() for each in found if each}
    return (
        all(found)
        and len(nouns) == 1
        and not headings.has(r"^(day|week|hour|min|deg|lit|pp[mt]|psu|lux)", *nouns)
    )


def _could_count(heading: str, names: list[str]) -> bool:
    other = headings.has(rf"{headings.MEASURE}|{BATCH}|day|week|level", heading)
    other = other or headings.has(headings.SERIAL, heading)
    other = other and not headings.has(headings.GROUP_SIZE, heading)
    whole = all(name.isdecimal() for name in names)
    return not other and whole and min(map(float, names)) <= 5
