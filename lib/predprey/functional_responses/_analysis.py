"""Skalski's whole procedure on one table of trials."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from predprey._checks import generator, whole_number
from predprey._tables import Table
from predprey.functional_responses import _diagnosis, _evidence, _report
from predprey.functional_responses._bootstrap import Bootstrap, resample
from predprey.functional_responses._fitting import Fit, best_fit
from predprey.functional_responses._models import MODELS
from predprey.functional_responses._trials import Trials, read_trials


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """What :func:`analyse` found. ``print`` it for the report of ``predprey fit``.

    Attributes
    ----------
    errors : str
        The kind of error that was assumed.
    fits : dict of str to Fit
        Each model's fit. ``fits["H2"].experiment`` holds the rows that were used.
    estimates : pandas.DataFrame
        A row for each ``model`` and ``parameter``, handling time included, with its
        ``estimate``, the 95% limits ``low`` and ``high``, and a ``note``.
    ranking : pandas.DataFrame
        Indexed by model, best first: ``k``, ``loglik``, ``aic``, ``aicc``, the gap to
        the best, ``delta``, and the Akaike ``weight``.
    tests : pandas.DataFrame
        A row for each pair, ``first`` and ``second``: the ``statistic`` T, the P-values
        ``p_first`` and ``p_second`` of :func:`compare`, and the ``inference``.
    dispersion : float
        The variance about the best fit, over what its errors allow. NaN if lognormal.
    conclusion : str
        What the data support, in plain words.
    choices, warnings : tuple of str
        Everything that was assumed, and every reason for doubt.
    left_out : pandas.DataFrame
        Each ``row`` that was not used, and the ``reason``.
    failed_refits : dict of str to int
        For each model that was bootstrapped, the refits that did not converge.
    headings : dict of str to str
        The table's own headings for ``prey``, ``predators``, ``eaten`` and ``time``.
    """

    errors: str
    fits: dict[str, Fit]
    estimates: pd.DataFrame
    ranking: pd.DataFrame
    tests: pd.DataFrame
    dispersion: float
    conclusion: str
    choices: tuple[str, ...]
    warnings: tuple[str, ...]
    left_out: pd.DataFrame
    failed_refits: dict[str, int]
    headings: dict[str, str]

    @property
    def best(self) -> str:
        """The model that ranks first."""
        return str(self.ranking.index[0])

    def to_dict(self) -> dict[str, Any]:
        """Return what ``predprey fit --json`` prints, with None for NaN or infinity."""
        return _report.as_dict(self)

    def __repr__(self) -> str:
        return _report.as_text(self)


def analyse(
    table: Table,
    *,
    prey: str = "depleted",
    errors: str | None = None,
    replicates: int = 2000,
    seed: int | np.random.Generator = 0,
    time: float | None = None,
    predators: float | None = None,
    prey_column: str | None = None,
    predators_column: str | None = None,
    eaten_column: str | None = None,
    time_column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Analysis:
    r"""Fit H2, BD, CM and HV to a table of feeding trials, and compare them.

    Models with k parameters, counting σ for lognormal errors, are ranked on n rows by

    .. math:: \mathrm{AICc} = -2 \ln L + 2k + \frac{2k(k+1)}{n-k-1}

    Parameters
    ----------
    table : pandas.DataFrame, dict, path or open file
        A row for each trial, with the prey offered, the predators, the prey eaten by
        all of them, and perhaps the duration. A file may be CSV, TSV or xlsx.
    prey : {"depleted", "replaced"}
        Whether eaten prey were replaced during a trial.
    errors : {"lognormal", "binomial", "poisson"}, optional
        By default whole counts are binomial if depleted and Poisson if replaced, and
        anything else is lognormal.
    replicates : int
        Bootstrap replicates for each model. 0 skips the intervals and tests.
    seed : int or numpy.random.Generator
        Fixes the bootstrap.
    time, predators : float, optional
        The duration, for a table without that column (1 by default), and the number of
        predators if it never varied. The duration's unit is that of the results.
    prey_column, predators_column, eaten_column, time_column : str, optional
        Headings, where they are not the usual ones. An empty `time_column` means none.
    sheet : str, optional
        The sheet of a workbook, if several have such a table.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the numbers leave it in doubt.

    Raises
    ------
    ValueError
        If the table cannot be read beyond doubt, with the row, column and remedy.
    """
    whole_number("replicates", replicates, least=0)
    streams = dict(zip(MODELS, generator(seed).spawn(len(MODELS)), strict=True))
    trials = read_trials(
        table,
        prey=prey,
        errors=errors,
        constants={"predators": predators, "time": time},
        chosen={
            "prey": prey_column,
            "predators": predators_column,
            "eaten": eaten_column,
            "time": time_column,
        },
        sheet=sheet,
        decimal=decimal,
    )
    choices, warnings = list(trials.choices), list(trials.warnings)
    fits = _fit_models(trials, choices)

    bootstraps: dict[str, Bootstrap] = {}
    if not replicates:
        choices.append("The bootstrap is skipped, so there are no intervals or tests.")
    elif trials.errors == "lognormal" and min(f.sigma for f in fits.values()) < 1e-9:
        warnings.append("A model fits exactly, which leaves no error to bootstrap.")
    else:
        bootstraps = {m: resample(fits[m], replicates, streams[m]) for m in fits}
        seeded = f", with seed {seed}" if isinstance(seed, int | np.integer) else ""
        choices.append(f"Each model is bootstrapped {replicates:,} times{seeded}.")
        if replicates < 500:
            warnings.append("With under 500 replicates, intervals and tests are rough.")

    ranking = _evidence.rank(fits)
    if ranking.aicc.isna().any():
        warnings.append(
            "There are too few rows for AICc, so models are ranked by AIC, which "
            "favours interference too readily."
        )
    dispersion, inflation = math.nan, 1.0
    if trials.errors != "lognormal":
        best = fits[ranking.index[0]]
        dispersion, p_value = _diagnosis.dispersion(best)
        if p_value < 0.05:
            inflation = dispersion
            warnings.append(_diagnosis.overdispersion(best, dispersion, trials.rows))
    loose = {model: _diagnosis.unidentified(fit) for model, fit in fits.items()}
    for model, fit in fits.items():
        warnings += _diagnosis.doubts(fit, loose[model], bootstraps.get(model))
    estimates = [
        _evidence.estimates(f, loose[m], bootstraps.get(m)) for m, f in fits.items()
    ]
    tests = [_evidence.test(*pair) for pair in combinations(bootstraps.values(), 2)]
    return Analysis(
        trials.errors,
        fits,
        pd.concat(estimates, ignore_index=True),
        ranking,
        pd.DataFrame(tests, columns=_evidence.Test._fields),
        dispersion,
        _evidence.conclusion(fits, inflation),
        tuple(choices),
        tuple(warnings),
        pd.DataFrame(trials.left_out, columns=["row", "reason"]),
        {model: each.failed for model, each in bootstraps.items()},
        trials.headings,
    )


def _fit_models(trials: Trials, choices: list[str]) -> dict[str, Fit]:
    """Fit the models that the design allows, and add the reasons to `choices`."""
    data = trials.experiment
    one_level = np.ptp(data.predators) == 0
    densities = bool(data.predators.min() < 1 and not one_level)
    if one_level:
        choices.append(
            f"H2 alone is fitted: with only one predator level, {data.predators[0]:g}, "
            "interference cannot be measured."
        )
    if densities:
        choices.append(
            "Some predator numbers are below 1, so they are taken as densities: BD and "
            "CM use P, not P - 1."
        )
    return {
        model: best_fit(data, model, densities, trials.errors)
        for model in (MODELS[:1] if one_level else MODELS)
    }
