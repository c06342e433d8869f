"""The dynamic programming equation (eq. 1), and the Euler-Lotka equation."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from predprey._checks import Floats, number, signed_number, switch, whole_number
from predprey._lazy import brentq, pd
from predprey._parts import Part, own_parts
from predprey._shown import shown
from . import model
from ._options import Habitats, Search, SmoothOptions, as_they_are, searcher
from ._recursion import counted_rates

COLUMNS = ("s", "V", "g", "b", "mu", "stage")


@shown(
    table="by size s: value V, rates g, b and mu, and stage",
    lived="the rows that an animal reaches",
    r="the population's growth rate, per unit time",
    r_star="the growth rate of this lineage, per unit time",
    newborn_value="V at birth, which is 1 when r equals r_star",
)
@dataclass(frozen=True, eq=False)
class LifeHistory:
    """The best behaviour at every size, from :func:`solve`.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each size, from birth upwards: size ``s``, reproductive value ``V``,
        the chosen ``g``, ``b`` and ``mu``, and the ``stage`` that those imply. With
        :class:`Habitats`, a further column for each gives its share of the time.
    r : float
        The growth rate of the population that the behaviour is best in, per unit time.
    r_star : float
        The growth rate of a lineage with this behaviour, from Euler-Lotka. If it has
        too few young for any root, this is minus the rate of leaving its slowest class.
    newborn_value : float
        V at the size of birth. It is 1 when `r` equals `r_star`.
    """

    table: pd.DataFrame
    r: float
    r_star: float
    newborn_value: float

    @property
    def lived(self) -> pd.DataFrame:
        """The rows that an animal reaches: up to the first with no growth, if any."""
        return self.table.iloc[: int(np.append(self.table.g > 0, False).argmin()) + 1]


@shown(
    g="growth, in size per unit time",
    b="births, per unit time",
    mu="mortality, per unit time",
    slope="the least value of the paper's eq. 2, per unit size",
)
class Choice(NamedTuple):
    r"""The best way to grow, from :func:`best_option`.

    Attributes
    ----------
    g, b, mu : float
        The rates of growth, birth and death.
    slope : float
        The least value of eq. 2, per unit size: the slope of its plane along g.
    """

    g: float
    b: float
    mu: float
    slope: float


def solve(
    options: SmoothOptions | Habitats,
    newborn: float,
    largest: float,
    *,
    r: float | None = None,
    classes: int = 200,
    extend: bool = False,
    expected_young: Part = model.expected_young,
) -> LifeHistory:
    r"""Find the behaviour that maximises reproductive value at every size (eq. 1).

    .. math:: -\frac{dV}{ds} = \max_{g, b} \frac{b - (r + \mu) V}{g}

    It works down from the largest size, with a second-order backward difference.

    Parameters
    ----------
    options : SmoothOptions or Habitats
        What the animal can do.
    newborn, largest : float
        The size at birth, and a size beyond that at which growth stops paying.
        Nothing larger is considered, so a prize further up would be missed. An animal
        that never stops growing needs `extend`.
    r : float, optional
        The population's growth rate, per unit time. By default it is found, as the rate
        that the best behaviour itself produces.
    classes : int
        Steps in size, which are equal on a log scale. The stages' limits are found to
        within two steps, and errors in V fall as its square.
    extend : bool
        If the animal is still growing at `largest`, try four times that size, and so
        on, up to six times. If it grows on to sizes that too few reach to matter, the
        table is cut at about `largest`, and its last row has growth.
    expected_young : callable
        Your own form of ``model.expected_young``, which must take arrays. Its limit
        in small steps replaces eq. 1, with `r` as a further discount. So a change that
        matters only in a long step, such as exponential survival, has no effect.

    Raises
    ------
    ValueError
        If there is no solution: no option ever gives a birth, or reproductive value is
        infinite, or the animal is still growing at `largest`.
    """
    newborn = number("newborn", newborn, zero_ok=False)
    largest = number("largest", largest)
    if largest <= newborn:
        raise ValueError(
            f"largest is {largest:g}. Give more than newborn, {newborn:g}."
        )
    whole_number("classes", classes, least=3)
    own = own_parts(model, {"expected_young": expected_young})
    count = partial(counted_rates, expected_young) if own else as_they_are

    for top in (largest * 4**k for k in range(7 if switch("extend", extend) else 1)):
        sizes = np.geomspace(newborn, top, classes + 1)
        widths = math.log(top / newborn) / classes * sizes
        search = searcher(options, sizes, count)
        shares = list(options.rates) if isinstance(options, Habitats) else []
        if clash := set(shares) & set(COLUMNS):
            raise ValueError(
                f"A habitat is named {clash.pop()!r}, as a column is. Give another "
                "name."
            )
        rate = _own_rate(search, widths) if r is None else signed_number("r", r)
        choices, V = _work_down(search, widths, rate)
        g, _, _, b, mu, *times = choices.T
        kept = len(sizes) if g[-2] == 0 else int(sizes.searchsorted(largest)) + 1
        if g[-2] == 0 or _few_get_there(choices[kept:], widths[kept:], V[kept:], rate):
            break
    else:
        raise ValueError(
            f"largest is {largest:g}, and the animal is still growing at {top:g}. Give "
            "a larger size, or an option with births and no growth."
            + ("" if extend else " Or try extend=True.")
        )
    names = ["growing adult", "juvenile", "non-growing adult"]
    stage = np.select([(g > 0) & (b > 0), g > 0, b > 0], names, "idle")
    columns = [sizes, V, g, b, mu, stage, *times]
    table = pd.DataFrame(dict(zip([*COLUMNS, *shares], columns, strict=True)))[:kept]
    return LifeHistory(table, rate, _euler_lotka(choices, widths, rate), float(V[0]))


def best_option(
    options: SmoothOptions | Habitats, size: float, V: float, r: float
) -> Choice:
    r"""Return the growing option that minimises :math:`(r + \mu - b/V)/g` (eq. 2).

    This holds only for the paper's `expected_young`, so it takes no other.

    Parameters
    ----------
    options : SmoothOptions or Habitats
        What the animal can do.
    size : float
        Its size.
    V : float
        Its reproductive value, in offspring. It cannot be less than the value of not
        growing at all, or eq. 2 has no minimum.
    r : float
        The population's growth rate, per unit time.
    """
    V, r = number("V", V, zero_ok=False), signed_number("r", r)

    @np.errstate(divide="ignore", invalid="ignore")
    def score(g: Floats, b: Floats, mu: Floats) -> Floats:
        stopping = np.where(mu + r < 0, np.inf, model.adult_value(b, mu, r))
        if (stopping[g == 0] > 1.000001 * V).any():
            raise ValueError(
                f"V is {V:g}, but an animal that stops growing is worth more. Give a "
                "value from solve."
            )
        return np.where(g > 0, -model.cost_of_growth(g, b, mu, r, V), -np.inf)

    search = searcher(options, np.array([number("size", size)]), as_they_are)
    g, b, mu = search(0, score)[:3].tolist()
    if g == 0:
        raise ValueError(f"At size {size:g} no option gives growth. Give another size.")
    return Choice(g, b, mu, float(model.cost_of_growth(g, b, mu, r, V)))


class _UnboundedError(ValueError):
    """At this r an animal gains by waiting, so its value is infinite."""


@np.errstate(all="ignore")  # a size with no growth is never passed
def _few_get_there(choices: Floats, widths: Floats, V: Floats, r: float) -> bool:
    """Say whether the last of these sizes adds next to nothing to V at the first."""
    g, _, mu = choices[:-1].T[:3]
    survival = np.exp(-np.sum(model.loss_rate(mu, r) * widths[:-1] / g))
    return len(V) > 1 and bool(survival * V.max() < 1e-6 * V[0])


def _own_rate(search: Search, widths: Floats) -> float:
    """Return the r that the best behaviour for r produces.

    Each pass improves the behaviour, so r* rises to it in a few. A pass can land where
    V has no bound, and then we back away towards a rate known to be too high.
    """
    rate, too_low, too_high = 0.0, -math.inf, math.inf
    for _ in range(40):
        try:
            choices, V = _work_down(search, widths, rate)
        except _UnboundedError:
            too_low = following = rate
        else:
            following = _euler_lotka(choices, widths, rate)
            if abs(following - rate) <= 1e-9 * choices[:, 2].max():
                return following
            if V[0] < 1:
                too_high = rate
        if following <= too_low:
            following = (too_low + too_high) / 2 if too_high < math.inf else too_low + 1
        rate = following
    raise ValueError(
        f"No r makes a newborn worth 1: below {rate:.3g}, waiting pays and "
        "reproductive value has no bound. Give r, or options with more births."
    )


def _value(g: Any, b: Any, loss: Any, width: float, weight: float, later: float) -> Any:
    """Solve eq. 1 for V, where dV/ds is weight (later - V)/width. g may be 0."""
    pace = weight * g / width
    return (b + pace * later) / (loss + pace + 1e-300)  # 0 for an idle, safe animal


def _ahead(values: list[float], growing: bool) -> tuple[float, float]:
    """Return the backward difference's terms, from the values at larger sizes."""
    # V can jump at a size where growth stops, and no difference may reach across that.
    if len(values) > 2 and (growing or values[-1] <= values[-2] <= 1.25 * values[-1]):
        return 1.5, max(0.0, (4 * values[-1] - values[-2]) / 3)
    return 1.0, values[-1]


def _work_down(search: Search, widths: Floats, r: float) -> tuple[Floats, Floats]:
    """Return the best option and V, at each size."""

    def score(g: Floats, b: Floats, mu: Floats) -> Any:
        loss = model.loss_rate(mu, r)
        if loss.min() <= 0:
            leaving = loss + weight * g / widths[k]
            if ((leaving < 0) | ((leaving == 0) & (b > 0))).any():
                raise _UnboundedError(
                    f"With r = {r:g} and an option whose mortality is {mu.min():g}, "
                    "reproductive value has no bound. Give an r above minus that."
                )
        return _value(g, b, loss, widths[k], weight, later)

    values, choices, g = [0.0], [], 0.0
    for k in reversed(range(len(widths))):
        weight, later = _ahead(values, g > 0)
        choices.append(search(k, score))
        g, b, mu = choices[-1][:3].tolist()
        values.append(_value(g, b, model.loss_rate(mu, r), widths[k], weight, later))
    if values[-1] == 0:
        raise ValueError(
            "A newborn can never give birth with these options. Give one with births "
            "at a size that it can reach."
        )
    return np.array(choices[::-1]), np.array(values[:0:-1])


def _euler_lotka(choices: Floats, widths: Floats, guess: float) -> float:
    """Return the r at which this behaviour makes a newborn worth 1."""
    lived = np.append(choices[:, 0], 0).argmin() + 1  # up to the first g of 0
    g, b, mu = choices[:lived].T[:3]

    def surplus(r: float) -> float:
        rows = np.c_[choices[:, :2], model.loss_rate(choices[:, 2], r), widths]
        values, growing = [0.0], False
        for g, b, loss, width in rows[::-1].tolist():
            values.append(_value(g, b, loss, width, *_ahead(values, growing)))
            growing = g > 0
        return values[-1] - 1 if values[-1] < 1e300 else 1e300

    # The last stage lasts for ever, so its worth has no bound as r falls to -μ.
    floor, low = -(mu + g / widths[:lived]).min(), guess
    for _ in range(60):
        if surplus(low) >= 0:
            return float(brentq(surplus, low, max(low, 0) + b.max() + 1, xtol=1e-14))
        low = (low + floor) / 2
    return float(low)
