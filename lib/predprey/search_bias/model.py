"""The equations of Whelan, Brown and Maina (2003), in the paper's order.

A wood holds G ground nests, S shrub nests and P predators. `x` is a ``Predator`` and
`birds` a ``Prey``, whose fields are the paper's other symbols. We write p for the
ground's share of the search, R for a net return and k for the predator's growth.

Eqs. 1-3 are the model: the functions from `attention` to `predator_growth`. These are
its *parts*. To change one, pass your own to a solver, under its name and with the same
arguments, as in ``time_series(..., ground_risk=mine)``. The rest hold only for the
paper's parts, as do the cubic in ``_dynamics.py`` and the Jacobian in ``_rates.py``.
Tests hold them to eqs. 1-3.
"""

import numpy as np

from predprey._checks import Floats, Value
from ._parameters import Predator, Prey


def attention(x: Predator, G: Value, S: Value) -> Value:
    """Return p, the share of the search that goes to the ground (in eqs. 1-3)."""
    return x.alpha_g * G / (x.alpha_g * G + x.alpha_s * S)


def ground_risk(x: Predator, G: Value) -> Value | float:
    """Return a nest's risk per unit time from a predator on the ground (eqs. 1, 3)."""
    return x.mu_g


def shrub_risk(x: Predator, S: Value) -> Value | float:
    """Return a nest's risk per unit time from a predator in the shrubs (eqs. 2, 3)."""
    return x.mu_s


def ground_growth(x: Predator, birds: Prey, G: Value, P: Value, p: Value) -> Value:
    """Return the ground nests' growth per head, per unit time (eq. 1 over G)."""
    return birds.r_g * (1 - G / birds.K_g) - ground_risk(x, G) * p * P


def shrub_growth(x: Predator, birds: Prey, S: Value, P: Value, p: Value) -> Value:
    """Return the shrub nests' growth per head, per unit time (eq. 2 over S)."""
    return birds.r_s * (1 - S / birds.K_s) - shrub_risk(x, S) * (1 - p) * P


def net_returns(x: Predator, G: Value, S: Value) -> tuple[Value, Value]:
    """Return R_g and R_s, nests found less costs, per unit time (in eq. 3)."""
    return ground_risk(x, G) * G - x.gamma_g, shrub_risk(x, S) * S - x.gamma_s


def predator_growth(x: Predator, G: Value, S: Value, p: Value) -> Value:
    """Return the predators' growth per head, per unit time (eq. 3 over P)."""
    R_g, R_s = net_returns(x, G, S)
    return x.e * (p * R_g + (1 - p) * R_s) - x.m


def attention_slopes(x: Predator, G: Value, S: Value) -> tuple[Value, Value]:
    """Return dp/dG and dp/dS, per nest, which the paper writes out in eqs. 4-7."""
    p, total = attention(x, G, S), x.alpha_g * G + x.alpha_s * S
    return x.alpha_g * (1 - p) / total, -x.alpha_s * p / total


def direct_effects(
    x: Predator, G: Value, S: Value, P: Value, p: Value, dp_dG: Value, dp_dS: Value
) -> dict[str, Value]:
    """Return each species' effect on the others' growth, per unit time (eqs. 4-7)."""
    R_g, R_s = net_returns(x, G, S)
    return {
        "S on G": -x.mu_g * dp_dS * P * G,  # eq. 4
        "G on S": x.mu_s * dp_dG * P * S,  # eq. 5
        "P on G": -x.mu_g * p * G,  # eq. 6
        "P on S": -x.mu_s * (1 - p) * S,
        "G on P": x.e * P * (x.mu_g * p + dp_dG * (R_g - R_s)),  # eq. 7
        "S on P": x.e * P * (x.mu_s * (1 - p) + dp_dS * (R_g - R_s)),
    }


def isocline_branches(x: Predator, S: Floats, k: float) -> tuple[Floats, Floats]:
    """Return the two G, in nests, that give growth k (eq. 8, which solves eq. 9)."""
    G_check, S_check = intercepts(x, k)
    shape = x.mu_s * x.alpha_s / (x.mu_g * x.alpha_g)
    root = np.sqrt(G_check**2 / 4 - shape * S * (S - S_check))
    return G_check / 2 - root, G_check / 2 + root


def intercepts(x: Predator, k: Value) -> tuple[Value, Value]:
    """Return Ǧ and Š, the nests of one kind alone that give growth k (after eq. 9)."""
    need = (x.m + k) / x.e
    return (x.gamma_g + need) / x.mu_g, (x.gamma_s + need) / x.mu_s


def isocline_slope(x: Predator, G: Value, S: Value, k: Value) -> Value:
    """Return dS/dG, without units (eq. 10, corrected; at (Ǧ, 0) it is eq. 11)."""
    G_check, S_check = intercepts(x, k)
    top = x.mu_g * x.alpha_g * (G_check - 2 * G)
    return top / (x.mu_s * x.alpha_s * (2 * S - S_check))
