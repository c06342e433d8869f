"""Look for the reason why data sets 10 and 11 do not give the published fits."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from predprey._checks import Floats
from predprey._lazy import pd
from .._checked import prey_eaten
from .._comparison import observed
from .._experiment import Experiment
from .._fitting import fit
from .._parameters import FunctionalResponse
from ..model import residual
from .data_sets import published_table, read_experiment


def variants(experiments: dict[int, Experiment]) -> pd.DataFrame:
    """Fit CM, the published choice for both sets, to other readings of their data."""
    amphipods, damselflies = experiments[10], experiments[11]
    longer = "vonWesternhagen_1976/vonWesternhagen_1976_{}hr.csv".format
    lone = damselflies.predators == 1
    shortfall = np.exp(_log_ratios(11, damselflies)[lone].mean())
    scaled_up = damselflies.eaten / np.where(lone, shortfall, 1)
    readings = {
        (10, "2 h trials (our choice)"): amphipods,
        (10, "4 h trials"): read_experiment(longer(4), 4),
        (10, "8 h trials"): read_experiment(longer(8), 8),
        (10, "2 h, without single prey"): amphipods.select(amphipods.prey > 1),
        (11, "file i1 (our choice)"): damselflies,
        (11, "file i2"): read_experiment("Uttley_1980/Uttley_1980_i2.csv", 24),
        (11, "i1, without lone predators"): damselflies.select(~lone),
        (11, "i1, lone predators scaled up"): replace(damselflies, eaten=scaled_up),
    }
    rows = []
    for (number, reading), data in readings.items():
        bd, cm = fit(data, "BD"), fit(data, "CM")
        T = observed(bd, cm)
        rows.append({"set": number, "reading": reading, **cm.estimates, "statistic": T})
    return pd.DataFrame(rows)


def residuals(experiments: dict[int, Experiment]) -> pd.DataFrame:
    """Divide the data by the published curve; average by predator and by prey level."""
    rows = []
    for number, factor in [(10, "prey"), (11, "predators")]:
        data = experiments[number]
        levels = pd.Series(_log_ratios(number, data)).groupby(getattr(data, factor))
        rows += [(number, factor, k, np.exp(mean)) for k, mean in levels.mean().items()]
    return pd.DataFrame(rows, columns=["set", "factor", "level", "ratio"])


def _log_ratios(number: int, data: Experiment) -> Floats:
    appendix = published_table("appendix1")
    a, b, c = appendix.loc[appendix["set"] == number, "estimate"].astype(float)
    published = FunctionalResponse("CM", a, b, c)
    curve = prey_eaten(published, data.prey, data.predators, data.duration)
    return residual(data.eaten, curve)
