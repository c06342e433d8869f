"""Take one set of trials through the four steps: type, fit, uncertainty, compare."""

import math
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

import numpy as np
import pandas as pd

from predprey.functional_responses._comparison import LEVEL
from predprey.functional_responses._deviance_test import (
    curve_of,
    deviance_test,
    dispersion,
)
from predprey.functional_responses._fitting import Fit, best_fit, is_exact
from predprey.functional_responses._parameters import MODELS, SHAPES
from predprey_fit.decide.columns import as_typed, shell_word
from predprey_fit.decide.headings import USUAL, sureness
from predprey_fit.decide.trials import Trials
from predprey_fit.effort import Listener
from predprey_fit.findings import Findings
from predprey_fit.fit import diagnosis, evidence, hidden_groups, shape
from predprey_fit.fit.estimates import (
    QUOTED,
    Estimated,
    estimate,
)
from predprey_fit.options import Options
from predprey_fit.read.labels import CAUTION
from predprey_fit.read.request import quote

Result = TypeVar("Result", bound=Findings)


def question_predators(trials: Trials, options: Options) -> Trials:
    """Set the predators column aside if it may hold the animals' numbers."""
    if options.predator_density or "predators" not in trials.headings:
        return trials
    if not hidden_groups.predators_may_be_names(trials):
        return trials
    heading = trials.headings["predators"]
    if options.chosen["predators"]:
        doubt = (
            f"{CAUTION}Higher numbers under {quote(heading)} did not eat clearly more. "
            "If they name animals, any interference is false: use --predators 1."
        )
        return replace(trials, warnings=[doubt, *trials.warnings])
    lone_flags = "--predators 1"
    if any("control" in reason for _, reason in trials.left_out):
        lone_flags += f" --controls {shell_word(f'{heading}=0')}"
    typed = as_typed(trials.sheet, trials.sheet.headings.index(heading))
    question = (
        f"Is {quote(heading)} each animal's name? Higher numbers did not eat clearly "
        "more, so one predator is assumed in every trial. If that is right, add "
        f"{lone_flags}. If it counts predators, add --predators-column {typed}."
    )
    lone = hidden_groups.as_one_predator(trials)
    choices = [*trials.choices, f"Column {quote(heading)} is then set aside."]
    return replace(lone, choices=choices, warnings=[question, *trials.warnings])


def question_time(trials: Trials, options: Options) -> Trials:
    """Warn if the time column may be no duration, as with the time of day."""
    data, heading = trials.experiment, trials.headings.get("time", "")
    times = np.unique(data.duration)
    hours = np.where((times >= 100) & (times % 100 < 60), times / 100, times)
    on_a_clock = len(times) > 2 and hours.min() >= 5 and hours.max() <= 24
    clock = on_a_clock and heading.casefold() in ("time", "hour", "hr")
    unusual = len(times) > 1 and sureness("time", heading) < USUAL
    if options.chosen["time"] or not (clock or unusual):
        return trials
    alike = replace(data, duration=np.array(np.median(data.duration)))
    timed, untimed = (best_fit(x, "H2", False, trials.errors) for x in (data, alike))
    # Times of day span too little to fit much worse, so they need no clear margin.
    if untimed.log_likelihood - timed.log_likelihood < (0 if clock else 5):
        return trials
    doubt = (
        f"{CAUTION}{quote(heading)} is taken as the duration, but longer trials did "
        'not eat more. If it is something else, add --time-column "".'
    )
    return replace(trials, warnings=[doubt, *trials.warnings])


def run(
    kind: type[Result],
    trials: Trials,
    options: Options,
    rng: np.random.Generator,
    tell: Listener,
    *,
    densities: bool,
) -> Result:
    """Fit, test and bootstrap. With `densities`, BD and CM use P and not P − 1."""
    tell(0.0, "Fitting the models")
    data, errors = trials.experiment, trials.errors
    choices, warnings = list(trials.choices), list(trials.warnings)
    several = bool(np.ptp(data.predators))
    measurable = MODELS if several else ("H2",)
    fits = {m: best_fit(data, m, densities, errors) for m in measurable}
    shapes = {m: best_fit(data, m, densities, errors) for m in SHAPES}
    best = fits[evidence.rank(fits).index[0]]
    exponent = shape.free_exponent(best, shapes["HQ"])
    bent = exponent.test.p_value < LEVEL

    form = shape.Form(best.response.model, densities, errors, exponent.q * bent)
    if bent and not several:
        form = shape.Form("HQ", densities, errors)
    splits = hidden_groups.splits(trials, form)
    if splits:
        warnings.insert(0, hidden_groups.warning(trials, splits))
    why_not = "" if several else "there is only one predator level"
    if splits and splits[0].confounded:
        column = quote(trials.sheet.headings[splits[0].column])
        why_not = f"the number of predators is confounded with {column}"
        fits = {"H2": (best := fits["H2"])}
        exponent = shape.free_exponent(best, shapes["HQ"])
    if why_not:
        choices.append(f"BD, CM and HV are not fitted: {why_not}.")

    robust = options.bootstrap == "robust"
    dispersion, inflation = _overdispersion(trials, fits, best, robust, warnings)
    allowance = inflation if robust else 1.0
    ranking = evidence.rank(fits, allowance)
    among_shapes = evidence.rank({"H2": fits["H2"]} | shapes, allowance)
    logistic = shape.logistic_test(data, errors)
    type_ = shape.type_of(logistic, exponent, among_shapes, fits["H2"])

    interference, verdict = evidence.on_interference(fits, inflation, why_not)
    if interference and type_ == "III":
        left = deviance_test(data, errors, curve_of(shapes["HQ"]), exponent.curve)
        interference, verdict = evidence.despite_sigmoid(left.p_value, verdict)
        warnings.append(diagnosis.SIGMOID)
    featured = best.response.model if interference else "H2"
    if type_ == "III" and not interference:
        featured = str(among_shapes.weight[["H3", "HQ"]].idxmax())
    elif type_ == "I" and not interference and not fits["H2"].response.b:
        featured = "H1"
    pooled = "This is for the pooled trials, and may hold for no group. " * bool(splits)
    on_type = evidence.on_type(type_, logistic, exponent)
    if not interference:  # which the curves of the three types leave out
        on_type += evidence.rival_types(type_, among_shapes)
    conclusion = f"{pooled}{on_type} {verdict}"
    if refusal := evidence.impossible(data):
        conclusion, interference = refusal, None

    replicates = _replicates(options, fits, choices, warnings)
    streams = rng.spawn(len(MODELS) + len(SHAPES))
    closest = min([best, shapes["HQ"]], key=lambda fit: fit.sigma) if bent else best
    scatter_of, all_fits = closest if robust else None, fits | shapes
    models: dict[str, Estimated] = {}
    for m, stream in zip((*MODELS, *SHAPES), streams, strict=True):
        if fit := all_fits.get(m):
            tell((1 + len(models)) / (1 + len(all_fits)), f"Bootstrapping {m}")
            models[m] = estimate(
                fit, replicates, stream, scatter_of, trials.mortality_error
            )
    for m, each in models.items():
        if m in fits or m == featured:
            warnings += diagnosis.doubts(each.fit, each.loose, each.bootstraps)
    table = pd.concat([each.table() for each in models.values()], ignore_index=True)
    quoted, main = table.parameter.isin(QUOTED), table.model.isin(list(fits))
    terms = dict(zip(logistic._fields[:3], logistic[:3], strict=True))
    return kind(
        errors=errors,
        fits=fits,
        estimates=table[main & ~quoted].reset_index(drop=True),
        ranking=ranking,
        tests=_tests([models[m] for m in fits]),
        dispersion=dispersion,
        conclusion=conclusion,
        choices=tuple(choices),
        warnings=tuple(warnings),
        left_out=pd.DataFrame(trials.left_out, columns=["row", "reason"]),
        failed_refits={m: models[m].failed for m in fits if replicates},
        headings=trials.headings,
        shape=shape.Shape(
            type_,
            shapes,
            among_shapes,
            pd.DataFrame(list(terms.values()), index=list(terms)),
            exponent.q,
            exponent.test.p_value,
        ),
        derived=table[quoted].reset_index(drop=True),
        featured=featured,
        interference=interference,
        inflation=inflation,
        differing=tuple(trials.sheet.headings[split.column] for split in splits),
        _models=models,
    )


def _overdispersion(
    trials: Trials, fits: dict[str, Fit], best: Fit, robust: bool, warnings: list[str]
) -> tuple[float, float]:
    """Return the dispersion, and the factor by which log-likelihoods are divided."""
    data, errors = trials.experiment, trials.errors
    if errors == "lognormal":
        return math.nan, 1.0
    ratio, excessive = dispersion(data, errors, curve_of(best))
    if not excessive:
        return ratio, 1.0
    warnings.append(diagnosis.overdispersion(best, ratio, trials.sheet.rows, robust))
    if robust and best is not fits["H2"]:
        test = deviance_test(data, errors, curve_of(fits["H2"]), curve_of(best))
        return ratio, max(test.inflation, ratio)
    return ratio, ratio


def _replicates(
    options: Options, fits: dict[str, Fit], choices: list[str], warnings: list[str]
) -> int:
    """Return how many replicates to run, and note what weakens the ranking or tests."""
    if evidence.rank(fits).aicc.isna().any():
        warnings.append(
            "There are too few rows for AICc, so models are ranked by AIC, which "
            "favours interference too readily."
        )
    if not options.replicates:
        choices.append("The bootstrap is skipped, so there are no intervals or tests.")
        return 0
    if any(map(is_exact, fits.values())):
        warnings.append("A model fits exactly, which leaves no error to bootstrap.")
        return 0
    if options.replicates < 500:
        warnings.append("With under 500 replicates, intervals and tests are rough.")
    return options.replicates


def _tests(models: list[Estimated]) -> pd.DataFrame:
    pairs = combinations([each for each in models if each.bootstraps], 2)
    return pd.DataFrame(
        [evidence.test(*x) for x in pairs], columns=evidence.Test._fields
    )
