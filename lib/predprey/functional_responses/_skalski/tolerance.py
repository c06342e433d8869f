"""Where a bootstrap the size of the dissertation's could land, given ours.

Both bootstraps are random, so the bands are beta-binomial: they allow for the error of
the published 500 replicates and for the error of our own. Bands are wide enough to hold
a number of `checks` together 95% of the time, so one check gives the central 95%.
"""

from functools import cache

import numpy as np

from predprey._checks import Floats
from predprey._lazy import betaln

PUBLISHED_REPLICATES = 500
# Eight sets have the dissertation's input, each with 6 interval ends and 6 P-values.
CHECKS = 8 * 12


def share_band(share: float, replicates: int, checks: int = CHECKS) -> Floats:
    """Return the least and most for a P-value that our `replicates` put at `share`."""
    hits = share * replicates
    return _band(PUBLISHED_REPLICATES, hits + 0.5, replicates - hits + 0.5, checks)


def quantile_band(sample: Floats, level: float, checks: int = CHECKS) -> Floats:
    """Return the least and most for the `level` quantile of a smaller `sample`."""
    rank = level * (PUBLISHED_REPLICATES + 1)
    ours_below = _band(len(sample), rank, PUBLISHED_REPLICATES + 1 - rank, checks)
    return np.asarray(np.quantile(sample, ours_below))


@cache
def _band(trials: int, alpha: float, beta: float, checks: int) -> Floats:
    """Return the two tail quantiles of a beta-binomial count, as shares of `trials`."""
    k = np.arange(trials + 1)
    ways = -np.log(trials + 1) - betaln(trials - k + 1, k + 1)
    log_chance = ways + betaln(k + alpha, trials - k + beta) - betaln(alpha, beta)
    cumulative = np.exp(log_chance).cumsum()
    band = np.searchsorted(cumulative, [0.025 / checks, 1 - 0.025 / checks]) / trials
    band.flags.writeable = False
    return band
