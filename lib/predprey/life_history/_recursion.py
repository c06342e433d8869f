"""The limit of a reader's own `expected_young`, as its step shrinks."""

import numpy as np

from predprey._checks import Floats
from predprey._parts import Part

#: A fish's later values: two fix a straight line, and the others test it.
LATER = np.array([0.0, 1.0, 30.0, 1000.0])[:, None]
STEPS = np.arange(3.0)[:, None, None]


def counted_rates(expected_young: Part, b: Floats, mu: Floats) -> tuple[Floats, Floats]:
    """Return the b and mu, per unit time, with which eq. 1 is this sum's limit."""
    time = 1e-3 / (1 + mu.ravel())  # any shorter, and rounding would sway the search
    arguments = np.broadcast_arrays(b.ravel(), mu.ravel(), STEPS * time, LATER)
    try:
        with np.errstate(all="ignore"):
            young = expected_young(*(x.copy() for x in arguments)) + 0 * arguments[0]
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"expected_young failed on arrays: {error}. Give a function that uses "
            "NumPy, with np.exp for math.exp and np.where in place of if."
        ) from error
    if not np.isfinite(young).all():
        b_at, mu_at = (x[~np.isfinite(young)][0] for x in arguments[:2])
        raise ValueError(
            f"expected_young is not finite at b = {b_at:g} and mu = {mu_at:g}. Give a "
            "number of young for every option, and for a time of 0."
        )
    now, survival = young[:, :1], young[:, 1:2] - young[:, :1]
    bent, jump = young - now - survival * LATER, young[0] - LATER
    if max(abs(bent).max(), abs(jump).max()) > 1e-8:
        raise ValueError(
            "expected_young has no limit in small steps like eq. 1. Give young now + "
            "chance of surviving × later, where those are 0 and 1 if no time passes."
        )
    # Slopes against time, at 0, to second order
    births, deaths = (
        (4 * x[1, 0] - x[2, 0] - 3 * x[0, 0]) / (2 * time) for x in (now, -survival)
    )
    if min(births.min(), deaths.min()) < -1e-9:
        raise ValueError(
            "expected_young gives fewer than no young, or a chance of surviving above "
            "1. Give one whose rates of birth and death are 0 or more."
        )
    deaths[deaths < 1e-11] = 0  # only rounding
    return births.clip(0).reshape(b.shape), deaths.reshape(b.shape)
