"""Hold the general path, for a reader's function, to the kernel and to closed forms."""

import math

import numpy as np
import pytest
from reference import MODELS, PREDATORS, PREY, rate, response

import predprey.functional_responses as fr
from predprey.functional_responses._bootstrap import resample
from predprey.functional_responses._parameters import values_of

# Equal to Eqs. 1–4, but written differently.
REWRITTEN = {
    "H2": lambda N, P, a, b: rate("H2", a, b, 0, N, P, P - 1),
    "BD": lambda N, P, a, b, c: rate("BD", a, b, c, N, P, P - 1),
    "CM": lambda N, P, a, b, c: rate("CM", a, b, c, N, P, P - 1),
    "HV": lambda N, P, a, b, m: rate("HV", a, b, m, N, P, P - 1),
}


def refuge(N, P, a, m):
    return a * np.maximum(N - m, 0)


def own(function, **values):
    result = fr.FunctionalResponse(function, **values)
    assert result.model is function
    return result


def simulate(truth, sigma=0.2, seed=0, **options):
    return fr.simulate(truth, PREY, PREDATORS, 6, sigma=sigma, seed=seed, **options)


def test_a_copy_of_one_of_the_equations_is_that_model():
    def cm(N, P, a, b, c):
        return a * N / ((1 + b * N) * (1 + c * (P - 1)))

    assert fr.FunctionalResponse(cm, 0.2, 0.05, 0.3) == response("CM")
    data = simulate(response("CM"))
    assert fr.fit(data, cm) == fr.fit(data, "CM")


@pytest.mark.parametrize(
    "options", [{}, {"depleted": False}, {"parasitoid": True}, {"mortality": 0.1}]
)
@pytest.mark.parametrize("name", MODELS)
def test_the_number_eaten_is_the_kernels(name, options):
    fast = response(name)
    slow = own(REWRITTEN[name], **values_of(fast))
    trials = PREY - 5, PREDATORS, [[0], [1], [6], [100]]
    expected = fr.prey_eaten(fast, *trials, **options)
    assert fr.prey_eaten(slow, *trials, **options) == pytest.approx(expected, rel=1e-7)
    for function in (fr.feeding_rate, fr.prey_eaten):
        assert isinstance(function(slow, 20, 3), float)
        assert function(slow, 20, 3) == pytest.approx(function(fast, 20, 3))


def test_prey_fall_exponentially_to_a_refuge():
    expected = np.maximum(PREY - 8, 0) * -np.expm1(-0.2 * PREDATORS * 6)
    eaten = fr.prey_eaten(own(refuge, a=0.2, m=8), PREY, PREDATORS, 6)
    assert eaten == pytest.approx(expected, rel=1e-7)


def test_prey_run_out_at_a_constant_rate():
    eaten = fr.prey_eaten(own(lambda N, P, a: a, a=2), [5, 20, 100], 3, 6)
    assert eaten == pytest.approx([5, 20, 36], rel=1e-6)


def test_a_function_may_take_single_numbers_and_have_constants():
    def ivlev(N, P, a, b, ceiling=3):
        return ceiling * (1 - math.exp(-a * N)) if b < P else 0

    # Here exp(aN) − 1 falls exponentially.
    left = np.log1p(np.expm1(0.1 * 40) * np.exp(-0.1 * 3 * 2 * 6)) / 0.1
    eaten = fr.prey_eaten(own(ivlev, a=0.1, b=1), 40, [1, 2], 6)
    assert eaten == pytest.approx([0, 40 - left])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "errors"),
    [*((name, "lognormal") for name in MODELS), ("CM", "binomial"), ("HV", "poisson")],
)
def test_a_fit_is_the_kernels(name, errors):
    data = simulate(response("CM"))
    counts = np.minimum(data.eaten.round(), data.prey)
    data = fr.Experiment(data.prey, data.predators, counts, 6)
    slow, fast = (fr.fit(data, x, errors=errors) for x in (REWRITTEN[name], name))
    assert slow.response.model is REWRITTEN[name]
    assert slow.estimates == pytest.approx(fast.estimates, rel=1e-3)
    assert slow.log_likelihood == pytest.approx(fast.log_likelihood, rel=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "values"),
    [
        (refuge, dict(a=0.05, m=3)),
        (lambda N, P, a, b: a * N / (b + N), dict(a=4, b=50)),
        (lambda N, P, a, b: a * N**2 / (1 + b * N**2), dict(a=0.003, b=0.001)),
        (lambda N, P, q, c, a: a * N ** (1 + q) / P**c, dict(a=0.1, c=0.5, q=-0.3)),
    ],
)
def test_a_fit_finds_the_values_behind_exact_data(function, values):
    fit = fr.fit(simulate(own(function, **values), sigma=0), function)
    assert fit.estimates == pytest.approx(values, rel=1e-4)


def test_a_fit_can_end_on_zero_or_on_a_ridge():
    helping = own(lambda N, P, a: a * N * P / (1 + 0.05 * N), a=0.2)
    assert fr.fit(simulate(helping, depleted=False), REWRITTEN["CM"]).response.c == 0
    sated = simulate(own(lambda N, P, a: a * N**-0.1, a=2), depleted=False)
    with pytest.warns(UserWarning, match="size is arbitrary"):
        fr.fit(sated, REWRITTEN["H2"])


def test_the_same_replicates_give_the_kernels_estimates():
    data = simulate(response("CM"), depleted=False)
    slow, fast = (resample(fr.fit(data, x), 10, 1) for x in (REWRITTEN["CM"], "CM"))
    assert list(slow.sums_of_squares) == ["<lambda>"]
    assert slow.estimates.values == pytest.approx(fast.estimates.values, rel=1e-3)
    with pytest.raises(ValueError, match="cannot be compared here"):
        fr.compare(slow, fast)


@pytest.mark.slow
def test_a_bootstrap_has_the_spread_of_a_mean():
    # Here ln a is the mean of 24 normal values.
    linear = own(lambda N, P, a: a * N, a=0.2)
    fit = fr.fit(simulate(linear, depleted=False), linear.model)
    a = fr.bootstrap(fit, replicates=200, seed=1).estimates.a
    assert np.log(a).std() == pytest.approx(fit.sigma / 24**0.5, rel=3 / 400**0.5)


def test_mistakes_are_named():
    data = simulate(response("BD"), depleted=False)
    negative = own(lambda N, P, a: a * (N - 8), a=1)
    undefined = own(lambda N, P, a: a + np.sqrt(N - 8), a=1)
    for mistake, message in [
        (lambda: fr.feeding_rate(negative, 5, 2), "-3 at N = 5 and P = 2"),
        (lambda: fr.prey_eaten(negative, PREY, 2), "-3 at N = 5 and P = 2"),
        (lambda: fr.prey_eaten(undefined, 10, 2, 6), "gives nan"),
        (lambda: fr.fit(data, negative.model), "cannot be fitted"),
        (lambda: fr.fit(data, lambda N, P, a: a * (N > 8)), "cannot be fitted"),
        (lambda: fr.fit(data, refuge, include_self=True), "cannot change your"),
        (lambda: own(refuge, a=1, c=1), "refuge has no c. Give only a, m"),
        (lambda: negative.handling_time, "need not be your"),
    ]:
        with pytest.raises(ValueError, match=message):
            mistake()
    with pytest.raises(TypeError, match=r"takes \(N, P, a, h\).*Rename"):
        fr.fit(data, lambda N, P, a, h: a * N / (1 + a * h * N))
