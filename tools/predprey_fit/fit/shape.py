"""Decide whether a response is of type I, II or III."""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from predprey._shown import shown
from predprey.functional_responses._comparison import LEVEL
from predprey.functional_responses._deviance_test import DevianceTest
from predprey.functional_responses._fitting import Fit
from predprey.functional_responses._search import LARGEST_Q, SMALLEST_Q
from predprey_fit.data import Indices, Trials
from predprey_fit.fit.curves import Form, Sloped, nested_test, sloped
from predprey_fit.fit.estimates import unidentified
from predprey_fit.fit.ranking import as_table
from predprey_fit.type_test import TypeTest, type_test

# With fewer, a type is often wrong: benchmarks/few_trials.py measures how often.
FEWEST_DENSITIES, FEWEST_TRIALS = 3, 12


@shown(
    type="the type of response",
    q="the exponent: 0 for type II, and above 0 for type III",
    p_value="of the test that q is 0",
    ranking="the curves without interference, best first",
    logistic="how the share eaten changes with density",
    too_few="what is too few to tell the types apart, if anything",
)
@dataclass(frozen=True, eq=False)
class Shape:
    """How feeding rises with prey, as :func:`analyse` found it.

    Attributes
    ----------
    type : {"I", "II", "III", "unclear"}
        Type III if q is above 0, by the logistic test or by the test of q. Otherwise
        type II if the share eaten falls with density, and type I if H1 ranks first and
        the data rule out a flat response. See also `too_few`.
    fits : dict of str to Fit
        H1, H3 and HQ. None of them has interference.
    ranking : pandas.DataFrame
        As in :class:`Analysis`, for those three and H2.
    logistic : pandas.DataFrame
        The regressions of the share eaten on density: the ``slope`` of a line, and the
        ``linear`` and ``quadratic`` terms of a curve. Each has an ``estimate``, its
        plain ``z``, and a ``p_value`` that allows for overdispersion.
    q, p_value : float
        The exponent with any interference allowed for, and the test that it is 0.
    too_few : str
        What is too few to tell the types apart, if anything: under 3 densities, or
        under 12 trials. The type is then "unclear", except that a whole table of few
        trials keeps a test's verdict of II or III, as a hint.
    """

    type: str
    fits: dict[str, Fit]
    ranking: pd.DataFrame
    logistic: pd.DataFrame
    q: float
    p_value: float
    too_few: str = ""


class Exponent(NamedTuple):
    """The best model with a free exponent as well, and the test that that is 0."""

    q: float
    curve: Sloped
    test: DevianceTest


def free_exponent(best: Fit, free: Fit, blocks: Indices | None) -> Exponent:
    """Add an exponent to the `best` of the four models. `free` is the fit of HQ."""
    data, model = best.experiment, best.response.model
    q, curve = free.response.q, sloped(free)
    if model != "H2":
        form = Form(model, best.response.include_self, best.errors)
        profile = cache(lambda q: form._replace(q=q).fitted(data, free_q=True))
        q = minimize_scalar(
            lambda q: profile(q)[1],
            bounds=(SMALLEST_Q, LARGEST_Q),
            options={"xatol": 0.01},
        ).x
        curve = profile(q)[0]
    if len(np.unique(data.prey)) < FEWEST_DENSITIES:  # two densities cannot show a bend
        return Exponent(float(q), curve, DevianceTest(0.0, 1, 1.0, np.nan))
    test = nested_test(data, best.errors, blocks, sloped(best), curve)
    return Exponent(float(q), curve, test)


def find_shape(
    h2: Fit,
    shapes: dict[str, Fit],
    exponent: Exponent,
    inflation: float,
    blocks: Indices | None,
) -> tuple[Shape, str]:
    """Return the shape of the response, and the type by the logistic test alone."""
    data = h2.experiment
    logistic = type_test(
        data.prey,
        np.minimum(data.eaten, data.prey) if data.depleted else data.eaten,
        [data.predators, data.duration],
        bounded=data.depleted,
        counts=h2.errors != "lognormal",
        blocks=blocks,
    )
    ranking = as_table({"H2": h2} | shapes, inflation)
    terms = pd.DataFrame(logistic[:3], index=list(logistic._fields[:3]))
    type_ = _type_of(logistic, exponent, ranking, h2)
    shape = Shape(type_, shapes, ranking, terms, exponent.q, exponent.test.p_value)
    return shape, logistic.type


def if_enough(shape: Shape, trials: Trials) -> Shape:
    """Withhold the type if the trials are too few to tell the types apart."""
    data = trials.experiment
    if (densities := len(np.unique(data.prey))) < FEWEST_DENSITIES:
        return replace(shape, type="unclear", too_few=f"{densities} densities of prey")
    if len(data) >= FEWEST_TRIALS:
        return shape
    # Type I is only a lack of evidence, and a group's type is shown with no caveat.
    hint = "unclear" if trials.group or shape.type == "I" else shape.type
    return replace(shape, type=hint, too_few=f"{len(data)} trials")


def _type_of(
    logistic: TypeTest, exponent: Exponent, ranking: pd.DataFrame, h2: Fit
) -> str:
    """Name the type. A quadratic alone misses a hump that lies at low densities."""
    if exponent.q > 0 and (logistic.type == "III" or exponent.test.p_value < LEVEL):
        return "III"
    if logistic.type == "II":
        return "II"
    # With few data H1 wins by its simplicity, even if feeding may not rise at all.
    line = ranking.weight.idxmax() == "H1" and "a" not in unidentified(h2)
    return "I" if line else "unclear"
