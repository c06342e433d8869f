"""What a reader may write in a `model.py` that a kernel compiles."""

from types import SimpleNamespace

import numpy as np
import pytest

from predprey._compiled import compile_too, inner


def total(N1, N2):
    return np.array([N1, N2]).sum()


@inner
def _share(N1, N2):
    return N1 / total(N1, N2)


@pytest.mark.slow
def test_an_equation_may_make_an_array():
    numba = pytest.importorskip("numba")
    compile_too(SimpleNamespace(total=total))
    assert numba.njit(lambda: _share(1.0, 3.0))() == 0.25
