from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from reference import PREDATORS, PREY, response
from scipy.optimize import approx_fprime
from scipy.stats import betabinom

import predprey.functional_responses as fr
from predprey.functional_responses._search import Search
from predprey.functional_responses._skalski.tolerance import quantile_band, share_band


def bootstraps(data, *models, replicates=500):
    return [
        fr.bootstrap(fr.fit(data, model), replicates=replicates, seed=k)
        for k, model in enumerate(models)
    ]


@pytest.fixture(scope="module")
def data():
    return fr.simulate(response("CM"), PREY, PREDATORS, 6, sigma=0.1, seed=0)


def test_intervals_approach_those_of_linear_theory_when_errors_are_small():
    data = fr.simulate(response("CM"), PREY, PREDATORS, 6, sigma=0.002, seed=0)
    (resampled,) = bootstraps(data, "CM", replicates=4000)
    slopes = approx_fprime(
        list(resampled.fit.estimates.values()),
        lambda x: np.log(
            fr.prey_eaten(response("CM", *x), data.prey, data.predators, 6)
        ),
    )
    errors = resampled.fit.sigma * np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes)))
    table = resampled.intervals()
    np.testing.assert_allclose(table.high - table.estimate, 1.96 * errors, rtol=0.08)
    np.testing.assert_allclose(table.estimate - table.low, 1.96 * errors, rtol=0.08)


def test_the_seed_alone_fixes_the_result(data):
    fitted = fr.fit(data, "BD")
    parallel = fr.bootstrap(fitted, replicates=600, seed=1).estimates
    with parallel_config(backend="sequential"):
        serial = fr.bootstrap(fitted, replicates=600, seed=1).estimates
    pd.testing.assert_frame_equal(parallel, serial, check_exact=True)
    assert len(parallel) == parallel.a.nunique() == 600
    assert not parallel.equals(fr.bootstrap(fitted, replicates=600, seed=2).estimates)


def test_a_model_refitted_alone_has_the_same_intervals_but_no_test(data):
    bd, cm = bootstraps(data, "BD", "CM")
    alone = fr.bootstrap(bd.fit, replicates=500, seed=0, alone=True)
    pd.testing.assert_frame_equal(alone.intervals(), bd.intervals(), check_exact=True)
    with pytest.raises(ValueError, match="BD was refitted alone"):
        fr.compare(cm, alone)


def test_failed_fits_are_counted_and_left_out(data, monkeypatch):
    refit = Search.refit

    def fail_every_tenth_bd(search, *arguments):
        found = refit(search, *arguments)
        if search.model == "BD":
            found.converged[::10], found.parameters[::10] = False, 1e9
        return found

    monkeypatch.setattr(Search, "refit", fail_every_tenth_bd)
    bd, cm, hv = bootstraps(data, "BD", "CM", "HV")
    assert bd.failed == cm.failed == 50
    assert (bd.intervals().high < 100).all()
    assert len(fr.compare(bd, cm).under_second) == 450
    assert len(fr.compare(hv, cm).under_second) == 500


@pytest.mark.parametrize(
    ("centre", "observed", "pick"),
    [
        # T is uniform on centre ± 10 under BD, and on −centre ± 10 under CM.
        (4, 5.5, "BD"),
        (4, 4.5, "BD or CM"),
        (4, -5.5, "CM"),
        (30, 20, "BD or CM"),
        (30, 22, "BD"),
    ],
)
def test_the_rule_on_distributions_with_known_percentiles(data, centre, observed, pick):
    def with_statistics(resampled, values, sum_of_squares):
        scores = pd.DataFrame({"BD": 1.0, "CM": np.exp(values / len(data))})
        fitted = replace(resampled.fit, sum_of_squares=sum_of_squares)
        return replace(resampled, fit=fitted, sums_of_squares=scores)

    bd, cm = bootstraps(data, "BD", "CM", replicates=100)
    spread = np.linspace(-10, 10, 2001)
    test = fr.compare(
        with_statistics(bd, centre + spread, 1.0),
        with_statistics(cm, -centre + spread, np.exp(observed / len(data))),
    )
    limit = abs(centre - 9)
    assert [test.lower, test.statistic, test.upper] == pytest.approx(
        [-limit, observed, limit]
    )
    shares = np.clip(
        [(observed - centre + 10) / 20, (10 - centre - observed) / 20], 0, 1
    )
    assert [test.p_first, test.p_second] == pytest.approx(shares, abs=1e-3)
    assert test.inference == pick


def test_the_true_model_is_picked_in_either_order(data):
    bd, cm = bootstraps(data, "BD", "CM")
    one, other = fr.compare(bd, cm), fr.compare(cm, bd)
    assert one.inference == other.inference == "CM"
    assert (one.statistic, one.lower) == pytest.approx((-other.statistic, -other.upper))


def test_bd_and_hv_tie_with_two_predator_levels(data):
    two_levels = data.select(np.isin(data.predators, [1, 8]))
    test = fr.compare(*bootstraps(two_levels, "BD", "HV"))
    assert (test.statistic, test.lower, test.upper) == (0, 0, 0)
    assert test.inference == "BD or HV"
    assert [test.p_first, test.p_second] == pytest.approx([0.5, 0.5], abs=0.01)


def test_tolerance_bands_hold_honest_reruns_and_catch_a_real_change():
    rng = np.random.default_rng(0)
    missed, caught = [], []
    for _ in range(200):
        ours, theirs = rng.normal(size=4000), rng.normal(size=500)
        checks = [
            (quantile_band(ours, 0.975), lambda x: np.quantile(x, 0.975)),
            (share_band((ours < -0.5).mean(), 4000), lambda x: (x < -0.5).mean()),
        ]
        for (low, high), measure in checks:
            missed.append(not low <= measure(theirs) <= high)
            caught.append(not low <= measure(theirs + 1) <= high)
    assert np.mean(missed) < 0.01 and np.mean(caught) > 0.95


def test_bands_are_scipys_beta_binomial_quantiles():
    ends = betabinom(500, 400.5, 3600.5).ppf([0.025, 0.975]) / 500
    assert list(share_band(0.1, 4000, checks=1)) == list(ends)


def test_mistakes_are_named(data):
    h2, bd = bootstraps(data, "H2", "BD")
    (other,) = bootstraps(data.select(data.prey > 5), "CM")
    exact = fr.simulate(response("H2"), PREY, PREDATORS, sigma=0, seed=0)
    for mistake, message in [
        (lambda: fr.compare(h2, bd), "H2 with BD.*interval for c"),
        (lambda: fr.compare(bd, bd), "BD with BD"),
        (lambda: fr.compare(bd, other), "prey differs"),
        (lambda: fr.bootstrap(bd.fit, replicates=5, seed=0), "replicates is 5"),
        (lambda: bootstraps(exact, "H2"), "fits exactly"),
    ]:
        with pytest.raises(ValueError, match=message):
            mistake()
