"""Show a result as a few lines: what to type, its value, and what that means."""

from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

Class = TypeVar("Class", bound=type)
Function = TypeVar("Function", bound=Callable[..., tuple[Any, ...]])
MOST_LISTED = 6
WIDEST_ALIGNED = 32


def shown(**meanings: str) -> Callable[[Class], Class]:
    """Have a class show these attributes, each with its meaning and units."""

    def show(self: object) -> str:
        rows = ((f".{x}", getattr(self, x), meanings[x]) for x in meanings)
        return _lines(type(self).__name__, rows)

    def decorate(cls: Any) -> Any:
        cls.__repr__ = show
        return cls

    return decorate


class Items(tuple[Any, ...]):
    """A tuple that shows its meanings. Named fields would rename a table's columns."""

    meanings: tuple[str, ...]

    def __repr__(self) -> str:
        places = (f"[{i}]" for i in range(len(self)))
        rows = zip(places, self, self.meanings, strict=True)
        return _lines(f"{len(self)} results", rows)


def items_shown(*meanings: str) -> Callable[[Function], Function]:
    """Have the tuple that a function returns show each item's meaning and units."""

    def decorate(function: Function) -> Function:
        @wraps(function)
        def labelled(*args: Any, **keywords: Any) -> Items:
            items = Items(function(*args, **keywords))
            items.meanings = meanings
            return items

        return cast(Function, labelled)

    return decorate


def _lines(title: str, rows: Iterable[tuple[str, Any, str]]) -> str:
    cells = [(name, _brief(value), meaning) for name, value, meaning in rows]
    left = max(len(name) for name, _, _ in cells)
    middle = max(len(x) if len(x) <= WIDEST_ALIGNED else 0 for _, x, _ in cells)
    return title + "".join(f"\n  {a:{left}}  {b:{middle}}  {c}" for a, b, c in cells)


def _brief(x: Any) -> str:
    """Return a value in one line, with numbers rounded and long arrays summarised."""
    if isinstance(x, np.ndarray) and x.size > MOST_LISTED:
        low, high = (_brief(f.reduce(x, axis=None)) for f in (np.fmin, np.fmax))
        span = f"of {low}" if low == high else f"in [{low}, {high}]"
        return f"{' × '.join(map(str, x.shape))} values {span}"
    if isinstance(x, np.ndarray | np.generic):
        return _brief(x.tolist())
    if isinstance(x, float):
        return f"{x:.5g}"
    if isinstance(x, list | tuple):
        inside = ", ".join(map(_brief, x))
        return f"[{inside}]" if isinstance(x, list) else f"({inside})"
    if isinstance(x, dict):
        return "{" + ", ".join(f"{key!r}: {_brief(x[key])}" for key in x) + "}"
    if hasattr(x, "columns"):
        return f"a table of {len(x)} × {len(x.columns)}"
    if is_dataclass(x):
        if "\n" in repr(x):  # a result, which has lines of its own
            return f"{type(x).__name__}(…)"
        given = (f.name for f in fields(x) if getattr(x, f.name) != f.default)
        inside = ", ".join(f"{name}={_brief(getattr(x, name))}" for name in given)
        return f"{type(x).__name__}({inside})"
    return str(getattr(x, "__name__", repr(x)))
