"""Animals that are used again. benchmarks/blocks.py measures coverage and level."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_up import LONE, RIVALS, SLOW, counts, lone, quickly, stacked, top
from scipy import stats

import predprey.functional_responses as fr
from predprey_fit.sandwich import orthonormal, sandwich

FISH = Path(__file__).parent / "small" / "same-animals.csv"


def fish(speeds, slowing=1, seed=0, names="ABCDEFGH", **design):
    """Twelve trials of each animal, whose feeding rate is multiplied by its speed."""
    each = {
        name: counts(
            fr.FunctionalResponse("H2", 0.6 * speed, 0.06 * slowing),
            **{"n": 12, "seed": 10 * seed + k} | design,
        )
        for k, (name, speed) in enumerate(zip(names, speeds, strict=False))
    }
    return stacked("fish", **each)


def words(result):
    return " ".join(str(result).split())


def test_a_difference_of_two_means_gets_the_t_test_of_the_blocks_means():
    values, blocks = np.random.default_rng(0).normal(size=40), np.repeat(range(8), 5)
    design = np.column_stack([blocks < 4, blocks >= 4]).astype(float)
    basis, direction = orthonormal(design), design @ [1, -1] / 40**0.5
    residuals = values - basis @ basis.T @ values
    scores, freedom = sandwich(basis, residuals, blocks, basis.T @ direction[:, None])
    known = stats.ttest_ind(*values.reshape(2, 4, 5).mean(axis=2))
    assert direction @ values / np.linalg.norm(scores) == pytest.approx(known.statistic)
    assert freedom == pytest.approx(known.df)


def test_fish_that_differ_widen_the_interval_and_the_band_but_move_no_estimate():
    plain, blocked = (
        fr.analyse(FISH, replicates=300, **{x: "fish"}) for x in ("pool", "block")
    )
    before, after = (x.estimates.set_index("parameter") for x in (plain, blocked))
    assert before.estimate.equals(after.estimate)
    wider = (after.high - after.low) / (before.high - before.low)
    assert wider.min() >= 1 and wider.handling_time > 1.8
    # At 80 prey the curve is near the mean count, whose t interval is known.
    means = pd.read_csv(FISH).query("prey == 80").groupby("fish").eaten.mean()
    _, low, high = blocked._models["H2"].band(np.array([80.0]), 1, 1)
    assert high - low == pytest.approx(2 * stats.t.ppf(0.975, 7) * means.sem(), 0.25)
    assert "those 8 blocks" in words(blocked) and "8 in all" in " ".join(blocked._how)


@pytest.mark.parametrize("errors", ["binomial", "poisson", "lognormal"])
def test_two_fast_animals_do_not_make_their_pond_differ(errors):
    table = fish([3, 2.5, 1, 0.8, 1.2, 0.7, 1, 1.3], n=36, prey=(16, 32, 64))
    table["pond"] = np.where(table.fish < "E", "x", "y")
    table = table[table.eaten > 0]
    assert "pond" in quickly(table, pool="fish", errors=errors).differing
    assert quickly(table, block="fish", errors=errors).differing == ()
    result = fr.analyse(table, by="pond", block="fish", errors=errors, replicates=100)
    assert (result.comparisons.p_value > 0.05).all()
    assert not (result.differences.p_value < 0.05).any()


def test_each_animal_is_its_own_control():
    speeds = np.geomspace(0.3, 3, 8)
    table = stacked("light", on=fish(speeds), off=fish(speeds, slowing=1.6, seed=1))
    table["stranger"] = table.fish + table.light
    paired, nested = (
        fr.analyse(table, by="light", block=x, replicates=200)
        for x in ("fish", "stranger")
    )
    assert paired.comparisons.p_value[0] < 0.01 < 0.1 < nested.comparisons.p_value[0]
    h = "model == 'H2' and parameter == 'handling_time'"
    assert paired.differences.query(h).low.item() > 0
    assert nested.differences.query(h).low.item() < 0


def test_slow_animals_in_company_do_not_pass_for_interference():
    alone = fish([3, 2.5, 1, 0.8], n=36)
    table = pd.concat(
        [alone, fish([1, 0.7, 1.3, 1], 1, 1, "WXYZ", n=36, predators=[2])]
    )
    assert quickly(table, pool="fish").interference
    result = quickly(table, block="fish")
    assert result.interference is False and result.ranking.weight["H2"] > 0.2
    two = quickly(table[table.fish.isin(["A", "W"])], block="fish")
    assert two.interference is None and "confounded with the blocks" in two.summary


def test_real_interference_is_found_but_skalskis_tests_of_its_kind_are_withheld():
    table = counts(RIVALS, predators=(1, 4), n=72).assign(tank=np.arange(72) // 12)
    result = fr.analyse(table, block="tank", replicates=100)
    assert result.interference
    assert list(result.tests.inference) == ["BD", "CM", "HV", *["withheld"] * 3]


def test_animals_that_each_had_one_density_do_not_settle_the_type():
    table = stacked(
        "fish",
        **{
            f"F{k}": lone(fr.FunctionalResponse("H1", a), prey=[prey], n=12, seed=k)
            for k, (prey, a) in enumerate(
                [(20, 0.3), (20, 0.6), (40, 0.3), (40, 1.0), (80, 0.4), (80, 1.4)]
            )
        },
    )
    assert quickly(table, pool="fish").shape.type == "III"
    shape = quickly(table, block="fish").shape
    assert shape.p_value > 0.05 and (shape.logistic.p_value > 0.05).all()


def test_labels_that_are_used_once_or_never_change_leave_the_numbers_alone():
    table = lone().assign(each=range(48), same="A")
    plain = fr.analyse(table, replicates=100)
    each, same = (fr.analyse(table, block=x, replicates=100) for x in ("each", "same"))
    assert plain.estimates.equals(each.estimates) and "is used twice" in words(each)
    assert plain.estimates.equals(same.estimates) and "that one animal" in top(same)


def test_two_animals_are_allowed_for_with_a_warning():
    result = fr.analyse(fish([0.7, 1.5], n=24), block="fish", replicates=200)
    assert "only 2 labels under 'fish'" in words(result)
    a = result.estimates.set_index("parameter").loc["a"]
    assert a.high > 10 * a.low


def test_one_animal_in_a_group_bars_the_comparison():
    table = stacked("pond", x=fish([1, 1, 1]), y=fish([4], names="Z"))
    result = fr.analyse(table, by="pond", block="fish", replicates=100)
    assert result.summary.startswith("No conclusion") and "in 'y'" in result.summary
    assert (
        result.comparisons.p_value.isna().all() and result.differences.low.isna().all()
    )


def test_a_curve_that_rests_on_one_block_gets_no_interval():
    table = stacked("day", a=lone(LONE, prey=[8], n=9), b=lone(SLOW, prey=[64], n=9))
    result = fr.analyse(table, block="day", replicates=100)
    assert result.estimates.low.isna().all() and "single label" in words(result)


def test_the_parametric_bootstrap_is_refused():
    with pytest.raises(ValueError, match=r"independent.*--block.*--bootstrap"):
        quickly(FISH, block="fish", bootstrap="parametric")
