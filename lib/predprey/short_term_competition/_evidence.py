"""What nine published experiments with two prey say about eq. 1."""

from __future__ import annotations

import numpy as np

from predprey._checks import Floats
from predprey._lazy import fdtrc, pd, stdtrit
from predprey._paths import DATA
from ._trials import EQ_1, Trials, fit, load

IN_COMPANY = (*EQ_1, "r1", "r2")


def published_table(name: str) -> pd.DataFrame:
    """Return a table about the nine public experiments with two prey, indexed by set.

    Parameters
    ----------
    name : {"sets", "stouffer_novak"}
        The animals in each, or the AICs of Stouffer and Novak (2021).
    """
    if name not in ("sets", "stouffer_novak"):
        raise ValueError(f"name is {name!r}. Choose 'sets' or 'stouffer_novak'.")
    return pd.read_csv(DATA / "short_term_competition" / f"{name}.csv", index_col="set")


def fit_public_sets(*, trimmed: bool = False) -> pd.DataFrame:
    r"""Fit Eq. 1 to the nine public experiments, and test what it predicts.

    .. math:: f_i = \frac{a_i R_i}{1 + a_1 h_1 R_1 + a_2 h_2 R_2}

    Parameters
    ----------
    trimmed : bool
        Fit only Colton's two sets, each without its doubtful trial of 720 copepods.

    Returns
    -------
    pandas.DataFrame
        A row for each set, with one trial as the unit of time. ``data/README.md``
        lists the columns, under ``two_prey.csv``.

    Raises
    ------
    predprey.downloads.DataUnavailable
        If the raw files cannot be had.
    """
    sets = {name: load(file) for name, file in published_table("sets").file.items()}
    if trimmed:
        sets = {
            name: trials.only(trials.offered[1] != 720)
            for name, trials in sets.items()
            if "Colton" in str(name)
        }
    return pd.DataFrame({"set": name, **summarise(t)} for name, t in sets.items())


def summarise(trials: Trials) -> dict[str, float]:
    """Return all our results for one set, without any that its design cannot give."""
    eq_1 = fit(trials)
    found = {"trials": trials.mixed.size, **_models(trials, eq_1)}
    alone = trials.only(~trials.mixed)
    tested_alone = (alone.offered > 0).any(axis=1)
    predicted = np.full_like(trials.eaten, np.nan)
    if tested_alone.all():
        values, _ = fit(alone)
        predicted = trials.expected(values)
        found |= values | _prediction(trials, values, eq_1[1])
    for prey in np.flatnonzero(tested_alone):
        effect = relief(trials, int(prey), predicted[prey])
        found |= {f"{name}{prey + 1}": value for name, value in effect.items()}
    mixed = trials.only(trials.mixed)
    if np.ptp(mixed.offered[0] / mixed.offered[1]) > 0:
        found |= switching(mixed)
    return found


def relief(trials: Trials, prey: int, predicted: Floats) -> dict[str, float]:
    """Compare a prey's losses in mixed trials with those alone at the same densities.

    `prey` is 0 or 1, and `predicted` is a model's forecast of its loss in each trial.
    Return the ``ratio`` of the totals, with a 95% interval from ``low`` to ``high`` by
    the delta method, and the ``predicted`` total over the same denominator.
    """
    offered, eaten = trials.offered[prey], trials.eaten[prey]
    single = ~trials.mixed & (offered > 0)
    matched = trials.mixed & np.isin(offered, offered[single])
    levels, uses = np.unique(offered[matched], return_counts=True)
    alone = pd.Series(eaten[single]).groupby(offered[single])
    baseline = alone.mean()[offered[matched]].to_numpy()
    ratio = eaten[matched].sum() / baseline.sum()
    variance = (
        matched.sum() * np.var(eaten[matched] / ratio - baseline, ddof=1)
        + ((uses * alone.sem()[levels]) ** 2).sum()
    )
    t = stdtrit((alone.size()[levels] - 1).sum(), 0.975)
    factor = np.exp(t * np.sqrt(variance) / baseline.sum())
    return {
        "ratio": ratio,
        "low": ratio / factor,
        "high": ratio * factor,
        "predicted": predicted[matched].sum() / baseline.sum(),
    }


def switching(mixed: Trials) -> dict[str, float]:
    """Return the power `m` of a prey's share in its attack rate, and test 0 and 1."""
    names = (*EQ_1, "m")
    values, deviance = fit(mixed, names)
    scale = mixed.dispersion(mixed.expected(values), len(names))
    found = {"m": values["m"]}
    for m in (0, 1):
        F = (fit(mixed, fixed={"m": m})[1] - deviance) / scale
        found[f"p_m{m}"] = fdtrc(1, mixed.eaten.size - len(names), max(F, 0))
    return found


def _models(trials: Trials, eq_1: tuple[dict[str, float], float]) -> dict[str, float]:
    """Return each model's AIC, and the dispersion about eq. 1."""
    fits = {
        "linear": (2, fit(trials, EQ_1[:2])),
        "separate": (4, fit(trials, shared=False)),
        "eq1": (4, eq_1),
        "bias": (5, fit(trials, (*EQ_1, "w1"), fixed={"m": 1})),
    }
    found = {f"aic_{name}": trials.aic(best[1], k) for name, (k, best) in fits.items()}
    expected = trials.expected(eq_1[0])
    return found | {"dispersion": trials.dispersion(expected, len(EQ_1))}


def _prediction(
    trials: Trials, alone: dict[str, float], eq_1_deviance: float
) -> dict[str, float]:
    """Score the forecast of mixed trials, and test for new attack rates in them."""
    mixed = trials.only(trials.mixed)
    missed, ignoring = (
        (mixed.residuals(mixed.expected(alone, shared=shared)) ** 2).sum()
        for shared in (True, False)
    )
    values, deviance = fit(trials, IN_COMPANY)
    scale = trials.dispersion(trials.expected(values), len(IN_COMPANY))
    F = (eq_1_deviance - deviance) / 2 / scale
    return {
        "deviance_ratio": missed / ignoring,
        "r1": values["r1"],
        "r2": values["r2"],
        "p_company": fdtrc(2, (trials.offered > 0).sum() - len(IN_COMPANY), max(F, 0)),
    }
