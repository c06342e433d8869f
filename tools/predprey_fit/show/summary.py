"""Say what was found, for a reader who knows neither the models' codes nor AICc.

conclusions.py says the same with those, for `Analysis.conclusion` and --details.
"""

from collections.abc import Iterator

from predprey_fit.fit.ranking import (
    CLOSE,
    FAR,
    gap_to_interference,
    lacks_aicc,
    too_few_to_weigh,
)
from predprey_fit.fit.selection import Selection, defies_depletion
from predprey_fit.show.conclusions import (
    POOLED,
    rival_types,
    too_few_to_type,
    why_h2_alone,
)
from predprey_fit.wording import MODEL_NAMES, joined

TYPES = {
    "I": "The response looks like type I: feeding rises with the number of prey, and "
    "does not clearly level off.",
    "II": "The response is type II: as prey are added, feeding rises more and more "
    "slowly, so the share eaten falls.",
    "III": "The response is type III, or S-shaped: when prey are scarce, a smaller "
    "share of them is eaten.",
    "unclear": "The data do not settle the type of the response.",
}
CURVES = {"H1": "I", "H2": "II", "H3": "III"}
RIVALS = {
    "BD": "waste a predator's time while it searches",
    "CM": "waste a predator's time while it searches and while it handles prey",
    "HV": "lower a predator's capture rate",
}


def summary(found: Selection) -> str:
    """Return a few plain sentences, or none if no conclusion can be drawn."""
    if defies_depletion(found.best.experiment):
        return ""
    sentences = [POOLED] if found.effects else []
    said, favoured = found.shape.type, rival_favourite(found)
    if found.shape.too_few and not favoured:
        sentences.append(too_few_to_type(found.shape))
    elif favoured:
        sentences.append(
            f"The type of the response is in doubt. One test says type {said}, but the "
            f"fitted curves favour type {favoured}."
        )
        if too_few := found.shape.too_few:
            sentences.append(f"{too_few} are too few to tell the types apart.")
    elif said == "III" and found.logistic_type == "II":
        sentences.append(
            "The response looks like type III, or S-shaped, by the fitted curves. But "
            "a simpler test, of the share eaten, says type II."
        )
    else:
        sentences.append(TYPES[said])
    if not (found.interference or favoured) and (rivals := rival_types(found.shape)):
        sentences.append(f"But the fitted curves do not rule out type {rivals}.")
    return " ".join([*sentences, *_on_interference(found)])


def rival_favourite(found: Selection) -> str:
    """Name the type that the curves favour, if it is not the one that a test gave."""
    said = found.shape.type
    favoured = CURVES.get(str(found.shape.ranking.weight.idxmax()), said)
    # The curves leave out any interference, and so their weights are not then shown.
    at_odds = said in ("II", "III") and said != favoured and not found.interference
    return favoured if at_odds else ""


def _on_interference(found: Selection) -> Iterator[str]:
    data, scores = found.best.experiment, found.scores
    whether = "predators get in each other's way (interference)"
    if found.interference is None:
        why = why_h2_alone(found, plain=True)
        yield f"The data cannot say whether {whether}: {why}."
    elif not found.interference and too_few_to_weigh(found.ranking, len(data)):
        yield f"{len(data)} trials are too few to say whether {whether}."
    elif not found.interference:
        opening = "Once the S shape is allowed for, there" if found.sigmoid else "There"
        yield f"{opening} is no clear evidence that {whether}."
    elif lacks_aicc(scores):
        yield f"{len(data)} trials are too few to judge, but hint that {whether}."
    else:
        strength = "strong" if gap_to_interference(scores) >= FAR else "some"
        beyond = ", even allowing for the prey that the others take" * data.depleted
        yield f"There is {strength} evidence that {whether}."
        yield f"Each eats less in company{beyond}."
        if found.sigmoid:
            yield "That remains when the S shape is allowed for."
        best = [m for m in scores if m != "H2" and scores[m].delta < CLOSE]
        names = joined([MODEL_NAMES[model] for model in best])
        if len(best) > 1:
            yield "The data do not show in what way:"
            yield f"the {names} models fit about equally well."
        else:
            yield f"The {names} model fits best: in it, rivals {RIVALS[best[0]]}."
