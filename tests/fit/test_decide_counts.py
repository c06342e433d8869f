"""Columns that hold something other than the counts and durations that they seem to."""

import numpy as np
import pandas as pd
import pytest
from made_up import (
    LONE,
    RIVALS,
    SLOW,
    answered,
    counts,
    lone,
    quickly,
    reading,
    stacked,
    top,
)

import predprey.functional_responses as fr

DEATHS = np.resize([0, 1, 0, 2, 1], 48)


def capture_rate(table, **options):
    return quickly(table, **options).fits["H2"].response.a


@pytest.mark.parametrize(
    ("hunted", "alone"),
    [
        ("Dead (predator)", "Dead (control)"),
        ("dead_pred", "dead_ctrl"),
        ("Dead (with predator)", "Dead (no predator)"),
        ("Eaten with fish", "Eaten (control)"),
        ("Lost with fish", "Lost without fish"),
    ],
)
def test_a_column_of_controls_is_not_fitted_in_place_of_the_trials(hunted, alone):
    table = lone().rename(columns={"eaten": hunted})
    table.insert(1, alone, DEATHS)
    result = answered(table)
    assert result.headings["eaten"] == hunted
    assert f"Not used: {alone!r}" in reading(result)


def test_survivors_are_preferred_to_deaths_in_controls():
    table = lone().eval("Alive = prey - eaten").drop(columns="eaten")
    table["Dead (control)"] = DEATHS
    assert capture_rate(table) == capture_rate(lone())
    assert "Not used: 'Dead (control)' (0, 1, 2)" in reading(quickly(table))


def test_a_sheet_of_controls_is_not_dropped_in_silence(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "t.xlsx") as book:
        for sheet in ("Data", "Controls"):
            lone().to_excel(book, sheet_name=sheet, index=False)
    assert "'Data' is used, and not 'Controls'" in reading(quickly(path, sheet="Data"))


@pytest.mark.parametrize("unit", ["(ind/L)", "per ml", "(m-2)", "(m⁻²)", "(no./m²)"])
def test_depletion_needs_the_number_in_the_arena(unit):
    table = lone().rename(columns={"prey": f"Density {unit}"})
    assert "volume or area" in top(quickly(table))
    assert not top(quickly(table, prey="replaced"))
    assert not top(quickly(table.rename(columns={"eaten": f"Eaten {unit}"})))


@pytest.mark.parametrize("unit", ["per tank", "(per 200 mL)", "(ind)"])
def test_a_number_in_the_arena_draws_no_warning(unit):
    assert not top(quickly(lone().rename(columns={"prey": f"Density {unit}"})))


@pytest.mark.parametrize(
    ("heading", "role", "share"),
    [
        ("Survival", "remaining", "1 - eaten / prey"),
        ("Survival (%)", "remaining", "100 - 100 * eaten / prey"),
        ("Proportion eaten", "eaten", "eaten / prey"),
        ("y", "eaten", "eaten / prey"),
    ],
)
def test_a_share_is_not_fitted_as_a_count_in_silence(heading, role, share):
    table = pd.DataFrame({"prey": lone().prey, heading: lone().eval(share)})
    try:
        said = top(quickly(table, **{f"{role}_column": heading}))
    except ValueError as refusal:
        said = str(refusal)
    assert "multiply it by the number offered" in said


def test_small_means_are_not_taken_for_shares():
    assert not top(quickly(lone().eval("eaten = (eaten + 0.5) / 100")))


@pytest.mark.parametrize(
    "times", [[900, 1030, 1200, 1330, 1500], [7, 10, 13, 16, 19]], ids=["hhmm", "hour"]
)
def test_the_time_of_day_is_told_from_a_duration(times):
    time = np.resize(times, 96)
    table = lone(n=96).assign(Time=time)
    assert '--time-column ""' in top(quickly(table))
    assert capture_rate(table, time_column="") == capture_rate(lone(n=96))
    N = table.prey.to_numpy()
    expected = fr.prey_eaten(LONE, N, 1, time / time.mean())
    table["eaten"] = np.random.default_rng(0).binomial(N, expected / N)
    assert not top(quickly(table))


def test_durations_in_several_units_are_read_in_hours():
    written = lone().assign(Duration=np.resize(["30 min", "1 h", "1,5 hrs", "1 d"], 48))
    hours = lone().assign(Duration=np.resize([0.5, 1, 1.5, 24], 48))
    assert capture_rate(written) == capture_rate(hours)
    assert quickly(written).reading["time_unit"] == "h"


def test_a_unit_of_time_marks_a_duration_in_any_language():
    warnings = quickly(lone().assign(**{"Dauer (h)": 4, "Age (d)": 3})).warnings
    assert ['--time-column "Dauer (h)"' in x for x in warnings if "--" in x] == [True]


def test_the_uneaten_dead_may_make_up_the_tally():
    table = lone(SLOW, prey=(8, 16, 32, 64)).assign(Dead=DEATHS)
    assert not top(quickly(table.eval("Alive = prey - eaten - Dead")))
    assert "first is row 1)" in top(quickly(table.eval("Alive = prey - eaten + Dead")))


def test_numbers_of_predators_under_other_names():
    table = counts(RIVALS, predators=(1, 2, 4, 8), n=96)
    sizes = table.rename(columns={"predators": "Group size"})
    assert '--predators-column "Group size"' in top(quickly(sizes))


def test_the_column_suggested_is_one_that_the_counts_allow():
    table = counts(RIVALS, predators=(1, 2))[["predators", "prey", "eaten"]]
    table.columns = ["No. of ladybirds", "No. of aphids", "No. eaten"]
    assert quickly(table).headings["prey"] == "No. of aphids"
    assert '--predators-column "No. of ladybirds"' in top(quickly(table))


def test_a_mean_under_every_block_is_refused():
    table = lone().astype(object).assign(Rep=np.resize([1, 2, 3, "Mean"], 48))
    with pytest.raises(ValueError, match="'Mean' looks like a summary"):
        quickly(table)


def test_tables_one_under_another_are_not_told_to_lose_their_titles(tmp_path):
    blocks = [f"{sex},\n{lone().to_csv(index=False)}" for sex in ("Females", "Males")]
    (path := tmp_path / "t.csv").write_text("".join(blocks))
    with pytest.raises(ValueError, match=r"Row 52.*repeats the header.*--by"):
        quickly(path)


def test_spaces_in_the_cells_of_a_csv_file_do_not_split_it(tmp_path):
    rows = "".join(f"{N},{N / 3:.2f} ± 0.22\n" for N in (2, 4, 8, 16, 32))
    path = tmp_path / "t.csv"
    path.write_text(f"Prey density,Prey eaten (mean ± SE)\n{rows}", encoding="utf-8")
    with pytest.raises(ValueError, match=r"'0\.67 ± 0\.22' is not a number"):
        quickly(path, eaten_column="2")


def test_headings_with_spaces_in_a_table_of_spaces(tmp_path):
    table = lone().set_axis(["Prey density", "Prey eaten"], axis=1)
    (path := tmp_path / "t.txt").write_text(table.to_string(index=False))
    with pytest.raises(ValueError, match="put it in double quotes"):
        quickly(path)
    path.write_text(table.add_prefix('"').add_suffix('"').to_string(index=False))
    assert capture_rate(path) == capture_rate(lone())


@pytest.mark.parametrize("label", ["No predator cue", "Without predator odour"])
def test_a_trial_without_a_cue_still_has_its_predator(label):
    result = quickly(stacked("treatment", **{label: lone(), "cue": lone(SLOW)}))
    assert result.left_out.empty and result.differing == ("treatment",)


def test_controls_that_lost_more_than_the_trials_are_questioned():
    table = stacked("treatment", **{"no predator": lone(), "fish": lone(SLOW)})
    assert '--controls ""' in top(quickly(table))


@pytest.mark.parametrize(
    "heading",
    [
        "Days in lab",
        "Hours without food",
        "Days since moult",
        "Handling time (s)",
        "Control temperature",
    ],
)
def test_a_covariate_is_no_duration_and_no_control(heading):
    result = quickly(lone().assign(**{heading: np.resize([1, 3, 7, 10, 14], 48)}))
    assert "time" not in result.headings
    assert not any(heading in warning for warning in result.warnings)


def test_an_unusual_duration_that_explains_nothing_is_questioned():
    table = lone().assign(**{"Days at sea": np.resize([1, 3, 7, 10, 14], 48)})
    assert '--time-column ""' in top(quickly(table))


def test_units_in_a_column_of_their_own_are_not_passed_over():
    table = lone().assign(Duration=np.repeat([60, 1], 24))
    assert "in one unit" in top(quickly(table.assign(Unit=np.repeat(["min", "h"], 24))))


def test_percentages_under_the_heading_of_a_count():
    many = lone(prey=(100, 200, 400, 600)).eval("eaten = 100 * eaten // prey")
    assert "multiply it by the number offered" in top(quickly(many))
    with pytest.raises(ValueError, match="multiply it by the number offered"):
        quickly(lone().eval("eaten = 100 * eaten // prey"))


@pytest.mark.parametrize(
    ("heading", "labels", "given", "taken"),
    [
        ("Supply", ["Replaced"], None, "replaced"),
        ("supply", ["parasitised"], None, "parasitised"),
        ("supply", ["replaced"], "depleted", "depleted"),
        ("supply", ["high", "low"], None, "depleted"),
        ("water", ["replaced"], None, "depleted"),
    ],
)
def test_a_column_may_say_what_became_of_eaten_prey(heading, labels, given, taken):
    table = {"prey": [5, 10, 20, 40, 80, 160], "eaten": [2, 4, 7, 10, 12, 13]}
    table[heading] = np.resize(labels, 6)
    assert quickly(table, prey=given).to_dict()["prey"] == taken
