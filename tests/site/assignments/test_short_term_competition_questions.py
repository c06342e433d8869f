"""Each answer, against the library or a route that the question does not take."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from pytest import approx

import predprey.short_term_competition as stc

COURSE = Path(__file__).parents[3] / "course"
BANK = runpy.run_path(COURSE / "assignments/short_term_competition.py")


def draws(name, count=30):
    for seed in range(count):
        question = BANK[name].draw(bytes([seed]))
        yield SimpleNamespace(**question.numbers), question.answer


def predator(x, **own):
    """A predator with the question's numbers, and 1 for any that it does not give."""
    names = "a1", "a2", "h1", "h2", "b1", "b2"
    return stc.Predator(**{name: getattr(x, name, 1) for name in names} | own)


def test_the_worms_spare_what_the_disc_equation_says():
    for x, spared in draws("shield"):
        before, after = stc.capture_rates(predator(x), x.R1, [0, x.R2])[0]
        assert spared == approx(60 * (before - after))


def test_a_cockle_of_that_value_leaves_the_yield_as_it_was():
    for x, b2 in draws("worth_stopping"):
        selective, both = stc.yield_rate(predator(x, b2=b2), x.R1, [0, x.R2])
        assert both == approx(selective)


def test_gerbils_that_leave_the_large_seeds_leave_that_many_small_ones():
    for x, left in draws("trays"):
        gerbil = predator(x)
        rule = stc.MarginalValue(float(stc.yield_rate(gerbil, x.left, 0)))
        visit = stc.deplete(gerbil, (0, x.R2), "opportunistic", rule)
        assert visit.entered and left == approx(visit.final[1], rel=1e-5)


def test_the_starlings_path_turns_a_corner_and_ends_at_the_answer():
    for x, left in draws("corner"):
        starling, rule = predator(x, a1=x.a, a2=x.a), stc.MarginalValue(x.Y_hat)
        visit = stc.deplete(starling, (x.R1, x.R2), "optimal", rule)
        assert visit.switch_time and left == approx(visit.final[1], rel=1e-5)


def test_the_crabs_stop_where_a_search_along_the_path_says():
    share = np.linspace(1, 0, 20_001)
    for x, gain in draws("crabs"):
        left = []
        for start in (x.R2, 0):
            R1, R2 = x.R1 * share, start * share ** (x.a2 / x.a1)
            left.append(R1[np.argmax(stc.yield_rate(predator(x), R1, R2) < x.Y_hat)])
        assert gain > 0 and gain == approx(left[0] - left[1], abs=x.R1 / 20_000)
