"""Input checks whose messages name the value and the remedy."""

import math
from collections.abc import Container, Sequence
from numbers import Real
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
#: One number, or an array of them.
Value = TypeVar("Value", float, Floats)


def numbers(name: str, values: ArrayLike, *, zero_ok: bool = True) -> Floats:
    """Return `values` as a new array of finite floats, none of them negative."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold only numbers: {error}.") from None
    least = array.min(initial=math.inf)  # NaN, if any is
    if not (least >= 0 if zero_ok else least > 0) or array.max(initial=0) == math.inf:
        bad = ~np.isfinite(array) | (array < 0 if zero_ok else array <= 0)
        where = f"[{np.flatnonzero(bad)[0]}]" if array.ndim else ""
        wanted = "of 0 or more" if zero_ok else "above 0"
        raise ValueError(
            f"{name}{where} is {array[bad][0]:g}. Give a finite number {wanted}."
        )
    return array


def whole_number(name: str, value: int, *, least: int) -> None:
    """Refuse anything but an integer of at least `least`."""
    if not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{name} is {value!r}. Give an integer of {least} or more.")


def switch(name: str, value: bool) -> bool:
    """Refuse anything but True or False: any word at all would count as True."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} is {value!r}. Give True or False.")
    return bool(value)


def one_of(name: str, value: str, choices: Sequence[str]) -> None:
    """Refuse a word that is not among the `choices`."""
    if value not in choices:
        raise ValueError(f"{name} is {value!r}. Choose one of {', '.join(choices)}.")


def instance(name: str, value: object, kind: type, source: str) -> None:
    """Refuse a value of the wrong class, and say where the right one comes from."""
    if not isinstance(value, kind):
        raise TypeError(
            f"{name} has type {type(value).__name__}, not {kind.__name__}. "
            f"Give {source}."
        )


def number(name: str, value: ArrayLike, *, zero_ok: bool = True) -> float:
    """Return `value` as one finite float that is not negative."""
    if isinstance(value, float) and 0 < value < math.inf:
        return float(value)
    if value is None:
        raise ValueError(f"{name} is None. Give a number.")
    array = numbers(name, value, zero_ok=zero_ok)
    if array.ndim:
        raise ValueError(f"{name} is {value!r}. Give a single number.")
    return float(array)


def signed_number(name: str, value: float) -> float:
    """Return `value` as one finite float, of either sign."""
    if not (isinstance(value, Real) and math.isfinite(value)):
        raise ValueError(f"{name} is {value!r}. Give a finite number.")
    return float(value)


def number_fields(parameters: object, *, zero_ok: Container[str] = ()) -> None:
    """Make each field of a frozen dataclass a float, above 0 unless in `zero_ok`."""
    for name, value in vars(parameters).items():
        checked = number(name, value, zero_ok=name in zero_ok)
        object.__setattr__(parameters, name, checked)


def together(**named: ArrayLike) -> tuple[Floats, ...]:
    """Return checked numbers, broadcast to one shape."""
    arrays = {name: numbers(name, values) for name, values in named.items()}
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{k} has shape {v.shape}" for k, v in arrays.items())
        raise ValueError(f"{shapes}. Give equal shapes, or single numbers.") from None


def generator(seed: int | np.random.Generator) -> np.random.Generator:
    """Return the random generator for `seed`."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"seed is {seed!r}. Give an integer of 0 or more, or a NumPy Generator."
        ) from None
