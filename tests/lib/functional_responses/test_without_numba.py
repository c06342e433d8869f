"""The kernels give the same answers as plain Python, as they run in a browser.

Run as a script, this file saves its answers in the file that it is given.
"""

import pickle
import sys
import warnings
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

import predprey.functional_responses as fr
from predprey._compiled import COMPILED
from predprey.functional_responses import _overflow
from predprey.functional_responses._errors import on_fitted_scale
from predprey.functional_responses._fitting import best_fit
from predprey.functional_responses._parameters import PARAMETERS
from predprey.functional_responses._search import Search
from support import run_without_numba

pytestmark = pytest.mark.slow

N, P = np.array([5, 10, 20, 80] * 2), np.repeat([1, 4], 4)
EATEN = np.array([2, 4, 7, 12, 4, 8, 14, 30])
SUPPLIES = {
    "depleted": {},
    "replaced": {"depleted": False},
    "parasitised": {"parasitoid": True},
}
# Prey, predators, eaten and duration.
AWKWARD = {
    "nearly all eaten": (N, P, N - (N * P == 80), 1),
    "nearly none eaten": (N, P, N * P == 320, 1),
    "all or nothing": (N, P, N * (N > 10), 1),
    "vast numbers": (N * 1e10, P**10, EATEN * 1e10, 1e-12),
    "beyond floating point": (N * 1e70, P * 1e40, EATEN, 1e150),
}


def fits():
    """Yield each case's name, experiment, model and errors."""
    kinds = product(SUPPLIES, ["lognormal", "binomial", "poisson"], PARAMETERS)
    for supply, errors, model in kinds:
        if (supply, errors) == ("replaced", "binomial"):
            continue
        for deaths in (0, 0.02):
            data = fr.Experiment(N, P, EATEN, 3, mortality=deaths, **SUPPLIES[supply])
            yield ("ordinary", supply, errors, model, deaths), data, model, errors
    for (name, trials), model in product(AWKWARD.items(), PARAMETERS):
        for errors in ["binomial", "poisson"] + ["lognormal"] * all(trials[2]):
            yield (name, errors, model), fr.Experiment(*trials), model, errors


def extreme_predictions():
    sizes = [1e-320, 1e-200, 1.0, 1e200]
    prey, duration = np.meshgrid([0, 1e-200, 5, 1e200], [0, 1, 1e200])
    shapes = [("H2", {}), ("HV", {"m": 900}), ("HQ", {"q": 900}), ("HQ", {"q": -0.9})]
    found = []
    for (model, extra), a, b, supply, deaths in product(
        shapes, sizes, [0, 1e200], SUPPLIES.values(), [0, 0.1]
    ):
        response = fr.FunctionalResponse(model, a, b, **extra)
        found += [
            fr.prey_eaten(response, prey, 4, duration, mortality=deaths, **supply)
        ]
    return np.array(found)


def watched(function, *arguments):
    """Return a result, and whether any part had to be redone with NumPy's floats."""
    converted, convert = [], _overflow._as_numpy
    with patch.object(
        _overflow, "_as_numpy", lambda x: converted.append(1) or convert(x)
    ):
        return function(*arguments), bool(converted)


def answers():
    found = {"compiled": COMPILED, "fits": {}}
    for name, data, model, errors in fits():
        search = Search(data, model, False, errors)
        if name[0] == "ordinary":
            fit = best_fit(data, model, False, errors)
            found["fits"][name] = [fit.log_likelihood, *fit.estimates.values()]
        else:
            # On a ridge the estimates are arbitrary, so only the deviance is compared.
            search.most_steps = 50
            seen = on_fitted_scale(errors, data.eaten)[np.newaxis]
            found["fits"][name] = search.from_grid(seen).sums_of_squares
    found["predictions"], found["predictions retried"] = watched(extreme_predictions)
    # A start at which the likelihood is undefined must count as a failed fit.
    search = Search(fr.Experiment(N, P, EATEN), "HV", False, "binomial")
    starts = np.array([[800.0, 0, 0], [-800.0, 0, 0], [np.nan, 0, 0]])
    lost, found["fits retried"] = watched(
        search.from_starts, np.tile(EATEN * 1.0, (3, 1)), starts
    )
    found["lost"] = lost.converged
    table = {"prey": N, "predators": P, "eaten": EATEN}
    found["intervals"] = fr.analyse(table, replicates=20).estimates
    return found


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    if not COMPILED:
        pytest.skip("needs numba, to compare with")
    file = tmp_path_factory.mktemp("plain") / "answers.pickle"
    run_without_numba(__file__, file)
    return answers(), pickle.loads(file.read_bytes())


def test_the_awkward_cases_are_ones_that_python_would_raise_on(both):
    compiled, plain = both
    assert compiled["compiled"] and not plain["compiled"]
    assert plain["predictions retried"] and plain["fits retried"]


@pytest.mark.parametrize("kind", ["ordinary", *AWKWARD])
def test_fits_are_the_same(both, kind):
    compiled, plain = (each["fits"] for each in both)
    for name in (name for name in compiled if name[0] == kind):
        same = pytest.approx(compiled[name], rel=1e-6, abs=1e-8, nan_ok=True)
        assert plain[name] == same, name


def test_predictions_overflow_in_the_same_way(both):
    np.testing.assert_allclose(*(each["predictions"] for each in both), rtol=1e-9)


def test_a_hopeless_start_fails_in_silence(both):
    compiled, plain = (list(each["lost"]) for each in both)
    assert compiled == plain and not plain[-1]


def test_a_seed_gives_the_same_intervals(both):
    ends = (each["intervals"][["estimate", "low", "high"]] for each in both)
    np.testing.assert_allclose(*ends, rtol=1e-4, atol=1e-8)


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    Path(sys.argv[1]).write_bytes(pickle.dumps(answers()))
