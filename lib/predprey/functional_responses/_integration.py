"""The number eaten under a reader's own functional response."""

from typing import Any

import numpy as np

from predprey._checks import Floats
from predprey._lazy import solve_ivp
from . import _kernel
from ._parameters import FunctionalResponse, name_of, values_of
from .model import depletion


@np.errstate(all="ignore")
def integrate(response: FunctionalResponse, supply: int, *trials: Floats) -> Floats:
    """Return the prey lost in trials of N(0), P, t and μ, as the kernel would."""
    arrays, values = np.broadcast_arrays(*trials), values_of(response)
    prey, P, t, mortality = map(np.ravel, arrays)

    def fall(depth: Floats, least: float = -np.inf) -> Any:
        N = prey * np.exp(-depth.clip(0, 40))
        try:
            f = response.model(N, P, **values)
        except (TypeError, ValueError):  # `if`, min and math.exp take single numbers
            f = np.vectorize(response.model, [float])(N, P, **values)
        f = np.where(N > 0, f, 0)
        if (bad := ~np.isfinite(f) | (f < least)).any():
            raise ValueError(
                f"Your {name_of(response.model)} gives {f[bad][0]:g} at N = "
                f"{N[bad][0]:g} and P = {P[bad][0]:g}, with {values}. It counts prey "
                "eaten in unit time, so make it finite and 0 or more."
            )
        # Feeding stops where f reaches 0, though the solver may look beyond.
        return t * (mortality - depletion(f.clip(0), P) / np.where(N, N, 1))

    # The depth, ln(N(0)/N), keeps its digits whether few prey are eaten or few left.
    # It and its rate are capped, since they are infinite if the prey run out.
    depth = fall(start := np.zeros(len(prey)), least=0)
    if supply == _kernel.DEPLETED:
        problem = lambda _, depth: np.minimum(fall(depth), 1e7), (0, 1), start
        solved = solve_ivp(*problem, "DOP853", rtol=1e-9, atol=1e-12)
        if not solved.success:
            raise ValueError(f"Eq. 5 fails for {response}. Smooth any jump in it.")
        depth = solved.y[:, -1]
    eaten = prey * (depth if supply == _kernel.REPLACED else -np.expm1(-depth))
    return np.asarray(eaten).reshape(arrays[0].shape)[()]
