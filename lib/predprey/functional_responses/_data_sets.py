"""The dissertation's tables, and the public copies of its data sets."""

import pandas as pd

from predprey._paths import DATA
from predprey._tables import Request, read
from predprey.downloads import fetch
from predprey.functional_responses._columns import COLUMNS
from predprey.functional_responses._experiment import Experiment

FOLDER = DATA / "functional_responses"
TABLES = ("table1", "table2", "appendix1", "appendix2")


def published_table(name: str) -> pd.DataFrame:
    """Return a table transcribed from chapter 2 of Skalski (2001).

    Parameters
    ----------
    name : {"table1", "table2", "appendix1", "appendix2"}
        The table. ``data/README.md`` describes the columns.

    Returns
    -------
    pandas.DataFrame
        Counts are integers. Other numbers are text, which keeps their printed digits.
    """
    if name not in TABLES:
        raise ValueError(f"name is {name!r}. Choose one of {', '.join(TABLES)}.")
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
    prey = published_table("table2").set_index("set")["prey"]
    return {
        row["set"]: read_experiment(
            row["file"], row["duration"], depleted=prey[row["set"]] == "depleted"
        )
        for row in sources().to_dict("records")
    }


def sources() -> pd.DataFrame:
    """Say which file and duration we use for each data set."""
    return pd.read_csv(FOLDER / "sources.csv", keep_default_na=False)


def read_experiment(file: str, duration: float, *, depleted: bool) -> Experiment:
    """Read one of the raw files."""
    values = read(file, fetch(file), Request(COLUMNS[:3])).values
    return Experiment(
        values["prey"],
        values["predators"],
        values["eaten"],
        duration,
        depleted=depleted,
    )
