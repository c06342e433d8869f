"""How this analysis made its intervals and tests, in sentences for a paper."""

from collections.abc import Iterator

import numpy as np

from predprey_fit.fit.results import Results


def how_inferred(results: Results) -> tuple[str, ...]:
    """Return sentences on the type, the weights, the intervals and any comparison."""
    return (*_on_models(results), *_on_intervals(results), *_on_groups(results))


def _on_models(results: Results) -> Iterator[str]:
    yield (
        "The type of response was judged by regressing the proportion eaten on prey "
        "density, and by testing whether the exponent q of a flexible model was 0."
    )
    yield "Models were compared by their Akaike weights."


def _on_intervals(results: Results) -> Iterator[str]:
    if results.replicates:
        seed = results.options.seed
        seeded = f", random seed {seed}" if isinstance(seed, int | np.integer) else ""
        yield (
            "95% confidence intervals came from a bootstrap "
            f"({results.replicates:,} replicates{seeded})."
        )


def _on_groups(results: Results) -> Iterator[str]:
    if results.comparisons:
        yield (
            "Groups were compared by the fall in deviance from one curve for all to "
            "one for each, divided by the dispersion."
        )
