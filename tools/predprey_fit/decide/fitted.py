"""Decide which columns are fitted, and their units."""

from dataclasses import replace

from predprey_fit.decide.columns import find_counts
from predprey_fit.decide.effort import find_effort, find_unit
from predprey_fit.decide.vocabulary import column_claims, per_space
from predprey_fit.questions import Question
from predprey_fit.read.durations import unit_named
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import ROLES, Reading
from predprey_fit.take.counts import roles_of


def fitted_columns(sheet: Sheet, said: Reading) -> tuple[Reading, list[Question]]:
    """Return the likeliest reading. Unless all is `assumed`, it may be incomplete."""
    roles = roles_of(sheet, said)
    claimed, columns = column_claims(sheet, roles, said), range(len(sheet.headings))
    free = [k for k in columns if k not in roles]
    counts, questions = find_counts(sheet, claimed, free, depleted=said.depleted)
    roles |= {k: role for role, k in counts.items()}
    free = [k for k in columns if roles.get(k) not in ROLES]
    effort, asked = find_effort(sheet, claimed, free, said)
    roles |= {k: role for role, k in effort.items()}
    unit, per = unit_named(said.time_unit or ""), said.prey_per
    if "time" in effort:
        unit, of_unit = find_unit(sheet, effort["time"], unit)
        asked += of_unit
    elif said.time is None:
        unit = ""  # a rate for each trial must not pass for one for each hour
    if per is None and "prey" in counts:
        per = per_space(sheet.with_unit(counts["prey"]))
    named = {sheet.name(k): role for k, role in roles.items()}
    reading = replace(said, columns=named, time_unit=unit, prey_per=per or "")
    return reading, [*questions, *asked]
