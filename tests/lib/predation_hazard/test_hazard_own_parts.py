"""A reader's forms, against the paper's fast path and against sums done by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import predprey.predation_hazard as ph
from predprey import _parts
from predprey.predation_hazard import _kernel, _trials, model

KNOWN = dict(size=2120, k=0.455, omega=0.005)
CHUB = ph.Forager(**KNOWN, a=0.15, h=0.2, alpha=0.05, theta=0.03, lam=-15)
UPKEEP = 0.005 / 24 * 2120 / 0.455
DESIGN = ph.design(1)
DATA = ph.simulate(CHUB, 4, DESIGN, seed=0)
OUTCOMES = ["pellets_eaten", "chubs_eaten"]
each_model = pytest.mark.parametrize("number", [1, 2, 3, 4])


def same_hazard(rho, p, alpha, n):
    return p * rho * alpha


def diluted(rho, p, alpha, n):
    return alpha * rho * p / n


def crowded(rho, r, a, h, n):
    return a * rho * r / n


def wasteful(f, s, k, omega, rho):
    return k * f / 2 - omega * s


def hurried(model, g, mu, theta):
    return -(mu + theta) / g


@pytest.fixture
def general(monkeypatch):
    """Forbid the closed efforts and the paper's kernel, and running uncompiled."""

    def forbid():
        monkeypatch.setattr(_kernel, "effort_2", None)
        monkeypatch.setattr(_kernel, "effort_3", None)
        monkeypatch.setattr(_trials, "deplete", None)
        monkeypatch.setattr(_parts, "CANNOT_COMPILE", None)

    return forbid


@each_model
@pytest.mark.parametrize("change", [{}, dict(h=0), dict(theta=0), dict(a=3, h=0.9)])
def test_the_search_finds_the_closed_efforts(number, change, general):
    chub, r, p = replace(CHUB, **change), [0, 3, 9, 30, 300, 1e5], [[0], [1], [2]]
    closed = ph.effort(chub, number, r, p)
    general()
    found = ph.effort(chub, number, r, p, mortality_rate=same_hazard)
    assert found == pytest.approx(closed, rel=1e-5)


@pytest.mark.slow
@each_model
def test_the_general_night_is_the_fast_one(number, general):
    def results(**parts):
        night = ph.predict(CHUB, number, DESIGN, **parts)[OUTCOMES]
        return [*night.to_numpy().flat, ph.log_likelihood(CHUB, number, DATA, **parts)]

    fast = results()
    general()
    assert results(mortality_rate=same_hazard) == pytest.approx(fast, rel=1e-4)


@pytest.mark.slow
def test_the_general_fit_is_the_fast_one(general):
    def results(**parts):
        fit = ph.fit(DATA, 4, **KNOWN, **parts)
        return [*vars(fit.forager).values(), fit.dispersion, *fit.theta_interval()]

    fast = results()
    general()
    assert results(mortality_rate=same_hazard) == pytest.approx(fast, rel=2e-3)


def test_a_copy_of_the_papers_form_keeps_the_fast_path():
    def mortality_rate(rho, p, alpha, n=1):
        return alpha * rho * p

    assert ph.fit(DATA, 4, **KNOWN, mortality_rate=mortality_rate).parts == {}


def test_a_steeper_hazard_gives_the_efforts_worked_by_hand():
    def steep(rho, p, alpha, n):
        return alpha * rho**2 * p

    # With no handling, μ/g is least at twice upkeep, and θg − μ at kθar/(2αp).
    chub = replace(CHUB, h=0, alpha=0.5)
    found = [ph.effort(chub, m, 300, 2, mortality_rate=steep) for m in (2, 3, 4)]
    assert found == pytest.approx(
        [UPKEEP / 45, 2 * UPKEEP / 45, 0.455 * 0.03 * 45 / 2], rel=1e-5
    )


def test_the_search_takes_the_higher_of_two_peaks():
    def levelling(rho, p, alpha, n):
        return alpha * math.sqrt(rho) * p

    # θg − μ is convex, so the best effort is upkeep's or 1, and they tie at this α.
    least = UPKEEP / 45
    tie = 0.03 * 0.455 * (45 - UPKEEP) / (1 - math.sqrt(least))
    for alpha, best in [(0.9 * tie, 1), (1.1 * tie, least)]:
        chub = replace(CHUB, h=0, alpha=alpha)
        found = ph.effort(chub, 4, 300, 1, mortality_rate=levelling)
        assert found == pytest.approx(best, rel=1e-5)


def test_a_criterion_of_ones_own_gives_the_effort_worked_by_hand():
    x, food = 0.2 * UPKEEP, 0.15 * 0.2 * 300
    u = (x + math.sqrt(x + (1 - x) * 0.03 * food / 0.1)) / (1 - x)
    found = ph.effort(CHUB, 4, 300, 2, criterion=hurried)
    assert found == pytest.approx(u / food, rel=1e-5)


def test_rates_use_each_form_even_with_an_if_in_it():
    def refuge(rho, p, alpha, n):
        return alpha * p / n if rho > 0.4 else 0

    parts = dict(feeding_rate=crowded, growth_rate=wasteful, mortality_rate=refuge)
    f, g, mu = ph.rates(CHUB, [0.2, 0.6], 100, 2, chubs=5, **parts)
    assert f == pytest.approx([0.6, 1.8]) and mu == pytest.approx([0, 0.02])
    assert g == pytest.approx(0.455 * (f / 2 - UPKEEP))


@pytest.mark.slow
def test_growth_of_ones_own_reaches_the_night():
    ours = ph.predict(CHUB, 4, DESIGN, growth_rate=wasteful)
    halved = ph.predict(replace(CHUB, k=0.455 / 2), 4, DESIGN)
    # Ten steps are less exact here, where effort meets its floor during the night.
    assert np.allclose(ours[OUTCOMES], halved[OUTCOMES], rtol=1e-3)


@pytest.mark.slow
def test_forms_that_use_the_shoal_give_the_night_worked_by_hand():
    # At full effort the pellets fall at the rate ar, and the chubs at αp.
    tank = dict(pellets=[300], sunfish=2, chubs=6, hours=10)
    night = ph.predict(CHUB, 1, tank, feeding_rate=crowded, mortality_rate=diluted)
    assert list(night.loc[0, OUTCOMES]) == pytest.approx([-300 * math.expm1(-1.5), 1])


@pytest.mark.slow
def test_effort_follows_the_shoal_as_it_shrinks():
    def change(_, state):
        r, n = state
        rho = ph.effort(replace(CHUB, alpha=0.4 / n), 4, r, 2)
        return -model.feeding_rate(rho, r, 0.15, 0.2) * n, -0.4 * rho * 2

    left = solve_ivp(change, (0, 10), [400, 6], rtol=1e-7).y[:, -1]
    tank = dict(pellets=[400], sunfish=2, chubs=6, hours=10)
    night = ph.predict(replace(CHUB, alpha=0.4), 4, tank, mortality_rate=diluted)
    assert list(night.loc[0, OUTCOMES]) == pytest.approx([400, 6] - left, rel=1e-4)


@pytest.mark.slow
def test_a_fit_recovers_the_form_that_was_simulated():
    chub, design = replace(CHUB, alpha=0.3), DESIGN.loc[DESIGN.index.repeat(40)]
    data = ph.simulate(chub, 4, design, seed=1, mortality_rate=diluted)
    ours = ph.fit(data, 4, **KNOWN, mortality_rate=diluted)
    assert vars(ours.forager) == pytest.approx(vars(chub), rel=0.08)
    assert ours.log_likelihood > ph.fit(data, 4, **KNOWN).log_likelihood
    low, high = ours.theta_interval()
    held = ph.fit(data, 4, **KNOWN, theta=high, start=chub, mortality_rate=diluted)
    assert ours.log_likelihood - held.log_likelihood == pytest.approx(1.92, abs=0.02)
    assert low < ours.forager.theta


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (dict(feeding_rate=lambda rho, r, a, h, n: rho - 0.5), "Your feeding_rate"),
        (dict(growth_rate=lambda f, s, k, omega, rho: math.nan), "Your growth_rate"),
        (dict(mortality_rate=lambda rho, p, alpha, n: -rho), "Your mortality_rate"),
        (dict(mortality_rate=lambda rho, p, alpha: rho), r"\(rho, p, alpha, n\)"),
        (dict(criterion=hurried), "needs theta, use Model 4"),
        (dict(effort_3=lambda r, a, h, f_0: 1), "Choose from growth_rate"),
        (dict(chubs=0), "chubs is 0"),
    ],
)
def test_an_impossible_part_is_named(parts, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ph.effort(replace(CHUB, theta=None), 3, 300, 1, **parts)


@pytest.mark.slow
def test_a_fit_cannot_lean_on_a_theta_that_it_does_not_report():
    with pytest.raises(ValueError, match="needs theta, use Model 4"):
        ph.fit(DATA, 3, **KNOWN, criterion=hurried)


def test_a_cost_of_swimming_acts_as_more_danger():
    def tiring(f, s, k, omega, rho):
        return k * f - omega * s - 0.5 * rho

    # theta g - mu loses theta * 0.5 * rho, as it would to a bolder sunfish.
    bolder = replace(CHUB, alpha=CHUB.alpha + 0.5 * CHUB.theta)
    effort = ph.effort(CHUB, 4, 600, 1, growth_rate=tiring)
    assert effort == pytest.approx(ph.effort(bolder, 4, 600, 1), rel=1e-4)
    # With no danger, every model wants only to grow.
    safe = [ph.effort(CHUB, m, 600, 0, growth_rate=tiring) for m in (1, 2, 3, 4)]
    assert np.allclose(safe, safe[0], rtol=1e-4) and safe[0] < 0.9


def test_another_hazard_kills_in_tanks_with_no_sunfish():
    def heron(rho, p, alpha, n):
        return 0.05

    tanks = dict(pellets=[300] * 2000, sunfish=0, chubs=6, hours=10)
    dead = ph.simulate(CHUB, 1, tanks, seed=0, mortality_rate=heron).chubs_eaten
    assert dead.mean() == pytest.approx(6 * (1 - math.exp(-0.5)), abs=0.1)
