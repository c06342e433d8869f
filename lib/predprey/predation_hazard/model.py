"""The equations of Skalski (2001), chapter 3: feeding under predation hazard.

A chub of mass s (mg) feeds with effort rho, from 0 to 1, on r mg of pellets among p
sunfish. a and alpha are the capture rates of a chub and a sunfish, h is the time to
handle a mg, k the share of food that becomes body, and omega the share of the body used
up in unit time. ``_kernel.py`` holds effort within its limits and solves eq. 5, with a
fast form of eq. 2. ``_fitting.py`` has eq. 1 as a regression and eq. 6 as a deviance.

The solvers take your own `growth_rate`, `feeding_rate`, `mortality_rate` or
`criterion`, and ``_search.py`` then finds the effort by trial. The paper's chubs ignore
each other and swim at no cost, so the number alive, n, and the rho of `growth_rate` are
arguments only for your forms to use.
"""

from math import expm1, sqrt

import numpy as np

from predprey._checks import Floats, Value
from predprey._lazy import gammaln, xlog1py, xlogy  # from scipy.special


def growth_rate(
    f: Value, s: Value | float, k: float, omega: float, rho: Value | float = 0
) -> Value:
    """Growth g, in mg per unit time, at the feeding rate f."""
    return k * f - omega * s


def mass_gained(f: Floats, s: Floats, t: float, k: float, omega: float) -> Floats:
    """Growth, in mg, over a time t at a steady feeding rate f (eq. 1)."""
    return (k * f / omega - s) * -expm1(-omega * t)  # -expm1(-x) is 1 - exp(-x)


def feeding_rate(rho: Value, r: Value, a: float, h: float, n: float = 1) -> Value:
    """One chub's feeding f, in mg per hour. With n chubs, dr/dt = -fn (eqs. 2, 5)."""
    return a * rho * r / (1 + a * rho * h * r)


def mortality_rate(rho: Value, p: Value, alpha: float, n: float = 1) -> Value:
    """One chub's mortality mu, per hour. With n chubs, dn/dt = -mu n (eqs. 3, 5)."""
    return alpha * rho * p


def criterion(model: int, g: float, mu: float, theta: float) -> float:
    """Score an effort that gives g above 0. Each model seeks the highest (eq. 4)."""
    if model == 1:
        return g
    if model == 2:
        return -mu
    if model == 3:
        return -mu / g
    return theta * g - mu


def effort_2(r: float, a: float, h: float, f_0: float) -> float:
    """Model 2: the effort with least mu, which eats just the upkeep f_0 = omega s/k.

    This and the next two hold only for the forms above, as does Model 1's effort of 1.
    """
    return f_0 / (1 - f_0 * h) / (a * r)


def effort_3(r: float, a: float, h: float, f_0: float) -> float:
    """Model 3: the effort with least mu/g."""
    return sqrt(f_0 * h) / (h * (1 - sqrt(f_0 * h))) / (a * r)


def effort_4(
    r: float, p: float, a: float, h: float, alpha: float, k: float, theta: float
) -> float:
    """Model 4: the effort with greatest theta g - mu, for a price theta per mg."""
    return (sqrt(k * theta * a * r / (alpha * p)) - 1) / h / (a * r)


def pellets_given_deaths(N: Floats, r_c: Floats, n_c: Floats, lam: float) -> Floats:
    """Mean mg eaten when N chubs die, where eq. 5 expects r_c mg and n_c chubs."""
    return r_c + lam * (N - n_c)


def log_binomial(x: Floats, m: Floats, chance: Floats) -> Floats:
    """Log of the probability of x in m. Eq. 6 has one for chubs and one for pellets."""
    ways = gammaln(m + 1) - gammaln(x + 1) - gammaln(m - x + 1)
    return np.asarray(ways + xlogy(x, chance) + xlog1py(m - x, -chance))
