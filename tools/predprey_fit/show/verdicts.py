"""Say whether groups differ, and which."""

import math
from collections.abc import Iterator

from predprey.functional_responses._comparison import LEVEL
from predprey_fit.fit.results import Obstacle, Results
from predprey_fit.show.blocks import block_columns, on_shared_blocks
from predprey_fit.show.conclusions import DEFIED, p_phrase
from predprey_fit.show.unfitted import omitted, on_omitted
from predprey_fit.wording import group_name, joined, listed, quote

INSEPARABLE = (
    "so a difference between groups cannot be told from one between animals or blocks."
)


def on_groups(results: Results, *, plain: bool) -> str:
    """Return the conclusion on groups: in `plain` words, or with the model's code."""
    unfitted = [*on_omitted([*omitted(results.data)])]
    if results.obstacle:
        why = _why(results, results.obstacle)
        return " ".join([f"No conclusion can be drawn. {why}", *unfitted])
    return " ".join([*unfitted, _on_fitted(results, plain, others=bool(unfitted))])


def _on_fitted(results: Results, plain: bool, *, others: bool) -> str:
    columns = " and ".join(map(quote, results.groups[0].trials.group))
    if not results.comparisons:
        return f"Only one group under {columns} could be fitted, so none is compared."
    model, *_, p_value = results.comparisons[0]
    if math.isnan(p_value):
        return (
            "No conclusion can be drawn. Part of a group's curve rests on one label "
            f"under {block_columns(results)}, {INSEPARABLE}"
        )
    verdict = "differ" if p_value < LEVEL else "do not clearly differ"
    size = p_phrase(p_value)
    if plain:
        fits = "fits" if p_value < LEVEL else "does not fit"
        verdict += f": a curve for each {fits} clearly better than one curve for all"
    else:
        allowed = "the blocks" if results.blocked else "any overdispersion"
        size += f" for one {model} curve against one for each, allowing for {allowed}"
    which = f"groups under {columns}"
    if others:
        names = listed([group_name(x.trials.group) for x in results.groups], 4)
        which = f"other {which} ({names})"
    first = f"The {which} {verdict} ({size})."
    return " ".join([first, *_caveats(results), *on_shared_blocks(results)])


def _why(results: Results, obstacle: Obstacle) -> str:
    names = listed([*map(group_name, obstacle.groups)], 4)
    if obstacle.kind == "depletion":
        return f"In many rows{f' of {names}' if names else ''} {DEFIED}"
    where = (
        f"{'each of ' * (len(obstacle.groups) > 1)}{names}" if names else "each group"
    )
    return (
        f"There is only one label under {block_columns(results)} in {where}, "
        f"{INSEPARABLE} To compare just these ones, leave out --block."
    )


def _caveats(results: Results) -> Iterator[str]:
    """Count the pairs that differ, and name anything else that parts the groups."""
    test = results.comparisons[0]
    pairs = [pair for pair in results.pairs if pair.model == test.model]
    clear = [pair for pair in pairs if pair.p_adjusted < LEVEL]
    allowing = "Allowing for the number of comparisons,"
    if len(pairs) > 1 and clear:
        names = [
            " from ".join(quote(group_name(x)) for x in pair[1:3]) for pair in clear
        ]
        which = f": {joined(names)}" if len(clear) <= 3 else ""
        though = "" if test.p_value < LEVEL else " though,"
        verb = "differs" if len(clear) == 1 else "differ"
        count = f"{len(clear)} of the {len(pairs)} pairs"
        yield f"{allowing}{though} {count} {verb}{which}."
    elif len(pairs) > 1 and test.p_value < LEVEL:
        yield f"{allowing} though, the data do not show which groups differ."
    if results.pooled.selection.h2_alone == "factor" and test.p_value < LEVEL:
        yield "They also had different numbers of predators, which could be the cause."
