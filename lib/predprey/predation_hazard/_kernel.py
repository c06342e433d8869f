"""The compiled effort rules and depletion. All rates here are per hour."""

import math
from typing import NamedTuple

import numpy as np

from predprey._checks import Floats
from predprey._compiled import compiled

STEPS = 60


class Traits(NamedTuple):
    """A forager in the kernel's terms."""

    a: float
    h: float
    alpha: float
    worth: float  # kθ: the mortality that a mg of food is worth
    upkeep: float  # ωs/k: the mg per hour that keep growth at 0


@compiled
def best_effort(model: int, t: Traits, r: float, p: float) -> float:
    """Return ρ under one of the four models, within 0 and 1."""
    if model == 1 or p * t.alpha == 0 or t.upkeep * t.h >= 1:
        return 1.0
    # Each rule sets the encounter rate aρr, which stays finite as r falls to 0.
    wanted = t.upkeep / (1 - t.upkeep * t.h)
    if model == 3:
        root = math.sqrt(t.upkeep * t.h)
        wanted = root / (t.h * (1 - root)) if t.h else math.inf
    elif model == 4:
        gain = math.sqrt(t.worth * t.a * r / (t.alpha * p)) - 1
        if gain > 0:
            wanted = max(wanted, gain / t.h if t.h else math.inf)
    return wanted / (t.a * r) if wanted < t.a * r else 1.0


@compiled
def _losses(model: int, t: Traits, r: float, n: float, p: float) -> tuple[float, float]:
    rho = best_effort(model, t, r, p)
    return t.a * rho * n / (1 + t.a * rho * t.h * r), t.alpha * rho * p


@compiled
def deplete(model: int, t: Traits, treatments: Floats) -> Floats:
    """Return pellets and chubs eaten, for rows of pellets, sunfish, chubs and hours.

    It takes Runge-Kutta steps in the logs, so that neither number can turn negative.
    """
    eaten = np.empty((len(treatments), 2))
    for k in range(len(treatments)):
        r, p, n, hours = treatments[k]
        dt = hours / STEPS
        for _ in range(STEPS):
            x1, y1 = _losses(model, t, r, n, p)
            x2, y2 = _losses(
                model, t, r * math.exp(-dt / 2 * x1), n * math.exp(-dt / 2 * y1), p
            )
            x3, y3 = _losses(
                model, t, r * math.exp(-dt / 2 * x2), n * math.exp(-dt / 2 * y2), p
            )
            x4, y4 = _losses(
                model, t, r * math.exp(-dt * x3), n * math.exp(-dt * y3), p
            )
            r *= math.exp(-dt / 6 * (x1 + 2 * x2 + 2 * x3 + x4))
            n *= math.exp(-dt / 6 * (y1 + 2 * y2 + 2 * y3 + y4))
        eaten[k, 0], eaten[k, 1] = treatments[k, 0] - r, treatments[k, 2] - n
    return eaten
