"""The game's rules, played without a screen, against model.py and the simulator."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import predprey.prey_depression as ibm
from game_runner import run_rules
from predprey.prey_depression import model

PAPER = {name: float(text) for name, text in ibm.published_values().items()}
NAMES = "encounter_rate handling_time speed response_distance response_time time_step"
REDSHANK = {name: PAPER[name] for name in NAMES.split()}
REDSHANK["recovery_rate"] = PAPER["b_2"]
RULES = {
    "straight": ibm.RandomSearch(),
    "steering": ibm.OptimalTurn(PAPER["knowledge_distance"]),
}
WIDTH, SIDE, DT = 10, 20, PAPER["time_step"]
# About twenty means are compared, so chance would pass this once in 700 runs.
MOST_ERRORS = 4

PLAY = """
function play(seed, { seconds = 1 / 30, byComputer = false, flocks = true, watch }) {
  const chance = seeded(seed), state = rules.start(chance);
  if (!flocks) state.flocks = [];  // they take most of the time
  for (;;) {
    while (state.ticksLeft) {
      watch?.(state);
      if (byComputer) rules.computer(state);
      rules.step(state, seconds, chance, byComputer);
    }
    if (state.watching || (!flocks && state.rounds.length === 3)) return state;
    rules.next(state, chance);
  }
}
const seeds = (count) => Array.from({ length: count }, (_, k) => 1 + k);
"""


def played(script, wrong=None):
    return run_rules("prey_depression", PLAY + script, wrong=wrong)


def test_its_constants_are_the_papers():
    values = played("return { ...rules };")
    assert values["REDSHANK"] == REDSHANK
    assert values["KNOWLEDGE_DISTANCE"] == PAPER["knowledge_distance"]
    assert (values["CELL"], values["METRES"]) == (model.CELL, WIDTH)


def check_each_tick(wrong=None):
    """In the computer's second round, work out each tick from the one before."""
    patches = played(
        """const seen = new Map();
        function watch({ rounds, patch: { now, birds, hides, returns } }) {
          if (rounds.length !== 2 || seen.has(now)) return;
          const cells = { hides: [...hides], returns: [...returns] };
          seen.set(now, { now, birds: structuredClone(birds), ...cells });
        }
        play(1, { seconds: 1 / 90, byComputer: true, flocks: false, watch });
        return [...seen.values()];""",
        wrong,
    )
    centres = model.CELL * (np.stack(np.divmod(np.arange(SIDE**2), SIDE))[::-1].T + 0.5)
    stride, turns, stops = REDSHANK["speed"] * DT, 0, 0

    def cell(place):
        return (place % WIDTH // model.CELL).astype(int) @ [1, SIDE]

    for before, after in pairwise(patches):
        now = before["now"]
        hides, returns = np.array([after["hides"], after["returns"]])
        depressed = model.is_depressed(now, hides, returns)
        near = np.zeros(SIDE**2, bool)
        for k, (bird, then) in enumerate(
            zip(before["birds"], after["birds"], strict=True)
        ):
            place, heading = np.reshape(
                [bird[x] for x in ("x", "y", "dx", "dy")], (2, 2)
            )
            ways = (centres - place + WIDTH / 2) % WIDTH - WIDTH / 2
            near |= model.responds(*ways.T, REDSHANK["response_distance"])
            if now >= bird["searchesFrom"]:
                ahead = cell(place + stride * heading)
                known = model.knows(*ways.T, PAPER["knowledge_distance"]) & ~depressed
                known[cell(place)] = False
                if k == 0 and ahead != cell(place) and depressed[ahead] and known.any():
                    way = min(ways[known], key=np.linalg.norm)
                    heading, turns = np.array(model.optimal_turn(*way)), turns + 1
                if then["caught"] > bird["caught"]:
                    stops += 1
                    assert not depressed[cell(place)]
                    handling = (then["searchesFrom"] - now - 1) * DT
                    assert handling == pytest.approx(REDSHANK["handling_time"])
                place = (place + stride * heading) % WIDTH
            assert np.allclose(place, [then["x"], then["y"]], rtol=0, atol=1e-9)
        alarmed = near & (np.array(before["returns"]) <= now)
        delayed = now + round(REDSHANK["response_time"] / DT)
        assert (hides == np.where(alarmed, delayed, before["hides"])).all()
    assert turns and stops


def test_each_tick_follows_the_model():
    check_each_tick()


@cache
def simulated(rule, birds, seconds, replicates):
    """The library's catch in two minutes on the same patch, and its standard error."""
    flock = ibm.Model(density=100 * birds, rule=RULES[rule], **REDSHANK)
    run = ibm.simulate(
        flock, seed=birds, birds=birds, duration=seconds, replicates=replicates
    )
    return 120 * run.intake, 120 * run.intake_se


def check_catches(catches, *case):
    """Compare the mean and the spread of the patches' catches with the library's."""
    mean, error = simulated(*case)
    spread, count, replicates = error * np.sqrt(case[-1]), len(catches), case[-1]
    gap = (np.mean(catches) - mean) / np.hypot(error, spread / np.sqrt(count))
    assert abs(gap) < MOST_ERRORS, case
    if count >= 40:
        error_of_log = np.sqrt(0.5 / count + 0.5 / replicates)
        assert (
            abs(np.log(np.std(catches, ddof=1) / spread)) < MOST_ERRORS * error_of_log
        )


def check_rounds(wrong=None):
    """An idle player is a random searcher, and the lone computer an optimal one."""
    idle, computer = played(
        """return [false, true].map((byComputer) => seeds(40).map((seed) =>
          play(seed, { byComputer, flocks: false }).rounds));""",
        wrong,
    )
    for k, birds in enumerate([1, 4, 10]):
        totals = [game[k]["caught"] + (birds - 1) * game[k]["others"] for game in idle]
        check_catches(np.divide(totals, birds), "straight", birds, 120, 200)
    check_catches([game[0]["caught"] for game in computer], "steering", 1, 120, 200)


def check_flocks(wrong=None):
    games = played(
        """return seeds(2).map((seed) => play(seed, {}).flocks.map((flocks) => ({
          birds: flocks.birds,
          seconds: (flocks.straight[0].now - rules.SETTLING) / 10,
          straight: flocks.straight.map((patch) => rules.catchPerRound([patch])),
          steering: flocks.steering.map((patch) => rules.catchPerRound([patch])),
        })));""",
        wrong,
    )
    for one, other in zip(*games, strict=True):
        for rule in RULES:
            case = rule, one["birds"], one["seconds"], 60
            check_catches(one[rule] + other[rule], *case)


@pytest.mark.slow
@pytest.mark.parametrize("check", [check_rounds, check_flocks])
def test_its_catches_are_the_simulators(check):
    check()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("check", "old", "new"),
    [
        (check_each_tick, "> reach ** 2", "> reach"),
        (check_each_tick, "nearest = square;", ""),
        (check_each_tick, "patch.now + 1 + ticks", "patch.now + ticks"),
        (check_each_tick, "you.steers = byComputer;", ""),
        (
            check_rounds,
            "while (patch.now < SETTLING) tick(patch, chance);",
            "patch.now = SETTLING;",
        ),
        (check_flocks, "chance.exponential()", "0.8 * chance.exponential()"),
        (check_flocks, "chance.uniform() <", "chance.uniform() < 0.8 *"),
    ],
)
def test_a_wrong_rule_fails(check, old, new):
    with pytest.raises(AssertionError):
        check((old, new))


def test_the_size_of_a_step_does_not_matter():
    slow, fast = played(
        """return [1 / 30, 1 / 144].map((seconds) =>
          rules.trials(play(1, { seconds, byComputer: true })));"""
    )
    assert slow == fast and len(slow) == 3 + 2 * 6
