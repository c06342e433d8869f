"""What a notebook does without the raw data, or without numba: less, or our copy."""

import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from predprey._compiled import COMPILED
from predprey._files import write_whole
from predprey._paths import DATA
from predprey.downloads import DataUnavailable
from ._build import STORED_VARIABLE
from ._display import NOTICE, show_html, show_notice
from ._sharing import once

Amount = TypeVar("Amount")
SLOW = "Python runs here without numba, as in a browser, so long loops are slow."


def afford(full: Amount, reduced: Amount, what: str) -> Amount:
    """Return `full`, or without numba `reduced`, with a notice that says so.

    Parameters
    ----------
    full, reduced
        An amount of work, such as a number of replicates.
    what : str
        What they count, such as ``"bootstrap replicates"``.
    """
    if COMPILED:
        return full
    show_notice(
        f"{SLOW} This run uses {reduced} {what}, and the book {full}. Expect rougher "
        "results than the text describes."
    )
    return reduced


def from_raw_data(
    study: str, name: str, compute: Callable[[], pd.DataFrame]
) -> pd.DataFrame:
    """Return ``compute()``, or our stored copy of it without the raw data or numba.

    A notice says which it is. A build computes it only once, as with :func:`once`.

    Parameters
    ----------
    study, name : str
        The copy is ``data/<study>/stored_fits/<name>.csv``.
    compute : callable
        Takes no arguments, and returns estimates or summaries, never raw rows. Its
        table's index is dropped, and numbers are rounded to nine figures.
    """
    path = DATA / study / "stored_fits" / f"{name}.csv"
    if not COMPILED:
        return _stored(path, SLOW)
    try:
        fresh = once(name, compute)
    except DataUnavailable as error:
        lack = str(error).partition(" ")[0]
        return _stored(
            path,
            f"The raw data were not available when this was run: it lacked {lack}. "
            "The command 'predprey data' fetches the data.",
        )
    # A quiet line, but with a notice's plain text: nbval must see the same either way.
    show_html('<p class="pp-hint">Computed afresh from the raw data.</p>', NOTICE)
    return _kept(fresh, path)


def from_simulation(
    study: str, name: str, compute: Callable[[], pd.DataFrame]
) -> pd.DataFrame:
    """Return ``compute()``, or without numba our stored copy, with a notice.

    A build computes it only once, as with :func:`once`.

    Parameters
    ----------
    study, name : str
        The copy is ``data/<study>/stored_runs/<name>.csv``.
    compute : callable
        Takes no arguments, and returns a short table. Its index is dropped, and
        numbers are rounded to nine figures.
    """
    path = DATA / study / "stored_runs" / f"{name}.csv"
    if not COMPILED:
        return _stored(path, SLOW)
    return _kept(once(name, compute), path)


def stored_table(study: str, name: str) -> pd.DataFrame:
    """Return our stored copy of a table that some chapter computes.

    Parameters
    ----------
    study, name : str
        As given to :func:`from_raw_data` or :func:`from_simulation`.
    """
    copies = {(p.parts[-3], p.stem): p for p in sorted(DATA.glob("*/stored_*/*.csv"))}
    if (study, name) not in copies:
        known = ", ".join(map(str, copies))
        raise ValueError(f"{(study, name)} is not stored. Choose from {known}.")
    return pd.read_csv(copies[study, name])


def _stored(path: Path, why: str) -> pd.DataFrame:
    ours = "These are our own stored results, not fresh ones."
    show_notice(f"{why} {ours}", warning=True)
    return pd.read_csv(path)


def _kept(fresh: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Return a table as its copy would be read. Write or check the copy, if asked."""
    text = fresh.to_csv(index=False, float_format="%.9g", lineterminator="\n")
    table = pd.read_csv(io.StringIO(text))
    task = os.environ.get(STORED_VARIABLE)
    if task and (stale := _stale_columns(table, path)):
        if task == "check":
            raise ValueError(f"{path} is stale in {stale}. Run `make outputs`.")
        write_whole(path, text)
    return table


def _stale_columns(table: pd.DataFrame, path: Path) -> list[str]:
    stored = pd.read_csv(path) if path.is_file() else pd.DataFrame()
    if table.shape != stored.shape or list(table) != list(stored):
        return list(table.columns)
    return [name for name in table.columns if not _same(table[name], stored[name])]


def _same(ours: pd.Series, stored: pd.Series) -> bool:
    """Compare row by row, allowing what another processor's rounding would explain."""
    if not all(map(pd.api.types.is_any_real_numeric_dtype, (ours, stored))):
        return ours.equals(stored)
    near_zero = 1e-4 * min(1.0, stored.abs().max())
    return np.allclose(ours, stored, rtol=1e-3, atol=near_zero, equal_nan=True)
