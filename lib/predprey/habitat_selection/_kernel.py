"""The game, compiled from `model`. It runs on plain lists too, as in the benchmark.

`counts` holds N1A, N1B, N2A, N2B, PA and PB, and `rules` the prey's rule and then the
predator's. A `Census` is N1, N2 and P in one habitat. `own` is True if a reader has
replaced any function of `model`, so that no short cut is safe.
"""

import math
from functools import partial
from typing import Any, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey._compiled import compile_too, compiled, inner
from . import model

compile_too(model)
draws = partial(inner, makes_arrays=True)  # a random generator is counted as arrays are

IMPROVE, COMPARE, ROUNDED, PIONEER, STAY = range(5)
#: Why dispersal ended.
STOPS = ("at rest", "ten stays", "round limit")
AT_REST, TEN_STAYS, ROUND_LIMIT = range(3)
MOST_STAYS, MOST_ROUNDS = 10, 250
MOST_ANIMALS = 1e9
IMPOSSIBLE = (
    "Your model gave a negative number of young, which no animal can leave, or a "
    "result that is not a number. Keep risk, next_prey and next_predators at 0 or "
    "more, and check that each function copes when N1, N2 or P is 0."
)
Census = tuple[float, float, float]
Rules = tuple[int, int]
# None and not False, since numba then compiles only the branches that can run.
Own = Literal[True] | None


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
    next_1, next_2 = model.next_prey(N1, g1, x), model.next_prey(N2, g2, x)
    if not (next_1 >= 0 and next_2 >= 0 and young >= 0):
        raise ValueError(IMPOSSIBLE)
    return next_1, next_2, young


@inner
def _plus(census: Census, species: int, n: float) -> Census:
    N1, N2, P = census
    if species == 0:
        return N1 + n, N2, P
    return (N1, N2 + n, P) if species == 1 else (N1, N2, P + n)


@inner
def _rating(h: Habitat, census: Census, species: int, rule: int, own: Own) -> float:
    """Return fitness, or a prey's log growth, which ranks the same and is quicker."""
    if census[species] == 0:
        if rule != PIONEER:
            return model.fitness(1.0, 1.0)  # neither growth nor decline
        census = _plus(census, species, 1.0)
    N1, N2, P = census
    x = model.risk(N1, N2, P, h.a, h.Th_1, h.Th_2)
    if species == 2:
        young = float(model.next_predators(N1, N2, x, h.c_1, h.c_2))
        young = np.floor(young + 0.5) if rule == ROUNDED else young
    else:
        if species == 0:
            g = model.growth(N1, N2, h.ln_lambda_1, h.K_1, h.alpha_12)
        else:
            g = model.growth(N2, N1, h.ln_lambda_2, h.K_2, h.alpha_21)
        if own is None:
            return g - x
        young = model.next_prey(census[species], g, x)
    fitness = model.fitness(census[species], young)
    if own is not None and (not young >= 0 or math.isnan(fitness)):
        raise ValueError(IMPOSSIBLE)
    return fitness


@draws
def _turn(
    A: Habitat,
    B: Habitat,
    a: Census,
    b: Census,
    species: int,
    rule: int,
    own: Own,
    rng: np.random.Generator,
) -> tuple[Census, Census, int]:
    """Let one animal try the other habitat. The last result is 1 if it stays put."""
    if rule == STAY:
        return a, b, 1
    in_a, in_b = _rating(A, a, species, rule, own), _rating(B, b, species, rule, own)
    to_a = b[species] > 0 and model.tries_other(in_a, in_b)
    if own is not None and to_a and a[species] > 0 and model.tries_other(in_b, in_a):
        to_a = rng.random() * (a[species] + b[species]) < b[species]  # all are willing
    if to_a:
        new_a, new_b = _plus(a, species, 1.0), _plus(b, species, -1.0)
        home = _rating(B, new_b, species, rule, own) if rule == COMPARE else in_b
        if model.stays_away(_rating(A, new_a, species, rule, own), home):
            return new_a, new_b, 0
    elif a[species] > 0 and model.tries_other(in_b, in_a):
        new_a, new_b = _plus(a, species, -1.0), _plus(b, species, 1.0)
        home = _rating(A, new_a, species, rule, own) if rule == COMPARE else in_a
        if model.stays_away(_rating(B, new_b, species, rule, own), home):
            return new_a, new_b, 0
    return a, b, 1


@draws
def _wanderers(
    h: Habitat, census: Census, species: int, rng: np.random.Generator
) -> int:
    """Return how many leave a habitat blindly."""
    N = census[species]
    if N == 0:
        return 0
    chance = model.wanders(N, _rating(h, census, species, IMPROVE, True), species == 2)
    if not 0 <= chance <= 1:
        raise ValueError("wanders gave a value that is no chance. Keep it from 0 to 1.")
    return int(rng.binomial(int(N), float(chance))) if chance else 0


@compiled
def disperse(
    A: Habitat,
    B: Habitat,
    counts: Floats,
    rules: Rules,
    own: Own,
    rng: np.random.Generator,
) -> int:
    """Move animals one at a time, in place, and return the reason for stopping."""
    # Without numba, Python's own floats are much quicker than NumPy's.
    a = float(counts[0]), float(counts[2]), float(counts[4])
    b = float(counts[1]), float(counts[3]), float(counts[5])
    if own is not None:
        a_0, b_0 = a, b  # all leave at once
        for species in range(3):
            net = _wanderers(B, b_0, species, rng) - _wanderers(A, a_0, species, rng)
            a, b = _plus(a, species, float(net)), _plus(b, species, -float(net))
    stays_1 = stays_2 = stays_p = 0
    stop = ROUND_LIMIT
    for _ in range(MOST_ROUNDS):
        if rules == (STAY, STAY):
            stop = AT_REST
            break
        first, stays_before = int(3 * rng.random()), stays_1 + stays_2 + stays_p
        for turn in range(first, first + 3):
            if turn % 3 == 0:
                a, b, stayed = _turn(A, B, a, b, 0, rules[0], own, rng)
                stays_1 += stayed
            elif turn % 3 == 1:
                a, b, stayed = _turn(A, B, a, b, 1, rules[0], own, rng)
                stays_2 += stayed
            else:
                a, b, stayed = _turn(A, B, a, b, 2, rules[1], own, rng)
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
    own: Own,
    noise: float,
    truncate_prey: bool,
    record: NDArray[np.int32],
    rng: np.random.Generator,
) -> None:
    """Fill each row of `record` with a census and the reason that dispersal stopped."""
    for row in record:
        row[6] = _disperse(A, B, counts, rules, own, rng)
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
                    "lambda of exactly 1 if there is no predator. Any growth of your "
                    "own must fall with crowding."
                )
            half = 0.0 if truncate_prey and k < 4 else 0.5
            counts[k] = float(math.floor(counts[k] + half))
