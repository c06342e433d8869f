"""The game's rules against model.py, through whole games."""

from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import predprey.search_bias as sb
from game_runner import run_rules
from lesson_runner import parameters
from predprey.search_bias import model

LESSON = {name: node.value for name, node in parameters("search_bias").items()}
RACCOON = sb.Predator(**{name: LESSON[name] for name in sb.Predator.__annotations__})
NO_BIRDS = sb.Prey(r_g=1, r_s=1, K_g=1, K_s=1)  # their growth cancels in `raided`
# Each player but the computer sets the share in the shrubs before every step.
PLAY = """
    const players = {
      idle: (state) => state.share,
      ground: () => 0,
      shrubs: () => 1,
      restless: (state, chance) => chance.uniform(),
      computer: null,
    };
    const games = {};
    for (const [name, choose] of Object.entries(players)) {
      const [state, chance, steps] = [rules.start(), seeded(1), []];
      while (!rules.isOver(state)) {
        if (rules.weekIsOver(state)) rules.next(state);
        if (choose) state.share = choose(state, chance);
        else rules.computer(state);
        steps.push({ week: state.week + 1, share: state.share });
        rules.step(state, given, chance, !choose);
        steps.at(-1).pace = state.player.pace;
      }
      games[name] = { steps, rows: rules.trials(state) };
    }
    const { RACCOON, GROUND_NESTS, WEEK, WEEK_SECONDS, NEED } = rules;
    return { games, RACCOON, GROUND_NESTS, WEEK, WEEK_SECONDS, NEED };"""


@cache
def play(seconds, wrong=None):
    return run_rules("search_bias", PLAY, seconds, wrong)


def net_return(growth):
    """The nests in a unit of time that give this growth, by eq. 3."""
    return (growth + RACCOON.m) / RACCOON.e


def raided(growth, nests, p):
    """The nests that one predator takes in a unit of time, by eq. 1 or 2."""
    without, with_one = (growth(RACCOON, NO_BIRDS, nests, P, p) for P in (0, 1))
    return nests * (without - with_one)


def differences(seconds=0.031, wrong=None):
    """The greatest gap from the library in any game, for each thing recorded."""
    played, gaps = play(seconds, wrong), []
    week, G = played["WEEK"], played["GROUND_NESTS"]
    for name, game in played["games"].items():
        rows = pd.DataFrame(game["rows"]).set_index("week")
        steps, S = pd.DataFrame(game["steps"]), rows.shrub_nests.to_numpy()
        # Time is counted here, and a week's last step is cut short.
        length = seconds * week / played["WEEK_SECONDS"]
        time = (week - length * steps.groupby("week").cumcount()).clip(0, length)
        p, shrubs = 1 - steps.share, S[steps.week - 1]
        rate = net_return(model.predator_growth(RACCOON, G, shrubs, p))
        rates = {
            "gain_nests": rate,
            "found_on_ground_nests": raided(model.ground_growth, G, p),
            "found_in_shrubs_nests": raided(model.shrub_growth, shrubs, p),
            "search_in_shrubs_percent": 100 * steps.share / week,
        }
        expected = pd.DataFrame(rates).mul(time, axis=0).groupby(steps.week).sum()
        best = week * net_return(sb.predator_growth(RACCOON, G, S, adaptation=np.inf))
        expected = expected.assign(
            cost_nests=expected.filter(like="found").sum(axis=1) - expected.gain_nests,
            rival_gain_nests=week * net_return(sb.predator_growth(RACCOON, G, S)),
            rival_search_in_shrubs_percent=100 * (1 - sb.attention(RACCOON, G, S)),
            best_gain_nests=best,
        )
        gap = (rows[expected.columns] - expected).abs().max(skipna=False)
        gap["pace"] = np.max(abs(steps.pace.to_numpy() - week * rate.to_numpy()))
        gap["computer"] = max(abs(rows.gain_nests - best)) if name == "computer" else 0
        gaps.append(gap)
    return pd.DataFrame(gaps).max(skipna=False)


def test_the_constants_are_the_lessons():
    played = play(0.031)
    assert played["RACCOON"] == asdict(RACCOON)
    assert played["GROUND_NESTS"] == LESSON["ground_nests"]
    assert played["NEED"] == pytest.approx(played["WEEK"] * net_return(0))
    printed = {name: float(sb.published_values()[name]) for name in asdict(RACCOON)}
    assert replace(RACCOON, mu_g=printed["mu_g"]) == sb.Predator(**printed)


@pytest.mark.parametrize("seconds", [1 / 30, 0.031, 1 / 144])
def test_whole_games_follow_the_model_at_any_step(seconds):
    assert (differences(seconds) < 1e-9).all(), differences(seconds)


@pytest.mark.parametrize(
    "wrong",
    [
        ("RACCOON.alpha_g * GROUND_NESTS", "GROUND_NESTS"),
        ("rivalShare(shrubNests), time", "rivalShare(20), time"),
        ("share * RACCOON.gamma_s", "share * RACCOON.gamma_g"),
        ("share * RACCOON.mu_s", "share * share * RACCOON.mu_s"),
        ("weekGain(shrubNests, 1) > weekGain(shrubNests, 0)", "shrubNests > 20"),
        ("state.share, time)", "state.share, (seconds * WEEK) / WEEK_SECONDS)"),
    ],
    ids=["no bias", "no switching", "one cost", "squared", "commoner", "overrun"],
)
def test_a_wrong_rule_fails(wrong):
    assert (differences(wrong=wrong) > 1e-3).any()


def test_the_ending_and_the_lesson_hold_however_the_reader_plays():
    played = play(0.031)
    for name, game in played["games"].items():
        rows = pd.DataFrame(game["rows"]).set_index("shrub_nests")
        assert set(rows.player) == {"computer" if name == "computer" else "you"}
        assert list(rows.index[:2]) == [0, 10]
        assert rows.rival_gain_nests[0] > played["NEED"] > rows.rival_gain_nests[10]
        assert (rows.gain_nests < rows.best_gain_nests + 1e-9).all()
        assert (rows.best_gain_nests.diff().dropna() > -1e-9).all()
    assert (played["WEEK"], played["NEED"]) == pytest.approx((100, 10))
