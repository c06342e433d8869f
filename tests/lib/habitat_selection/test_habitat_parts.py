"""A reader's own functions, in place of those of `model.py`."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import predprey.habitat_selection as hs
from predprey import _parts
from predprey.habitat_selection import model

TREATMENTS = hs.treatments()
CONTROL = TREATMENTS["CH", 30]
START = [125, 125, 100, 100, 12, 15]
CROWDED_B = [100, 180, 0, 0, 0, 0]
REWRITTEN = {
    "growth": lambda N, M, ln, K, alpha: ln - (N + M * alpha) * (abs(ln) / K),
    "risk": lambda N1, N2, P, a, Th1, Th2: P * a / (a * (Th2 * N2 + Th1 * N1) + 1),
    "next_prey": lambda N, g, x: np.exp(g - x) * N,
    "next_predators": lambda N1, N2, x, c1, c2: (1 - np.exp(-x)) * (c1 * N1 + c2 * N2),
    "fitness": lambda N, N_next: -1 + N_next / N,
    "tries_other": lambda away, home: home < away,
    "stays_away": lambda away, home: home < away,
    "wanders": lambda N, fitness, is_predator: 0 * N,
}


@pytest.fixture
def plain(monkeypatch):
    """Run the parts as plain Python, since each set takes seconds to compile."""
    monkeypatch.setattr(_parts, "COMPILED", False)
    monkeypatch.setattr(_parts, "_kernels", {})


def short_run(community=CONTROL, **options):
    return hs.replicate([community], seed=0, generations=12, burn_in=0, **options)


@pytest.mark.parametrize("rule", ["improve", "compare", "rounded", "pioneer"])
def test_equal_forms_take_the_general_path_and_give_the_same_runs(plain, rule):
    for key in [("CH", 30), ("NB", 20), ("NB", 29)]:
        fast = short_run(TREATMENTS[key], rule=rule)
        general = short_run(TREATMENTS[key], rule=rule, **REWRITTEN)
        assert (fast.counts == general.counts).all()
        assert (fast.stops == general.stops).all()
    assert len(_parts._kernels) == 1


def test_the_papers_own_functions_keep_the_fast_path(plain):
    short_run(**{name: getattr(model, name) for name in REWRITTEN})
    assert not _parts._kernels


@pytest.mark.slow
def test_compiled_parts_give_the_same_runs_as_plain_ones(request, monkeypatch, capsys):
    parts = REWRITTEN | {
        "wanders": lambda N, fitness, is_predator: 0.05 if is_predator else 0.3,
        "tries_other": lambda away, home: away > home - 0.05,
        "stays_away": lambda away, home: away > home - 0.01,
    }
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    compiled = short_run(**parts).counts
    assert "cannot compile" not in capsys.readouterr().err
    request.getfixturevalue("plain")
    assert (compiled == short_run(**parts).counts).all()
    assert (compiled != short_run().counts).any()


def test_the_rules_are_given_true_fitness(plain):
    seen = {"tries_other": set(), "stays_away": set(), "wanders": set()}

    def noting(name, answer):
        return lambda *values: seen[name].add(values) or answer

    answers = {"tries_other": True, "stays_away": False, "wanders": 0}
    parts = {name: noting(name, answer) for name, answer in answers.items()}
    hs.disperse(CONTROL, [125, 0, 0, 0, 0, 9], seed=0, **parts)
    now = hs.fitness(CONTROL, [125, 0, 0, 0, 0, 9])
    moved = hs.fitness(CONTROL, [124, 1, 0, 0, 0, 9])
    assert now[0] > moved[1] > 0.05, "So g - x is not fitness, and B is the worse."
    assert (0, now[0]) in seen["tries_other"]
    assert (moved[1], now[0]) in seen["stays_away"]
    assert seen["wanders"] == {(125, now[0], False), (9, now[5], True)}


def test_a_cost_of_moving_leaves_a_gap_in_fitness_of_its_own_size(plain):
    for cost in (0.1, 0.5):

        def worth_it(away, home, cost=cost):
            return away - cost > home

        after, stop = hs.disperse(CONTROL, CROWDED_B, seed=0, stays_away=worth_it)

        def gap(n, cost=cost):
            return 3.6 ** (1 - n / 200) - 1.2 ** (1 - (281 - n) / 150) - cost

        assert (after[0], stop) == (math.floor(brentq(gap, 0, 280)), "at rest")


def test_wanderers_are_a_binomial_share_of_each_habitat(plain):
    def wanders(N, fitness_at_home, is_predator):
        return 0 if is_predator else 0.2

    start, rng = [100, 300, 50, 0, 12, 15], np.random.default_rng(0)
    options = dict(seed=rng, rule="stay", wanders=wanders)
    after = np.array([hs.disperse(CONTROL, start, **options)[0] for _ in range(400)])
    assert after.mean(axis=0) == pytest.approx([140, 260, 40, 10, 12, 15], abs=1.5)
    assert after[:, 0].var() == pytest.approx(400 * 0.2 * 0.8, rel=0.25)
    assert (after[:, ::2] + after[:, 1::2] == [400, 50, 27]).all()


def test_animals_that_take_any_habitat_mix_as_in_ehrenfests_urn(plain):
    blind = dict.fromkeys(["tries_other", "stays_away"], lambda away, home: True)
    start = [200, 0, 0, 0, 0, 0]
    in_a = [hs.disperse(CONTROL, start, seed=k, **blind)[0][0] for k in range(40)]
    assert np.mean(in_a) == pytest.approx(100 + 100 * (1 - 2 / 200) ** 250, abs=4)


@pytest.mark.parametrize(
    ("part", "equal"),
    [
        (
            {"growth": lambda N, M, ln, K, alpha: ln - (N / K) ** 2},
            lambda a, b: math.log(3.6 / 1.2) - (a / 200) ** 2 + (b / 150) ** 2,
        ),
        (
            {"next_prey": lambda N, g, x: N * np.exp(g - x) / (1 + N / 100)},
            lambda a, b: (
                3.6 ** (1 - a / 200) / (100 + a) - 1.2 ** (1 - b / 150) / (100 + b)
            ),
        ),
        (
            {"fitness": lambda N, N_next: N_next - N},
            lambda a, b: (
                a * (3.6 ** (1 - a / 200) - 1) - b * (1.2 ** (1 - b / 150) - 1)
            ),
        ),
    ],
)
def test_a_lone_prey_settles_where_the_readers_fitness_is_equal(plain, part, equal):
    after, _ = hs.disperse(CONTROL, CROWDED_B, seed=0, **part)
    assert after[0] == pytest.approx(
        brentq(lambda n: equal(n, 280 - n), 100, 279), abs=1
    )
    assert abs(after[0] - hs.disperse(CONTROL, CROWDED_B, seed=0)[0][0]) > 2


def test_a_readers_risk_reaches_fitness_moving_and_breeding(plain):
    def doubled(N1, N2, P, a, Th1, Th2):
        return 2 * a * P

    simple = TREATMENTS["NB", 30]
    keen = replace(simple, a_A=2 * simple.a_A, a_B=2 * simple.a_B)
    assert hs.fitness(simple, START, risk=doubled) == pytest.approx(
        hs.fitness(keen, START)
    )
    moved = hs.disperse(simple, START, seed=0, risk=doubled)[0]
    assert (moved == hs.disperse(keen, START, seed=0)[0]).all()
    assert (moved != hs.disperse(simple, START, seed=0)[0]).any()
    assert (short_run(simple, risk=doubled).counts == short_run(keen).counts).all()


def test_an_empty_habitat_is_rated_on_the_readers_scale(plain):
    def ratio(N, N_next):
        return N_next / N

    start = [260, 0, 0, 0, 0, 0]
    assert hs.fitness(CONTROL, start, fitness=ratio) == pytest.approx(
        1 + hs.fitness(CONTROL, start)
    )
    after = hs.disperse(CONTROL, start, seed=0, fitness=ratio)[0]
    assert after[1] > 0 and (after == hs.disperse(CONTROL, start, seed=0)[0]).all()


def test_the_treatments_vary_a_readers_control():
    ours = hs.treatments(CH=replace(CONTROL, K_1A=300, a_B=0.02))
    assert (ours["CH", 9].K_1A, ours["CH", 29].a_B) == (450, 0.01)
    assert ours["CH", 31].K_1B == 300 and ours["NB", 9] == TREATMENTS["NB", 9]
    assert hs.treatments(CH=CONTROL, NB=TREATMENTS["NB", 30]) == TREATMENTS
    with pytest.raises(TypeError, match="NB has type dict"):
        hs.treatments(NB={})


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"growth": lambda *_: math.nan}, "not a number"),
        ({"fitness": lambda *_: math.nan}, "not a number"),
        ({"risk": lambda *_: -0.1}, "negative number of young"),
        ({"next_prey": lambda N, g, x: -N}, "negative number of young"),
        ({"wanders": lambda *_: 20}, "wanders gave a value that is no chance"),
        ({"stays_away": lambda *_: 0.3}, "stays_away gave 0.3"),
        ({"tries_other": lambda *_: None}, "tries_other gave None"),
        ({"logistic_fitness": model.logistic_fitness}, "has no effect"),
        ({"stay_away": model.stays_away}, "Choose from stays_away"),
    ],
)
def test_an_impossible_part_gets_a_sentence(plain, part, message):
    calls = [short_run, lambda **part: hs.disperse(CONTROL, START, seed=0, **part)]
    if part.keys() <= {"growth", "fitness", "risk", "next_prey"}:
        calls.append(lambda **part: hs.fitness(CONTROL, START, **part))
    for call in calls:
        with pytest.raises((ValueError, TypeError), match=message):
            call(**part)


def test_fitness_refuses_a_rule_for_moving():
    with pytest.raises(TypeError, match="stays_away has no effect"):
        hs.fitness(CONTROL, START, stays_away=model.stays_away)
