"""The paper's own equations for two prey, with checks. They take no other parts."""

import math
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, number, numbers, one_of, together
from predprey._shown import items_shown
from . import model
from ._parameters import Diet, Predator, check_predator


@items_shown("C1: prey 1 per predator per unit time", "C2: the same for prey 2")
def capture_rates(
    predator: Predator, R1: ArrayLike, R2: ArrayLike, diet: Diet = "opportunistic"
) -> tuple[Floats, Floats]:
    """Return C1 and C2, in prey per predator per unit time (the disc equation, eq. 1).

    Parameters
    ----------
    predator : Predator
        Its attack rates and handling times.
    R1, R2 : array_like
        Prey in the patch.
    diet : {"opportunistic", "selective", "optimal"}
        Take both prey; take prey 1 only, as if :math:`a_2 = 0`; or be selective while
        `R1` is above :func:`diet_threshold`.
    """
    return model.capture_rates(predator, *_in_diet(predator, R1, R2, diet))


def yield_rate(
    predator: Predator, R1: ArrayLike, R2: ArrayLike, diet: Diet = "opportunistic"
) -> Floats:
    """Return :math:`Y = b_1 C_1 + b_2 C_2`, in energy per unit time (eqs. 5 and 6).

    The arguments are those of :func:`capture_rates`.
    """
    return model.yield_rate(predator, *_in_diet(predator, R1, R2, diet))


def diet_threshold(predator: Predator) -> float:
    """Return the number of prey 1 above which it pays to ignore prey 2 (eq. 7).

    It is infinite if the prey are equally profitable, or neither needs handling. The
    paper assumes that prey 2 is not the more profitable: if it is, that is an error.
    It holds only for the paper's functional response and yield.
    """
    check_predator(predator)
    first, second = predator.b1 * predator.h2, predator.b2 * predator.h1
    if math.isclose(first, second):
        return math.inf
    if first < second:
        raise ValueError(
            f"b2/h2 = {predator.b2:g}/{predator.h2:g} is above b1/h1 = "
            f"{predator.b1:g}/{predator.h1:g}, but eq. 7 asks when to ignore prey 2, "
            "and the more profitable prey is never ignored. Swap the two prey's "
            "values, so that prey 1 is the more profitable."
        )
    return model.diet_threshold(predator)


def giving_up_isocline(
    predator: Predator, average_yield: float, R2: ArrayLike, diet: Diet = "optimal"
) -> Floats:
    r"""Return the number of prey 1 at which the patch yields the habitat's average.

    .. math:: a_1 (b_1 - \hat Y h_1) R_1 + a_2 (b_2 - \hat Y h_2) R_2 = \hat Y

    The second term is left out by a selective predator, and by an optimal one when it
    is negative. `average_yield` is :math:`\hat Y`, in energy per unit time, and must be
    below :math:`b_1/h_1`. The other arguments are those of :func:`capture_rates`.

    The result is negative where prey 2 alone would hold the predator in the patch.
    It holds only for the paper's functional response and yield.
    """
    switch_point(predator, diet)
    Y = number("average_yield", average_yield, zero_ok=False)
    if predator.b1 <= Y * predator.h1:
        raise ValueError(
            f"average_yield is {Y:g}, which no number of prey 1 can give. "
            f"Give less than b1/h1 = {predator.b1 / predator.h1:g}."
        )
    R2 = numbers("R2", R2)
    if diet == "selective" or (diet == "optimal" and predator.b2 < Y * predator.h2):
        R2 = np.zeros_like(R2)
    return np.asarray(model.giving_up_isocline(predator, Y, R2))


def switch_point(predator: Predator, diet: Diet) -> float:
    """Return the number of prey 1 at or below which this diet includes prey 2."""
    check_predator(predator)
    one_of("diet", diet, get_args(Diet))
    if diet == "optimal":
        return diet_threshold(predator)
    return math.inf if diet == "opportunistic" else -math.inf


def _in_diet(x: Predator, R1: ArrayLike, R2: ArrayLike, diet: Diet) -> list[Floats]:
    """Return the checked numbers of prey, with none of prey 2 where it is ignored."""
    R1, R2 = together(R1=R1, R2=R2)
    return [R1, np.where(switch_point(x, diet) >= R1, R2, 0)]
