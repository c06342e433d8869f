"""Gather from each group whatever changes the reading of the table of groups."""

from collections.abc import Iterator

from predprey.functional_responses._parameters import MODELS
from predprey_fit.fit.results import Fitted, Results
from predprey_fit.fit.selection import defies_depletion
from predprey_fit.show.blocks import without_intervals
from predprey_fit.show.conclusions import rival_types
from predprey_fit.show.remarks import failures, problems, q_against_type, too_little
from predprey_fit.show.summary import rival_favourite
from predprey_fit.warning_types import plainly
from predprey_fit.wording import MODEL_NAMES, group_name, listed, option


def group_warnings(results: Results) -> Iterator[str]:
    """Yield each warning once, with the groups that it concerns."""
    model, named = results.group_model, dict[str, list[str]]()
    sound = [x for x in results.groups if not defies_depletion(x.trials.experiment)]
    for fitted in sound:
        for text in _warnings(results, fitted, model):
            named.setdefault(text, []).append(group_name(fitted.trials.group))
    for text, names in named.items():
        yield f"In {listed(names, 8)}: {text[0].lower()}{text[1:]}"
    yield from (plain for _, plain in failures([x.models[model] for x in sound]))
    if ratios := [x.selection.dispersion for x in sound if x.selection.overdispersed]:
        yield _overdispersion(results, ratios)


def type_doubts(fitted: Fitted, model: str) -> Iterator[str]:
    """Yield what speaks against a group's type, beside the estimates of a `model`."""
    found = fitted.selection
    said = found.shape.type
    if favoured := rival_favourite(found):
        yield f"one test says type {said}, but the curves favour type {favoured}."
    elif said == "III" and found.logistic_type == "II":
        yield "the curves say type III, but the logistic test says type II."
    elif not found.interference and (rivals := rival_types(found.shape)):
        yield f"the fitted curves do not rule out type {rivals}."
    if model == "HQ":
        yield from q_against_type(fitted)


def _warnings(results: Results, fitted: Fitted, model: str) -> Iterator[str]:
    if fitted.selection.shape.type == "III" and model in MODELS:
        rivals = ", and may overstate interference" * (model != "H2")
        yield (
            f"the response looks like type III, but the {MODEL_NAMES[model]} model "
            f"assumes type II. So its estimates are only approximate{rivals}."
        )
    yield from type_doubts(fitted, model)
    yield from (plain or text for text, plain in problems(fitted.models[model]))
    yield from map(plainly, too_little(results, fitted))
    yield from (x for m, x in without_intervals(results, fitted) if m == model)


def _overdispersion(results: Results, ratios: list[float]) -> str:
    text = (
        f"Overdispersion: in {len(ratios)} of {len(results.groups)} groups, the counts "
        f"vary up to {max(ratios):.3g} times as much as chance alone would make them, "
        "as when individuals differ."
    )
    if results.options.robust or not results.replicates:
        return text
    return (
        f"{text} The intervals do not allow for that, and should be up to "
        f"{max(ratios) ** 0.5:.2g} times as wide. The tests of whole curves do. For "
        f"intervals that do too, leave out {option('bootstrap')}."
    )
