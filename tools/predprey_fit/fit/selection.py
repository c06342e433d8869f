"""Fit every model to one set of trials, and find which models and factors matter."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtri

from predprey.functional_responses._comparison import LEVEL
from predprey.functional_responses._deviance_test import (
    DevianceTest,
    curve_of,
    dispersion,
)
from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import Fit, best_fit
from predprey.functional_responses._parameters import MODELS, SHAPES
from predprey_fit.data import Factor, Indices, Trials
from predprey_fit.fit.curves import Form, Sloped, nested_test, side_by_side, sloped
from predprey_fit.fit.ranking import CLOSE, Scores, as_table, gap_to_interference, rank
from predprey_fit.fit.shape import Exponent, Shape, find_shape, free_exponent, if_enough

# The chance of a warning, over all factors together, if no groups differ. Those that
# are headed as treatments share a second such chance, so that others cannot dilute it.
FAMILYWISE_LEVEL = 0.02


class Effect(NamedTuple):
    """A factor whose groups differ. If `confounded`, that could mimic interference."""

    factor: Factor
    test: DevianceTest
    confounded: bool


@dataclass(frozen=True, eq=False)
class Selection:
    """What the fits say before any bootstrap. `Analysis` describes most of it.

    `best` is the first of `fits` by AICc, and `closest` is that or HQ, whichever leaves
    less scatter. `scores` allow for overdispersion, whatever the bootstrap. `sigmoid`
    says that the type II models find interference in a response of type III.
    `h2_alone` says why interference was not fitted, if it was not: there is "one level"
    of predators, or their number is confounded with a "factor" or with the "blocks".
    `by_blocks` says that the `inflation` is the variance between blocks.
    """

    fits: dict[str, Fit]
    best: Fit
    closest: Fit
    ranking: pd.DataFrame
    scores: Scores
    shape: Shape
    logistic_type: str
    effects: list[Effect]
    dispersion: float
    overdispersed: bool
    inflation: float
    by_blocks: bool
    interference: bool | None
    sigmoid: bool
    featured: str
    h2_alone: str


def select_models(trials: Trials, *, robust: bool) -> Selection:
    """Rank the models, and test for groups, overdispersion, type and interference."""
    data, errors, density = trials.experiment, trials.errors, trials.predator_density
    blocks = trials.blocks
    measurable = MODELS if np.ptp(data.predators) else ("H2",)
    fits = {m: best_fit(data, m, density, errors) for m in measurable}
    shapes = {m: best_fit(data, m, density, errors) for m in SHAPES}
    best = fits[next(iter(rank(fits)))]
    exponent = free_exponent(best, shapes["HQ"], blocks)
    needs_exponent = exponent.test.p_value < LEVEL

    form = Form(best.response.model, density, errors)
    if needs_exponent and len(fits) > 1:
        form = form._replace(q=exponent.q)
    elif needs_exponent:
        form = form._replace(model="HQ")
    found = _effects(trials, form)
    h2_alone = "" if len(fits) > 1 else "one level"
    rivalry = _rivalry(fits, blocks)
    if found and found[0].confounded:
        h2_alone = "factor"
    elif rivalry and math.isnan(rivalry.p_value):
        h2_alone = "blocks"
    if h2_alone and len(fits) > 1:
        best, rivalry = fits["H2"], None
        fits, exponent = {"H2": best}, free_exponent(best, shapes["HQ"], blocks)

    ratio, inflation = _overdispersion(fits["H2"], best, robust)
    between = 1.0 if blocks is None else _between_blocks(best, exponent, rivalry)
    overdispersed, by_blocks = inflation > 1, between > inflation
    inflation = max(inflation, between)
    allowance = inflation if robust else 1.0
    shape, logistic_type = find_shape(fits["H2"], shapes, exponent, allowance, blocks)
    scores = rank(fits, inflation)
    interference = gap_to_interference(scores) >= CLOSE if len(fits) > 1 else None
    sigmoid = bool(interference) and shape.type == "III"
    if sigmoid:
        test = nested_test(data, errors, blocks, sloped(shapes["HQ"]), exponent.curve)
        interference = test.p_value < LEVEL
    shape = if_enough(shape, trials)
    if defies_depletion(data):
        shape = replace(shape, type="unclear")
    candidates = [best, shapes["HQ"]] if needs_exponent else [best]
    return Selection(
        fits=fits,
        best=best,
        closest=min(candidates, key=lambda fit: fit.sigma),
        ranking=as_table(fits, allowance),
        scores=scores,
        shape=shape,
        logistic_type=logistic_type,
        effects=found,
        dispersion=ratio,
        overdispersed=overdispersed,
        inflation=inflation,
        by_blocks=by_blocks,
        interference=interference,
        sigmoid=sigmoid,
        featured=best.response.model if interference else _featured(shape, fits["H2"]),
        h2_alone=h2_alone,
    )


def defies_depletion(data: Experiment) -> bool:
    """Say whether many rows have more prey eaten than there were."""
    return bool(data.depleted and np.mean(data.eaten > data.prey) > 0.25)


def _rivalry(fits: dict[str, Fit], blocks: Indices | None) -> DevianceTest | None:
    """Test the closest model of interference against H2, if there are blocks."""
    h2, *others = fits.values()
    if blocks is None or not others:
        return None
    rival = min(others, key=lambda fit: fit.sum_of_squares)
    return nested_test(h2.experiment, h2.errors, blocks, sloped(h2), sloped(rival))


def _between_blocks(
    best: Fit, exponent: Exponent, rivalry: DevianceTest | None
) -> float:
    """Return the factor by which blocks inflate the evidence for a bend or rivalry."""
    variance = max(best.sigma**2, 1e-20) if best.errors == "lognormal" else 1.0
    found = [test for test in (exponent.test, rivalry) if test and test.p_value >= 0]
    factors = [test.inflation / variance for test in found]
    if rivalry and 0.001 < rivalry.p_value < 0.5:
        # The weights decide on interference, so must be no surer than a close test.
        factors.append(rivalry.statistic / variance / chdtri(1, rivalry.p_value))
    return float(max(factors, default=1.0))


def _overdispersion(h2: Fit, best: Fit, robust: bool) -> tuple[float, float]:
    """Return the dispersion, and the factor by which log-likelihoods are divided."""
    data, errors = best.experiment, best.errors
    if errors == "lognormal":
        return math.nan, 1.0
    ratio, excessive = dispersion(data, errors, curve_of(best))
    if not excessive:
        return ratio, 1.0
    if robust and best is not h2:
        test = nested_test(data, errors, None, sloped(h2), sloped(best))
        return ratio, max(test.inflation, ratio)
    return ratio, ratio


def _featured(shape: Shape, h2: Fit) -> str:
    """Return the model that suits the type, if there is no interference."""
    if shape.type == "III":
        return str(shape.ranking.weight[["H3", "HQ"]].idxmax())
    return "H1" if shape.type == "I" and not h2.response.b else "H2"


def _effects(trials: Trials, form: Form) -> list[Effect]:
    """Return the factors whose groups clearly differ, the most telling first."""
    data, errors, factors = trials.experiment, trials.errors, trials.factors
    if not factors:
        return []
    compare = partial(nested_test, data, errors, trials.blocks)
    plain = form._replace(model="HQ" if form.model == "HQ" else "H2")
    pooled, found = form.fitted(data)[0], []
    treatments = [factor for factor in factors if factor.is_treatment]
    for factor in factors:
        family = treatments if factor.is_treatment else factors
        level = FAMILYWISE_LEVEL / len(family) * trials.share
        apart = _separately(data, factor, form)
        test = compare(pooled, apart)
        confounded = False
        if form != plain and factor.follows_predators:
            # The groups must account for what looked like interference.
            apart_plain = _separately(data, factor, plain)
            within = compare(apart_plain, apart)
            # Many like groups at each number of predators are replicates.
            few = len(factor.levels) <= len(np.unique(data.predators))
            confounded = not within.p_value <= LEVEL and (few or test.p_value < level)
            if confounded:
                test = compare(plain.fitted(data)[0], apart_plain)
        if confounded or test.p_value < level:
            found.append(Effect(factor, test, confounded))
    return sorted(found, key=_precedence)


def _precedence(effect: Effect) -> tuple[bool, bool, float]:
    test = effect.test
    f_ratio = test.statistic / test.inflation / max(test.df, 1)
    return not effect.confounded, effect.factor.is_batch, -f_ratio


def _separately(data: Experiment, factor: Factor, form: Form) -> Sloped:
    parts = (np.flatnonzero(factor.codes == k) for k in range(factor.codes.max() + 1))
    return side_by_side([(rows, form.fitted(data.select(rows))[0]) for rows in parts])
