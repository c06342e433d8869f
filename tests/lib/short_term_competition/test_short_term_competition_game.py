"""The game's rules, played through whole games and held to the library's solver."""

import nbformat
import numpy as np
import pytest
from scipy.optimize import brentq, minimize

import predprey.short_term_competition as stc
from game_runner import run_rules
from support import ROOT

STUDY = "short_term_competition"
# The solver's relative tolerance is 1e-10 for each of its steps.
CLOSE = dict(rel=1e-8, abs=1e-9)
# Each player's stays, in minutes. One who has None for a stay never asks to leave.
PLAYERS = {"mixed": [3, 27, 42, 18, 6, 33], "idle": [None] * 6, "computer": None}
PLAY = """
    const play = (stays) => {
      const state = rules.start();
      let seconds = 0;
      while (!rules.isOver(state)) {
        if (rules.roundIsOver(state)) rules.next(state);
        const wish = stays?.[state.visits.length - 1];
        if (!stays) rules.computer(state);
        else if (wish && rules.current(state).stay > wish - 1e-9) rules.leave(state);
        // A step ends where the player means to press.
        const { stay, left } = rules.current(state);
        const until = wish && !left ? (wish - stay) / rules.MINUTES_A_SECOND : 1;
        const step = Math.min(given.step, until);
        rules.step(state, step, null, !stays);
        seconds += step;
      }
      const averages = [1, 2].map((n) => rules.average(rules.visitsOf(state, n)));
      return { rows: rules.trials(state), averages, seconds };
    };
    const games = Object.entries(given.players).map(([who, x]) => [who, play(x)]);
    return { ...rules, ...Object.fromEntries(games) };"""


def play(step=1 / 30, wrong=None):
    return run_rules(STUDY, PLAY, {"step": step, "players": PLAYERS}, wrong)


@pytest.fixture(scope="module")
def game():
    return play()


@pytest.fixture(scope="module")
def lesson():
    cells = nbformat.read(ROOT / f"chapters/{STUDY}.ipynb", as_version=4).cells
    exec(next(c.source for c in cells if c.id == "parameters"), names := {"stc": stc})
    return names


def visit(lesson, start, leaving):
    return stc.deplete(lesson["BIRD"], start, "optimal", leaving, lesson["FLOCK"])


def average(visits, flight):
    return sum(x.gain for x in visits) / sum(x.duration + flight for x in visits)


def check_visits(game, lesson):
    for player in PLAYERS:
        rows, visits = game[player]["rows"], []
        assert len(rows) == 6
        for row in rows:
            start = row["large_at_start"], row["small_at_start"]
            visits.append(ours := visit(lesson, start, stc.FixedTime(row["stay_min"])))
            left = row["large_left"], row["small_left"]
            assert left == pytest.approx(ours.final, **CLOSE)
            assert row["gain_kj_per_bird"] == pytest.approx(ours.gain, **CLOSE)
            rate = stc.yield_rate(lesson["BIRD"], *ours.final)
            assert row["rate_on_leaving_kj_per_min"] == pytest.approx(rate, **CLOSE)
        expected = [average(x, game["FLIGHT"]) for x in (visits[:3], visits[3:])]
        assert game[player]["averages"] == pytest.approx(expected, **CLOSE)


def check_computer(game, lesson):
    def visits(Y_hat):
        return [visit(lesson, x, stc.MarginalValue(Y_hat)) for x in game["PATCHES"]]

    best = brentq(lambda Y: average(visits(Y), game["FLIGHT"]) - Y, 0.1, 0.3)
    assert game["BEST_RATE"] == pytest.approx(best, **CLOSE)
    stays = [row["stay_min"] for row in game["computer"]["rows"]]
    assert stays == pytest.approx(2 * [x.duration for x in visits(best)], **CLOSE)


def test_the_values_are_the_lessons(game, lesson):
    bird, (large, small) = lesson["BIRD"], lesson["FEW"]
    traits = [game[name] for name in ("ATTACK", "HANDLING", "ENERGY")]
    assert np.array_equal(traits, [bird.a, bird.h, bird.b])
    assert game["PATCHES"] == [[large, 0], [0, small], [large, small]]
    assert game["FLOCK"] == lesson["FLOCK"]
    # The flight was chosen to give this.
    assert round(game["BEST_RATE"], 3) == lesson["POOR"]


def test_every_visit_is_the_solvers(game, lesson):
    check_visits(game, lesson)


def test_the_computer_leaves_by_the_marginal_value_theorem(game, lesson):
    check_computer(game, lesson)


def test_no_stays_beat_the_best_rate(game, lesson):
    def loss(stays):
        pairs = zip(game["PATCHES"], map(stc.FixedTime, stays), strict=True)
        return -1e3 * average([visit(lesson, *x) for x in pairs], game["FLIGHT"])

    found = minimize(loss, [25, 25, 25], bounds=[(1, 50)] * 3)
    assert -found.fun / 1e3 == pytest.approx(game["BEST_RATE"], rel=1e-6)


def test_the_flock_leaves_when_told_or_when_restless(game):
    stays = {x: [row["stay_min"] for row in game[x]["rows"]] for x in PLAYERS}
    assert stays["mixed"] == pytest.approx(PLAYERS["mixed"])
    assert stays["idle"] == pytest.approx([game["LONGEST_STAY"]] * 6)
    for player, name in {"mixed": "you", "idle": "you", "computer": "computer"}.items():
        assert {row["player"] for row in game[player]["rows"]} == {name}
        minutes = sum(stays[player]) + 6 * game["FLIGHT"]
        seconds = minutes / game["MINUTES_A_SECOND"]
        # The last step of each round may have time to spare.
        assert 0 <= game[player]["seconds"] - seconds + 1e-9 < 2 / 30
        assert seconds < 120


@pytest.mark.parametrize(
    ("player", "sign"), [("computer", -1), ("idle", 1)], ids=["rivals", "allies"]
)
def test_the_way_of_leaving_sets_the_signs(game, player, sign):
    large, small, both = game[player]["rows"][3:]
    assert np.sign(both["large_left"] - large["large_left"]) == sign
    assert np.sign(both["small_left"] - small["small_left"]) == sign


@pytest.mark.parametrize("step", [1 / 144, 0.0123])
def test_the_size_of_a_step_does_not_matter(game, step):
    other = play(step)
    for player in PLAYERS:
        for ours, theirs in zip(
            game[player]["rows"], other[player]["rows"], strict=True
        ):
            assert ours == pytest.approx(theirs, abs=1e-9)


WRONG = {
    "no handling in a stay": ("(search + weigh(", "(search + 0 * weigh("),
    "no handling in the rate": ("(1 + weigh(found, HANDLING))", "1"),
    "prey of equal worth": ("weigh(found, ENERGY)", "sum(found)"),
    "one bird's depletion": ("HANDLING)) / FLOCK", "HANDLING))"),
    "free flights": ("stay + FLIGHT", "stay"),
    "a fixed stay": ("BEST_VISITS[current(state).patch]", "BEST_VISITS[0]"),
}


@pytest.mark.parametrize("wrong", WRONG.values(), ids=WRONG)
def test_a_wrong_rule_fails(lesson, wrong):
    game = play(wrong=wrong)
    with pytest.raises(AssertionError):
        check_visits(game, lesson)
        check_computer(game, lesson)
