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
from predprey_fit.decide.columns import HOURS_IN, WITH_UNIT
from predprey_fit.decide.counts import Counts, read_counts
from predprey_fit.decide.options import DecideOptions
from predprey_fit.decide.repeats import Row, find_repeats, needless_blanks
from predprey_fit.decide.rows import refuse_slips
from predprey_fit.decide.supply import find_supply
from predprey_fit.read.files import check_size
from predprey_fit.read.headings import REMARKS, folded, has, is_concentration, words
from predprey_fit.read.many import Files
from predprey_fit.read.numbers import tidy
from predprey_fit.read.sheet import Sheet
from predprey_fit.warning_types import Caution
from predprey_fit.wording import FileRow, files_named, joined, quote

TIME_UNIT = re.compile(r"\b(h|hrs?|hours?|d|days?|min(ute)?s?|s|sec(ond)?s?)$")
UNITS = {"d": "days", "h": "hours", "m": "minutes", "s": "seconds"}
TRIAL_NUMBER = r"^trial( (no|nr|num|number|id|#))?$"
T = TypeVar("T", bound=Hashable)
# A column's role, or the words of its heading and how many before it had the same.
Key = str | tuple[str, int]


class Joined(NamedTuple):
    """One sheet. If it is of many `files`, its last column names them.

    Each of the `files` has the reason that it is not used, or a blank.
    """

    sheet: Sheet
    files: Mapping[str, str] = {}
    left_out: Sequence[tuple[object, str]] = ()
    warnings: Sequence[str] = ()


def join(files: Files, options: DecideOptions) -> Joined:
    """Put the usable files one under another, with each trial once."""
    tables, problems = _usable(files, options)
    unused = [f"{files_named(x)}. {why}" for why, x in _by_text(problems.items())]
    if not tables:
        reasons = " ".join(unused[:5]) or "Give CSV, TSV or xlsx files of trials."
        raise ValueError(f"No file can be used. {reasons}")
    columns = {name: _columns(table) for name, table in tables.items()}
    rows = list(_comparable(tables, columns))
    (repeats, warnings), blanks = find_repeats(rows), needless_blanks(rows)
    sheet = _stacked(tables, columns, {*repeats, *blanks})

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
    return Joined(
        replace(sheet, notes=tuple(notes)),
        {name: problems.get(name, "") for name in files.names},
        list(repeats.items()),
        [*(Caution(f"Not used: {text}") for text in unused), *warnings],
    )


def _usable(
    files: Files, options: DecideOptions
) -> tuple[dict[str, Counts], dict[str, str]]:
    """Return the files that are like most, and what is wrong with the rest."""
    tables, problems = {}, dict(files.problems)
    for name, sheet in files.sheets.items():
        try:
            table = read_counts(sheet, options)
            if np.isnan(table.values["eaten"]).all():
                raise ValueError("It has no counts. Fill them in, or take it away.")
            tables[name] = table
        except ValueError as error:
            problems[name] = str(error)
    problems |= _slips(tables, options)
    tables = {name: x for name, x in tables.items() if name not in problems}
    if not tables:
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
        tables, unclear = _in_one_unit(tables, files.sheets)
        problems |= unclear
    return tables, problems


def _slips(tables: Mapping[str, Counts], options: DecideOptions) -> dict[str, str]:
    """Say what is wrong with each file that has an impossible row."""
    over = sum((x.values["eaten"] > x.values["prey"]).any() for x in tables.values())
    # More eaten than offered is a miscount, unless it is in many of the files.
    hint, problems = bool(3 * over > len(tables) + 1), {}
    for name, table in tables.items():
        try:
            own = replace(options, prey=find_supply(table.sheet, options.prey).kind)
        except ValueError:  # a mixture, which --where may yet part
            continue
        try:
            refuse_slips(table, own, hint=hint)
        except ValueError as error:
            problems[name] = str(error)
    return problems


def _layout(table: Counts) -> tuple[str, ...]:
    """Name what a file's columns hold. Prey per litre are not prey in an arena."""
    return tuple(
        role + " per volume or area" * is_concentration(table.sheet.with_unit(k))
        for role, k in table.places.items()
    )


def _in_one_unit(
    tables: Mapping[str, Counts], as_read: Mapping[str, Sheet]
) -> tuple[dict[str, Counts], dict[str, str]]:
    """Convert durations to the usual unit. One with no unit must be a usual value."""
    units = {x: _time_unit(as_read[x], tables[x].places["time"]) for x in tables}
    usual = _commonest(units.values())
    alike = [x for name, x in tables.items() if units[name] == usual]
    seen = np.concatenate([table.values["time"] for table in alike])
    heading = _commonest(x.sheet.headings[x.places["time"]] for x in alike)
    converted, problems = {}, {}
    for name, table in tables.items():
        times, unit, sheet = table.values["time"], units[name], table.sheet
        if unit and usual and unit != usual:
            times = np.round(times * HOURS_IN[unit] / HOURS_IN[usual], 12)
            sheet = sheet.with_note(f"Durations are converted to {UNITS[usual]}.")
        elif unit != usual and not np.isin(times[~np.isnan(times)], seen).all():
            problems[name] = (
                f"Its durations may not be in the unit of {quote(heading)} in the "
                "others. Give the unit in every file's heading, as in 'time (s)'."
            )
            continue
        if unit != usual:
            headings = list(sheet.headings)
            headings[table.places["time"]] = heading
            sheet = replace(sheet, headings=headings)
        values = {**table.values, "time": times}
        converted[name] = table._replace(sheet=sheet, values=values)
    return converted, problems


def _time_unit(sheet: Sheet, column: int) -> str:
    """Return the first letter of a column's unit: from its cells, or its heading."""
    cells = (WITH_UNIT.fullmatch(str(tidy(cell))) for cell in sheet.columns[column])
    if letters := {found[2][0].lower() for found in cells if found}:
        return letters.pop() if len(letters) == 1 else "h"
    found = TIME_UNIT.search(words(sheet.with_unit(column)))
    return found[0][0] if found else ""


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
) -> Sheet:
    """Return one sheet, under the commonest spelling of each heading."""
    rows = [FileRow(name, row) for name, x in tables.items() for row in x.sheet.rows]
    keys = _keys(columns)
    check_size(len(rows) - len(dropped), len(rows) * len(keys))
    headings, units, cells = [], [], []
    for key in keys:
        having = [
            (tables[x].sheet, own[key]) for x, own in columns.items() if key in own
        ]
        heading, unit = _commonest((x.headings[k], x.units[k]) for x, k in having)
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
        other_sheets=[*dict.fromkeys(x for each in sheets for x in each.other_sheets)],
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
