"""Take named columns from a table: a DataFrame, a dict or a file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, BinaryIO, ForwardRef

import numpy as np
from numpy.typing import ArrayLike

from predprey import _moved
from predprey._checks import Floats, numbers
from predprey._lazy import pd

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    DataFrame = ForwardRef("pd.DataFrame", module=__name__)

InMemory = DataFrame | Mapping[str, ArrayLike]
Table = InMemory | str | os.PathLike[str] | BinaryIO


def load(
    label: str, table: Table, names: Sequence[str], optional: Sequence[str] = ()
) -> InMemory:
    """Return a table that has the named columns under exactly those names."""
    if isinstance(table, pd.DataFrame | Mapping) and all(n in table for n in names):
        return table
    read = _moved.fetch(__name__, "read")
    return pd.DataFrame(read(label, table, names, optional))


def columns(label: str, table: Table, names: Sequence[str]) -> list[Floats]:
    """Return the named columns as equally long arrays. A single number is repeated."""
    table = load(label, table, names)
    try:
        found = [numbers(str(name), table[name]) for name in names]
    except ValueError as error:
        raise ValueError(f"{error} Leave out any row with a gap.") from None
    rows = max((column.size for column in found if column.ndim), default=-1)
    if rows < 0 or any(column.shape not in ((), (rows,)) for column in found):
        shapes = [column.shape for column in found]
        raise ValueError(
            f"The columns {names} have shapes {shapes}. Give one value a row."
        )
    return [column if column.ndim else np.full(rows, column) for column in found]
