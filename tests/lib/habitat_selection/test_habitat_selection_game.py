"""The lesson's game, played without a screen and held to the library."""

import numpy as np
import pytest

import predprey.habitat_selection as hs
from game_runner import run_rules

CONTROL = hs.treatments()["CH", 30]
# Owls in the wood at each hunt: idle, from end to end, and every split up and down.
PLANS = [[0] * 8, [27, 0] * 4, [3, 6, 9, 12, 15, 18, 21, 24], [27, *range(21, 0, -3)]]
# The game gets NumPy's random numbers, so it must match the library mouse for mouse.
PLAY = """
    return given.plans.map((plan) => {
        let drawn = 0;
        const state = rules.start();
        const chance = { uniform: () => given.draws[drawn++] };
        const first = state.mice.flat();
        let seconds = 0;
        for (; !rules.over(state); seconds += given.step) {
            const wanted = plan?.[state.hunts.length] ?? state.owls;
            while (state.owls !== wanted) rules.send(state, +(wanted < state.owls));
            if (!plan) rules.computer(state);
            rules.step(state, given.step, chance, !plan);
        }
        return { first, seconds, rows: rules.trials(state) };
    });"""
COLUMNS = [
    f"{animals}_in_{place}"
    for animals in ("orange_mice", "grey_mice", "owls")
    for place in ("wood", "meadow")
]


def play(plans, step=1 / 30, wrong=None):
    draws = np.random.default_rng(0).random(2000).tolist()
    given = {"plans": plans, "step": step, "draws": draws}
    return run_rules("habitat_selection", PLAY, given, wrong)


def settle(mice, owls, seed):
    counts = [*mice, owls, CONTROL.P_A + CONTROL.P_B - owls]
    return hs.disperse(CONTROL, counts, seed=seed, predator_rule="stay")[0]


def eaten(counts):
    c, total = CONTROL, 0
    values = [(c.a_A, c.Th_1A, c.Th_2A), (c.a_B, c.Th_1B, c.Th_2B)]
    for place, hunting in enumerate(values):
        N1, N2, P = counts[place::2]
        x = hs.model.risk(N1, N2, P, *hunting)
        total += hs.model.next_predators(N1, N2, x, 1, 1)
    return total


def check_against_the_library(wrong=None):
    for game in play([*PLANS, None], wrong=wrong):
        first = np.array(game["first"])[[0, 2, 1, 3]]
        counts, rng = settle(first, 0, seed=0), np.random.default_rng(0)
        assert (counts[:4] == first).all()
        for row in game["rows"]:
            if row["owls_in_wood"] != counts[4]:
                counts = settle(counts[:4], row["owls_in_wood"], rng)
            assert [row[column] for column in COLUMNS] == counts.tolist()
            assert row["mice_caught"] == pytest.approx(eaten(counts), abs=1e-9)
            assert counts[:4].all(), "The game has no rule for an empty habitat."


def test_the_constants_are_the_papers():
    script = "return [rules.HABITATS, rules.OWLS, rules.MICE];"
    habitats, owls, mice = run_rules("habitat_selection", script)
    values = vars(CONTROL)
    for h, habitat in zip("AB", habitats, strict=True):
        for name in ("lambda", "K", "Th"):
            assert habitat[name] == [values[f"{name}_{prey}{h}"] for prey in (1, 2)]
        assert habitat["alpha"] == [values[f"alpha_{pair}{h}"] for pair in (12, 21)]
        assert habitat["a"] == values[f"a_{h}"]
    assert owls == CONTROL.P_A + CONTROL.P_B
    means = hs.published_table("table2").CH.astype(float).to_numpy()
    assert mice == means[:4].reshape(2, 2).sum(axis=1).round().tolist()


def test_whole_games_match_the_library():
    check_against_the_library()


@pytest.mark.parametrize(
    "wrong",
    [
        ("mice[kind] + alpha[kind] *", "mice[kind] - alpha[kind] *"),
        ("(1 + a * (Th[0] * orange + Th[1] * grey))", "1"),
        (
            "- risk(place, mice, owlsInWood)",
            "- (1 - kind) * risk(place, mice, owlsInWood)",
        ),
        ("- now[home]", "- now[home] - 0.005"),
        ("(1 - Math.exp(-risk(place, here, owls)))", "risk(place, here, owls)"),
    ],
    ids=["friends", "no handling", "fearless grey", "cost of moving", "eaten twice"],
)
def test_a_wrong_rule_fails(wrong):
    with pytest.raises(AssertionError):
        check_against_the_library(wrong)


def test_the_size_of_a_step_does_not_matter():
    slow, fast = (play([*PLANS, None], step) for step in (1 / 30, 1 / 144))
    for one, other in zip(slow, fast, strict=True):
        assert one["rows"] == other["rows"]
        assert one["seconds"] == pytest.approx(other["seconds"], abs=0.1)
        assert one["seconds"] < 90


def test_the_bars_point_to_the_better_place_and_then_level_out():
    script = """
        const state = rules.start();
        const look = () => ({
            counts: [0, 1].flatMap((kind) => state.mice.map((here) => here[kind]))
                .concat(state.owls, rules.OWLS - state.owls),
            pulls: [0, 1].map((kind) => rules.pull(state.mice, kind, state.owls)),
        });
        return given.map((place) => {
            rules.send(state, place);
            const before = look();
            while (!state.atRest) rules.step(state, 1 / 30, { uniform: () => 0 });
            return [before, look()];
        });"""
    for before, after in run_rules("habitat_selection", script, [0] * 9 + [1] * 9):
        gap, gap_left = (
            np.diff(hs.fitness(CONTROL, seen["counts"]))[[0, 2]]
            for seen in (before, after)
        )
        assert (np.sign(before["pulls"]) == np.sign(gap)).all()
        assert after["pulls"] == [0, 0]
        # One more mouse changes fitness by less than 0.01.
        assert abs(gap_left).max() < 0.01 < abs(gap).min()


def test_the_ending_is_true():
    script = "return [rules.optimum(), rules.rivalry(), rules.MICE];"
    best, rivalry, (orange, grey) = run_rules("habitat_selection", script)
    start = [orange - 99, 99, grey - 99, 99]
    catches = {owls: eaten(settle(start, owls, seed=0)) for owls in range(0, 28, 3)}
    assert best["owls"] == max(catches, key=catches.get)
    assert best["caught"] == pytest.approx(max(catches.values()), abs=0.1)

    r_A, r_B = np.log([CONTROL.lambda_1A, CONTROL.lambda_1B])
    _, b, here, there = hs.model.isodar_terms(
        r_A, r_B, CONTROL.K_1A, CONTROL.K_1B, CONTROL.alpha_12A, CONTROL.alpha_12B
    )
    assert rivalry == pytest.approx((here - there) / (1 + b), abs=1e-9)

    # Any owls in the wood leave fewer of both kinds there than at the start.
    for game in play(PLANS):
        for row in (row for row in game["rows"] if row["owls_in_wood"]):
            assert row["orange_mice_in_wood"] < game["first"][0]
            assert row["grey_mice_in_wood"] < game["first"][1]


def test_the_dots_lie_along_the_shared_risk_line_as_the_lesson_says():
    without_owls = [
        [*(row[column] for column in COLUMNS[:4]), 0, 0]
        for game in play(PLANS)
        for row in game["rows"]
    ]
    g1A, g1B, g2A, g2B, *_ = np.log1p([hs.fitness(CONTROL, x) for x in without_owls]).T
    # Mice are whole, so each kind may rest one mouse's crowding away from equality.
    one_of_each = sum(
        np.log(lambda_) / K
        for lambda_, K in [
            (CONTROL.lambda_1A, CONTROL.K_1A),
            (CONTROL.lambda_2B, CONTROL.K_2B),
        ]
    )
    assert g1A - g1B == pytest.approx(g2A - g2B, abs=one_of_each)
    assert np.ptp(g1A - g1B) > 20 * one_of_each
