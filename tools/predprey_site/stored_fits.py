"""Rewrite the stored fits from the raw data. `make stored-fits` runs this."""

import sys
from pathlib import Path

import pandas as pd

from predprey._files import write_whole
from predprey.downloads import DataUnavailable
from predprey.functional_responses._skalski.controls import CONTROLS
from predprey.functional_responses._skalski.reanalysis import (
    MAIN_TABLES,
    STORED,
    reanalyse,
)


def _write(table: pd.DataFrame, path: Path, digits: int) -> None:
    text = table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")
    write_whole(path, text)


if __name__ == "__main__":
    try:
        results = reanalyse()
    except DataUnavailable as error:
        sys.exit(f"predprey: {error}")
    for name, table in vars(results).items():
        _write(table, STORED / f"{name}.csv", 10)
    wrong = {k: reanalyse(control=k, replicates=n) for k, n in CONTROLS.items()}
    for name in MAIN_TABLES:
        tables = {control: getattr(each, name) for control, each in wrong.items()}
        stacked = pd.concat(tables, names=["control"]).reset_index("control")
        _write(stacked, STORED / "controls" / f"{name}.csv", 7)
    print(f"Stored fits written to {STORED}")
