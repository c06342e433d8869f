"""Groups, asked for and not; controls; and rows chosen by a condition."""

import json

import numpy as np
import pandas as pd
import pytest
from made_up import LONE, RIVALS, SLOW, counts, quickly, stacked

import predprey.functional_responses as fr
from predprey.plots import draw_fits
from support import predprey

TWO = stacked("species", A=counts(LONE), B=counts(SLOW, seed=1))


def test_each_group_gets_the_fit_that_it_would_get_alone():
    result = fr.analyse(TWO, by="species", replicates=300)
    alone = [quickly(TWO, where=f"species{x}A").fits["H2"] for x in ("=", "!=")]
    assert [group.group for group in result.groups] == [{"species": x} for x in "AB"]
    assert [g.fits["H2"].response for g in result.groups] == [x.response for x in alone]
    test = result.comparisons.set_index("model").loc["H2"]
    apart = sum(fit.log_likelihood for fit in alone) - result.fits["H2"].log_likelihood
    assert (test.statistic, test.df) == (pytest.approx(2 * apart), 2)
    rows = result.differences.query("model == 'H2'").set_index("parameter")
    assert rows.low.a < 0 < rows.high.a
    assert 0 < rows.low.handling_time < 0.1 < rows.high.handling_time
    assert not result.differing and "'species' differ" in result.conclusion


def test_two_columns_make_their_combinations_and_a_small_group_is_named():
    table = TWO.assign(heat=np.resize([25] * 6 + [5] * 6, 96))
    table.loc[0, "heat"] = 40
    result = quickly(table, by=["species", "heat"])
    names = [" ".join(group.group.values()) for group in result.groups]
    assert names == ["A 5", "A 25", "B 5", "B 25"]
    assert "'A', '40' is not fitted. Too few rows" in " ".join(result.warnings)


def test_conditions_on_one_column_are_alternatives():
    data = quickly(TWO, where=["prey=4.0", "prey=8", "Species=b"]).fits["H2"].experiment
    assert list(data.eaten) == list(TWO.query("species == 'B' and prey < 9").eaten)


def test_a_thousand_labels_are_refused_by_name_or_else_passed_over():
    table = counts(n=3000).assign(tank=np.arange(3000) // 3)
    with pytest.raises(ValueError, match=r"1,000 groups under 'tank'.*--where"):
        quickly(table, by="tank")
    assert quickly(table).differing == ()


@pytest.mark.parametrize("labels", [("A", "B"), (15, 25), (0.5, 1.5), (True, False)])
def test_groups_that_differ_draw_the_first_warning(labels):
    table = TWO.assign(species=TWO.species.map(dict(zip("AB", labels, strict=True))))
    assert "--by species" in quickly(table).warnings[0]
    assert quickly(table, pool="species").differing == ()


def test_row_numbers_outcomes_and_codes_draw_none():
    table = counts(prey=[2, 4, 8, 16], n=200, correlation=0.3)
    extra = table.assign(
        row=range(200),
        x=table.prey - table.eaten,
        y=table.eaten / table.prey,
        z=np.where(table.eaten > 0, "yes", "no"),
        level=table.prey.map({2: "a", 4: "b", 8: "c", 16: "d"}),
    )
    assert quickly(extra).differing == ()


@pytest.mark.slow
def test_like_groups_seldom_differ_even_when_overdispersed():
    tables = [
        counts(correlation=0.15, seed=seed).assign(room=np.repeat(list("AB"), 24))
        for seed in range(60)
    ]
    assert sum(bool(quickly(table).differing) for table in tables) <= 3
    p_values = [quickly(table, by="room").comparisons.p_value[0] for table in tables]
    assert sum(p < 0.05 for p in p_values) <= 7


def test_species_that_overlap_in_number_are_still_confounded():
    weak = fr.FunctionalResponse("H2", a=0.3, b=0.06)
    table = stacked(
        "species", A=counts(predators=[1, 2]), B=counts(weak, predators=[3, 4], seed=1)
    )
    result = quickly(table)
    assert result.interference is None and "confounded" in result.warnings[0]


@pytest.mark.parametrize(
    "label",
    [
        lambda t: t.predators.map({1: "single", 3: "group"}),
        lambda t: "P" + t.predators.astype(str),
        lambda t: t.predators * 10 + t.index // 12,  # four tanks at each level
    ],
)
def test_real_interference_survives_a_label_for_the_predators(label):
    table = counts(RIVALS, predators=[1, 3])
    assert quickly(table.assign(treatment=label(table))).interference


def test_numbered_animals_are_not_a_crowd_but_a_crowd_is():
    animals = counts(n=72).assign(predators=np.repeat(np.arange(1, 13), 6))
    for heading in ("predator", "Pred no.", "predators"):
        result = quickly(animals.rename(columns={"predators": heading}))
        assert result.interference is None and "--predators 1" in result.warnings[0]
    crowd = counts(fr.FunctionalResponse("BD", 0.6, 0.04, 0.5), predators=[1, 2, 3, 4])
    assert quickly(crowd.rename(columns={"predators": "predator"})).interference


def with_controls(label, mortality, column="treatment"):
    nothing = fr.FunctionalResponse("H1", 1e-12, 0)
    fed = counts(n=120, mortality=mortality)
    empty = counts(nothing, n=60, seed=1, mortality=mortality)
    return stacked(column, **{"fish": fed, label: empty}).drop(columns="predators")


@pytest.mark.parametrize("mortality", [0, 0.3])
@pytest.mark.parametrize(
    ("label", "column"),
    [
        ("Control 2", "replicate"),
        ("ctrl", "x"),
        ("no predator", "x"),
        ("none", "Predator"),
    ],
)
def test_labelled_controls_give_the_mortality_and_the_true_response(
    label, column, mortality
):
    result = fr.analyse(with_controls(label, mortality, column), replicates=200)
    assert len(result.fits["H2"].experiment) == 120 and len(result.left_out) == 60
    assert result.to_dict()["mortality"] == pytest.approx(mortality, rel=0.15)
    rows = result.estimates.set_index("parameter")
    assert rows.low.a < LONE.a < rows.high.a and rows.low.b < LONE.b < rows.high.b


def test_a_control_treatment_with_predators_is_a_group_unless_the_user_says():
    table = stacked("treatment", control=counts(SLOW), warm=counts(LONE, seed=1))
    table = table.drop(columns="predators")
    result = quickly(table)
    assert result.left_out.empty and result.differing == ("treatment",)
    assert "--controls" in " ".join(result.warnings)
    assert len(quickly(table, controls="treatment=control").left_out) == 48
    assert quickly(with_controls("control", 0), controls="").left_out.empty


def test_each_group_has_the_mortality_of_its_own_controls():
    table = stacked("site", x=with_controls("ctrl", 0.05), y=with_controls("ctrl", 0.4))
    rates = [
        group["mortality"] for group in quickly(table, by="site").to_dict()["groups"]
    ]
    assert rates == pytest.approx([0.05, 0.4], rel=0.25)


@pytest.mark.parametrize("predators", [[1], [1, 3]])
def test_labels_stay_text_in_the_terminal_the_json_and_the_plot(
    tmp_path, capsys, predators
):
    names = ["_$\\oops$", "<script>\x1b[2J"]
    parts = (
        counts(predators=predators, seed=k).assign(x=n) for k, n in enumerate(names)
    )
    pd.concat(parts).to_csv(file := tmp_path / "t.csv", index=False)
    command = ["fit", file, "--by", "x", "--replicates", 20]
    status, out, _ = predprey(
        capsys, *command, "--details", "--plot", tmp_path / "t.svg"
    )
    assert status == 0 and names[0] in out and "\x1b" not in out
    assert "<script>" not in (tmp_path / "t.svg").read_text("utf-8")
    report = json.loads(predprey(capsys, *command, "--json")[1])
    assert [group["group"]["x"] for group in report["groups"]] == names
    assert set(report["groups"][0]) >= set(report) - {
        "groups",
        "comparisons",
        "not_fitted",
    }
    figure = draw_fits(quickly(file, by="x"))
    texts = [axes.get_title("left") for axes in figure.axes]
    assert names[0] in texts + [text.get_text() for text in figure.legends[0].texts]


def test_a_report_of_groups_claims_only_what_was_done():
    table = stacked("pond", A=counts(), B=counts(seed=1)).assign(note="none")
    brief, full = (fr.analyse(table, by="pond", replicates=n) for n in (0, 100))
    assert "Not used: 'note' (always none)." in brief.choices
    assert "with 95% intervals" in str(full) and "with 95% intervals" not in str(brief)
