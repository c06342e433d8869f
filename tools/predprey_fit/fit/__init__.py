"""The third stage: fit the trials of a `Data`, and return `Results`.

selection.py fits the models and chooses among them, with ranking.py and shape.py.
estimates.py gives each model's intervals, from bootstraps.py. comparisons.py tests
models, and groups, against each other. results.py is the result.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations

import numpy as np

from predprey._checks import generator
from predprey.functional_responses._bootstrap import resample
from predprey.functional_responses._fitting import is_exact
from predprey.functional_responses._parameters import MODELS, SHAPES
from predprey_fit.data import Data, Trials
from predprey_fit.fit.bootstraps import robust_bootstraps
from predprey_fit.fit.comparisons import differences, group_tests, pair_test
from predprey_fit.fit.estimates import Estimated, estimate
from predprey_fit.fit.options import FitOptions, affordable
from predprey_fit.fit.results import Fitted, Results
from predprey_fit.fit.selection import select_models
from predprey_fit.wording import MODEL_NAMES, group_name


def fit(data: Data, options: FitOptions) -> Results:
    """Fit the pooled trials, then each group, and compare the groups."""
    sets, replicates = [data.pooled, *data.groups], options.replicates
    if replicates is None:
        replicates = affordable([trials.experiment for trials in sets])

    def progress(k: int, share: float, doing: str) -> None:
        if options.on_progress:
            name = group_name(sets[k].group) if k else "all the trials"
            options.on_progress((k + share) / len(sets), f"{doing} for {name}")

    def fit_set(k: int, rng: np.random.Generator) -> Fitted:
        return _fit_set(sets[k], replicates, options.robust, rng, partial(progress, k))

    rng = generator(options.seed)
    pooled = fit_set(0, rng)
    streams = enumerate(rng.spawn(len(data.groups)), start=1)
    groups = [fit_set(k, stream) for k, stream in streams]
    return Results(
        data,
        options,
        replicates,
        pooled,
        groups,
        tuple(group_tests(data.pooled, groups)),
        tuple(differences(groups)),
    )


def _fit_set(
    trials: Trials,
    replicates: int,
    robust: bool,
    rng: np.random.Generator,
    progress: Callable[[float, str], None],
) -> Fitted:
    progress(0.0, "Fitting the models")
    selection = select_models(trials, robust=robust)
    fits, names = selection.fits | selection.shape.fits, (*MODELS, *SHAPES)
    exact = any(map(is_exact, selection.fits.values()))
    # A model has its own stream, whichever others are fitted.
    streams = dict(zip(names, rng.spawn(len(names)), strict=True))
    models: dict[str, Estimated] = {}
    for k, (model, each) in enumerate(fits.items(), start=1):
        progress(k / (1 + len(fits)), f"Bootstrapping the {MODEL_NAMES[model]} model")
        if exact or not replicates:
            bootstraps = []
        elif robust:
            bootstraps = robust_bootstraps(
                each,
                selection.closest,
                trials.mortality_error,
                replicates,
                streams[model],
            )
        else:
            bootstraps = [resample(each, replicates, streams[model])]
        models[model] = estimate(each, bootstraps)
    pairs = combinations([models[m] for m in selection.fits if models[m].bootstraps], 2)
    return Fitted(trials, selection, models, [pair_test(*pair) for pair in pairs])
