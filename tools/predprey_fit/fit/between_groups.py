"""Compare groups of trials: one model against one for each, and each parameter."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey.functional_responses._comparison import LEVEL
from predprey.functional_responses._deviance_test import (
    Curve,
    curve_of,
    deviance_test,
)
from predprey.functional_responses._fitting import best_fit
from predprey_fit.decide import checks
from predprey_fit.decide.trials import MOST_GROUPS, Trials
from predprey_fit.findings import Findings
from predprey_fit.fit.estimates import QUOTED, widest_interval
from predprey_fit.read.request import listed, printable, quote

Rows = np.ndarray


def divide(trials: Trials) -> tuple[dict[tuple[str, ...], Rows], list[str]]:
    """Return the rows of each group that can be fitted, and why the others cannot."""
    members: dict[tuple[str, ...], list[int]] = {}
    for position, group in enumerate(trials.groups):
        members.setdefault(group, []).append(position)
    by = " and ".join(map(quote, trials.by))
    if len(members) > MOST_GROUPS:
        raise ValueError(
            f"There are {len(members):,} groups under {by}, and --by takes at most "
            f"{MOST_GROUPS}. Choose a column with fewer labels, or pick some rows with "
            "--where."
        )
    fitting, lacks = {}, []
    for group in _in_order(list(members)):
        rows = members[group]
        if lack := checks.shortfall(trials.experiment.select(rows), trials.headings):
            lacks.append(f"The group {listed(group)} is not fitted. {lack}")
        else:
            fitting[group] = np.array(rows)
    if not fitting:
        raise ValueError(
            f"No group under {by} can be fitted, so leave out --by. {lacks[0]}"
        )
    return fitting, lacks


def comparisons(
    trials: Trials, rows: Sequence[Rows], groups: Sequence[Findings]
) -> pd.DataFrame:
    """Test each model that every group has. The one that suits them best is first."""
    data, found = trials.experiment.select(np.concatenate(rows)), []
    for model in _shared_models(groups):
        fits = [group._models[model].fit for group in groups]
        apart = Curve(
            np.concatenate([fit.predicted for fit in fits]),
            sum(len(fit.estimates) for fit in fits),
        )
        one = best_fit(data, model, fits[0].response.include_self, trials.errors)
        found.append((model, *deviance_test(data, trials.errors, curve_of(one), apart)))
    names = ["model", "statistic", "df", "inflation", "p_value"]
    return pd.DataFrame(found, columns=names)


def differences(groups: Sequence[Findings]) -> pd.DataFrame:
    """Return each pair's differences, the second group less the first."""
    found = []
    for model in _shared_models(groups):
        estimated = [group._models[model] for group in groups]
        values = [each.values() for each in estimated]
        refits = [[x.to_dict("series") for x in each.refits()] for each in estimated]
        for i, j in combinations(range(len(groups)), 2):
            for name in (name for name in values[i] if name not in QUOTED):
                samples = [
                    second[name].to_numpy() - first[name].to_numpy()
                    for first, second in zip(refits[i], refits[j], strict=False)
                ]
                low, high = widest_interval(samples)
                p_value = max(map(_two_sided, samples), default=math.nan)
                loose = [name in estimated[k].loose for k in (i, j)]
                if samples and any(loose):
                    low = -math.inf if loose[0] else low
                    high = math.inf if loose[1] else high
                    p_value = math.nan
                pair = groups[i].group, groups[j].group
                difference = values[j][name] - values[i][name]
                found.append((model, *pair, name, difference, low, high, p_value))
    names = "model first second parameter difference low high p_value"
    return pd.DataFrame(found, columns=names.split())


def conclusion(by: Sequence[str], tests: pd.DataFrame) -> str:
    """Say whether the groups differ."""
    columns = " and ".join(map(quote, by))
    if tests.empty:
        return f"Only one group under {columns} could be fitted, so none is compared."
    model, p_value = tests.model[0], tests.p_value[0]
    verdict = "differ" if p_value < LEVEL else "do not clearly differ"
    size = "P < 0.001" if p_value < 0.001 else f"P = {p_value:.2g}"
    return (
        f"The groups under {columns} {verdict} ({size} for one {model} curve against "
        "one for each, allowing for any overdispersion)."
    )


def shown_model(found: Findings) -> str:
    """Return the model by which a report or a figure shows the groups."""
    if found.comparisons.empty:
        return found.groups[0].featured
    return str(found.comparisons.model[0])


def label(group: Mapping[str, str]) -> str:
    """Return a group's name, without any character that a terminal would obey."""
    text = printable(", ".join(group.values()))
    return text if len(text) <= 32 else f"{text[:18]}...{text[-11:]}"


def _in_order(groups: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Sort by each column in turn: numbers by size, and words as they first appear."""
    ranks = []
    for column in zip(*groups, strict=True):
        values = pd.to_numeric(pd.Series(column), errors="coerce")
        ranks.append(values if values.notna().all() else [*map(column.index, column)])
    return [groups[k] for k in np.lexsort(np.array(ranks[::-1]))]


def _shared_models(groups: Sequence[Findings]) -> list[str]:
    if len(groups) < 2:
        return []
    shared = [m for m in groups[0].fits if all(m in group.fits for group in groups)]
    weights = {
        m: sum(np.log(g.ranking.weight[m] + 1e-300) for g in groups) for m in shared
    }
    models = sorted(shared, key=weights.__getitem__, reverse=True)
    sigmoid = any(group.featured in ("H3", "HQ") for group in groups)
    return ["HQ", *models] if sigmoid and models[0] == "H2" else [*models, "HQ"]


def _two_sided(sample: Floats) -> float:
    known = sample[~np.isnan(sample)]
    tail = min((known <= 0).sum(), (known >= 0).sum())
    return float(min(2 * (tail + 1) / (len(known) + 1), 1))
