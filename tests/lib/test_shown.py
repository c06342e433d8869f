"""Each result shows a few labelled lines, and is otherwise what it was."""

import importlib
import inspect
import pickle
import re
import typing
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from IPython.lib.pretty import pretty

from predprey import functional_responses as fr
from predprey import search_bias as sb
from predprey import short_term_competition as stc
from predprey._describe import describe
from predprey._shown import shown
from support import MODELS

RACCOON = sb.Predator(0.1, 0.1, 1, 1, 0.1, 0.1, 1, 0.5)


def ours_within(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("predprey."):
        yield hint
    for inner in typing.get_args(hint):
        yield from ours_within(inner)


def public_functions(study):
    module = importlib.import_module(study)
    things = (getattr(module, name) for name in module.__all__)
    return [x for x in things if inspect.isfunction(x) and study in x.__module__]


@pytest.mark.parametrize("study", MODELS)
def test_whatever_a_public_function_returns_has_labelled_lines(study):
    for function in public_functions(study):
        hint = typing.get_type_hints(function)["return"]
        if typing.get_origin(hint) is tuple:
            assert hasattr(function, "__wrapped__"), f"Give {function} @items_shown."
            meanings = inspect.getclosurevars(function).nonlocals["meanings"]
            assert len(meanings) == len(typing.get_args(hint)), function
        for result in ours_within(hint):
            if result.__module__.endswith("._parameters"):
                continue  # these show as the call that makes them
            show = result.__repr__
            assert show.__module__ == shown.__module__, f"Give {result} @shown."
            names = inspect.getclosurevars(show).nonlocals["meanings"]
            assert set(names) <= {*dir(result), *result.__annotations__}, result


def test_a_visit_shows_the_final_that_the_hint_asks_for():
    bird = stc.Predator(0.1, 0.1, 0, 0, 1, 1)
    visit = stc.deplete(bird, (12, 60), "opportunistic", stc.FixedTime(10))
    assert pretty(visit) == str(visit)
    lines = str(visit).splitlines()
    assert len(lines) < 10 and max(map(len, lines)) < 100
    # With no handling, each prey falls by a factor of e.
    assert re.fullmatch(r" +\.final +\(4\.4146, 22\.073\) +prey .*", lines[1])
    assert re.search(r"\.R1 +\d+ values in \[4\.4146, 12\]", str(visit))


def test_the_shape_of_an_analysis_shows_its_type():
    made_up = {"prey": [10, 20, 40, 80] * 2, "eaten": [7, 10, 12, 13, 6, 9, 12, 14]}
    lines = str(fr.analyse(made_up, replicates=0).shape).splitlines()
    assert len(lines) == 7 and lines[1].split()[:2] == [".type", "'II'"]


def test_each_kind_of_value_takes_one_short_line():
    @shown(x="its meaning")
    @dataclass
    class Result:
        x: object

    for value, text in [
        (np.float64(1 / 3), "0.33333"),
        (np.array(2.0), "2"),
        (np.array([]), "[]"),
        (np.array([1234567, 2]), "[1234567, 2]"),
        (np.array([[np.nan, 1, 2, 3]] * 2), "2 × 4 values in [1, 3]"),
        (np.full(9, np.nan), "9 values of nan"),
        ({"a": 2 / 3}, "{'a': 0.66667}"),
        (pd.DataFrame(np.eye(50, 2)), "a table of 50 × 2"),
        (
            fr.FunctionalResponse("H1", 1 / 3),
            "FunctionalResponse(model='H1', a=0.33333)",
        ),
        (Result(1), "Result(…)"),
        (None, "None"),
    ]:
        assert repr(Result(value)) == f"Result\n  .x  {text}  its meaning"


def test_a_labelled_tuple_is_still_a_plain_one_to_other_code():
    ends = sb.intercepts(RACCOON)
    plain = tuple(ends)
    assert re.search(rf"\[1\] +{plain[1]:.5g} +S: shrub nests", pretty(ends))
    assert ends == plain and describe(ends) == describe(plain)
    assert list(pd.DataFrame([ends, ends])) == [0, 1]
    assert repr(pickle.loads(pickle.dumps(ends))) == repr(ends)
    rest = sb.Equilibrium(1.0, 2.0, 3.0, -1.0)
    assert rest == (1, 2, 3, -1) and describe(rest) == "(1, 2, 3, -1)"
