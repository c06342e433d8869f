"""What an analysis found, apart from how it is shown."""

from dataclasses import dataclass, field
from typing import Self

import pandas as pd

from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import Fit
from predprey_fit.fit.estimates import Estimated
from predprey_fit.fit.shape import Shape


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """The fields of `Analysis`, which describes them."""

    errors: str
    fits: dict[str, Fit]
    estimates: pd.DataFrame
    ranking: pd.DataFrame
    tests: pd.DataFrame
    dispersion: float
    conclusion: str
    choices: tuple[str, ...]
    warnings: tuple[str, ...]
    left_out: pd.DataFrame
    failed_refits: dict[str, int]
    headings: dict[str, str]
    shape: Shape | None = None
    derived: pd.DataFrame = field(default_factory=pd.DataFrame)
    featured: str = "H2"
    interference: bool | None = None
    inflation: float = 1.0
    differing: tuple[str, ...] = ()
    group: dict[str, str] = field(default_factory=dict)
    groups: tuple[Self, ...] = ()
    comparisons: pd.DataFrame = field(default_factory=pd.DataFrame)
    differences: pd.DataFrame = field(default_factory=pd.DataFrame)
    _models: dict[str, Estimated] = field(default_factory=dict)

    @property
    def best(self) -> str:
        """The first of `fits` by AICc, with no allowance for overdispersion."""
        return str(self.ranking.index[0])

    @property
    def _experiment(self) -> Experiment:
        """The rows that were used."""
        return self.fits["H2"].experiment
