"""Eqs. 1-3 with a reader's own parts, which are checked as they run."""

from collections.abc import Mapping
from inspect import isfunction, signature
from typing import Any

import numpy as np

from predprey._parts import Part, _rebound, own_parts, with_parts
from . import model

FINITE = -np.inf, np.inf, "a rate must be a finite number"
RISK = 0, np.inf, "a risk must be finite, and 0 or more"
#: Each part, after those that it calls, with its least and greatest values and why.
PARTS = {
    "attention": (0, 1, "a share of the search must be from 0 to 1"),
    "ground_risk": RISK,
    "shrub_risk": RISK,
    "ground_growth": FINITE,
    "shrub_growth": FINITE,
    "net_returns": FINITE,
    "predator_growth": FINITE,
}


def equations_with(parts: Mapping[str, Part]) -> Any:
    """Return `model` itself if the parts are the paper's, or else a copy with them."""
    for name in parts.keys() - PARTS.keys():
        raise TypeError(
            f"{name!r} is neither an argument nor a part of the model. Choose from "
            f"{', '.join(PARTS)}."
        )
    own = own_parts(model, parts)
    equations = with_parts(model, own)
    given: dict[str, Part] = {}
    for name in filter(parts.__contains__, PARTS) if own else ():
        if part := own.get(name):
            # An edited net_returns must call the risk given here, not its notebook's.
            if isfunction(part):
                part = _rebound(part, part.__globals__ | given, part.__closure__)
            setattr(equations, name, _guarded(name, part))
        given[name] = getattr(equations, name)
    return equations


def _guarded(name: str, part: Part) -> Part:
    """Return `part`, fit for arrays and for no nests, with its values checked."""
    least, most, why = PARTS[name]
    names = list(signature(getattr(model, name)).parameters)

    def attempt(values: Mapping[str, Any]) -> Any:
        try:
            return np.asarray(part(*values.values()), dtype=float)
        except (TypeError, ValueError):  # it has an `if`, so takes one number at a time
            each = np.vectorize(part, "dd" if name == "net_returns" else "d")
            return np.asarray(each(*values.values()))

    @np.errstate(all="ignore")
    def run(*arguments: Any) -> Any:
        values = dict(zip(names, arguments, strict=True))
        result = attempt(values)
        if not np.isfinite(result).all():  # 0/0 with no nests: take its limit
            few = {k: np.maximum(v, 1e-9) for k, v in values.items() if k in ("G", "S")}
            result = np.where(np.isfinite(result), result, attempt(values | few))
        bad = ~np.isfinite(result) | (result < least) | (result > most)
        if bad.any():
            state = {k: v for k, v in values.items() if k not in ("x", "birds")}
            bad, result, *at = np.broadcast_arrays(bad, result, *state.values())
            place = (f"{k} = {v[bad][0]:g}" for k, v in zip(state, at, strict=True))
            raise ValueError(
                f"Your {name} gives {result[bad][0]:g} at {', '.join(place)}, but "
                f"{why}. Change it so that it holds there too."
            )
        return result

    return run
