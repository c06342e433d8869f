"""The equations of Holt and Kotler (1987), in the paper's order.

P predators feed in a patch that holds R1 of prey 1 and R2 of prey 2. `x` is a
``Predator``, with attack rates a, handling times h and values b. A selective predator
ignores prey 2, and so feeds as if R2 were 0. Y_hat is the habitat's average yield.

The first two functions hold for any number of prey, and a solver takes yours in their
place. The rest are for the paper's two prey. Of those, the first four write the same
equations out for speed, and the threshold and the isocline solve them.

``_depletion.py`` integrates eq. 2, and so has no need of its solution, eqs. 3 and 4.
``_trials.py`` has a fast form of eqs. 1 and 2, for fitting them to data.
"""

from predprey._checks import Floats, Value
from ._parameters import Predator


def functional_response(x: Predator, R: Floats, P: float) -> Floats:
    """Return C, one predator's catch of each prey in unit time, whatever P (eq. 1)."""
    found = x.a * R
    return found / (1 + sum(x.h * found))


def energy_yield(x: Predator, C: Floats) -> float:
    """Return Y, the energy in unit time from the catches C (eqs. 5 and 6)."""
    return sum(x.b * C)


def risks(x: Predator, R1: Value, R2: Value) -> tuple[Value, Value]:
    """Return each item's risk from one predator, per unit time (eq. 1 over R_i)."""
    searching = 1 / (1 + x.a1 * x.h1 * R1 + x.a2 * x.h2 * R2)
    return x.a1 * searching, x.a2 * searching


def capture_rates(x: Predator, R1: Value, R2: Value) -> tuple[Value, Value]:
    """Return C1 and C2, the prey that one predator catches in unit time (eq. 1)."""
    risk1, risk2 = risks(x, R1, R2)
    return risk1 * R1, risk2 * R2


def depletion_rates(x: Predator, R1: float, R2: float, P: float) -> tuple[float, float]:
    """Return each prey's change per head, per unit time (eq. 2 over R_i)."""
    risk1, risk2 = risks(x, R1, R2)
    return -risk1 * P, -risk2 * P


def yield_rate(x: Predator, R1: Value, R2: Value) -> Value:
    """Return Y, in energy per unit time (eq. 5; with R2 = 0 it is eq. 6)."""
    C1, C2 = capture_rates(x, R1, R2)
    return x.b1 * C1 + x.b2 * C2


def diet_threshold(x: Predator) -> float:
    """Return R1*, the number of prey 1 above which prey 2 is best ignored (eq. 7)."""
    return x.b2 / (x.a1 * (x.b1 * x.h2 - x.b2 * x.h1))


def marginal_value(Y: float, Y_hat: float) -> float:
    """Return a reason to stay: above 0 while the yield beats the average (Fig. 3)."""
    return Y - Y_hat


def giving_up_isocline(x: Predator, Y_hat: float, R2: Floats) -> Floats:
    """Return the number of prey 1 at which eq. 5 equals Y_hat (Figs. 2 and 5)."""
    worth1, worth2 = x.a1 * (x.b1 - Y_hat * x.h1), x.a2 * (x.b2 - Y_hat * x.h2)
    return (Y_hat - worth2 * R2) / worth1


def fixed_number(caught: float, catch: float) -> float:
    """Return a reason to stay: the prey that each predator has yet to take (Fig. 6)."""
    return catch - caught


def fixed_time(t: float, duration: float) -> float:
    """Return a reason to stay: the time that is left."""
    return duration - t
