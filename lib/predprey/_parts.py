"""Put a reader's own functions in place of those of a study's `model.py`."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import cache
from threading import Lock
from types import CellType, FunctionType, ModuleType
from typing import Any

import numpy as np

from predprey._compiled import COMPILED, inner
from predprey._describe import describe, is_editable, reached
from predprey._replicates import announce

#: A function that stands in for the one of its name in `model.py`.
Part = Callable[..., Any]
CANNOT_COMPILE = (
    "numba cannot compile your {}, so it runs as plain Python, perhaps a hundred times "
    "more slowly. To be quick, keep to arithmetic, `if` and functions such as np.exp, "
    "and take values from plain numbers, not from a dictionary or an object."
)
_kernels: dict[tuple[str, str], ModuleType] = {}


def own_parts(model: ModuleType, parts: Mapping[str, Part]) -> dict[str, Part]:
    """Check the parts, and return those that differ from the functions of `model`.

    A lesson shows the paper's functions and passes them on. Until a reader edits one,
    it has the same code as its original, and so keeps the fast path.
    """
    own = {}
    for name, part in parts.items():
        original = vars(model).get(name)
        if part is original and part is not None:
            continue
        if not is_editable(original):
            known = [x for x, f in vars(model).items() if is_editable(f)]
            raise TypeError(
                f"{name!r} is neither an argument nor a part of the model. Choose from "
                f"{', '.join(get_close_matches(name, known, 3, 0.8) or known)}."
            )
        if describe(part) != describe(original):
            _check_arguments(name, part, model)
            own[name] = part
    return own


def with_parts(model: ModuleType, own: Mapping[str, Part]) -> Any:
    """Return `model` with some functions replaced, even where its others call them."""
    if not own:
        return model
    copy = _copy(model, {})
    vars(copy).update(own)
    return copy


def kernel_with(kernel: ModuleType, model: ModuleType, own: Mapping[str, Part]) -> Any:
    """Return `kernel`, built on `model` with some functions replaced.

    It is compiled on first use, or runs as plain Python if numba cannot compile it.
    """
    if not own:
        return kernel
    # Compiled code keeps the values that it was compiled with, so they are in the key.
    key = kernel.__name__, describe(dict(own))
    if key not in _kernels:
        _kernels[key] = _rebuilt(kernel, model, own)
    return _kernels[key]


def _check_arguments(name: str, part: Any, model: ModuleType) -> None:
    wanted = _arguments(vars(model)[name])
    call = f"{name}({', '.join(wanted)})"
    if not callable(part):
        raise TypeError(f"{name} is {part!r}. Give a function, like {call}.")
    takes = inspect.signature(part)
    try:
        given = takes.bind(*wanted).arguments
    except TypeError:
        raise TypeError(
            f"Your {name} takes {takes}, but is called as {call}. Take just those "
            "arguments, and any constants of your own with default values."
        ) from None
    symbols = {x for f in vars(model).values() if is_editable(f) for x in _arguments(f)}
    mistaken = dict.fromkeys(takes.parameters.keys() - given, "keeps its default value")
    if isinstance(part, FunctionType):  # a notebook is full of leftover Ns and Ps
        enclosed = part.__code__.co_freevars  # these were put there on purpose
        for read, value in reached(part).items():
            if read not in enclosed and not callable(value):
                mistaken[read] = "is whatever was last given that name outside it"
    for symbol in sorted(symbols & mistaken.keys()):
        warnings.warn(
            f"Your {name} is called as {call}, so its {symbol} {mistaken[symbol]}. It "
            f"is not the model's {symbol}, which this function cannot see. Rename a "
            "constant of your own, or else keep to the arguments.",
            stacklevel=1,  # one place, so that it is said once
        )


@cache
def _arguments(function: Part) -> list[str]:
    return list(inspect.signature(function).parameters)


def _copy(module: ModuleType, swaps: Mapping[int, object]) -> ModuleType:
    """Return a module whose functions see its own names, with some values swapped."""
    copy = ModuleType(module.__name__)
    for name, value in vars(module).items():
        plain = inspect.unwrap(value) if callable(value) else value
        if getattr(plain, "__globals__", None) is vars(module):
            value = _rebound(plain, vars(copy), plain.__closure__)
        vars(copy)[name] = swaps.get(id(value), value)
    return copy


def _rebound(function: Any, names: dict[str, Any], closure: Any) -> FunctionType:
    copy = FunctionType(function.__code__, names, None, function.__defaults__, closure)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _frozen(part: Any, copies: dict[object, FunctionType]) -> Any:
    """Return a copy for compiled code, which holds the values that it reaches now."""
    if not is_editable(part):
        return part
    if part not in copies:
        names = {"__name__": part.__module__}
        cells = {name: CellType() for name in part.__code__.co_freevars}
        copies[part] = _rebound(part, names, tuple(cells.values()))
        inner(copies[part], makes_arrays=True)
        for name, value in reached(part).items():
            names[name] = _frozen(value, copies)
            if name in cells:
                cells[name].cell_contents = names[name]
    return copies[part]


def _rebuilt(
    kernel: ModuleType, model: ModuleType, own: Mapping[str, Part]
) -> ModuleType:
    equations = with_parts(model, own)
    copies: dict[object, FunctionType] = {}
    vars(equations).update({k: _frozen(f, copies) for k, f in vars(equations).items()})
    swaps = {
        id(f): vars(equations)[k] for k, f in vars(model).items() if is_editable(f)
    }
    swaps[id(model)] = equations
    result, plain, fast = (_copy(kernel, swaps) for _ in range(3))
    for name, function in vars(fast).items():
        if getattr(function, "__globals__", None) is vars(fast):
            inner(function, makes_arrays=True)
            if hasattr(vars(kernel)[name], "__wrapped__"):  # it is marked @compiled
                vars(result)[name] = _either(function, vars(plain)[name], list(own))
    return result


def _either(function: Part, plain: Part, names: list[str]) -> Part:
    """Return `function` compiled, with `plain` to fall back on."""
    plain = np.errstate(all="ignore")(plain)
    if not COMPILED:
        return plain
    from numba import njit, typeof

    fast, yours = njit(nogil=True, error_model="numpy")(function), ", ".join(names)
    chosen: list[Part] = []
    lock = Lock()

    def run(*arguments: Any) -> Any:
        with lock:  # replicates start together
            if not chosen:
                announce(f"Compiling the model with your {yours}.")
                try:
                    fast.compile(tuple(map(typeof, arguments)))
                    chosen.append(fast)
                except Exception:  # numba has many; a real fault shows in plain Python
                    announce(CANNOT_COMPILE.format(yours))
                    chosen.append(plain)
        return chosen[0](*arguments)

    return run
