"""`analyse`, which does all that `predprey fit` does: read, decide, fit, show."""

from collections.abc import Callable, Sequence

import numpy as np

from predprey._tables import Table
from predprey_fit.decide import decide
from predprey_fit.decide.options import DecideOptions, texts
from predprey_fit.fit import fit
from predprey_fit.fit.options import FitOptions
from predprey_fit.read import ReadOptions, read
from predprey_fit.show import show
from predprey_fit.show.result import Analysis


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

    Raises
    ------
    ValueError
        If the table cannot be read beyond doubt, with the row, column and remedy.
    """
    chosen = {
        "prey": prey_column,
        "predators": predators_column,
        "eaten": eaten_column,
        "remaining": remaining_column,
        "time": time_column,
    }
    how_to_read = ReadOptions(chosen, sheet, decimal)
    how_to_decide = DecideOptions(
        chosen,
        {"predators": predators, "time": time},
        "parasitised" if isinstance(prey, str) and prey == "parasitized" else prey,
        errors,
        predator_density,
        texts("by", by),
        texts("pool", pool),
        texts("where", where),
        None if controls is None else texts("controls", controls),
        texts("block", block),
        time_unit or "",
    )
    how_to_fit = FitOptions(replicates, bootstrap, seed, on_progress)

    cells = read(table, how_to_read)
    data = decide(cells, how_to_decide)
    results = fit(data, how_to_fit)
    return show(results)
