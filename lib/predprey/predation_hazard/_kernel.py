"""The paper's effort rules and depletion, compiled. All rates here are per hour."""

import math
from typing import NamedTuple

from predprey._checks import Floats
from predprey._compiled import compile_too, compiled, inner
from . import model as equations
from .model import effort_2, effort_3, effort_4, mortality_rate

compile_too(equations)

STEPS = 60
# Runge-Kutta's four stages: each one's weight, and the share of a step to the next.
WEIGHTS, NEXT = (1.0, 2.0, 2.0, 1.0), (0.5, 0.5, 1.0)


class Traits(NamedTuple):
    """A forager in the kernel's terms."""

    a: float
    h: float
    alpha: float
    k: float
    theta: float
    upkeep: float  # ωs/k: the mg per hour that keep growth at 0
    size: float
    omega: float


@inner
def best_effort(model: int, t: Traits, r: float, p: float) -> float:
    """Return ρ under one of the four models: at least upkeep's, and at most 1."""
    if model == 1 or p * t.alpha == 0 or t.upkeep * t.h >= 1 or t.a * r == 0:
        return 1.0
    h = t.h if t.h > 0 else 1e-300  # Models 3 and 4 divide by it
    rho = effort_3(r, t.a, h, t.upkeep) if model == 3 else effort_2(r, t.a, h, t.upkeep)
    if model == 4:
        rho = max(rho, effort_4(r, p, t.a, h, t.alpha, t.k, t.theta))
    return rho if rho < 1 else 1.0


@compiled
def deplete(model: int, t: Traits, treatments: Floats, state: Floats) -> None:
    """Run eq. 5 for rows of pellets, sunfish, chubs and hours, changing `state`.

    It holds each row's pellets and chubs: now, at the next stage, and their summed
    rates of loss. Runge-Kutta steps are in the logs, so that neither turns negative.
    """
    now, ahead, total = state[0], state[1], state[2]
    for count in range(4 * STEPS):
        # The rows take each stage together, so that the processor overlaps their work.
        for i in range(len(treatments)):
            r, n, p = float(ahead[i, 0]), float(ahead[i, 1]), float(treatments[i, 1])
            rho = best_effort(model, t, r, p)
            ahead[i, 0] = t.a * rho * n / (1 + t.a * rho * t.h * r)  # eq. 2, over r
            ahead[i, 1] = mortality_rate(rho, p, t.alpha, n)
        advance(count % 4, STEPS, treatments, now, ahead, total)


@inner
def advance(
    stage: int,
    steps: int,
    treatments: Floats,
    now: Floats,
    ahead: Floats,
    total: Floats,
) -> None:
    """Turn the rates of loss in `ahead` into the next stage's pellets and chubs."""
    for i in range(len(treatments)):
        dt = float(treatments[i, 3]) / steps
        for j in range(2):
            loss = float(ahead[i, j])
            total[i, j] += WEIGHTS[stage] * loss
            if not total[i, j]:  # as with no sunfish, which saves an exponential
                ahead[i, j] = now[i, j]
            elif stage < 3:
                ahead[i, j] = now[i, j] * math.exp(-dt * NEXT[stage] * loss)
            else:
                now[i, j] *= math.exp(-dt / 6 * total[i, j])
                ahead[i, j], total[i, j] = now[i, j], 0.0
