"""Put the dissertation's question to every public experiment with one prey."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from predprey._lazy import pd
from predprey.downloads import _registry, fetch
from .._deviance_test import curve_of, deviance_test
from .._experiment import Experiment
from .._fitting import best_fit
from .._parameters import INTERFERENCE_MODELS, MODELS


def fit_public_sets() -> pd.DataFrame:
    r"""Fit H2, BD, CM and HV to the 72 public experiments with one prey.

    Counts have binomial errors, or Poisson if prey were replaced. Means have lognormal
    errors, as in the dissertation, and lose any zeros. With k parameters,

    .. math:: \mathrm{AIC} = -2 \ln L + 2k

    Returns
    -------
    pandas.DataFrame
        A row for each set and each way to read it, with ours marked ``preferred``.
        ``data/README.md`` lists the columns, under ``public_sets.csv``.

    Raises
    ------
    predprey.downloads.DataUnavailable
        If the raw files cannot be had.
    """
    # Find any missing file before the work starts.
    files = [(name, fetch(name), study) for name, study in _one_prey_files()]
    rows = []
    for name, path, study in files:
        table = pd.read_csv(path)
        about = {
            "set": path.stem,
            "study": name.partition("/")[0],
            "parasitoid": study["Predator.Parasitoid"] == "Parasitoid",
        }
        densities = study["Predator_Density_or_Count"] != "Count"
        for k, (prey, reading) in enumerate(_readings(name, table, study)):
            found = _fit(reading, prey, densities)
            rows.append(about | {"prey": prey, "preferred": k == 0} | found)
    return pd.DataFrame(rows)


def _one_prey_files() -> Iterator[tuple[str, dict[Any, Any]]]:
    """Yield each file's name, with what Novak and Stouffer say of its study."""
    details = pd.read_csv(fetch("dataset_details.csv")).query("Prey_Richness == 1")
    studies = details.set_index("Dataset_Folder").to_dict("index")
    for name in sorted(_registry()):
        if study := studies.get(name.partition("/")[0]):
            yield name, study


def _readings(
    name: str, table: pd.DataFrame, study: dict[Any, Any]
) -> list[tuple[str, pd.DataFrame]]:
    """Return each way to fit a set: ours first, and Novak and Stouffer's last."""
    if study["Parasitoid_Type"] == "Non-discriminating":
        return [(prey, table) for prey in ("parasitised", "depleted", "replaced")]
    if name.startswith("Chan_2017"):
        # We take these kills as one animal's, since that gives Skalski's sets 4 and 5.
        one_animal = table.assign(Time=table.Time / table.Npredator)
        return [("replaced", one_animal), ("replaced", table)]
    return [("replaced" if study["With_Prey_Replacement"] else "depleted", table)]


def _fit(table: pd.DataFrame, prey: str, densities: bool) -> dict[str, object]:
    means = "Nconsumed.mean" in table
    errors = "lognormal" if means else "poisson" if prey == "replaced" else "binomial"
    eaten = table["Nconsumed.mean" if means else "Nconsumed"]
    data = Experiment(
        table.Nprey,
        table.Npredator,
        eaten,
        table.Time,
        depleted=prey != "replaced",
        parasitoid=prey == "parasitised",
    )
    data = data.select(data.eaten > 0) if means else data
    fits = {model: best_fit(data, model, densities, errors) for model in MODELS}
    best = fits[max(INTERFERENCE_MODELS, key=lambda m: fits[m].log_likelihood)]
    test = deviance_test(data, errors, curve_of(fits["H2"]), curve_of(best))
    return {
        "errors": errors,
        "n": len(data),
        **{
            f"aic_{model}": 2 * (len(fit.estimates) + means - fit.log_likelihood)
            for model, fit in fits.items()
        },
        "inflation": np.nan if means else test.inflation,
        "p_value": test.p_value,
    }
