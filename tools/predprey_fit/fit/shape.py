"""Decide whether a response is of type I, II or III."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from predprey._shown import shown
from predprey.functional_responses._comparison import LEVEL
from predprey.functional_responses._deviance_test import (
    Curve,
    DevianceTest,
    curve_of,
    deviance_test,
)
from predprey.functional_responses._errors import on_fitted_scale
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import Fit
from predprey.functional_responses._parameters import INTERFERENCE_MODELS, PARAMETERS
from predprey.functional_responses._search import LARGEST_Q, SMALLEST_Q, Search
from predprey_fit.fit.estimates import unidentified
from predprey_fit.fit.ranking import as_table
from predprey_fit.type_test import TypeTest, type_test


@shown(
    type="the type of response",
    q="the exponent: 0 for type II, and above 0 for type III",
    p_value="of the test that q is 0",
    ranking="the curves without interference, best first",
    logistic="how the share eaten changes with density",
)
@dataclass(frozen=True, eq=False)
class Shape:
    """How feeding rises with prey, as :func:`analyse` found it.

    Attributes
    ----------
    type : {"I", "II", "III", "unclear"}
        Type III if q is above 0, by the logistic test or by the test of q. Otherwise
        type II if the share eaten falls with density, and type I if H1 ranks first and
        the data rule out a flat response.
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
    """

    type: str
    fits: dict[str, Fit]
    ranking: pd.DataFrame
    logistic: pd.DataFrame
    q: float
    p_value: float


class Form(NamedTuple):
    """A model to fit to any trials, which may be given a fixed exponent."""

    model: str
    include_self: bool
    errors: str
    q: float = 0.0

    def fitted(self, data: Experiment) -> tuple[Curve, float]:
        """Return the best curve, and its sum of squares."""
        lone = self.model in INTERFERENCE_MODELS and not np.ptp(data.predators)
        model = "H2" if lone else self.model
        search = Search(data, model, self.include_self, self.errors, self.q)
        found = search.from_grid(on_fitted_scale(self.errors, data.eaten)[np.newaxis])
        size = min(len(PARAMETERS[model]), len(search.design))
        curve = Curve(search.predict(found.parameters[0]), size)
        return curve, float(found.sums_of_squares[0])


class Exponent(NamedTuple):
    """The best model with a free exponent as well, and the test that that is 0."""

    q: float
    curve: Curve
    test: DevianceTest


def free_exponent(best: Fit, free: Fit) -> Exponent:
    """Add an exponent to the `best` of the four models. `free` is the fit of HQ."""
    data, model = best.experiment, best.response.model
    q, curve = free.response.q, curve_of(free)
    if model != "H2":
        form = Form(model, best.response.include_self, best.errors)
        profile = cache(lambda q: form._replace(q=q).fitted(data))
        q = minimize_scalar(
            lambda q: profile(q)[1],
            bounds=(SMALLEST_Q, LARGEST_Q),
            options={"xatol": 0.01},
        ).x
        curve = Curve(profile(q)[0].expected, 4)
    if len(np.unique(data.prey)) < 3:  # two densities cannot show a bend
        return Exponent(float(q), curve, DevianceTest(0.0, 1, 1.0, np.nan))
    return Exponent(
        float(q), curve, deviance_test(data, best.errors, curve_of(best), curve)
    )


def find_shape(
    h2: Fit, shapes: dict[str, Fit], exponent: Exponent, inflation: float
) -> tuple[Shape, str]:
    """Return the shape of the response, and the type by the logistic test alone."""
    data = h2.experiment
    logistic = type_test(
        data.prey,
        np.minimum(data.eaten, data.prey) if data.depleted else data.eaten,
        [data.predators, data.duration],
        bounded=data.depleted,
        counts=h2.errors != "lognormal",
    )
    ranking = as_table({"H2": h2} | shapes, inflation)
    terms = pd.DataFrame(logistic[:3], index=list(logistic._fields[:3]))
    type_ = _type_of(logistic, exponent, ranking, h2)
    shape = Shape(type_, shapes, ranking, terms, exponent.q, exponent.test.p_value)
    return shape, logistic.type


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
