"""Hold the compiled forms of the equations to model.py, and the rest to SciPy."""

import numpy as np
import pytest
from reference import PREDATORS, PREY, response
from scipy import stats
from scipy.integrate import solve_ivp

import predprey.functional_responses as fr
from predprey.functional_responses import model

KERNEL = "Bring lib/predprey/functional_responses/_kernel.py into line with model.py."
EQUATIONS = {
    "H2": lambda N, P: model.holling_ii(N, P, 0.2, 0.05),
    "BD": lambda N, P: model.beddington_deangelis(N, P, 0.2, 0.05, 0.3),
    "CM": lambda N, P: model.crowley_martin(N, P, 0.2, 0.05, 0.3),
    "HV": lambda N, P: model.hassell_varley(N, P, 0.2, 0.05, 0.3),
}
N, P = PREY.ravel() * 1.0, PREDATORS.ravel() * 1.0


@pytest.fixture(scope="module")
def data():
    return fr.simulate(response("CM"), N, P, 6, sigma=0.2, seed=0)


@pytest.mark.parametrize("name", EQUATIONS)
def test_prey_that_are_replaced_are_eaten_at_the_rate_of_eqs_1_to_4(name):
    f = EQUATIONS[name](N, P)
    assert list(fr.feeding_rate(response(name), N, P)) == list(f)
    eaten = fr.prey_eaten(response(name), N, P, 6, depleted=False)
    assert eaten == pytest.approx(f * P * 6, rel=1e-13), KERNEL


@pytest.mark.parametrize("name", ["BD", "CM"])
def test_to_include_oneself_is_to_have_one_more_rival(name):
    rate = fr.feeding_rate(response(name, include_self=True), N, P)
    assert rate == pytest.approx(EQUATIONS[name](N, P + 1), rel=1e-13), KERNEL


@pytest.mark.parametrize("mortality", [0, 0.1])
@pytest.mark.parametrize("name", EQUATIONS)
def test_the_kernel_solves_eq_5(name, mortality):
    def change(_, N):
        return model.depletion(EQUATIONS[name](N, P), P) - mortality * N

    left = solve_ivp(change, (0, 6), N, "DOP853", rtol=1e-11, atol=1e-12).y[:, -1]
    eaten = fr.prey_eaten(response(name), N, P, 6, mortality=mortality)
    assert eaten == pytest.approx(N - left, rel=1e-8), KERNEL


@pytest.mark.parametrize("name", EQUATIONS)
def test_the_search_minimises_the_squared_residuals(data, name):
    fit = fr.fit(data, name)
    residuals = model.residual(data.eaten, fit.predicted)
    assert fit.sum_of_squares == pytest.approx((residuals**2).sum()), KERNEL
    assert fit.residuals == pytest.approx(residuals), "Bring _errors.py into line."


def test_observations_are_lognormal():
    z = np.linspace(-3, 3, 7)
    quantiles = stats.lognorm(0.3, scale=20).ppf(stats.norm.cdf(z))
    assert model.observation(20, 0.3, z) == pytest.approx(quantiles), (
        "The bootstrap draws lognormal errors. Bring _draw in _bootstrap.py into line."
    )


def test_the_variance_about_a_mean_is_the_sample_variance():
    y = np.array([1.0, 4, 2, 8])
    assert model.variance(((y - y.mean()) ** 2).sum(), 4, 1) == pytest.approx(
        y.var(ddof=1)
    )


def test_t_is_twice_the_gap_in_log_likelihood(data):
    cm, bd = fr.fit(data, "CM"), fr.fit(data, "BD")
    T = model.likelihood_ratio(cm.sum_of_squares, bd.sum_of_squares, len(data))
    assert 2 * (cm.log_likelihood - bd.log_likelihood) == pytest.approx(T), (
        "Bring Fit.log_likelihood in _fitting.py into line."
    )


@pytest.mark.parametrize(("centre", "limit"), [(4, 5), (30, 21)])
def test_critical_values_cut_a_tail_from_each_distribution(centre, limit):
    spread = np.linspace(-10, 10, 2001)
    ends = model.critical_values(centre + spread, spread - centre, 0.05)
    assert ends == pytest.approx((-limit, limit))
