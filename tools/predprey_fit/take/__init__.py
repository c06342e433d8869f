"""The third stage: take the trials from a `Sheet`, as a `Reading` says.

Nothing here guesses. conditions.py applies --where; counts.py takes the numbers;
rows.py and mortality.py make an experiment of them; groups.py finds what divides it;
outliers.py names rates far from the rest. account.py puts the reading into words.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from predprey_fit.data import Data, Trials
from predprey_fit.read.headings import has
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import Reading
from predprey_fit.take.account import account
from predprey_fit.take.conditions import narrowed
from predprey_fit.take.counts import read_counts, roles_of
from predprey_fit.take.groups import Groups, blocks_of, divide, find_factors
from predprey_fit.take.outliers import outliers
from predprey_fit.take.rows import as_experiment, usable_rows

GROUPING = ("by", "block", "pool")


def take(whole: Sheet, reading: Reading, doubts: Sequence[str] = ()) -> Data:
    """Return the trials, with a record of every choice. `doubts` join the warnings."""
    counts = read_counts(sheet := narrowed(whole, reading), reading)
    rows = usable_rows(counts, reading)
    data, deaths = as_experiment(counts, rows, reading)
    kept = sheet.select(rows.kept)
    by, block, pool = (sheet.find_all(vars(reading)[x], f"--{x}") for x in GROUPING)
    groups = divide(data, counts, rows, by) if by else Groups()
    if sheet.files and pool:
        pool += _same_as_file(kept, pool)

    labels = [k for k, role in roles_of(sheet, reading).items() if role == "labels"]
    mixed = [k for k in labels if k not in block and _varies(kept.labels(k), groups)]
    spare = [k for k in mixed if k not in pool]
    factors = find_factors(data, kept, [k for k in by if k in labels] if by else spare)
    if by and not any(factor.follows_predators for factor in factors):
        factors = []  # the pool of some groups is tested only for confounding
    pooled = Trials(
        data,
        rows.errors,
        reading.predator_density,
        deaths.error,
        kept.rows,
        np.arange(len(data)),
        factors=factors,
        blocks=blocks_of(kept, block) if block else None,
    )
    parts = tuple(_parts(pooled, groups, kept, spare))
    sources = dict.fromkeys([len(kept.headings) - 1] * bool(sheet.files) + pool)
    left_out = [x for x in zip(sheet.rows, rows.reasons, strict=True) if x[1]]
    return Data(
        pooled,
        parts,
        groups.unfitted,
        counts.headings,
        (*left_out, *sheet.left_out),
        choices=(rows.note,),
        warnings=(
            *(x for own in parts or [pooled] for x in outliers(own, kept, [*sources])),
            *sheet.warnings,
            *doubts,
            *rows.warnings,
            *groups.warnings,
        ),
        files=sheet.files,
        reading=reading.saved(),
        as_read=(*account(counts, reading, rows.kept, mixed), *deaths.notes),
        mixed={kept.name(k): kept.labels(k) for k in mixed},
    )


def _varies(labels: Sequence[str], groups: Groups) -> bool:
    """Say whether any one fit has more than one of the labels."""
    fits = [rows.tolist() for _, rows in groups.members] or [range(len(labels))]
    return any(len({labels[k] for k in rows}) > 1 for rows in fits)


def _same_as_file(sheet: Sheet, pool: Sequence[int]) -> list[int]:
    """With a file for each team, to pool the files or the teams is to pool both."""
    files, alike = sheet.labels(len(sheet.headings) - 1), []
    for k, heading in enumerate(sheet.headings):
        pairs = len({*zip(labels := sheet.labels(k), files, strict=True)})
        # Two teams may share a letter, or a file. Two species in three files differ.
        slack = 2 if has(r"^teams?\b", heading) else 1
        if pairs <= slack * min(len({*labels}), len({*files})):
            alike.append(k)
    return alike if set(alike) & set(pool) else []


def _parts(
    pooled: Trials, groups: Groups, sheet: Sheet, spare: Sequence[int]
) -> Iterator[Trials]:
    """Yield each group's trials, with any factors among the `spare` columns."""
    for group, positions in groups.members:
        data, own = pooled.experiment.select(positions), sheet.select(positions)
        yield replace(
            pooled,
            experiment=data,
            rows=own.rows,
            positions=positions,
            share=len(data) / len(pooled.experiment),
            factors=find_factors(data, own, spare),
            group=group,
            blocks=None if pooled.blocks is None else pooled.blocks[positions],
        )
