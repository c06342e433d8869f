"""Hold each fast form and closed solution to the equations in model.py."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

import predprey.predation_hazard as ph
from predprey.predation_hazard import model
from predprey.predation_hazard._fitting import _Problem

S, K, OMEGA, A, H, ALPHA, THETA = 2120, 0.455, 0.005, 0.15, 0.2, 0.05, 0.03
CHUB = ph.Forager(size=S, k=K, omega=OMEGA, a=A, h=H, alpha=ALPHA, theta=THETA, lam=-15)


def stale(what):
    return f"Bring {what}, in lib/predprey/predation_hazard/, into line with the edit."


def test_eq_1_solves_the_equation_for_growth():
    path = solve_ivp(
        lambda _, s: model.growth_rate(20, s, K, OMEGA), (0, 21), [900], rtol=1e-10
    )
    gained = model.mass_gained(20, 900, 21, K, OMEGA)
    assert gained == pytest.approx(path.y[0, -1] - 900), stale("model.py's mass_gained")


def test_the_regression_undoes_eq_1():
    size, ration = np.array([500, 900, 2000, 4000]), np.array([30, 10, 40, 20])
    final = size + model.mass_gained(ration, size, 21, K, OMEGA)
    found = ph.fit_growth(dict(size=size, ration=ration, final_size=final), 21).estimate
    assert list(found) == pytest.approx([K, OMEGA]), stale("_fitting.py's fit_growth")


def test_the_efforts_are_the_best_for_eqs_2_and_3():
    def g(rho):
        return model.growth_rate(model.feeding_rate(rho, 300, A, H), S, K, OMEGA / 24)

    def mu(rho):
        return model.mortality_rate(rho, 2, ALPHA)

    def cost(rho, number):
        return -model.criterion(number, g(rho), mu(rho), THETA)

    search = dict(bounds=(brentq(g, 0, 1), 1), options=dict(xatol=1e-8))
    best = [minimize_scalar(cost, args=(number,), **search).x for number in range(1, 5)]
    ours = [ph.effort(CHUB, number, 300, 2) for number in range(1, 5)]
    assert ours == pytest.approx(best, 1e-3), stale(
        "model.py's effort_2 to effort_4, and the upkeep in _parameters.py"
    )


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_the_kernel_solves_eq_5(number):
    def change(_, state):
        r, n = state
        rho = ph.effort(CHUB, number, r, 2)
        f, mu = model.feeding_rate(rho, r, A, H), model.mortality_rate(rho, 2, ALPHA)
        return -f * n, -mu * n

    left = solve_ivp(change, (0, 10), [400, 6], rtol=1e-7).y[:, -1]
    ours = ph.predict(CHUB, number, dict(pellets=[400], sunfish=2, chubs=6, hours=10))
    eaten = [ours.pellets_eaten[0], ours.chubs_eaten[0]]
    assert eaten == pytest.approx([400, 6] - left, 1e-4), stale("_kernel.py's deplete")


def test_eq_6_is_made_of_binomials():
    assert model.log_binomial(3, 10, 0.2) == pytest.approx(
        stats.binom.logpmf(3, 10, 0.2)
    )
    assert model.pellets_given_deaths(N=2, r_c=180, n_c=0.5, lam=-10) == 165


def test_the_deviance_is_eq_6_but_for_a_constant():
    data = ph.simulate(CHUB, 4, ph.design(1), seed=0)
    problem = _Problem(data, 4, CHUB, {})
    other = ph.Forager(**vars(CHUB) | dict(a=0.2, alpha=0.04, lam=-5))
    first, second = (
        problem.deviance(problem.point(chub)) + 2 * ph.log_likelihood(chub, 4, data)
        for chub in (CHUB, other)
    )
    assert first == pytest.approx(second), stale("_fitting.py's residuals")
