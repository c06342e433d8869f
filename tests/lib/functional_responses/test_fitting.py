from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import MODELS, PREDATORS, PREY, response, slow_least_squares
from scipy.stats import lognorm

import predprey.functional_responses as fr
from support import quick


def simulate(truth, sigma=0.2, seed=0, **options):
    return fr.simulate(truth, PREY, PREDATORS, 6, sigma=sigma, seed=seed, **options)


@quick
@given(
    st.builds(
        response,
        st.sampled_from(MODELS),
        st.floats(0.005, 0.3),
        st.just(0) | st.floats(0.001, 0.5),
        st.just(0) | st.floats(0.01, 1.5),
        include_self=st.booleans(),
    ),
    st.booleans(),
)
def test_exact_data_give_back_their_parameters(truth, depleted):
    data = simulate(truth, sigma=0, depleted=depleted)
    fitted = fr.fit(data, truth.model, include_self=truth.include_self)
    assert fitted.converged and not fitted.on_ridge
    for name, value in fitted.estimates.items():
        assert value == pytest.approx(getattr(truth, name), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("depleted", [True, False])
@pytest.mark.parametrize("model", MODELS)
def test_noisy_fits_match_a_slow_search(model, depleted):
    data = simulate(response("CM"), depleted=depleted)
    ours = fr.fit(data, model).sum_of_squares
    assert ours == pytest.approx(slow_least_squares(model, data), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_real_fits_are_as_good_as_a_slow_search(experiments, model):
    for number, raw in experiments.items():
        data = raw.select(raw.eaten > 0)
        fitted = fr.fit(data, model)
        assert fitted.converged, number
        assert fitted.sum_of_squares <= slow_least_squares(model, data) * (1 + 1e-7)


def test_statistics_are_right_with_unevenly_repeated_treatments():
    rows = [23, 0, 0, 7, 15, 0, 7, 11, 4, 19]
    design = PREY.ravel()[rows], PREDATORS.ravel()[rows], [6] * 9 + [3]
    data = fr.simulate(response("BD"), *design, sigma=0.2, seed=0)
    fitted = fr.fit(data, "BD")
    total = (np.log(data.eaten / fitted.predicted) ** 2).sum()
    density = lognorm(np.sqrt(total / 10), scale=fitted.predicted)
    assert fitted.sum_of_squares == pytest.approx(total)
    assert total == pytest.approx(slow_least_squares("BD", data), rel=1e-6)
    assert fitted.sigma == pytest.approx(np.sqrt(total / 7))
    assert fitted.log_likelihood == pytest.approx(density.logpdf(data.eaten).sum())


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_units_change_only_the_scale_of_a_and_b(factor):
    data = simulate(response("HV"))
    rescaled = fr.Experiment(
        data.prey * factor, data.predators, data.eaten * factor, data.duration * 3600
    )
    a, b, m = fr.fit(data, "HV").estimates.values()
    expected = {"a": a / 3600, "b": b / factor, "m": m}
    assert fr.fit(rescaled, "HV").estimates == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize("model", MODELS[1:])
def test_predators_that_help_each_other_give_exactly_zero_interference(model):
    plain = simulate(response("H2"), sigma=0.05, depleted=False)
    helped = plain.eaten * plain.predators**0.3
    data = fr.Experiment(plain.prey, plain.predators, helped, 6, depleted=False)
    fitted = fr.fit(data, model)
    assert list(fitted.estimates.values())[2] == 0
    assert fitted.sum_of_squares == pytest.approx(fr.fit(data, "H2").sum_of_squares)


def test_a_flat_response_is_flagged_as_a_ridge_and_still_gives_handling_time():
    eaten = [4.2, 4.1, 3.9, 3.8]
    with pytest.warns(UserWarning, match="size is arbitrary"):
        fitted = fr.fit(fr.Experiment([10, 20, 40, 80], 1, eaten, depleted=False), "H2")
    assert fitted.on_ridge and fitted.converged
    expected = 1 / np.exp(np.log(eaten).mean())
    assert fitted.response.handling_time == pytest.approx(expected)


def test_an_experiment_neither_changes_nor_follows_the_users_array():
    eaten = np.array([1.0, 2.0])
    data = fr.Experiment([5, 9], 1, eaten)
    eaten[0] = 7
    assert list(data.eaten) == [1, 2] and not data.eaten.flags.writeable


@pytest.mark.parametrize(
    ("prey", "predators", "eaten", "message"),
    [
        ([1, 2, 3, 4], [1, 2, 1, 2], [1, 0, 1, 1], r"eaten\[1\] is 0.*select"),
        ([1, 2, 3], [1, 2, 1], [1, 1, 1], "3 trials.*at least 4"),
        (9, [1, 2, 1, 2], [1, 2, 1, 1], "prey is 9 in every trial"),
        ([1, 2, 3, 4], 3, [1, 2, 1, 1], "predators is 3 in every trial.*Fit H2"),
        ([1, 2, 3], 1, [1, 2, 1, 1], r"prey has shape \(3,\).*4 trials"),
        ([1, 2, 3, 4], [1, 0, 1, 2], [1, 2, 1, 1], r"predators\[1\] is 0"),
        ([1, 2], 1, [[1, 2]], "flat list"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(prey, predators, eaten, message):
    with pytest.raises(ValueError, match=message):
        fr.fit(fr.Experiment(prey, predators, eaten), "BD")


@pytest.mark.filterwarnings("ignore:The H2 fit")
def test_forgetting_that_prey_were_replaced_draws_a_warning():
    data = simulate(response("H2"), depleted=False)
    with pytest.warns(UserWarning, match="depleted=False"):
        fr.fit(replace(data, depleted=True), "H2")


def test_the_wrong_kind_of_argument_is_named():
    data = simulate(response("BD"))
    fitted = fr.fit(data, "BD")
    for mistake, message in [
        (lambda: replace(data, depleted="replaced"), "'replaced'. Give True or False"),
        (lambda: fr.fit(data, "BD", include_self="no"), "'no'. Give True or False"),
        (lambda: fr.fit({"prey": [1]}, "BD"), "type dict, not Experiment"),
        (lambda: fr.feeding_rate(fitted, 1, 1), r"\.response"),
        (lambda: fr.bootstrap(data, seed=0), "result of fit"),
        (lambda: fr.compare(fitted, fitted), "result of bootstrap"),
    ]:
        with pytest.raises(TypeError, match=message):
            mistake()


@pytest.mark.parametrize(
    ("prey", "eaten", "remedy"),
    [(5, 2.5, "errors='lognormal'"), (5.5, 2, "errors='poisson'"), (5, 6, "depleted=")],
)
def test_a_count_that_cannot_be_is_met_with_fits_own_arguments(prey, eaten, remedy):
    trials = fr.Experiment([prey, 10, 20, 40], 1, [eaten, 5, 8, 10])
    with pytest.raises(ValueError, match=remedy) as refusal:
        fr.fit(trials, "H2", errors="binomial")
    assert "--" not in str(refusal.value)
