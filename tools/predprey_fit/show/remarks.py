"""Put into words the choices that the fit made, and its warnings."""

from collections.abc import Iterator, Sequence

import numpy as np

from predprey.functional_responses._errors import pearson_residuals
from predprey.functional_responses._fitting import is_exact
from predprey_fit.fit.estimates import Estimated, at_boundary
from predprey_fit.fit.options import USUAL_REPLICATES
from predprey_fit.fit.results import Fitted, Results
from predprey_fit.fit.selection import Effect
from predprey_fit.show.blocks import block_choices, block_warnings
from predprey_fit.show.conclusions import why_h2_alone
from predprey_fit.warning_types import FitWarning, GroupsDiffer, ModelWarning, Technical
from predprey_fit.wording import joined, listed, quote

# More groups than this are likely to be replicates, such as the teams of a class.
FEW_GROUPS = 4
# A short report has no b, but the half-saturation density follows from it.
PARAMETERS = {
    "a": "the capture rate",
    "b": "the half-saturation density",
    "c": "the strength of interference",
    "m": "the strength of interference",
    "q": "the exponent",
    "handling_time": "the handling time",
}


def fit_choices(results: Results, fitted: Fitted) -> Iterator[str]:
    """Say how the bootstrap was run, and which models were left out."""
    options, replicates = results.options, results.replicates
    if fitted.trials.predator_density:
        taken = "Predators are taken as a density"
        yield Technical(f"{taken}: BD and CM use P, not P - 1.").meaning(
            f"{taken}, so all of them count as rivals, not all but one."
        )
    if options.replicates is None and replicates < USUAL_REPLICATES:
        fewer = (
            f"to save time there are {replicates:,} replicates, not the usual "
            f"{USUAL_REPLICATES:,}. The estimates are the same, but intervals and "
            "tests are rougher."
        )
        yield Technical(
            f"Python runs here without numba, as in a browser, so {fewer}"
        ).meaning(f"The calculations run slowly here, as in a browser, so {fewer}")
    if replicates:
        seed, seeded, same = options.seed, "", ""
        if isinstance(seed, int | np.integer):
            seeded, same = f", seed {seed}", " A rerun gives the same numbers."
        size = f"{replicates:,} replicates{seeded}"
        scatter = "as much as the trials do" if options.robust else "by chance alone"
        yield Technical(f"The bootstrap is {options.bootstrap} ({size}).").meaning(
            f"The intervals come from refitting {replicates:,} replicates: simulated "
            f"repeats of the experiment, which scatter {scatter}.{same}"
        )
    yield from block_choices(results, fitted)
    if len(fitted.selection.fits) == 1:
        why = why_h2_alone(fitted.selection)
        yield Technical(f"BD, CM and HV are not fitted: {why}.").meaning(
            "No model of interference is fitted."
        )
    if not replicates:
        yield Technical(
            "The bootstrap is skipped, so there are no intervals or tests."
        ).meaning(
            "No repeats of the experiment are simulated, so there are no intervals."
        )


def groups_differ(effects: Sequence[Effect]) -> GroupsDiffer:
    """Name the columns whose groups differ, and say what to do."""
    (factor, _, confounded), *others = effects
    groups, typed = (
        f"{quote(factor.heading)} ({listed(factor.levels, 3)})",
        factor.typed,
    )
    if confounded:
        text = (
            f"The groups in {groups} are confounded with the number of predators, so a "
            f"difference between them could pass for interference. Add --by {typed} to "
            f"fit each. If it only labels that number, add --pool {typed}."
        )
    else:
        text = (
            f"The groups in {groups} clearly differ, and these results pool them. Add "
            f"--by {typed} to fit and compare them."
        )
    if others:
        also = listed([each.factor.heading for each in others], 5)
        text += f" The trials also differ by {also}."
    if confounded or len(factor.levels) <= FEW_GROUPS:
        return GroupsDiffer(text)
    pools = " ".join(f"--pool {each.factor.typed}" for each in effects)
    plain = f"{text} For one curve with no warning, add {pools}."
    return GroupsDiffer(text).meaning(plain)


def fit_warnings(results: Results, fitted: Fitted) -> Iterator[str]:
    """Say what weakens the ranking, the tests or the estimates."""
    found = fitted.selection
    yield from block_warnings(results, fitted)
    if found.overdispersed:
        yield _overdispersion(fitted, results.options.robust)
    if found.sigmoid:
        text = (
            "all assume type II. In a type III response, a group that thins its prey "
            "slows down as if by interference, so they may overstate it."
        )
        plain = f"The models of interference {text}"
        yield FitWarning(f"H2, BD, CM and HV {text}").meaning(plain)
    yield from too_little(results, fitted)
    if 0 < results.replicates < 500 and not any(map(is_exact, found.fits.values())):
        rough = "With under 500 {}, intervals and tests are rough."
        yield Technical(rough.format("replicates")).meaning(
            rough.format("simulated repeats")
        )
    for model, estimated in fitted.models.items():
        if model in found.fits or model == found.featured:
            faults = (*problems(estimated), *failures([estimated]))
            yield from (ModelWarning.about(model, *x) for x in faults)
    if found.featured == "HQ":
        yield from (ModelWarning.about("HQ", x) for x in q_against_type(fitted))


def too_little(results: Results, fitted: Fitted) -> Iterator[str]:
    """Say if there are too few rows to rank the models, or no scatter to bootstrap."""
    if fitted.selection.ranking.aicc.hasnans:
        yield Technical(
            "There are too few rows for AICc, so models are ranked by AIC, which "
            "favours interference too readily."
        ).meaning(
            "There are too few rows to compare the models fairly, so interference is "
            "found too readily. Add trials."
        )
    if results.replicates and any(map(is_exact, fitted.selection.fits.values())):
        yield Technical(
            "A model fits exactly, which leaves no error to bootstrap."
        ).meaning("A model fits exactly, which leaves no scatter to base intervals on.")


def q_against_type(fitted: Fitted) -> Iterator[str]:
    """Say if the flexible model's interval for q and the type disagree."""
    shape, low = fitted.selection.shape, fitted.models["HQ"].rows["q"].low
    if shape.type == "III" and low <= 0:
        yield (
            "a test says type III, but the interval for q does not rule out 0, which "
            "is type II. Take the type as unsettled."
        )
    elif shape.type != "III" and low > 0 and not shape.too_few:
        yield (
            "the interval for q is above 0, as in type III, but the tests that decide "
            "the type do not confirm that. Take the type as unsettled."
        )


def _overdispersion(fitted: Fitted, robust: bool) -> FitWarning:
    """Say what overdispersion means, and name a row that is its main cause."""
    fit, ratio = fitted.selection.best, fitted.selection.dispersion
    if robust:
        text = " The intervals, weights and tests allow for that."
        if fitted.selection.by_blocks:
            text += (
                " Between whole blocks the factor is "
                f"{fitted.selection.inflation:.3g}, and the weights use that."
            )
    else:
        text = (
            f" The intervals should be about {ratio**0.5:.2g} times as wide, and the "
            "weights and tests are too sure. Only the conclusion allows for it."
        )
    squares = pearson_residuals(fit.errors, fit.experiment, fit.predicted) ** 2
    if squares.max() > squares.sum() / 2:
        row = fitted.trials.rows[int(squares.argmax())]
        text += f" Most of the excess is from row {row!r}: check it."
    vary = f"Overdispersion: the counts vary {ratio:.3g} times as much as"
    return FitWarning(f"{vary} {fit.errors} errors allow.{text}").meaning(
        f"{vary} chance alone would make them, as when individuals differ.{text}"
    )


def problems(estimated: Estimated) -> Iterator[tuple[str, str]]:
    """Yield each fault of a fit, and its plain words if it needs any."""
    for name in at_boundary(estimated.fit):
        meaning = "no handling time" if name == "b" else "no interference"
        yield (
            f"{name} is on its boundary, 0, so this fit finds {meaning}.",
            f"the best fit has {meaning}. That estimate is on its boundary, 0.",
        )
    if estimated.unidentified:
        names = joined(estimated.unidentified).replace("_", " ")
        words = joined([PARAMETERS[name] for name in estimated.unidentified])
        text = (
            "the data cannot identify {}. Very different values fit about as well, so "
            "use the curve and not these estimates."
        )
        yield text.format(names), text.format(words)
    if not estimated.fit.converged:
        yield "the fit did not converge, so its estimates are approximate.", ""


def failures(fits: Sequence[Estimated]) -> Iterator[tuple[str, str]]:
    """Count any refits that failed, likewise."""
    if failed := sum(each.failed for each in fits):
        refits = sum(x.sums_of_squares.size for each in fits for x in each.bootstraps)
        yield (
            f"{failed} of {refits} bootstrap refits failed, and are left out of the "
            "intervals and tests.",
            f"{failed} of {refits} fits to simulated repeats failed, and are left out "
            "of the intervals and tests.",
        )
