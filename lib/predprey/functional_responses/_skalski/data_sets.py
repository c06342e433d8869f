"""The dissertation's tables, and the public copies of its data sets."""

from __future__ import annotations

from predprey._checks import one_of
from predprey._lazy import pd
from predprey._paths import DATA
from predprey.downloads import fetch
from .._experiment import Experiment

FOLDER = DATA / "functional_responses"
TABLES = ["table1", "table2", "appendix1", "appendix2"]
LATER_TABLES = ["kluane_hares", "novak_stouffer"]


def published_table(name: str) -> pd.DataFrame:
    """Return a table transcribed from chapter 2 of Skalski (2001), or a later work.

    Parameters
    ----------
    name : {"table1", "table2", "appendix1", "appendix2", "kluane_hares",
            "novak_stouffer"}
        The table. ``data/README.md`` describes the columns.

    Returns
    -------
    pandas.DataFrame
        Skalski's counts are integers. His other numbers are text, which keeps their
        printed digits.
    """
    one_of("name", name, TABLES + LATER_TABLES)
    printed = ["percent", "estimate", "low", "high", "statistic", "p_first", "p_second"]
    return pd.read_csv(FOLDER / f"{name}.csv", dtype=dict.fromkeys(printed, str))


def load_data_sets() -> dict[int, Experiment]:
    """Return the 16 public data sets under the dissertation's numbers.

    Durations are those of ``data/functional_responses/sources.csv``. Zeros are kept.

    Raises
    ------
    predprey.downloads.DataUnavailable
        If the raw files cannot be had.
    """
    depleted = published_table("table2").set_index("set")["prey"] == "depleted"
    rows = sources()[["set", "file", "duration"]].to_numpy()
    return {k: read_experiment(file, hours, depleted[k]) for k, file, hours in rows}


def sources() -> pd.DataFrame:
    """Say which file and duration we use for each data set."""
    return pd.read_csv(FOLDER / "sources.csv", keep_default_na=False)


def read_experiment(file: str, duration: float, depleted: bool = True) -> Experiment:
    """Read one of the raw files."""
    table = pd.read_csv(fetch(file))
    eaten = table["Nconsumed" if "Nconsumed" in table else "Nconsumed.mean"]
    return Experiment(table.Nprey, table.Npredator, eaten, duration, depleted=depleted)
