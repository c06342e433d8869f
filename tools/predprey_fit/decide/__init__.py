"""The second stage: decide what a `Sheet` says, and return that as a `Data`.

In the order of use: joining.py makes one sheet of many files, less their repeats.py;
conditions.py applies --where; supply.py says what became of eaten prey; columns.py
finds which column is which, and counts.py takes their numbers; controls.py and rows.py
make an experiment of them; plausibility.py checks its predators and durations;
groups.py finds what divides it; misreadings.py and outliers.py say what may be wrong.
reading.py is the result.

Each step returns its own notes and warnings, and `decide` puts them in order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from predprey_fit.data import Data, Trials
from predprey_fit.decide.columns import find_all
from predprey_fit.decide.conditions import narrowed
from predprey_fit.decide.controls import (
    background_mortality,
    find_controls,
    lost_controls,
)
from predprey_fit.decide.counts import Counts, read_counts
from predprey_fit.decide.groups import Groups, divide, find_factors
from predprey_fit.decide.joining import Joined, join
from predprey_fit.decide.misreadings import misreadings
from predprey_fit.decide.options import DecideOptions
from predprey_fit.decide.outliers import outliers
from predprey_fit.decide.plausibility import duration_warnings, settle_predators
from predprey_fit.decide.rows import as_experiment, more_than_offered, usable_rows
from predprey_fit.decide.supply import SUPPLIES, find_supply
from predprey_fit.read.headings import has
from predprey_fit.read.many import Files
from predprey_fit.read.sheet import Sheet
from predprey_fit.wording import listed, quote


def decide(cells: Sheet | Files, options: DecideOptions) -> Data:
    """Turn the sheet into trials, with a record of every choice and warning."""
    whole = join(cells, options) if isinstance(cells, Files) else Joined(cells)
    wanted = narrowed(whole.sheet, options.where)
    supply = find_supply(wanted, options.prey)
    options = replace(options, prey=supply.kind)
    by = find_all(wanted, options.by, "--by")
    pool = find_all(wanted, options.pool, "--pool")
    counts = read_counts(wanted, options)
    controls = find_controls(counts, options)
    rows = usable_rows(counts, controls.rows, by, options)
    mortality = background_mortality(
        counts, controls.rows, rows.kept, by, depleted=options.depleted
    )
    data = as_experiment(counts, rows, mortality.rates, options)
    predators = settle_predators(data, rows.errors, counts, controls.rows, options)
    data, kept = predators.experiment, counts.sheet.select(rows.kept)
    groups = divide(data, kept, by, counts.headings["prey"])

    unused = [k for k in kept.unused(counts.places) if k not in by]
    if whole.files and pool:
        pool += _same_as_file(kept, pool)
    block = find_all(wanted, options.block, "--block")
    blocks = None
    if block:
        names = np.column_stack([kept.labels(k) for k in block])
        blocks = np.unique(names, axis=0, return_inverse=True)[1].ravel()
    spare = [k for k in unused if k not in pool + block]
    has_predators = "predators" in predators.headings
    factors = find_factors(data, kept, by or spare, has_predators=has_predators)
    if by and not any(factor.follows_predators for factor in factors):
        factors = []  # the pool of some groups is tested only for confounding
    pooled = Trials(
        data,
        rows.errors,
        predators.are_density,
        mortality.error,
        kept.rows,
        np.arange(len(data)),
        factors=factors,
        blocks=blocks,
    )
    parts = tuple(_parts(pooled, groups, kept, spare, has_predators))
    sources = dict.fromkeys([len(kept.headings) - 1] * bool(whole.files) + pool)
    return Data(
        pooled,
        parts,
        predators.headings,
        (*rows.left_out, *whole.left_out),
        choices=(
            *counts.sheet.notes,
            _columns_note(counts, unused),
            *counts.notes,
            SUPPLIES[supply.kind],
            *controls.notes,
            *rows.notes,
            *mortality.notes,
            *predators.notes,
        ),
        files=whole.files,
        reading={
            "time_unit": options.time_unit,
            "prey_per": "",
            "block": [kept.headings[k] for k in block],
        },
        as_read=(_columns_note(counts, unused),),
        mixed={factor.heading: factor.levels for factor in pooled.factors},
        warnings=(
            *(x for own in parts or [pooled] for x in outliers(own, kept, [*sources])),
            *whole.warnings,
            *supply.warnings,
            *duration_warnings(data, rows.errors, counts, options),
            *predators.warnings,
            *misreadings(counts, options),
            *controls.warnings,
            *(() if controls.rows.any() else lost_controls(whole.sheet, options)),
            *rows.warnings,
            *more_than_offered(counts, rows.kept, data),
            *groups.warnings,
        ),
    )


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
    pooled: Trials,
    groups: Groups,
    sheet: Sheet,
    spare: Sequence[int],
    has_predators: bool,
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
            factors=find_factors(data, own, spare, has_predators=has_predators),
            group=group,
            blocks=None if pooled.blocks is None else pooled.blocks[positions],
        )


def _columns_note(counts: Counts, unused: Sequence[int]) -> str:
    headings = counts.sheet.headings
    used = ", ".join(f"{r} is {quote(headings[k])}" for r, k in counts.places.items())
    if others := [headings[k] for k in unused if headings[k]]:
        return f"Columns: {used}. Not fitted: {listed(others)}."
    return f"Columns: {used}."
