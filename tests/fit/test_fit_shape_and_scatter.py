"""The type of a response, parasitoids, and honest uncertainty."""

import numpy as np
import pytest
import statsmodels.api as sm
from made_up import LONE, RIVALS, SIGMOID, counts, quickly
from scipy import stats

import predprey.functional_responses as fr
from predprey.plots import draw_fits


def test_the_logistic_test_is_the_usual_regression():
    table = counts(SIGMOID)
    terms = quickly(table).shape.logistic
    y = np.column_stack([table.eaten, table.prey - table.eaten])
    for degree, names in [(1, ["slope"]), (2, ["linear", "quadratic"])]:
        X = np.vander(table.prey, degree + 1, increasing=True)
        glm = sm.GLM(y, X, sm.families.Binomial()).fit()
        assert list(terms.estimate[names]) == pytest.approx(glm.params[1:])
        assert list(terms.z[names]) == pytest.approx(glm.tvalues[1:], rel=1e-5)


@pytest.mark.parametrize(
    ("truth", "prey", "expected"),
    [
        (fr.FunctionalResponse("H1", 0.5, 0), [4, 8, 16, 32, 64, 128], "I"),
        (LONE, [4, 8, 16, 32, 64, 128], "II"),
        (SIGMOID, [3, 6, 12, 20, 35, 60], "III"),
        (SIGMOID, [4, 8, 16, 32, 128, 512], "III"),  # where a quadratic misses the hump
    ],
)
def test_the_type_is_usually_right(truth, prey, expected):
    types = [quickly(counts(truth, prey, seed=k)).shape.type for k in range(20)]
    assert types.count(expected) >= 15


def test_a_design_without_low_densities_does_not_rule_out_type_iii():
    caveat = "do not rule out type III"
    high = [quickly(counts(SIGMOID, [60, 120, 240], n=9, seed=k)) for k in range(10)]
    mistaken = [result for result in high if result.shape.type == "II"]
    assert len(mistaken) >= 8
    assert sum(caveat in result.conclusion for result in mistaken) >= 8
    whole = [quickly(counts(LONE, n=144, seed=k)) for k in range(10)]
    assert sum(caveat in result.conclusion for result in whole) <= 1


def test_one_kill_is_not_called_a_straight_line():
    once = quickly({"prey": [5, 10, 20, 30, 60], "eaten": [0, 0, 1, 0, 0]})
    assert once.shape.ranking.weight.idxmax() == "H1" and once.shape.type == "unclear"


def test_the_conclusion_says_when_the_two_tests_of_type_disagree():
    result = quickly(counts(SIGMOID, [4, 8, 16, 32, 128, 512]))
    assert result.shape.type == "III" and result.shape.logistic.z["slope"] < -2
    assert "the logistic test says II" in result.conclusion


def test_a_sigmoid_response_does_not_pass_for_interference():
    design = {"prey": [4, 8, 16, 32], "predators": [1, 4, 12], "n": 144}
    result = quickly(counts(fr.FunctionalResponse("H3", 0.04, 0.004), **design))
    assert result.best != "H2" and result.interference is False
    assert result.shape.type == "III" and "type III" in result.conclusion


def test_interference_is_not_taken_for_a_sigmoid_response():
    results = [
        quickly(counts(RIVALS, predators=[1, 2, 4, 8], seed=k)) for k in range(10)
    ]
    assert all(result.interference for result in results)
    assert sum(result.shape.type == "II" for result in results) >= 8


def test_parasitoids_do_not_seem_to_interfere_under_their_own_equation():
    table = counts(predators=[1, 2, 4, 8], n=192, parasitoid=True)
    result = quickly(table, prey="parasitised")
    assert quickly(table).interference and not result.interference
    assert result.fits["H2"].response.a == pytest.approx(LONE.a, rel=0.15)
    assert result.to_dict()["prey"] == "parasitised"


def test_a_density_of_predators_puts_p_in_place_of_p_minus_one():
    table = counts(RIVALS, predators=[1, 2, 4])
    usual, dense = (
        quickly(table, predator_density=x).fits["CM"] for x in (False, True)
    )
    assert dense.response.c == pytest.approx(
        usual.response.c / (1 - usual.response.c), 1e-3
    )


def test_what_people_quote_means_what_it_says():
    report = fr.analyse(counts(SIGMOID), replicates=100).to_dict()
    fits = {"H2": report["fits"]["H2"], **report["shape"]["fits"]}
    assert list(fits) == ["H2", "H1", "H3", "HQ"] and fits["H1"]["max_rate"] is None
    assert all(set(fit) - {"q"} == set(fits["H2"]) for fit in fits.values())
    for model in ("H2", "H3", "HQ"):
        fit = fits[model]
        response = fr.FunctionalResponse(model, fit["a"], fit["b"], q=fit.get("q", 0))
        rates = fr.feeding_rate(response, [1e12, fit["half_saturation"]], 1)
        assert rates == pytest.approx([fit["max_rate"], fit["max_rate"] / 2])
        assert fit["a_over_h"] == pytest.approx(fit["a"] / fit["handling_time"])
        low, high = fit["intervals"]["half_saturation"]
        assert low < fit["half_saturation"] < high


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "design"),
    [
        (LONE, {}),
        (LONE, {"correlation": 0.1}),
        (
            fr.FunctionalResponse("H2", 1.2, 1e-6),
            {"correlation": 0.01, "prey": 10**5 * np.array([2, 5, 10, 20, 40, 80])},
        ),
    ],
    ids=["binomial", "beta-binomial", "millions"],
)
def test_intervals_cover_the_truth(truth, design):
    """benchmarks/intervals.py measures this more closely."""
    covered, tables = 0, 50
    for seed in range(tables):
        result = fr.analyse(counts(truth, seed=seed, **design), replicates=150)
        rows = result.estimates.set_index("parameter").loc[["a", "handling_time"]]
        values = [truth.a, truth.handling_time]
        covered += ((rows.low < values) & (values < rows.high)).to_numpy()
    assert min(covered) >= stats.binom.ppf(0.005, tables, 0.95)


def test_overdispersion_does_not_make_interference():
    tables = [counts(predators=[1, 2, 3], correlation=0.2, seed=k) for k in range(20)]
    robust, naive = (
        [quickly(table, bootstrap=kind).ranking.weight["H2"] for table in tables]
        for kind in ("robust", "parametric")
    )
    assert min(robust) > 0.02 > min(naive)


def test_the_parametric_bootstrap_is_skalskis():
    result = fr.analyse(counts(), bootstrap="parametric", replicates=300, seed=4)
    stream = np.random.default_rng(4).spawn(1)[0]
    ends = fr.bootstrap(result.fits["H2"], replicates=300, seed=stream).intervals()
    assert list(result.estimates.low[:2]) == pytest.approx(list(ends.low))


@pytest.mark.parametrize("prey", ["depleted", "replaced", "parasitised"])
def test_every_models_curve_is_its_prediction(prey):
    result = quickly(counts(RIVALS, predators=[1, 2, 4]), prey=prey)
    kind = {"depleted": prey != "replaced", "parasitoid": prey == "parasitised"}
    grid = np.array([0, 0.5, 10, 100])
    for each in result._models.values():
        expected = fr.prey_eaten(each.fit.response, grid, 3, 2, **kind)
        assert each.band(grid, 3, 2)[0] == pytest.approx(expected, rel=1e-12)


def test_the_plot_has_a_band_about_the_curve_and_the_files_headings():
    table = counts().set_axis(["Eggs offered", "P", "Eggs eaten"], axis=1)
    result = fr.analyse(table, replicates=200)
    middle, low, high = result._models["H2"].band(np.array([10, 100]), 1, 1)
    truth = fr.prey_eaten(LONE, [10, 100], 1)
    assert (low < truth).all() and (truth < high).all() and (high - low < middle).all()
    figure = draw_fits(result)
    assert figure.axes[-1].get_xlabel() == "Eggs offered (number)"
    assert "Eggs eaten" in figure.axes[0].get_ylabel() and figure.axes[0].collections
