"""Show that `analyse` takes time and memory in proportion to the rows of a file.

The data are simulated, and no two rows share a treatment, which is the worst case.
Exits with 1 if ten times the rows cost more than 15 times as much, or if an ordinary
file takes over 10 s.
"""

import io
import sys
import tracemalloc
from contextlib import nullcontext, suppress
from time import perf_counter

import numpy as np
import pandas as pd

import predprey.functional_responses as fr

TARGET, MOST_SECONDS = 15, 10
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


def ordinary_files():
    """Yield the seconds taken, with all defaults, by files that have labels."""
    rng = np.random.default_rng(0)
    for name, rows, levels, labels in [
        ("100 trials in 2 groups, 1 predator", 100, [1], 2),
        ("100 trials in 2 groups, 4 predator levels", 100, [1, 2, 4, 8], 2),
        ("1,000 labels, refused by --by", 3000, [1], 1000),
    ]:
        N, P = rng.choice([4, 8, 16, 32, 64, 128], rows), rng.choice(levels, rows)
        eaten = rng.binomial(N, fr.prey_eaten(TRUTH, N, P, 3) / N)
        table = pd.DataFrame({"prey": N, "predators": P, "eaten": eaten})
        table["pond"] = [f"pond {k % labels}" for k in range(rows)]
        began = perf_counter()
        with suppress(ValueError) if labels > 2 else nullcontext():
            fr.analyse(table, by="pond")
        yield name, perf_counter() - began
    began = perf_counter()
    fr.analyse(table)
    yield "1,000 labels, unused, in 3,000 rows", perf_counter() - began


def main():
    """Print the cost of 10,000 rows over that of 1,000, then some plain times."""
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
    seconds = dict(ordinary_files())
    for name, taken in seconds.items():
        print(f"{name}: {taken:.2f} s")
    return int(worst > TARGET or max(seconds.values()) > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
