"""What a reading makes of a table: all that the fit is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from predprey.functional_responses._experiment import Experiment

Indices = NDArray[np.intp]
# The labels of a row's group, and the prey offered and eaten in it.
Counted = tuple[tuple[str, ...], float, float]
MOST_GROUPS = 30
# The reason under which a control is left out of the feeding trials.
A_CONTROL = "it is a control, with no predator"


@dataclass(frozen=True, eq=False)
class Factor:
    """A column of a few labels that is not fitted, and might be a treatment.

    `codes` numbers each trial's label. `typed` names the column in a terminal.
    """

    heading: str
    levels: Sequence[str]
    codes: Indices
    is_treatment: bool
    is_batch: bool
    follows_predators: bool
    typed: str


@dataclass(frozen=True, eq=False)
class Trials:
    """The trials for one fit: all that are usable, or those of one `group`.

    `rows` are their row numbers in the table, and `positions` their places among all
    the usable trials, of which they are some `share`. `mortality_error` is relative.
    `blocks` numbers each trial's animal, arena or block, if those were used again. A
    number means the same block in every group.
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
    blocks: Indices | None = None


@dataclass(frozen=True, eq=False)
class Data:
    """The trials, pooled and in any groups, and how the table became them.

    `headings` gives each role's column, and `left_out` each unused row with the reason.
    If there were many `files`, each has the reason that it is not used, or a blank.
    `reading` is in the form that is saved, and `as_read` in plain lines. `mixed` gives
    each trial's label in each column that the fits pool. `unfitted` has every row,
    used or not, of the groups that cannot be fitted.
    """

    pooled: Trials
    groups: Sequence[Trials]
    unfitted: Sequence[Counted]
    headings: Mapping[str, str]
    left_out: Sequence[tuple[object, str]]
    choices: Sequence[str]
    warnings: Sequence[str]
    files: Mapping[str, str]
    reading: Mapping[str, Any]
    as_read: Sequence[str]
    mixed: Mapping[str, Sequence[str]]
