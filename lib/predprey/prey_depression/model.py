"""The rules of Stillman et al. (2000), Behavioral Ecology 11: 597-605, in their order.

Birds search a grid of square cells, in steps of `dt` seconds. The paper numbers no
equations, so each rule names its section. A bird's heading is the unit vector
(`dx`, `dy`), and the way from a bird to the centre of a cell is (`across`, `up`).

- `D_R`, `T_R`: the distance at which prey respond, and the time that they take to hide
- `r`, `P_V`: the rate at which hidden prey come back, and its probability in a step
- `lam`, `T_H`: the rate of captures over vulnerable prey, and the time to handle one
- `S_V`, `S_D`: a bird's speed over vulnerable prey, and over depressed prey
- `a`, `D_K`: the angle of a fixed turn, and the distance of perfect knowledge

To change a rule, pass your own to `simulate`, which lists those that it takes. With the
ones here, `_kernel.py` skips ahead along straight lines, and looks only at cells within
`D_R` or `D_K`. `_quadrat.py` has response, recovery and walking in closed form.
"""

import numpy as np

CELL = 0.5  # the side of a cell, in m


def responds(across: float, up: float, D_R: float) -> bool:
    """Whether a cell's vulnerable prey notice a bird ("Prey behavior"). In m."""
    return across**2 + up**2 <= D_R**2


def is_depressed(t: int, hides: int, returns: int) -> bool:
    """Whether a cell's prey are safe in step `t` ("Prey behavior").

    They can still be caught until they hide, `T_R` after they notice a bird.
    """
    return (hides <= t) & (t < returns)


def recovery_probability(r: float, dt: float) -> float:
    r""":math:`P_V = 1 - e^{-r \, dt}`, that prey come back in a step ("Prey behavior").

    `r` is per second, and is the `b` of the paper's curves for *Corophium*.
    """
    return float(-np.expm1(-r * dt))


def hiding_time(mean: float, rng: np.random.Generator) -> float:
    """Draw the seconds for which a cell's prey stay down ("Prey behavior").

    The same `P_V` in every step gives an exponential time, whose `mean` is 1/`r`.
    """
    return rng.exponential(mean)


def capture_probability(lam: float, dt: float) -> float:
    """Chance of a capture in a step over vulnerable prey ("Predator behavior").

    `lam` is per second. After a capture the bird stands still for `T_H`.
    """
    return lam * dt


def search_speed(depressed: bool, S_V: float, S_D: float) -> float:
    """Speed of a searching bird, in m/s ("Predator behavior").

    The two speeds are equal, except under the rule of acceleration.
    """
    return S_D if depressed else S_V


def search_heading(
    dx: float,
    dy: float,
    depressed: bool,
    searched: float,
    dt: float,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """Heading for a searching bird's next step: straight on ("Predator behavior").

    The bird has `searched` for so many seconds since its last capture, or the start.
    """
    return dx, dy


def fixed_turn(dx: float, dy: float, a: float, left: bool) -> tuple[float, float]:
    """Heading after a turn of `a` radians, to either side ("Local knowledge").

    A bird turns when about to step from a vulnerable cell to a depressed one.
    """
    sin = np.sin(a) if left else -np.sin(a)
    return dx * np.cos(a) - dy * sin, dy * np.cos(a) + dx * sin


def knows(across: float, up: float, D_K: float) -> bool:
    """Whether a bird knows the state of a cell ("Distant knowledge"). In m."""
    return across**2 + up**2 <= D_K**2


def optimal_turn(across: float, up: float) -> tuple[float, float]:
    """Heading for the nearest vulnerable cell that a bird knows ("Distant knowledge").

    A bird turns when about to step into a depressed cell. If it knows none, it goes on.
    """
    distance = np.sqrt(across**2 + up**2)
    return across / distance, up / distance


def free_intake(lam: float, T_H: float) -> float:
    """Prey per second if none ever hid: the paper's interference-free intake rate."""
    return lam / (1 + lam * T_H)
