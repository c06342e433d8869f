"""Replicates on a real Dask cluster, whose workers are processes on loopback."""

import os

import numpy as np
import pytest
from distributed import Client, LocalCluster
from joblib import parallel_config

import predprey.functional_responses as fr
import predprey.habitat_selection as hs
import predprey.prey_depression as ibm
from predprey._replicates import run_replicates

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 2}
    with LocalCluster(threads_per_worker=1, **options) as local, Client(local):
        yield


def test_the_tasks_leave_this_process_and_keep_their_order(cluster, monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE")
    tasks = [lambda rng: (os.getpid(), rng.random())] * 20
    with parallel_config(backend="dask"):
        processes, draws = zip(*run_replicates(tasks, 1, progress=True), strict=True)
    assert os.getpid() not in processes
    assert list(draws) == [rng.random() for rng in np.random.default_rng(1).spawn(20)]


def test_each_sweep_gives_identical_results(cluster):
    trials = fr.simulate(
        fr.FunctionalResponse("H2", 0.2, 0.05),
        [5, 10, 20, 40, 80],
        1,
        sigma=0.2,
        seed=0,
    )

    birds = ibm.Model(
        density=500,
        encounter_rate=0.5,
        handling_time=1,
        speed=0.2,
        response_distance=0.6,
        response_time=5,
        recovery_rate=0.01,
        time_step=0.5,
    )
    communities = list(hs.treatments().values())[:3]

    def sweeps():
        return [
            fr.bootstrap(fr.fit(trials, "H2"), replicates=600, seed=1).estimates,
            ibm.sweep([birds] * 2, seed=2, birds=20, duration=50, replicates=2),
            hs.replicate(communities, replicates=2, seed=3).counts,
        ]

    here = sweeps()
    with parallel_config(backend="dask"):
        there = sweeps()
    assert all(map(np.array_equal, here, there))
