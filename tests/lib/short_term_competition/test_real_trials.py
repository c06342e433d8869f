import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

from predprey._paths import DATA
from predprey.short_term_competition import _evidence
from predprey.short_term_competition._trials import Trials, catch, fit
from support import skipping_without_data

THEIR_NAMES = {
    "aic_linear": "Holling I",
    "aic_separate": "Holling II Specialist Specialist",
    "aic_eq1": "Holling II Generalist Generalist",
}
TRUTH = {"a1": -0.5, "a2": 0.2, "h1": 0.01, "h2": 0.03}
LEVELS = [0, 10, 30, 90]
DESIGN = np.array([(x, y) for x in LEVELS for y in LEVELS if x or y] * 4, float).T


def exact_trials(values, replaced):
    blank = Trials(DESIGN, np.zeros_like(DESIGN), replaced)
    return Trials(DESIGN, blank.expected(values), replaced)


@pytest.mark.parametrize("source", ["stored", "fresh"])
def test_aics_are_those_of_stouffer_and_novak(source):
    if source == "stored":
        ours = pd.read_csv(DATA / "short_term_competition/stored_fits/two_prey.csv")
    else:
        with skipping_without_data():
            ours = _evidence.fit_public_sets()
    theirs = _evidence.published_table("stouffer_novak").pivot(
        columns="model", values="aic"
    )
    assert sorted(ours["set"]) == sorted(theirs.index)
    expected = theirs.loc[ours["set"], [*THEIR_NAMES.values()]]
    np.testing.assert_allclose(ours[[*THEIR_NAMES]], expected, rtol=0, atol=0.01)


@pytest.mark.parametrize("shared", [True, False])
def test_depletion_agrees_with_an_ode_solver(shared):
    def change(_, R, a, h):
        busy = a * h * R
        return -a * R / (1 + (busy.sum() if shared else busy))

    rng = np.random.default_rng(0)
    for _ in range(30):
        a, h, R = 10 ** rng.uniform([[-2], [-4], [0]], [[2], [0], [3]], (3, 2))
        left = solve_ivp(change, (0, 1), R, args=(a, h), rtol=1e-10, atol=1e-12).y
        eaten = catch(a[:, None], h[:, None], R[:, None], replaced=False, shared=shared)
        np.testing.assert_allclose(eaten[:, 0], R - left[:, -1], rtol=1e-6)


def test_the_bias_without_handling_is_whelans():
    G, S = DESIGN
    eaten = exact_trials({"m": 1, "w1": np.log(3)}, True).eaten
    np.testing.assert_allclose(eaten, [3 * G**2, S**2] / (3 * G + S))


@pytest.mark.parametrize("replaced", [True, False])
def test_a_fit_recovers_the_truth(replaced):
    values, deviance = fit(exact_trials(TRUTH, replaced))
    assert values == pytest.approx(TRUTH, rel=1e-3)
    assert deviance < 1e-6


def test_a_search_bias_would_have_been_found():
    found = _evidence.summarise(exact_trials(TRUTH | {"m": 1}, True))
    assert found["m"] == pytest.approx(1, abs=1e-3)
    assert found["p_m0"] < 0.001 and found["aic_bias"] < found["aic_eq1"]


def test_a_change_of_attack_rate_in_company_is_found_only_if_it_is_there():
    changed = _evidence.summarise(exact_trials(TRUTH | {"r1": 1}, True))
    assert changed["r1"] == pytest.approx(1, abs=1e-3) and changed["p_company"] < 0.001
    plain = _evidence.summarise(exact_trials(TRUTH, True))
    assert plain["p_company"] > 0.99
    assert plain["predicted1"] == pytest.approx(plain["ratio1"], rel=1e-3)


def test_intervals_for_relief_cover_the_truth_despite_overdispersion():
    exact, rng = exact_trials(TRUTH, True), np.random.default_rng(0)
    alone = exact.expected(TRUTH, shared=False)
    truth = exact.eaten[0, exact.mixed].sum() / alone[0, exact.mixed].sum()
    covered, repeats = 0, 300
    for _ in range(repeats):
        appetite = rng.gamma(8, 1 / 8, DESIGN.shape[1])
        eaten = rng.poisson(exact.eaten * appetite).astype(float)
        found = _evidence.relief(Trials(DESIGN, eaten, True), 0, exact.eaten[0])
        covered += found["low"] < truth < found["high"]
    assert covered >= stats.binom.ppf(0.001, repeats, 0.95)
