"""A reader's rules: against the paper's fast path, and against the whole grid."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import whole_grid
from seeded_runs import BRISK
from test_simulator import measures

import predprey.prey_depression as ibm
from predprey import _parts
from predprey.prey_depression import model
from predprey.prey_depression._patch import plan

SHORT = dict(seed=0, birds=10, duration=20, burn_in=0)


@pytest.fixture
def uncompiled(monkeypatch):
    """Small runs finish in plain Python long before numba could compile them."""
    monkeypatch.setattr(_parts, "COMPILED", False)
    monkeypatch.setattr(_parts, "_kernels", {})


def run(birds=BRISK, **parts):
    return ibm.simulate(birds, replicates=2, **SHORT | parts)


def test_an_unedited_copy_keeps_the_fast_path():
    def responds(across, up, D_R):
        return across**2 + up**2 <= D_R**2

    assert ibm.changed_parts(responds=responds, hiding_time=model.hiding_time) == {}
    assert run(responds=responds) == run()


@pytest.mark.parametrize(
    "rule", [ibm.Accelerate(1), ibm.FixedTurn(70), ibm.OptimalTurn(1)], ids=str
)
def test_the_same_rules_in_other_words_give_the_same_run(rule, uncompiled):
    """Captures are certain here, or skipping steps would reorder the draws."""
    parts = dict(
        responds=lambda across, up, D_R: math.hypot(across, up) <= D_R,
        hiding_time=lambda mean, rng: mean * rng.standard_exponential(),
        search_speed=lambda depressed, S_V, S_D: (S_V, S_D)[depressed],
        search_heading=lambda dx, dy, depressed, searched, dt, rng: (dx, 1 * dy),
    )
    birds = replace(BRISK, rule=rule, encounter_rate=10, handling_time=0.1)
    assert ibm.changed_parts(**parts) == parts
    assert plan(birds, 10, 0, 20, **parts)[0].foresight == 1
    assert plan(birds, 10, 0, 20)[0].foresight > 1
    assert run(birds, **parts) == pytest.approx(run(birds))


@pytest.mark.slow
def test_other_rules_agree_with_the_whole_grid_version():
    def responds(across, up, D_R):  # by chance, and beyond D_R
        return max(0.0, 1 - math.hypot(across, up) / (2 * D_R)) ** 2

    def search_heading(dx, dy, depressed, searched, dt, rng):
        angle = math.atan2(dy, dx) + (searched < 0.9 or depressed) * rng.normal()
        return math.cos(angle), math.sin(angle)

    chance = np.random.default_rng(0)
    other = SimpleNamespace(
        furthest=1.2,
        notice=lambda metres: np.clip(1 - metres / 1.2, 0, 1) ** 2,
        hiding=10.2,
        swerve=lambda good, time: ((time < 0.9) | ~good) * chance.normal(size=160),
    )
    parts = dict(
        responds=responds,
        hiding_time=lambda mean, rng: 10.2,
        search_speed=lambda depressed, S_V, S_D: 0.8 if depressed else S_V,
        search_heading=search_heading,
    )
    birds = replace(BRISK, time_step=0.5, handling_time=1)
    hurrying = replace(birds, rule=ibm.Accelerate(0.8))
    plain = [whole_grid.run(hurrying, 80, 160, 60, 90, chance, other) for _ in range(8)]
    size = dict(seed=2, birds=160, burn_in=60, duration=90, replicates=48)
    ours = ibm.simulate(birds, **size, **parts)
    error = measures(ours, "_se") * math.sqrt(1 + 48 / 8)
    assert (abs(measures(ours) - np.mean(plain, axis=0)) < 4 * error).all()
    assert (error < 0.02 * measures(ours)).all()


def test_prey_beyond_the_response_distance_are_not_cut_off(uncompiled):
    birds = replace(BRISK, encounter_rate=10, density=250)
    far = run(birds, responds=lambda across, up, D_R: math.hypot(across, up) <= 1.7)
    assert far == pytest.approx(run(replace(birds, response_distance=1.7)))


def test_speeds_are_in_metres_a_second_and_may_be_zero():
    hurried = run(search_speed=lambda depressed, S_V, S_D: 1.0 if depressed else S_V)
    assert hurried == run(replace(BRISK, rule=ibm.Accelerate(1.0))) != run()
    still = ibm.record(BRISK, **SHORT, search_speed=lambda depressed, S_V, S_D: 0)
    assert (still.x == still.x[0]).all() and still.cells.any()


def test_a_record_shows_a_fixed_hiding_time(uncompiled):
    tracks = ibm.record(BRISK, every=0.1, **SHORT, hiding_time=lambda mean, rng: 1.95)
    down = tracks.cells == 2
    when, *cell = np.nonzero(~down[:-22] & down[1:-21])
    assert len(when) > 50
    assert down[when + 20, *cell].all() and not down[when + 21, *cell].any()


def test_a_sweep_follows_both_turns(uncompiled):
    def optimal_turn(across, up):
        return across / math.hypot(across, up), up / math.hypot(across, up)

    def fixed_turn(dx, dy, a, left):
        return model.fixed_turn(dx, dy, 2 * a, left)

    def sweep(angle, **parts):
        rules = ibm.FixedTurn(angle), ibm.OptimalTurn(1)
        models = [replace(BRISK, rule=rule) for rule in rules]
        return ibm.sweep(models, replicates=2, **SHORT, **parts).to_numpy()

    ours = sweep(40, fixed_turn=fixed_turn, optimal_turn=optimal_turn)
    assert ours == pytest.approx(sweep(80))
    aimed = replace(BRISK, rule=ibm.OptimalTurn(1))
    away = run(aimed, optimal_turn=lambda x, y: model.optimal_turn(-x, -y))
    assert away.intake < run(aimed).intake


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (dict(knows=model.knows), "'knows' is neither.*Choose from responds"),
        (dict(replicate=3), "'replicate' is neither"),
        (dict(responds=lambda across, up: True), r"responds\(across, up, D_R\)"),
        (dict(responds=lambda x, y, D_R: 0.1), "wrap round.*0 beyond some distance"),
        (dict(responds=lambda x, y, D_R: 2), "gave 2, which is not a probability"),
        (dict(responds=lambda x, y, D_R: math.nan), "gave nan"),
        (dict(responds=lambda x, y, D_R: np.random.rand() < 0.5), "different answers"),  # noqa: NPY002
        (dict(search_speed=lambda *_: np.random.rand()), "different answers"),  # noqa: NPY002
        (dict(search_speed=lambda *_: -1), "search_speed is -1"),
        (dict(search_speed=lambda *_: 6), "6 m/s.*jumps"),
        (dict(hiding_time=lambda mean, rng: math.nan), "hiding_time gave NaN"),
        (dict(search_heading=lambda *_: (math.nan, 0)), "NaN or not of length 1"),
        (dict(search_heading=lambda *_: (1, 1)), "not of length 1"),
        (dict(fixed_turn=lambda *_: (1, 0)), "No bird would take your fixed_turn"),
        (dict(optimal_turn=lambda *_: (1, 0)), "No bird would take your optimal_turn"),
    ],
)
def test_a_rule_that_cannot_be_followed_is_refused(parts, message, uncompiled):
    with pytest.raises((ValueError, TypeError), match=message):
        run(**parts)
    with pytest.raises((ValueError, TypeError), match=message):
        ibm.record(BRISK, **SHORT, **parts)
