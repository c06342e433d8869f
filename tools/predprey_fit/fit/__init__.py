"""The fourth stage: fit the trials of a `Data`, and return `Results`.

selection.py fits the models and chooses among them, with ranking.py and shape.py.
estimates.py gives each model's intervals, from bootstraps.py. comparisons.py tests
models against each other, and groups.py groups. curves.py has the test that most of
them use. results.py is the result.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from predprey._checks import generator
from predprey.functional_responses._bootstrap import resample
from predprey.functional_responses._fitting import is_exact
from predprey.functional_responses._parameters import MODELS, SHAPES
from predprey_fit.data import Data, Trials
from predprey_fit.fit.bootstraps import robust_bootstraps
from predprey_fit.fit.comparisons import pair_test
from predprey_fit.fit.estimates import Estimated, estimate
from predprey_fit.fit.groups import compare_groups, find_obstacle
from predprey_fit.fit.options import FitOptions, affordable
from predprey_fit.fit.results import Fitted, Results
from predprey_fit.fit.selection import select_models
from predprey_fit.wording import MODEL_NAMES, group_name, option


def fit(data: Data, options: FitOptions) -> Results:
    """Fit the pooled trials, then each group, and compare the groups."""
    sets, replicates = _with_usable_blocks(data), options.replicates
    blocked = sets[0].blocks is not None
    if blocked and not options.robust:
        raise ValueError(
            f"The parametric bootstrap takes every trial as independent, and so cannot "
            f"allow for {option('block')}. Leave out that, or {option('bootstrap')}."
        )
    if replicates is None:
        replicates = affordable([trials.experiment for trials in sets], blocks=blocked)

    def progress(k: int, share: float, doing: str) -> None:
        if options.on_progress:
            name = group_name(sets[k].group) if k else "all the trials"
            options.on_progress((k + share) / len(sets), f"{doing} for {name}")

    def fit_set(k: int, rng: np.random.Generator) -> Fitted:
        return _fit_set(
            sets[k], replicates, options.robust, rng, block_seed, partial(progress, k)
        )

    rng = generator(options.seed)
    block_seed = int(rng.integers(2**63)) if blocked else 0
    pooled = fit_set(0, rng)
    streams = enumerate(rng.spawn(len(data.groups)), start=1)
    groups = [fit_set(k, stream) for k, stream in streams]
    obstacle = find_obstacle(pooled, groups)
    compared = compare_groups(pooled.trials, groups, withhold=obstacle is not None)
    return Results(data, options, replicates, pooled, groups, *compared, obstacle)


def _with_usable_blocks(data: Data) -> list[Trials]:
    """Return the pool and its groups, without blocks where there is only one.

    If no block is used twice, the trials are independent after all.
    """
    blocks = data.pooled.blocks
    needless = blocks is None or len(np.unique(blocks)) == len(blocks)
    return [
        replace(trials, blocks=None)
        if needless or trials.blocks is None or not np.ptp(trials.blocks)
        else trials
        for trials in (data.pooled, *data.groups)
    ]


def _fit_set(
    trials: Trials,
    replicates: int,
    robust: bool,
    rng: np.random.Generator,
    block_seed: int,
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
                each, selection.closest, trials, replicates, streams[model], block_seed
            )
        else:
            bootstraps = [resample(each, replicates, streams[model])]
        models[model] = estimate(each, bootstraps)
    pairs = combinations([models[m] for m in selection.fits if models[m].bootstraps], 2)
    tests = [pair_test(*pair, blocked=trials.blocks is not None) for pair in pairs]
    return Fitted(trials, selection, models, tests)
