"""The game's rules, played through, against the model and its solver."""

import nbformat
import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import predprey.life_history as lh
from game_runner import run_rules
from predprey.life_history import model
from support import ROOT

WEEK, FISH = 1 / 52, 100
# The weeks in each place, before the nest
PLANS = [
    [("weeds", 70), ("open", 100)],
    [("open", 30), ("weeds", 45), ("open", 10)],
    [("weeds", 3)],
]
PLAY = """
    function play(seed, seconds, plans) {
      const chance = seeded(seed), state = rules.start(chance);
      while (!rules.over(state)) {
        if (!rules.current(state).alive) rules.next(state, chance);
        const { weeks } = rules.current(state), plan = plans?.[state.shoals.length - 1];
        let left = weeks.weeds + weeks.open;
        const spell = plan?.find(([, length]) => (left -= length) < 0);
        if (plan) rules.choose(state, spell?.[0] ?? "nest");
        else rules.computer(state, chance);
        rules.step(state, seconds, chance, !plan);
      }
      const replays = state.shoals.map((shoal) => shoal.replays);
      return { rows: rules.trials(state), replays, best: state.bestReplays };
    }
"""


def lesson_habitats():
    """Return the lesson's own places, but for the margin, and a newborn's size."""
    cells = nbformat.read(ROOT / "chapters/life_history.ipynb", as_version=4).cells
    names = {}
    for cell in cells:
        if cell.id in ("parameters", "habitat-fish"):
            exec(cell.source, names)
    places = {"weeds": "weeds", "open": "open water", "nest": "nest"}
    return {x: names["HABITATS"][name] for x, name in places.items()}, names["newborn"]


HABITATS, NEWBORN = lesson_habitats()


def life(plan):
    """Give the size at nesting, the chance of reaching it, and a nester's young."""
    size, risk = NEWBORN, 0
    for place, weeks in plan:
        rates = HABITATS[place]
        grown = solve_ivp(
            lambda _, s, f=rates: f(s)[0], (0, weeks * WEEK), [size], rtol=1e-12, atol=0
        ).y[0, -1]
        cost = quad(lambda s, f=rates: model.cost_of_growth(*f(s), 0, 1), size, grown)
        size, risk = grown, risk + cost[0]
    return size, np.exp(-risk), model.adult_value(*HABITATS["nest"](size)[1:], 0)


def games(count, plans, wrong=None, seconds=1 / 30):
    script = f"""{PLAY} return Array.from({{ length: {count} }},
        (_, seed) => play(seed, {seconds}, given));"""
    return run_rules("life_history", script, plans, wrong)


def check_young(young, survival, value):
    """A nester's young are Poisson over an exponential life, and so geometric."""
    young = np.ravel(young)
    mean = survival * value
    variance = FISH * (survival * (value + 2 * value**2) - mean**2)
    squares = (young - FISH * mean) ** 2
    assert abs(young.mean() - FISH * mean) < 4 * np.sqrt(variance / len(young))
    assert abs(squares.mean() - variance) < 4 * squares.std() / np.sqrt(len(young))


def check_plans(wrong=None, count=200):
    played = games(count, PLANS, wrong)
    for k, plan in enumerate(PLANS):
        size, survival, value = life(plan)
        rows = [game["rows"][k] for game in played]
        for row in rows:
            assert row["final_size_g"] == pytest.approx(size, rel=1e-9)
            expected = pytest.approx(FISH * survival * value, rel=1e-9)
            assert row["expected_young"] == expected
        share = np.mean([row["nesters"] for row in rows]) / FISH
        error = np.sqrt(survival * (1 - survival) / (FISH * count))
        assert abs(share - survival) < 4 * error
        check_young([row["young"] for row in rows], survival, value)
        check_young([game["replays"][k] for game in played], survival, value)


def best_life(*places):
    options = lh.Habitats({x: HABITATS[x] for x in (*places, "nest")})
    return lh.solve(options, NEWBORN, 150, r=0, classes=2000)


def check_best(wrong=None):
    """The solver finds values to about 1e-5, and sizes to two steps of 0.25%."""
    best = run_rules("life_history", "return rules.BEST", wrong=wrong)
    solved = best_life("weeds", "open")
    lived = solved.lived
    assert best["average"] == pytest.approx(FISH * solved.newborn_value, rel=1e-4)
    assert best["leaveAt"] == pytest.approx(lived.s[lived.open > 0].min(), rel=0.005)
    assert best["size"] == pytest.approx(lived.s.max(), rel=0.005)
    for mark in best["marks"]:  # a juvenile's value rises as its shoal dwindles
        value = np.interp(mark["size"], solved.table.s, solved.table.V)
        assert mark["alive"] * value == pytest.approx(best["average"], rel=1e-4)

    # The computer can choose only once a week.
    played = games(20, None, wrong)
    lives = [best_life("weeds"), best_life("open"), solved]
    for row, wanted in zip(played[0]["rows"], lives, strict=True):
        expected = pytest.approx(FISH * wanted.newborn_value, rel=2e-4)
        assert (row["expected_young"], row["player"]) == (expected, "computer")
    value = lived.V.iloc[-1]
    check_young([x["best"] for x in played], solved.newborn_value / value, value)


def test_the_rates_are_the_lessons():
    cases = [(place, size) for place in HABITATS for size in (1, 7, 250)]
    script = "return [rules.NEWBORN, given.map((x) => rules.rates(...x))]"
    newborn, found = run_rules("life_history", script, cases)
    assert newborn == NEWBORN
    for (place, size), rates in zip(cases, found, strict=True):
        assert list(rates.values()) == pytest.approx(HABITATS[place](size), rel=1e-12)


def test_shoals_live_as_the_model_says():
    check_plans()


def test_the_best_rule_and_the_computer_agree_with_the_solver():
    check_best()


@pytest.mark.parametrize(
    ("check", "old", "new"),
    [
        (check_plans, "small * Math.log(to / from)", "0"),  # size is no protection
        (check_plans, "luck: chance.exponential()", "luck: 2 * chance.uniform()"),
        (check_plans, "shoal.risk += mu * WEEK", "shoal.risk += 1.2 * mu * WEEK"),
        (check_plans, "return poisson(b * years, chance)", "return b * years"),
        (check_best, "size < leaveAt ?", "size < 2 * leaveAt ?"),
        (check_best, "PLACES[place].growth - PLACES[place].small", "6"),
    ],
    ids=["risk", "deaths", "nest", "births", "leaving", "nesting"],
)
def test_a_wrong_rule_fails(check, old, new):
    with pytest.raises(AssertionError):
        check((old, new))


@pytest.mark.parametrize("plans", [PLANS, None], ids=["player", "computer"])
def test_the_frame_rate_changes_nothing(plans):
    assert games(3, plans) == games(3, plans, seconds=1 / 144)


def test_shoals_that_never_nest_die_out_with_no_young():
    for game in games(3, [[("weeds", 10**6)]] * 3):
        assert [(x["young"], x["expected_young"]) for x in game["rows"]] == [(0, 0)] * 3
