"""Eqs. 1-7 put together for any state, even an empty wood, where p is 0/0."""

from typing import Any

import numpy as np

from predprey._checks import Floats, Value
from predprey._lazy import expit, logit
from . import model
from ._parameters import Predator, Prey


def attention_anywhere(equations: Any, x: Predator, G: Floats, S: Floats) -> Floats:
    """Return p, taking an empty wood as one with equally many nests of each kind."""
    empty = G + S == 0
    p: Floats = equations.attention(x, np.where(empty, 1, G), np.where(empty, 1, S))
    return p


def adapted(
    equations: Any, x: Predator, G: Value, S: Value, p: Value, z: float
) -> Value:
    """Return p once each bias is multiplied by exp(zR). This rule is ours."""
    if not z:
        return p
    R_g, R_s = equations.net_returns(x, G, S)
    # A huge finite value stands in for infinity, which would give inf × 0 at a tie.
    share: Value = expit(logit(p) + min(z, 1e100) * (R_g - R_s))
    return share


def per_head(
    equations: Any, x: Predator, birds: Prey, z: float, state: Floats, mixture: Floats
) -> Floats:
    """Return the growth of the `state` G, S, P. Attention sees `mixture` as G and S."""
    G, S, P = state
    p = adapted(equations, x, G, S, attention_anywhere(equations, x, *mixture), z)
    # The first nest in an empty wood gets all the attention.
    empty = mixture[0] + mixture[1] == 0
    ground = equations.ground_growth(x, birds, G, P, np.where(empty, 1, p))
    shrub = equations.shrub_growth(x, birds, S, P, np.where(empty, 0, p))
    return np.array([ground, shrub, equations.predator_growth(x, G, S, p)])


def jacobians(
    equations: Any, x: Predator, birds: Prey, z: float, states: Floats
) -> Floats:
    """Return the 3 × 3 matrix of direct effects at each row (G, S, P) of `states`."""
    G, S, P = state = states.T
    if z or equations is not model:  # eqs. 4-7 do not hold, so take differences

        def rates(at: Floats) -> Floats:
            return per_head(equations, x, birds, z, at, at[:2] * (G + S > 0))

        effects = rates(state) * np.eye(3)[..., None]
        for j, step in enumerate(
            np.where(state, 1e-5 * state, 1e-7) * np.eye(3)[..., None]
        ):
            above, below = state + step, np.maximum(state - step, 0)
            effects[:, j] += state * (rates(above) - rates(below)) / (above - below)[j]
        return effects.transpose(2, 0, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        dp_dG, dp_dS = np.where(G + S == 0, 0, model.attention_slopes(x, G, S))
    p = attention_anywhere(model, x, G, S)
    effect = model.direct_effects(x, G, S, P, p, dp_dG, dp_dS)
    ground, shrub, predator = per_head(model, x, birds, 0, state, state[:2])
    G_on_G = ground - G * (birds.r_g / birds.K_g + x.mu_g * P * dp_dG)
    S_on_S = shrub - S * (birds.r_s / birds.K_s - x.mu_s * P * dp_dS)
    rows = [
        [G_on_G, effect["S on G"], effect["P on G"]],
        [effect["G on S"], S_on_S, effect["P on S"]],
        [effect["G on P"], effect["S on P"], predator],
    ]
    return np.array(rows).transpose(2, 0, 1)
