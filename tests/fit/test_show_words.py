"""The default report and the plot speak in words, while the JSON keeps its codes."""

import re

import pytest
from made_up import RIVALS, SIGMOID, SLOW, counts, lone, quickly, stacked
from matplotlib.text import Text

from predprey.plots import draw_fits

CODES = re.compile(r"\b(H[123QV]|BD|CM|Q?AICc?|inf|nan|numba|bootstrap|seed)\b")
FIVE = {
    "prey": [5, 20, 80, 20, 80],
    "predators": [1, 1, 1, 4, 4],
    "eaten": [2, 6, 12, 12, 28],
}
CASES = {
    "alone": (lone(correlation=0.1), {}),
    "rivals": (counts(RIVALS, predators=(1, 2, 4)), {"predator_density": True}),
    "sigmoid": (counts(SIGMOID, predators=(1, 4, 16), n=180), {}),
    "groups": (stacked("pond", A=lone(), B=lone(SLOW)), {"by": "pond"}),
    "five means": (FIVE, {"errors": "lognormal"}),
    "flat": ({"prey": [5, 10, 20, 40], "eaten": [3, 5, 6, 6]}, {"replicates": 50}),
    "straight": ({"prey": [10, 20, 40, 80], "eaten": [1, 2, 4, 9]}, {}),
}


def words(result):
    return " ".join(str(result).split())


def drawn(result):
    return " ".join(text.get_text() for text in draw_fits(result).findobj(Text))


@pytest.mark.parametrize("case", CASES)
def test_no_code_reaches_a_student(case):
    table, options = CASES[case]
    result = quickly(table, **options)
    assert not CODES.findall(f"{result} {drawn(result)}")
    assert result.summary in words(result) and str(result).isascii()


def test_the_summary_names_the_kind_and_the_json_keeps_its_codes():
    result = quickly(counts(RIVALS, predators=(1, 2, 4, 8), n=96))
    found = result.to_dict()
    assert "strong evidence" in found["summary"]
    assert "The Crowley-Martin model fits best" in found["summary"]
    assert "CM describes it best" in found["conclusion"] and found["best"] == "CM"
    assert ">99% Crowley-Martin" in words(result) and "A weight is" in words(result)
    assert "CM is the Crowley-Martin" in " ".join(result.report(details=True).split())


def test_a_weight_that_comes_from_having_few_trials_is_not_shown():
    result = quickly(FIVE)
    fits = result.fits
    assert fits["CM"].log_likelihood > fits["H2"].log_likelihood + 1
    assert result.ranking.weight["H2"] > 0.99
    assert "5 trials are too few to say whether" in result.summary
    assert not re.search(r"(?<!95)%", f"{result} {drawn(result)}")
    assert "too few to trust these weights" in result.report(details=True)


def test_enough_trials_without_interference_are_weighed():
    result = quickly(counts(predators=(1, 2, 4)))
    assert "no clear evidence" in result.summary and "too few" not in words(result)
    assert f"{result.ranking.weight['H2']:.0%} none" in words(result)


def test_the_type_is_never_stated_against_the_weights():
    results = [quickly(counts(prey=(4, 8, 16), n=9, seed=k)) for k in range(30)]
    at_odds = 0
    for result in (x for x in results if x.shape.type == "II"):
        against = result.shape.ranking.weight.idxmax() in ("H1", "H3")
        assert ("is in doubt" in result.summary) == against
        assert ("hint at type II" in result.summary) != against
        at_odds += against
    assert at_odds


def test_the_symbols_in_the_estimates_are_explained():
    report = words(quickly(counts(RIVALS, predators=(1, 2, 4, 8), n=96)))
    assert "c is the time lost to each rival" in report and "a/h is high if" in report
