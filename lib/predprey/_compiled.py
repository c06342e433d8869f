"""How the inner loops are compiled."""

import os
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

#: False in a browser, or wherever else numba is missing or switched off.
COMPILED = os.environ.get("NUMBA_DISABLE_JIT", "0") == "0" and bool(find_spec("numba"))


def compile_too(*functions: Callable[..., Any], inline: bool = False) -> None:
    """Let compiled code call these plain functions, which stay as they are."""
    if COMPILED:
        from numba.extending import register_jitable

        for function in functions:
            register_jitable(error_model="numpy", forceinline=inline)(function)


def inlined(function: Function) -> Function:
    """Compile a small function into each function that calls it."""
    if not COMPILED:
        return function
    from numba import njit

    return cast(Function, njit(inline="always", error_model="numpy")(function))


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
    return cast(Function, fast)
