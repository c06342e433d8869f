"""The dissertation's numbers and designs."""

from __future__ import annotations

import numpy as np

from predprey._lazy import pd
from predprey._paths import DATA
from predprey._published import read_values


def published_values() -> dict[str, str]:
    """Return the estimates, body sizes and Table 1, as text, by name."""
    return read_values("predation_hazard")


def design(experiment: int) -> pd.DataFrame:
    """Return the 71 trials of Experiment 1, or the 51 of Experiment 2, without results.

    The columns are those that :func:`predict` takes. The dissertation gives the total
    and not each treatment's share, so the trials are spread as evenly as it allows.
    """
    if experiment not in (1, 2):
        raise ValueError(f"experiment is {experiment!r}. Give 1 or 2.")
    table = pd.read_csv(DATA / "predation_hazard" / "designs.csv")
    table = table[table.pop("experiment") == experiment]
    counts = table.pop("replicates").to_numpy(copy=True)
    unknown = np.isnan(counts)
    left = int(published_values()[f"trials_{experiment}"]) - np.nansum(counts)
    each, extra = divmod(left, unknown.sum())
    counts[unknown] = each + (np.arange(unknown.sum()) < extra)
    return table.loc[table.index.repeat(counts.astype(int))].reset_index(drop=True)
