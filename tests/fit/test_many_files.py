"""A class's files, joined: each trial is counted once, and none is lost unannounced."""

import io
import json
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest
from made_up import SLOW, counts, lone, quickly, reading, top

from support import predprey

TEAMS = {
    team: counts(n=18, seed=seed).assign(team=team, trial=range(1, 19), time=1.5)
    for seed, team in enumerate("ABC")
}
WHOLE = pd.concat(TEAMS, ignore_index=True)


def own_rows_filled(teams):
    return WHOLE.assign(eaten=WHOLE.eaten.where(WHOLE.team.isin(list(teams))))


def game(seed):
    """Rows as the disc game writes them. They often equal another player's."""
    table = pd.DataFrame({"prey": np.tile(np.repeat([50, 200, 800], 3), 2)})
    table["predators"] = np.repeat([1, 11], 9)
    rate = table.predators * table.prey / (100 + table.prey / 2)
    eaten = np.random.default_rng(seed).poisson(4 * rate)
    return table.assign(eaten=eaten, duration_s=4, supply="replaced")


@pytest.fixture
def save(tmp_path):
    def write(name, content, **how):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, bytes):
            path.write_bytes(content)
        elif path.suffix == ".xlsx":
            content.to_excel(path, index=False, **how)
        else:
            content.to_csv(path, index=False, **how)
        return path

    return write


def used(result):
    return {name: n for name, n, _ in result.files.to_numpy() if n}


def said(result):
    return " ".join(str(result).split())


def assert_fits_as(result, table):
    ours, theirs = (x.fits["H2"].experiment for x in (result, quickly(table)))
    for name in ("prey", "predators", "eaten", "duration"):
        assert list(getattr(ours, name)) == list(getattr(theirs, name))


def test_a_course_systems_folder_is_fitted_as_one_sheet(save, tmp_path, capsys):
    first = save("team 1/discs.csv", own_rows_filled("A"))
    shutil.copy(first, first.with_name("discs (1).csv"))
    save("team 2/discs.xlsx", own_rows_filled("B"))
    shouted = TEAMS["C"].rename(columns=str.upper).iloc[:, ::-1]
    save("team 10/discs.csv", shouted, sep=";", decimal=",")
    for litter in ("team 2/~$discs.xlsx", "__MACOSX/._discs.csv", ".DS_Store"):
        save(litter, b"\0\5")
    save(".ipynb_checkpoints/discs-checkpoint.csv", lone())
    flags = ["--replicates", 0, "--plot", tmp_path / "fits.svg"]
    save("report.txt", predprey(capsys, "fit", tmp_path, *flags)[1].encode())
    save("fits.json", json.dumps(quickly(tmp_path).to_dict(), indent=2).encode())

    result = quickly(tmp_path)
    assert_fits_as(result, WHOLE)
    names = ["team 1/discs.csv", "team 2/discs.xlsx", "team 10/discs.csv"]
    assert list(used(result).items()) == [(name, 18) for name in names]
    assert not result.warnings and f"{3 * 36} rows with no count" in said(result)
    assert "results: 'fits.json', 'fits.svg' and 'report.txt'" in said(result)
    found = json.loads(predprey(capsys, "fit", tmp_path, *flags, "--json")[1])
    assert {"file": names[1], "n": 18, "problem": ""} in found["files"]
    assert len(found["files"]) == 7 and len(found["left_out"]) == 18
    assert found["left_out"][0] == {
        "row": 2,
        "reason": "it repeats a row of 'team 1/discs.csv'",
        "file": "team 1/discs (1).csv",
    }


def test_the_files_name_is_a_column(save, tmp_path, capsys):
    paths = [save("fast.csv", lone()), save("slow.csv", lone(SLOW, seed=1))]
    assert quickly(paths).differing == ("file",)
    assert not quickly(paths, pool="file").differing
    assert used(quickly(paths, where="file=slow.csv")) == {"slow.csv": 48}
    flags = ["--by", "file", "--replicates", 0, "--json"]
    found = json.loads(predprey(capsys, "fit", *paths, tmp_path, *flags)[1])
    assert [x["group"]["file"] for x in found["groups"]] == ["fast.csv", "slow.csv"]
    assert "files" not in quickly(paths[0]).to_dict()


def test_pooling_the_teams_pools_their_files_but_a_users_column_is_kept():
    tables = [lone().assign(file="A"), lone(SLOW, seed=1).assign(file="B")]
    assert quickly(tables).differing == ("file",)
    assert not quickly(tables, pool="file").differing
    groups = quickly(tables, by="source file").groups
    assert [x.group["source file"] for x in groups] == ["table 1", "table 2"]


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("scan.pdf", b"%PDF-1.4", "save them as one"),
        ("all.zip", b"PK", "Unzip it"),
        ("empty.csv", b"", "The file is empty"),
        ("names.csv", b"name,mark\nAnn,3\n", "no heading is known"),
        ("blank.csv", own_rows_filled(""), "'eaten' is empty"),
        ("typo.csv", TEAMS["C"].replace({"prey": {16: "l6"}}), "Row 4, column 'prey'"),
        ("short.csv", TEAMS["C"].drop(columns="time"), "Give it the same columns"),
        ("dense.csv", TEAMS["C"].rename(columns={"prey": "prey/ml"}), "per mL"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_first(
    save, tmp_path, name, content, reason
):
    save("a.csv", TEAMS["A"]), save("b.csv", TEAMS["B"]), save(name, content)
    result = quickly(tmp_path)
    assert used(result) == {"a.csv": 18, "b.csv": 18}
    assert f"Not used: {name!r}." in top(result) and reason in top(result)


def test_nothing_to_fit_is_refused(save, tmp_path):
    for nothing in (tmp_path, []):
        with pytest.raises(ValueError, match="There is no file in"):
            quickly(nothing)
    blank = save("blank.csv", own_rows_filled(""))
    with pytest.raises(
        ValueError, match=r"No file can be used. 'blank.csv'.* Fill it in"
    ):
        quickly(tmp_path)
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        quickly([blank, tmp_path / "absent.csv"])


def test_a_message_about_a_row_gives_its_file_and_its_own_number(save, tmp_path):
    save("a.csv", TEAMS["A"])
    save("b.csv", TEAMS["B"].assign(eaten=lambda x: x.eaten.mask(x.trial == 3)))
    assert "'eaten' has no value: row 4 of 'b.csv'" in said(quickly(tmp_path))


@pytest.mark.parametrize(
    ("column", "value", "errors"),
    [
        ("eaten", 99, None),
        ("time", 0, None),
        ("prey", 0, None),
        ("eaten", 2.5, "poisson"),
    ],
)
def test_an_impossible_row_costs_only_its_file(column, value, errors):
    slip = TEAMS["C"].assign(
        **{column: TEAMS["C"][column].mask(lambda x: x.index == 3, value)}
    )
    result = quickly([TEAMS["A"], TEAMS["B"], slip], errors=errors)
    assert list(result.files.n) == [18, 18, 0]
    assert f"Not used: 'table 3'. Row 3, column {column!r}" in top(result)
    if not errors:
        kept = quickly([TEAMS["A"], TEAMS["B"], slip], leave_out="bad")
        assert list(kept.files.n) == [18, 18, 17] and list(kept.left_out.row) == [3]


def test_more_eaten_than_offered_in_many_files_may_be_replacement():
    tables = [x.assign(eaten=x.eaten * 3) for x in TEAMS.values()]
    with pytest.raises(ValueError, match="--prey replaced"):
        quickly(tables)
    for files, prey in (
        (tables, "replaced"),
        ([x.assign(supply="replaced") for x in tables], None),
    ):
        assert list(quickly(files, prey=prey).files.n) == [18, 18, 18]


@pytest.mark.parametrize(("factor", "way"), [(1 / 60, "higher"), (60, "lower")])
@pytest.mark.parametrize("kind", ["files", "pooled", "games"])
def test_a_wrong_unit_of_time_is_named_first_and_the_remedy_works(kind, factor, way):
    tables = list(TEAMS.values())
    if kind == "games":
        tables = [game(k).rename(columns={"duration_s": "time"}) for k in range(3)]
    tables[1] = tables[1].assign(time=tables[1].time * factor)
    options, name = {"pool": "file"}, "file 'table 2'"
    if kind == "pooled":
        tables, options, name = pd.concat(tables), {"pool": "team"}, "team 'B'"
    warning = top(quickly(tables, **options))
    assert f"The rates in {name} are over 4 times {way}" in warning
    assert warning.count("The rates") == 1 and "unit of time" in warning
    (where,) = shlex.split(warning.partition("--where")[2].rstrip("."))
    assert not top(quickly(tables, where=where, **options))


def test_low_rates_are_named_but_not_another_design_nor_a_group_fitted_apart():
    idle = TEAMS["C"].assign(eaten=TEAMS["C"].eaten // 15)
    tables = [TEAMS["A"], TEAMS["B"], idle]
    assert "Check its durations" in top(quickly(tables, pool="team"))
    assert "The rates" not in top(quickly(tables, by="team"))
    long = TEAMS["C"].assign(time=90, eaten=TEAMS["C"].prey)
    assert "The rates" not in top(quickly([TEAMS["A"], TEAMS["B"], long]))


def test_two_teams_with_one_letter_are_told_to_change_it_and_can_be_pooled():
    slow = counts(SLOW, n=18).assign(team="A", trial=range(1, 19), time=1.5)
    tables = [*TEAMS.values(), slow]
    assert "file" in quickly(tables).differing
    for pool in ("team", "file"):
        result = quickly(tables, pool=pool)
        assert not result.differing and "change it in one file" in said(result)


def test_only_a_teams_own_blanks_are_listed_and_the_count_of_rows_leads():
    missed = own_rows_filled("B").assign(eaten=lambda x: x.eaten.mask(x.index == 20))
    result = quickly([own_rows_filled("A"), missed])
    assert result.left_out[["row", "file"]].to_numpy().tolist() == [[20, "table 2"]]
    count = "35 rows are used, from 2 files: 18 from each, but 17 from 'table 2'."
    assert count in reading(result)


@pytest.mark.parametrize(
    ("tables", "trials"),
    [
        ([own_rows_filled("AB"), own_rows_filled("BC"), game(0)[:0]], WHOLE),
        ([TEAMS["B"], WHOLE], WHOLE),
        ([game(0)[:6], game(0)], game(0)),
        ([game(0).drop([6, 11]), game(0)], game(0)),
        ([game(0), game(0)[::-1]], game(0)),
        ([game(1), pd.concat(map(game, range(3)))], pd.concat(map(game, range(3)))),
    ],
    ids=[
        "passed along",
        "gathered",
        "saved halfway",
        "gaps",
        "sorted",
        "pasted together",
    ],
)
def test_a_trial_in_two_files_is_counted_once(tables, trials):
    assert_fits_as(quickly(tables), trials)


@pytest.mark.parametrize("table", [TEAMS["A"], game(0)], ids=["numbered", "not"])
def test_a_corrected_copy_is_not_counted_twice_nor_chosen_by_guess(table):
    corrected = table.assign(eaten=table.eaten - (table.index == 4))
    result = quickly([table, corrected])
    assert_fits_as(result, table.drop(4))
    assert "row 4 of 'table 1' and row 4 of 'table 2'" in top(result)


def test_counts_that_agree_by_chance_are_all_kept():
    games = list(map(game, range(80)))
    assert pd.concat(games).duplicated().mean() > 0.5
    result = quickly(games)
    assert_fits_as(result, pd.concat(games))
    assert not result.warnings and len(str(result).splitlines()) < 60

    result = quickly([TEAMS["A"], TEAMS["B"].assign(team="A")])
    assert list(result.files.n) == [18, 18] and "the same trials" in said(result)


def test_a_copy_is_known_however_its_labels_are_written(save, tmp_path):
    table = TEAMS["A"].assign(warmth=np.repeat([20, 22.5], 9))
    save("a.csv", table, float_format="%g")
    save("b.csv", table.astype({"trial": float}).assign(team="a"), sep=";", decimal=",")
    save("c.csv", TEAMS["B"].assign(warmth=table.warmth), sep=";", decimal=",")
    result = quickly(tmp_path, by="warmth")
    assert used(result) == {"a.csv": 18, "c.csv": 18}
    assert [x.group["warmth"] for x in result.groups] == ["20", "22.5"]


def test_the_same_counts_under_another_teams_letter_are_queried():
    result = quickly([TEAMS["A"], TEAMS["A"].assign(team="B")])
    assert list(result.files.n) == [18, 18] and "the same trials" in said(result)


def test_durations_are_put_in_one_unit_or_the_file_is_not_used():
    def timed(team, heading, value):
        return TEAMS[team].drop(columns="time").assign(**{heading: value})

    usual = [timed("A", "time (s)", 90), timed("B", "Duration_s", 90)]
    for heading, value in [("time (min)", 1.5), ("time (s)", "1.5 min"), ("time", 90)]:
        result = quickly([*usual, timed("C", heading, value)])
        assert_fits_as(result, WHOLE.assign(time=90))
    result = quickly([*usual, timed("C", "time", 1.5)])
    assert "Not used: 'table 3'. Its durations" in top(result)


def test_the_game_and_the_practical_are_not_fitted_as_one():
    tables = [game(0), TEAMS["A"].rename(columns={"time": "time (s)"})]
    with pytest.raises(ValueError, match=r"(?s)supply=replaced.*--where supply=NA"):
        quickly(tables)
    for value, prey in {"replaced": "replaced", "NA": "depleted"}.items():
        found = quickly(tables, where=f"supply={value}").to_dict()
        assert (found["prey"], found["n"]) == (prey, 18)
    assert "all rows are fitted as replaced" in top(quickly(tables, prey="replaced"))
    with pytest.raises(
        ValueError, match="'replaced' in row 0 but 'depleted' in row 18"
    ):
        quickly(pd.concat([game(0), game(1).assign(supply="depleted")]).reset_index())


def test_open_files_of_one_name_are_told_apart_and_sheet_suits_only_workbooks(save):
    files = [io.BytesIO(TEAMS[x].to_csv(index=False).encode()) for x in "AB"]
    for file in files:
        file.name = "discs.csv"
    workbook = save("c.xlsx", TEAMS["C"], sheet_name="June")
    result = quickly([workbook, *files], sheet="June")
    assert list(used(result)) == ["c.xlsx", "discs.csv", "discs.csv [3]"]
