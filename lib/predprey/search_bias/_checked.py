"""The public forms of the equations in model.py, which check their input."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, number, numbers, signed_number, together
from predprey._lazy import brentq
from predprey._parts import Part
from predprey._shown import items_shown
from . import model
from ._equations import equations_with
from ._parameters import Predator, Prey, check, checked_adaptation
from ._rates import adapted, attention_anywhere, jacobians, per_head
from ._search import first_zeros

Point = tuple[float, float]
RAYS = 201  # odd, so that one passes through the corner of the switching predator


def attention(
    predator: Predator,
    G: ArrayLike,
    S: ArrayLike,
    *,
    adaptation: float = 0.0,
    **parts: Part,
) -> Floats:
    r"""Return :math:`p = \alpha_g G / (\alpha_g G + \alpha_s S)`, the ground's share.

    With no nests at all, the search is shared as it is at :math:`G = S = 1`.

    Parameters
    ----------
    predator : Predator
        Its biases.
    G, S : array_like
        Ground and shrub nests.
    adaptation : float
        Our extension, z, in predators × time per nest. Each bias is multiplied by
        :math:`\exp(z R_i)`, where :math:`R_g = \mu_g G - \gamma_g` and
        :math:`R_s = \mu_s S - \gamma_s` are the strata's net returns. 0 is the
        paper's fixed bias, and ``math.inf`` a perfect choice between occupied strata.
    **parts : callable
        Your own `attention`, `ground_risk`, `shrub_risk`, `ground_growth`,
        `shrub_growth`, `net_returns` or `predator_growth`, each with the arguments of
        the function of that name in ``model.py``. Every solver takes all seven, and
        uses those on which its result depends. A risk sets both the nests that the
        birds lose and those that the predator eats.
    """
    check(predator)
    G, S = together(G=G, S=S)
    equations, z = equations_with(parts), checked_adaptation(adaptation)
    p = attention_anywhere(equations, predator, G, S)
    return np.full(G.shape, adapted(equations, predator, G, S, p, z))


def predator_growth(
    predator: Predator,
    G: ArrayLike,
    S: ArrayLike,
    *,
    adaptation: float = 0.0,
    **parts: Part,
) -> Floats:
    r"""Return the predator's growth per head, per unit time (eq. 3 divided by P).

    .. math:: e \, [p R_g + (1 - p) R_s] - m

    The arguments and symbols are those of :func:`attention`. This works out p for
    itself. The part of the same name, in ``model.py``, is given p as an argument.
    """
    p = attention(predator, G, S, adaptation=adaptation, **parts)
    G, S = together(G=G, S=S)
    growth: Floats = equations_with(parts).predator_growth(predator, G, S, p)
    return growth


def growth_rates(
    predator: Predator,
    prey: Prey,
    G: ArrayLike,
    S: ArrayLike,
    P: ArrayLike,
    *,
    adaptation: float = 0.0,
    **parts: Part,
) -> Floats:
    """Return the growth per head of G, S and P, per unit time (eqs. 1-3).

    The three rates lie along the first axis. For a species that is absent, the value
    is the rate at which it would invade on its own. `adaptation` and `parts` are as in
    :func:`attention`.
    """
    check(predator, prey)
    state = np.array(together(G=G, S=S, P=P))
    z = checked_adaptation(adaptation)
    return per_head(equations_with(parts), predator, prey, z, state, state[:2])


def direct_effects(
    predator: Predator,
    prey: Prey,
    G: float,
    S: float,
    P: float,
    *,
    adaptation: float = 0.0,
    **parts: Part,
) -> Floats:
    """Return the Jacobian of eqs. 1-3, whose off-diagonal terms are eqs. 4-7.

    Row i, column j is the effect of j on i, per unit time, in the order G, S, P. At
    :math:`G = S = 0`, where attention has no derivative, it is held constant. With
    `adaptation` or `parts`, as in :func:`attention`, it is found by finite differences.
    """
    check(predator, prey)
    state = number("G", G), number("S", S), number("P", P)
    equations, z = equations_with(parts), checked_adaptation(adaptation, smooth=True)
    return np.asarray(jacobians(equations, predator, prey, z, np.array([state]))[0])


@items_shown(
    "G: ground nests, with no shrub nests", "S: shrub nests, with no ground nests"
)
def intercepts(predator: Predator, k: float = 0.0, **parts: Part) -> Point:
    r"""Return the ground nests alone, and the shrub nests alone, that give growth `k`.

    These are :math:`\check G` and :math:`\check S`, which follow from eq. 9. `k` is the
    predator's growth per head, per unit time: 0 gives the zero net growth isocline.
    With your own `parts` they are for a predator that searches that stratum alone, and
    are found as in :func:`isocline`.
    """
    check(predator)
    if (equations := equations_with(parts)) is not model:
        k = signed_number("k", k)
        G, S = first_zeros(
            lambda at: equations.predator_growth(predator, *at, np.sign(at[0])) - k,
            np.diag(model.intercepts(predator, 0.0)),
        ).diagonal()
        return float(G), float(S)
    least = -predator.m - predator.e * min(predator.gamma_g, predator.gamma_s)
    if not (isinstance(k, Real) and least * (1 - 1e-12) < float(k) < math.inf):
        raise ValueError(
            f"k is {k!r}. Give a finite number above {least:g}, the predator's growth "
            "in its cheaper stratum when that is empty."
        )
    return model.intercepts(predator, float(k))


@items_shown("G: ground nests along the isocline", "S: shrub nests along it")
def isocline(
    predator: Predator, k: float = 0.0, *, adaptation: float = 0.0, **parts: Part
) -> tuple[Floats, Floats]:
    r"""Return points at which :func:`predator_growth` is `k`.

    With a fixed bias they lie on the ellipse of eq. 9:

    .. math:: \mu_g \alpha_g G (G - \check G) + \mu_s \alpha_s S (S - \check S) = 0

    One point is found on each of 201 rays from the origin. A strong bias that also
    adapts can fold the curve so that a ray meets it again; such folds are not traced.
    `k` is as in :func:`intercepts`, and the rest as in :func:`attention`. With your own
    `parts`, a ray gives NaN if it meets no such point within 100 times the line between
    the paper's intercepts, as when handling is too slow for any wood to pay.

    Returns
    -------
    G, S : ndarray
        Nests, in order from the G intercept to the S intercept.
    """
    equations, z = equations_with(parts), checked_adaptation(adaptation)
    # The rays spread as for the paper's parts, whose least k may not be the reader's.
    level = k if equations is model else max(signed_number("k", k), 0)
    G_alone, S_alone = intercepts(predator, level)

    def surplus(distance: float, G: Any, S: Any) -> Any:
        G, S = distance * G, distance * S
        p = adapted(equations, predator, G, S, equations.attention(predator, G, S), z)
        return equations.predator_growth(predator, G, S, p) - k

    shares = np.linspace(0, 1, RAYS)
    G, S = G_alone * (1 - shares), S_alone * shares
    if equations is not model:
        G, S = first_zeros(lambda at: surplus(1, *at), np.array([G, S]))
        return G, S
    rays = zip(G.tolist(), S.tolist(), strict=True)  # plain floats are quicker
    # At 0.5 neither stratum pays enough, and at RAYS every occupied one does.
    distance = [brentq(surplus, 0.5, RAYS, ray) for ray in rays]
    return G * distance, S * distance


@items_shown("the lower G, in ground nests", "the upper G, in ground nests")
def isocline_branches(
    predator: Predator, S: ArrayLike, k: float = 0.0
) -> tuple[Floats, Floats]:
    r"""Return the lower and the upper solution for G at each `S` (eq. 8).

    All are in nests. The lower is negative, and so has no biological meaning, until
    `S` passes :math:`\check S`. An `S` above the top of the ellipse, which
    :func:`switch_points` gives, raises a ValueError. It holds only for the paper's
    parts, and so takes no others.
    """
    (middle, top), _ = switch_points(predator, k)
    S = numbers("S", S)
    if (top * (1 + 1e-12) < S).any():
        raise ValueError(
            f"S is {S.max():g}, above the top of the isocline. Give {top:g} or less."
        )
    # At the top, where the branches meet, rounding can leave no real root.
    with np.errstate(invalid="ignore"):
        lower, upper = model.isocline_branches(predator, S, k)
    return np.fmin(lower, middle), np.fmax(upper, middle)


def isocline_slope(predator: Predator, G: ArrayLike, S: ArrayLike) -> Floats:
    r"""Return the slope of the isocline through (G, S), in shrub per ground nest.

    This is eq. 10, corrected, with k the predator's growth at that point. It is
    infinite where the isocline is vertical. It holds only for the paper's parts.
    """
    G, S = together(G=G, S=S)
    if ((G == 0) & (S == 0)).any():
        raise ValueError(
            "G and S are both 0, where there is no slope. Give some nests."
        )
    with np.errstate(divide="ignore"):
        return model.isocline_slope(predator, G, S, predator_growth(predator, G, S))


@items_shown("(G, S) at the isocline's top, in nests", "(G, S) at its right-hand end")
def switch_points(predator: Predator, k: float = 0.0) -> tuple[Point, Point]:
    r"""Return the two points (G, S), in nests, at which the slope changes sign.

    The first is the top of the isocline, at :math:`G = \check G/2`. The second is its
    right-hand end, at :math:`S = \check S/2`. They hold only for the paper's parts.
    """
    G_half, S_half = (value / 2 for value in intercepts(predator, k))
    shape = predator.mu_s * predator.alpha_s / (predator.mu_g * predator.alpha_g)
    G_radius = math.sqrt(G_half**2 + shape * S_half**2)
    return (G_half, S_half + G_radius / math.sqrt(shape)), (G_half + G_radius, S_half)
