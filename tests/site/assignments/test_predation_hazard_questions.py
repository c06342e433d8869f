"""Each answer in the assignment on feeding under hazard, found in another way."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq

import predprey.predation_hazard as ph

TOP = Path(__file__).parents[3]
BANK = runpy.run_path(str(TOP / "course/assignments/predation_hazard.py"))


def draws(name, count=100):
    for seed in range(count):
        question = BANK[name].draw(b"%d" % seed)
        yield SimpleNamespace(**question.numbers), question.answer


def forager(x, **traits):
    return ph.Forager(k=x.k, a=x.a, h=x.h, alpha=x.alpha, **traits)


def test_the_final_size_is_where_a_long_life_of_growth_ends():
    for x, answer in draws("final_size"):
        gain = ph.growth(100, x.f * x.hours, 10_000, x.k, x.omega)
        assert answer == pytest.approx(100 + gain)


def test_at_that_scatter_the_two_scores_tie():
    def lead(c, x):
        misfit = -2 * np.array([x.log_L_3, x.log_L_4])
        return np.diff(misfit / c + np.array([4, 5]) * np.log(x.trials)).item()

    for x, answer in draws("scatter"):
        assert answer == pytest.approx(brentq(lead, 1, 1000, args=(x,)))


def test_the_risk_of_getting_by_is_the_least_of_any_effort_that_does_not_shrink():
    efforts = np.geomspace(0.005, 1, 10_000)
    for x, answer in draws("upkeep"):
        _, g, mu = ph.rates(forager(x, size=x.s, omega=x.omega), efforts, x.r, x.p)
        assert answer == pytest.approx(mu[g >= 0].min(), rel=1e-3)


def test_at_that_price_the_library_chooses_the_effort_that_was_seen():
    for x, answer in draws("price"):
        chub = forager(x, size=2400, omega=x.burnt / 100, theta=answer)
        assert ph.effort(chub, 4, x.r, x.p) == pytest.approx(x.rho)


def test_the_pellets_saved_are_the_librarys():
    for x, answer in draws("night", 50):
        chub = forager(x, size=x.size, omega=x.omega, theta=x.theta)
        tanks = dict(pellets=x.pellets, sunfish=[0, x.sunfish], chubs=x.chubs, hours=10)
        safe, hunted = ph.predict(chub, 4, tanks).pellets_eaten
        assert answer == pytest.approx(safe - hunted, rel=1e-3)
