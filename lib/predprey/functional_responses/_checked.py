"""The feeding rate and the number eaten, with checks of their input."""

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, instance, numbers, switch
from . import _kernel
from ._integration import integrate
from ._parameters import EQUATIONS, FunctionalResponse, values_of


def feeding_rate(
    response: FunctionalResponse, prey: ArrayLike, predators: ArrayLike
) -> Floats:
    """Instantaneous feeding rate of one predator, :math:`f(N, P)` of Eqs. 1–4.

    Parameters
    ----------
    response : FunctionalResponse
        The model and its parameters.
    prey, predators : array_like
        N and P, broadcast together.

    Returns
    -------
    ndarray
        Prey per predator per unit time.
    """
    instance("response", response, FunctionalResponse, "one, or a fit's .response")
    N, P, _ = treatments(prey, predators, 1.0)
    if response.include_self or response.model not in EQUATIONS:  # not the paper's
        return prey_eaten(response, N, P, depleted=False) / P
    _check_rivals(response.model, P)
    return EQUATIONS[response.model](N, P, **values_of(response))


def prey_eaten(
    response: FunctionalResponse,
    prey: ArrayLike,
    predators: ArrayLike,
    duration: ArrayLike = 1.0,
    *,
    depleted: bool = True,
    parasitoid: bool = False,
    mortality: ArrayLike = 0.0,
) -> Floats:
    r"""Prey eaten by all the predators in a trial.

    With depletion this is :math:`N(0) - N(t)` under Eq. 5,
    :math:`dN/dt = -f(N, P)\,P`. If eaten prey are replaced it is :math:`f(N, P)\,P\,t`.
    For HQ, with handling time h, Eq. 5 integrates to

    .. math:: h(N_0 - N) + \frac{N^{-q} - N_0^{-q}}{aq} = Pt

    Parameters
    ----------
    response : FunctionalResponse
        The model and its parameters.
    prey, predators, duration : array_like
        N(0), P and t, broadcast together. t is in the time unit of `a`.
    depleted : bool
        False if eaten prey are replaced.
    parasitoid : bool
        True if hosts stay, and can be attacked again. The number attacked at least
        once is then Rogers's :math:`N[1 - \exp(-fPt/N)]`.
    mortality : array_like
        Rate μ (1/time) at which prey die of other causes. It adds :math:`-\mu N` to
        Eq. 5, and those deaths count in the result.

    Returns
    -------
    ndarray
        Number of prey. Divide by P for the dissertation's integrated feeding rate F.
    """
    instance("response", response, FunctionalResponse, "one, or a fit's .response")
    supply = kernel_supply(depleted, parasitoid)
    trials = *treatments(prey, predators, duration), numbers("mortality", mortality)
    if callable(response.model):
        return integrate(response, supply, *trials)
    design = design_matrix(response.model, response.include_self, *trials)
    parameters = (response.a, response.b, response.c + response.m)
    (number, q), rows = _kernel.MODELS[response.model], design.reshape(-1, 4)
    eaten = _kernel.predict(number, parameters, q + response.q, rows, supply)
    # The empty index turns an array with no axes into a plain number.
    return eaten.reshape(design.shape[:-1])[()]


def kernel_supply(depleted: bool, parasitoid: bool) -> int:
    """Return the kernel's number for what becomes of attacked prey."""
    if not switch("parasitoid", parasitoid):
        return _kernel.DEPLETED if switch("depleted", depleted) else _kernel.REPLACED
    if not switch("depleted", depleted):
        raise ValueError(
            "parasitoid is True, but depleted is False. Hosts that are replaced cannot "
            "be attacked again: leave out one of the two."
        )
    return _kernel.PARASITISED


def treatments(
    prey: ArrayLike, predators: ArrayLike, duration: ArrayLike
) -> tuple[Floats, ...]:
    """Check N, P and t, and give them one shape."""
    arrays = (
        numbers("prey", prey),
        numbers("predators", predators, zero_ok=False),
        numbers("duration", duration),
    )
    try:
        return tuple(np.broadcast_arrays(*arrays))
    except ValueError:
        raise ValueError(
            f"prey, predators and duration have shapes {[x.shape for x in arrays]}. "
            "Give each one value for every trial, or a single value for all."
        ) from None


def design_matrix(name: str, include_self: bool, *trials: Floats) -> Floats:
    """Turn N, P, t and μ into the kernel's prey, rivals, exposure and loss."""
    N, P, t, mortality = trials
    rivals = np.log(P) if name == "HV" else P
    if name in ("BD", "CM") and not include_self:
        _check_rivals(name, P)
        rivals = P - 1
    loss = mortality * t
    design = np.empty((*loss.shape, 4))
    for k, column in enumerate([N, rivals, P * t, loss]):
        design[..., k] = column
    return design


def _check_rivals(name: str, P: Floats) -> None:
    if name in ("BD", "CM") and (P < 1).any():
        raise ValueError(
            f"predators is {P.min():g}, which makes P − 1 negative. "
            "For densities below 1, set include_self=True."
        )
