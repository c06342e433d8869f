"""Bootstraps that allow for more scatter than the errors say."""

import math

import numpy as np
from scipy.optimize import nnls
from scipy.special import chdtri, expit, logit

from predprey._checks import Floats
from predprey.functional_responses._bootstrap import Bootstrap, Sampler, resample
from predprey.functional_responses._errors import on_fitted_scale, pearson_residuals
from predprey.functional_responses._fitting import Fit
from predprey_fit.data import Trials
from predprey_fit.fit.curves import deviation, sloped
from predprey_fit.sandwich import sandwich

# The furthest that a replicate moves a prediction, as a log or a logit.
FURTHEST = 15


def robust_bootstraps(
    fit: Fit,
    best: Fit,
    trials: Trials,
    replicates: int,
    rng: np.random.Generator,
    block_seed: int,
) -> list[Bootstrap]:
    """Simulate from a fit, reweight its trials, and then perturb any whole blocks.

    There are none if the fit rests on one of the blocks alone. Every group has the same
    `block_seed`, so that a block in two groups moves both together.
    """
    error, blocked = trials.mortality_error, trials.blocks is not None
    by_block = _perturbing(fit, trials)
    if blocked and not by_block:
        return []
    found = [
        # The other models are refitted only for Skalski's tests, which blocks rule out.
        resample(fit, replicates, rng, _simulating(fit, best, error), alone=blocked),
        resample(fit, replicates, rng, _reweighting(fit, error), alone=True),
    ]
    if by_block:
        found.append(resample(fit, replicates, block_seed, by_block, alone=True))
    return found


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


def _perturbing(fit: Fit, trials: Trials) -> Sampler | None:
    """Move the curve by each block's pull on it, times a random multiplier.

    The multipliers follow Student's t. Resampling a few blocks would be too sure of
    itself, since no resample can lie beyond them.
    """
    if trials.blocks is None:
        return None
    data, errors, curve = fit.experiment, fit.errors, sloped(fit)
    basis, expected = curve.basis(data, errors), curve.expected
    residuals = pearson_residuals(errors, data, expected)
    scores, freedom = sandwich(basis, residuals, trials.blocks, np.eye(basis.shape[1]))
    if math.isnan(freedom):
        return None
    # On the scale of a log or a logit, no move gives an impossible outcome.
    if errors == "binomial":
        line = logit(np.clip(expected / data.prey, 1e-12, 1 - 1e-12))
    else:
        line = np.log(expected)
    moves = basis.T / (
        1 if errors == "lognormal" else deviation(data, errors, expected)
    )

    def sample(count: int, rng: np.random.Generator) -> tuple[Floats, None, Floats]:
        scale = np.sqrt(freedom / chdtri(freedom, rng.random((count, 1))))
        pulls = scale * rng.standard_normal((count, len(scores))) @ scores
        moved = line + np.clip(pulls @ moves, -FURTHEST, FURTHEST)
        if errors != "lognormal":
            moved = data.prey * expit(moved) if errors == "binomial" else np.exp(moved)
        own = np.random.default_rng([rng.integers(2**32), trials.positions[0]])
        return moved, None, _factors(trials.mortality_error, count, own)

    return sample


def _factors(error: float, count: int, rng: np.random.Generator) -> Floats:
    return rng.gamma(error**-2, error**2, count) if error else np.ones(count)
