import math
from dataclasses import replace

import numpy as np
import pytest
import whole_grid
from hypothesis import given
from hypothesis import strategies as st
from joblib import parallel_config
from scipy.optimize import brentq

import predprey.prey_depression as ibm
from support import quick

REDSHANK = ibm.Model(
    density=1000,
    encounter_rate=0.5,
    handling_time=0.7,
    speed=0.23,
    response_distance=0.6,
    response_time=5,
    recovery_rate=0.0041,
    time_step=0.1,
)
BRISK = replace(REDSHANK, time_step=0.5, handling_time=1, speed=0.4, recovery_rate=0.03)
SHORT = dict(birds=10, duration=20, burn_in=0, replicates=2, seed=0)


def measures(outcome, suffix=""):
    names = ["intake", "vulnerable_cells", "vulnerable_search"]
    return np.array([getattr(outcome, name + suffix) for name in names])


@pytest.mark.parametrize(
    "change",
    [
        dict(),
        dict(rule=ibm.Accelerate(1.0)),
        dict(rule=ibm.FixedTurn(90)),
        dict(rule=ibm.OptimalTurn(0.75)),
        dict(rule=ibm.OptimalTurn(1.6, only_from_vulnerable=True)),
        dict(rule=ibm.OptimalTurn(1), restart_timer=True),
        dict(rule=ibm.OptimalTurn(1), speed=2, allow_jumps=True),
        dict(rule=ibm.FixedTurn(120), time_step=0.1),
    ],
    ids=str,
)
def test_agrees_with_the_whole_grid_version(change):
    model = replace(BRISK, **change)
    streams = np.random.default_rng(1).spawn(6)
    plain = np.array([whole_grid.run(model, 80, 160, 60, 90, rng) for rng in streams])
    ours = ibm.simulate(
        model, seed=2, birds=160, burn_in=60, duration=90, replicates=48
    )
    # Both scatter alike, and our 48 runs measure that far better than their 6.
    error = measures(ours, "_se") * math.sqrt(1 + 48 / 6)
    assert (abs(measures(ours) - plain.mean(axis=0)) < 4 * error).all()
    assert (error < 0.02 * measures(ours)).all()


@quick
@given(
    st.one_of(
        st.just(ibm.RandomSearch()),
        st.builds(ibm.Accelerate, st.floats(0.1, 4)),
        st.just(ibm.FixedTurn(180)),
        st.builds(ibm.OptimalTurn, st.floats(0, 2), st.booleans()),
    ),
    st.floats(0.1, 3),
    st.floats(0, 1.5),
    st.integers(0, 30),
    st.integers(0, 3),
    st.sampled_from([1e-30, 1e30]),
    st.booleans(),
)
def test_equals_the_whole_grid_version_when_nothing_is_left_to_chance(
    rule, speed, reach, response, handling, recovery, restart
):
    """Captures are certain, and prey recover at once or never."""
    model = ibm.Model(
        density=500,
        encounter_rate=10,
        handling_time=handling / 10,
        speed=speed * math.pi / 3,  # a round stride would land on exact ties
        response_distance=reach,
        response_time=response / 10,
        recovery_rate=recovery,
        time_step=0.1,
        rule=rule,
        restart_timer=restart,
    )
    streams = np.random.default_rng(3).spawn(2)
    plain = [whole_grid.run(model, 20, 5, 2, 10, rng) for rng in streams]
    ours = ibm.simulate(model, seed=3, birds=5, burn_in=2, duration=10, replicates=2)
    assert measures(ours) == pytest.approx(np.mean(plain, axis=0))


@pytest.mark.parametrize("density", [100, 1000])
def test_agrees_with_the_mean_field_when_birds_outrun_their_alarm(density):
    rho = density / 1e4

    def gap(V):
        wait = math.exp(-rho * math.pi * 0.36) / (1.2 * rho * 0.23 / (1 + 0.35 * V))
        return (wait + 15) / (wait + 15 + 1 / 0.0041) - V

    V = brentq(gap, 0, 1)
    model = replace(REDSHANK, density=density, response_time=15)
    ours = ibm.simulate(model, seed=0)
    assert ours.intake == pytest.approx(0.5 * V / (1 + 0.35 * V), rel=0.025)
    assert ours.vulnerable_cells == pytest.approx(V, rel=0.025)


def test_prey_that_never_respond_give_the_free_intake():
    ours = ibm.simulate(replace(BRISK, response_distance=0), seed=0, burn_in=10)
    assert ours.vulnerable_cells == ours.vulnerable_search == 1
    assert ours.intake == pytest.approx(1 / 3, abs=4 * ours.intake_se)
    assert ours.relative_intake == pytest.approx(3 * ours.intake)


def test_prey_that_hide_at_once_cannot_be_caught():
    assert ibm.simulate(replace(BRISK, response_time=0), **SHORT).intake == 0


def test_with_no_response_time_every_alarm_comes_before_any_capture():
    instant = dict(response_time=0, response_distance=0.2, recovery_rate=1e30)
    model = replace(BRISK, density=4000, encounter_rate=2, **instant)
    streams = np.random.default_rng(3).spawn(2)
    plain = [whole_grid.run(model, 20, 40, 0, 50, rng) for rng in streams]
    ours = ibm.simulate(model, seed=3, birds=40, burn_in=0, duration=50, replicates=2)
    assert measures(ours) == pytest.approx(np.mean(plain, axis=0))


def test_a_patch_too_small_for_its_density_says_so():
    with pytest.warns(UserWarning, match="1111 per hectare, not 1000"):
        run(birds=1)


def test_standard_errors_describe_the_scatter_between_seeds():
    runs = ibm.sweep([BRISK] * 150, seed=0, birds=10, duration=100, burn_in=50)
    for name in ("intake", "vulnerable_cells", "vulnerable_search"):
        typical = math.sqrt((runs[f"{name}_se"] ** 2).mean())
        assert typical == pytest.approx(runs[name].std(), rel=0.2)


def test_results_do_not_depend_on_the_workers():
    models = [BRISK, replace(BRISK, rule=ibm.OptimalTurn(1))]
    results = []
    for workers in (1, 3):
        with parallel_config(n_jobs=workers):
            results.append(ibm.sweep(models, **SHORT))
    assert results[0].equals(results[1])
    assert tuple(results[0].iloc[0]) == ibm.simulate(BRISK, **SHORT)


def test_a_sweep_shows_progress_unless_told_not_to(monkeypatch, capsys):
    ibm.sweep([BRISK] * 3, **SHORT)
    assert capsys.readouterr().err == ""
    monkeypatch.delenv("TQDM_DISABLE")
    with pytest.MonkeyPatch.context() as patch:
        bars = []
        patch.setattr(
            "tqdm.auto.tqdm", lambda runs, total, **_: bars.append(total) or runs
        )
        ibm.sweep([BRISK] * 3, **SHORT)
    assert bars == [6]


def test_tracks_obey_the_rules():
    tracks = ibm.record(REDSHANK, seed=0, birds=10, duration=60, every=0.1, burn_in=300)
    assert tracks.width == 10 and tracks.time[-1] == pytest.approx(60)
    moves = [(np.diff(each, axis=0) + 5) % 10 - 5 for each in (tracks.x, tracks.y)]
    assert set(np.hypot(*moves).round(9).flat) == {0, 0.023}
    # A cell turns from vulnerable to responding only with a bird within reach.
    centres = np.arange(0.25, 10, 0.5)
    when, row, column = np.nonzero((tracks.cells[:-1] == 0) & (tracks.cells[1:] == 1))
    across = (tracks.x[when] - centres[column, None] + 5) % 10 - 5
    up = (tracks.y[when] - centres[row, None] + 5) % 10 - 5
    assert len(when) > 20 and (np.hypot(across, up).min(axis=1) <= 0.6).all()
    early = when < 500
    assert (tracks.cells[when[early] + 49, row[early], column[early]] == 1).all()
    assert (tracks.cells[when[early] + 50, row[early], column[early]] == 2).all()


def quadrat(distance, recovery_rate=0.0041, back_to_back=False, passes=1000):
    return ibm.quadrat_depression(
        distance,
        speed=0.23,
        recovery_rate=recovery_rate,
        back_to_back=back_to_back,
        seed=0,
        passes=passes,
    )


def test_a_thin_trail_covers_its_width_times_the_mean_path():
    # The mean path across a unit square, from a uniform edge point and angle.
    path = (3 * math.log(1 + math.sqrt(2)) + 1 - math.sqrt(2)) / math.pi
    shares = quadrat(0.01, recovery_rate=0, passes=5000)
    assert shares.mean() == pytest.approx(0.02 * path / 1.41, rel=0.03)
    assert (quadrat(2, passes=9) == 1).all()


def test_back_to_back_passes_agree_with_small_steps():
    rng, centres = np.random.default_rng(0), (np.arange(20) + 0.5) * 1.41 / 20
    cells = np.stack(np.meshgrid(centres, centres), axis=-1)
    depressed, shares = np.zeros((20, 20), bool), []
    for _ in range(1500):
        depressed, angle = np.rot90(depressed, rng.integers(4)), rng.uniform(0, np.pi)
        bird = np.array([rng.uniform(0, 1.41), 0])
        while 0 <= bird.min() <= bird.max() <= 1.41:
            depressed = depressed & (rng.random((20, 20)) > 1 - math.exp(-0.05 * 0.1))
            depressed |= ((cells - bird) ** 2).sum(axis=-1) <= 0.2**2
            bird += 0.023 * np.array([math.cos(angle), math.sin(angle)])
        shares.append(depressed.mean())
    ours = quadrat(0.2, 0.05, back_to_back=True, passes=3000)
    assert ours.mean() == pytest.approx(np.mean(shares), abs=0.015)


def run(model=BRISK, **changes):
    return ibm.simulate(model, **SHORT | changes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(REDSHANK, speed=6), "step of 0.6 m jumps.*such as 0.01 s"),
        (lambda: replace(REDSHANK, rule=ibm.Accelerate(10)), "10 m/s.*jumps"),
        (lambda: replace(REDSHANK, encounter_rate=11), "1.1, a probability above 1"),
        (lambda: replace(REDSHANK, handling_time=0.75), "handling_time is 0.75"),
        (lambda: replace(REDSHANK, response_time=-1), "response_time is -1"),
        (lambda: replace(REDSHANK, density=0), "density is 0"),
        (lambda: replace(REDSHANK, recovery_rate=math.nan), "recovery_rate is nan"),
        (lambda: replace(REDSHANK, rule="optimal"), "rule is 'optimal'"),
        (lambda: replace(REDSHANK, restart_timer="no"), "restart_timer is 'no'"),
        (lambda: ibm.FixedTurn(270), "angle is 270"),
        (lambda: ibm.OptimalTurn(-1), "knowledge_distance is -1"),
        (lambda: run(replace(BRISK, density=1e-3)), "birds is 10.*3.2 GB"),
        (lambda: run(replace(BRISK, density=1e5), birds=1), "patch 0.5 m wide"),
        (lambda: run(seed=-1), "seed is -1"),
        (
            lambda: ibm.record(BRISK, seed=0, birds=10, duration=1, every=5),
            "every is 5",
        ),
        (lambda: run(birds=2.5), "birds is 2.5"),
        (lambda: run(replicates=1), "replicates is 1"),
        (lambda: run(duration=0), "duration is 0"),
        (lambda: run(burn_in=0.2), "burn_in is 0.2"),
        (lambda: run(duration=1e12), "2e.12 steps"),
        (lambda: run(None), "model has type NoneType"),
        (lambda: ibm.sweep(BRISK, seed=0), "models has type Model"),
        (lambda: ibm.record(BRISK, seed=0, birds=999, duration=1e6), "every is 1 s"),
        (lambda: quadrat(-1), "response_distance is -1"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
