"""The library against eqs. 1-3 as printed, and whatever SymPy derives from them."""

import math
from dataclasses import asdict, fields, replace

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import root

import predprey.search_bias as sb
from support import quick

RACCOON = sb.Predator(1.5, 1, 0.012, 0.009, 0.1, 0.2, 0.1, 0.01)
BIRDS = sb.Prey(0.1, 0.1, 40, 60)

NAMES = [field.name for field in fields(sb.Predator) + fields(sb.Prey)]
a_g, a_s, mu_g, mu_s, c_g, c_s, e, m, r_g, r_s, K_g, K_s = sympy.symbols(NAMES)
STATE = G, S, P = sympy.symbols("G S P")
D = a_g * G + a_s * S
HARVEST = (mu_g * a_g * G**2 - a_g * G * c_g + mu_s * a_s * S**2 - a_s * S * c_s) / D
PRINTED = sympy.Matrix(
    [
        r_g * G * (1 - G / K_g) - mu_g * a_g * G / D * P * G,
        r_s * S * (1 - S / K_s) - mu_s * a_s * S / D * P * S,
        e * P * HARVEST - m * P,
    ]
)


def numeric(expression):
    function = sympy.lambdify([*STATE, *sympy.symbols(NAMES)], expression)
    return lambda predator, prey, state: np.squeeze(
        function(*state, **asdict(predator), **asdict(prey))
    )


change, jacobian = numeric(PRINTED), numeric(PRINTED.jacobian(STATE))
implicit_slope = numeric(-HARVEST.diff(G) / HARVEST.diff(S))

sizes = st.floats(-2.5, 2.5).map(math.exp)
predators = st.builds(sb.Predator, *[sizes] * 8)
preys = st.builds(sb.Prey, *[sizes] * 4)
states = st.tuples(sizes, sizes, sizes)


@quick
@given(predators, preys, states)
def test_rates_and_derivatives_match_the_printed_equations(predator, prey, state):
    rates = sb.growth_rates(predator, prey, *state) * state
    assert rates == pytest.approx(change(predator, prey, state), abs=1e-8)
    effects = sb.direct_effects(predator, prey, *state)
    assert effects == pytest.approx(jacobian(predator, prey, state), abs=1e-8)


@pytest.mark.parametrize("state", [(0, 5, 2), (5, 0, 2), (5, 5, 0)])
def test_derivatives_on_the_edges(state):
    effects = sb.direct_effects(RACCOON, BIRDS, *state)
    assert effects == pytest.approx(jacobian(RACCOON, BIRDS, state))


@pytest.mark.filterwarnings("error")
def test_no_nests_at_all():
    assert sb.attention(RACCOON, 0, 0) == pytest.approx(0.6)
    starving = -0.01 - 0.1 * (0.6 * 0.1 + 0.4 * 0.2)
    assert sb.predator_growth(RACCOON, [0, 1e-12], [0, 1e-12]) == pytest.approx(
        starving
    )
    assert np.isfinite(sb.direct_effects(RACCOON, BIRDS, 0, 0, 3)).all()
    for z in (5, math.inf):
        assert np.isfinite(sb.predator_growth(RACCOON, 0, [0, 1], adaptation=z)).all()
    run = sb.time_series(RACCOON, BIRDS, (0, 0, 3), 1e4)
    assert run.P.to_numpy() == pytest.approx(3 * np.exp(starving * run.time))
    assert (run.G == 0).all() and (run.S == 0).all()


@quick
@given(predators, st.floats(-0.9, 3))
def test_the_isocline_in_all_its_forms(predator, share):
    k = share * predator.m
    G, S = sb.isocline(predator, k)
    assert change(predator, BIRDS, (G, S, 1))[2] == pytest.approx(k, abs=1e-7)
    assert (G[0], S[-1]) == pytest.approx(sb.intercepts(predator, k))
    lower, upper = sb.isocline_branches(predator, S, k)
    assert np.where(G[0] / 2 < G, upper, lower) == pytest.approx(G, abs=1e-5 * G.max())
    angles = np.arctan(sb.isocline_slope(predator, G, S))
    with np.errstate(divide="ignore"):
        expected = np.arctan(implicit_slope(predator, BIRDS, (G, S, 1)))
    assert np.sin(angles - expected) == pytest.approx(0, abs=1e-5)
    top, right = sb.switch_points(predator, k)
    assert S.max() <= top[1] * (1 + 1e-9) and G.max() <= right[0] * (1 + 1e-9)
    for point in (top, right):
        assert sb.predator_growth(predator, *point) == pytest.approx(k, abs=1e-7)
    assert sb.isocline_slope(predator, *top) == pytest.approx(0, abs=1e-6)
    assert 1 / sb.isocline_slope(predator, *right) == pytest.approx(0, abs=1e-6)


def test_adaptation_multiplies_each_bias():
    weights = 1.5 * math.exp(20 * (0.012 * 9 - 0.1)), math.exp(20 * (0.009 * 30 - 0.2))
    same = replace(RACCOON, alpha_g=weights[0], alpha_s=weights[1])
    adapted = sb.predator_growth(RACCOON, 9, 30, adaptation=20)
    assert adapted == pytest.approx(sb.predator_growth(same, 9, 30))


@quick
@given(predators)
def test_a_perfect_bias_gives_the_switching_predators_rectangle(predator):
    G, S = sb.isocline(predator, adaptation=math.inf)
    G_alone, S_alone = sb.intercepts(predator)
    assert np.maximum(G / G_alone, S / S_alone) == pytest.approx(1)


@quick
@given(predators, states, sizes)
def test_adapting_never_hurts_the_predator(predator, state, z):
    fixed, some, perfect = (
        sb.predator_growth(predator, *state[:2], adaptation=each)
        for each in (0, z, math.inf)
    )
    assert fixed - 1e-9 <= some <= perfect + 1e-9


@quick
@given(predators, preys)
def test_equilibria_are_at_rest(predator, prey):
    for *state, _ in sb.equilibria(predator, prey)[1:]:
        assert min(state) >= 0
        assert change(predator, prey, state) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("bias", "K_s", "count"), [(1.5, 60, 1), (0.1, 50, 3), (0.05, 20, 2)]
)
def test_a_search_from_many_starts_finds_the_same_equilibria(bias, K_s, count):
    predator, prey = replace(RACCOON, alpha_g=bias), sb.Prey(0.3, 0.02, 40, K_s)

    def per_head(logs):
        state = np.exp(np.clip(logs, -30, 30))
        return change(predator, prey, state) / state

    starts = np.random.default_rng(0).uniform(-1, 4, (150, 3))
    searches = [root(per_head, start, tol=1e-12) for start in starts]
    found = {tuple(np.exp(s.x).round(4)) for s in searches if abs(s.fun).max() < 1e-12}
    ours = [rest[:3] for rest in sb.equilibria(predator, prey) if min(rest[:3]) > 0]
    assert len(ours) == count
    assert np.array(sorted(found)) == pytest.approx(np.array(sorted(ours)), abs=1e-4)


def test_stable_equilibria_attract_and_the_others_repel():
    predator, prey = replace(RACCOON, alpha_g=0.1), sb.Prey(0.3, 0.02, 40, 50)
    rests = sb.equilibria(predator, prey)
    assert len(rests) == 9 and sum(rest.stable for rest in rests) == 2
    for rest in rests:
        end = sb.time_series(predator, prey, np.add(rest[:3], 0.01), 5e4).iloc[-1, 1:]
        assert np.allclose(end, rest[:3], atol=1e-4) == rest.stable


def test_a_time_series_matches_plain_integration():
    run = sb.time_series(RACCOON, BIRDS, (30, 2, 1), 400)
    plain = solve_ivp(
        lambda _, state: change(RACCOON, BIRDS, state),
        (0, 400),
        (30, 2, 1),
        t_eval=run.time,
        rtol=1e-10,
        atol=1e-10,
    )
    assert run[["G", "S", "P"]].to_numpy() == pytest.approx(plain.y.T, rel=1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "start", [(40, 60, 2000), *((1, 1, P) for P in np.linspace(1000, 1e4, 10))]
)
def test_prey_recover_from_a_crash_too_deep_for_a_float(start):
    run = sb.time_series(RACCOON, BIRDS, start, 1e5)
    assert np.isfinite(run).all(axis=None)
    assert list(run.iloc[-1, 1:]) == pytest.approx(
        sb.equilibria(RACCOON, BIRDS)[-1][:3]
    )


def test_a_lone_invader_of_an_empty_wood_gets_all_the_attention():
    G, S, _ = sb.growth_rates(RACCOON, BIRDS, 0, 0, 10)
    assert pytest.approx((0.1 - 0.12, 0.1 - 0.09)) == (G, S)
    assert np.isfinite(sb.direct_effects(RACCOON, BIRDS, 1e-170, 1e-170, 1)).all()


def test_a_neutral_state_is_not_stable():
    on_the_edge = sb.Prey(0.1, 0.1, *sb.intercepts(RACCOON))
    assert sb.equilibria(RACCOON, on_the_edge)[3].eigenvalue == 0


def test_the_published_parameters_make_a_predator():
    published = sb.published_values()
    printed = sb.Predator(**{name: float(published[name]) for name in NAMES[:8]})
    assert printed == replace(RACCOON, mu_g=0.12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(RACCOON, e=0), "e is 0"),
        (lambda: replace(RACCOON, gamma_s=-1), "gamma_s is -1"),
        (lambda: replace(RACCOON, alpha_g=math.inf), "alpha_g is inf"),
        (lambda: replace(BIRDS, K_s=0), "K_s is 0"),
        (lambda: sb.attention(RACCOON, -1, 2), "G is -1"),
        (lambda: sb.attention(RACCOON, 1, 2, adaptation=-3), "adaptation is -3"),
        (lambda: sb.isocline(RACCOON, adaptation=math.nan), "adaptation is nan"),
        (lambda: sb.intercepts(RACCOON, -0.03), "k is -0.03.*above -0.02"),
        (lambda: sb.intercepts(RACCOON, "high"), "k is 'high'"),
        (lambda: sb.isocline_branches(RACCOON, [1, 38]), "S is 38.*37.07"),
        (lambda: sb.isocline_slope(RACCOON, 0, 0), "G and S are both 0"),
        (lambda: sb.intercepts(RACCOON, -0.02), "k is -0.02"),
        (lambda: sb.time_series(RACCOON, BIRDS, (1, 2), 5), "start is .* three"),
        (lambda: sb.time_series(RACCOON, BIRDS, (1, 2, 3), 0), "duration is 0"),
        (lambda: sb.equilibria(BIRDS, RACCOON), "predator has type Prey"),
        (lambda: sb.equilibria(RACCOON, None), "prey has type NoneType"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
