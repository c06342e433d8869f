"""Time the prey-depression simulator, with the redshank values at 1,000 birds/ha.

Each time is the best of several. Exits with 1 if a target is missed.
"""

import runpy
import sys
import tracemalloc
from dataclasses import replace
from pathlib import Path
from timeit import repeat

import numpy as np
from joblib import parallel_config

import predprey.prey_depression as ibm

WHOLE_GRID = Path(__file__).parents[1] / "tests/lib/prey_depression/whole_grid.py"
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


def main():
    """Print each ratio beside its target, and return whether all were met."""
    plain = runpy.run_path(str(WHOLE_GRID))["run"]
    rows = []
    for name, model in RULES.items():
        ours = best(run, model) / 2
        numpy = best(
            plain, model, 200, 1000, 0, 1000, np.random.default_rng(0), times=2
        )
        tenfold = best(run, model, birds=10_000, times=3) / 20
        print(f"{name}: {100 * ours:.1f} ns a bird-step, NumPy {100 * numpy:.0f} ns")
        rows.append((f"Speed over NumPy, {name}", numpy / ours, 20, np.inf))
        rows.append((f"Cost a bird-step, 10 ha over 1, {name}", tenfold / ours, 0, 1.5))
    growth = peak_memory(20_000) / peak_memory(200)
    rows.append(("Memory, for a run 100 times as long", growth, 0, 1.05))
    one, two = (best(run, RANDOM, replicates=32, workers=count) for count in (1, 2))
    rows.append(("Speed of two workers over one", one / two, 1.7, np.inf))
    identical = run(RANDOM, replicates=8) == run(RANDOM, replicates=8, workers=2)
    for label, ratio, low, high in rows:
        target = f"{low} or more" if low else f"{high} or less"
        print(f"{label}: {ratio:.2f} (target {target})")
    print(f"One and two workers give identical results: {identical}")
    return identical and all(low <= ratio <= high for _, ratio, low, high in rows)


if __name__ == "__main__":
    sys.exit(not main())
