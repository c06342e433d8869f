"""Say how animals, arenas or blocks that were used again are allowed for."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from predprey.functional_responses._fitting import is_exact
from predprey_fit.fit.results import Fitted, Results
from predprey_fit.warning_types import Caution, ModelWarning
from predprey_fit.wording import group_name, joined, listed, quote, shell_word

# With fewer, Student's t is over half as large again as with many.
FEW_BLOCKS = 5


def block_columns(results: Results) -> str:
    """Quote the headings that name the blocks."""
    return joined([*map(quote, results.data.reading["block"])])


def block_count(fitted: Fitted) -> int:
    """Count the blocks, where any were given and some are used again."""
    blocks = fitted.trials.blocks
    return 1 if blocks is None else len(np.unique(blocks))


def block_choices(results: Results, fitted: Fitted) -> Iterator[str]:
    """Say what was made of the blocks."""
    if (given := results.data.pooled.blocks) is None:
        return
    columns = block_columns(results)
    if fitted.trials.blocks is not None:
        yield (
            f"Trials with the same label under {columns} are not taken as independent: "
            f"intervals, weights and tests allow for how those {block_count(fitted):,} "
            "blocks differ. The curve is that of their average."
        )
    elif len(np.unique(given)) == len(given):
        yield f"No label under {columns} is used twice, so the trials are independent."


def block_warnings(results: Results, fitted: Fitted) -> Iterator[str]:
    """Say where the blocks are too few."""
    if (given := results.data.pooled.blocks) is None:
        return
    columns, sets = block_columns(results), results.groups or [fitted]
    if fitted is not results.pooled:
        pass  # the pool's warnings name the groups
    elif not np.ptp(given):
        yield Caution(
            f"Every trial has the same label under {columns}. The intervals and tests "
            "hold for that one animal or block, and say nothing of others."
        )
    elif results.blocked:
        if lone := [x for x in sets if block_count(x) == 1]:
            yield Caution(
                f"There is only one label under {columns}{_within(lone)}. The "
                "intervals of such a group hold for that one animal or block, and say "
                "nothing of others."
            )
        if few := [x for x in sets if 1 < block_count(x) < FEW_BLOCKS]:
            counts = sorted({block_count(x) for x in few})
            yield (
                f"There are only {' or '.join(map(str, counts))} labels under {columns}"
                f"{_within(few)}, so the intervals are wide and the tests are weak. "
                "More animals or blocks would help more than more trials of these."
            )
        if few := [x for x in sets if _few_for_interference(x)]:
            yield (
                f"Some numbers of predators were tried with under {FEW_BLOCKS} labels "
                f"under {columns}{_within(few)}, so the test of interference is weak. "
                "More animals or blocks would help more than more trials of these."
            )
    yield from (ModelWarning.about(*x) for x in without_intervals(results, fitted))


def without_intervals(results: Results, fitted: Fitted) -> Iterator[tuple[str, str]]:
    """Yield each model that the blocks leave with no intervals, and say why."""
    if results.replicates and not any(map(is_exact, fitted.selection.fits.values())):
        for model in (m for m, each in fitted.models.items() if not each.bootstraps):
            text = (
                "part of the curve rests on a single label under "
                f"{block_columns(results)}, so there are no intervals. Try more "
                "animals or blocks in each treatment."
            )
            yield model, text


def shared_blocks(results: Results) -> int:
    """Count the blocks that are in more than one group."""
    own = [x.trials.blocks for x in results.groups]
    counts = Counter(block for x in own if x is not None for block in set(x.tolist()))
    return sum(n > 1 for n in counts.values())


def on_shared_blocks(results: Results) -> Iterator[str]:
    """Say that a label is one animal, even in two groups, and how to undo that."""
    if n := shared_blocks(results):
        by, block = (results.data.reading[key] for key in ("by", "block"))
        flags = " ".join(f"--block {shell_word(x)}" for x in dict.fromkeys(block + by))
        yield (
            f"This takes a label under {block_columns(results)} to mean the same "
            f"animal or block in every group, and {n:,} {'are' if n > 1 else 'is'} "
            f"in more than one. If each group had its own, give {flags}."
        )


def _few_for_interference(fitted: Fitted) -> bool:
    """Say whether blocks that are enough in all are few at some number of predators."""
    blocks, predators = fitted.trials.blocks, fitted.trials.experiment.predators
    if blocks is None or fitted.selection.h2_alone or block_count(fitted) < FEW_BLOCKS:
        return False
    counts = [len(np.unique(blocks[predators == x])) for x in np.unique(predators)]
    # Many numbers of predators check each other, as the points of a regression do.
    return max(min(counts), len(counts)) < FEW_BLOCKS


def _within(sets: list[Fitted]) -> str:
    names = [group_name(x.trials.group) for x in sets if x.trials.group]
    return f" in {'each of ' * (len(names) > 1)}{listed(names, 4)}" if names else ""
