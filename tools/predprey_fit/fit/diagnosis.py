"""Reasons not to take a fit's estimates at face value."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import chdtri

from predprey.functional_responses._bootstrap import Bootstrap
from predprey.functional_responses._comparison import observed
from predprey.functional_responses._errors import on_fitted_scale, pearson_residuals
from predprey.functional_responses._fitting import Fit
from predprey.functional_responses._search import LARGEST_M, LARGEST_Q, Search

# A point whose T against the peak is less than this is inside the 95% interval.
PROFILE_LIMIT = chdtri(1, 0.05)
SIGMOID = (
    "H2, BD, CM and HV all assume type II. In a type III response, a group that thins "
    "its prey slows down as if by interference, so they may overstate it."
)


def unidentified(fit: Fit) -> list[str]:
    """Name the parameters on which the data set no upper limit.

    Each is pushed to an extreme while the others are refitted. If the likelihood barely
    falls, the estimate's size means little.
    """
    data, names = fit.experiment, list(fit.estimates)
    treatments = np.column_stack([data.prey, data.predators, data.duration])
    telling = treatments[:, : 3 if data.depleted else 2]
    if len(np.unique(telling, axis=0)) < len(names):
        return [*names, "handling_time"]
    search = Search(data, fit.response.model, fit.response.include_self, fit.errors)
    outcome = on_fitted_scale(fit.errors, data.eaten)[np.newaxis]
    # Each parameter's natural scale in this design, so that units do not matter.
    effort = data.predators * data.duration
    loose = set()
    for parameters, sum_of_squares in search.at_extremes(outcome):
        values = dict(zip(names, parameters, strict=False))
        prey = data.prey ** (1 + values.get("q", search.q))
        huge = {
            "a": 1e4 * np.mean(data.eaten / (prey * effort)),
            "b": 1e4 / prey.max(),
            "c": 1e4 / data.predators.max(),
            "m": LARGEST_M,
            "q": LARGEST_Q,
        }
        if "q" in values:  # a steep curve can have a large b without being on a ridge
            huge["b"] = 1e4 / prey.min()
        if observed(fit, replace(fit, sum_of_squares=sum_of_squares)) < PROFILE_LIMIT:
            loose |= {name for name, value in values.items() if value >= huge[name]}
    return [name for name in names if name in loose]


def at_boundary(fit: Fit) -> list[str]:
    """Name the parameters estimated as exactly 0, the least that they can be."""
    return [name for name, value in fit.estimates.items() if value == 0 and name != "q"]


def overdispersion(fit: Fit, ratio: float, rows: list[object], robust: bool) -> str:
    """Say what overdispersion means, and name a row that is its main cause."""
    squares = pearson_residuals(fit.errors, fit.experiment, fit.predicted) ** 2
    culprit = f" Most of the excess is from row {rows[squares.argmax()]!r}: check it."
    meaning = (
        "The intervals, weights and tests allow for that."
        if robust
        else f"The intervals should be about {ratio**0.5:.2g} times as wide, and the "
        "weights and tests are too sure. Only the conclusion allows for it."
    )
    return (
        f"Overdispersion: the counts vary {ratio:.3g} times as much as {fit.errors} "
        f"errors allow. {meaning}"
    ) + culprit * bool(squares.max() > squares.sum() / 2)


def doubts(fit: Fit, loose: list[str], bootstraps: list[Bootstrap]) -> Iterator[str]:
    """Put what is doubtful about one model's fit into words."""
    model = fit.response.model
    for name in at_boundary(fit):
        meaning = "no handling time" if name == "b" else "no interference"
        yield f"{model}: {name} is on its boundary, 0, so this fit finds {meaning}."
    if loose:
        yield (
            f"{model}: the data cannot identify {joined(loose).replace('_', ' ')}. "
            "Very different values fit about as well, so use the curve and not these "
            "estimates."
        )
    if not fit.converged:
        yield f"{model}: the fit did not converge, so its estimates are approximate."
    if failed := sum(each.failed for each in bootstraps):
        yield (
            f"{model}: {failed} of {sum(x.sums_of_squares.size for x in bootstraps)} "
            "bootstrap refits failed, and are left out of the intervals and tests."
        )


def joined(names: list[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
