"""The game as a browser plays it: as plain Python, with 32-bit default integers."""

import json
from itertools import product

import numpy as np
import pytest

import predprey.habitat_selection as hs
from predprey._compiled import COMPILED

TREATMENTS = hs.treatments()
RULES = ["improve", "compare", "rounded", "pioneer", "stay"]


def play(whole):
    """Short runs under every pair of rules, with integers of the type `whole`."""
    # In treatment 29 the predators leave B, so the rules for an empty habitat matter.
    communities = [TREATMENTS["CH", 30], TREATMENTS["NB", 29]]
    far_from_rest = np.array([20, 900, 300, 0, 0, 12], dtype=whole)
    results = {}
    for seed, (prey, predator) in enumerate(product(RULES, RULES)):
        options = {"seed": whole(seed), "rule": prey, "predator_rule": predator}
        runs = hs.replicate(
            communities,
            whole(1),
            generations=whole(8),
            burn_in=whole(2),
            truncate_prey=seed % 2 == 1,
            **options,
        )
        counts, stop = hs.disperse(communities[0], far_from_rest, **options)
        arrays = runs.counts, runs.stops, counts
        results[f"{prey}, {predator}"] = [
            stop,
            *([array.dtype.name, array.tolist()] for array in arrays),
        ]
    return results


@pytest.mark.slow
@pytest.mark.skipif(not COMPILED, reason="There is no compiled version to compare.")
def test_plain_python_gives_the_same_runs_under_every_rule():
    from support import run_without_numba  # which the subprocess has no need of

    plain = run_without_numba(__file__)
    assert json.loads(plain.splitlines()[-1]) == play(np.int64)


@pytest.mark.parametrize(
    "sizes",
    [{"replicates": 2**20}, {"generations": 2**31 - 1}, {"burn_in": 2**31 - 1}],
)
def test_the_limit_on_memory_does_not_overflow_32_bits(sizes):
    sizes = {name: np.int32(size) for name, size in sizes.items()}
    with pytest.raises(ValueError, match="Give at most 2 GB"):
        hs.replicate([TREATMENTS["CH", 30]], seed=0, **sizes)


if __name__ == "__main__":
    assert not COMPILED
    print(json.dumps(play(np.int32)))
