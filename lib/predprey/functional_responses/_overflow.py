"""Without numba, let the kernel overflow and divide by zero as compiled code does.

Python's floats are several times faster than NumPy's, but raise an error where those
give infinity or NaN. So a call is tried with Python's, and then with NumPy's.
"""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from predprey._checks import Floats
from predprey._compiled import COMPILED, Function


def retried(function: Function) -> Function:
    """Call a function as it is, and again with NumPy's floats if that raises."""

    def run(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except (ArithmeticError, ValueError):
            return function(*map(_as_numpy, arguments))

    return function if COMPILED else cast(Function, run)


def floats(array: Floats) -> Any:
    """Return an array, or without numba a view whose items are Python's floats."""
    return array if COMPILED else array.data


def _as_numpy(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_as_numpy, value))
    return np.asarray(value)[()] if isinstance(value, float | memoryview) else value


def _either(fast: Callable[[float], float], safe: np.ufunc) -> Callable[[float], float]:
    return fast if COMPILED else lambda x: fast(x) if type(x) is float else safe(x)


# The kernel uses these wherever those of `math` could raise.
exp, log = _either(math.exp, np.exp), _either(math.log, np.log)
log1p = _either(math.log1p, np.log1p)
