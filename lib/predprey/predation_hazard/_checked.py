"""Growth, the three rates and the best effort, with their input checked."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, number, together
from predprey._parts import Part, kernel_with
from predprey._shown import items_shown
from . import _search
from . import model as equations
from ._kernel import best_effort
from ._parameters import Forager, changed, traits


def growth(
    size: ArrayLike, ration: ArrayLike, days: float, k: float, omega: float
) -> Floats:
    r"""Return the gain in mass, in mg, of a fish that eats at a steady rate (eq. 1).

    .. math:: s(t) - s(0) = \left[\frac{kf}{\omega} - s(0)\right] (1 - e^{-\omega t})

    It starts at `size`, s(0), in mg, and eats `ration`, f, in mg per day, for t `days`.
    Both can be arrays. `k` and `omega` are as in :class:`Forager`. This solves
    only the paper's ``growth_rate``, so it takes no parts.
    """
    size, ration = together(size=size, ration=ration)
    days, k, omega = number("days", days), number("k", k), number("omega", omega)
    if omega * days < 1e-16:  # eq. 1 divides by omega, and this is its limit
        return np.asarray(equations.growth_rate(ration, size, k, omega) * days)
    return np.asarray(equations.mass_gained(ration, size, days, k, omega))


@items_shown(
    "f: feeding, in mg per hour", "g: growth, in mg per hour", "mu: mortality, per hour"
)
def rates(
    forager: Forager,
    effort: ArrayLike,
    pellets: ArrayLike,
    sunfish: ArrayLike,
    *,
    chubs: float = 1.0,
    **parts: Part,
) -> tuple[Floats, Floats, Floats]:
    r"""Return the rates of feeding, growth and death at a given effort (eqs. 2 and 3).

    .. math:: f = \frac{a \rho r}{1 + a \rho h r}, \qquad g = kf - \omega s, \qquad
        \mu = \alpha \rho p

    `effort` is ρ, from 0 to 1, `pellets` is r, in mg, and `sunfish` is p. Each can be
    an array. f and g are in mg per hour, and μ is per hour. `chubs` and `parts` are as
    in :func:`effort`, though a ``criterion`` has no say in an effort that is given.
    """
    t, n, own = (
        traits(forager, 1),
        number("chubs", chubs, zero_ok=False),
        changed(parts),
    )
    rho, r, p = together(effort=effort, pellets=pellets, sunfish=sunfish)
    if (rho > 1).any():
        raise ValueError(f"effort is {rho.max():g}. Give 0 to 1.")
    if own:  # one number at a time, so that a reader's form may have an `if` in it
        one = partial(kernel_with(_search, equations, own).rates, t, n=n)
        f, g, mu = np.vectorize(one, otypes="ddd")(rho, r, p)
        return f[()], g[()], mu[()]
    f = equations.feeding_rate(rho, r, t.a, t.h, n)
    g = equations.growth_rate(f, t.size, t.k, t.omega)
    return f, g, equations.mortality_rate(rho, p, t.alpha, n)


def effort(
    forager: Forager,
    model: int,
    pellets: ArrayLike,
    sunfish: ArrayLike,
    *,
    chubs: float = 1.0,
    **parts: Part,
) -> Floats:
    r"""Return the best effort ρ, from 0 to 1, by one of four criteria.

    1. Maximise g.
    2. Minimise μ, keeping g ≥ 0.
    3. Minimise μ/g.
    4. Maximise θg − μ, keeping g ≥ 0.

    Effort is 1 if there is no danger, or too little food to keep g at 0. The other
    arguments are those of :func:`rates`.

    Parameters
    ----------
    chubs : float
        The number alive, n. The paper's forms ignore it.
    **parts : callable
        Your own ``growth_rate``, ``feeding_rate``, ``mortality_rate`` or ``criterion``,
        with the arguments that it has in ``model.py``. Each is given single numbers,
        with rates per hour. The effort is then found by a search, which could miss a
        narrow peak. It takes the greatest g where scores tie, and where no g is above
        0.

    Examples
    --------
    >>> def diluted(rho, p, alpha, n):
    ...     return alpha * rho * p / n
    >>> effort(chub, 4, 300, 1, chubs=6, mortality_rate=diluted)
    """
    t, (r, p) = traits(forager, model), together(pellets=pellets, sunfish=sunfish)
    pairs = zip(r.ravel().tolist(), p.ravel().tolist(), strict=True)
    n, best = number("chubs", chubs, zero_ok=False), best_effort
    if own := changed(parts):
        best = partial(kernel_with(_search, equations, own).best_effort, n=n)
    return np.reshape([best(model, t, *pair) for pair in pairs], r.shape)
