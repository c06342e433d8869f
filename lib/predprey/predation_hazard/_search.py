"""The best effort and depletion for a reader's forms, which have no closed solution."""

import math

from predprey._checks import Floats
from predprey._compiled import compiled
from ._kernel import Traits, advance
from .model import criterion, feeding_rate, growth_rate, mortality_rate

# Fewer than the paper's forms get, since each stage has a search in it.
STEPS = 10
# The logs of the efforts to try first, from 1 down to a ten-millionth.
GRID = tuple(-((j / 4) ** 2) for j in range(17))
GOLDEN, PRECISION = (3 - math.sqrt(5)) / 2, 1e-6
# Compiled code cannot put a number in a message.
ANYWHERE = " Check it for efforts from 0 to 1, with few pellets and with no sunfish."
BAD_F = "Your feeding_rate gave a rate that is negative or not finite." + ANYWHERE
BAD_G = "Your growth_rate gave a rate that is not finite." + ANYWHERE
BAD_MU = "Your mortality_rate gave a rate that is negative or not finite." + ANYWHERE
BAD_SCORE = (
    "Your criterion gave NaN, so efforts cannot be ranked. Give a number for any g "
    "above 0 and any mu. If it needs theta, use Model 4: the others may have none."
)


def rates(
    t: Traits, rho: float, r: float, p: float, n: float
) -> tuple[float, float, float]:
    """Return f, g and μ, if they are possible."""
    f, mu = feeding_rate(rho, r, t.a, t.h, n), mortality_rate(rho, p, t.alpha, n)
    if not 0 <= f < math.inf:
        raise ValueError(BAD_F)
    if not 0 <= mu < math.inf:
        raise ValueError(BAD_MU)
    g = growth_rate(f, t.size, t.k, t.omega, rho)
    if not math.isfinite(g):
        raise ValueError(BAD_G)
    return f, g, mu


def merit(
    model: int, t: Traits, x: float, r: float, p: float, n: float
) -> tuple[float, float, float]:
    """Rank the effort exp(x): by how little the chub shrinks, its score, and its g."""
    _, g, mu = rates(t, math.exp(x), r, p, n)
    if g <= 0:
        return float(g), -math.inf, 0.0
    score = float(criterion(model, g, mu, t.theta))
    if math.isnan(score):
        raise ValueError(BAD_SCORE)
    return 0.0, score, float(g)


def best_effort(model: int, t: Traits, r: float, p: float, n: float) -> float:
    """Return the best ρ on a grid, refined by golden sections. Ties go to the most."""
    at, best = 0, merit(model, t, 0.0, r, p, n)
    for j in range(1, len(GRID)):
        found = merit(model, t, GRID[j], r, p, n)
        if found > best:
            at, best = j, found
    low, x, high = GRID[min(at + 1, len(GRID) - 1)], GRID[at], GRID[max(at - 1, 0)]
    while high - low > PRECISION:
        y = x + GOLDEN * (high - x if high - x > x - low else low - x)
        found = merit(model, t, y, r, p, n)
        if found > best:
            x, y, best = y, x, found
        low, high = (y, high) if y < x else (low, y)
    return math.exp(x)


@compiled
def deplete(model: int, t: Traits, treatments: Floats, state: Floats) -> None:
    """Do as `_kernel.deplete` does, with no short cuts."""
    now, ahead, total = state[0], state[1], state[2]
    for count in range(4 * STEPS):
        for i in range(len(treatments)):
            r, n = max(float(ahead[i, 0]), 1e-12), float(ahead[i, 1])
            # A chub that is still alive has at least itself for company.
            p, shoal = float(treatments[i, 1]), max(n, 1.0)
            f, _, mu = rates(t, best_effort(model, t, r, p, shoal), r, p, shoal)
            ahead[i, 0], ahead[i, 1] = f * n / r, mu
        advance(count % 4, STEPS, treatments, now, ahead, total)
