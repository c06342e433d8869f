"""Numerical searches, which stand in for closed forms that need the paper's parts."""

from collections.abc import Callable
from itertools import product

import numpy as np

from predprey._checks import Floats

Rates = Callable[[Floats], Floats]  # of states, with the species along the first axis


def first_zeros(surplus: Rates, rays: Floats) -> Floats:
    """Return where `surplus` first changes sign along each ray (G, S), or NaN."""
    steps = np.geomspace(1e-3, 100, 80)
    first, (near, far) = surplus(steps[0] * rays) > 0, np.zeros_like(rays)
    for step in steps:  # no further than need be, since a reader's part may overflow
        if (going := far == 0).any():
            crossed = (surplus(step * rays[:, going]) > 0) != first[going]
            near[going] = step * steps[0] / steps[1]
            far[going] = step * crossed
    met = far > 0
    near, far, points = near[met], far[met], np.full_like(rays, np.nan)
    for _ in range(50 * met.any()):
        middle = (near + far) / 2
        crossed = (surplus(middle * rays[:, met]) > 0) != first[met]
        near, far = np.where(crossed, near, middle), np.where(crossed, middle, far)
    points[:, met] = far * rays[:, met]
    return points


def resting_states(rates: Rates, scale: Floats) -> list[tuple[float, float, float]]:
    """Return the states at which each species is absent or steady, by Newton's method.

    It starts from a grid around `scale`, and works in logs to keep numbers positive.
    """
    nests = [0, 1e-5, 1e-3, 0.02, 0.1, 0.3, 0.6, 1, 4]
    grid = np.array(list(product(nests, nests, [0, 0.3, 3]))[3:])
    states, found = grid * scale, [np.zeros(3)]
    nudges = 1 + 1e-7 * np.eye(4, 3, -1)[:, None]
    for _ in range(40):
        here, *nudged = np.moveaxis(rates((states * nudges).T), (0, 2), (2, 0))
        slopes = (np.stack(nudged, axis=2) - here[..., None]) / 1e-7
        absent = states[..., None] == 0
        slopes = np.where(absent, np.eye(3), slopes)
        slopes[np.linalg.det(slopes) == 0] = np.diag([np.nan] * 3)  # a dead end
        steps = np.linalg.solve(slopes, np.where(absent, 0, -here[..., None]))[..., 0]
        size = abs(steps).max(axis=1)
        states = states * np.exp(steps / np.maximum(size, 1)[:, None])
        found += list(states[size < 1e-9])
        inside = (states < scale * [10, 10, 1e6]) & (absent[..., 0] | (states > 1e-9))
        states = states[(size >= 1e-9) & inside.all(axis=1)]
        if not len(states):
            break
    every = np.array(found)
    same = np.isclose(every[:, None], every, rtol=1e-6, atol=0).all(axis=2)
    distinct = [(G, S, P) for G, S, P in every[~np.tril(same, -1).any(axis=1)].tolist()]
    return sorted(
        distinct,
        key=lambda x: (x[2] > 0, x[0] * x[1] > 0, x[1] / (x[0] or 1e-99), x[0]),
    )
