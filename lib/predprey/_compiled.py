"""How the inner loops are compiled."""

import os
import re
from collections.abc import Callable
from functools import wraps
from importlib.util import find_spec
from inspect import getmembers, isfunction
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast
from zlib import crc32

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

#: False in a browser, or wherever else numba is missing or switched off.
COMPILED = os.environ.get("NUMBA_DISABLE_JIT", "0") == "0" and bool(find_spec("numba"))


def inner(function: Function, *, makes_arrays: bool = False) -> Function:
    """Let compiled code call a plain function, which stays as it is."""
    if COMPILED:
        from numba.extending import register_jitable

        # Counting references to arrays (_nrt) costs more than most such functions do.
        bare = {"forceinline": True, "no_cfunc_wrapper": True, "_nrt": makes_arrays}
        register_jitable(error_model="numpy", **bare)(function)
    return function


def compile_too(module: ModuleType) -> None:
    """Let compiled code call each function of a study's `model.py`."""
    for _, function in getmembers(module, isfunction):
        inner(function, makes_arrays=True)  # as a reader's edit may


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the result if there is anywhere to write it."""
    if not COMPILED:
        # Compiled code overflows and divides by zero in silence.
        return np.errstate(all="ignore")(function)
    from numba import njit

    # numba's cache notices an edit to the function's own file alone, and is filed under
    # the function's name. So the name stands for the study's equations too.
    model = Path(function.__code__.co_filename).with_name("model.py")
    if model.is_file():
        function.__qualname__ += f"_{crc32(model.read_bytes()):x}"
    try:
        fast = njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # both the package and the user's cache folder are read-only
        fast = njit(nogil=True, error_model="numpy")(function)
    return cast(Function, _explained(fast, model))


def _explained(fast: Callable[..., Any], model: Path) -> Callable[..., Any]:
    """Put a few sentences in place of numba's pages, if an edit will not compile."""
    from numba.core.errors import NumbaError

    @wraps(fast, updated=())
    def run(*arguments: Any) -> Any:
        try:
            return fast(*arguments)
        except NumbaError as error:
            if os.environ.get("NUMBA_FULL_TRACEBACKS"):
                raise
            line = re.search(r'model\.py"?(?:, line | \()(\d+)', str(error))
        raise TypeError(
            f"numba cannot compile {model.parent.name}. If you edited {model}"
            f"{f', see line {line[1]}' if line else ''}: its equations are given one "
            "number at a time, so use np.minimum, np.maximum or `a if test else b` in "
            "place of np.clip or np.where, and nothing of SciPy's. Or set "
            "NUMBA_DISABLE_JIT=1 to run it as it is, slowly. NUMBA_FULL_TRACEBACKS=1 "
            "shows numba's own error."
        )

    return run
