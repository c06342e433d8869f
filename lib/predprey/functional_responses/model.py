"""The equations of Skalski (2001), chapter 2, on predators that hinder each other.

N is the number of prey, P that of predators, and f the prey that one predator takes in
unit time. The parameters are the capture rate a (1/time), the capture rate times the
handling time b (1/prey), and the strength of interference, c (1/predator) or m.

`feeding_rate` calls Eqs. 1–4 from here. `prey_eaten` and `fit` need Eq. 5 solved for
each of them, which is in ``_kernel.py``: if you change one, change it there too.
Or leave these alone, and give your own function in place of a model's name.
"""

import numpy as np

from predprey._checks import Floats


def holling_ii(N: Floats, P: Floats, a: float, b: float) -> Floats:
    """Eq. 1, H2: f (prey/predator/time) if rivals make no difference."""
    return a * N / (1 + b * N)


def beddington_deangelis(N: Floats, P: Floats, a: float, b: float, c: float) -> Floats:
    """Eq. 2, BD: f (prey/predator/time) if rivals interrupt only searching."""
    return a * N / (1 + b * N + c * (P - 1))


def crowley_martin(N: Floats, P: Floats, a: float, b: float, c: float) -> Floats:
    """Eq. 3, CM: f (prey/predator/time) if rivals interrupt handling too."""
    return a * N / ((1 + b * N) * (1 + c * (P - 1)))


def hassell_varley(N: Floats, P: Floats, a: float, b: float, m: float) -> Floats:
    """Eq. 4, HV: f (prey/predator/time) if searching slows as a power of P."""
    return a * N / (b * N + P**m)


def depletion(f: Floats, P: Floats) -> Floats:
    """Eq. 5: dN/dt (prey/time) if eaten prey are not replaced."""
    return -f * P


def observation(F: Floats, sigma: Floats, z: Floats) -> Floats:
    """Y (prey), which is lognormal about the prediction F, for a standard normal z."""
    return F * np.exp(sigma * z)


def residual(Y: Floats, F: Floats) -> Floats:
    """Measure a miss, ln Y − ln F (no units). A fit has the least sum of squares."""
    return np.log(Y / F)


def variance(SS: float, n: int, p: int) -> float:
    """Estimate σ² (no units), from n trials and a model with p parameters."""
    return SS / (n - p)


def likelihood_ratio(SS_i: Floats, SS_j: Floats, n: int) -> Floats:
    """T (no units), which is positive if model i fits n trials better than model j."""
    T: Floats = n * (np.log(SS_j) - np.log(SS_i))
    return T


def critical_values(T_i: Floats, T_j: Floats, level: float) -> tuple[float, float]:
    """L and U, from T in simulations of each model. T < L rejects i, and T > U, j."""
    k1, k2 = float(np.quantile(T_i, level)), float(np.quantile(T_j, 1 - level))
    return min(k1, k2), max(k1, k2)
