"""A paragraph of methods for a paper, with the works that it cites."""

from __future__ import annotations

from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, version
from typing import TYPE_CHECKING

import numpy as np

from predprey._checks import Floats
from predprey.functional_responses._parameters import MODELS
from predprey_fit.data import A_CONTROL
from predprey_fit.show.conclusions import DEFIED
from predprey_fit.show.unfitted import on_omitted
from predprey_fit.show.units import TRIAL, UNKNOWN, units_of
from predprey_fit.wording import MODEL_NAMES, group_name, joined, listed, quote

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

# As in the book's bibliography, which a browser does not have. A test compares them.
WORKS = {
    "Beddington 1975": "Beddington, J. R. (1975). Mutual interference between "
    "parasites or predators and its effect on searching efficiency. Journal of Animal "
    "Ecology 44, 331-340.",
    "Crowley & Martin 1989": "Crowley, P. H. and Martin, E. K. (1989). Functional "
    "responses and interference within and between year classes of a dragonfly "
    "population. Journal of the North American Benthological Society 8, 211-221.",
    "DeAngelis et al. 1975": "DeAngelis, D. L., Goldstein, R. A. and O'Neill, R. V. "
    "(1975). A model for trophic interaction. Ecology 56, 881-892.",
    "Hassell & Varley 1969": "Hassell, M. P. and Varley, G. C. (1969). New inductive "
    "population model for insect parasites and its bearing on biological control. "
    "Nature 223, 1133-1136.",
    "Holling 1959": "Holling, C. S. (1959). Some characteristics of simple types of "
    "predation and parasitism. Canadian Entomologist 91, 385-398.",
    "Rogers 1972": "Rogers, D. (1972). Random search and insect population models. "
    "Journal of Animal Ecology 41, 369-383.",
    "Sutherland 1983": "Sutherland, W. J. (1983). Aggregation and the 'ideal free' "
    "distribution. Journal of Animal Ecology 52, 821-828.",
}
SOURCES = {
    "H2": " (Holling 1959)",
    "BD": " (Beddington 1975; DeAngelis et al. 1975)",
    "CM": " (Crowley & Martin 1989)",
    "HV": " (Hassell & Varley 1969; Sutherland 1983)",
}
# Powers are written with ^, which survives being pasted as plain text.
EQUATIONS = {
    "H1": "aN",
    "H2": "aN / (1 + ahN)",
    "H3": "aN^2 / (1 + ahN^2)",
    "HQ": "aN^(1+q) / (1 + ahN^(1+q))",
    "BD": "aN / (1 + ahN + c(P - 1))",
    "CM": "aN / ((1 + ahN)(1 + c(P - 1)))",
    "HV": "aN / (ahN + P^m)",
}
SYMBOLS = {
    "N": "the density of prey",
    "P": "the predators",
    "a": "the capture rate",
    "h": "the handling time",
    "c": "the strength of interference",
    "m": "the exponent of interference",
    "q": "the exponent that sets the shape",
}


def methods(found: Analysis) -> str:
    """Say what was done in this analysis, and nothing that was not."""
    if found._defied:
        return f"There are no methods to report: in many rows {DEFIED}"
    steps = _on_trials, _on_rows, _on_models, _on_supply, _on_controls, _on_fitting
    sentences = [sentence for step in steps for sentence in step(found)]
    return " ".join([*sentences, *found._how, f"The analysis used {software()}."])


def cited_in(text: str) -> list[str]:
    """Return the works that some text cites, in full."""
    return [work for name, work in WORKS.items() if name in text]


def software() -> str:
    """Name this program, with its version if it is installed."""
    try:
        return f"predprey {version('predprey')}"
    except PackageNotFoundError:
        return "predprey"


def _on_trials(found: Analysis) -> Iterator[str]:
    sets, units = [x._experiment for x in found.groups or [found]], units_of(found)
    prey, predators, duration = np.hstack(
        [(x.prey, x.predators, x.duration) for x in sets]
    )
    levels, unit = len(np.unique(prey)), units.of("H2")["half_saturation"]
    text = f"We analysed {len(prey):,} feeding trials at {levels:,} densities"
    text += f" ({_span(prey)} {unit})"
    if found.fits["H2"].response.include_self:
        text += f", with predators at a density of {_span(predators)}"
    else:
        plural = "s" * bool((predators != 1).any())
        text += f", each with {_span(predators)} predator{plural}"
    if units.time not in (TRIAL, UNKNOWN):
        text += f", lasting {_span(duration)} {units.lasting(duration.max())}"
    if found._omitted:
        text += ", not counting any group that could not be fitted"
    yield f"{text}."


def _on_rows(found: Analysis) -> Iterator[str]:
    if found.group:
        labels = [f"{quote(x)} under {quote(name)}" for name, x in found.group.items()]
        yield f"They are those with {joined(labels)}."
    if len(found.files) and (files := int((found.files.n > 0).sum())) > 1:
        yield f"They came from {files:,} files."
    if where := found.reading.get("where"):
        yield f"Rows were chosen by {joined([*map(repr, where)])}."
    counts = found.left_out.reason.value_counts(sort=False).items()
    reasons = [(n, why) for why, n in counts if why != A_CONTROL]
    if total := sum(n for n, _ in reasons):
        each = "; ".join(f"{n:,} since {why}" for n, why in reasons)
        yield f"We left out {total:,} more row{'s' * (total > 1)} ({each})."
    yield from on_omitted(found._omitted)


def _on_models(found: Analysis) -> Iterator[str]:
    yield "We fitted functional responses of types I, II and III, and a flexible one."
    sets = found.groups or (found,)
    if rivals := sum(len(each.fits) > 1 for each in sets):
        some = f"In {rivals} of {len(sets)} groups we" if rivals < len(sets) else "We"
        names = joined([MODEL_NAMES[model] for model in ("BD", "CM", "HV")])
        yield f"{some} also fitted the {names} models of interference."
    model = found._shown_model
    equation, symbols = EQUATIONS[model], SYMBOLS | {"P": "the number of predators"}
    if found.fits["H2"].response.include_self:
        equation, symbols["P"] = equation.replace("(P - 1)", "P"), "that of predators"
    meanings = [f"{x} is {meaning}" for x, meaning in symbols.items() if x in equation]
    yield (
        f"Estimates are from the {MODEL_NAMES[model]} model{SOURCES.get(model, '')}, "
        f"in which a predator feeds at the rate f = {equation}, where "
        f"{joined(meanings)}."
    )
    sigmoid = [x for x in sets if x.shape and x.shape.type == "III"]
    if sigmoid and model in MODELS:
        names = listed([group_name(x.group) for x in sigmoid])
        whose = f"the response of {names}" if found.groups else "the response"
        yield f"That model assumes type II, although {whose} looked like type III."


def _on_supply(found: Analysis) -> Iterator[str]:
    data = found._experiment
    trial = "a trial of length T with P predators"
    if data.parasitoid:
        yield (
            "Hosts were taken to stay available after an attack, so the number "
            f"attacked at least once in {trial} was N(1 - exp(-fPT/N)) (Rogers 1972)."
        )
    elif data.depleted:
        plain = found._shown_model == "H2" and not data.mortality.any()
        rogers = ", which gives the random predator equation (Rogers 1972)" * plain
        yield (
            "Eaten prey were taken not to be replaced, so we allowed for depletion by "
            f"integrating dN/dt = -fP over each trial, for P predators{rogers}."
        )
    else:
        yield (
            "Eaten prey were taken to be replaced, so the number expected to be eaten "
            f"in {trial} was fPT."
        )


def _on_controls(found: Analysis) -> Iterator[str]:
    rates = found._experiment.mortality
    n = sum(why == A_CONTROL for why in found.left_out.reason)
    # One group's own result has the rate, but not the rows.
    controls = f"{n or 'some'} control{'s' * (n != 1)} without predators"
    if rates.any():
        varied = ", according to the group" * bool(np.ptp(rates))
        yield (
            f"The table also had {controls}, from which we estimated the background "
            f"mortality ({_span(rates, 3)} per prey per {units_of(found).time}{varied}"
            "). It was added to the losses in every model."
        )
    elif n:
        yield f"The {controls} gave no background mortality to allow for."


def _on_fitting(found: Analysis) -> Iterator[str]:
    errors = found.errors.replace("poisson", "Poisson")
    to = ""
    if found.groups:
        by = joined([*map(quote, found.groups[0].group)])
        n = len(found.groups)
        to = f", to {f'each of {n} groups' if n > 1 else 'one group'} under {by}"
    yield f"Models were fitted by maximum likelihood, with {errors} errors{to}."
    if found._mixed:
        yield f"Trials were pooled across {joined([*map(quote, found._mixed)])}."


def _span(values: Floats, digits: int = 6) -> str:
    ends = dict.fromkeys(f"{x:,.{digits}g}" for x in (values.min(), values.max()))
    return " to ".join(ends)
