"""Deliberately wrong versions of the reanalysis, which its checks ought to fail."""

from dataclasses import replace

import numpy as np

from .._experiment import simulate
from .._fitting import Fit, best_fit
from .._parameters import MODELS

# Each control, and the number of replicates in its stored result.
CONTROLS = {"H2": 250, "BD": 250, "CM": 250, "small sigma": 2000, "large sigma": 2000}


def wrong_fits(
    control: str, fits: dict[str, Fit], rng: np.random.Generator
) -> dict[str, Fit]:
    """Return what takes the place of each model's fit to one data set."""
    if control in MODELS:
        truth, real = fits[control], fits[control].experiment
        trials = truth.response, real.prey, real.predators, real.duration
        data = simulate(*trials, sigma=truth.sigma, seed=rng, depleted=real.depleted)
        return {model: best_fit(data, model, False, "lognormal") for model in fits}
    # Sigma follows from SS. One factor for all of BD, CM and HV leaves T as it was.
    n = len(fits["BD"].experiment)
    factor = (n - 3) / n if control == "small sigma" else 1.5**2
    return {
        model: replace(each, sum_of_squares=factor * each.sum_of_squares)
        for model, each in fits.items()
    }
