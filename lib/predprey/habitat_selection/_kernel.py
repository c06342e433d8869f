"""The game, compiled from `model`. It runs on plain lists too, as in the benchmark.

`counts` holds N1A, N1B, N2A, N2B, PA and PB, and `rules` the prey's rule and then the
predator's. A `Census` is N1, N2 and P in one habitat.
"""

import math
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey._compiled import compile_too, compiled, inner
from . import model

compile_too(model)

IMPROVE, COMPARE, ROUNDED, PIONEER, STAY = range(5)
#: Why dispersal ended.
STOPS = ("at rest", "ten stays", "round limit")
AT_REST, TEN_STAYS, ROUND_LIMIT = range(3)
MOST_STAYS, MOST_ROUNDS = 10, 250
MOST_ANIMALS = 1e9
Census = tuple[float, float, float]
Rules = tuple[int, int]


class Habitat(NamedTuple):
    """The parameters of one habitat."""

    ln_lambda_1: float
    ln_lambda_2: float
    K_1: float
    K_2: float
    alpha_12: float
    alpha_21: float
    a: float
    Th_1: float
    Th_2: float
    c_1: float
    c_2: float


@inner
def next_census(h: Habitat, N1: float, N2: float, P: float) -> Census:
    """Return the expected numbers of the next generation."""
    x = model.risk(N1, N2, P, h.a, h.Th_1, h.Th_2)
    g1 = model.growth(N1, N2, h.ln_lambda_1, h.K_1, h.alpha_12)
    g2 = model.growth(N2, N1, h.ln_lambda_2, h.K_2, h.alpha_21)
    young = model.next_predators(N1, N2, x, h.c_1, h.c_2)
    return model.next_prey(N1, g1, x), model.next_prey(N2, g2, x), young


@inner
def _plus(census: Census, species: int, n: float) -> Census:
    N1, N2, P = census
    if species == 0:
        return N1 + n, N2, P
    return (N1, N2 + n, P) if species == 1 else (N1, N2, P + n)


@inner
def _rating(h: Habitat, census: Census, species: int, rule: int) -> float:
    """Rank habitats as fitness does. A prey's log growth saves an exponential."""
    if census[species] == 0:
        if rule != PIONEER:
            return 0.0
        census = _plus(census, species, 1.0)
    N1, N2, P = census
    x = model.risk(N1, N2, P, h.a, h.Th_1, h.Th_2)
    if species == 0:
        return model.growth(N1, N2, h.ln_lambda_1, h.K_1, h.alpha_12) - x
    if species == 1:
        return model.growth(N2, N1, h.ln_lambda_2, h.K_2, h.alpha_21) - x
    young = float(model.next_predators(N1, N2, x, h.c_1, h.c_2))
    return model.fitness(P, np.floor(young + 0.5) if rule == ROUNDED else young)


@inner
def _turn(
    A: Habitat, B: Habitat, a: Census, b: Census, species: int, rule: int
) -> tuple[Census, Census, int]:
    """Let one animal try the better habitat. The last result is 1 if it stays put."""
    if rule == STAY:
        return a, b, 1
    in_a, in_b = _rating(A, a, species, rule), _rating(B, b, species, rule)
    if in_a > in_b and b[species] > 0:
        new_a, new_b = _plus(a, species, 1.0), _plus(b, species, -1.0)
        home = _rating(B, new_b, species, rule) if rule == COMPARE else in_b
        if model.stays_away(_rating(A, new_a, species, rule), home):
            return new_a, new_b, 0
    elif in_b > in_a and a[species] > 0:
        new_a, new_b = _plus(a, species, -1.0), _plus(b, species, 1.0)
        home = _rating(A, new_a, species, rule) if rule == COMPARE else in_a
        if model.stays_away(_rating(B, new_b, species, rule), home):
            return new_a, new_b, 0
    return a, b, 1


@compiled
def disperse(
    A: Habitat, B: Habitat, counts: Floats, rules: Rules, rng: np.random.Generator
) -> int:
    """Move animals one at a time, in place, and return the reason for stopping."""
    # Without numba, Python's own floats are much quicker than NumPy's.
    a = float(counts[0]), float(counts[2]), float(counts[4])
    b = float(counts[1]), float(counts[3]), float(counts[5])
    if rules == (STAY, STAY):
        return AT_REST
    stays_1 = stays_2 = stays_p = 0
    stop = ROUND_LIMIT
    for _ in range(MOST_ROUNDS):
        first, stays_before = int(3 * rng.random()), stays_1 + stays_2 + stays_p
        for turn in range(first, first + 3):
            if turn % 3 == 0:
                a, b, stayed = _turn(A, B, a, b, 0, rules[0])
                stays_1 += stayed
            elif turn % 3 == 1:
                a, b, stayed = _turn(A, B, a, b, 1, rules[0])
                stays_2 += stayed
            else:
                a, b, stayed = _turn(A, B, a, b, 2, rules[1])
                stays_p += stayed
        moved = stays_1 + stays_2 + stays_p < stays_before + 3
        if not moved or min(stays_1, stays_2, stays_p) >= MOST_STAYS:
            stop = TEN_STAYS if moved else AT_REST
            break
    counts[0], counts[2], counts[4] = a
    counts[1], counts[3], counts[5] = b
    return stop


_disperse = cast(Any, disperse).__wrapped__  # the form that compiled code can call


@compiled
def run(
    A: Habitat,
    B: Habitat,
    counts: Floats,
    rules: Rules,
    noise: float,
    truncate_prey: bool,
    record: NDArray[np.int32],
    rng: np.random.Generator,
) -> None:
    """Fill each row of `record` with a census and the reason that dispersal stopped."""
    for row in record:
        row[6] = _disperse(A, B, counts, rules, rng)
        for k in range(6):
            row[k] = int(counts[k])
        for prey in range(2):
            sign = 1 if rng.random() < 0.5 else -1
            for k in range(2 * prey, 2 * prey + 2):
                size = abs(rng.standard_normal())
                while size > 1:
                    size = abs(rng.standard_normal())
                counts[k] *= 1 + sign * noise * size
        for k, h in enumerate((A, B)):
            later = next_census(h, counts[k], counts[k + 2], counts[k + 4])
            counts[k], counts[k + 2], counts[k + 4] = later
        for k in range(6):
            if not counts[k] < MOST_ANIMALS:
                raise ValueError(
                    "A population passed 1e+09. Give a smaller lambda, K or c, and no "
                    "lambda of exactly 1 if there is no predator."
                )
            half = 0.0 if truncate_prey and k < 4 else 0.5
            counts[k] = float(math.floor(counts[k] + half))
