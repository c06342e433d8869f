"""Eqs. 1-3 through time, and their equilibria. The paper has neither."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyroots
from numpy.typing import ArrayLike

from predprey._checks import Floats, number, numbers
from predprey._lazy import pd, solve_ivp
from predprey._parts import Part
from predprey._shown import shown
from . import model
from ._equations import equations_with
from ._parameters import Predator, Prey, check, checked_adaptation
from ._rates import jacobians, per_head
from ._search import resting_states


@shown(
    G="ground nests",
    S="shrub nests",
    P="predators",
    stable="True if every small disturbance dies away",
    eigenvalue="growth of a small disturbance, per unit time",
)
class Equilibrium(NamedTuple):
    """A state at which nothing changes.

    Attributes
    ----------
    G, S, P : float
        Ground nests, shrub nests and predators.
    eigenvalue : float
        The largest real part among the eigenvalues of :func:`direct_effects`: the rate
        at which a small disturbance grows, per unit time.
    """

    G: float
    S: float
    P: float
    eigenvalue: float

    @property
    def stable(self) -> bool:
        """Whether every small disturbance dies away, an invasion included."""
        return self.eigenvalue < 0


def time_series(
    predator: Predator,
    prey: Prey,
    start: ArrayLike,
    duration: float,
    *,
    adaptation: float = 0.0,
    **parts: Part,
) -> pd.DataFrame:
    """Integrate eqs. 1-3, as given by :func:`growth_rates`.

    Parameters
    ----------
    predator : Predator
        Its biases, risks and costs.
    prey : Prey
        The birds' growth rates and capacities.
    start : three floats
        G, S and P at time 0. A species that starts at 0 stays absent.
    duration : float
        How long to run, in the time unit of the rates.
    adaptation, **parts
        A predator that learns, and your own functions, as in :func:`attention`.

    Returns
    -------
    pandas.DataFrame
        Columns time, G, S and P, at 501 evenly spaced times.
    """
    check(predator, prey)
    equations, z = equations_with(parts), checked_adaptation(adaptation, smooth=True)
    rates, papers = partial(per_head, equations, predator, prey, z), equations is model
    if np.shape(np.array(start, dtype=object)) != (3,):
        raise ValueError(f"start is {start!r}. Give three numbers: G, S and P.")
    first = numbers("start", start)
    times = np.linspace(0, number("duration", duration, zero_ok=False), 501)
    present = first > 0
    any_nests = present[:2].any()
    calls, reached = 0, 0.0

    # Logs keep a crashing population positive, and still give the mixture of nests
    # when their numbers round to 0. A reader's attention may depend on more than the
    # mixture, so it gets the true numbers for as long as it can.
    def change(time: float, logs: Floats) -> Floats:
        nonlocal calls, reached
        if (z or not papers) and (calls := calls + 1) % 10_000 == 0:
            if time - reached < times[-1] / 1e4:
                raise ValueError(
                    f"The run is stuck at time {time:g}, where a rate jumps or grows "
                    "without limit. Give each part a smooth curve in place of a step."
                )
            reached = time
        logs = np.where(present, logs, -np.inf)
        most = max(logs[0], logs[1]) if any_nests else 0
        mixture = np.exp(
            logs[:2] - (most if papers else most - np.clip(most, -50, 230))
        )
        state = np.exp(np.minimum(logs, ceiling))
        return np.where(present, rates(state, mixture), 0)

    # Nests never exceed this, but a long trial step could, and overflow.
    ceiling = np.log([2 * max(first[0], prey.K_g), 2 * max(first[1], prey.K_s), 1e100])
    if not papers:  # a reader's birds may pass their K
        ceiling[:2] = ceiling[2]
    logs = np.log(np.where(present, first, 1))
    # A recovery is a straight line in logs, and a free step would leap past its end.
    meals = max(predator.mu_g * prey.K_g, predator.mu_s * prey.K_s)
    step = max(5 / max(prey.r_g, prey.r_s, predator.e * meals), times[-1] / 1e4)
    limits = {"rtol": 1e-10, "atol": 1e-10, "max_step": step}
    solution = solve_ivp(change, times[[0, -1]], logs, "LSODA", times, **limits)
    if not (solution.success and np.isfinite(solution.y).all()):
        raise RuntimeError(
            f"The solver failed from start = {start!r}. Give less extreme values."
        )
    if not papers and solution.y.max() > ceiling[2]:
        raise ValueError(
            "A population passes 1e100, since nothing in your parts limits it. Add a "
            "limit, or give a shorter duration."
        )
    G, S, P = np.where(present[:, None], np.exp(solution.y), 0)
    return pd.DataFrame({"time": times, "G": G, "S": S, "P": P})


def equilibria(
    predator: Predator, prey: Prey, *, adaptation: float = 0.0, **parts: Part
) -> list[Equilibrium]:
    r"""Return every equilibrium without a negative population.

    Four have no predator. Up to two have the predator and one prey, at an intercept of
    its isocline. Up to three have all the species, and come last. They are the points
    of the isocline at which both prey would be held steady by the same P:

    .. math:: P = \frac{r_g (1 - G/K_g)}{\mu_g p}
        = \frac{r_s (1 - S/K_s)}{\mu_s (1 - p)}

    With `adaptation` or `parts`, as in :func:`attention`, that does not hold. They are
    then sought from 240 starting states, up to ten times each K. There may be more or
    fewer of each kind, and the search can miss one: check with :func:`time_series`.
    """
    check(predator, prey)
    equations, z = equations_with(parts), checked_adaptation(adaptation, smooth=True)
    if z or equations is not model:
        rates = partial(per_head, equations, predator, prey, z)
        P = prey.r_g / predator.mu_g + prey.r_s / predator.mu_s
        scale = np.array([prey.K_g, prey.K_s, P])
        states, error = resting_states(lambda at: rates(at, at[:2]), scale), 1e-9
    else:
        states, error = _papers_states(predator, prey), 1e-14
    effects = jacobians(equations, predator, prey, z, np.array(states))
    leading = np.linalg.eigvals(effects).real.max(axis=1)
    # Rounding error must not make a neutral state count as stable.
    leading[abs(leading) < error * np.abs(effects).max(axis=(1, 2))] = 0
    return [
        Equilibrium(*state, float(value))
        for state, value in zip(states, leading, strict=True)
    ]


def _papers_states(predator: Predator, prey: Prey) -> list[tuple[float, float, float]]:
    """Return G, S and P at each equilibrium of the paper's model."""
    states = [(G, S, 0.0) for S in (0.0, prey.K_s) for G in (0.0, prey.K_g)]
    G_alone, S_alone = model.intercepts(predator, 0.0)
    for G, S in [(G_alone, 0.0), (0.0, S_alone), *_crossings(predator, prey)]:
        # The two prey equations, solved for pP and (1 - p)P, add up to P.
        on_ground = prey.r_g * (1 - G / prey.K_g) / predator.mu_g if G else 0.0
        in_shrubs = prey.r_s * (1 - S / prey.K_s) / predator.mu_s if S else 0.0
        if on_ground + in_shrubs > 0:
            states.append((G, S, on_ground + in_shrubs))
    return states


def _crossings(predator: Predator, prey: Prey) -> list[tuple[float, float]]:
    """Solve the condition of `equilibria`, which is a cubic in x = S/G."""
    G_alone, S_alone = model.intercepts(predator, 0.0)
    ground, shrub = predator.mu_g * predator.alpha_g, predator.mu_s * predator.alpha_s
    # Where S = xG, eq. 9 gives G = (a + bx)/(ground + shrub x²).
    a, b = ground * G_alone, shrub * S_alone
    left = np.array([0, ground - a / prey.K_g, -b / prey.K_g, shrub])  # from x⁰ up
    right = np.array([ground, -a / prey.K_s, shrub - b / prey.K_s, 0])
    roots = polyroots(shrub * prey.r_g * left - ground * prey.r_s * right).tolist()
    ratios = [x.real for x in roots if x.imag == 0 and x.real > 0]
    nests = [(a + b * x) / (ground + shrub * x * x) for x in ratios]
    return [(G, x * G) for x, G in zip(ratios, nests, strict=True)]
