"""How a table was read: all that the fit is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from predprey.functional_responses._experiment import Experiment

Indices = NDArray[np.intp]
MOST_GROUPS = 30


@dataclass(frozen=True, eq=False)
class Factor:
    """A column of a few labels that is not fitted, and might be a treatment.

    `codes` numbers each trial's label. `typed` names the column in a terminal, and
    `advice` says what to do if it holds predators or controls.
    """

    heading: str
    levels: Sequence[str]
    codes: Indices
    is_treatment: bool
    is_batch: bool
    follows_predators: bool
    typed: str
    advice: str


@dataclass(frozen=True, eq=False)
class Trials:
    """The trials for one fit: all that are usable, or those of one `group`.

    `rows` are their row numbers in the table, and `positions` their places among all
    the usable trials, of which they are some `share`. `mortality_error` is relative.
    """

    experiment: Experiment
    errors: str
    predator_density: bool
    mortality_error: float
    rows: Sequence[object]
    positions: Indices
    share: float = 1.0
    factors: Sequence[Factor] = ()
    group: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Reading:
    """The trials, pooled and in any groups, and how the table became them.

    `headings` gives each role's column, and `left_out` each unused row with the reason.
    If there were many `files`, each has the reason that it is not used, or a blank.
    """

    pooled: Trials
    groups: Sequence[Trials]
    headings: Mapping[str, str]
    left_out: Sequence[tuple[object, str]]
    choices: Sequence[str]
    warnings: Sequence[str]
    files: Mapping[str, str]
