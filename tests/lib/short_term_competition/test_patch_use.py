import math
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import predprey.short_term_competition as stc
from support import quick

BIRD = stc.Predator(a1=0.02, a2=0.02, h1=1, h2=1, b1=1, b2=0.5)  # threshold 50
DIETS = ["selective", "opportunistic", "optimal"]


def between(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@st.composite
def predators(draw):
    a1, a2 = draw(between(0.002, 0.5)), draw(between(0.002, 0.5))
    h1, h2, b1 = (draw(between(0.2, 5)) for _ in range(3))
    return stc.Predator(a1, a2, h1, h2, b1, draw(between(0.1, 0.9)) * b1 / h1 * h2)


starts = st.tuples(between(5, 500), between(5, 500))


def time_budget(predator, visit, P):
    """Predators' time is searching, read from prey 1's decline, plus handling."""
    eaten1, eaten2 = visit.R1[0] - visit.R1, visit.R2[0] - visit.R2
    searching = np.log(visit.R1[0] / visit.R1) / predator.a1
    return (searching + predator.h1 * eaten1 + predator.h2 * eaten2) / P


def test_rates_match_a_hand_calculation():
    predator = stc.Predator(a1=0.1, a2=0.2, h1=1, h2=2, b1=3, b2=1)
    assert stc.capture_rates(predator, 10, 5) == pytest.approx((1 / 4, 1 / 4))
    assert stc.capture_rates(predator, 10, 5, "selective") == pytest.approx((1 / 2, 0))
    assert stc.yield_rate(predator, 10, 5) == pytest.approx(1)
    assert stc.yield_rate(predator, 10, 5, "optimal") == pytest.approx(1.5)


def test_the_threshold_solves_eq_5_equals_eq_6():
    symbols = a1, a2, h1, h2, b1, b2 = sympy.symbols("a1 a2 h1 h2 b1 b2")
    R1, R2 = sympy.symbols("R1 R2")
    broad = (b1 * a1 * R1 + b2 * a2 * R2) / (1 + a1 * h1 * R1 + a2 * h2 * R2)
    (root,) = sympy.solve(broad - broad.subs(a2, 0), R1)
    values = [0.03, 0.07, 1.5, 2.5, 4, 2]
    expected = float(root.subs(zip(symbols, values, strict=True)))
    assert stc.diet_threshold(stc.Predator(*values)) == pytest.approx(expected)


@pytest.mark.parametrize("change", [dict(h1=0, h2=0), dict(b1=0.3, b2=0.1, h1=3)])
def test_equally_profitable_prey_are_always_both_taken(change):
    predator = replace(BIRD, **change)
    assert stc.diet_threshold(predator) == math.inf
    assert stc.deplete(predator, (1e4, 10), "optimal", stc.FixedTime(5)).final[1] < 10


@quick
@given(predators(), starts)
def test_the_optimal_diet_is_the_better_one(predator, start):
    narrow, broad, best = (stc.yield_rate(predator, *start, diet) for diet in DIETS)
    assert best == pytest.approx(max(narrow, broad))


@quick
@given(predators(), starts, st.sampled_from(DIETS), st.floats(0.05, 0.95))
def test_marginal_value_visits_end_on_the_isocline(predator, start, diet, richness):
    Y = richness * predator.b1 / predator.h1
    visit = stc.deplete(predator, start, diet, stc.MarginalValue(Y), 3)
    edge = stc.giving_up_isocline(predator, Y, visit.R2, diet)
    if visit.entered:
        assert visit.R1[-1] == pytest.approx(edge[-1], rel=1e-6, abs=1e-5)
        assert (visit.R1[:-1] >= edge[:-1] - 1e-5).all()
    else:
        assert start[0] <= edge[0] + 1e-9 and visit.final == start


@quick
@given(predators(), starts, st.sampled_from(DIETS), between(0.1, 100), between(0.5, 9))
def test_time_energy_and_eq_4_balance(predator, start, diet, duration, P):
    visit = stc.deplete(predator, start, diet, stc.FixedTime(duration), P)
    assert visit.duration == pytest.approx(duration)
    assert time_budget(predator, visit, P) == pytest.approx(visit.time, 1e-6, 1e-6)
    eaten = np.subtract(start, visit.final)
    assert P * visit.gain == pytest.approx(eaten @ [predator.b1, predator.b2], 1e-6)
    threshold = stc.diet_threshold(predator)
    corner = {"selective": visit.final[0], "opportunistic": start[0]}.get(
        diet, threshold
    )
    fall = np.minimum(visit.R1 / min(corner, start[0]), 1)
    assert start[1] * fall ** (predator.a2 / predator.a1) == pytest.approx(visit.R2)


def test_the_switch_and_the_departure_have_their_closed_form_times():
    visit = stc.deplete(BIRD, (120, 80), "optimal", stc.MarginalValue(0.25), 4)
    switch = (math.log(120 / 50) / 0.02 + 70) / 4
    left = 0.25 / (0.015 * 50 + 0.005 * 80)
    assert visit.switch_time == pytest.approx(switch)
    assert visit.final == pytest.approx((50 * left, 80 * left))
    later = (-math.log(left) / 0.02 + 130 * (1 - left)) / 4
    assert visit.duration == pytest.approx(switch + later)


def test_predator_numbers_are_not_needed_after_a_fixed_time():
    dwindling = stc.deplete(
        BIRD, (90, 60), "optimal", stc.FixedTime(30), lambda t: 8 * (1 - t / 30.01)
    )
    steady = stc.deplete(BIRD, (90, 60), "optimal", stc.FixedTime(30), 4)
    assert dwindling.final == pytest.approx(steady.final, rel=1e-3)


def test_leaving_at_the_very_moment_of_the_switch():
    visit = stc.deplete(BIRD, (120, 80), "optimal", stc.MarginalValue(0.5))
    assert visit.final == pytest.approx((50, 80))


def test_varying_predators_agree_with_eq_2_as_printed():
    predator = replace(BIRD, a2=0.005, h2=3)
    a, h = np.array([0.02, 0.005]), np.array([1, 3])

    def flock(t):
        return 3 + 2 * math.sin(t / 4)

    def eq_2(t, R):
        return -a * R * flock(t) / (1 + (a * h) @ R)

    visit = stc.deplete(predator, (90, 60), "opportunistic", stc.FixedTime(70), flock)
    plain = solve_ivp(eq_2, (0, 70), (90, 60), "Radau", rtol=1e-9, dense_output=True)
    assert np.array([visit.R1, visit.R2]) == pytest.approx(plain.sol(visit.time))


@quick
@given(predators(), starts, st.sampled_from(DIETS), st.floats(0.01, 0.99))
def test_a_fixed_catch_is_taken_exactly(predator, start, diet, share):
    total = share * (start[0] if diet == "selective" else sum(start))
    visit = stc.deplete(predator, start, diet, stc.FixedNumber(total / 2), 2)
    assert sum(start) - sum(visit.final) == pytest.approx(total)


@pytest.mark.parametrize(
    ("start", "leaving"),
    [
        ((5, 5), stc.MarginalValue(0.25)),
        ((0, 0), stc.MarginalValue(0.25)),
        ((500, 5), stc.MarginalValue(7)),
        ((60, 5), stc.FixedTime(0)),
        ((60, 5), stc.FixedNumber(0)),
    ],
)
def test_a_patch_that_is_never_entered(start, leaving):
    visit = stc.deplete(BIRD, start, "optimal", leaving)
    assert not visit.entered and visit.switch_time is None
    assert (visit.final, visit.duration, visit.gain) == (start, 0, 0)


@pytest.mark.parametrize("start", [(0, 0), (0, 30), (80, 0), (80, 30)])
@pytest.mark.parametrize("diet", DIETS)
def test_a_very_long_visit_ends(start, diet):
    visit = stc.deplete(BIRD, start, diet, stc.FixedTime(1e9))
    assert visit.duration == pytest.approx(1e9)
    assert visit.final == (0, start[1] if diet == "selective" else 0)


def test_effects_without_handling_are_minus_the_other_preys_share():
    predator = replace(BIRD, h1=0, h2=0)
    effects = stc.interaction(predator, (30, 20), "optimal", stc.MarginalValue(0.1))
    assert effects == pytest.approx((-10 / 40, -30 / 40), abs=0.002)
    assert effects.signs == "(−,−)"
    assert stc.interaction(predator, (30, 20), "optimal", stc.FixedTime(9)) == (0, 0)


@quick
@given(predators(), starts, st.floats(0.05, 0.95))
def test_an_opportunists_signs_follow_its_isoclines_slope(predator, start, share):
    Y = share * float(stc.yield_rate(predator, *start))
    worth = predator.b2 / predator.h2
    assume(abs(Y / worth - 1) > 0.05)
    effects = stc.interaction(predator, start, "opportunistic", stc.MarginalValue(Y))
    assert effects.on_2 <= 0 and effects.on_1 * (Y - worth) >= 0 and any(effects)


@quick
@given(predators(), starts, st.integers(1, 6), between(1, 100))
def test_identical_sharers_gain_what_deplete_says(predator, start, count, duration):
    points = [stc.diet_threshold(predator)] * count
    visit = stc.deplete(predator, start, "optimal", stc.FixedTime(duration), count)
    gains = stc.share_patch(predator, start, points, duration)
    assert gains == pytest.approx([visit.gain] * count)


def test_unlike_sharers_agree_with_small_euler_steps():
    points = np.array([90, 0, 50, math.inf, 50 + 1e-13])
    R, gains, dt = np.array([120.0, 80.0]), np.zeros(5), 0.004
    for _ in range(10_000):
        found = 0.02 * R * np.column_stack([np.ones(5), R[0] <= points])
        caught = dt * found / (1 + found.sum(axis=1, keepdims=True))
        R, gains = R - caught.sum(axis=0), gains + caught @ [1, 0.5]
    assert stc.share_patch(BIRD, (120, 80), points, 40) == pytest.approx(gains, 1e-3)


@pytest.mark.parametrize("count", [2, 5, 20])
@pytest.mark.parametrize("step", [1e-3, -1e-3], ids=["earlier", "later"])
def test_a_mutant_breaks_even_where_the_first_order_condition_says(count, step):
    def advantage(x):
        mutant, resident = (
            stc.share_patch(BIRD, (150, 80), [y] + [x] * (count - 1), 320 / count)[0]
            for y in (x + step, x)
        )
        return mutant - resident

    # (N - 1)(Y_s - b2/h2) = u (b2/h2 - Y), where a share u of prey 2 is left uneaten
    # and the visit ends at yield Y. For a later mutant the left side is scaled by the
    # share of an opportunist's time that is not spent handling prey 2.
    x = brentq(advantage, 50, 149)
    rest = stc.FixedTime(320 - math.log(150 / x) / 0.02 - (150 - x))
    final = stc.deplete(BIRD, (x, 80), "opportunistic", rest).final
    u, Y, Y_s = final[1] / 80, stc.yield_rate(BIRD, *final), x / (50 + x)
    scale = 1 if step > 0 else (50 + x) / (50 + x + 80)
    assert scale * (count - 1) * (Y_s - 0.5) == pytest.approx(u * (0.5 - Y), 2e-3)


def visit(start=(10, 10), diet="optimal", leaving=stc.FixedTime(1), P=1, bird=BIRD):  # noqa: B008
    return stc.deplete(bird, start, diet, leaving, P)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(BIRD, a1=0), "a1 is 0"),
        (lambda: replace(BIRD, h2=-1), "h2 is -1"),
        (lambda: replace(BIRD, b2=math.nan), "b2 is nan"),
        (lambda: replace(BIRD, b1=None), "b1 is None"),
        (lambda: replace(BIRD, a2=[1, 2]), "a2 is .* single number"),
        (lambda: stc.MarginalValue(0), "average_yield is 0"),
        (lambda: stc.FixedTime(-2), "duration is -2"),
        (lambda: stc.FixedNumber(math.inf), "catch is inf"),
        (lambda: visit(start=(1, -1)), r"start\[1\] is -1"),
        (lambda: visit(start=(1, 2, 3)), "start is .* two numbers"),
        (lambda: visit(diet="picky"), "diet is 'picky'"),
        (lambda: visit(leaving=0.25), "leaving is 0.25"),
        (lambda: visit(P=0), "predators is 0"),
        (lambda: visit(P=lambda t: -1), r"predators\(0\) is -1"),
        (lambda: visit(bird=None), "predator has type NoneType"),
        (lambda: visit(bird=replace(BIRD, b2=2)), "b2/h2 = 2/1 is above"),
        (lambda: visit(leaving=stc.FixedNumber(21)), "catch=21.*20 edible prey"),
        (lambda: visit(leaving=stc.FixedNumber(10), P=2), "with 10 each"),
        (
            lambda: visit(leaving=stc.FixedNumber(99), P=lambda t: 2 + math.sin(t)),
            "met",
        ),
        (lambda: visit((0, 0), leaving=stc.FixedNumber(1)), "its 0 edible"),
        (lambda: visit(diet="selective", leaving=stc.FixedNumber(10)), "its 10 "),
        (lambda: visit(leaving=stc.MarginalValue(0.01), P=lambda t: 0), "never leave"),
        (lambda: stc.giving_up_isocline(BIRD, 1, 0), "average_yield is 1"),
        (lambda: stc.yield_rate(BIRD, [1, 2], [1, 2, 3]), "R1 has shape"),
        (lambda: stc.share_patch(BIRD, (1, 1), [], 1), "switch_points is"),
        (lambda: stc.interaction(BIRD, (1, 0), "optimal", None), r"start\[1\] is 0"),
        (lambda: stc.interaction(BIRD, (1, 1), "optimal", stc.FixedTime(1e9)), "few"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
