"""A report places each warning by its type, whatever its words or position."""

import pickle
from dataclasses import replace

import pytest
from made_up import SLOW, lone, quickly, stacked, top

from predprey_fit.warning_types import Caution, FitWarning, GroupsDiffer, ModelWarning

WARNINGS = (
    "Caution: only words.",
    "BD: only words.",
    Caution("A caution."),
    ModelWarning.about("BD", "not shown."),
    ModelWarning.about("H2", "shown."),
    FitWarning("Of the curves."),
    GroupsDiffer("They differ."),
)


def listed(result, details):
    section = (
        result.report(details=details).split("\nBear in mind\n")[1].split("\n\n")[0]
    )
    return [line.removeprefix("  - ") for line in section.splitlines()]


def test_each_type_of_warning_has_its_place():
    result = replace(quickly(lone()), warnings=WARNINGS)
    assert top(result) == "Warning - They differ. - A caution."
    shown = ["Type II model: shown.", "Of the curves."]
    assert listed(result, False) == [*WARNINGS[:2], *shown]
    unshown = "Beddington-DeAngelis model: not shown."
    assert listed(result, True) == [*WARNINGS[:2], unshown, *shown]


def test_a_report_of_groups_omits_warnings_about_the_pooled_curves():
    result = quickly(stacked("pond", A=lone(), B=lone(SLOW)), by="pond")
    assert listed(replace(result, warnings=WARNINGS), True) == list(WARNINGS[:2])


@pytest.mark.parametrize("warning", WARNINGS[2:], ids=str)
def test_a_warning_is_text_and_survives_being_stored(warning):
    again = pickle.loads(pickle.dumps(warning))
    assert isinstance(again, str) and type(again) is type(warning)
    assert (again, vars(again)) == (warning, vars(warning))
