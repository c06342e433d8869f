"""Name the groups that could not be fitted, and say what they did."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from predprey_fit.data import MOST_GROUPS, Data
from predprey_fit.wording import group_name, listed

NOTHING, EVERYTHING = "ate nothing", "ate all the prey"


class Omitted(NamedTuple):
    """A group with no curve, its number of counted trials, and the reason."""

    group: Mapping[str, str]
    n: int
    reason: str


def omitted(data: Data) -> Iterator[Omitted]:
    """Yield each group that was not fitted. What it ate is the first thing to know."""
    rows: dict[tuple[str, ...], list[tuple[float, float]]] = {}
    for labels, offered, taken in data.unfitted:
        if all(labels):  # a row with no label is in no group
            rows.setdefault(labels, []).append((offered, taken))
    for labels, own in rows.items():
        group = dict(zip(data.groups[0].group, labels, strict=True))
        counted = [(x, y) for x, y in own if x > 0 and y >= 0]
        prey, eaten = np.reshape(counted, (-1, 2)).T
        reason = "had too few usable trials"
        if len(prey) and not eaten.any():
            reason = NOTHING
        elif len(prey) and data.pooled.experiment.depleted and (eaten == prey).all():
            reason = EVERYTHING
        elif len(prey) > 1 and not np.ptp(prey):
            reason = "had only one density of prey"
        yield Omitted(group, len(prey), reason)


def on_omitted(groups: Sequence[Omitted]) -> Iterator[str]:
    """Yield sentences for a conclusion or for methods, the starkest groups first."""
    reasons = dict.fromkeys(x.reason for x in groups)
    for reason in sorted(reasons, key=lambda x: x not in (NOTHING, EVERYTHING)):
        own = [x for x in groups if x.reason == reason]
        names = listed([group_name(x.group) for x in own], MOST_GROUPS)
        if reason in (NOTHING, EVERYTHING):
            n = sum(x.n for x in own)
            whose = "their" if len(own) > 1 else "its"
            trials = f"{whose} {n:,} trials" if n > 1 else "its one trial"
            reason = f"{reason} in {trials}, unlike the groups that were fitted"
        yield f"The group{'s' * (len(own) > 1)} {names} {reason}."
    if groups:
        it, is_ = ("them", "they are") if len(groups) > 1 else ("it", "it is")
        yield f"No curve could be fitted to {it}, so {is_} in no comparison."
