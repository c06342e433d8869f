import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from joblib import parallel_config
from scipy.stats import truncnorm

import predprey.habitat_selection as hs
from support import quick

TREATMENTS = hs.treatments()
CONTROL = TREATMENTS["CH", 30]
RULES = ["improve", "compare", "rounded", "pioneer"]
communities = st.sampled_from(list(TREATMENTS.values()))
counts = st.lists(st.integers(0, 3) | st.integers(0, 400), min_size=6, max_size=6)


def printed_equations(community, counts):
    """Eqs. 1 and 2, with the bracket mended, for N1A, N1B, N2A, N2B, PA and PB."""
    p, later = vars(community), np.zeros(6)
    for k, h in enumerate("AB"):
        N, P = dict(zip("12", counts[k:4:2], strict=True)), counts[4 + k]
        a = p[f"a_{h}"]
        x = a * P / (1 + a * p[f"Th_1{h}"] * N["1"] + a * p[f"Th_2{h}"] * N["2"])
        for at, (i, j) in enumerate(["12", "21"]):
            growth, crowd = p[f"lambda_{i}{h}"], N[i] + p[f"alpha_{i}{j}{h}"] * N[j]
            r = abs(math.log(growth))
            later[2 * at + k] = (
                growth * N[i] * math.exp(-r / p[f"K_{i}{h}"] * crowd - x)
            )
            later[4 + k] += p[f"c_{i}"] * N[i] * (1 - math.exp(-x))
    return later


@quick
@given(communities, counts)
def test_fitness_follows_the_equations(community, counts):
    later = (1 + hs.fitness(community, counts)) * counts
    assert later == pytest.approx(printed_equations(community, counts))


def test_predators_that_stay_only_grow_while_their_prey_move():
    census = run(predator_rule="stay", noise=0, burn_in=0, generations=20).counts[0, 0]
    grown = [np.floor(printed_equations(CONTROL, now) + 0.5) for now in census[:-1]]
    same = census[1:] == grown
    assert same[:, 4:].all() and not same[:, :4].all()


def test_truncation_rounds_only_the_prey_down():
    census = run(rule="stay", noise=0, burn_in=0, truncate_prey=True).counts[0, 0]
    grown = np.array([printed_equations(CONTROL, now) for now in census[:-1]])
    assert (census[1:, :4] == grown[:, :4].astype(int)).all()
    assert (census[1:, 4:] == grown[:, 4:].round()).all()


def test_preferred_lambda_changes_only_prey_2_in_treatment_31():
    for key, community in hs.treatments(preferred_lambda=True).items():
        changes = {"lambda_2A": 2.4, "lambda_2B": 2.4} if key[1] == 31 else {}
        assert community == replace(TREATMENTS[key], **changes)
    assert TREATMENTS["NB", 31].lambda_1B == 3.6


@quick
@given(communities, counts, st.sampled_from(RULES), st.integers(0, 99))
def test_dispersal_conserves_each_species(community, counts, rule, seed):
    after, _ = hs.disperse(community, counts, seed=seed, rule=rule)
    assert (after >= 0).all()
    assert (
        after.reshape(3, 2).sum(axis=1) == np.reshape(counts, (3, 2)).sum(axis=1)
    ).all()


def test_animals_that_stay_only_grow():
    runs = hs.replicate([CONTROL], seed=0, rule="stay", noise=0, burn_in=0)
    census = runs.counts[0, 0]
    assert list(census[0]) == [200, 150, 175, 200, 12, 15]
    grown = [np.floor(printed_equations(CONTROL, now) + 0.5) for now in census[:-1]]
    assert (census[1:] == grown).all() and set(runs.census().stop) == {"at rest"}


def test_a_lone_prey_settles_on_the_isodar_of_eq_8():
    (in_a, in_b, *_), stop = hs.disperse(CONTROL, [100, 250, 0, 0, 0, 0], seed=0)
    ratio = math.log(1.2) / math.log(3.6)
    assert stop == "at rest"
    assert in_a == pytest.approx(200 * (1 - ratio) + ratio * 200 / 150 * in_b, abs=1)


def test_without_noise_prey_reach_the_competitive_equilibrium():
    census = hs.replicate([TREATMENTS["NB", 25]], seed=0, noise=0).census()
    in_a = np.linalg.solve([[1, 0.1], [0.15, 1]], [200, 175])
    in_b = np.linalg.solve([[1, 0.125], [0.125, 1]], [150, 200])
    expected = [in_a[0], in_b[0], in_a[1], in_b[1], 0, 0]
    # Rounding stalls a population that would change by less than a half.
    assert list(census.iloc[-1, :6]) == pytest.approx(expected, abs=4)
    assert list(census.index[[0, -1]]) == [1, 200]


def test_noise_has_the_stated_distribution():
    # With every λ at 1 and no predator, only noise changes the numbers.
    still = {name: 1 for name in vars(CONTROL) if name.startswith("lambda")}
    large = {name: 1e6 for name in vars(CONTROL) if name.startswith("K")}
    community = replace(TREATMENTS["NB", 25], **still, **large)
    runs = hs.replicate([community], 4000, seed=0, generations=1, burn_in=1)
    change = runs.counts[0, :, 0, :4] / 1e6 - 1
    assert 0.29 < abs(change).max() <= 0.3
    assert change.std() == pytest.approx(truncnorm(-1, 1, scale=0.3).std(), rel=0.02)
    signs = np.corrcoef(np.sign(change).T)
    assert signs[0, 1] > 0.99 and signs[2, 3] > 0.99 and abs(signs[0, 2]) < 0.05
    assert abs(np.corrcoef(abs(change).T)[0, 1]) < 0.05


def test_extinction_is_a_run_of_zeros():
    doomed = replace(
        CONTROL, **{n: 0.1 for n in vars(CONTROL) if n.startswith("lambda")}
    )
    census = hs.replicate([doomed], seed=0).census()
    assert (census.iloc[:, :6] == 0).all(axis=None) and set(census.stop) == {"at rest"}
    assert (hs.fitness(CONTROL, np.zeros(6)) == 0).all()


def test_a_labelled_row_is_read_by_its_labels():
    row = hs.replicate([CONTROL], seed=0, generations=1).census().iloc[0]
    assert (hs.fitness(CONTROL, row[::-1]) == hs.fitness(CONTROL, list(row[:6]))).all()


def test_crowding_still_hurts_when_lambda_is_below_1():
    few, many = (
        hs.fitness(TREATMENTS["NB", 20], [0, n, 0, 0, 0, 0])[1] for n in (1, 99)
    )
    assert many < few < 0


def test_results_do_not_depend_on_the_workers():
    results = []
    for workers in (1, 3):
        with parallel_config(n_jobs=workers):
            results.append(
                hs.replicate([CONTROL] * 2, 30, seed=0, generations=5).counts
            )
    assert results[0].shape == (2, 30, 5, 6) and (results[0] == results[1]).all()
    assert len(np.unique(results[0].reshape(60, -1), axis=0)) == 60


def test_each_treatment_changes_one_thing():
    assert len(TREATMENTS) == 74 and max(n for m, n in TREATMENTS if m == "NB") == 31
    for (model, number), community in TREATMENTS.items():
        control = vars(TREATMENTS[model, 30])
        factors = [
            v / control[k] for k, v in vars(community).items() if v != control[k]
        ]
        if number not in (25, 30, 31):
            assert factors in ([pytest.approx(1.5)], [0.5])
    alike = vars(TREATMENTS["CH", 31])
    assert (alike["K_1B"], alike["K_2B"], alike["alpha_21A"]) == (200, 175, 0.125)
    assert [k for k in alike if k[-1] == "A" and alike[k] != alike[k[:-1] + "B"]] == [
        "P_A"
    ]


def run(community=CONTROL, **options):
    return hs.replicate([community], seed=0, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(CONTROL, lambda_1A=0), "lambda_1A is 0"),
        (lambda: replace(CONTROL, K_2B=-5), "K_2B is -5"),
        (lambda: replace(CONTROL, a_A=math.nan), "a_A is nan"),
        (lambda: hs.fitness(CONTROL, [1, 2, 3]), "counts has shape"),
        (lambda: hs.disperse(CONTROL, [1, 2.5, 3, 4, 5, 6], seed=0), "N1B = 2.5"),
        (lambda: run(rule="best"), "rule is 'best'"),
        (lambda: run(predator_rule=""), "predator_rule is ''"),
        (lambda: run(truncate_prey="no"), "truncate_prey is 'no'"),
        (lambda: hs.treatments(preferred_lambda=2.4), "preferred_lambda is 2.4"),
        (lambda: run(noise=1.5), "noise is 1.5"),
        (lambda: run(replicates=0), "replicates is 0"),
        (lambda: run(replicates=10**6), "7 GB"),
        (lambda: run(replace(CONTROL, K_1A=1e10)), "N1A starts at 1e.10"),
        (lambda: run(replace(CONTROL, c_1=1e9)), "A population passed"),
        (lambda: run(None), "community has type NoneType"),
        (lambda: hs.replicate(CONTROL, seed=0), "communities has type Community"),
        (lambda: hs.replicate([], seed=0), "at least one community"),
        (lambda: hs.replicate(TREATMENTS, seed=0), "dict's values"),
        (lambda: run().census(0, 1), "replicate is 1.*0 to 0"),
        (lambda: hs.published_table("table9"), "name is 'table9'"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError, IndexError), match=message):
        call()
