"""Join the sheets of many files into one, with a column for each row's file.

Each file's columns and decimal mark are settled from that file alone.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np

from predprey._checks import Floats
from predprey_fit.decide.controls import REMARKS
from predprey_fit.decide.fitted import fitted_columns
from predprey_fit.decide.repeats import Row, find_repeats, needless_blanks
from predprey_fit.decide.supply import find_supply
from predprey_fit.questions import Unsure, insist
from predprey_fit.read.durations import HOURS_IN
from predprey_fit.read.files import check_size
from predprey_fit.read.headings import folded, has, matches, words
from predprey_fit.read.many import Files
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import Reading
from predprey_fit.take.counts import Counts, read_counts
from predprey_fit.take.rows import refuse_bad_rows, usable_rows
from predprey_fit.warning_types import Caution
from predprey_fit.wording import FileRow, files_named, joined, quote

DESIGN = ("prey", "predators", "time")
TRIAL = r"^trial( (no|nr|num|number|id|#))?$"
WHOLE = re.compile(r"^(-?\d+)\.0+$")
T = TypeVar("T", bound=Hashable)
# A column's role, or the words of its heading and how many before it had the same.
Key = str | tuple[str, int]
Columns = Mapping[str, Mapping[Key, int]]


class Table(NamedTuple):
    """One file's counts and their reading, and why each bad row is left out."""

    counts: Counts
    reading: Reading
    bad: Mapping[FileRow, str]


Tables = dict[str, Table]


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
    rows = list(_comparable(tables, columns, bad))
    (repeats, warnings), blanks = find_repeats(rows), needless_blanks(rows)
    sheet, dropped = _stacked(tables, columns, said), {*repeats, *blanks, *bad}
    sheet = sheet.select(k for k, row in enumerate(sheet.rows) if row not in dropped)
    check_size(len(sheet.rows))

    counted = {x.place for own in rows for x in own if x.eaten is not None}
    new = {row.file for row in counted - repeats.keys()}
    whole = [name for name in tables if name not in new]
    notes = [f"{len(tables) - len(whole):,} of {len(files.names):,} files are joined."]
    if files.ours:
        notes.append(f"Passed over, as earlier results: {files_named(files.ours)}.")
    if blanks:
        notes.append(
            f"{len(blanks):,} rows with no count are passed over, as they were for "
            "other teams or files to fill in."
        )
    problems |= dict.fromkeys(whole, "Its trials are all in another file.")
    problems |= dict.fromkeys(files.ours, "It is an earlier result of this command.")
    return replace(
        sheet,
        notes=(*notes, *sheet.notes),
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
                f"It has values for {joined(_layout(table))}, but the others for "
                f"{joined(usual)}. Give it the same columns, or fit it by itself."
            )
    tables = {name: x for name, x in tables.items() if name not in problems}
    if "time" in usual:
        tables, unclear = _in_one_unit(tables)
        problems |= unclear
    return tables, problems


def _table(name: str, sheet: Sheet, said: Reading) -> Table:
    """Read one file. A column that the user has named may have another name here."""
    here = [x for x in said.columns if matches(x, sheet.headings) or x.isdecimal()]
    columns = {name: said.columns[name] for name in here}
    try:
        supply = find_supply(sheet, said.prey)[0]
    except Unsure:  # a mixture, which --where may yet part
        supply = None
    own = replace(said, columns=columns, prey=supply, time_unit=None, prey_per=None)
    reading, questions = fitted_columns(sheet, replace(own, controls=()))
    insist(questions)
    counts = read_counts(sheet, reading)
    rows = usable_rows(counts, replace(reading, by=(), block=()))
    named = {k for k in rows.bad if str(FileRow(name, sheet.rows[k])) in said.leave_out}
    rows = rows._replace(bad={k: x for k, x in rows.bad.items() if k not in named})
    refuse_bad_rows(counts, rows, reading)
    if np.isnan(counts.values["eaten"]).all():
        raise ValueError("It has no counts. Fill them in, or take it away.")
    bad = {FileRow(name, sheet.rows[k]): rows.reasons[k] for k in rows.bad}
    return Table(counts, reading, bad)


def _layout(table: Table) -> tuple[str, ...]:
    """Name what a file's columns hold. Prey per litre are not prey in an arena."""
    per = f" per {table.reading.prey_per}" * bool(table.reading.prey_per)
    return tuple(role + per * (role == "prey") for role in table.counts.places)


def _in_one_unit(tables: Tables) -> tuple[Tables, dict[str, str]]:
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
        sheet = replace(sheet, headings=headings, units=units)
        counts = table.counts._replace(sheet=sheet, values={**values, "time": times})
        converted[name] = table._replace(counts=counts)
    return converted, problems


def _columns(table: Counts) -> dict[Key, int]:
    """Return each column's position, under a key that other files can share."""
    roles = {k: role for role, k in table.places.items()}
    keys = enumerate(_told_apart(map(words, table.sheet.headings)))
    filled = [k for k in table.sheet.unused({}) if any(table.sheet.labels(k))]
    return {roles.get(k, x): k for k, x in keys if x[0] or k in filled}


def _cells(table: Counts, key: Key, column: int | None) -> Sequence[object]:
    """Return a column, with its numbers written as in any other file."""
    if column is None:
        return [None] * len(table.sheet.rows)
    if isinstance(key, str):
        return _numbers(table.values[key])
    cells = table.sheet.columns[column]
    if table.sheet.separator == ";":
        cells = [re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", str(x or "")) for x in cells]
    return [WHOLE.sub(r"\1", x) if isinstance(x, str) else x for x in cells]


def _comparable(
    tables: Mapping[str, Counts], columns: Columns, bad: Container[FileRow]
) -> Iterator[list[Row]]:
    """Yield each file's rows. Only labels that the files share can be compared."""
    keys = {name: _shared([own]) for name, own in columns.items()}
    numbered = [columns[x] for x in keys if any(has(TRIAL, key[0]) for key in keys[x])]
    in_all, in_numbered = _shared(list(columns.values())), _shared(numbered)
    for name, (sheet, _, values, *_) in tables.items():
        own, eaten = columns[name], values["eaten"]
        numbers = _labels(sheet, [own[x] for x in in_numbered if x in own])
        rows = map(
            Row,
            (FileRow(name, row) for row in sheet.rows),
            _told_apart(numbers) if own in numbered else [None] * len(numbers),
            _labels(sheet, [own[key] for key in in_all]),
            _labels(sheet, [own[key] for key in in_all if not has(TRIAL, key[0])]),
            zip(*(_numbers(values[x]) for x in DESIGN), strict=True),
            _numbers(eaten),
            ((eaten > 0) & (eaten != values["prey"])).tolist(),
        )
        yield [row for row in rows if row.place not in bad]


def _shared(files: Sequence[Mapping[Key, int]]) -> list[tuple[str, int]]:
    """Return the columns that some files all have, but for counts and remarks."""
    keys = [key for key in (files[0] if files else ()) if isinstance(key, tuple)]
    keys = [key for key in keys if not has(REMARKS, key[0])]
    return [key for key in keys if all(key in own for own in files)]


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


def _stacked(tables: Mapping[str, Counts], columns: Columns, said: Reading) -> Sheet:
    """Return one sheet, under the user's or the commonest spelling of each heading.

    Its notes are the files' own, and say where a count was under another heading.
    """
    rows = [FileRow(name, row) for name, x in tables.items() for row in x.sheet.rows]
    keys = [*dict.fromkeys(key for own in columns.values() for key in own)]
    check_size(0, len(rows) * len(keys))
    sheets = {name: table.sheet for name, table in tables.items()}
    notes = [(name, note) for name, sheet in sheets.items() for note in sheet.notes]
    titles, cells = [], []
    for key in keys:
        at = {name: own[key] for name, own in columns.items() if key in own}
        spelt = {x: (sheets[x].headings[k], sheets[x].units[k]) for x, k in at.items()}
        named = [x for x in spelt.values() for n in said.columns if matches(n, x[:1])]
        titles.append(usual := _commonest(named or spelt.values()))
        for name, (heading, _) in spelt.items():
            if words(heading) != words(usual[0]):
                notes.append((name, f"{quote(heading)} is read as {quote(usual[0])}."))
        cells.append([c for x in tables for c in _cells(tables[x], key, at.get(x))])
    return replace(
        next(iter(sheets.values())),
        headings=[x for x, _ in titles]
        + ["source file" if ("file", 0) in keys else "file"],
        units=[unit for _, unit in titles] + [""],
        columns=[*cells, [row.file for row in rows]],
        rows=rows,
        notes=[f"In {files_named(names, 1)}: {x}" for x, names in _by_text(notes)],
    )


def _commonest(values: Iterable[T]) -> T:
    return Counter(values).most_common(1)[0][0]


def _by_text(said: Iterable[tuple[str, str]]) -> Iterable[tuple[str, list[str]]]:
    """Gather the files of which the same thing is said."""
    names: dict[str, list[str]] = {}
    for name, text in said:
        names.setdefault(text, []).append(name)
    return names.items()
