"""What the fit found, in numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from predprey_fit.data import Data, Trials
from predprey_fit.fit.estimates import Estimated
from predprey_fit.fit.options import FitOptions
from predprey_fit.fit.selection import Selection


class PairTest(NamedTuple):
    """Skalski's test between two models."""

    first: str
    second: str
    statistic: float
    p_first: float
    p_second: float
    inference: str


class GroupTest(NamedTuple):
    """The test of one curve of a model against one for each group."""

    model: str
    statistic: float
    df: int
    inflation: float
    p_value: float


class Difference(NamedTuple):
    """A parameter in the second group, less that in the first."""

    model: str
    first: Mapping[str, str]
    second: Mapping[str, str]
    parameter: str
    difference: float
    low: float
    high: float
    p_value: float


@dataclass(frozen=True, eq=False)
class Fitted:
    """Every model's fit to one set of trials."""

    trials: Trials
    selection: Selection
    models: Mapping[str, Estimated]
    tests: Sequence[PairTest]


@dataclass(frozen=True, eq=False)
class Results:
    """The fits to the pooled trials and to any groups, and what they were made from."""

    data: Data
    options: FitOptions
    replicates: int
    pooled: Fitted
    groups: Sequence[Fitted]
    comparisons: Sequence[GroupTest]
    differences: Sequence[Difference]
