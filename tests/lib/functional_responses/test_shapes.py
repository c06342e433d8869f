"""The exponent q, parasitoids and background deaths, against SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

import predprey.functional_responses as fr
from support import quick


def by_ode(a, h, q, prey, predators, time, mortality=0.0):
    def change(_, N):
        attack = a * max(N[0], 0) ** (1 + q)
        return [-predators * attack / (1 + h * attack) - mortality * N[0]]

    path = solve_ivp(change, (0, time), [prey], "DOP853", rtol=1e-11, atol=1e-12)
    return prey - max(path.y[0, -1], 0)


@quick
@given(
    a=st.floats(0.01, 3),
    h=st.sampled_from([0, 0.01, 0.2, 2]),
    q=st.one_of(st.floats(-0.8, 3), st.sampled_from([0, 1e-12, -1e-9, 1e-5, -1e-3])),
    prey=st.floats(0.5, 200),
    time=st.floats(0.01, 10),
    mortality=st.sampled_from([0, 0, 1e-6, 0.05, 1]),
)
def test_depletion_agrees_with_an_ode_solver(a, h, q, prey, time, mortality):
    response = fr.FunctionalResponse("HQ", a, a * h, q=q)
    eaten = fr.prey_eaten(response, prey, 2, time, mortality=mortality)
    assert eaten == pytest.approx(by_ode(a, h, q, prey, 2, time, mortality), rel=1e-7)


def test_prey_run_out_in_a_finite_time_if_q_is_negative():
    a, h, q, prey = 2, 0.1, -0.5, 16
    response = fr.FunctionalResponse("HQ", a, a * h, q=q)
    end = h * prey - prey**-q / (a * q)
    before, after = fr.prey_eaten(response, prey, 1, [0.999 * end, 1.001 * end])
    assert prey - before == pytest.approx(
        prey - by_ode(a, h, q, prey, 1, 0.999 * end), rel=1e-4
    )
    assert before < after == prey


def test_the_other_shapes_and_parasitoids_follow_their_formulae():
    N = np.array([0, 3.0, 40])
    linear, sigmoid = (
        fr.FunctionalResponse(m, 0.2, b) for m, b in [("H1", 0), ("H3", 0.1)]
    )
    assert fr.prey_eaten(linear, N, 2, 3) == pytest.approx(N * (1 - np.exp(-1.2)))
    assert fr.feeding_rate(sigmoid, N, 1) == pytest.approx(
        0.2 * N**2 / (1 + 0.1 * N**2)
    )
    wasp = fr.FunctionalResponse("BD", 0.2, 0.1, c=0.5)
    attacks = 0.2 * 3 * 4 / (1 + 0.1 * N + 0.5 * 2)
    hosts = fr.prey_eaten(wasp, N, 3, 4, parasitoid=True)
    assert hosts == pytest.approx(N * (1 - np.exp(-attacks)))


@pytest.mark.parametrize("errors", ["binomial", "poisson", "lognormal"])
@pytest.mark.parametrize(
    ("truth", "kind"),
    [
        (fr.FunctionalResponse("H1", 0.3, 0), {}),
        (fr.FunctionalResponse("H3", 0.02, 0.002), {}),
        (fr.FunctionalResponse("HQ", 0.1, 0.01, q=0.6), {}),
        (fr.FunctionalResponse("HQ", 0.8, 0.05, q=-0.3), {"mortality": 0.2}),
        (fr.FunctionalResponse("HQ", 0.1, 0.01, q=0.6), {"parasitoid": True}),
        (fr.FunctionalResponse("CM", 0.5, 0.05, c=0.3), {"mortality": 0.1}),
        (fr.FunctionalResponse("HV", 0.5, 0.05, m=0.5), {"parasitoid": True}),
    ],
)
@pytest.mark.filterwarnings("ignore:eaten")
def test_scipy_cannot_improve_on_a_fit(truth, kind, errors):
    rng = np.random.default_rng(0)
    N, P, _ = map(np.ravel, np.meshgrid([4, 8, 16, 40, 100], [1, 3], range(6)))
    mean = fr.prey_eaten(truth, N, P, **kind)
    eaten = {
        "binomial": rng.binomial(N, mean / N),
        "poisson": rng.poisson(mean),
        "lognormal": mean * rng.lognormal(0, 0.1, len(N)),
    }[errors]
    data = fr.Experiment(N, P, eaten, **kind)
    fit = fr.fit(data, truth.model, errors=errors)

    def cost(factors):
        values = {
            k: x * f for (k, x), f in zip(fit.estimates.items(), factors, strict=True)
        }
        response = fr.FunctionalResponse(truth.model, **{"b": 0} | values)
        y = fr.prey_eaten(response, N, P, **kind)
        if errors == "lognormal":
            return -stats.lognorm.logpdf(
                eaten, np.sqrt(np.mean(np.log(eaten / y) ** 2)), scale=y
            ).sum()
        law = stats.poisson(y) if errors == "poisson" else stats.binom(N, y / N)
        return -law.logpmf(eaten).sum()

    ones = np.ones(len(fit.estimates))
    best = minimize(
        cost, 0.9 * ones, method="Nelder-Mead", bounds=[(0.5, 1.5)] * len(ones)
    )
    assert fit.converged and fit.log_likelihood == pytest.approx(-cost(ones))
    assert fit.log_likelihood > -best.fun - 1e-6


def test_a_free_exponent_is_recovered_under_heavy_depletion():
    N = np.geomspace(2, 200, 12)
    eaten = [by_ode(0.1, 0.02, 1, n, 1, 1) for n in N]
    found = fr.fit(fr.Experiment(N, 1, eaten), "HQ").response
    assert [found.a, found.handling_time, found.q] == pytest.approx(
        [0.1, 0.02, 1], 1e-5
    )


def test_impossible_settings_are_named():
    with pytest.raises(ValueError, match="q is -1"):
        fr.FunctionalResponse("HQ", 1, 1, q=-1)
    with pytest.raises(ValueError, match="H2 has no q"):
        fr.FunctionalResponse("H2", 1, 1, q=1)
    with pytest.raises(ValueError, match="parasitoid is True"):
        fr.Experiment(1, 1, [1], depleted=False, parasitoid=True)
