"""The kernel gives the same numbers as plain Python, as in a browser, and compiled."""

import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

import predprey.predation_hazard as ph
from predprey._compiled import COMPILED
from predprey.predation_hazard._kernel import best_effort
from predprey.predation_hazard._parameters import traits
from support import run_without_numba

MODELS = [1, 2, 3, 4]
TINY, HUGE = 5e-324, 1.7e308
CHUB = ph.Forager(
    size=2120, k=0.455, omega=0.005, a=0.15, h=0.2, alpha=0.05, theta=0.03
)
CHANGES = [
    {},
    *({name: 0} for name in ("h", "alpha", "theta")),
    *(
        {name: edge}
        for name in ("size", "k", "a", "h", "alpha", "theta")
        for edge in (TINY, HUGE)
    ),
    # Upkeep takes all the time that there is, and all but a rounding error of it.
    dict(size=24, k=1, omega=1, h=1),
    dict(size=24, k=1, omega=1, h=np.nextafter(1, 0)),
    # Products that overflow, some of which then meet a zero.
    dict(a=HUGE, h=HUGE),
    dict(a=HUGE, h=0),
    dict(k=HUGE, theta=HUGE, alpha=HUGE),
    dict(size=HUGE, omega=HUGE, h=0),
]
AMOUNTS = list(product([0.0, TINY, 30.0, 300.0, HUGE], [0.0, TINY, 2.0, HUGE]))
TRIALS = pd.DataFrame(
    [
        (300, 1, 6, 10),
        (40, 2, 6, 1e6),  # everything is gone after the first step
        (0, 1, 6, 10),
        (300, 0, 0, 0),
        (HUGE, HUGE, 6, 1),
        (300, 1, HUGE, 1),
    ],
    columns=["pellets", "sunfish", "chubs", "hours"],
)


def results(model):
    """Return a row for each chub: its efforts, found two ways, and what is eaten."""
    rows = []
    for change in CHANGES:
        chub = replace(CHUB, **change)
        efforts = ph.effort(chub, model, *np.transpose(AMOUNTS))
        # Python's own floats raise on division by zero, where NumPy's do not.
        direct = [best_effort(model, traits(chub, model), r, p) for r, p in AMOUNTS]
        night = ph.predict(chub, model, TRIALS)
        rows.append([*efforts, *direct, *night.pellets_eaten, *night.chubs_eaten])
    return np.array(rows)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    if not COMPILED:
        pytest.skip("needs numba, to have something to compare with")
    file = tmp_path_factory.mktemp("plain") / "results.npy"
    run_without_numba("-W", "error::RuntimeWarning", __file__, file)
    return dict(zip(MODELS, np.load(file), strict=True))


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_plain_python_agrees_with_the_compiled_kernel(plain, model):
    for change, ours, theirs in zip(CHANGES, plain[model], results(model), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-9, err_msg=str(change))


if __name__ == "__main__":
    assert not COMPILED
    np.save(sys.argv[1], [results(model) for model in MODELS])
