"""How this analysis made its intervals and tests, in sentences for a paper."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from predprey_fit.fit.ranking import lacks_aicc
from predprey_fit.fit.results import Fitted, Results
from predprey_fit.fit.selection import Selection
from predprey_fit.fit.shape import FEWEST_DENSITIES, FEWEST_TRIALS
from predprey_fit.show.blocks import block_columns, block_count, shared_blocks
from predprey_fit.wording import MODEL_NAMES, joined


def how_inferred(results: Results) -> tuple[str, ...]:
    """Return sentences on the type, the weights, the intervals and any comparison."""
    sets = results.groups or [results.pooled]
    return (
        *_on_blocks(results),
        *_on_type(sets),
        _on_weights(results, sets),
        _on_intervals(results, sets),
        *_on_groups(results),
    )


def _on_blocks(results: Results) -> Iterator[str]:
    if not results.blocked:
        yield "Trials were treated as independent."
        return
    yield (
        f"Trials with the same label under {block_columns(results)} were treated as a "
        f"cluster ({block_count(results.pooled):,} in all), and tests used "
        "cluster-robust variances (CR2) with Satterthwaite degrees of freedom."
    )
    if shared := shared_blocks(results):
        yield f"Of those clusters, {shared:,} had trials in more than one group."
    if lone := sum(block_count(group) == 1 for group in results.groups):
        yield (
            f"Within {lone} of the {len(results.groups)} groups there was one cluster "
            "only, whose trials were treated as independent."
        )


def _on_type(sets: Sequence[Fitted]) -> Iterator[str]:
    shapes = [each.selection.shape for each in sets]
    untyped = [bool(shape.too_few) and shape.type == "unclear" for shape in shapes]
    if all(untyped):
        yield "There were too few trials or densities to judge the type of response."
        return
    yield from _on_regression(sets)
    if any(untyped):
        yield (
            f"Groups with under {FEWEST_TRIALS} trials or under {FEWEST_DENSITIES} "
            "densities were not typed."
        )
    elif shapes[0].too_few:
        yield f"With only {shapes[0].too_few}, the type is tentative."


def _on_regression(sets: Sequence[Fitted]) -> Iterator[str]:
    data = [each.trials.experiment for each in sets]
    kind = "logistic regression of the proportion eaten"
    if not data[0].depleted:
        kind = "log-linear (Poisson) regression of the number eaten per prey offered"
    exponent = "the flexible model's exponent q was 0"
    if any(each.selection.best.response.model != "H2" for each in sets):
        exponent += " (with q added to the best model, if that had interference)"
    yield (
        f"The type of response was judged by {kind} on prey density, with and without "
        f"a quadratic term, and by a test of whether {exponent}, both allowing for the "
        "observed scatter."
    )
    varies = {
        "log(number of predators)": [np.ptp(x.predators) > 0 for x in data],
        "log(duration)": [np.ptp(x.duration) > 0 for x in data],
    }
    if names := [name for name, own in varies.items() if any(own)]:
        some = not all(all(varies[name]) for name in names)
        where = ", in groups where that varied" * some
        yield f"The regression also adjusted for {joined(names)}{where}."
    if over := sum(int((x.eaten > x.prey).sum()) for x in data if x.depleted):
        yield (
            "For the regression alone, the number eaten was capped at the number "
            f"offered, which changed {over:,} trial{'s' * (over > 1)}."
        )


def _on_weights(results: Results, sets: Sequence[Fitted]) -> str:
    found = [each.selection for each in sets]
    text = "Models were compared by Akaike weights, from "
    inflated = [
        x.inflation for x in found if x.inflation > 1 and results.options.robust
    ]
    if len(inflated) == len(sets) == 1:
        text += f"QAICc with a variance inflation factor of {inflated[0]:.3g}"
        text += _source_of_inflation(found[0])
    elif inflated:
        text += "AICc, or QAICc in groups whose variance was inflated"
    else:
        text += "AICc"
    rankings = (ranking for x in found for ranking in (x.ranking, x.shape.ranking))
    if any(r.aicc.hasnans for r in rankings) or any(
        lacks_aicc(x.scores) for x in found
    ):
        text += (
            " (without the small-sample correction where trials were too few for it)"
        )
    return f"{text}."


def _source_of_inflation(found: Selection) -> str:
    """Say where the factor is from, if it is not the dispersion that a report gives."""
    usual = f" (the overall dispersion was {found.dispersion:.3g})"
    if found.by_blocks:
        return ", from the variance between clusters" + usual * found.overdispersed
    if f"{found.inflation:.3g}" == f"{found.dispersion:.3g}":
        return ""
    return f", from the trials in which the models disagreed{usual}"


def _on_intervals(results: Results, sets: Sequence[Fitted]) -> str:
    if not any(x.bootstraps for each in sets for x in each.models.values()):
        return "No confidence intervals were computed."
    seed = results.options.seed
    size = f"{results.replicates:,} replicates"
    seeded = f"; random seed {seed}" if isinstance(seed, int | np.integer) else ""
    if not results.options.robust:
        return (
            "Confidence intervals are the central 95% of a parametric bootstrap, with "
            f"no allowance for overdispersion ({size}{seeded})."
        )
    simulated = "one simulated from the fitted model with the observed dispersion"
    kinds = f"two bootstraps, {simulated} and one that gave the trials random weights"
    if any(each.trials.blocks is not None for each in sets):
        kinds = (
            f"three bootstraps: {simulated}, one that gave the trials random weights, "
            "and one that gave the clusters' scores random multipliers from Student's t"
        )
    return (
        f"Each 95% confidence interval spans the percentile intervals of {kinds} "
        f"({size} each{seeded})."
    )


def _on_groups(results: Results) -> Iterator[str]:
    if not results.comparisons:
        return
    test = results.comparisons[0]
    if math.isnan(test.p_value):
        yield "The groups could not be compared."
        return
    scale = "variance between clusters" if results.blocked else "dispersion"
    yield (
        "Groups were compared by the fall in deviance from one "
        f"{MODEL_NAMES[test.model]} curve for all to one for each, scaled by the "
        f"{scale}."
    )
    if (pairs := math.comb(len(results.groups), 2)) > 1:
        yield (
            f"Each of the {pairs:,} pairs was compared in the same way, with Holm's "
            "correction for multiple comparisons."
        )
    if any(not math.isnan(row.low) for row in results.differences):
        shared = ", paired by cluster where groups shared any" * results.blocked
        yield (
            "Intervals for differences in single parameters came from the groups' "
            f"bootstrap replicates{shared}, and were not corrected."
        )
