"""What a notebook does without the raw data, or without numba: less, or our copy."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar
from zlib import crc32

import numpy as np

from predprey._compiled import COMPILED
from predprey._describe import code_of, describe, is_editable, reached
from predprey._files import write_whole
from predprey._lazy import pd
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

    A notice says which it is, and names any input that has changed since the copy was
    made. A build computes it only once, as with :func:`once`.

    Parameters
    ----------
    study, name : str
        The copy is ``data/<study>/stored_fits/<name>.csv``.
    compute : callable
        Takes no arguments, and returns estimates or summaries, never raw rows. Its
        table's index is dropped, and numbers are rounded to nine figures.
    """
    path = DATA / study / "stored_fits" / f"{name}.csv"
    inputs = _inputs(compute)
    if not COMPILED:
        return _stored(path, inputs, SLOW)
    try:
        fresh = once(name, compute)
    except DataUnavailable as error:
        lack = str(error).partition(" ")[0]
        return _stored(
            path,
            inputs,
            f"The raw data were not available when this was run: it lacked {lack}. "
            "The command 'predprey data' fetches the data.",
        )
    # A quiet line, but with a notice's plain text: nbval must see the same either way.
    show_html('<p class="pp-hint">Computed afresh from the raw data.</p>', NOTICE)
    return _kept(fresh, path, inputs)


def from_simulation(
    study: str,
    name: str,
    compute: Callable[[], pd.DataFrame],
    *,
    smaller: Callable[[], pd.DataFrame] | None = None,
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
    smaller : callable, optional
        A cheaper `compute`. Without numba it runs in place of the copy, once any value
        or function that `compute` uses has changed. If there is none, the notice says
        that the copy ignores the change.
    """
    path, inputs = DATA / study / "stored_runs" / f"{name}.csv", _inputs(compute)
    if COMPILED:
        return _kept(once(name, compute), path, inputs)
    if smaller and (changed := _changed(path, inputs)):
        show_notice(
            f"{SLOW} Our stored results do not apply, since you changed {changed}. "
            "This is a fresh run, smaller and rougher than the book's."
        )
        return _as_read(_as_text(smaller()))
    return _stored(path, inputs, SLOW)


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


def _inputs(compute: Callable[[], object]) -> dict[str, str]:
    """Return a checksum for each function and value that a computation reaches."""
    found: dict[str, str] = {}
    met: list[FunctionType] = []

    def add(name: str, thing: Any) -> None:
        own = is_editable(thing)
        if own and thing not in met:
            met.append(thing)
            for inner, value in reached(thing).items():
                add(inner, value)
        # Another processor may round an input differently.
        text = describe([thing.__defaults__, thing.__kwdefaults__] if own else thing, 6)
        text += code_of(thing.__code__) if own else ""
        found[name] = found.get(name, "") + text

    add("the code that runs it", compute)
    return {name: f"{crc32(found[name].encode()):08x}" for name in sorted(found)}


def _changed(path: Path, inputs: dict[str, str]) -> str:
    """Name the inputs that differ from those of a stored table."""
    file = path.with_suffix(".json")
    then = json.loads(file.read_bytes()) if file.is_file() else {}
    # A new name is only ever reached through an old one that has changed.
    return ", ".join(x for x in then if inputs.get(x, then[x]) != then[x])


def _stored(path: Path, inputs: dict[str, str], why: str) -> pd.DataFrame:
    ours = "These are our own stored results, not fresh ones."
    if changed := _changed(path, inputs):
        ours += (
            f" They ignore the changes in this notebook ({changed}), and so does all "
            "that is drawn from them."
        )
    show_notice(f"{why} {ours}", warning=True)
    return pd.read_csv(path)


def _as_text(table: pd.DataFrame) -> str:
    return table.to_csv(index=False, float_format="%.9g", lineterminator="\n")


def _as_read(text: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(text))


def _kept(fresh: pd.DataFrame, path: Path, inputs: dict[str, str]) -> pd.DataFrame:
    """Return a table as its copy would be read. Write or check the copy, if asked."""
    table = _as_read(text := _as_text(fresh))
    task = os.environ.get(STORED_VARIABLE)
    if task and (stale := _stale_columns(table, path)):
        if task == "check":
            raise ValueError(f"{path} is stale in {stale}. Run `make outputs`.")
        write_whole(path, text)
    if task == "write":
        write_whole(path.with_suffix(".json"), json.dumps(inputs, indent=0) + "\n")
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
