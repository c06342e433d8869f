"""Find the rows that several files share, so that each trial is counted once.

Equal rows prove nothing: two teams may well catch 3 of 10 discs. So files are compared
in pairs, trial for trial, and are copies only if too many agree for chance.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from predprey_fit.warning_types import Caution
from predprey_fit.wording import FileRow

# With no trial numbers, and no row that differs: the fewest rows that make a whole file
# a copy, and the fewest that make part of one so, of which some must be telling.
FEWEST_IN_WHOLE, FEWEST_IN_PART, FEWEST_TELLING = 3, 5, 3
# A copy has been corrected if this many telling rows agree, and over this share.
FEWEST_IF_EDITED, SHARE_IF_EDITED = 8, 2 / 3


class Row(NamedTuple):
    """A row of a file, in a form that does not depend on how the file was saved.

    It has an `identity` if its file numbers the trials. Its `design` is its prey,
    predators and duration. It is `telling` if some prey were eaten, but not all. Its
    `team` is its `labels` less the trial's number.
    """

    place: FileRow
    identity: Hashable | None
    labels: Hashable
    team: Hashable
    design: Hashable
    eaten: float | None
    telling: bool


Pairs = list[tuple[Row, Row]]


def needless_blanks(files: Sequence[Sequence[Row]]) -> set[FileRow]:
    """Return the rows with no count that are another team's, or in another file.

    Each team's copy of a class's sheet has a blank for every other team's trial.
    """
    others: set[FileRow] = set()
    for own in files:
        sizes = Counter(x.team for x in own)
        ran = {x.team for x in own if x.eaten is not None}
        idle = {team for team, n in sizes.items() if n >= FEWEST_IN_PART} - ran
        others |= {x.place for x in own if x.team in idle}
    rows = [
        (x.identity or (k, x.labels, x.design), x)
        for own in files
        for k, x in enumerate(own)
        if x.place not in others
    ]
    first: dict[Hashable, FileRow] = {}
    for key, row in sorted(rows, key=lambda each: each[1].eaten is None):
        first.setdefault(key, row.place)
    blanks = ((key, x.place) for key, x in rows if x.eaten is None)
    return others | {place for key, place in blanks if first[key] != place}


def find_repeats(
    files: Iterable[Sequence[Row]],
) -> tuple[Mapping[FileRow, str], list[str]]:
    """Return each row with a count to leave out, with the reason; and any warnings."""
    reasons: dict[FileRow, str] = {}
    disputed: Pairs = []
    doubtful: Pairs = []
    counted = ([row for row in own if row.eaten is not None] for own in files)
    # The fuller file keeps its rows, as when a game is saved halfway and at its end.
    for fuller, other in combinations(sorted(counted, key=len, reverse=True), 2):
        pairs, doubts = _compared(fuller, other)
        doubtful += doubts
        for first, second in pairs:
            if _agree(first, second):
                why = f"it repeats a row of {first.place.file!r}"
                reasons.setdefault(second.place, why)
            else:
                disputed.append((first, second))
    warnings: list[str] = []
    if disputed:
        why = "two copies of a file disagree on it"
        reasons |= {row.place: why for pair in disputed for row in pair}
        text = f"Some files are copies, but disagree: {_such(disputed)}."
        remedy = "Those rows are left out. Take away the file that is wrong."
        warnings.append(Caution(f"{text} {remedy}"))
    if doubtful := [
        (a, b) for a, b in doubtful if {a.place, b.place}.isdisjoint(reasons)
    ]:
        warnings.append(
            f"Some files may describe the same trials, as in {_such(doubtful)}. All "
            "are fitted, as separate trials. If two teams used the same letter or "
            "name, change it in one file, and keep both. If one file repeats or "
            "replaces another, take it away."
        )
    return reasons, warnings


def _such(pairs: Pairs) -> str:
    shown = "; ".join(f"row {a.place!r} and row {b.place!r}" for a, b in pairs[:2])
    return f"{shown}; and others" if len(pairs) > 2 else shown


def _compared(fuller: Sequence[Row], other: Sequence[Row]) -> tuple[Pairs, Pairs]:
    """Return the pairs of rows that are surely one trial, and those that may be."""
    in_order = _by_order(fuller, other)
    numbered = bool(fuller[0].identity and other[0].identity)
    pairs = _by_identity(fuller, other) if numbered else in_order
    # The same counts under other labels, as when a team mends its letter.
    doubts = []
    if _beyond_chance(in_order, _same_counts):
        doubts = [pair for pair in in_order if _same_counts(*pair)]
    same = all(_agree(*pair) for pair in pairs)
    whole = len(fuller) == len(other) >= FEWEST_IN_WHOLE
    if (same and (numbered or whole)) or _beyond_chance(pairs, _agree):
        return pairs, doubts
    return [], doubts or (pairs[:1] if numbered or same else [])


def _content(row: Row) -> Hashable:
    return row.design, row.eaten


def _same_counts(first: Row, second: Row) -> bool:
    return first.eaten == second.eaten and first.design == second.design


def _agree(first: Row, second: Row) -> bool:
    return _same_counts(first, second) and first.labels == second.labels


def _by_identity(fuller: Sequence[Row], other: Sequence[Row]) -> Pairs:
    known = {row.identity: row for row in fuller}
    return [(known[row.identity], row) for row in other if row.identity in known]


def _by_order(fuller: Sequence[Row], other: Sequence[Row]) -> Pairs:
    """Line the rows up: sorted, around a few gaps, where pasted in, or from the top."""
    ours, theirs = list(map(_content, fuller)), list(map(_content, other))
    size = len(theirs)
    if len(ours) == size and set(ours) == set(theirs):
        ordered = (
            sorted(x, key=lambda row: str((_content(row), row.labels)))
            for x in (fuller, other)
        )
        return list(zip(*ordered, strict=True))
    if size > SHARE_IF_EDITED * len(ours):
        rest = iter(fuller)
        found = [
            (next((x for x in rest if _same_counts(x, row)), None), row)
            for row in other
        ]
        if len(pairs := [(x, row) for x, row in found if x]) == size:
            return pairs
    starts = (k for k in range(len(ours) - size + 1) if ours[k] == theirs[0])
    start = next((k for k in starts if ours[k : k + size] == theirs), 0)
    return list(zip(fuller[start:], other, strict=False))


def _beyond_chance(pairs: Pairs, agree: Callable[[Row, Row], bool]) -> bool:
    telling = [agree(a, b) for a, b in pairs if a.telling or b.telling]
    if all(agree(*pair) for pair in pairs):
        return len(pairs) >= FEWEST_IN_PART and len(telling) >= FEWEST_TELLING
    alike = sum(telling)
    return alike >= FEWEST_IF_EDITED and alike > SHARE_IF_EDITED * len(telling)
