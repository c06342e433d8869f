"""What a report opens with: how the table was read, and any questions about it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import mode
from typing import TYPE_CHECKING

import pandas as pd

from predprey_fit.data import A_CONTROL
from predprey_fit.show.layout import Bullets, text_of
from predprey_fit.wording import (
    group_name,
    joined,
    listed,
    quote,
    row_name,
    shell_word,
    some_labels,
)

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

MOST_REASONS = 6
MEND = "If any of this is wrong, see 'reading the table' in predprey fit --help."


def opening(found: Analysis) -> Iterator[str]:
    """Yield the sections as text. Flags are not wrapped, so they can be pasted."""
    if found._as_read:
        yield text_of([("Reading", [Bullets(found._as_read), MEND])])
    for question in found._questions:
        answers = question.written().removeprefix(question.text).replace("\n", "\n  ")
        yield text_of([("Question", question.text)]) + answers


def pooling(mixed: Mapping[str, Sequence[str]]) -> str:
    """Name every column of labels that a conclusion pools, whatever a test says."""
    if not mixed:
        return ""
    named = joined(
        [f"{quote(name)} ({some_labels(x, 2)})" for name, x in mixed.items()]
    )
    example = shell_word(next(iter(mixed))) if len(mixed) == 1 else "COLUMN"
    return (
        f"This pools the groups in {named}. To compare them, add --by {example}. If "
        f"they are animals or arenas used again, add --block {example}."
    )


def rows_used(found: Analysis) -> str:
    """Count the rows fitted, and say why others are not."""
    reasons = list(left_out(found.left_out, details=False))
    if len(reasons) > MOST_REASONS:
        reasons[MOST_REASONS:] = [f"In all, {len(found.left_out):,} are left out."]
    if found._omitted:
        names = listed([group_name(x.group) for x in found._omitted], 4)
        n = sum(len(group._experiment) for group in found.groups)
        reasons.insert(0, f"Without {names}, which cannot be fitted, there are {n:,}.")
    return " ".join([_count(found), *reasons])


def _count(found: Analysis) -> str:
    """Count the rows, and name any file that gave more or fewer than is usual."""
    text = f"{len(found._experiment):,} rows are used"
    used = {name: n for name, n, _ in found.files.to_numpy() if n}
    if len(used) < 2:
        return f"{text}."
    usual = mode(used.values())
    odd = [f"{n:,} from {name!r}" for name, n in used.items() if n != usual]
    if len(odd) > len(used) / 2:
        return f"{text}, from {len(used):,} files."
    but = f", but {joined(odd)}" if odd else ""
    return f"{text}, from {len(used):,} files: {usual:,} from each{but}."


def left_out(rows: pd.DataFrame, details: bool) -> Iterator[str]:
    """Yield the rows that were left out for each reason."""
    for reason, group in rows.groupby("reason", sort=False):
        control = reason == A_CONTROL
        start = "Controls, with no predator" if control else f"Left out, since {reason}"
        if "file" not in group:
            yield f"{start}: {_row_list(group.row, details)}."
            continue
        files = group.groupby("file", sort=False).row
        parts = [f"{_row_list(own, details)} of {name!r}" for name, own in files]
        if not details and len(parts) > 4:
            parts[3:] = [f"and rows of {len(parts) - 3:,} more files"]
        yield f"{start}: {'; '.join(parts)}."


def _row_list(rows: Iterable[object], details: bool) -> str:
    names = list(map(row_name, rows))
    if not details and len(names) > 8:
        names[5:] = [f"and {len(names) - 5:,} more"]
    return f"row{'s' if len(names) > 1 else ''} {', '.join(names)}"
