"""A fit's parameters and the quantities that follow from them, with intervals."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey.functional_responses._bootstrap import Bootstrap, resample
from predprey.functional_responses._fitting import Fit
from predprey_fit.fit import diagnosis, scatter

QUOTED = ("max_rate", "half_saturation", "a_over_h")
RIDGE = 1e5


class Estimated(NamedTuple):
    """One model's fit, with its bootstraps and the parameters that have no limit.

    The first bootstrap simulates from the fit. Any second one resamples the trials.
    """

    fit: Fit
    bootstraps: list[Bootstrap]
    loose: list[str]

    @property
    def failed(self) -> int:
        """The number of refits that did not converge."""
        return sum(each.failed for each in self.bootstraps)

    def values(self) -> Mapping[str, float]:
        """Return the parameters, and the quantities that follow from them."""
        table = self._with_derived(pd.DataFrame([self.fit.estimates]))
        return {str(name): float(table[name][0]) for name in table}

    def refits(self) -> list[pd.DataFrame]:
        """Return the same for every replicate of each bootstrap. NaN is a failure."""
        return [self._with_derived(each.estimates) for each in self.bootstraps]

    def table(self) -> pd.DataFrame:
        """Return a row for each value, with its interval and any note."""
        values, refits, rows = self.values(), self.refits(), []
        flat = diagnosis.at_boundary(self.fit)
        for name, value in values.items():
            low, high = widest_interval(each[name].to_numpy() for each in refits)
            if len(refits) > 1 and name != "q" and 0 < value < math.inf:
                # Refits so far out have run along a ridge, to where the search ends.
                low = 0.0 if low < value / RIDGE else low
                high = math.inf if high > value * RIDGE else high
            note = ""
            if name in flat or (name in ("handling_time", *QUOTED) and "b" in flat):
                note = "on the boundary"
            if name in self.loose or (name == "a_over_h" and "a" in self.loose):
                # The refits stop only where the search does.
                note, high = "not identified", math.inf if refits else high
            elif name == "half_saturation" and "b" in self.loose:
                note, low = "not identified", 0.0 if refits else low
            rows.append((self.fit.response.model, name, value, low, high, note))
        names = ["model", "parameter", "estimate", "low", "high", "note"]
        return pd.DataFrame(rows, columns=names)

    def _with_derived(self, table: pd.DataFrame) -> pd.DataFrame:
        """Add the handling time h, 1/h, the half-saturation density and a/h."""
        a = table.a.to_numpy()
        b = table.b.to_numpy() if "b" in table else 0 * a
        q = table.q.to_numpy() if "q" in table else self.fit.response.model == "H3"
        with np.errstate(divide="ignore", over="ignore"):
            return table.assign(
                handling_time=b / a,
                max_rate=a / b,
                half_saturation=b ** (-1 / (1 + q)),
                a_over_h=a * a / b,
            )


def estimate(
    fit: Fit,
    replicates: int,
    rng: np.random.Generator,
    best: Fit | None,
    mortality_error: float,
) -> Estimated:
    """Bootstrap a fit: by its own errors, or if the `best` fit is given, robustly."""
    bootstraps = []
    if replicates and best is None:
        bootstraps = [resample(fit, replicates, rng)]
    elif replicates and best:
        simulating = scatter.simulating(fit, best, mortality_error)
        reweighting = scatter.reweighting(fit, mortality_error)
        bootstraps = [
            resample(fit, replicates, rng, simulating),
            resample(fit, replicates, rng, reweighting, alone=True),
        ]
    return Estimated(fit, bootstraps, diagnosis.unidentified(fit))


def widest_interval(samples: Iterable[Floats]) -> tuple[float, float]:
    """Return the least range that holds the central 95% of every sample."""
    ends = []
    for sample in samples:
        if len(known := sample[~np.isnan(sample)]):
            # Interpolation cannot cope with infinite values.
            method = "linear" if np.isfinite(known).all() else "nearest"
            ends += list(np.quantile(known, [0.025, 0.975], method=method))  # type: ignore[call-overload]
    return (float(min(ends)), float(max(ends))) if ends else (math.nan, math.nan)
