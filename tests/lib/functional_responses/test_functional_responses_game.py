"""The disc hunt is H2 alone and BD among rivals, and `predprey fit` reads its rows."""

import json
from functools import cache

import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

from game_runner import run_rules
from lesson_runner import parameters
from predprey.functional_responses import model
from predprey_site.cli import main

STUDY = "functional_responses"
HOUR = 2  # seconds of play
LESSON = {name: node.value for name, node in parameters(STUDY).items()}
A, B, C = LESSON["a"] / HOUR, LESSON["b"], LESSON["c"]
# The player "keys" turns at each edge, and "idle" does nothing.
PLAY = """
return Array.from({ length: given.games }, (_, seed) => {
  const chance = seeded(seed), state = rules.start(chance);
  while (!rules.over(state)) {
    if (state.between) rules.next(state);
    if (given.player === "keys" && Math.abs(state.finger[0] - 156) > 140) {
      rules.steer(state, state.finger[0] < 156 ? 1 : -1, 0);
    } else if (given.player === "keys" && !state.arrows[0]) rules.steer(state, 1, 0);
    rules.step(state, given.step, chance, given.player === "computer");
  }
  const fit = seed < 5 ? rules.fitted(state.done) : {};
  return rules.trials(state).map((row) => ({ ...row, game: seed, ...fit }));
}).flat();"""


@cache
def play(games=500, player="computer", step=1 / 30, wrong=None):
    given = {"games": games, "player": player, "step": step}
    return pd.DataFrame(run_rules(STUDY, PLAY, given, wrong))


def by_round(rows):
    """Join the thirds of each round."""
    sums = dict.fromkeys(["eaten", "duration_s", "handled_by_player"], "sum")
    rounds = rows.groupby(["game", "predators", "prey"], as_index=False)
    return rounds.agg(sums | {"a": "first", "c": "first"})


def misses(rows):
    """Return each round's mean catch less the model's, in standard errors."""
    rows = by_round(rows)
    N, P, own = rows.prey, rows.predators, rows.handled_by_player
    alone = model.holling_ii(N, P, A, B)
    rate = alone.where(P == 1, model.beddington_deangelis(N, P, A, B, C))
    due = rate * rows.duration_s
    gaps = pd.concat(
        {"player": own - due, "rivals": (rows.eaten - own - (P - 1) * due)[P > 1]},
        axis=1,
    ).groupby([N, P])
    return (gaps.mean() / gaps.sem()).stack().dropna()


def check_catches(rows):
    # Nine means, of which chance takes one past 3.5 errors once in 240 runs
    assert len(misses(rows)) == 9 and misses(rows).abs().max() < 3.5


def fit(rows, tmp_path, capsys, *flags):
    file = tmp_path / "game.csv"
    rows.drop(columns=["game", "a", "c"]).to_csv(file, index=False, float_format="%.6g")
    assert not main(["fit", str(file), "--json", *flags])
    return json.loads(capsys.readouterr().out)


def test_the_constants_are_the_lessons():
    names = "rules.CAPTURE_RATE, rules.HANDLING, rules.INTERFERENCE, rules.ROUNDS"
    a, h, c, rounds = run_rules(STUDY, f"return [{names}];")
    assert (a, a * h, c) == pytest.approx((A, B, C), rel=1e-12)
    assert {"discs": LESSON["eggs"], "hunters": LESSON["wasps"]} in rounds


@pytest.mark.slow
@pytest.mark.parametrize("player", ["computer", "keys"])
def test_a_moving_finger_and_its_rivals_catch_what_the_model_says(player):
    check_catches(play(player=player))


@pytest.mark.parametrize(
    "wrong",
    [
        ("(INTERFERENCE * (hunters - 1))", "(INTERFERENCE * hunters)"),
        ('"disc" ? HANDLING : BUMP', '"disc" ? HANDLING * (0.9 + hunters / 10) : BUMP'),
        ("finds = CAPTURE_RATE * discs", "finds = CAPTURE_RATE * discs / hunters"),
        ("ahead.pause -= spent", "ahead.pause -= 1.1 * spent"),
        ("HEAD_START = 10", "HEAD_START = 0"),
    ],
    ids=["own rival", "slow handling", "shared discs", "quick hand", "fresh rivals"],
)
def test_a_wrong_rule_fails(wrong):
    with pytest.raises(AssertionError):
        check_catches(play(200, wrong=wrong))


def test_the_size_of_a_step_does_not_matter():
    pd.testing.assert_frame_equal(play(5), play(5, step=1 / 144), rtol=1e-9)


def test_a_finger_at_rest_catches_nothing_and_the_game_ends():
    rows = play(1, "idle")
    assert list(rows.handled_by_player) == [0] * 18 and set(rows.player) == {"you"}


def test_the_curves_are_least_squares_fits_of_the_model():
    def least(rows, rate):
        def misfit(x):
            return sum((rows.handled_by_player - rate(rows, x) * rows.duration_s) ** 2)

        return minimize_scalar(misfit, bounds=(0, 1), options={"xatol": 1e-8}).x

    def rate(rows, a, c):
        return model.beddington_deangelis(rows.prey, rows.predators, a, a * B / A, c)

    for _, rows in by_round(play(5)).groupby("game"):
        a, c = rows.a.iloc[0], rows.c.iloc[0]
        best_a = least(rows[:3], lambda some, x: rate(some, x, 0))
        best_c = least(rows[3:], lambda some, x, a=a: rate(some, a, x))
        # The game tries a grid of values, which are about 2% and 5% apart here
        assert a == pytest.approx(best_a, rel=0.02)
        assert c == pytest.approx(best_c, rel=0.05, abs=0.002)


@pytest.mark.slow
def test_predprey_fit_reads_one_game_with_no_flags(tmp_path, capsys):
    found = fit(play(1), tmp_path, capsys)
    assert (found["prey"], found["errors"], found["n"]) == ("replaced", "poisson", 18)
    roles = {"prey": "prey", "predators": "predators", "duration_s": "time"}
    assert roles.items() < found["reading"]["columns"].items()
    assert found["differing"] == found["warnings"] == []


@pytest.mark.slow
def test_predprey_fit_recovers_the_games_values_from_a_class(tmp_path, capsys):
    rows = pd.concat([play(player="keys")[:720], play()[720:1440]])
    found = fit(rows, tmp_path, capsys, "--replicates", "500")
    assert (found["best"], found["differing"], found["warnings"]) == ("BD", [], [])
    for name, true in {"a": A, "handling_time": B / A, "c": C}.items():
        low, high = found["fits"]["BD"]["intervals"][name]
        # The interval's width is about four standard errors
        assert abs(found["fits"]["BD"][name] - true) < high - low < true / 2
