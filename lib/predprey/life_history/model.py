"""The equations of Skalski (2001), chapter 1: growth, births and deaths, by size.

An animal of size s picks its rate of growth g (size per time) and of births b (young
per time), which set its mortality mu. V is its reproductive value, in young, and r is
the population's growth rate. The paper has no formula for mu(s, g, b) or for the
constraint h(s, g, b) <= 0, so you give those.

Eq. 1 is the limit of `expected_young`, and ``_solver.py`` has it solved for V. `solve`
also takes your own `expected_young`, but the other functions here do not follow it.
"""

from predprey._checks import Floats


def expected_young(b: Floats, mu: Floats, time: Floats, later: Floats) -> Floats:
    """V, in young, of an animal that is worth `later` if it survives a short `time`.

    This is the recursion before eq. 1, with r = 0. A step in size takes Δs/g.
    """
    return b * time + (1 - mu * time) * later


def loss_rate(mu: Floats, r: float) -> Floats:
    """Share of its value that an animal loses to death and delay, per unit time."""
    return r + mu


def net_young(g: Floats, b: Floats, mu: Floats, r: float, V: float) -> Floats:
    """Young gained less young put at risk, per unit of size grown (eq. 1).

    The best option makes it greatest, and it is then -dV/ds. With the sign changed
    that is eq. 7, or eq. 6 for a juvenile, whose b is 0.
    """
    return b / g - loss_rate(mu, r) / g * V


def cost_of_growth(g: Floats, b: Floats, mu: Floats, r: float, V: float) -> Floats:
    """(r + mu - b/V)/g, per unit size (eq. 2). Its least value is (dV/ds)/V."""
    return -net_young(g, b, mu, r, V) / V


def plane(g: Floats, b: Floats, slope: float, r: float, V: float) -> Floats:
    """Mortality, per unit time, at which growth would cost `slope` (eq. 4).

    At the least slope it holds the best option (eq. 3), touches a smooth set of
    options (eq. 5), and holds every habitat of an ideal free distribution (eq. 8).
    """
    return slope * g + b / V - r


def adult_value(b: Floats, mu: Floats, r: float) -> Floats:
    """V, in young, of an animal that has stopped growing (after eq. 7)."""
    return b / loss_rate(mu, r)
