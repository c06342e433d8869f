import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from reference import MODELS, rate, response
from scipy.integrate import solve_ivp

import predprey.functional_responses as fr
from support import quick


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


responses = st.builds(
    response,
    st.sampled_from(MODELS),
    powers_of_ten(-6, 6),
    st.just(0) | powers_of_ten(-8, 6),
    st.floats(0, 3),
)


@pytest.mark.parametrize("include_self", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_rates_are_the_printed_equations(model, include_self):
    N, P = np.meshgrid([0, 1, 30, 1e4], [1, 2.5, 40])
    expected = rate(model, 0.2, 0.05, 0.3, N, P, P if include_self else P - 1)
    ours = fr.feeding_rate(response(model, include_self=include_self), N, P)
    np.testing.assert_allclose(ours, expected, rtol=1e-13)


@pytest.mark.parametrize("include_self", [False, True])
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("a", "b", "strength", "N", "P", "t"),
    [
        pytest.param(0.2, 0.05, 0.3, 50, 4, 6, id="ordinary"),
        pytest.param(0.2, 0, 0.3, 50, 4, 6, id="b=0"),
        pytest.param(0.2, 1e-14, 0.3, 50, 4, 6, id="b nearly 0"),
        pytest.param(0.2, 0.05, 0, 50, 4, 6, id="c=0"),
        pytest.param(0.2, 0.05, 0.3, 50, 8, 40, id="nearly all eaten"),
        pytest.param(200, 50, 0.3, 32, 1, 8, id="last prey eaten as time runs out"),
        pytest.param(2, 1, 0.3, 1000, 1, 1, id="Lambert W overflows"),
        pytest.param(1e-9, 0.05, 0.3, 50, 2, 1, id="almost none eaten"),
    ],
)
def test_depletion_agrees_with_an_ode_solver(
    model, include_self, a, b, strength, N, P, t
):
    rivals = P if include_self else P - 1
    solved = solve_ivp(
        lambda _, eaten: P * rate(model, a, b, strength, N - eaten, P, rivals),
        (0, t),
        [0],
        method="DOP853",
        rtol=1e-12,
        atol=1e-20,
    )
    ours = fr.prey_eaten(
        response(model, a, b, strength, include_self=include_self), N, P, t
    )
    assert ours == pytest.approx(solved.y[0, -1], rel=1e-9, abs=0)
    assert N - ours == pytest.approx(N - solved.y[0, -1], rel=1e-4, abs=1e-9)


def test_the_case_that_overflows_lambert_w():
    holling = fr.FunctionalResponse("H2", a=2, b=1)
    assert holling.handling_time == 0.5
    assert fr.prey_eaten(holling, 1000, 1, 1) == pytest.approx(1.998, abs=1e-6)


def test_the_integrated_equation_solves_eq_5():
    S, H, N, N0, P = sp.symbols("S H N N0 P", positive=True)
    time = (S * sp.log(N0 / N) + H * (N0 - N)) / P
    assert sp.simplify(1 / time.diff(N) + P * N / (S + H * N)) == 0


@quick
@given(responses, powers_of_ten(-2, 6), st.floats(1, 200), powers_of_ten(-3, 3))
def test_depletion_only_ever_lowers_the_catch(truth, N, P, t):
    depleted = fr.prey_eaten(truth, N, P, t)
    replaced = fr.prey_eaten(truth, N, P, t, depleted=False)
    assert 0 < depleted <= min(N, replaced) * (1 + 1e-12)


@quick
@given(responses, powers_of_ten(-2, 6), st.floats(1, 200), powers_of_ten(-3, 3))
def test_two_half_trials_make_a_whole_one(truth, N, P, t):
    first = fr.prey_eaten(truth, N, P, t / 2)
    second = fr.prey_eaten(truth, max(N - first, 0), P, t / 2)
    assert first + second == pytest.approx(fr.prey_eaten(truth, N, P, t), rel=1e-9)


def test_nothing_is_eaten_without_prey_or_time():
    assert list(fr.prey_eaten(response("BD"), [0, 5], 2, [3, 0])) == [0, 0]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: fr.FunctionalResponse("bd", 1, 1), "'bd'. Choose one of H2, BD"),
        (lambda: fr.FunctionalResponse("H2", 0, 1), "a is 0. Give .* above 0"),
        (lambda: fr.FunctionalResponse("H2", 1, -2), "b is -2"),
        (lambda: fr.FunctionalResponse("H2", [1, 2], 1), "single number"),
        (lambda: fr.FunctionalResponse("HV", 1, 1, 0.5), "HV has no c.*a, b, m"),
        (lambda: fr.feeding_rate(response("BD"), [1, np.nan], 1), r"prey\[1\] is nan"),
        (lambda: fr.feeding_rate(response("BD"), "many", 1), "prey must hold only"),
        (lambda: fr.feeding_rate(response("BD"), 1, 0.5), "0.5.*include_self=True"),
        (lambda: fr.prey_eaten(response("BD"), [1, 2], [1, 2, 3]), "shapes"),
        (lambda: fr.prey_eaten(response("BD"), 1, 1, -1), "duration is -1"),
    ],
)
def test_bad_input_is_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
