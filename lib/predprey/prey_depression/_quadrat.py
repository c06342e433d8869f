"""The paper's second simulation, from which it estimates the response distance."""

import math

import numpy as np

from predprey._checks import Floats, generator, number, switch, whole_number
from predprey._compiled import compiled

WIDTH, CELLS = 1.41, 100  # metres, and cells along each side
CENTRES = WIDTH * ((np.arange(CELLS) + 0.5) / CELLS - 0.5)


def quadrat_depression(
    response_distance: float,
    *,
    speed: float,
    recovery_rate: float,
    back_to_back: bool,
    seed: int | np.random.Generator,
    passes: int = 1000,
) -> Floats:
    r"""Return the share of a 1.41 m quadrat that is depressed as each bird leaves it.

    Each bird enters at a uniform point of the edge, at a uniform angle, and walks
    straight across. A cell that was last within its reach t seconds ago is still
    depressed with probability :math:`e^{-rt}`. The share is the mean of that over
    100 × 100 cells. That holds only for the paper's rules, so this takes no parts.

    Parameters
    ----------
    response_distance : float
        :math:`D_R`, in m.
    speed : float
        In m/s.
    recovery_rate : float
        r, per second.
    back_to_back : bool
        True if each bird enters as the last one leaves; the first few hundred shares
        are then still rising. False if all prey recover between birds.
    seed : int or numpy.random.Generator
        The source of randomness. The same seed gives the same paths.
    passes : int
        The number of birds.
    """
    whole_number("passes", passes, least=1)
    return _cross(
        generator(seed).random((passes, 3)),
        number("response_distance", response_distance),
        number("speed", speed, zero_ok=False),
        number("recovery_rate", recovery_rate),
        switch("back_to_back", back_to_back),
    )


@compiled
def _cross(
    entries: Floats, reach: float, speed: float, rate: float, keep: bool
) -> Floats:
    depressed, shares = np.zeros(CELLS**2), np.zeros(len(entries))
    for k in range(len(entries)):
        # Start on the bottom edge, and then turn the square to choose the real edge.
        x, y, angle = WIDTH * (entries[k, 1] - 0.5), -WIDTH / 2, math.pi * entries[k, 2]
        dx, dy = math.cos(angle), math.sin(angle)
        length = min(WIDTH / dy, (math.copysign(WIDTH / 2, dx) - x) / dx)
        for _ in range(int(4 * entries[k, 0])):
            x, y, dx, dy = -y, x, -dy, dx
        fade, total = math.exp(-rate * length / speed) if keep else 0.0, 0.0
        for row in range(CELLS):
            up = CENTRES[row] - y
            for column in range(CELLS):
                across, cell = CENTRES[column] - x, row * CELLS + column
                along, aside = across * dx + up * dy, across * dy - up * dx
                depressed[cell] *= fade
                if abs(aside) <= reach:
                    half = math.sqrt(reach**2 - aside**2)
                    if -half <= along <= length + half:
                        since = (length - along - half) / speed
                        depressed[cell] = math.exp(-rate * since) if since > 0 else 1.0
                total += depressed[cell]
        shares[k] = total / CELLS**2
    return shares
