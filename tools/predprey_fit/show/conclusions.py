"""Say what the fits support, with the models' codes and their gaps in AICc."""

import math

from predprey.functional_responses._search import LARGEST_Q
from predprey_fit.fit.ranking import CLOSE, FAR, gap_to_interference, lacks_aicc
from predprey_fit.fit.selection import Selection, defies_depletion
from predprey_fit.fit.shape import Shape
from predprey_fit.wording import joined, quote

POOLED = "This is for the pooled trials, and may hold for no group."
DEFIED = (
    "more prey were eaten than offered, which no model with depletion can describe. If "
    "the prey were replaced, add --prey replaced."
)


def conclusion(found: Selection) -> tuple[str, bool | None]:
    """Return the conclusion for some trials, and whether it finds interference."""
    if defies_depletion(found.best.experiment):
        return f"No conclusion can be drawn. In many rows {DEFIED}", None
    sentences = [POOLED] if found.effects else []
    sentences.append(_on_type(found.shape, found.logistic_type))
    # The curves of the three types leave out any interference.
    if not found.interference and (rivals := rival_types(found.shape)):
        sentences.append(f"But the fitted curves do not rule out type {rivals}.")
    sentences.append(_on_interference(found))
    return " ".join(sentences), found.interference


def p_phrase(p_value: float) -> str:
    """Return a P-value as a sentence gives it."""
    return "P < 0.001" if p_value < 0.001 else f"P = {p_value:.2g}"


def why_h2_alone(found: Selection, *, plain: bool = False) -> str:
    """Say why the models with interference were not fitted."""
    if found.h2_alone == "blocks":
        return "the number of predators is confounded with the blocks"
    if found.h2_alone == "factor":
        column = quote(found.effects[0].factor.heading)
        return f"the number of predators is confounded with {column}"
    if plain:
        return "every trial had the same number of predators"
    return "there is only one predator level"


def too_few_to_type(shape: Shape) -> str:
    """Say that the types cannot be told apart, and give any hint."""
    hint = "" if shape.type == "unclear" else f" They only hint at type {shape.type}."
    return f"{shape.too_few} are too few to tell the types of response apart.{hint}"


def _on_type(shape: Shape, logistic_type: str) -> str:
    if shape.too_few:
        return too_few_to_type(shape)
    if shape.type == "III":
        source = "logistic test" if logistic_type == "III" else "test of its exponent"
        limit = ", the most that we try" if shape.q > 0.99 * LARGEST_Q else ""
        evidence = f"type III, by the {source} (q = {shape.q:.2g}{limit})"
        if logistic_type == "II":
            return f"The response looks like {evidence}; the logistic test says II."
        return f"The response is {evidence}."
    return {
        "II": "The response is type II: the share eaten falls as prey are added.",
        "I": "The response looks like type I: at these densities it does not clearly "
        "level off.",
        "unclear": "The data do not settle the type of the response.",
    }[shape.type]


def rival_types(shape: Shape) -> str:
    """Name the other types whose curves fit about as well, or better."""
    if shape.type not in ("II", "III"):  # the other verdicts are hedged already
        return ""
    weight = shape.ranking.weight
    curves = {"I": weight["H1"], "II": weight["H2"], "III": weight["H3"]}
    # HQ contains H2, and so is never far behind it: that makes it no rival.
    least = max(curves.pop(shape.type), weight["HQ"]) * math.exp(-CLOSE / 2)
    return " or ".join(name for name, x in curves.items() if x > least)


def _on_interference(found: Selection) -> str:
    if found.interference is None:
        why = why_h2_alone(found)
        return f"The data cannot say whether predators interfere: {why}."
    if not found.sigmoid:
        return _on_ranking(found)
    if found.interference:
        remains = "Interference remains when the S shape is allowed for."
        return f"{_on_ranking(found)} {remains}"
    return (
        "With that shape allowed for, the data give no clear evidence of interference, "
        "though the type II models seem to find some."
    )


def _on_ranking(found: Selection) -> str:
    scores, gap = found.scores, gap_to_interference(found.scores)
    opening, criterion = "The", "AIC" if lacks_aicc(scores) else "AICc"
    if found.inflation > 1:
        cause = "the blocks" if found.by_blocks else "overdispersion"
        opening, criterion = f"Allowing for {cause}, the", f"Q{criterion}"
    if gap < CLOSE:
        standing = "ranks first" if gap <= 0 else f"is only {gap:.1f} behind"
        return (
            f"{opening} data give no clear evidence of interference: H2, which has "
            f"none, {standing} by {criterion}."
        )
    verb = "strongly support" if gap >= FAR else "support"
    if lacks_aicc(scores):
        verb = "are too few to judge, but hint at"
    best, second, _ = others = [model for model in scores if model != "H2"]
    rivals = [model for model in others if scores[model].delta < CLOSE]
    if len(rivals) > 1:
        form = f"{joined(rivals)} describe it about equally well"
    else:
        form = f"{best} describes it best, {scores[second].delta:.1f} ahead of {second}"
    size = "far" if math.isinf(scores[best].aic) else f"{gap:.1f}"
    return (
        f"{opening} data {verb} interference between predators: H2 is "
        f"{size} behind by {criterion}. {form}."
    )
