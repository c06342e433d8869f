"""Whatever changes the reading of a result is said beside it, in every form."""

import math

import numpy as np
import pytest
from made_up import RIVALS, SIGMOID, SLOW, counts, lone, quickly, stacked

import predprey.functional_responses as fr
from predprey.plots import draw_fits
from predprey_fit.show.methods import methods

PAIR = {"A": lone(n=24), "B": lone(n=24, seed=1)}
FLAT = {"prey": [5, 10, 20, 40, 80] * 3, "eaten": [4, 5, 4, 3, 4] * 3}


def words(result, **options):
    return " ".join(result.report(**options).split())


@pytest.mark.parametrize(
    ("odd", "errors", "said"),
    [
        (lone(n=12).assign(eaten=0), None, "ate nothing in its 12 trials"),
        (lone(n=12).assign(eaten=0), "lognormal", "ate nothing in its 12 trials"),
        (lone(n=12).eval("eaten = prey"), None, "ate all the prey in its 12 trials"),
        (lone(n=12, prey=[32]), None, "had only one density"),
        (lone(n=3), None, "had too few usable trials"),
        (lone(n=6).assign(eaten=np.nan), None, "had too few usable trials"),
    ],
)
def test_a_group_with_no_curve_is_named_and_is_in_no_claim(odd, errors, said):
    result = quickly(stacked("pond", odd=odd, **PAIR), by="pond", errors=errors)
    alone = quickly(stacked("pond", **PAIR), by="pond", errors=errors)
    assert result.comparisons.equals(alone.comparisons)
    for text in (result.summary, result.conclusion):
        assert text.startswith(f"The group 'odd' {said}")
        assert "other groups under 'pond' ('A', 'B') do not clearly differ" in text
    n = alone.to_dict()["n"]
    assert f"analysed {n} feeding" in methods(result) and said in methods(result)
    assert f"{n} trials" in draw_fits(result).get_suptitle()
    assert [x["group"] for x in result.to_dict()["not_fitted"]] == [{"pond": "odd"}]


def test_controls_and_rows_with_no_label_are_no_group():
    controls = counts(n=4).assign(predators=0, eaten=0)
    table = stacked("pond", A=counts(), B=counts(), none=controls, x=counts(n=2))
    result = quickly(table.replace("x", ""), by="pond")
    assert result.summary.startswith("The groups under 'pond'")


def test_the_methods_give_the_regression_that_was_run():
    plain = methods(quickly(lone()))
    assert "logistic" in plain and "adjusted" not in plain and "capped" not in plain
    table = counts(RIVALS, predators=(1, 4)).assign(time=[1, 1.1] * 24)
    both = "adjusted for log(number of predators) and log(duration)."
    assert both in methods(quickly(table))
    table.loc[0, "eaten"] = 9
    assert "which changed 1 trial." in methods(quickly(table, errors="poisson"))
    replaced = methods(quickly(table, prey="replaced"))
    assert "log-linear" in replaced and "capped" not in replaced


def test_a_type_iii_group_under_a_model_of_type_ii_has_a_caveat():
    rivals = counts(RIVALS, predators=(1, 2, 8), n=180)
    table = stacked("pond", A=rivals, B=counts(SIGMOID, predators=(1, 2), n=48))
    result = quickly(table, by="pond")
    assert result.comparisons.model[0] != "HQ"
    assert "In 'B': the response looks like type III, but" in words(result)
    assert "although the response of 'B' looked like type III" in methods(result)


@pytest.fixture(scope="module")
def flexible():
    parts = {f"S{k}": lone(SIGMOID, prey=(8, 32, 128), n=12, seed=k) for k in range(12)}
    return fr.analyse(stacked("pond", **parts), by="pond", replicates=60)


def test_a_type_that_disagrees_with_the_interval_for_q_says_so(flexible):
    groups = flexible.to_dict()["groups"]
    lows = [x["shape"]["fits"]["HQ"]["intervals"]["q"][0] or -1 for x in groups]
    at_odds = {
        x["group"]["pond"]
        for x, low in zip(groups, lows, strict=True)
        if (x["shape"]["type"] == "III") != (low > 0)
    }
    said = " ".join(x for x in flexible.warnings if "interval for q" in x)
    assert at_odds and at_odds == {f"S{k}" for k in range(12) if f"'S{k}'" in said}


def test_no_interval_ends_at_the_bound_of_q_and_capture_rates_go_uncompared(flexible):
    highs = [group._models["HQ"].rows["q"].high for group in flexible.groups]
    assert math.inf in highs and not any(4.999 < x < math.inf for x in highs)
    details = flexible.report(details=True).split("Differences in the flexible")[1]
    table = details.partition("\n\n")[0]
    assert "no lower limit" in table and "or less" not in table
    assert " h (" in table and " a (" not in table


def fish(**columns):
    """Eight fish that differ, of which the first four have the first of any values."""
    truths = [fr.FunctionalResponse("H2", a=a, b=0.06) for a in (0.4, 0.8, 1.6, 3) * 2]
    parts = {f"F{k}": lone(x, n=12, seed=k) for k, x in enumerate(truths)}
    halves = {name: np.repeat(values, 48) for name, values in columns.items()}
    return stacked("fish", **parts).assign(**halves)


def test_the_factor_between_blocks_is_explained_and_few_at_a_level_are_named():
    result = quickly(fish(predators=[1, 2]), block="fish")
    factor = f"{result.inflation:.3g}"
    assert f"Between whole blocks the factor is {factor}," in words(result)
    assert f"{factor}, from the variance between clusters" in methods(result)
    assert "test of interference is weak" in words(result)
    crossed = quickly(fish().assign(predators=[1, 2] * 48), block="fish")
    assert "is weak" not in words(crossed)


def test_a_block_in_two_groups_is_said_to_be_one_with_a_remedy_that_works():
    table = fish(species=["x", "y"]).assign(fish=lambda x: x.index // 12 % 4)
    shared = quickly(table, by="species", block="fish")
    assert "4 are in more than one" in shared.summary
    assert (
        "give --block fish --block species" in shared.conclusion
        and "4 had" in methods(shared)
    )
    assert (
        "--block" not in quickly(table, by="species", block=["fish", "species"]).summary
    )


def test_a_groups_own_warnings_reach_the_brief_report():
    flat = lone(n=15).assign(**FLAT)
    table = stacked("pond", A=lone(SLOW, correlation=0.1), B=flat)
    result = fr.analyse(table, by="pond", bootstrap="parametric", replicates=20)
    assert "In 'B': the data cannot identify the capture rate" in words(result)
    assert "The intervals do not allow for that" in words(result)
    assert "95%" not in words(quickly(stacked("pond", **PAIR), by="pond"))


def test_an_estimate_on_a_ridge_is_unknown():
    result = quickly(
        {"prey": [5, 10, 20, 40] * 2, "eaten": [6, 5, 5, 4] * 2}, prey="replaced"
    )
    assert result.fits["H2"].on_ridge and result.featured == "H2"
    assert "capture rate, a unknown" in words(result) and "e+" not in words(result)
    assert "half-saturation density unknown" in words(result)


def test_with_no_conclusion_there_are_no_estimates_weights_or_methods():
    result = quickly(lone().eval("eaten = prey + eaten"), errors="poisson")
    assert "Estimates" not in words(result) and "Weight" not in words(result)
    assert methods(result).startswith("There are no methods")
    assert "Estimates" in words(result, details=True)
