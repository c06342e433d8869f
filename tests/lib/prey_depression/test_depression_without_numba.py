"""In a browser the kernels run as plain Python, and NumPy's own integers are 32-bit."""

import json

import pytest
import seeded_runs

from support import run_without_numba


@pytest.fixture(scope="module")
def plain():
    found = json.loads(run_without_numba(seeded_runs.__file__))
    assert not found["compiled"]
    return found


def test_every_rule_and_kernel_gives_the_same_results(plain):
    for name, values in seeded_runs.results().items():
        assert plain["results"][name] == pytest.approx(values, rel=1e-9), name


@pytest.mark.parametrize("restart_timer", [False, True])
def test_totals_may_pass_32_bits(plain, restart_timer):
    totals = seeded_runs.long_hiding(restart_timer)
    assert max(totals) > 2**32
    assert plain["totals"][restart_timer] == totals
