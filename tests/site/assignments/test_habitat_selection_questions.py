"""Each answer, against the library or a route that the question does not take."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from pytest import approx

from predprey.habitat_selection import model

COURSE = Path(__file__).parents[3] / "course"
BANK = runpy.run_path(COURSE / "assignments/habitat_selection.py")


def draws(name, count=60):
    for seed in range(count):
        question = BANK[name].draw(bytes([seed]))
        yield SimpleNamespace(**question.numbers), question.answer


def best_split(total, in_a, in_b):
    """The number in B, to a hundredth of an animal, at which neither is better."""
    N_B = np.arange(0, total, 0.01)
    (turn,) = np.flatnonzero(np.diff(in_b(N_B) > in_a(total - N_B)))
    return N_B[turn]


def safe_growth(young, K):
    return lambda N: model.growth(N, 0, np.log(young), K, 0)


def test_the_counts_lie_on_the_isodar_that_the_capacity_gives():
    for x, K_B in draws("capacity"):
        intercept, slope, _, _ = model.isodar_terms(x.r_A, x.r_B, x.K_A, K_B, 0, 0)
        assert intercept + slope * x.N_B == approx(x.N_A)


def test_the_mice_caught_are_those_that_become_predators():
    for x, mice in draws("caught"):
        risk = model.risk(x.N1, x.N2, x.P, x.a, x.Th1, x.Th2)
        assert mice == approx(model.next_predators(x.N1, x.N2, risk, c1=1, c2=0))


def test_with_that_competition_the_lemmings_do_equally_well_in_both_habitats():
    for x, alpha in draws("competition"):
        # One of the many pairs of habitats that have this isodar.
        r_A, K_A, N_B = 1, 2 * x.intercept, 50
        r_B, K_B = 0.5, 0.5 * K_A / x.b
        N_A = x.intercept + x.b * N_B - x.missing
        assert model.logistic_fitness(N_A, x.N2A, r_A, K_A, alpha) == approx(
            model.logistic_fitness(N_B, x.N2B, r_B, K_B, alpha)
        )


def test_the_risk_that_moves_the_mice_moves_that_many_voles():
    for x, voles in draws("shared_risk"):
        mice = safe_growth(x.lambda_1A, x.K_1A), safe_growth(x.lambda_1B, x.K_1B)
        wood, meadow = (
            safe_growth(x.lambda_2A, x.K_2A),
            safe_growth(x.lambda_2B, x.K_2B),
        )
        # At their capacities both species are settled, if the risks are equal.
        risk = mice[0](x.K_1A - x.moved) - mice[1](x.K_1B + x.moved)
        in_meadow = best_split(
            x.K_2A + x.K_2B, lambda N, g=wood, risk=risk: g(N) - risk, meadow
        )
        assert voles == approx(in_meadow - x.K_2B, abs=0.011)


def test_the_mice_have_one_balance_and_it_is_the_answer():
    def young(x, habitat):
        safe, K, P = (getattr(x, f"{name}_{habitat}") for name in ("lambda", "K", "P"))
        return lambda N: model.next_prey(
            1, safe_growth(safe, K)(N), model.risk(N, 0, P, x.a, x.Th, 0)
        )

    for x, in_meadow in draws("refuge"):
        found = best_split(x.N, young(x, "A"), young(x, "B"))
        assert in_meadow == approx(found, abs=0.011)
