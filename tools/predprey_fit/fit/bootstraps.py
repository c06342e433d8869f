"""Bootstraps that allow for more scatter than the errors say."""

import numpy as np
from scipy.optimize import nnls

from predprey._checks import Floats
from predprey.functional_responses._bootstrap import Bootstrap, Sampler, resample
from predprey.functional_responses._errors import on_fitted_scale, pearson_residuals
from predprey.functional_responses._fitting import Fit


def robust_bootstraps(
    fit: Fit,
    best: Fit,
    mortality_error: float,
    replicates: int,
    rng: np.random.Generator,
) -> list[Bootstrap]:
    """Simulate from a fit, and then reweight its trials."""
    return [
        resample(fit, replicates, rng, _simulating(fit, best, mortality_error)),
        resample(fit, replicates, rng, _reweighting(fit, mortality_error), alone=True),
    ]


def _simulating(fit: Fit, best: Fit, mortality_error: float) -> Sampler:
    """Simulate from `fit`, with as much scatter as there is about the `best` fit.

    A count's variance is inflated by 1 + u + v·N, with the mean for N if Poisson.
    Each replicate has its own draw of how far that estimate may be out.
    """
    data, errors, expected = fit.experiment, fit.errors, fit.predicted
    n, size = len(data), len(best.estimates)
    freedom, excess = float(n - size), np.zeros(n)
    if errors != "lognormal":
        scale = data.prey - 1 if errors == "binomial" else best.predicted
        terms = np.column_stack([scale > 0, scale / scale.max()])
        squares = pearson_residuals(errors, data, best.predicted) ** 2
        excess = terms @ nnls(terms, squares * n / freedom - 1)[0]
        # If the excess lies in a few large trials, only they have measured it.
        weights = (1 + excess) ** 2
        informative = weights.sum() ** 2 / (weights @ weights)
        freedom = min(max(informative - size, 3), freedom)
        excess *= (freedom + size) / freedom * (n - size) / n

    def sample(count: int, rng: np.random.Generator) -> tuple[Floats, None, Floats]:
        variance = np.minimum(freedom / rng.chisquare(freedom, (count, 1)), 100)
        inflation = variance if errors == "lognormal" else 1 + variance * excess
        drawn = _overdispersed(fit, expected, inflation, rng)
        return drawn, None, _factors(mortality_error, count, rng)

    return sample


def _overdispersed(
    fit: Fit, expected: Floats, inflation: Floats, rng: np.random.Generator
) -> Floats:
    """Draw a row of outcomes for each row of `inflation`, a factor on the variance.

    They are on the fitted scale. Counts are negative binomial or beta-binomial.
    """
    prey, shape = fit.experiment.prey, (len(inflation), len(expected))
    if fit.errors == "lognormal":
        return rng.normal(np.log(expected), fit.sigma * np.sqrt(inflation), shape)
    if fit.errors == "poisson":
        excess = np.maximum(inflation - 1, 1e-9)
        return rng.poisson(rng.gamma(expected / excess, excess, shape)).astype(float)
    chance = np.minimum(expected / prey, 1)
    size = 1 / np.clip((inflation - 1) / np.maximum(prey - 1, 1), 1e-15, 0.99) - 1
    chance = rng.beta(chance * size + 1e-12, (1 - chance) * size + 1e-12, shape)
    return rng.binomial(prey.astype(np.int64), chance, shape).astype(float)


def _reweighting(fit: Fit, mortality_error: float) -> Sampler:
    """Resample the trials, by random weights so that no density is ever lost."""
    seen = on_fitted_scale(fit.errors, fit.experiment.eaten)
    n = len(seen)
    shape = (n - len(fit.estimates)) / n  # residuals understate the scatter

    def sample(count: int, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        weights = rng.gamma(shape, 1 / shape, (count, n)) + 1e-6
        return np.tile(seen, (count, 1)), weights, _factors(mortality_error, count, rng)

    return sample


def _factors(error: float, count: int, rng: np.random.Generator) -> Floats:
    return rng.gamma(error**-2, error**2, count) if error else np.ones(count)
