"""Predators with different diets in one patch: the paper's Appendix."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, number, numbers
from . import model
from ._parameters import Predator, check_predator
from ._patch import Patch, integrate


def share_patch(
    predator: Predator, start: ArrayLike, switch_points: ArrayLike, duration: float
) -> Floats:
    r"""Return each predator's gain, in energy, if they differ only in when they switch.

    This is the paper's Appendix. All arrive together and leave together, and one that
    switches at time :math:`\tau` gains

    .. math:: \int_0^\tau Y_s \, dt + \int_\tau^T Y_g \, dt

    Parameters
    ----------
    predator : Predator
        The traits that they share.
    start : pair of float
        The numbers of prey 1 and prey 2 on arrival.
    switch_points : array_like
        For each predator, the number of prey 1 at which it starts to take prey 2:
        0 for never, and ``math.inf`` for always.
    duration : float
        Time in the patch, T.
    """
    check_predator(predator)
    patch, duration = Patch(start), number("duration", duration)
    always = np.asarray(switch_points, dtype=object) == math.inf
    points = numbers("switch_points", np.where(always, patch.R1, switch_points))
    if points.ndim != 1 or not points.size:
        raise ValueError(
            f"switch_points is {switch_points!r}. Give a list, one value a predator."
        )

    def change(_: float, state: Floats, opportunists: int) -> list[float]:
        R1, R2 = patch.prey(state)
        narrow, _ = model.depletion_rates(predator, R1, 0.0, len(points) - opportunists)
        broad1, broad2 = model.depletion_rates(predator, R1, R2, opportunists)
        Y_s = model.yield_rate(predator, R1, 0.0)
        return [narrow + broad1, broad2, Y_s, model.yield_rate(predator, R1, R2)]

    gains, now, logs = np.zeros(len(points)), 0.0, [0.0, 0.0]
    broad = points >= patch.R1
    while now < duration:
        next_point = points[~broad].max(initial=-math.inf)
        state = np.array([*logs, 0.0, 0.0])
        event = partial(patch.above, next_point)
        if event(now, state) > 0:  # rounding can carry us past two close points at once
            rates = partial(change, opportunists=int(broad.sum()))
            events = [event] if next_point > 0 else []
            phase = integrate(rates, (now, duration), state, events)
            now, (*logs, narrow_gain, broad_gain) = phase.t[-1], phase.y[:, -1]
            gains += np.where(broad, broad_gain, narrow_gain)
        broad = points >= next_point
    return gains
