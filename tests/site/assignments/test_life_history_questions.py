"""Each answer in the assignment on life histories, found in another way."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import predprey.life_history as lh
from predprey.life_history import model

TOP = Path(__file__).parents[3]
BANK = runpy.run_path(str(TOP / "course/assignments/life_history.py"))


def draws(name, count=100):
    for seed in range(count):
        question = BANK[name].draw(b"%d" % seed)
        yield SimpleNamespace(**question.numbers), question.answer


def habitats(*places):
    return lh.Habitats(
        {str(i): lambda s, rates=rates: rates for i, rates in enumerate(places)}
    )


def test_the_risk_of_growing_is_that_of_the_librarys_choice():
    for x, answer in draws("safer"):
        places = habitats((x.g_weeds, 0, x.mu_weeds), (x.g_open, 0, x.mu_open))
        best = lh.best_option(places, 1, V=1, r=0)
        survival = model.expected_young(0, best.mu, x.grams / best.g, later=1)
        assert answer == pytest.approx(100 * (1 - survival))
        assert best.mu == max(x.mu_weeds, x.mu_open)


def test_the_show_pays_from_that_r_when_young_are_added_up_over_a_life():
    years = np.linspace(0, 60, 6001)

    def gain(x, r):
        showy = x.b_showy * np.exp(-x.mu_showy * years)
        quiet = x.b_quiet * np.exp(-x.mu_quiet * years)
        return np.trapezoid((showy - quiet) * np.exp(-r * years), years)

    for x, answer in draws("display"):
        assert max(gain(x, 0), gain(x, 0.999 * answer)) < 0 < gain(x, 1.001 * answer)


def test_at_that_value_the_library_changes_habitat():
    for x, answer in draws("survey"):
        places = habitats(
            (x.g_open, 0, x.mu_open), (x.g_margin, x.b_margin, x.mu_margin)
        )
        births = [lh.best_option(places, 1, k * answer, x.r).b for k in (0.999, 1.001)]
        assert births == [x.b_margin, 0]


def test_growth_in_a_shrinking_population_is_the_librarys():
    def fish(x):
        def mortality(s, g, b):
            effort = g / x.g_full
            return x.mu_hiding + x.mu_x * effort + x.mu_xx * effort**2

        # No birth fits within this constraint.
        return lh.SmoothOptions(mortality, lambda s, g, b: g / x.g_full + 1e12 * b - 1)

    for x, answer in draws("decline", 40):
        best = lh.best_option(fish(x), 1, V=1, r=x.r)
        assert answer == pytest.approx(best.g, rel=1e-3)


def test_a_newborn_is_worth_the_best_of_all_lives_followed_forwards():
    sizes = np.arange(1, 101)
    for x, answer in draws("whole_life"):
        # A row for each size of leaving the weeds, and a column for each of nesting
        in_weeds = sizes < sizes[:, None]
        mu = np.where(in_weeds, x.mu_weeds, x.mu_open + x.mu_small / sizes)
        g = np.where(in_weeds, x.g_weeds, x.g_open)
        step = model.expected_young(0, mu, 1 / g, later=1)
        alive = np.cumprod(step, axis=1) / step
        young = alive * model.adult_value(x.b_nest * sizes**2, x.mu_nest, 0)
        assert answer == pytest.approx(young.max())
        leaves, nests = np.unravel_index(young.argmax(), young.shape)
        assert 1 < sizes[leaves] < sizes[nests] < 100
