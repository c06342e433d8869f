"""The game's rules, played without a screen, against the library."""

from dataclasses import replace
from itertools import pairwise

import nbformat
import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

import predprey.predation_hazard as ph
from game_runner import run_rules
from support import ROOT

# A plan gives the effort in each half of each night. None hands over to the computer.
PLAY = """
    function play(seed, plan, seconds, watch = () => {}) {
      const chance = seeded(seed), state = rules.start(chance);
      while (!state.over) {
        if (state.waiting) rules.next(state);
        const night = rules.tonight(state), { pellets, ticks: { length } } = night;
        const effort = plan[state.nights.length - 1][+(rules.hour(night) >= 5)];
        if (effort === null) rules.computer(state); else state.effort = effort;
        rules.step(state, seconds, chance, effort === null);
        if (night.ticks.length > length) watch(night, pellets);
      }
      return state;
    }"""
PLAYER = [[0.5, 0.1], [1, 1], [0, 0.3], [0.06, 0.8]]
COMPUTER = [[None, None]] * 4
OUTCOMES = ["pellets_eaten_mg", "chubs_eaten"]


@pytest.fixture(scope="module")
def lesson():
    cells = nbformat.read(ROOT / "chapters/predation_hazard.ipynb", 4).cells
    (cell,) = (c for c in cells if "parameters" in c.metadata.get("tags", []))
    exec(cell.source, names := {"ph": ph, "replace": replace})
    return names


@pytest.fixture(scope="module")
def chub(lesson):
    return lesson["yearling"]


def run(script, given=None, wrong=None):
    return run_rules("predation_hazard", PLAY + script, given, wrong)


def check_nights(chub, wrong=None):
    """Given when the chubs died, the rest of a night follows from eq. 5."""
    script = """const state = play(3, given, 0.01);
        const died = state.nights.map((night) => night.deaths.map((d) => d.hour));
        return [rules.trials(state), died];"""
    rows, died = run(script, PLAYER, wrong)
    assert any(died)
    for row, deaths, efforts in zip(rows, died, PLAYER, strict=True):

        def change(_, totals, rho, alive, sunfish=row["sunfish"]):
            f, g, mu = ph.rates(chub, rho, totals[0], sunfish)
            return -alive * f, g, mu

        totals, edges = [row["pellets_mg"], 0, 0], sorted({0, 5, 10, *deaths})
        for span in pairwise(edges):
            now = efforts[span[0] >= 5], 6 - sum(hour <= span[0] for hour in deaths)
            totals = solve_ivp(change, span, totals, args=now, rtol=1e-9).y[:, -1]
        left, grown, hazard = totals
        # The midpoint rule's error is of the order of its step squared, over 10 hours.
        expected = row["pellets_mg"] - left, grown, -np.expm1(-hazard), len(deaths)
        names = "pellets_eaten_mg", "growth_mg", "chance_of_death", "chubs_eaten"
        assert [row[name] for name in names] == pytest.approx(expected, rel=4e-6)


def ticks(plan, wrong):
    script = """const seen = [];
        const state = play(3, given, 0.01, ({ sunfish, ticks }, pellets) =>
          seen.push({ pellets, sunfish, ...ticks.at(-1) }));
        return [seen, rules.trials(state)];"""
    return map(pd.DataFrame, run(script, plan, wrong))


def check_prices(chub, wrong=None):
    """A price is the slope of mortality on growth, and a night's is their mean."""
    seen, rows = ticks(PLAYER, wrong)
    near = np.clip([seen.effort - 1e-8, seen.effort + 1e-8], 0, 1)
    _, g, mu = ph.rates(chub, near, seen.pellets, seen.sunfish)
    slopes = (mu[1] - mu[0]) / (g[1] - g[0])
    assert np.allclose(seen.price, slopes, rtol=1e-5, atol=0)
    means = np.exp(np.log(slopes).reshape(4, -1).mean(axis=1))
    assert np.allclose(rows.price_per_mg, means, rtol=1e-5, atol=0)


def check_computer(chub, wrong=None):
    """It plays Model 4, and so the game reads Skalski's price back from its choices."""
    seen, rows = ticks(COMPUTER, wrong)
    best = ph.effort(chub, 4, seen.pellets, seen.sunfish)
    assert np.allclose(seen.effort, best, rtol=1e-9, atol=0)
    assert np.allclose(rows.price_per_mg, chub.theta, rtol=1e-9, atol=0)
    assert set(rows.player) == {"computer"}


def check_takeover(chub, wrong=None):
    """A greedy player can leave the computer so little that it eats only its upkeep."""
    script = """const state = rules.start({ exponential: () => Infinity });
        Object.assign(rules.tonight(state), { sunfish: 2, pellets: 70 });
        rules.step(state, 0.01, null, true);
        return state.effort;"""
    assert run(script, wrong=wrong) == pytest.approx(ph.effort(chub, 4, 70, 2), 1e-9)


def check_luck(chub, wrong=None, games=600):
    """The means of many games are eq. 5's, within four standard errors."""
    script = """return Array.from({ length: given.games }, (_, seed) =>
        rules.trials(play(seed, given.plan, 1 / 30))).flat();"""
    rows = pd.DataFrame(run(script, dict(games=games, plan=COMPUTER), wrong))
    nights = rows.groupby("night")
    tanks = nights.first().rename(columns={"pellets_mg": "pellets"})
    tanks = tanks[["pellets", "sunfish", "chubs"]].assign(hours=10)
    expected = ph.predict(chub, 4, tanks)[["pellets_eaten", "chubs_eaten"]]
    errors = (nights[OUTCOMES].mean() - expected.to_numpy()) / nights[OUTCOMES].sem()
    assert (abs(errors) < 4).all(axis=None), errors
    # Chubs die one by one, and not as a shoal. A variance is known to about sqrt(3/n).
    binomial = expected.chubs_eaten.to_numpy() * (
        1 - expected.chubs_eaten.to_numpy() / 6
    )
    assert np.allclose(nights.chubs_eaten.var(), binomial, rtol=4 * np.sqrt(3 / games))


def test_its_constants_are_the_lessons_and_its_tanks_are_skalskis(lesson, chub):
    traits, shoal, hours, tanks = run(
        "return [rules.CHUB, rules.SHOAL, rules.HOURS, rules.TANKS];"
    )
    assert ph.Forager(**traits, lam=chub.lam) == chub
    assert (shoal, hours) == (lesson["SHOAL"], lesson["HOURS"])
    his = ph.design(1)[["pellets", "sunfish", "chubs", "hours"]].to_numpy().tolist()
    assert all([*tank, shoal, hours] in his for tank in tanks)


@pytest.mark.parametrize(
    "check",
    [
        check_nights,
        check_prices,
        check_computer,
        check_takeover,
        pytest.param(check_luck, marks=pytest.mark.slow),
    ],
)
def test_it_agrees_with_the_library(chub, check):
    check(chub)


@pytest.mark.parametrize(
    ("check", "old", "new"),
    [
        (check_nights, "(omega / 24)", "omega"),
        (check_nights, "alpha * effort * sunfish", "alpha * effort"),
        (check_nights, "SHOAL - night.deaths.length]", "SHOAL]"),
        (check_prices, "pellets) ** 2", "pellets)"),
        (check_computer, "/ (alpha * sunfish)", "/ alpha"),
        (check_takeover, "Math.max(best,", "Math.min(best,"),
        (check_luck, "chance.exponential()", "2 * chance.uniform()"),
    ],
)
def test_a_wrong_rule_fails(chub, check, old, new):
    with pytest.raises(AssertionError):
        check(chub, (old, new))


@pytest.mark.parametrize("plan", [COMPUTER, [[0.4, 0.4]] * 4])
def test_the_frame_rate_does_not_matter(plan):
    script = (
        "return [30, 61, 144].map((rate) => rules.trials(play(5, given, 1 / rate)));"
    )
    slow, *others = run(script, plan)
    assert others == [slow, slow]
