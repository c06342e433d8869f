"""`analyse`, which does all that `predprey fit` does: read, decide, take, fit, show."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from predprey._tables import Table
from predprey_fit.data import Data
from predprey_fit.decide import decide
from predprey_fit.decide.fitted import fitted_columns
from predprey_fit.decide.joining import join
from predprey_fit.decide.vocabulary import roles_named
from predprey_fit.fit import fit
from predprey_fit.fit.options import FitOptions
from predprey_fit.read import read
from predprey_fit.read.many import Files
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import ROLES, Reading, Saved, said
from predprey_fit.show import show
from predprey_fit.show.result import Analysis
from predprey_fit.take import take
from predprey_fit.wording import row_name

PREVIEWED_ROWS = 6


def analyse(
    table: Table | Sequence[Table],
    *,
    prey: str | None = None,
    errors: str | None = None,
    replicates: int | None = None,
    seed: int | np.random.Generator = 0,
    time: float | None = None,
    predators: float | None = None,
    prey_column: str | None = None,
    predators_column: str | None = None,
    eaten_column: str | None = None,
    time_column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    remaining_column: str | None = None,
    by: str | Sequence[str] = (),
    pool: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    controls: str | Sequence[str] | None = None,
    predator_density: bool = False,
    bootstrap: str = "robust",
    on_progress: Callable[[float, str], object] | None = None,
    block: str | Sequence[str] = (),
    time_unit: str | None = None,
    dead_column: str | None = None,
    leave_out: str | int | Sequence[str | int] = (),
    separator: str | None = None,
    header_row: int | None = None,
    reading: Saved | None = None,
) -> Analysis:
    r"""Find the type of a response, fit it, and compare models and groups.

    Models with k parameters, counting σ for lognormal errors, are ranked on n rows by

    .. math:: \mathrm{AICc} = -2 \ln L + 2k + \frac{2k(k+1)}{n-k-1}

    Parameters
    ----------
    table : pandas.DataFrame, dict, path or open file; or a folder, or a list of these
        A row for each trial, with the prey offered, the prey eaten or remaining, and
        perhaps the predators and duration. A file may be CSV, TSV or xlsx. Several are
        joined, with their names in a column "file". A trial that is in two of them is
        counted once, and a file that cannot be used is named in a warning.
    prey : {"depleted", "replaced", "parasitised"}, optional
        Whether eaten prey were gone, were replaced, or stayed as hosts. The default is
        "depleted", unless a column headed "supply" has one of these words in every row.
    errors : {"lognormal", "binomial", "poisson"}, optional
        By default whole counts are binomial if depleted and Poisson if replaced, and
        anything else is lognormal.
    replicates : int, optional
        Bootstrap replicates for each model. 0 skips the intervals and tests. The
        default is 2,000. Without numba it is as few as 100, and the report says so.
    seed : int or numpy.random.Generator
        Fixes the bootstrap.
    time, predators : float, optional
        The duration and the number of predators, for a table without that column. Each
        is 1 by default. The duration's unit is that of the results.
    prey_column, predators_column, eaten_column, time_column : str, optional
        A heading, or a column's number as text. An empty `time_column` means none.
    sheet : str, optional
        The sheet of a workbook, if several have such a table.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the numbers leave it in doubt.
    remaining_column : str, optional
        The survivors, in place of the number eaten.
    by : str or list of str
        Columns whose groups are to be fitted separately, and compared.
    pool : str or list of str
        Columns whose groups are to be pooled without a warning.
    where : str or list of str
        Conditions on the rows to use, such as ``"species=A"`` or ``"day!=1"``.
    controls : str or list of str, optional
        The same, for the rows that had no predator. By default they are found by their
        count or label; ``""`` turns the labels off.
    predator_density : bool
        The predators are a density, so BD and CM use P in place of P − 1.
    bootstrap : {"robust", "parametric"}
        "robust" allows for overdispersion in the intervals, weights and tests.
        "parametric" takes the errors at their word.
    on_progress : callable, optional
        Called before each step with the share done, from 0 to 1, and the step's name.
    block : str or list of str
        The column that names animals, arenas or blocks that were used again. Intervals
        and tests allow for it. With several, each combination of labels is one block.
    time_unit : str, optional
        Names the unit of the durations, such as "h". Plain numbers are not converted.
    dead_column : str, optional
        With `remaining_column`, the prey that died but were not eaten.
    leave_out : int, str or list of these
        The numbers of rows not to use, or "bad" for all that cannot be fitted.
    separator : {"comma", "semicolon", "tab", "space"}, optional
        Between the columns of a text file.
    header_row : int, optional
        The row of a file that has the headings, or 0 if none has.
    reading : dict or path, optional
        `Analysis.reading`, whole or in part, or a JSON file of it or of a whole result.
        It settles all that it says. Other arguments overrule it.

    Raises
    ------
    ValueError
        If the table cannot be read beyond doubt, with the row, column and remedy.
    """
    options = locals()
    how_to_fit = FitOptions(replicates, bootstrap, seed, on_progress)
    found = show(fit(take_from(**options), how_to_fit))
    path = table if isinstance(table, str | PathLike) else getattr(table, "name", None)
    if isinstance(path, str | PathLike):
        return replace(found, _source=Path(path).name)
    return found


def take_from(table: Table | Sequence[Table], **options: Any) -> Data:
    """Read a table, decide how, and take its trials. `options` are `analyse`'s."""
    sheet, settings = _open(table, options)
    return take(sheet, *decide(sheet, settings))


class Preview(NamedTuple):
    """The top of a table. Each column has its name for arguments, and any role."""

    names: list[str]
    headings: list[str]
    roles: list[str]
    rows: list[tuple[str, list[str]]]
    size: int
    sheets: list[str]
    reading: Reading


def preview(table: Table | Sequence[Table], **options: Any) -> Preview:
    """Return what a form shows, even if the columns or rows are still in doubt."""
    sheet, settings = _open(table, options)
    found = settings
    with suppress(ValueError):
        found = fitted_columns(sheet, settings)[0]
        found = decide(sheet, settings)[0]
    columns = range(len(sheet.headings))
    top = sheet.select(range(min(len(sheet.rows), PREVIEWED_ROWS)))
    cells = zip(*(top.labels(k) for k in columns), strict=True)
    return Preview(
        names := list(map(sheet.name, columns)),
        list(sheet.headings),
        [found.columns.get(name, "") for name in names],
        list(zip(map(row_name, top.rows), map(list, cells), strict=True)),
        len(sheet.rows),
        list(sheet.sheets),
        found,
    )


def _open(
    table: Table | Sequence[Table], options: dict[str, Any]
) -> tuple[Sheet, Reading]:
    named = {role: options.get(f"{role}_column") for role in ROLES}
    given = {name: options.get(name) for name in Reading().saved()}
    settings = said(options.get("reading"), named, **given)
    cells = read(table, settings, partial(roles_named, settings))
    return join(cells, settings) if isinstance(cells, Files) else cells, settings
