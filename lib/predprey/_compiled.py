"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

inlined = njit(inline="always", error_model="numpy")


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the result if there is anywhere to write it."""
    try:
        fast = njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # both the package and the user's cache folder are read-only
        fast = njit(nogil=True, error_model="numpy")(function)
    return cast(Function, fast)
