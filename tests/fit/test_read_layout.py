"""Files that are not simply a header above one row for each trial."""

import numpy as np
import pandas as pd
import pytest
from made_up import counts, lone, quickly, reading, top


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("header", [False, ["x", "y"]])
def test_a_columns_number_never_matches_a_count(tmp_path, separator, header):
    table = lone(prey=(2, 4, 8, 16))
    table.loc[4] = 2, 1  # which would pass for the headings "2" and "1"
    table.to_csv(path := tmp_path / "t.txt", sep=separator, header=header, index=False)
    read = quickly(path, prey_column="1", eaten_column="2").fits["H2"].experiment
    assert (list(read.prey), list(read.eaten)) == (list(table.prey), list(table.eaten))


@pytest.mark.parametrize("row", ["{},{}", "{},{},A", "{},{},", "{},{},n/a"])
def test_a_gap_or_a_label_does_not_make_a_header(tmp_path, row):
    pairs = [(5, 2), (10, "NA"), (10, 4), (20, 6), (40, 7)]
    (path := tmp_path / "t.csv").write_text("\n".join(row.format(*x) for x in pairs))
    result = quickly(path, prey_column="1", eaten_column="2")
    assert list(result.fits["H2"].experiment.eaten) == [2, 4, 6, 7]


def test_the_numbered_headings_of_pandas_are_still_headings(tmp_path):
    counts().set_axis(range(3), axis=1).to_csv(path := tmp_path / "t.csv", index=False)
    result = quickly(path, prey_column="0", predators_column="1", eaten_column="2")
    assert list(result.fits["H2"].experiment.eaten) == list(counts().eaten)


def test_columns_given_by_number_must_still_line_up(tmp_path):
    (path := tmp_path / "t.csv").write_text("5,2\n10,4\n20,6\n40,7\n1,200,9\n")
    with pytest.raises(ValueError, match="Row 5 has 3 cells"):
        quickly(path, prey_column="1", eaten_column="2")


def test_running_totals_are_questioned():
    tanks = lone().assign(Tank=range(48))
    early = tanks.assign(eaten=tanks.eaten // 2, hours=24)
    table = pd.concat([early, tanks.assign(hours=48)], ignore_index=True)
    assert "running totals" in top(quickly(table))
    assert not top(quickly(table, where="hours=48"))
    assert "running totals" not in top(quickly(table.assign(Tank=range(96))))


@pytest.mark.parametrize(
    "above", ["Trials", "Duration (h),24,", "Predators,1\nHours,6"]
)
def test_a_line_above_the_data_does_not_name_a_column(tmp_path, above):
    (path := tmp_path / "t.csv").write_text(f"{above}\n{lone().to_csv(header=False)}")
    result = quickly(path, prey_column="2", eaten_column="3")
    assert list(result.headings) == ["prey", "eaten"]
    assert list(result.fits["H2"].experiment.eaten) == list(lone().eaten)


def test_a_header_that_is_mostly_numbers_is_shown_and_can_be_overruled(tmp_path):
    rows = lone().set_axis(range(1, 49)).to_csv(header=False)
    (path := tmp_path / "t.csv").write_text(f"Hours,20,14\n{rows}")
    assert "Offered: '20'" in reading(quickly(path, prey_column="2", eaten_column="3"))
    headless = quickly(path, prey_column="2", eaten_column="3", header_row=0)
    assert "time" not in headless.headings


def test_a_footnote_is_passed_over(tmp_path):
    (path := tmp_path / "t.csv").write_text(f"{lone().to_csv()}\nAll ran at 20 C\n")
    result = quickly(path)
    assert len(result.fits["H2"].experiment) == 48
    assert "Row 51 is read as a footnote." in result.choices


def test_the_title_of_a_block_is_questioned():
    table = lone().assign(tank="T")[["tank", "prey", "eaten"]]
    table.loc[30] = "Controls", np.nan, np.nan
    assert "'Controls' looks like the title" in top(quickly(table))
    table.loc[30, "tank"] = "T31"
    assert not top(quickly(table))


@pytest.mark.parametrize(
    ("column", "said"),
    [
        ("species", "'species' (A, B, 46 blank)"),
        ("prey", "42 of 48 rows have no 'prey'"),
    ],
)
def test_cells_that_are_not_filled_down_are_shown(column, said):
    table = lone().sort_values("prey").assign(species=np.repeat(["A", "B"], 24))
    table[column] = table[column].mask(table[column].duplicated())
    assert said in reading(result := quickly(table)) + top(result)


def test_a_row_of_means_does_not_change_the_errors_in_silence():
    table = lone().astype(float)
    table.loc[48] = table.mean()
    assert "taken for means" in top(quickly(table))
    assert not top(quickly(lone().eval("eaten = eaten + 0.5")))


def test_rows_marked_for_exclusion_are_pointed_out():
    table = lone().assign(Exclude=np.resize(["no"] * 10 + ["Yes"], 48))
    assert "Pooled: 'Exclude' (no, Yes)" in reading(quickly(table))
    assert "Pooled" not in reading(quickly(table, where="Exclude!=Yes"))


@pytest.mark.parametrize("names", [("2018", "2019", "2020"), ("10", "20", "30")])
def test_a_number_that_is_no_position_may_be_a_heading(tmp_path, names):
    counts().set_axis(names, axis=1).to_csv(path := tmp_path / "t.csv", index=False)
    N, P, eaten = names
    result = quickly(path, prey_column=N, predators_column=P, eaten_column=eaten)
    assert list(result.fits["H2"].experiment.eaten) == list(counts().eaten)


def test_a_mistyped_position_does_not_make_a_later_row_the_header(tmp_path):
    (path := tmp_path / "t.csv").write_text("3,1\n5,4\n10,6\n20,7\n40,9\n80,9\n")
    with pytest.raises(ValueError, match="no column '5'"):
        quickly(path, prey_column="5", eaten_column="4")
