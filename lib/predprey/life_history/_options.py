"""The two kinds of option set, and how to search each for its best member."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats

#: Takes arrays of size, growth rate and birth rate.
Surface = Callable[[Any, Any, Any], ArrayLike]
#: Takes arrays of g, b and μ, and gives the values to maximise.
Score = Callable[[Floats, Floats, Floats], Floats]
#: Takes the index of a size and a score. Gives g, then b and μ as they are counted,
#: then b and μ as they are, and any shares of time.
Search = Callable[[int, Score], Floats]
#: Takes arrays of b and μ, and gives the two as they count towards V.
Count = Callable[[Floats, Floats], tuple[Floats, Floats]]
Test = Callable[[Floats], Any]

LARGEST_RATE = 2.0**60
# The first grid crowds towards 0, in case the constraint allows far more than pays.
LEAST_SHARE = 1e-9
FIRST_GRID = np.union1d(np.geomspace(LEAST_SHARE, 0.02, 14), np.linspace(0, 1, 25))
LATER_GRID, ZOOMS = np.linspace(0, 1, 17), 7


@dataclass(frozen=True)
class SmoothOptions:
    r"""Any growth rate g and birth rate b that a constraint allows (Fig. 1b).

    Both functions take NumPy arrays ``(s, g, b)``, and must not fall as g or b rises.
    Size s is in any unit, g in that unit per time, and b in offspring per time. The
    search is a grid that zooms in, so it could miss a very narrow second optimum. A
    curved constraint is followed along 256 straight pieces.

    Parameters
    ----------
    mortality : callable
        :math:`\mu(s, g, b)`, per unit time.
    constraint : callable
        :math:`h(s, g, b)`. An option is possible if this is 0 or less.
    """

    mortality: Surface
    constraint: Surface


@dataclass(frozen=True)
class Habitats:
    """A few habitats, and every way of dividing time among them (Fig. 1a).

    Parameters
    ----------
    rates : dict of str to callable
        For each habitat's name, a function that takes an array of sizes and gives
        ``(g, b, mu)`` there, in the units of :class:`SmoothOptions`.
    constraint : callable, optional
        :math:`h(s, g, b)`, which a mixture must keep at 0 or less. The answer is exact
        if h is linear in g and b. A curved boundary is sampled, which is slow with more
        than about 15 habitats.
    """

    rates: Mapping[str, Callable[[Any], tuple[ArrayLike, ArrayLike, ArrayLike]]]
    constraint: Surface | None = None


def as_they_are(b: Floats, mu: Floats) -> tuple[Floats, Floats]:
    """Count births and deaths as the paper does."""
    return b, mu


@np.errstate(invalid="ignore")  # h is probed beyond the set, where NaN means "no"
def searcher(options: SmoothOptions | Habitats, sizes: Floats, count: Count) -> Search:
    """Do the work that does not depend on the score, and return the search."""
    if isinstance(options, SmoothOptions):
        return _smooth_search(options, sizes, count)
    if isinstance(options, Habitats):
        return _habitat_search(options, sizes, count)
    raise TypeError(f"options is {options!r}. Give SmoothOptions or Habitats.")


def _smooth_search(options: SmoothOptions, sizes: Floats, count: Count) -> Search:
    def allowed(g: Floats | float, b: Floats | float) -> Any:
        return _call("constraint", options.constraint, sizes[:, None], g, b) <= 0

    if not (resting := allowed(0.0, 0.0)).all():
        raise ValueError(
            f"At size {sizes[resting.argmin()]:g} the constraint allows no option, not "
            "even g = b = 0. Give one that is 0 or less there."
        )
    # In shares of the most g, and of the most b at that g, the set is a square.
    shares = np.linspace(0, 1, 257)
    most_g = _reach("growth", lambda g: allowed(g, 0.0), sizes[:, None])
    growths = most_g * shares
    most_b = _reach("births", lambda b: allowed(growths, b), growths)

    def search(k: int, score: Score) -> Floats:
        u = v = FIRST_GRID
        for _ in range(1 + ZOOMS):
            g = (most_g[k] * u)[:, None].repeat(len(v), axis=1)
            b = np.interp(u, shares, most_b[k])[:, None] * v
            mu = _call("mortality", options.mortality, sizes[k], g, b)
            _check_rate("mortality", mu, sizes[k])
            births, deaths = count(b, mu)
            i, j = divmod(int(score(g, births, deaths).argmax()), len(v))
            u = _finer(u[max(i - 2, 0)], u[min(i + 2, len(u) - 1)])
            v = _finer(v[max(j - 2, 0)], v[min(j + 2, len(v) - 1)])
        return np.array([x[i, j] for x in (g, births, deaths, b, mu)])

    return search


@lru_cache(1024)  # neighbouring sizes mostly zoom in on the same places
def _finer(low: float, high: float) -> Floats:
    grid = low + (high - low) * LATER_GRID
    # 0 stays in play, since a coarse grid of births can make a little growth look good.
    return np.concatenate([[0.0], grid[grid >= LEAST_SHARE]])


def _habitat_search(options: Habitats, sizes: Floats, count: Count) -> Search:
    if not (isinstance(options.rates, Mapping) and options.rates):
        raise ValueError(
            f"rates is {options.rates!r}. Give a dict with a function for each habitat."
        )
    pure = np.stack([_three_rates(*x, sizes) for x in options.rates.items()], axis=1)
    # Each habitat is counted before they are mixed, so that mixtures stay linear.
    all_counted = np.dstack([pure[..., 0], *count(pure[..., 1], pure[..., 2])])
    # Eq. 2 is a ratio of linear functions, so the best mixture is a corner of the set:
    # one habitat, or a point where the constraint cuts between habitats.
    candidates = []
    for size, rates, counted in zip(sizes, pure, all_counted, strict=True):
        shares = np.eye(len(rates))
        if options.constraint is not None:
            shares = _allowed_corners(options.constraint, size, rates)
        candidates.append(
            np.hstack([shares @ counted, (shares @ rates)[:, 1:], shares])
        )

    return lambda k, score: candidates[k][score(*candidates[k].T[:3]).argmax()]


def _allowed_corners(constraint: Surface, size: float, rates: Floats) -> Floats:
    """Return the habitats that h allows, and the mixtures on its boundary."""

    def h(shares: Floats) -> Floats:
        mixed = shares @ rates
        return _call("constraint", constraint, size, mixed[:, 0], mixed[:, 1])

    pure = np.eye(len(rates))
    first, second = (pure[k] for k in np.triu_indices(len(rates), 1))
    blends = pure
    if not np.allclose(h((first + second) / 2), (h(first) + h(second)) / 2):
        steps = np.linspace(0, 1, 3 + min(30, 200 // len(first)))[1:-1]
        blends = np.vstack([pure, *(first + x * (second - first) for x in steps)])
    if not (is_allowed := h(blends) <= 0).any():
        raise ValueError(
            f"At size {size:g} the constraint allows no habitat and no mixture. Loosen "
            "it, or add a habitat with less growth and fewer births."
        )
    # Look along each line from a habitat to a blend on the other side of the boundary.
    one, other = np.nonzero(is_allowed[: len(pure), None] != is_allowed)
    inside = blends[np.where(is_allowed[one], one, other)]
    outside = blends[np.where(is_allowed[one], other, one)]
    if len(one):
        inside = _bisect(lambda x: h(x)[:, None] <= 0, inside, outside, 36)
    return np.vstack([pure[is_allowed[: len(pure)]], inside])


def _reach(what: str, allowed: Test, like: Floats) -> Floats:
    """Return the largest rates that are allowed, by doubling and then halving."""
    low, high = np.zeros_like(like), np.ones_like(like)
    while (fits := allowed(high)).any():
        if high.max() > LARGEST_RATE:
            raise ValueError(
                f"The constraint puts no limit on {what}. Give one that rises above 0 "
                "as each rate grows."
            )
        low, high = np.where(fits, high, low), np.where(fits, 2 * high, high)
    return _bisect(allowed, low, high, 50)


def _bisect(allowed: Test, inside: Floats, outside: Floats, halvings: int) -> Floats:
    """Move allowed points towards forbidden ones, up to the boundary between them."""
    step = outside - inside
    for _ in range(halvings):
        step /= 2
        inside = np.where(allowed(further := inside + step), further, inside)
    return inside


def _call(name: str, function: Surface, *arguments: Floats | float) -> Floats:
    try:
        given = np.asarray(function(*arguments))
        values: Floats = np.empty(np.broadcast(*arguments).shape)
        values[...] = given
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} failed on arrays of (s, g, b): {error}. Give a function of those "
            "three that uses NumPy, with np.where in place of if."
        ) from error
    if given.dtype == bool:
        raise ValueError(
            f"{name} gives True or False. Give a number, such as g + b - 1."
        )
    return values


def _three_rates(name: str, function: Callable[[Floats], Any], sizes: Floats) -> Floats:
    try:
        g, b, mu = (np.asarray(x, dtype=float) + 0 * sizes for x in function(sizes))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"Habitat {name!r} failed on an array of sizes: {error}. Give a function "
            "that uses NumPy and returns (g, b, mu)."
        ) from error
    for symbol, values in {"g": g, "b": b, "mu": mu}.items():
        _check_rate(f"{symbol} in {name!r}", values, sizes)
    return np.stack([g, b, mu], axis=1)


def _check_rate(name: str, values: Floats, size: Floats | float) -> None:
    if not (fine := (values >= 0) & (values < np.inf)).all():
        where = np.broadcast_to(size, values.shape)[~fine][0]
        raise ValueError(
            f"{name} is {values[~fine][0]:g} at size {where:g}. Give a finite rate of "
            "0 or more."
        )
