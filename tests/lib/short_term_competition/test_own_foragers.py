"""More prey, and a reader's own response, yield and rule for leaving."""

import math
from dataclasses import replace
from itertools import product
from unittest import mock

import numpy as np
import pytest
from scipy.optimize import brentq

import predprey.short_term_competition as stc
from predprey.short_term_competition import model

BIRD = stc.Predator(a1=0.02, a2=0.03, h1=1, h2=1.2, b1=1, b2=0.6)  # threshold 50
THREE = replace(BIRD, others=[(0.01, 2, 0.8)])
POOR = stc.MarginalValue(0.25)
RULES = [POOR, stc.FixedNumber(30), stc.FixedTime(60)]


def disc(x, R, P):
    return x.a * R / (1 + (x.a * x.h) @ R)


def type_iii(x, R, P):
    return disc(x, R**2 / (20 + R), P)


def with_cost(x, C):
    return x.b @ C - 0.2 * (1 - x.h @ C)  # searching costs energy


@pytest.mark.parametrize("diet", ["selective", "opportunistic", "optimal"])
@pytest.mark.parametrize("rule", RULES)
def test_the_general_path_agrees_with_the_fast_one(diet, rule):
    visit = (BIRD, (140, 80), diet, rule, 3)
    fast, effects = stc.deplete(*visit), stc.interaction(*visit)
    with mock.patch.object(model, "depletion_rates", side_effect=AssertionError):
        general = stc.deplete(*visit, functional_response=disc)
        again = stc.interaction(*visit, functional_response=disc)
        absent = stc.deplete(THREE, (140, 80, 0), *visit[2:])
    for other, name in product([general, absent], vars(fast).keys() - {"others"}):
        assert getattr(other, name) == pytest.approx(getattr(fast, name))
    assert again == pytest.approx(effects, abs=1e-5)


@pytest.mark.parametrize("rule", RULES)
def test_sharers_leave_as_deplete_says_on_either_path(rule):
    gain = stc.deplete(BIRD, (140, 80), "optimal", rule, 3).gain
    for parts in ({}, {"functional_response": disc}):
        gains = stc.share_patch(BIRD, (140, 80), [50] * 3, rule, **parts)
        assert gains == pytest.approx([gain] * 3)


def test_an_unedited_copy_keeps_the_fast_path():
    def energy_yield(x, C):
        return sum(x.b * C)

    with mock.patch.object(model, "depletion_rates", wraps=model.depletion_rates) as f:
        stc.deplete(BIRD, (40, 80), "optimal", POOR, energy_yield=energy_yield)
    assert f.called


@pytest.mark.parametrize("kinds", [3, 7])
def test_many_prey_join_the_diet_in_order_of_profitability(kinds):
    rng = np.random.default_rng(kinds)
    a, h, start = (rng.uniform(x, 3 * x, kinds) for x in (0.01, 0.5, 100))
    worth = rng.permutation(np.linspace(0.2, 1, kinds))  # prey 1 need not be the best
    b = worth * h
    x = stc.Predator(*a[:2], *h[:2], *b[:2], others=np.transpose([a, h, b])[2:])

    # A prey joins when the yield falls to its profitability, and then decays with the
    # time spent searching.
    def surplus(s, R, rates, Y):
        return (rates * (b - Y * h)) @ (R * np.exp(-rates * s)) - Y

    R, searching = start, 0
    for Y in [*sorted(worth[worth > 0.25], reverse=True), 0.25]:
        rates = a * (worth > Y)
        if surplus(0, R, rates, Y) > 0:
            s = brentq(surplus, 0, 1e4, (R, rates, Y))
            R, searching = R * np.exp(-rates * s), searching + s
    visit = stc.deplete(x, start, "optimal", POOR, 4)
    assert visit.final == pytest.approx(R)
    assert visit.duration == pytest.approx((searching + h @ (start - R)) / 4)
    assert visit.gain == pytest.approx(b @ (start - R) / 4)


def test_a_prey_split_in_two_is_the_same_prey():
    twins = replace(BIRD, others=[(BIRD.a2, BIRD.h2, BIRD.b2)])
    R1, R2, R3 = stc.deplete(twins, (140, 50, 30), "optimal", POOR).final
    whole = stc.deplete(BIRD, (140, 80), "optimal", POOR).final
    assert pytest.approx((*whole, 5 / 3)) == (R1, R2 + R3, R2 / R3)
    gains = stc.share_patch(twins, (140, 50, 30), [0, 70], 90)
    assert gains == pytest.approx(stc.share_patch(BIRD, (140, 80), [0, 70], 90))


def test_without_handling_an_effect_is_minus_the_other_preys_share():
    x = stc.Predator(0.02, 0.02, 0, 0, 1, 0.5, others=[(0.02, 0, 2)])
    effects = stc.interaction(x, (30, 0, 5), "optimal", POOR, between=(3, 1))
    assert effects == pytest.approx((-30 / 40, -10 / 40), abs=0.002)


def test_a_type_iii_and_a_cost_agree_with_small_euler_steps():
    parts = dict(functional_response=type_iii, energy_yield=with_cost)
    R, gain, t, dt = np.array([120.0, 80.0]), 0, 0, 0.02
    while True:
        catches = [type_iii(BIRD, R * menu, 2) for menu in ([1, 0], [1, 1])]
        C = max(catches, key=lambda C: with_cost(BIRD, C))
        if (Y := with_cost(BIRD, C)) <= 0.25:
            break
        R, gain, t = R - 2 * C * dt, gain + Y * dt, t + dt
    visit = stc.deplete(BIRD, (120, 80), "optimal", POOR, 2, **parts)
    found = (*visit.final, visit.gain, visit.duration)
    assert found == pytest.approx((*R, gain, t), 2e-3)
    point = visit.R1[visit.time == visit.switch_time].item()
    gains = stc.share_patch(BIRD, (120, 80), [point] * 2, POOR, **parts)
    assert gains == pytest.approx([gain] * 2, 2e-3)
    effect = stc.interaction(BIRD, (120, 80), "optimal", POOR, 2, **parts).on_1
    more = stc.deplete(BIRD, (120, 80.8), "optimal", POOR, 2, **parts)
    assert more.final[0] == pytest.approx(visit.final[0] * 1.01**effect)


def test_interference_sees_the_whole_flock():
    parts = {"functional_response": lambda x, R, P: disc(x, R, P) / P}
    alone = stc.deplete(BIRD, (90, 60), "optimal", stc.FixedTime(60))
    flock = stc.deplete(BIRD, (90, 60), "optimal", stc.FixedTime(60), 4, **parts)
    assert flock.final == pytest.approx(alone.final)
    gains = stc.share_patch(BIRD, (90, 60), [50] * 4, 60, **parts)
    assert gains.sum() == pytest.approx(alone.gain)


@pytest.mark.parametrize(
    ("rule", "left"),
    [
        (lambda t, R, C, Y, caught: sum(R) - 30, 30),
        (lambda t, R, C, Y, caught: sum(R) > 30, 30),
        (lambda t, R, C, Y, caught: sum(C) - 1 / 5, 12.5),  # aR / (1 + ahR) = 1/5
        (lambda t, R, C, Y, caught: max(0, 20 - caught), 80),
    ],
)
def test_a_readers_rule_for_leaving(rule, left):
    even = replace(BIRD, a2=0.02, h2=1)
    visit = stc.deplete(even, (40, 80), "opportunistic", rule, 2)
    assert visit.final == pytest.approx((left / 3, 2 * left / 3))
    gains = stc.share_patch(even, (40, 80), [math.inf] * 2, rule)
    assert gains == pytest.approx([visit.gain] * 2)
    signs = stc.interaction(even, (40, 80), "opportunistic", rule, 2).signs
    assert signs == ("(+,+)" if left == 80 else "(−,−)")


def test_unlike_sharers_leave_on_their_mean_yield():
    seen = []

    def rule(t, R, C, Y, caught):
        seen.append((R, Y))
        return Y - 0.3

    stc.share_patch(BIRD, (90, 60), [0, 0, math.inf], rule)
    R, Y = seen[-1]
    Y_s, Y_g = stc.yield_rate(BIRD, R[0], [0, R[1]])
    assert (Y, (2 * Y_s + Y_g) / 3) == pytest.approx((0.3, 0.3))


@pytest.mark.parametrize("response", [disc, type_iii])
def test_a_very_long_visit_ends(response):
    long = stc.FixedTime(1e9)
    visit = stc.deplete(BIRD, (80, 30), "optimal", long, functional_response=response)
    assert visit.final == pytest.approx((0, 0), abs=1e-4)


def visit(leaving=POOR, x=BIRD, start=(90, 60), **parts):
    return stc.deplete(x, start, "optimal", leaving, **parts)


def test_a_predator_that_attends_to_the_commoner_prey_widens_its_diet_once():
    def switching(x, R, P):
        return disc(x, R**2 / sum(R), P)

    found = visit(functional_response=switching)
    R = np.array([found.R1, found.R2]).T
    (corner,) = R[found.time == found.switch_time]
    Y_s, Y_g, Y = (
        BIRD.b @ switching(BIRD, x, 1) for x in (corner * [1, 0], corner, R[-1])
    )
    assert (Y_g, Y) == pytest.approx((Y_s, 0.25))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(BIRD, others=(1, 1, 1)), r"others is .* list of \(a, h, b\)"),
        (lambda: replace(BIRD, others=[(0, 1, 1)]), "attack rate above 0"),
        (lambda: visit(x=THREE), "start is .* It has 1"),
        (lambda: visit(functional_response=lambda x, R, P: -R), "only be removed"),
        (lambda: visit(functional_response=lambda x, R, P: 1), "for each prey"),
        (lambda: visit(functional_response=lambda x, R: R), r"called as .*\(x, R, P"),
        (lambda: visit(energy_yield=lambda x, C: math.nan), "energy_yield gave nan"),
        (lambda: visit(energy_yield=lambda x, C: C), "one finite number"),
        (lambda: visit(lambda t: 1), r"function of \(t, R, C, Y, caught\)"),
        (lambda: visit(lambda *_: None), "leaving gave None"),
        (lambda: visit(lambda *_: 1), "never leave"),
        (lambda: stc.share_patch(BIRD, (9, 9), [0], stc.FixedNumber(10)), "never"),
        (lambda: stc.share_patch(BIRD, (9, 9), [0], -1), "duration is -1"),
        (lambda: stc.deplete(THREE, (9, 9, 9), "picky", POOR), "diet is 'picky'"),
        (
            lambda: stc.interaction(BIRD, (9, 9), "optimal", POOR, between=(1, 3)),
            "between is",
        ),
    ],
)
def test_what_cannot_be_followed_gets_a_sentence(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
