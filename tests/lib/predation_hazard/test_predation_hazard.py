import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.optimize import curve_fit, minimize

import predprey.predation_hazard as ph
from support import quick

KNOWN = dict(size=2120, k=0.455, omega=0.005)
CHUB = ph.Forager(**KNOWN, a=0.15, h=0.2, alpha=0.05, theta=0.03, lam=-15)
DESIGN = ph.design(1)
DATA = ph.simulate(CHUB, 4, DESIGN, seed=0)


def between(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


foragers = st.builds(
    lambda **traits: replace(CHUB, **traits),
    a=between(0.01, 2),
    h=between(0.01, 2) | st.just(0),
    alpha=between(0.001, 1),
    theta=between(0.001, 1),
)
models = st.integers(1, 4)


def test_growth_solves_its_differential_equation():
    path = solve_ivp(lambda _, s: 0.455 * 20 - 0.005 * s, (0, 21), [900], rtol=1e-10)
    assert ph.growth(900, 20, 21, 0.455, 0.005) == pytest.approx(path.y[0, -1] - 900)
    assert ph.growth(900, 20, 21, 0.5, 0) == 210


def test_the_growth_fit_matches_nonlinear_least_squares():
    rng = np.random.default_rng(0)
    size, ration = rng.uniform(400, 5000, 30), rng.uniform(10, 40, 30)
    gain = ph.growth(size, ration, 21, 0.455, 0.005) + rng.normal(0, 50, 30)
    ours = ph.fit_growth(
        {"size": size, "ration": ration, "final_size": size + gain}, 21
    )
    best, spread = curve_fit(
        lambda _, k, w: (k * ration / w - size) * (1 - np.exp(-21 * w)),
        0,
        gain,
        [1, 0.01],
    )
    margin = stats.t.ppf(0.975, 28) * np.sqrt(np.diag(spread))
    expected = np.transpose([best, best - margin, best + margin])
    assert ours.to_numpy() == pytest.approx(expected, rel=1e-4)


def test_omega_is_per_day_and_the_rest_per_hour():
    f, g, mu = ph.rates(CHUB, 0.5, 100, 2)
    assert (f, g, mu) == pytest.approx((3, 0.455 * 3 - 0.005 * 2120 / 24, 0.05))


@quick
@given(foragers, between(1, 1000), st.integers(1, 3))
def test_each_effort_is_the_best_by_its_own_criterion(chub, pellets, sunfish):
    ours = [ph.effort(chub, model, pellets, sunfish) for model in (1, 2, 3, 4)]
    _, g, mu = ph.rates(chub, [*ours, *np.geomspace(1e-6, 1, 20_000)], pellets, sunfish)
    if g.max() <= 0:
        assert ours == [1] * 4
        return
    fed = g >= -1e-12
    with np.errstate(divide="ignore"):
        ratio = np.where(g > 1e-12, -mu / g, -np.inf)
    scores = [
        g,
        np.where(fed, -mu, -np.inf),
        ratio,
        np.where(fed, chub.theta * g - mu, -np.inf),
    ]
    for k, score in enumerate(scores):
        assert score[k] >= score.max() - 1e-9 * abs(score.max())


@quick
@given(foragers, models, st.sampled_from([0, 1e-300, 1e-3, 40, 1e6]), st.integers(0, 2))
def test_effort_and_outcomes_stay_in_range(chub, model, pellets, sunfish):
    rho = ph.effort(chub, model, pellets, sunfish)
    assert 0 <= rho <= 1 and (sunfish or rho == 1)
    trial = dict(
        pellets=[pellets],
        sunfish=[sunfish],
        chubs=[6],
        hours=[10],
        most_eaten=[sunfish],
    )
    for table in (
        ph.predict(chub, model, trial),
        drawn := ph.simulate(chub, model, trial, seed=0),
    ):
        assert (
            0 <= table.pellets_eaten[0] <= pellets
            and 0 <= table.chubs_eaten[0] <= 6 * sunfish
        )
    assert -math.inf < ph.log_likelihood(chub, model, drawn) < 1e-6


@pytest.mark.parametrize("model", [1, 2, 3, 4])
def test_depletion_matches_an_adaptive_solver(model):
    trials = {
        "pellets": [20, 240, 750, 240],
        "sunfish": [1, 2, 1, 0],
        "chubs": [6] * 4,
        "hours": [10] * 4,
    }
    for row in ph.predict(CHUB, model, trials).itertuples():

        def change(_, state, sunfish=row.sunfish):
            r, n = max(state[0], 0), state[1]
            f, _, mu = ph.rates(CHUB, ph.effort(CHUB, model, r, sunfish), r, sunfish)
            return -f * n, -mu * n

        end = solve_ivp(change, (0, 10), [row.pellets, 6], rtol=1e-7, atol=1e-8).y[
            :, -1
        ]
        assert (row.pellets_eaten, row.chubs_eaten) == pytest.approx(
            [row.pellets, 6] - end, 1e-3, 1e-6
        )


def test_the_likelihood_is_two_binomials():
    mean = ph.predict(CHUB, 4, DESIGN)
    chubs = stats.binom.logpmf(
        DATA.chubs_eaten, DATA.sunfish, (mean.chubs_eaten / DATA.sunfish).fillna(0)
    )
    shifted = mean.pellets_eaten - 15 * (DATA.chubs_eaten - mean.chubs_eaten)
    pellets = stats.binom.logpmf(
        DATA.pellets_eaten, DATA.pellets, shifted / DATA.pellets
    )
    assert ph.log_likelihood(CHUB, 4, DATA) == pytest.approx(
        chubs.sum() + pellets.sum()
    )


@pytest.mark.parametrize("dispersion", [1, 5])
def test_simulated_trials_have_the_stated_moments(dispersion):
    many = DESIGN.loc[[60] * 20_000]
    mean = ph.predict(CHUB, 4, many).iloc[0]
    drawn = ph.simulate(CHUB, 4, many, seed=0, dispersion=dispersion)
    assert list(drawn.mean()) == pytest.approx(list(mean), rel=0.02)
    slope, intercept = np.polyfit(drawn.chubs_eaten, drawn.pellets_eaten, 1)
    binomial = mean.pellets_eaten * (1 - mean.pellets_eaten / mean.pellets)
    scatter = np.var(drawn.pellets_eaten - slope * drawn.chubs_eaten - intercept)
    assert (slope, scatter) == pytest.approx((-15, dispersion * binomial), rel=0.05)


def slow_search(data, model, start, known, names):
    def cost(x):
        values = dict(zip(names, np.exp(np.clip(x[1:], -20, 20)), strict=True))
        return -ph.log_likelihood(
            ph.Forager(**known, **values, lam=10 * x[0]), model, data
        )

    return -minimize(
        cost, start, method="Nelder-Mead", options={"fatol": 1e-3, "xatol": 1e-2}
    ).fun


@pytest.mark.parametrize("model", [1, 2, 3, 4])
def test_fits_are_as_good_as_a_slow_search(model):
    names = ["a", "h", "alpha", "theta"][: 3 + (model == 4)]
    centre = np.array([-1, *np.log([getattr(CHUB, name) for name in names])])
    starts = centre + np.random.default_rng(model).normal(0, 0.7, (4, len(centre)))
    data = {name: column.to_numpy() for name, column in DATA.items()}
    slow = max(slow_search(data, model, start, KNOWN, names) for start in starts)
    ours = ph.fit(DATA, model, **KNOWN)
    assert ours.log_likelihood > slow - 0.01
    assert ours.sic - ours.aic == pytest.approx((len(names) + 1) * (math.log(71) - 2))


@pytest.mark.parametrize("theta", [None, 0.02])
def test_a_given_start_reaches_the_same_peak(theta):
    cold, warm = (ph.fit(DATA, 4, **KNOWN, theta=theta, start=s) for s in (None, CHUB))
    assert vars(warm.forager) == pytest.approx(vars(cold.forager), rel=0.01)


def test_a_start_with_no_handling_is_not_stuck_there():
    warm = ph.fit(DATA, 4, **KNOWN, start=replace(CHUB, h=0))
    assert warm.forager.h == pytest.approx(0.2, rel=0.1)


def test_omega_given_per_hour_gets_a_warning():
    with pytest.warns(UserWarning, match="omega is per day"):
        ph.fit(DATA, 3, **KNOWN | {"omega": 0.12})


def test_dispersion_is_estimated_and_widens_the_interval():
    data = ph.simulate(
        CHUB, 4, DESIGN.loc[DESIGN.index.repeat(9)], seed=1, dispersion=6
    )
    best = ph.fit(data, 4, **KNOWN, start=CHUB)
    assert best.dispersion == pytest.approx(6, rel=0.15)
    widths = [np.ptp(best.theta_interval(each)) for each in (1, 4)]
    assert widths[1] / widths[0] == pytest.approx(2, rel=0.1)


def test_a_single_number_stands_for_a_whole_column():
    trials = dict(pellets=300, sunfish=[0, 1], chubs=6, hours=10, most_eaten=2)
    assert list(ph.simulate(CHUB, 4, trials, seed=0).pellets) == [300, 300]


def test_a_large_experiment_recovers_the_truth():
    data = ph.simulate(CHUB, 4, DESIGN.loc[DESIGN.index.repeat(40)], seed=1)
    assert vars(ph.fit(data, 4, **KNOWN).forager) == pytest.approx(vars(CHUB), rel=0.08)


def test_the_interval_ends_where_the_likelihood_has_fallen_by_1_92():
    best = ph.fit(DATA, 4, **KNOWN)
    low, high = best.theta_interval()
    assert low < best.forager.theta < high
    for end in (low, high):
        held = ph.fit(DATA, 4, **KNOWN, theta=end)
        assert best.log_likelihood - held.log_likelihood == pytest.approx(
            1.92, abs=0.02
        )


def test_the_designs_have_the_published_sizes():
    first, second = (ph.design(k).value_counts(["pellets", "sunfish"]) for k in (1, 2))
    assert (len(first), first.sum(), len(second), second.sum()) == (12, 71, 7, 51)
    assert second[40, 0] == 2 and (100, 1) not in second


def fit(data=DATA, model=4, **options):
    return ph.fit(data, model, **KNOWN, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(CHUB, a=0), "a is 0"),
        (lambda: replace(CHUB, lam=math.nan), "lam is nan"),
        (lambda: ph.effort(CHUB, 5, 1, 1), "model is 5"),
        (lambda: ph.effort(replace(CHUB, theta=None), 4, 1, 1), "theta is None"),
        (lambda: ph.rates(CHUB, 1.5, 1, 1), "effort is 1.5"),
        (lambda: fit(DATA.drop(columns="hours")), "no column 'hours'"),
        (lambda: fit(DATA.assign(pellets_eaten=300)), r"pellets_eaten\[0\] is 300"),
        (lambda: fit(DATA.assign(chubs_eaten=1)), r"chubs_eaten\[0\] is 1"),
        (lambda: fit(DATA.assign(most_eaten=7)), r"most_eaten\[0\] is 7"),
        (lambda: fit(DATA.assign(chubs_eaten=0)), "0 in every trial"),
        (lambda: fit(DATA.assign(hours=0)), "0 with no chubs or hours"),
        (lambda: fit(DATA.tail(4)), "4 rows"),
        (lambda: fit(DATA.head(0)), "trials is empty"),
        (lambda: fit(model=3, theta=1), "Model 3 has none"),
        (lambda: fit(model=1).theta_interval(), "did not estimate theta"),
        (
            lambda: ph.simulate(CHUB, 4, DESIGN, seed=0, dispersion=0.5),
            "dispersion is 0.5",
        ),
        (lambda: ph.design(3), "experiment is 3"),
        (
            lambda: ph.fit_growth(
                dict.fromkeys(["size", "ration", "final_size"], (1, 2, 3)), 9
            ),
            "cannot separate",
        ),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
