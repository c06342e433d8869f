"""Each answer, against the library or a route that the question does not take."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from pytest import approx
from scipy.integrate import odeint

import predprey.functional_responses as fr

COURSE = Path(__file__).parents[3] / "course"
BANK = runpy.run_path(COURSE / "assignments/functional_responses.py")


def draws(name, count=60):
    for seed in range(count):
        question = BANK[name].draw(bytes([seed]))
        yield SimpleNamespace(**question.numbers), question.answer


def test_the_ladybird_follows_h2():
    for x, rate in draws("budget"):
        a = 60 / (x.search * x.N)
        ladybird = fr.FunctionalResponse("H2", a=a, b=a * x.h / 60)
        assert fr.feeding_rate(ladybird, x.N, 1) == approx(60 / (x.search + x.h))
        assert fr.feeding_rate(ladybird, x.N_new, 1) == approx(rate)


def test_squabbles_take_what_finding_and_handling_the_catch_leave():
    for x, minutes in draws("squabbles"):
        crab = fr.FunctionalResponse("BD", a=x.a, b=x.a * x.h, c=x.c)
        busy = fr.feeding_rate(crab, x.N, x.P) * (1 / (x.a * x.N) + x.h)
        assert minutes == approx(60 * (1 - busy))


def test_one_cm_model_has_all_three_ceilings():
    for x, each in draws("ceiling"):
        c = (x.alone / each - 1) / (x.P_new - 1)
        larva = fr.FunctionalResponse("CM", a=x.alone, b=1, c=c)
        assert fr.feeding_rate(larva, 1e12, [1, x.P, x.P_new]) == approx(
            [x.alone, x.alone * x.percent / 100, each]
        )


def test_t_is_twice_the_gap_in_log_likelihood():
    def log_likelihood(x, SS, predicted):
        misses = np.append(np.full(x.n, np.sqrt(SS / x.n)), np.log(x.eaten / predicted))
        variance = np.mean(misses**2)
        density = np.exp(-(misses**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
        return np.log(density).sum()

    for x, T in draws("mislaid"):
        gap = log_likelihood(x, x.SS_BD, x.by_BD) - log_likelihood(x, x.SS_CM, x.by_CM)
        assert 2 * gap == approx(T)


def test_backswimmers_with_that_interference_eat_what_was_seen():
    def change(N, _, x, c):
        return -x.P * fr.model.beddington_deangelis(N, x.P, x.a, x.b, c)

    for x, c in draws("run_down"):
        left = odeint(change, x.N, (0, x.hours), (x, c))[-1, 0]
        assert x.N - left == approx(x.eaten, rel=1e-5)
