"""Files as people really save them: the same numbers, or a message. Never a misread."""

import codecs
import datetime
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

import predprey.functional_responses as fr
import predprey.habitat_selection as hs
import predprey.predation_hazard as ph
from predprey_fit.questions import Unsure
from predprey_fit.read import read_columns
from support import quick

HEADER = ["prey", "predators", "eaten", "time"]
ROWS = [
    [10, 1, 4, 2.5],
    [40, 1, 9, 2.5],
    [1200, 1, 12, 2.5],
    [10, 4, 0, 2.5],
    [40, 4, 22, 1.125],
    [1200, 4, 30, 2.5],
]


def text(header=HEADER, rows=ROWS, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in [header, *rows])


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def analyse(content, **options):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return fr.analyse(file, replicates=0, **options)


def numbers(content, **options):
    data = analyse(content, **options).fits["H2"].experiment
    return np.column_stack(
        [data.prey, data.predators, data.eaten, data.duration]
    ).tolist()


CLEAN = text()
GERMAN = text(separator=";").replace(".", ",")
NAMED = [[f'"{k}"', *row] for k, row in enumerate(ROWS, start=1)]
ACCENTED = "Fütterung, 20 °C\n" + text(["prey (per m²)", *HEADER[1:]])
SAME = {
    "clean": CLEAN,
    "tabs": text(separator="\t"),
    "semicolons": text(separator=";"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "quoted decimal commas": re.sub(r"[^;\n]+", r'"\g<0>"', GERMAN).replace(";", ","),
    "thousands points": GERMAN.replace("1200", "1.200,0"),
    "thousands spaces": GERMAN.replace("1200", "1\u00a0200"),
    "thousands commas": CLEAN.replace("1200", '"1,200.0"'),
    "exponents": CLEAN.replace("1200", "1.2E+03"),
    "full-width digits": CLEAN.replace("40", "４０"),
    "separator line": f"sep=;\n{GERMAN}",
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "big-endian mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "cp1252": ACCENTED.encode("cp1252"),
    "cp1251": f"Опыт\n{CLEAN}".encode("cp1251"),
    "windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "mac line ends": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2).rstrip(),
    "stray spaces": text(separator=" , ").replace("\n", " \n "),
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "title": f"Prey, predators and time\nRun 3;2024\n\n{CLEAN}",
    "comments": f"# made by hand\n{CLEAN}# the end\n",
    "write.csv": text(['""', *HEADER], NAMED),
    "write.table": text(HEADER, NAMED, " "),
    "write.table of some rows": text(
        HEADER, [[f'"{2 * k + 5}"', *row] for k, row in enumerate(ROWS)], " "
    ),
    "a row commented out": CLEAN + "# 40,1,9,2.5\n# day 1, tank 2\n",
    "camel case": text(["InitialPrey", "NumPredators", "NumEaten", "TimeHours"]),
    "look-alike columns": text(
        [*HEADER, "Predator (mm)", "Time of day", "Prey (left)"],
        [[*row, 9, 900, 3] for row in ROWS],
    ),
    "write.table with tabs": text(HEADER, NAMED, "\t"),
    "separator ends each row": text(HEADER, [[*row, ""] for row in ROWS]),
    "units": text(
        ["Prey density [1/L]", "No. of predators", "Killed (ind.)", "time_h"]
    ),
    "R's names for units": text(["N", "P", "Consumed", "Duration..h."]),
    "any order": text(HEADER[::-1], [row[::-1] for row in ROWS]),
    "remarks on some rows": text(
        [*HEADER, "note"], [[*ROWS[0], '"a, b\nc"'], *ROWS[1:]]
    ),
    "means and sample sizes": text(
        ["Nprey", "Npredator", "Nconsumed.mean", "Time", "Nconsumed.se", "n"],
        [[*row, "NA", 5] for row in ROWS],
    ),
    "a row of units": text(rows=[["(per tank)", "", "count", "h"], *ROWS]),
    "units in xlsx": workbook(a=[HEADER, ["n/L", None, None, "h"], *ROWS]),
    "durations with a unit": text(rows=[[*row[:3], f"{row[3]} h"] for row in ROWS]),
    "columns of names": text(
        ["Prey", "Predator", "density", "P", "eaten", "Time", "Hrs"],
        [["Daphnia", "Anax", *row[:3], "dawn", row[3]] for row in ROWS],
    ),
    "eaten and surviving alone": text(
        ["alive", *HEADER[1:]], [[row[0] - row[2], *row[1:]] for row in ROWS]
    ),
    "xlsx": workbook(a=[HEADER, *ROWS]),
    "xlsx with a title and a cover": workbook(
        cover=[["Notes"]],
        a=[["Trials"], [], *([None, *row] for row in [HEADER, *ROWS])],
    ),
    "xlsx with numbers as text": workbook(a=[r.split(";") for r in GERMAN.split()]),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_gives_the_numbers_of_the_clean_one(name):
    assert numbers(SAME[name]) == ROWS


def edited(row, column, value, separator=","):
    rows = [list(each) for each in ROWS]
    rows[row - 2][column] = value
    return text(rows=rows, separator=separator)


REFUSED = {
    "text": (
        edited(3, 2, "lost"),
        "Row 3, column 'eaten': 'lost' is not a number",
    ),
    "text after blank rows": ("\n\n" + edited(3, 2, "<5"), "Row 5, column 'eaten'"),
    "a superscript": (edited(3, 0, "10²"), "Row 3, column 'prey'.*not a number"),
    "python's digits": (edited(3, 0, "4_0"), "not a number"),
    "a spreadsheet error": (edited(3, 0, "#REF!"), "Row 3, column 'prey'"),
    "negative": (edited(4, 1, "−1"), "Row 4, column 'predators'.*negative"),
    "infinite": (edited(4, 3, "1e999"), "Row 4, column 'time'.*infinite"),
    "absurd": (edited(4, 0, "1e200"), "Row 4, column 'prey'.*other units"),
    "1,200 quoted": (edited(4, 0, '"1,200"'), "Row 4, column 'prey'.*1200 or 1.2"),
    "1,200 bare": (edited(4, 0, "1,200"), "Row 4 has 5 cells.*1,200"),
    "1,200 before an empty remark": (
        edited(4, 0, "1,200").replace("\n", ",\n").replace("time,", "time,note"),
        "Row 4 has 6 cells",
    ),
    "1,200 among decimal commas": (GERMAN.replace("1200", "1,200"), "ambiguous"),
    "1.200 among decimal commas": (GERMAN.replace("1200", "1.200"), "ambiguous"),
    "1.200 alone": ("prey;P;eaten\n" + "1.200;1;4\n2.400;2;9\n" * 3, "ambiguous"),
    "two decimal marks": (
        edited(3, 3, "2,5", ";"),
        "Row 3, column 'time'.*decimal mark",
    ),
    "bare decimal commas": (CLEAN.replace(".", ","), "Row 2 has 5 cells"),
    "a lost cell": (CLEAN.replace("40,1,9", "40,9"), "Row 3 has 3 cells"),
    "an open quote": (
        text(
            [*HEADER, "note"],
            [[*r, '"a' if k == 1 else ""] for k, r in enumerate(ROWS)],
        ),
        "Row 3 opens a quotation mark",
    ),
    "a row of totals": (
        text(["id", *HEADER], [*NAMED, ["Total", 2500, 15, 77, 13]]),
        "Row 8, column 'id'.*summary",
    ),
    "a mean above a remark": (
        text(
            ["id", *HEADER],
            [*NAMED, ["Mean", 416, 2, 13, 2], ["by AB", "", "", "", ""]],
        ),
        "Row 8, column 'id'.*summary",
    ),
    "unlabelled totals": (CLEAN + "2500,15,77,13.625\n", "Row 8.*sums of the rows"),
    "1.024 with tabs": ("N\tP\teaten\n" + "512\t1\t4\n1.024\t2\t9\n" * 3, "ambiguous"),
    "a heading of two words": (
        text(["Arena no", *HEADER, "note"], [[*r, 1] for r in NAMED], " "),
        "Row 2 has 6",
    ),
    "a rate": (CLEAN.replace("eaten", "Eaten (prey pred⁻¹)"), "is no count"),
    "per hour": (CLEAN.replace("eaten", "eaten_per_hour"), "is no count"),
    "two tables": (CLEAN + CLEAN, "Row 8, column 'prey'"),
    "a missing column": (
        CLEAN.replace("eaten", "y"),
        "(?s)mean the prey eaten.*--eaten-column y.*--remaining-column y",
    ),
    "a percentage in the row of units": (
        text(rows=[["n", "n", "%", "h"], *ROWS]),
        "'eaten %' is no count",
    ),
    "unknown headings, with spaces": (
        text(["a", "b", "c", "d"], separator=" "),
        "Of 'a', 'b', 'c', 'd'",
    ),
    "a lost cell, with semicolons": (GERMAN.replace("40;1;9", "40;9"), "'40;9;2,5'"),
    "more left than offered": (
        edited(2, 2, 11).replace("eaten", "alive"),
        "Row 2, column 'alive': 11 uneaten is more than the 10",
    ),
    "two durations": (
        text([*HEADER[:3], "Hours", "Minutes"], [[*r, r[3] * 60] for r in ROWS]),
        "--time-column Hours",
    ),
    "no header": (text(ROWS[0]), "'column 1' is offered"),
    "two candidates": (
        text(["prey", "N", "eaten"], [[r[0], r[0] + r[1], r[2]] for r in ROWS]),
        "(?s)--prey-column prey.*--prey-column N",
    ),
    "one name twice": (
        CLEAN.replace("time", "eaten"),
        "(?s)--eaten-column 3.*--eaten-column 4",
    ),
    "a percentage": (CLEAN.replace("eaten", "eaten (%)"), "is no count"),
    "per predator": (CLEAN.replace("eaten", "eaten (per predator)"), "is no count"),
    "more than offered": (edited(5, 2, 11), "Row 5, column 'eaten': 11 .*10 offered"),
    "eaten from nothing": (edited(3, 0, 0), "Row 3, column 'prey': it is 0, yet"),
    "too few rows": (text(rows=ROWS[2:]), "Too few rows: 4.*at least 5"),
    "no rows": (text(rows=[]), "Too few rows: 0"),
    "empty": ("", "empty"),
    "old xls": (b"\xd0\xcf\x11\xe0" + bytes(600), "CSV or xlsx"),
    "cut-off xlsx": (SAME["xlsx"][:900], "damaged"),
    "a date": (
        workbook(a=[HEADER, *ROWS, [10, 1, datetime.date(2024, 2, 1), 1]]),
        "Row 8, column 'eaten'.*2024",
    ),
    "a tick": (
        workbook(a=[HEADER, *ROWS, [10, True, 1, 1]]),
        "Row 8, column 'predators'",
    ),
    "two sheets": (
        workbook(a=[HEADER, *ROWS], b=[HEADER[:3]]),
        "(?s)--sheet a.*--sheet b",
    ),
    "too many rows": (text(rows=ROWS * 9000), "limit of 50,000 rows"),
    "too many bytes": (b"1" * 20_000_001, "limit of 20 MB"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_doubtful_file_is_refused_with_the_place_and_remedy(name):
    content, message = REFUSED[name]
    with pytest.raises(ValueError, match=message):
        analyse(content)


def test_a_workbook_that_unpacks_to_a_huge_size_is_refused():
    file = io.BytesIO(SAME["xlsx"])
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding", bytes(101_000_000))
    with pytest.raises(ValueError, match="Unpacked"):
        analyse(file.getvalue())


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (edited(4, 0, '"1,200"'), {"decimal": "point"}),
        (GERMAN.replace("1200", "1.200"), {"decimal": "comma"}),
        (workbook(a=[HEADER, *ROWS[:5]], b=[HEADER, *ROWS]), {"sheet": "b"}),
        (CLEAN.replace("time", "density"), {"time_column": "Density"}),
        (
            CLEAN.replace("eaten", "съедено").encode("cp1251"),
            {"eaten_column": "съедено"},
        ),
    ],
    ids=["point", "comma", "sheet", "column", "cyrillic"],
)
def test_an_option_settles_the_doubt(content, options):
    assert numbers(content, **options) == ROWS


def test_a_doubtful_column_can_be_overruled_or_is_pointed_out():
    ids = CLEAN.replace("predators", "predator").replace("time", "T")
    result = analyse(ids, predators=1)
    assert list(result.fits) == ["H2"] and "--time-column T" in result.warnings[0]
    assert {row[3] for row in numbers(CLEAN, time=7, time_column="")} == {7}
    means = pd.DataFrame(ROWS, columns=HEADER).groupby(["prey", "predators"]).mean()
    assert len(fr.analyse(means, replicates=0).fits["H2"].experiment) == len(ROWS)
    with pytest.raises(OSError, match="Cannot open"):
        fr.analyse("~$trials.xlsx")


def test_every_row_left_out_is_named():
    gaps = "20,1,,2\n20,NA,3,2\n20,0,1,2\n0,1,0,2\n"
    result = analyse(CLEAN + gaps, errors="lognormal")
    assert list(result.left_out.row) == [5, 8, 9, 10, 11]
    assert "'eaten' has no value: row 8" in " ".join(str(result).split())
    assert "Controls, with no predator: row 10" in " ".join(str(result).split())


@pytest.mark.parametrize(
    "mark", ["n/a", "N/A", "na", "n.a.", "#N/A", "-", "–", "--", ".", "?", "NULL", "nd"]
)
def test_a_usual_mark_for_a_gap_leaves_its_row_out(mark):
    content = text(rows=[*ROWS[:2], [20, 1, mark, 2.5], *ROWS[2:]])
    assert numbers(content) == ROWS and list(analyse(content).left_out.row) == [4]


@pytest.mark.parametrize(
    "header",
    [
        "N0,P0,NE,Time",
        "eggs_start,n_predators,eggs_eaten,ElapsedHrs",
        "initialdensity,numpredators,numkilled,exposuredays",
        "Aphids offered,No. of predators,Aphids consumed,Duration (min)",
        "InitDens,PredDens,PreyKilled,Hours",
        "Daphnia.density,Predator.density,Daphnia.eaten,elapsed_time",
        "aphids,predators,aphids_eaten,trial_hrs",
        "Host density,Parasitoids,No. parasitized,Exposure",
        "n_initial,pred_count,n_dead,time_min",
        "Larvae (initial),NumberOfPredators,Larvae (eaten),Dur",
        "prey.conc,npreds,kills,days",
        "Ni,P,Ne,time",
        "Number of mussels,Predators,Eaten,time",
    ],
)
def test_headings_as_people_write_them(header):
    result = analyse(text(header.split(",")))
    assert list(result.headings.values()) == header.split(",")
    assert numbers(text(header.split(","))) == ROWS


@pytest.mark.parametrize(
    "heading",
    [
        "remaining",
        "Survivors",
        "n_final",
        "eggs_end",
        "PreyLeft",
        "uneaten",
        "not eaten",
    ],
)
def test_survivors_serve_in_place_of_the_number_eaten(heading):
    rows = [[N, P, N - eaten, t] for N, P, eaten, t in ROWS]
    assert numbers(text(["N", "P", heading, "time"], rows)) == ROWS
    assert numbers(text(["N", "P", "z", "time"], rows), remaining_column="z") == ROWS


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("T", 2), ("time", "12:30"), ("Run", "2 h 30"), ("Dauer (h)", 2)],
)
def test_a_possible_duration_is_never_passed_over_in_silence(heading, cell):
    result = analyse(text([*HEADER[:3], heading], [[*r[:3], cell] for r in ROWS]))
    assert any(
        f"Is {heading!r} the duration?" in warning for warning in result.warnings
    )


def test_with_no_predators_column_one_is_assumed_and_a_likely_one_is_named():
    result = analyse(CLEAN.replace("predators", "No. of crabs"))
    assert set(result.fits["H2"].experiment.predators) == {1}
    assert "one predator is assumed" in " ".join(result.choices)
    assert '--predators-column "No. of crabs"' in " ".join(result.warnings)


@quick
@given(
    st.lists(
        st.lists(st.floats(0, 1e9), min_size=2, max_size=2), min_size=1, max_size=5
    ),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,"]),
    st.sampled_from(["r", ".1f", ".3f", ".6g", ".2e"]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_numbers_come_back_as_written_or_are_called_ambiguous(
    rows, marks, style, encoding
):
    cells = [
        [repr(x) if style == "r" else format(x, style) for x in row] for row in rows
    ]
    content = text(["x", "y"], cells, marks[0]).replace(".", marks[1]).encode(encoding)
    try:
        found = read_columns("it", io.BytesIO(content), ["x", "y"])
    except ValueError as error:
        assert "ambiguous" in str(error) and style != ".1f"
    else:
        assert [*zip(*found.values(), strict=True)] == [
            tuple(map(float, row)) for row in cells
        ]


@quick
@given(st.integers(0, len(CLEAN)), st.binary(min_size=1, max_size=4))
def test_damage_never_raises_anything_but_a_message(position, junk):
    try:
        result = analyse(CLEAN[:position].encode() + junk + CLEAN[position:].encode())
    except ValueError as error:
        assert type(error) in (ValueError, Unsure) and str(error)[-1] in ".)"
    else:
        assert len(result.fits["H2"].experiment) + len(result.left_out) == len(ROWS)


def test_the_other_chapters_read_files_too(tmp_path):
    def saved(frame):
        path = tmp_path / "table.csv"
        messy = frame.rename(columns=lambda name: f" {name.upper()} (units)")
        messy.to_csv(path, sep=";", decimal=",", encoding="utf-16")
        return path

    rng = np.random.default_rng(0)
    census = pd.DataFrame(rng.uniform(5, 50, (20, 2)), columns=["N1A", "N1B"])
    assert hs.isodar(saved(census), "N1A", ["N1B"]) == hs.isodar(census, "N1A", ["N1B"])

    fish = pd.DataFrame(rng.uniform(5, 50, (9, 2)), columns=["size", "ration"])
    fish["final_size"] = fish["size"] + fish.ration + rng.random(9)
    assert ph.fit_growth(saved(fish), 7).equals(ph.fit_growth(fish, 7))

    chub = ph.Forager(size=500, k=0.3, omega=0.01, a=0.01, h=0.1, alpha=0.01)
    tanks = pd.DataFrame(
        {"pellets": [50.5, 90], "sunfish": 1.0, "chubs": 5.0, "hours": 8.0}
    )
    assert ph.predict(chub, 1, saved(tanks)).equals(ph.predict(chub, 1, tanks))
    tanks.loc[1, "hours"] = np.nan
    with pytest.raises(
        ValueError, match=r"Row 3, column 'HOURS \(units\)': it has no value"
    ):
        ph.predict(chub, 1, saved(tanks))
