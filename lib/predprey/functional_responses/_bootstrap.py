"""The bootstrap: simulate from a fit, or reweight its trials, and fit again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from predprey._checks import Floats, instance, switch, whole_number
from predprey._lazy import pd
from predprey._replicates import batch_sizes, run_replicates
from predprey._shown import shown
from ._errors import on_fitted_scale
from ._fitting import Fit, is_exact
from ._parameters import INTERFERENCE_MODELS, name_of
from ._search import Optima, OwnSearch, Search

# Replicates for each random stream and each call into compiled code.
BATCH = 250

# Gives some replicates' outcomes, weights for the trials, and factors on mortality.
Sampler = Callable[
    [int, np.random.Generator], tuple[Floats, Floats | None, Floats | None]
]


@shown(
    fit="the model that was taken as true",
    estimates="its refits, by replicate; .intervals() sums them up",
    sums_of_squares="each model's misfit, by replicate",
    failed="refits that did not converge",
    on_ridge="refits whose estimates grew without limit",
)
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
        ends = self.estimates.quantile([0.025, 0.975]).to_numpy()
        table = np.column_stack([list(self.fit.estimates.values()), *ends])
        parameters = self.estimates.columns.rename("parameter")
        return pd.DataFrame(table, parameters, ["estimate", "low", "high"])


def bootstrap(
    fit: Fit,
    *,
    replicates: int = 2000,
    seed: int | np.random.Generator,
    alone: bool = False,
) -> Bootstrap:
    r"""Simulate the experiment again and again from a fit, and refit each time.

    A replicate is :math:`y_j^* = \hat y_j \exp(\hat\sigma z_j)`, with standard normal
    :math:`z_j`, or a binomial or Poisson count if the fit has those errors. Replicates
    of BD, CM or HV are refitted with all three, for :func:`compare`.
    With numba, the work is shared among all cores. Your own function is refitted
    alone, and thousands of times more slowly, so ask for only a few hundred.

    Parameters
    ----------
    fit : Fit
        The model to take as true.
    replicates : int
        Number of simulated experiments, at least 100.
    seed : int or numpy.random.Generator
        Fixes the result, whatever the number of cores.
    alone : bool
        Refit only the fit's own model, which gives the same intervals sooner.
    """
    instance("fit", fit, Fit, "the result of fit(experiment, model)")
    whole_number("replicates", replicates, least=100)
    if is_exact(fit):
        raise ValueError(
            f"sigma is {fit.sigma:.1g}: the model fits exactly, which leaves no error "
            "to simulate. Give data with some scatter."
        )
    return resample(fit, replicates, seed, alone=switch("alone", alone))


def resample(
    fit: Fit,
    replicates: int,
    seed: int | np.random.Generator,
    sampler: Sampler | None = None,
    *,
    alone: bool = False,
) -> Bootstrap:
    """Bootstrap a fit that has been checked, with any number of replicates.

    A `sampler` takes the place of the fit's own errors.
    """
    truth, expected = fit.response.model, fit.predicted
    rivals = truth in INTERFERENCE_MODELS and not alone
    kind, size = (OwnSearch, 10) if callable(truth) else (Search, BATCH)
    searches = {
        model: kind(fit.experiment, model, fit.response.include_self, fit.errors)
        for model in (INTERFERENCE_MODELS if rivals else (truth,))
    }
    # Each model starts from its best imitation of the true curve.
    curve = on_fitted_scale(fit.errors, expected)[np.newaxis]
    starts = {model: each.from_grid(curve).points for model, each in searches.items()}

    def refit_batch(count: int, rng: np.random.Generator) -> dict[str, Optima]:
        per_fit: list[Floats | None] = []
        if sampler:
            drawn, *per_fit = sampler(count, rng)
        else:
            drawn = _draw(fit, expected, (count, len(expected)), rng)
        return {m: s.refit(drawn, starts[m], *per_fit) for m, s in searches.items()}

    tasks = [partial(refit_batch, count) for count in batch_sizes(replicates, size)]
    batches = run_replicates(tasks, seed, progress=callable(truth))
    refits = {m: _join([batch[m] for batch in batches]) for m in searches}
    own, names = refits[truth], list(fit.estimates)
    estimates = np.where(own.converged[:, np.newaxis], own.parameters, np.nan)
    SS = [np.where(r.converged, r.sums_of_squares, np.nan) for r in refits.values()]
    return Bootstrap(
        fit,
        pd.DataFrame(estimates[:, : len(names)], columns=names),
        pd.DataFrame(np.transpose(SS), columns=list(map(name_of, refits))),
        int((searches[truth].on_ridge(own.points) & own.converged).sum()),
    )


def _draw(
    fit: Fit, expected: Floats, shape: tuple[int, int], rng: np.random.Generator
) -> Floats:
    """Return rows of simulated outcomes, on the fitted scale."""
    if fit.errors == "lognormal":
        return rng.normal(np.log(expected), fit.sigma, shape)
    if fit.errors == "poisson":
        return rng.poisson(expected, shape).astype(float)
    prey = fit.experiment.prey
    chance = np.minimum(expected / prey, 1)
    return rng.binomial(prey.astype(np.int64), chance, shape).astype(float)


def _join(batches: list[Optima]) -> Optima:
    return Optima(*map(np.concatenate, zip(*batches, strict=True)))
