"""Growth, the three rates and the best effort, with their input checked."""

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, number, together
from . import model as equations
from ._kernel import best_effort
from ._parameters import HOURS_PER_DAY, Forager, traits


def growth(
    size: ArrayLike, ration: ArrayLike, days: float, k: float, omega: float
) -> Floats:
    r"""Return the gain in mass, in mg, of a fish that eats at a steady rate (eq. 1).

    .. math:: s(t) - s(0) = \left[\frac{kf}{\omega} - s(0)\right] (1 - e^{-\omega t})

    It starts at `size`, s(0), in mg, and eats `ration`, f, in mg per day, for t `days`.
    Both can be arrays. `k` and `omega` are as in :class:`Forager`.
    """
    size, ration = together(size=size, ration=ration)
    days, k, omega = number("days", days), number("k", k), number("omega", omega)
    if omega * days < 1e-16:  # eq. 1 divides by omega, and this is its limit
        return np.asarray(equations.growth_rate(ration, size, k, omega) * days)
    return np.asarray(equations.mass_gained(ration, size, days, k, omega))


def rates(
    forager: Forager, effort: ArrayLike, pellets: ArrayLike, sunfish: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    r"""Return the rates of feeding, growth and death at a given effort (eqs. 2 and 3).

    .. math:: f = \frac{a \rho r}{1 + a \rho h r}, \qquad g = kf - \omega s, \qquad
        \mu = \alpha \rho p

    `effort` is ρ, from 0 to 1, `pellets` is r, in mg, and `sunfish` is p. Each can be
    an array. f and g are in mg per hour, and μ is per hour.
    """
    t = traits(forager, 1)
    rho, r, p = together(effort=effort, pellets=pellets, sunfish=sunfish)
    if (rho > 1).any():
        raise ValueError(f"effort is {rho.max():g}. Give 0 to 1.")
    f = equations.feeding_rate(rho, r, t.a, t.h)
    g = equations.growth_rate(f, forager.size, t.k, forager.omega / HOURS_PER_DAY)
    return f, g, equations.mortality_rate(rho, p, t.alpha)


def effort(
    forager: Forager, model: int, pellets: ArrayLike, sunfish: ArrayLike
) -> Floats:
    r"""Return the best effort ρ, from 0 to 1, by one of four criteria.

    1. Maximise g.
    2. Minimise μ, keeping g ≥ 0.
    3. Minimise μ/g.
    4. Maximise θg − μ, keeping g ≥ 0.

    Effort is 1 if there is no danger, or too little food to keep g at 0. The other
    arguments are those of :func:`rates`.
    """
    t, (r, p) = traits(forager, model), together(pellets=pellets, sunfish=sunfish)
    pairs = zip(r.ravel().tolist(), p.ravel().tolist(), strict=True)
    return np.reshape([best_effort(model, t, *pair) for pair in pairs], r.shape)
