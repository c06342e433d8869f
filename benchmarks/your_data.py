"""Show that `analyse` takes time and memory in proportion to the rows of a file.

The data are simulated, and no two rows share a treatment, which is the worst case.
Exits with 1 if ten times the rows cost more than 15 times as much.
"""

import io
import sys
import tracemalloc
from time import perf_counter

import numpy as np
import pandas as pd

import predprey.functional_responses as fr

TARGET = 15
TRUTH = fr.FunctionalResponse("CM", a=0.1, b=0.04, c=0.3)


def saved(rows, kind):
    """Return the bytes of a CSV or xlsx file of binomial counts."""
    rng = np.random.default_rng(0)
    N, P, t = (
        rng.integers(2, 200, rows),
        rng.integers(1, 9, rows),
        rng.uniform(1, 4, rows),
    )
    eaten = rng.binomial(N, fr.prey_eaten(TRUTH, N, P, t) / N)
    table = pd.DataFrame({"prey": N, "predators": P, "eaten": eaten, "time": t})
    (table.to_csv if kind == "csv" else table.to_excel)(file := io.BytesIO())
    return file


def cost(rows, kind, replicates):
    """Return the seconds, and the peak bytes allocated by Python and NumPy."""
    file = saved(rows, kind)
    began = perf_counter()
    fr.analyse(file, replicates=replicates)
    seconds = perf_counter() - began
    tracemalloc.start()  # which slows Python down, so it gets a run of its own
    fr.analyse(file, replicates=replicates)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak])


def main():
    """Print the cost of 10,000 rows over that of 1,000."""
    cost(50, "xlsx", 10)  # compile and import
    worst = 0
    for kind, replicates in [("csv", 0), ("xlsx", 0), ("csv", 500)]:
        small, large = (cost(rows, kind, replicates) for rows in (1000, 10_000))
        time, memory = large / small
        print(
            f"{kind}, {replicates} replicates: time x{time:.1f}, memory x{memory:.1f} "
            f"({large[0]:.1f} s and {large[1] / 1e6:.0f} MB at 10,000 rows)"
        )
        worst = max(worst, time, memory)
    return int(worst > TARGET)


if __name__ == "__main__":
    sys.exit(main())
