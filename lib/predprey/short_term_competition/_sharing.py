"""Predators with different diets in one patch: the paper's Appendix."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, numbers
from predprey._parts import Part
from . import model
from ._parameters import FixedNumber, FixedTime, Leaving, MarginalValue, Predator
from ._patch import Patch, integrate


def share_patch(
    predator: Predator,
    start: ArrayLike,
    switch_points: ArrayLike,
    duration: float | Leaving,
    *,
    functional_response: Part = model.functional_response,
    energy_yield: Part = model.energy_yield,
) -> Floats:
    r"""Return each predator's gain, in energy, if they differ only in when they switch.

    This is the paper's Appendix. All arrive together and leave together, and one that
    switches at time :math:`\tau` gains

    .. math:: \int_0^\tau Y_s \, dt + \int_\tau^T Y_g \, dt

    Parameters
    ----------
    predator : Predator
        The traits that they share.
    start : sequence of float
        The number of each prey on arrival.
    switch_points : array_like
        For each predator, the number of prey 1 at which it starts to take the rest:
        0 for never, and ``math.inf`` for always.
    duration : float, or a rule for leaving
        Time in the patch, T, or any `leaving` of :func:`deplete`. Since all leave
        together, a rule is given the mean of their catches and yields.
    functional_response, energy_yield : callable
        As in :func:`deplete`.
    """
    if not isinstance(
        duration, MarginalValue | FixedNumber | FixedTime
    ) and not callable(duration):
        duration = FixedTime(duration)
    parts = dict(functional_response=functional_response, energy_yield=energy_yield)
    patch = Patch(predator, start, duration, parts)
    always = np.asarray(switch_points, dtype=object) == math.inf
    points = numbers("switch_points", np.where(always, patch.start[0], switch_points))
    if points.ndim != 1 or not points.size:
        raise ValueError(
            f"switch_points is {switch_points!r}. Give a list, one value a predator."
        )
    N, every = len(points), [True] * patch.kinds
    first = [i == 0 for i in range(patch.kinds)]

    def change(opportunists: int, _: float, state: Floats) -> list[float]:
        R = patch.prey(state)
        narrow, _, Y_s = patch.feeding(R, first, N, N - opportunists)
        falls, _, Y_g = patch.feeding(R, every, N, opportunists)
        return [narrow[0] + falls[0], *falls[1:], Y_s, Y_g]

    def reason_to_stay(share: float, t: float, state: Floats) -> float:
        R = patch.prey(state)
        (_, C_s, Y_s), (_, C_g, Y_g) = (
            patch.feeding(R, x, N, 0) for x in (first, every)
        )
        C, Y = np.dot([1 - share, share], [C_s, C_g]), (1 - share) * Y_s + share * Y_g
        return patch.reason_to_stay(t, R, C, Y, (sum(patch.start) - sum(R)) / N)

    gains, now, logs = np.zeros(N), 0.0, [0.0] * patch.kinds
    broad, timed = points >= patch.start[0], isinstance(duration, FixedTime)
    while now < patch.end:
        next_point = points[~broad].max(initial=-math.inf)
        state = np.array([*logs, 0.0, 0.0])
        event = partial(patch.above, next_point)
        if event(now, state) > 0:  # rounding can carry us past two close points at once
            stay = [] if timed else [partial(reason_to_stay, broad.mean())]
            if stay and stay[0](now, state) <= 0:
                return gains
            events = [*stay, event] if next_point > 0 else stay
            rates = partial(change, int(broad.sum()))
            phase = integrate(rates, (now, patch.end), state, events)
            now, (*logs, narrow_gain, broad_gain) = phase.t[-1], phase.y[:, -1]
            gains += np.where(broad, broad_gain, narrow_gain)
            if stay and phase.t_events[0].size:
                return gains
        broad = points >= next_point
    if not timed:
        raise patch.endless()
    return gains
