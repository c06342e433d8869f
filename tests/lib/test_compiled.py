"""What a reader may write in a `model.py` that a kernel compiles."""

import runpy

import pytest

from predprey._compiled import COMPILED

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not COMPILED, reason="needs numba")]
MODEL = """\
import numpy as np
def total(N1, N2):
    return {}
"""
KERNEL = """\
import runpy, types
from predprey._compiled import compile_too, compiled, inner
total = runpy.run_path(__file__.replace("_kernel.py", "model.py"))["total"]
compile_too(types.SimpleNamespace(total=total))
@inner
def _share(N1, N2):
    return N1 / total(N1, N2)
@compiled
def share(N1, N2):
    return _share(N1, N2)
"""


def share_with(equation, folder):
    (folder / "model.py").write_text(MODEL.format(equation))
    (folder / "_kernel.py").write_text(KERNEL)
    return runpy.run_path(str(folder / "_kernel.py"), run_name=__name__)["share"]


def test_an_equation_may_make_an_array(tmp_path):
    share = share_with("np.array([N1, N2]).sum()", tmp_path)
    assert share(1.0, 3.0) == 0.25


def test_one_that_cannot_be_compiled_is_named_briefly(tmp_path, monkeypatch):
    share = share_with("np.clip(N1 + N2, 0, 9)", tmp_path)
    with pytest.raises(TypeError, match=r"model\.py, see line 3.*np\.minimum") as error:
        share(1.0, 3.0)
    assert error.value.__context__ is None
    monkeypatch.setenv("NUMBA_FULL_TRACEBACKS", "1")
    with pytest.raises(Exception, match="nopython"):
        share(1.0, 3.0)
