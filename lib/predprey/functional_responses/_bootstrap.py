"""The parametric bootstrap: simulate from a fit, and fit again."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from predprey._checks import instance, whole_number
from predprey._replicates import run_replicates
from predprey.functional_responses._errors import draw, on_fitted_scale
from predprey.functional_responses._fitting import Fit
from predprey.functional_responses._models import MODELS
from predprey.functional_responses._search import Optima, Search

INTERFERENCE_MODELS = MODELS[1:]
# Replicates for each random stream and each call into compiled code.
BATCH = 250


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """Refits of experiments simulated from one fit, as :func:`bootstrap` returns them.

    Attributes
    ----------
    fit : Fit
        The model that was taken as true.
    estimates : pandas.DataFrame
        Its refitted parameters, one row for each replicate. NaN marks a failed fit.
    sums_of_squares : pandas.DataFrame
        SS of each refitted model on each replicate. NaN marks a failed fit.
    on_ridge : int
        How many of the true model's refits ended on a ridge. They count as large
        estimates, not as failures.
    """

    fit: Fit
    estimates: pd.DataFrame
    sums_of_squares: pd.DataFrame
    on_ridge: int

    @property
    def failed(self) -> int:
        """Number of refits, of any model, that did not converge."""
        return int(self.sums_of_squares.isna().to_numpy().sum())

    def intervals(self) -> pd.DataFrame:
        """Return each parameter's `estimate`, with `low` and `high` for 95%.

        The ends are the 2.5th and 97.5th percentiles of the refits that converged.
        """
        return pd.DataFrame(
            {
                "estimate": self.fit.estimates,
                "low": self.estimates.quantile(0.025),
                "high": self.estimates.quantile(0.975),
            }
        ).rename_axis("parameter")


def bootstrap(
    fit: Fit, *, replicates: int = 2000, seed: int | np.random.Generator
) -> Bootstrap:
    r"""Simulate the experiment again and again from a fit, and refit each time.

    A replicate is :math:`y_j^* = \hat y_j \exp(\hat\sigma z_j)`, with standard normal
    :math:`z_j`, or a binomial or Poisson count if the fit has those errors. Replicates
    of BD, CM or HV are refitted with all three, for :func:`compare`.
    The work is shared among all cores.

    Parameters
    ----------
    fit : Fit
        The model to take as true.
    replicates : int
        Number of simulated experiments, at least 100.
    seed : int or numpy.random.Generator
        Fixes the result, whatever the number of cores.

    Returns
    -------
    Bootstrap
    """
    instance("fit", fit, Fit, "the result of fit(experiment, model)")
    whole_number("replicates", replicates, least=100)
    if fit.errors == "lognormal" and fit.sigma < 1e-9:
        raise ValueError(
            f"sigma is {fit.sigma:.1g}: the model fits exactly, which leaves no error "
            "to simulate. Give data with some scatter."
        )
    return resample(fit, replicates, seed)


def resample(fit: Fit, replicates: int, seed: int | np.random.Generator) -> Bootstrap:
    """Bootstrap a fit that has been checked, with any number of replicates."""
    truth, expected = fit.response.model, fit.predicted
    searches = {
        model: Search(fit.experiment, model, fit.response.include_self, fit.errors)
        for model in (("H2",) if truth == "H2" else INTERFERENCE_MODELS)
    }
    # Each model starts from its best imitation of the true curve.
    curve = on_fitted_scale(fit.errors, expected)[np.newaxis]
    starts = {model: each.from_grid(curve).points for model, each in searches.items()}

    def refit_batch(count: int, rng: np.random.Generator) -> dict[str, Optima]:
        drawn = draw(fit.errors, expected, fit.experiment.prey, fit.sigma, count, rng)
        return {m: search.refit(drawn, starts[m]) for m, search in searches.items()}

    counts = [min(BATCH, replicates - k) for k in range(0, replicates, BATCH)]
    batches = run_replicates([partial(refit_batch, count) for count in counts], seed)
    refits = {m: _join([batch[m] for batch in batches]) for m in searches}
    own, names = refits[truth], list(fit.estimates)
    estimates = np.where(own.converged[:, np.newaxis], own.parameters, np.nan)
    sums_of_squares = {
        model: np.where(found.converged, found.sums_of_squares, np.nan)
        for model, found in refits.items()
    }
    return Bootstrap(
        fit,
        pd.DataFrame(estimates[:, : len(names)], columns=names),
        pd.DataFrame(sums_of_squares),
        int((searches[truth].on_ridge(own.points) & own.converged).sum()),
    )


def _join(batches: list[Optima]) -> Optima:
    columns = zip(*batches, strict=True)
    return Optima(*(np.concatenate(column) for column in columns))
