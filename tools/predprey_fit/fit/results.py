"""What the fit found, in numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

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


class CurveTest(NamedTuple):
    """The same for two of the groups. `p_adjusted` allows for the number of pairs."""

    model: str
    first: Mapping[str, str]
    second: Mapping[str, str]
    statistic: float
    df: int
    inflation: float
    p_value: float
    p_adjusted: float


class Difference(NamedTuple):
    """A parameter in the second group, less that in the first.

    `p_curves` is the `p_adjusted` of the two groups' whole curves.
    """

    model: str
    first: Mapping[str, str]
    second: Mapping[str, str]
    parameter: str
    difference: float
    low: float
    high: float
    p_value: float
    p_curves: float


class Obstacle(NamedTuple):
    """Why groups cannot be compared, and the groups at fault if it is not all."""

    kind: Literal["depletion", "blocks"]
    groups: Sequence[Mapping[str, str]]


@dataclass(frozen=True, eq=False)
class Fitted:
    """Every model's fit to one set of trials."""

    trials: Trials
    selection: Selection
    models: Mapping[str, Estimated]
    tests: Sequence[PairTest]


@dataclass(frozen=True, eq=False)
class Results:
    """The fits to the pooled trials and to any groups, and what they were made from.

    Each `Fitted.trials` has blocks only if they were allowed for. If the groups cannot
    be compared, `obstacle` says why, and every P-value between them is NaN.
    """

    data: Data
    options: FitOptions
    replicates: int
    pooled: Fitted
    groups: Sequence[Fitted]
    comparisons: Sequence[GroupTest]
    pairs: Sequence[CurveTest]
    differences: Sequence[Difference]
    obstacle: Obstacle | None

    @property
    def group_model(self) -> str:
        """The model by which groups are shown, or a blank if there are none."""
        if self.comparisons:
            return self.comparisons[0].model
        return self.groups[0].selection.featured if self.groups else ""

    @property
    def blocked(self) -> bool:
        """Whether blocks were allowed for."""
        return self.pooled.trials.blocks is not None
