"""Fit a functional response by maximum likelihood."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from predprey._checks import Floats, instance
from predprey._shown import shown
from . import _parameters as forms
from ._checked import prey_eaten
from ._errors import (
    check_errors,
    deviance,
    first_misfit,
    on_fitted_scale,
    saturated_log_likelihood,
)
from ._experiment import Experiment
from ._parameters import INTERFERENCE_MODELS, FunctionalResponse
from ._search import OwnSearch, Search
from .model import variance


@shown(
    estimates="in eqs. 1–4, a is per unit time, b per prey, c per predator",
    response="the fitted model",
    sum_of_squares="the misfit: on the log scale, or a deviance for counts",
    log_likelihood="higher is better",
    errors="the kind of scatter that was assumed",
    converged="False if the search ran out of steps",
    on_ridge="True if the estimates grow without limit",
)
@dataclass(frozen=True)
class Fit:
    """A model fitted to an experiment, as :func:`fit` returns it.

    Attributes
    ----------
    response : FunctionalResponse
        The model with its estimated parameters.
    experiment : Experiment
        The data.
    sum_of_squares : float
        SS, the sum of squared residuals on the natural log scale. For counts it is
        the deviance, which is the sum of squared deviance residuals.
    converged : bool
        False if the search was still moving when it ran out of steps.
    on_ridge : bool
        True if the fit keeps improving as parameters grow without limit. The
        predictions hold, but the size of the estimates is then arbitrary.
    errors : str
        The kind of error that was assumed.
    """

    response: FunctionalResponse
    experiment: Experiment = field(repr=False)
    sum_of_squares: float
    converged: bool
    on_ridge: bool
    errors: str = "lognormal"

    @property
    def estimates(self) -> dict[str, float]:
        """The model's parameters by name."""
        return forms.values_of(self.response)

    @property
    def predicted(self) -> Floats:
        """Number eaten in each trial: the median if lognormal, or else the mean."""
        data = self.experiment
        return prey_eaten(
            self.response,
            data.prey,
            data.predators,
            data.duration,
            depleted=data.depleted,
            parasitoid=data.parasitoid,
            mortality=data.mortality,
        )

    @property
    def residuals(self) -> Floats:
        """Each trial's signed share of SS: a log ratio, or a deviance residual."""
        data = self.experiment
        seen = on_fitted_scale(self.errors, data.eaten)
        expected = on_fitted_scale(self.errors, self.predicted)
        squares = deviance(self.errors, seen, expected, data.prey)
        return np.asarray(np.sign(seen - expected) * np.sqrt(squares))

    @property
    def sigma(self) -> float:
        r"""Spread of the residuals, :math:`\sqrt{SS/(n-p)}` for p parameters."""
        n, p = len(self.experiment), len(self.estimates)
        return math.sqrt(variance(self.sum_of_squares, n, p))

    @property
    def log_likelihood(self) -> float:
        r"""Greatest log-likelihood of the numbers eaten, :math:`y_j`.

        For lognormal errors it is
        :math:`-\frac{n}{2}[\ln(2\pi\,SS/n) + 1] - \sum_j \ln y_j`. For counts it is the
        log of their joint probability, with every constant.
        """
        if self.errors != "lognormal":
            perfect = saturated_log_likelihood(self.errors, self.experiment)
            return perfect - self.sum_of_squares / 2
        if self.sum_of_squares == 0:
            return math.inf
        n = len(self.experiment)
        normal = -n / 2 * (math.log(2 * math.pi * self.sum_of_squares / n) + 1)
        return normal - float(np.log(self.experiment.eaten).sum())


def fit(
    experiment: Experiment,
    model: str | Callable[..., Any],
    *,
    include_self: bool = False,
    errors: str = "lognormal",
) -> Fit:
    r"""Find the parameters of greatest likelihood. None but q may be negative.

    With lognormal errors they minimise :math:`SS = \sum_j (\ln y_j - \ln \hat y_j)^2`,
    where :math:`\hat y` is :func:`prey_eaten`. A binomial count has N trials and chance
    :math:`\hat y/N`; a Poisson count has mean :math:`\hat y`. Starting values come from
    the data.

    Parameters
    ----------
    experiment : Experiment
        Trials at two or more prey levels and, for BD, CM and HV, two or more predator
        levels. For lognormal errors, something must have been eaten in each.
    model : {"H2", "BD", "CM", "HV", "H1", "H3", "HQ"} or callable
        The model, or a function as for :class:`FunctionalResponse`. Plot a function's
        fit: the first guesses suit Eq. 1's a and b, and other values from 0.01 to 1.
    include_self : bool
        Put P in place of P − 1 in BD and CM.
    errors : {"lognormal", "binomial", "poisson"}
        The scatter about the prediction. Binomial errors need depleted prey.

    Returns
    -------
    Fit
        Its `a` is per unit of the experiment's `duration`.

    Warns
    -----
    UserWarning
        If the estimates should not be taken at face value, and why.
    """
    instance("experiment", experiment, Experiment, "Experiment(prey, predators, eaten)")
    model = forms.checked_model(model, include_self)
    check_errors(errors, depleted=experiment.depleted)
    _check_fittable(experiment, model, errors)
    fitted = best_fit(experiment, model, include_self, errors)
    for message in _warnings(fitted):
        warnings.warn(message, stacklevel=2)
    return fitted


def best_fit(
    experiment: Experiment, model: Any, include_self: bool, errors: str
) -> Fit:
    """Fit an experiment that has been checked, and warn of nothing."""
    kind = OwnSearch if callable(model) else Search
    search = kind(experiment, model, include_self, errors)
    found = search.from_grid(on_fitted_scale(errors, experiment.eaten)[np.newaxis])
    if callable(model) and found.sums_of_squares[0] == math.inf:
        raise ValueError(
            f"Your {forms.name_of(model)} cannot be fitted: at every first guess it "
            "fails, or rules out some trial's result. Keep it finite and above 0."
        )
    return Fit(
        forms.response_of(model, found.parameters[0], include_self=include_self),
        experiment,
        float(found.sums_of_squares[0]),
        converged=bool(found.converged[0]),
        on_ridge=bool(search.on_ridge(found.points)[0]),
        errors=errors,
    )


def is_exact(fitted: Fit) -> bool:
    """Say whether a lognormal fit leaves nothing but rounding error."""
    return fitted.errors == "lognormal" and fitted.sigma < 1e-9


def _warnings(fitted: Fit) -> Iterator[str]:
    data, model = fitted.experiment, forms.name_of(fitted.response.model)
    # Lognormal scatter can put a count a little above the number offered, but not this.
    worst = np.argmax(data.eaten / data.prey)
    if data.depleted and data.eaten[worst] > 2 * data.prey[worst]:
        yield (
            f"eaten[{worst}] is {data.eaten[worst]:g}, from only {data.prey[worst]:g} "
            "prey. If prey were replaced, set depleted=False; if not, check the data."
        )
    if fitted.on_ridge:
        yield (
            f"The {model} fit keeps improving as its parameters grow, so their size is "
            "arbitrary. Its predictions can still be used."
        )
    if not fitted.converged:
        yield f"The {model} fit did not converge. Treat its estimates as approximate."


def _check_fittable(experiment: Experiment, model: Any, errors: str) -> None:
    if misfit := first_misfit(errors, experiment):
        name, k, fault = misfit
        if name == "prey":
            remedy = "Set errors='poisson'."
        elif experiment.eaten[k] % 1:
            remedy = "For means, set errors='lognormal'."
        else:
            remedy = (
                "Correct it, or set errors='poisson'. If prey were replaced, also give "
                "the Experiment depleted=False."
            )
        raise ValueError(f"{name}[{k}] {fault} {remedy}")
    zeros = np.flatnonzero(experiment.eaten == 0)
    if errors != "lognormal" and len(zeros) == len(experiment) > 0:
        raise ValueError(
            "eaten is 0 in every trial. Add trials in which prey were eaten."
        )
    if errors == "lognormal" and len(zeros):
        raise ValueError(
            f"eaten[{zeros[0]}] is 0 ({len(zeros)} of {len(experiment)} trials are), "
            "and lognormal errors cannot give a zero. Choose binomial or poisson "
            "errors, average repeated trials, or "
            "leave zeros out with experiment.select(experiment.eaten > 0)."
        )
    needed, name = len(forms.parameters_of(model)) + 1, forms.name_of(model)
    if len(experiment) < needed:
        raise ValueError(
            f"There are {len(experiment)} trials. Give {name} at least {needed}."
        )
    if np.ptp(experiment.prey) == 0:
        raise ValueError(
            f"prey is {experiment.prey[0]:g} in every trial, which cannot show the "
            "shape of a response. Add trials at another prey level."
        )
    if model in INTERFERENCE_MODELS and np.ptp(experiment.predators) == 0:
        raise ValueError(
            f"predators is {experiment.predators[0]:g} in every trial, so {model} "
            "cannot measure interference. Fit H2, or add another predator level."
        )
