"""Time Morris's 74 runs, compiled and as plain Python, on one core.

The plain version is the same source with numba switched off, working on lists, which
Python indexes faster than arrays. Exits with 1 if a target is missed.
"""

import os
import subprocess
import sys
from timeit import repeat

import numpy as np
from joblib import parallel_config

import predprey.habitat_selection as hs
from predprey.habitat_selection import _kernel
from predprey.habitat_selection._parameters import habitats
from predprey.habitat_selection._simulation import starting_counts

COMMUNITIES = list(hs.treatments().values())


def compiled(replicates):
    """Return the censuses, through the public function."""
    with parallel_config(n_jobs=1):
        return hs.replicate(
            COMMUNITIES, replicates, seed=0, burn_in=0, generations=250
        ).counts


def plain():
    """Return the censuses of one replicate, with the same random streams."""
    records = [[[0] * 7 for _ in range(250)] for _ in COMMUNITIES]
    streams = np.random.default_rng(0).spawn(len(COMMUNITIES))
    rules = _kernel.IMPROVE, _kernel.IMPROVE
    for community, record, rng in zip(COMMUNITIES, records, streams, strict=True):
        counts = starting_counts(community).tolist()
        A, B = habitats(community)
        _kernel.run(A, B, counts, rules, None, 0.3, False, record, rng)
    return np.array(records)[..., :6]


def best(function, *arguments, times=3):
    """Return the least time that a call takes, in seconds."""
    return min(repeat(lambda: function(*arguments), number=1, repeat=times))


def main():
    """Print each ratio beside its target, and return whether all were met."""
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    seconds, total = subprocess.check_output(
        [sys.executable, __file__, "plain"], env=settings
    ).split()
    same = int(total) == compiled(1).sum()
    speed = float(seconds) / best(compiled, 1, times=5)
    scaling = best(compiled, 100) / best(compiled, 10) / 10
    print(f"Speed over plain Python: {speed:.0f} (target 25 or more)")
    print(f"Cost a replicate, 100 over 10: {scaling:.2f} (target 1.2 or less)")
    print(f"Both versions count the same animals: {same}")
    return speed >= 25 and scaling <= 1.2 and same


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    if sys.argv[1:] == ["plain"]:
        print(best(plain, times=2), plain().sum())
    else:
        sys.exit(not main())
