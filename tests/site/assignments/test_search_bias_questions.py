"""Each answer, against the library or a route that the question does not take."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from pytest import approx
from scipy.integrate import odeint

import predprey.search_bias as sb

BANK = runpy.run_path(Path(__file__).parents[3] / "course/assignments/search_bias.py")


def draws(name, count=60):
    for seed in range(count):
        question = BANK[name].draw(bytes([seed]))
        yield SimpleNamespace(**question.numbers), question.answer


def predator(x, **own):
    """A predator with the question's numbers, and 1 for any that it does not give."""
    names = sb.Predator.__dataclass_fields__
    return sb.Predator(**{name: getattr(x, name, 1) for name in names} | own)


def test_the_bias_gives_the_attention_that_was_seen():
    for x, alpha_g in draws("bias"):
        assert sb.attention(predator(x, alpha_g=alpha_g), x.G, x.S) == approx(x.p)


def test_the_price_is_what_perfect_learning_gains():
    for x, price in draws("wasted_search"):
        young, old = (
            sb.predator_growth(predator(x), x.G, x.S, adaptation=z) for z in (0, np.inf)
        )
        assert price == approx(old - young)


def test_the_stoats_hold_the_ground_nests_steady():
    for x, P in draws("census"):
        birds = sb.Prey(x.r_g, 1, x.K_g, 1)
        assert sb.growth_rates(predator(x), birds, x.G, x.S, P)[0] == approx(0)


def test_raccoons_break_even_on_the_rising_stretch_of_the_hump():
    for x, G in draws("hump"):
        need = 0.1
        costs = x.mu_g * x.G_check - need, x.mu_s * x.S_check - need
        raccoon = predator(x, gamma_g=costs[0], gamma_s=costs[1], m=need)
        assert sb.intercepts(raccoon) == approx((x.G_check, x.S_check))
        assert sb.predator_growth(raccoon, G, x.S) == approx(0)
        assert sb.isocline_slope(raccoon, G, x.S) > 0


def test_the_planting_gains_what_the_runs_in_the_question_show():
    def change(state, _, x, K_s):
        G, S, P = state
        p = x.alpha_g * G / (x.alpha_g * G + S)
        net = p * (x.mu_g * G - x.gamma_g) + (1 - p) * (x.mu_s * S - x.gamma_s)
        return (
            G * (x.r * (1 - G / x.K_g) - x.mu_g * p * P),
            S * (x.r * (1 - S / K_s) - x.mu_s * (1 - p) * P),
            P * (x.e * net - x.m),
        )

    for x, gain in draws("planting", 30):
        before, after = (
            odeint(change, (x.K_g, K_s, 1), (0, 5000), (x, K_s), mxstep=10**4)[-1, 0]
            for K_s in (x.K_s, x.K_new)
        )
        assert gain == approx(after - before, rel=1e-4)
