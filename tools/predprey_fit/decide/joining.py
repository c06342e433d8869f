"""Join the sheets of many files into one, with a column for each row's file.

Each file's columns and decimal mark are settled from that file alone.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np

from predprey._checks import Floats
from predprey_fit.decide.controls import REMARKS
from predprey_fit.decide.fitted import fitted_columns
from predprey_fit.decide.repeats import Row, find_repeats, needless_blanks
from predprey_fit.decide.supply import find_supply
from predprey_fit.questions import Unsure
from predprey_fit.read.durations import HOURS_IN
from predprey_fit.read.files import check_size
from predprey_fit.read.headings import folded, has, is_position, matches, words
from predprey_fit.read.many import Files
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import Reading
from predprey_fit.take.counts import Counts, read_counts
from predprey_fit.take.rows import bad_rows, refuse_misfit, usable_rows
from predprey_fit.warning_types import Caution
from predprey_fit.wording import FileRow, files_named, joined, quote

TRIAL_NUMBER = r"^trial( (no|nr|num|number|id|#))?$"
T = TypeVar("T", bound=Hashable)
# A column's role, or the words of its heading and how many before it had the same.
Key = str | tuple[str, int]


class Table(NamedTuple):
    """One file's counts and their reading, and why each bad row is left out."""

    counts: Counts
    reading: Reading
    bad: Mapping[FileRow, str]


def join(files: Files, said: Reading) -> Sheet:
    """Put the usable files one under another, with each trial once."""
    usable, problems = _usable(files, said)
    tables = {name: table.counts for name, table in usable.items()}
    bad = {row: why for table in usable.values() for row, why in table.bad.items()}
    unused = [f"{files_named(x)}. {why}" for why, x in _by_text(problems.items())]
    if not tables:
        reasons = " ".join(unused[:5]) or "Give CSV, TSV or xlsx files of trials."
        raise ValueError(f"No file can be used. {reasons}")
    columns = {name: _columns(table) for name, table in tables.items()}
    rows = [
        [x for x in own if x.place not in bad] for own in _comparable(tables, columns)
    ]
    (repeats, warnings), blanks = find_repeats(rows), needless_blanks(rows)
    sheet = _stacked(tables, columns, {*repeats, *blanks, *bad}, said)

    whole = [
        name
        for name, own in zip(tables, rows, strict=True)
        if all(row.place in repeats or row.eaten is None for row in own)
    ]
    notes = [f"{len(tables) - len(whole):,} of {len(files.names):,} files are joined."]
    if files.ours:
        notes.append(f"Passed over, as earlier results: {files_named(files.ours)}.")
    if blanks:
        notes.append(
            f"{len(blanks):,} rows with no count are passed over, as they were for "
            "other teams or files to fill in."
        )
    own = [(name, note) for name, x in tables.items() for note in x.sheet.notes]
    own += _renamed(tables, sheet, columns)
    notes += [f"In {files_named(names, 1)}: {note}" for note, names in _by_text(own)]
    problems |= dict.fromkeys(whole, "Its trials are all in another file.")
    problems |= dict.fromkeys(files.ours, "It is an earlier result of this command.")
    return replace(
        sheet,
        notes=tuple(notes),
        found={},
        files={name: problems.get(name, "") for name in files.names},
        left_out=[*bad.items(), *repeats.items()],
        warnings=[*(Caution(f"Not used: {text}") for text in unused), *warnings],
    )


def _usable(files: Files, said: Reading) -> tuple[dict[str, Table], dict[str, str]]:
    """Return the files that are like most, and what is wrong with the rest."""
    tables, problems, doubts = {}, dict(files.problems), []
    for name, sheet in files.sheets.items():
        try:
            tables[name] = _table(name, sheet, said)
        except Unsure as unsure:
            first = unsure.questions[0]
            doubts.append(first._replace(text=f"In {name!r}: {first.text}"))
            problems[name] = " ".join(x.in_a_line for x in unsure.questions)
        except ValueError as error:
            problems[name] = str(error)
    if not tables:
        if doubts:  # which the files are likely to share
            raise Unsure(doubts[0])
        return tables, problems
    usual = _commonest(map(_layout, tables.values()))
    for name, table in tables.items():
        if _layout(table) != usual:
            problems[name] = (
                f"It has columns for {joined(_layout(table))}, but the others for "
                f"{joined(usual)}. Give it the same columns, or fit it by itself."
            )
    tables = {name: x for name, x in tables.items() if name not in problems}
    if "time" in usual:
        tables, unclear = _in_one_unit(tables)
        problems |= unclear
    return tables, problems


def _table(name: str, sheet: Sheet, said: Reading) -> Table:
    """Read one file. A column that the user has named may have another name here."""
    columns = {
        x: role
        for x, role in said.columns.items()
        if matches(x, sheet.headings) or is_position(x, len(sheet.headings))
    }
    try:
        supply = find_supply(sheet, said.prey)[0]
    except Unsure:  # a mixture, which --where may yet part
        supply = None
    own = replace(said, columns=columns, prey=supply, time_unit=None, prey_per=None)
    reading, questions = fitted_columns(
        sheet, replace(own, by=(), block=(), controls=())
    )
    if unanswered := [each for each in questions if not each.assumed]:
        raise Unsure(*unanswered)
    counts = read_counts(sheet, reading)
    rows = usable_rows(counts, reading)
    if rows.bad and "bad" not in said.leave_out:
        raise Unsure(bad_rows(counts, rows))
    if np.isnan(counts.values["eaten"]).all():
        raise ValueError("It has no counts. Fill them in, or take it away.")
    refuse_misfit(counts, rows)
    bad = {FileRow(name, sheet.rows[k]): rows.reasons[k] for k in rows.bad}
    return Table(counts, reading, bad)


def _layout(table: Table) -> tuple[str, ...]:
    """Name what a file's columns hold. Prey per litre are not prey in an arena."""
    per = f" per {table.reading.prey_per}" * bool(table.reading.prey_per)
    return tuple(role + per * (role == "prey") for role in table.counts.places)


def _in_one_unit(
    tables: Mapping[str, Table],
) -> tuple[dict[str, Table], dict[str, str]]:
    """Convert durations to the usual unit. One with no unit must be a usual value."""
    usual = _commonest(x.reading.time_unit or "" for x in tables.values())
    alike = [x.counts for x in tables.values() if x.reading.time_unit == usual]
    seen = np.concatenate([counts.values["time"] for counts in alike])
    heading = _commonest(counts.headings["time"] for counts in alike)
    converted, problems = {}, {}
    for name, table in tables.items():
        sheet, places, values = table.counts[:3]
        times, unit = values["time"], table.reading.time_unit
        if unit and usual and unit != usual:
            times = np.round(times * HOURS_IN[unit] / HOURS_IN[usual], 12)
            sheet = sheet.with_note(f"Durations are converted to {usual}.")
        elif unit != usual and not np.isin(times[~np.isnan(times)], seen).all():
            problems[name] = (
                f"Its durations may not be in the unit of {quote(heading)} in the "
                "others. Give the unit in every file's heading, as in 'time (s)'."
            )
            continue
        headings, units = list(sheet.headings), list(sheet.units)
        headings[places["time"]], units[places["time"]] = heading, usual
        counts = table.counts._replace(
            sheet=replace(sheet, headings=headings, units=units),
            values={**values, "time": times},
        )
        converted[name] = table._replace(counts=counts)
    return converted, problems


def _columns(table: Counts) -> dict[Key, int]:
    """Return each column's position, under a key that other files can share."""
    roles = {k: role for role, k in table.places.items()}
    keys = enumerate(_told_apart(map(words, table.sheet.headings)))
    return {
        roles.get(k, x): k
        for k, x in keys
        if x[0] or k in roles or any(table.sheet.labels(k))
    }


def _cells(table: Counts, key: Key, column: int | None) -> Sequence[object]:
    """Return a column, with its numbers written as in any other file."""
    if column is None:
        return [None] * len(table.sheet.rows)
    if isinstance(key, str):
        return _numbers(table.values[key])
    cells = table.sheet.columns[column]
    if table.sheet.separator == ";":
        cells = [re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", str(x or "")) for x in cells]
    return [
        re.sub(r"^(-?\d+)\.0+$", r"\1", x) if isinstance(x, str) else x for x in cells
    ]


def _comparable(
    tables: Mapping[str, Counts], columns: Mapping[str, Mapping[Key, int]]
) -> Iterator[list[Row]]:
    """Yield each file's rows. Only labels that the files share can be compared."""
    numbered = [
        own
        for own in columns.values()
        if any(has(TRIAL_NUMBER, heading) for heading, _ in _shared([own]))
    ]
    in_all, in_numbered = _shared(list(columns.values())), _shared(numbered)
    for name, table in tables.items():
        own, values = columns[name], table.values
        labels = _labels(table.sheet, [own[key] for key in in_all])
        teams = [own[key] for key in in_all if not has(TRIAL_NUMBER, key[0])]
        design = [_numbers(values[role]) for role in ("prey", "predators", "time")]
        identities: Sequence[Hashable] = [None] * len(labels)
        if own in numbered:
            identities = _told_apart(
                _labels(table.sheet, [own[x] for x in in_numbered])
            )
        yield list(
            map(
                Row,
                (FileRow(name, row) for row in table.sheet.rows),
                identities,
                labels,
                _labels(table.sheet, teams),
                zip(*design, strict=True),
                _numbers(values["eaten"]),
                ((values["eaten"] > 0) & (values["eaten"] != values["prey"])).tolist(),
            )
        )


def _shared(files: Sequence[Mapping[Key, int]]) -> list[tuple[str, int]]:
    """Return the columns that some files all have, but for counts and remarks."""
    keys = [key for key in (files[0] if files else ()) if isinstance(key, tuple)]
    return [
        x for x in keys if all(x in own for own in files) and not has(REMARKS, x[0])
    ]


def _labels(sheet: Sheet, columns: Sequence[int]) -> list[tuple[str, ...]]:
    texts = [list(map(_plain_label, sheet.labels(k))) for k in columns]
    return [tuple(column[k] for column in texts) for k in range(len(sheet.rows))]


def _plain_label(text: str) -> str:
    """Return a label without its case, or the way that a number in it was written."""
    try:
        return repr(float(text.replace(",", ".")))
    except ValueError:
        return folded(text)


def _told_apart(values: Iterable[T]) -> list[tuple[T, int]]:
    """Give each value the number of times that it has come so far."""
    seen: dict[T, count[int]] = defaultdict(count)
    return [(value, next(seen[value])) for value in values]


def _numbers(values: Floats) -> list[float | None]:
    return [None if math.isnan(x) else x for x in values.tolist()]


def _stacked(
    tables: Mapping[str, Counts],
    columns: Mapping[str, Mapping[Key, int]],
    dropped: set[FileRow],
    said: Reading,
) -> Sheet:
    """Return one sheet, under the user's or the commonest spelling of each heading."""
    rows = [FileRow(name, row) for name, x in tables.items() for row in x.sheet.rows]
    keys = _keys(columns)
    check_size(len(rows) - len(dropped), len(rows) * len(keys))
    headings, units, cells = [], [], []
    for key in keys:
        having = [
            (tables[x].sheet, own[key]) for x, own in columns.items() if key in own
        ]
        spelt = [(x.headings[k], x.units[k]) for x, k in having]
        named = [x for x in spelt if any(matches(n, x[:1]) for n in said.columns)]
        heading, unit = _commonest(named or spelt)
        headings.append(heading)
        units.append(unit)
        parts = (_cells(tables[x], key, own.get(key)) for x, own in columns.items())
        cells.append([cell for part in parts for cell in part])
    sheets = [table.sheet for table in tables.values()]
    whole = replace(
        sheets[0],
        headings=[*headings, "source file" if ("file", 0) in keys else "file"],
        units=[*units, ""],
        columns=[*cells, [row.file for row in rows]],
        rows=rows,
        sheets=[*dict.fromkeys(x for each in sheets for x in each.sheets)],
    )
    return whole.select(k for k, row in enumerate(rows) if row not in dropped)


def _renamed(
    tables: Mapping[str, Counts], whole: Sheet, columns: Mapping[str, Mapping[Key, int]]
) -> Iterator[tuple[str, str]]:
    """Yield each file that has a count under another heading, with a note."""
    usual = dict(zip(_keys(columns), whole.headings, strict=False))
    for name, table in tables.items():
        for role, k in table.places.items():
            if words(heading := table.sheet.headings[k]) != words(usual[role]):
                yield name, f"{quote(heading)} is read as {quote(usual[role])}."


def _keys(columns: Mapping[str, Mapping[Key, int]]) -> list[Key]:
    return [*dict.fromkeys(key for own in columns.values() for key in own)]


def _commonest(values: Iterable[T]) -> T:
    return Counter(values).most_common(1)[0][0]


def _by_text(said: Iterable[tuple[str, str]]) -> Iterable[tuple[str, list[str]]]:
    """Gather the files of which the same thing is said."""
    names: dict[str, list[str]] = {}
    for name, text in said:
        names.setdefault(text, []).append(name)
    return names.items()
