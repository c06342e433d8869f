"""`analyse`, against independent likelihoods, statsmodels and known truths."""

import json
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from slow_search import best_log_likelihood, log_likelihood

import predprey.functional_responses as fr
from predprey.downloads import fetch
from predprey.functional_responses._search import Search
from predprey.functional_responses._skalski.reanalysis import STORED
from support import quick, skipping_without_data

TRUTH = fr.FunctionalResponse("CM", a=0.2, b=0.05, c=0.3)


def trials(
    errors="binomial", truth=TRUTH, levels=(1, 2, 4, 8), repeats=2, seed=0, spread=0
):
    """A simulated table, in which the duration varies too."""
    rng = np.random.default_rng(seed)
    N, P, t = map(
        np.ravel, np.meshgrid([4, 15, 60, 240], levels, np.linspace(1, 4, repeats))
    )
    mean = fr.prey_eaten(truth, N, P, t, depleted=errors != "poisson")
    mean = mean * rng.lognormal(0, 0.2 if errors == "lognormal" else spread, len(N))
    if errors == "binomial":
        mean = rng.binomial(N, np.minimum(mean / N, 1))
    eaten = rng.poisson(mean) if errors == "poisson" else mean
    return pd.DataFrame({"prey": N, "predators": P, "eaten": eaten, "time": t})


def assert_optimal(result, starts):
    for model, fit in result.fits.items():
        data, own = fit.experiment, fit.response.include_self
        slow = best_log_likelihood(result.errors, model, data, starts, own)
        # The slow search stops short on a ridge, but must never do better.
        assert -1e-5 < fit.log_likelihood - slow < 0.01, model
        if not fit.on_ridge:
            again = log_likelihood(
                result.errors, model, fit.estimates.values(), data, own
            )
            assert fit.log_likelihood == pytest.approx(again, abs=1e-6)


@pytest.mark.parametrize("levels", [(1, 2, 4, 8), (0.2, 0.5, 3)])
@pytest.mark.parametrize("errors", ["lognormal", "binomial", "poisson"])
def test_errors_are_chosen_and_each_optimum_matches_a_slow_search(errors, levels):
    truth = fr.FunctionalResponse("CM", 0.2, 0.05, 0.3, include_self=True)
    table = trials(errors, truth, levels)
    prey = "replaced" if errors == "poisson" else "depleted"
    result = fr.analyse(table, prey=prey, replicates=0)
    assert result.errors == errors and result.left_out.empty
    assert ("use P, not P - 1" in " ".join(result.choices)) == (levels[0] < 1)
    assert_optimal(result, starts=3)


STUDIES = pd.read_csv(STORED / "public_sets.csv").drop_duplicates("set", keep="last")


@pytest.mark.slow
@pytest.mark.parametrize("about", [*STUDIES.itertuples()], ids=list(STUDIES.set))
def test_each_public_file_matches_a_slow_search(about):
    with skipping_without_data():
        path = fetch(f"{about.study}/{about.set}.csv")
    density = about.study in ("Chan_2017", "Fussmann_2005")
    result = fr.analyse(path, prey=about.prey, replicates=0, predator_density=density)
    assert len(result.fits["H2"].experiment) == len(pd.read_csv(path))
    assert_optimal(result, starts=3)
    assert result.ranking.aic["H2"] == pytest.approx(about.aic_H2, abs=1e-3)


@pytest.mark.parametrize("errors", ["binomial", "poisson"])
def test_with_no_handling_time_the_fit_is_a_generalised_linear_model(errors):
    # Feeding that accelerates puts b at 0, where HV is linear on the link scale.
    table = trials(errors, fr.FunctionalResponse("HV", 0.02, 0, m=0.5))
    table.loc[table.prey < 100, "eaten"] //= 2
    data = fr.Experiment(*table.to_numpy().T, depleted=errors == "binomial")
    fit = fr.fit(data, "HV", errors=errors)
    X = sm.add_constant(-np.log(data.predators))
    exposure = data.predators * data.duration
    if errors == "binomial":
        family = sm.families.Binomial(sm.families.links.CLogLog())
        y = np.column_stack([data.eaten, data.prey - data.eaten])
    else:
        family, y, exposure = sm.families.Poisson(), data.eaten, exposure * data.prey
    glm = sm.GLM(y, X, family, offset=np.log(exposure)).fit()
    assert fit.response.b == 0
    assert [np.log(fit.response.a), fit.response.m] == pytest.approx(
        glm.params, abs=1e-4
    )
    assert fit.log_likelihood == pytest.approx(glm.llf)
    assert fit.residuals == pytest.approx(glm.resid_deviance, abs=1e-3)


@pytest.mark.parametrize(("errors", "k"), [("binomial", 3), ("lognormal", 4)])
def test_the_ranking_follows_the_definition_of_aicc(errors, k):
    result = fr.analyse(trials(errors), replicates=0)
    n, rows = 32, result.ranking
    size = np.where(rows.index == "H2", k - 1, k)
    aicc = -2 * rows.loglik + 2 * size * n / (n - size - 1)
    assert list(rows.aicc) == pytest.approx(sorted(aicc))
    assert list(rows.weight) == pytest.approx(
        list(np.exp(-aicc / 2) / np.exp(-aicc / 2).sum())
    )


@pytest.mark.slow
@pytest.mark.parametrize("errors", ["binomial", "poisson"])
def test_intervals_cover_the_truth_and_false_alarms_are_rare(errors):
    covered, alarms, repeats = 0, 0, 60
    for seed in range(repeats):
        table = trials(errors, seed=seed)
        data = fr.Experiment(*table.to_numpy().T, depleted=errors == "binomial")
        ends = fr.bootstrap(
            fr.fit(data, "CM", errors=errors), replicates=200, seed=seed
        ).intervals()
        covered += ends.low["c"] < TRUTH.c < ends.high["c"]
        prey = "depleted" if data.depleted else "replaced"
        alarms += "Overdispersion" in str(fr.analyse(table, prey=prey, replicates=0))
    assert covered >= stats.binom.ppf(0.001, repeats, 0.95)
    assert alarms <= stats.binom.ppf(0.999, repeats, 0.05)


@pytest.mark.slow
def test_a_large_experiment_finds_the_true_model_and_says_so():
    result = fr.analyse(trials(repeats=8), replicates=500)
    picks = result.tests.set_index(["first", "second"]).inference
    assert (
        result.best
        == picks["H2", "CM"]
        == picks["BD", "CM"]
        == picks["CM", "HV"]
        == "CM"
    )
    assert (
        "strongly support" in result.conclusion
        and "CM describes it best" in result.conclusion
    )
    handling = (
        result.estimates.set_index(["model", "parameter"])
        .loc["CM"]
        .loc["handling_time"]
    )
    assert handling.low < 0.25 < handling.high


def test_no_interference_is_reported_as_a_boundary():
    table = trials("lognormal", fr.FunctionalResponse("H2", 0.05, 0.05))
    table["eaten"] *= table.predators**0.2  # helping, which the models cannot show
    result = fr.analyse(table, replicates=100)
    assert result.best == "H2" and "no clear evidence" in result.conclusion
    assert result.to_dict()["fits"]["BD"]["on_boundary"] == ["c"]
    assert list(result.tests.inference[:3]) == ["H2 or BD", "H2 or CM", "H2 or HV"]


def test_overdispersion_is_flagged_and_tempers_the_conclusion():
    result = fr.analyse(trials("poisson", spread=0.7), prey="replaced", replicates=0)
    assert result.dispersion > 2 and "Overdispersion" in result.warnings[0]
    assert "QAICc" in result.conclusion


def test_the_conclusion_is_withheld_where_the_data_cannot_bear_it():
    replaced = trials("poisson", fr.FunctionalResponse("BD", 2, 0.01, 0.3)) + 0.5
    assert "No conclusion" in fr.analyse(replaced, replicates=0).conclusion
    five = trials("lognormal", repeats=1).iloc[[0, 2, 3, 12, 15]]
    assert "support" not in fr.analyse(five, replicates=0).conclusion


def test_one_predator_level_gets_h2_alone():
    table = trials(levels=[3])
    result = fr.analyse(table, replicates=100)
    assert list(result.fits) == ["H2"] and "only one predator level" in " ".join(
        result.choices
    )
    bare = fr.analyse(table.drop(columns="predators"), predators=3, replicates=100)
    assert bare.estimates.equals(result.estimates)


def test_parameters_that_the_data_cannot_identify_are_named():
    def unidentified(table, model):
        result = fr.analyse(table, prey="replaced", replicates=0)
        return result.to_dict()["fits"][model]["not_identified"]

    assert unidentified(trials("poisson", repeats=8), "CM") == []
    # Predators that are always sated show only the handling time, b/a.
    sated = trials("poisson", fr.FunctionalResponse("CM", 500, 100, 0.3))
    assert unidentified(sated, "CM") == ["a", "b"]
    confounded = trials("poisson", repeats=4).query("prey * predators in (4, 1920)")
    assert unidentified(confounded, "BD") == ["a", "b", "c", "handling_time"]


@pytest.mark.parametrize("share", [0.1, 1])
def test_failed_refits_are_reported(monkeypatch, share):
    refit = Search.refit

    def failing(self, *arguments):
        found = refit(self, *arguments)
        found.converged[: int(share * 100)] = self.model != "BD"
        return found

    monkeypatch.setattr(Search, "refit", failing)
    result = fr.analyse(trials(), replicates=100, bootstrap="parametric")
    assert result.failed_refits == {
        "H2": 0,
        **dict.fromkeys(["BD", "CM", "HV"], share * 100),
    }
    assert f"BD: {share * 100:.0f} of 300 bootstrap refits" in " ".join(result.warnings)
    assert ("refits failed" in set(result.tests.inference)) == (share == 1)


def test_data_without_scatter_still_get_a_report():
    table = trials()
    table["eaten"] = fr.prey_eaten(TRUTH, table.prey, table.predators, table.time)
    result = fr.analyse(table)
    assert result.best == "CM" and "fits exactly" in str(result)
    assert result.to_dict()["fits"]["CM"]["c"] == pytest.approx(0.3)


@pytest.mark.slow
@quick
@given(
    st.lists(
        st.tuples(
            st.integers(1, 300), st.sampled_from([0.5, 1, 2, 30]), st.floats(0, 1)
        ),
        min_size=5,
        max_size=9,
    ),
    st.sampled_from([None, "poisson", "lognormal"]),
)
def test_any_small_table_gets_a_sound_report_or_a_message(rows, errors):
    table = pd.DataFrame(
        [(N, P, round(N * x)) for N, P, x in rows], columns=["N", "P", "eaten"]
    )
    try:
        result = fr.analyse(table, errors=errors, replicates=5)
    except ValueError as error:
        assert "in every row" in str(error) or "Too few" in str(error)
        return
    json.dumps(result.to_dict(), allow_nan=False)
    assert result.ranking.weight.sum() == pytest.approx(1)
    if errors != "lognormal":  # each model contains H2
        assert (result.ranking.loglik >= result.ranking.loglik["H2"] - 1e-4).all()


def test_the_time_unit_only_rescales_the_capture_rate():
    table = trials().query("time == 1")
    hours = fr.analyse(table, replicates=0).fits["BD"].response
    minutes = (
        fr.analyse(table.drop(columns="time"), time=60, replicates=0)
        .fits["BD"]
        .response
    )
    assert [60 * minutes.a, minutes.b, minutes.c] == pytest.approx(
        [hours.a, hours.b, hours.c], rel=1e-4
    )
    assert "is ignored" in fr.analyse(table, time=60, replicates=0).warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"prey": "density"}, "prey_column"),
        ({"prey": "replaced", "errors": "binomial"}, "no limit"),
        ({"errors": "normal"}, "Choose one of"),
        ({"bootstrap": "rows"}, "'robust' or 'parametric'"),
        ({"by": "room"}, "no column 'room'. For --by"),
        ({"where": "prey"}, "COLUMN=VALUE"),
        ({"where": "prey=5"}, "never holds '5'.*'4', '15'"),
        ({"where": ["prey=4", "prey!=4"]}, "No row meets"),
        ({"prey": "replaced", "remaining_column": "eaten"}, "were replaced"),
        ({"time": 0}, "time is 0"),
        ({"replicates": -1}, "replicates is -1"),
        ({"seed": -1}, "seed is -1"),
        ({"eaten_column": "gone"}, "no column 'gone'"),
        ({"eaten_column": "prey", "prey_column": "prey"}, "two purposes"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        fr.analyse(trials(), **options)


def test_a_dataframe_is_left_alone_and_its_rows_go_by_its_index():
    table = trials("lognormal").set_index(np.arange(100, 132))
    before = table.copy()
    with pytest.raises(ValueError, match=r"Row 100, column 'eaten'.*whole counts"):
        fr.analyse(table, errors="poisson")
    assert table.equals(before)


def test_an_analysis_rebuilt_from_its_first_twelve_fields_still_prints():
    made_up = {"prey": [10, 20, 40, 80] * 2, "eaten": [4, 7, 9, 12, 3, 6, 10, 11]}
    found = fr.analyse(made_up, replicates=0)
    rebuilt = fr.Analysis(*(getattr(found, x.name) for x in fields(found)[:12]))
    for text in (str(rebuilt), rebuilt.report(details=True)):
        assert f"{found.fits['H2'].response.a:.3g}" in text
