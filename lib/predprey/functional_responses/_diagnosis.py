"""Reasons not to take a fit's estimates at face value."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.stats import chi2

from predprey.functional_responses._bootstrap import Bootstrap
from predprey.functional_responses._comparison import observed
from predprey.functional_responses._errors import on_fitted_scale, pearson_residuals
from predprey.functional_responses._fitting import Fit
from predprey.functional_responses._search import LARGEST_M, Search

# A point whose T against the peak is less than this is inside the 95% interval.
PROFILE_LIMIT = chi2.ppf(0.95, 1)


def unidentified(fit: Fit) -> list[str]:
    """Name the parameters on which the data set no upper limit.

    Each is pushed to an extreme while the others are refitted. If the likelihood barely
    falls, the estimate's size means little.
    """
    data, names = fit.experiment, list(fit.estimates)
    treatments = np.column_stack([data.prey, data.predators, data.duration])
    if len(np.unique(treatments[:, : 3 if data.depleted else 2], axis=0)) < len(names):
        return [*names, "handling_time"]
    search = Search(data, fit.response.model, fit.response.include_self, fit.errors)
    outcome = on_fitted_scale(fit.errors, data.eaten)[np.newaxis]
    # Each parameter's natural scale in this design, so that units do not matter.
    effort = data.predators * data.duration
    scales = {
        "a": np.mean(data.eaten / (data.prey * effort)),
        "b": 1 / data.prey.max(),
        "c": 1 / data.predators.max(),
    }
    huge = {name: 1e4 * scale for name, scale in scales.items()} | {"m": LARGEST_M}
    loose = set()
    for parameters, sum_of_squares in search.at_extremes(outcome):
        extreme = replace(fit, sum_of_squares=sum_of_squares)
        if observed(fit, extreme) < PROFILE_LIMIT:
            values = zip(names, parameters, strict=False)
            loose |= {name for name, value in values if value >= huge[name]}
    return [name for name in names if name in loose]


def at_boundary(fit: Fit) -> list[str]:
    """Name the parameters estimated as exactly 0, the least that they can be."""
    return [name for name, value in fit.estimates.items() if value == 0]


def dispersion(fit: Fit) -> tuple[float, float]:
    """Return Pearson's chi-squared over its degrees of freedom, and its P-value."""
    residuals = pearson_residuals(fit.errors, fit.experiment, fit.predicted)
    total, freedom = residuals @ residuals, len(residuals) - len(fit.estimates)
    return float(total / freedom), float(chi2.sf(total, freedom))


def overdispersion(fit: Fit, ratio: float, rows: list[object]) -> str:
    """Say what overdispersion means, and name a row that is its main cause."""
    squares = pearson_residuals(fit.errors, fit.experiment, fit.predicted) ** 2
    culprit = (
        f" Most of the excess comes from row {rows[squares.argmax()]!r}: check it."
    )
    return (
        f"Overdispersion: the counts vary {ratio:.3g} times as much as {fit.errors} "
        f"errors allow. The intervals should be about {ratio**0.5:.2g} times as wide, "
        "and the weights and tests are too sure. The conclusion uses QAICc, which "
        "divides the log-likelihoods by that first factor, and so has smaller gaps."
    ) + culprit * bool(squares.max() > squares.sum() / 2)


def doubts(fit: Fit, loose: list[str], resampled: Bootstrap | None) -> Iterator[str]:
    """Put what is doubtful about one model's fit into words."""
    model = fit.response.model
    for name in at_boundary(fit):
        meaning = "no handling time" if name == "b" else "no interference"
        yield f"{model}: {name} is on its boundary, 0, so this fit finds {meaning}."
    if loose:
        yield (
            f"{model}: the data cannot identify {listed(loose).replace('_', ' ')}. "
            "Very different values fit "
            "about as well, so use the curve and not these estimates."
        )
    if not fit.converged:
        yield f"{model}: the fit did not converge, so its estimates are approximate."
    if resampled and resampled.failed:
        yield (
            f"{model}: {resampled.failed} of {resampled.sums_of_squares.size} "
            "bootstrap refits failed, and are left out of the intervals and tests."
        )


def listed(names: list[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
