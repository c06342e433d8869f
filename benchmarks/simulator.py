"""Time the prey-depression simulator, with the redshank values at 1,000 birds/ha.

Each time is the best of several. The simulators of the releases are timed beside this
one, each in its own process and by turns. Exits with 1 if a target is missed.
"""

import json
import os
import runpy
import subprocess
import sys
import tempfile
import tracemalloc
from dataclasses import replace
from pathlib import Path
from timeit import repeat

import numpy as np
import pandas as pd
from joblib import parallel_config

import predprey.prey_depression as ibm

ROOT = Path(__file__).resolve().parents[1]
WHOLE_GRID = ROOT / "tests/lib/prey_depression/whole_grid.py"
RELEASES = ["0d4a3b1", "d25dd1c"]
# Other work on the host can slow the large patch threefold, for a minute at a time.
ROUNDS = 6
TARGETS = {"random": 64, "optimal": 45}  # times the speed of NumPy
RANDOM = ibm.Model(
    density=1000,
    encounter_rate=0.5,
    handling_time=0.7,
    speed=0.23,
    response_distance=0.6,
    response_time=5,
    recovery_rate=0.0041,
    time_step=0.1,
)
RULES = {"random": RANDOM, "optimal": replace(RANDOM, rule=ibm.OptimalTurn(0.75))}


def run(model, birds=1000, seconds=1000, replicates=2, workers=1):
    """Run patches from the start, with no burn-in. 1,000 birds fill a hectare."""
    with parallel_config(n_jobs=workers):
        return ibm.simulate(
            model,
            seed=0,
            birds=birds,
            duration=seconds,
            burn_in=0,
            replicates=replicates,
        )


def best(function, *arguments, times=5, **options):
    """Return the least time that a call takes, in seconds."""
    return min(repeat(lambda: function(*arguments, **options), number=1, repeat=times))


def peak_memory(seconds):
    """Return the most bytes in use during a run. numba allocates through Python."""
    tracemalloc.start()
    run(RANDOM, seconds=seconds)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def measure():
    """Return this version's times, in seconds for each hectare, and its outcomes."""
    times = {}
    for name, model in RULES.items():
        times[name] = best(run, model) / 2
        times[f"{name}, 10 ha"] = best(run, model, birds=10_000, times=1) / 20
    for count in (1, 2):
        several = best(run, RANDOM, replicates=16, workers=count, times=2)
        times[f"workers: {count}"] = several / 16
    return times, [run(model) for model in RULES.values()]


def measure_versions():
    """Return the results of `measure` for each release, and for this checkout."""
    with tempfile.TemporaryDirectory() as folder:
        libraries = {"ours": ROOT / "lib"}
        for release in RELEASES:
            archive = Path(folder, f"{release}.tar")
            subprocess.run(
                ["git", "archive", "-o", archive, release, "lib"], cwd=ROOT, check=True
            )
            Path(folder, release).mkdir()
            subprocess.run(
                ["tar", "-xf", archive, "-C", Path(folder, release)], check=True
            )
            libraries[release] = Path(folder, release, "lib")
        found = {version: [] for version in libraries}
        for _ in range(ROUNDS):
            for version, library in libraries.items():
                command = [sys.executable, __file__, "--measure"]
                environment = os.environ | {"PYTHONPATH": str(library)}
                found[version].append(
                    json.loads(subprocess.check_output(command, env=environment))
                )
    return found


def main():
    """Print each ratio beside its target, and return whether all were met."""
    plain = runpy.run_path(str(WHOLE_GRID))["run"]
    found, rows = measure_versions(), []
    unchanged = all(runs[0][1] == found["ours"][0][1] for runs in found.values())
    least = pd.DataFrame(
        {v: pd.DataFrame(times for times, _ in runs).min() for v, runs in found.items()}
    )
    print(f"Nanoseconds a bird-step:\n{(100 * least).round(1)}")
    ours = least["ours"]
    for name, model in RULES.items():
        rng = np.random.default_rng(0)
        numpy = best(plain, model, 200, 1000, 0, 1000, rng, times=2)
        print(
            f"Speed over NumPy, {name}: {(numpy / least.loc[name]).round().to_dict()}"
        )
        speed, tenfold = numpy / ours[name], ours[f"{name}, 10 ha"] / ours[name]
        rows.append((f"Speed over NumPy, {name}", speed, TARGETS[name], np.inf))
        rows.append((f"Cost a bird-step, 10 ha over 1, {name}", tenfold, 0, 1.5))
    run(RANDOM)  # so that loading the kernel is not counted
    growth = peak_memory(20_000) / peak_memory(200)
    rows.append(("Memory, for a run 100 times as long", growth, 0, 1.05))
    doubled = ours["workers: 1"] / ours["workers: 2"]
    rows.append(("Speed of two workers over one", doubled, 1.7, np.inf))
    identical = run(RANDOM, replicates=8) == run(RANDOM, replicates=8, workers=2)
    for label, ratio, low, high in rows:
        target = f"{low} or more" if low else f"{high} or less"
        print(f"{label}: {ratio:.2f} (target {target})")
    print(f"One and two workers give identical results: {identical}")
    print(f"The releases give identical results: {unchanged}")
    met = all(low <= ratio <= high for _, ratio, low, high in rows)
    return identical and unchanged and met


if __name__ == "__main__":
    if "--measure" in sys.argv:
        print(json.dumps(measure()))
    else:
        sys.exit(not main())
