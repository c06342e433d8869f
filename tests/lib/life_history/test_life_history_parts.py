"""A reader's own sum of expected young, and sizes that reach as far as the animal."""

import math

import numpy as np
import pytest

import predprey.life_history as lh
from predprey.life_history import _solver

TWO = lh.Habitats({"feed": lambda s: (2, 0, 0.3), "nest": lambda s: (0, 0.5 * s, 0.4)})
MIXED = lh.Habitats(
    {**TWO.rates, "both": lambda s: (1.8, 0.4 * s, 0.5)},
    lambda s, g, b: g / 2.5 + b / (0.6 * s) - 1,
)
SMOOTH = lh.SmoothOptions(
    lambda s, g, b: 0.15 + 0.1 * g + 0.1 * g**2 + b / s + (b / s) ** 2,
    lambda s, g, b: g / 3 + b / s - 1,
)
RATES = ["V", "g", "b", "mu"]


@pytest.fixture
def general(monkeypatch):
    """Record each use of the general path."""
    calls, usual = [], _solver.counted_rates
    monkeypatch.setattr(
        _solver, "counted_rates", lambda *given: calls.append(1) or usual(*given)
    )
    return calls


def test_a_copy_of_the_papers_sum_keeps_the_fast_path(general):
    def expected_young(b, mu, time, later):
        return b * time + (1 - mu * time) * later

    lh.solve(TWO, 1, 30, classes=20, expected_young=expected_young)
    assert not general


@pytest.mark.parametrize("options", [MIXED, SMOOTH], ids=["habitats", "smooth"])
def test_exponential_survival_has_the_same_limit(options, general):
    def exponential(b, mu, time, later):
        return np.exp(-mu * time) * (b * time + later)

    fast = lh.solve(options, 1, 60, classes=30)
    assert not general
    ours = lh.solve(options, 1, 60, classes=30, expected_young=exponential)
    assert general and list(ours.table.stage) == list(fast.table.stage)
    assert ours.r == pytest.approx(fast.r, abs=1e-5)
    assert np.allclose(ours.table[RATES], fast.table[RATES], rtol=1e-3, atol=1e-3)


def test_crowded_broods_match_a_closed_form():
    def crowded(b, mu, time, later):
        return np.sqrt(b) * time + (1 - (mu + 0.05) * time) * later

    life = lh.solve(TWO, 1, 30, r=-0.15, classes=1500, expected_young=crowded)
    # An adult is worth √(0.5 s)/0.3, so a gram adds a share 1/2s, and costs 0.2/2.
    adult = life.lived.iloc[-1]
    value = 2.5**0.5 / 0.3 * math.exp(-0.1 * (5 - 1))
    assert (adult.s, life.newborn_value) == pytest.approx((5, value), 5e-3)
    assert (adult.b, adult.mu) == pytest.approx((0.5 * adult.s, 0.4))  # the real rates


def test_a_cost_of_breeding_in_the_sum_is_the_same_as_one_in_the_mortality():
    def costly(b, mu, time, later):
        return b * time + (1 - (mu + 0.02 * b**2) * time) * later

    riskier = lh.SmoothOptions(
        lambda s, g, b: SMOOTH.mortality(s, g, b) + 0.02 * b**2, SMOOTH.constraint
    )
    ours = lh.solve(SMOOTH, 1, 60, r=0, classes=30, expected_young=costly).table
    theirs = lh.solve(riskier, 1, 60, r=0, classes=30).table
    assert np.allclose(ours[RATES[:3]], theirs[RATES[:3]], rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (lambda b, mu, t, V: b * t + math.exp(-mu * t) * V, "np.exp for math.exp"),
        (lambda b, mu, t, V: np.log(b) * t + V, "not finite at b = 0 and mu = 0.3"),
        (lambda b, mu, t, V: b * t + 0.9 * V, "no limit in small steps"),
        (lambda b, mu, t, V: b * t + V - mu * t * V**2, "no limit in small steps"),
        (lambda b, mu, t, V: (b - 1) * t + (1 - mu * t) * V, "fewer than no young"),
        (lambda b, mu, t, V: b * t + (1 + mu * t) * V, "surviving above 1"),
        (lambda b, mu: b / mu, r"called as expected_young\(b, mu, time, later\)"),
    ],
)
def test_an_impossible_sum_is_explained(part, message):
    with pytest.raises((ValueError, TypeError), match=message):
        lh.solve(TWO, 1, 30, classes=20, expected_young=part)


def test_the_sizes_extend_until_growth_stops_and_no_further():
    life = lh.solve(TWO, 1, 1.5, r=0, classes=600, extend=True)
    assert life.table.s.max() == 24
    assert life.lived.s.max() == pytest.approx(2 / 0.3, rel=0.011)  # 2 steps


def test_growth_without_end_matches_a_closed_form():
    endless = lh.Habitats({"both": lambda s: (1, 0.1 * s, 0.2)})
    life = lh.solve(endless, 1, 10, r=0.05, classes=400, extend=True)
    assert life.lived.s.max() == pytest.approx(10, 0.02) and (life.lived.g > 0).all()
    # The integral of 0.1 (s + t) exp(-0.25 t), over all time
    assert np.allclose(life.lived.V, 0.4 * life.lived.s + 1.6, rtol=1e-3)


def test_growth_that_outruns_death_is_refused():
    runaway = lh.Habitats({"both": lambda s: (0.3 * s, 0.1 * s, 0.2)})
    with pytest.raises(ValueError, match=r"largest is 2.*still growing at 8192"):
        lh.solve(runaway, 1, 2, r=0, classes=100, extend=True)
