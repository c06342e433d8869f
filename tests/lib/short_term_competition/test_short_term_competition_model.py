"""Each closed solution and fast form is held to the equations in model.py.

After a deliberate change to the model, each failure here names what to bring into line.
"""

import numpy as np
import pytest

import predprey.short_term_competition as stc
from predprey.short_term_competition import model
from predprey.short_term_competition._trials import Trials

# No two values are equal, so that one cannot stand in for another.
X = stc.Predator(a1=0.6, a2=1.2, h1=0.01, h2=0.03, b1=1.5, b2=0.7)
LEVELS = [0, 10, 30, 90]
OFFERED = np.array([(x, y) for x in LEVELS for y in LEVELS if x or y], float).T
START = (90, 30)


def mend(what):
    return f"Bring {what} into line with short_term_competition/model.py."


def as_fitted(replaced):
    values = {"a1": np.log(X.a1), "a2": np.log(X.a2), "h1": X.h1, "h2": X.h2}
    return Trials(OFFERED, np.zeros_like(OFFERED), replaced).expected(values)


def test_the_fitted_form_of_eq_1():
    rates = np.array(stc.capture_rates(X, *OFFERED))
    assert as_fitted(True) == pytest.approx(rates, 1e-7), mend("catch in _trials.py")


def test_the_fitted_form_of_eq_2():
    visits = [stc.deplete(X, R, "opportunistic", stc.FixedTime(1)) for R in OFFERED.T]
    eaten = OFFERED - np.transpose([visit.final for visit in visits])
    assert as_fitted(False) == pytest.approx(eaten), mend("catch in _trials.py")


def test_the_patch_loses_what_the_predators_catch():
    change = np.multiply(model.depletion_rates(X, *START, 4), START)
    caught = 4 * np.array(model.capture_rates(X, *START))
    assert -change == pytest.approx(caught), mend("eq. 2")


def test_both_diets_yield_alike_at_the_threshold():
    R1 = model.diet_threshold(X)
    narrow, broad = (model.yield_rate(X, R1, R2) for R2 in (0, 40))
    assert narrow == pytest.approx(broad), mend("diet_threshold (and _checked.py)")


def test_a_visit_ends_on_the_giving_up_isocline():
    for Y_hat in (15, 30):  # a poor habitat and a rich one
        R1, R2 = stc.deplete(X, START, "opportunistic", stc.MarginalValue(Y_hat)).final
        edge = model.giving_up_isocline(X, Y_hat, R2)
        assert edge == pytest.approx(R1), mend("giving_up_isocline (and _checked.py)")


def test_a_fixed_number_is_the_catch_that_the_solver_expects():
    left = stc.deplete(X, START, "opportunistic", stc.FixedNumber(9)).final
    caught = sum(START) - sum(left)
    assert caught == pytest.approx(9), mend("the empty patch in _depletion.py")
    assert model.fixed_number(caught - 1, 9) > 0 > model.fixed_number(caught + 1, 9)


def test_a_fixed_time_is_where_the_solver_stops():
    end = stc.deplete(X, START, "opportunistic", stc.FixedTime(0.5)).duration
    before, after = (model.fixed_time(end * x, 0.5) for x in (0.999, 1.001))
    assert before > 0 > after, mend("the end of the span in _depletion.py")


def test_the_equations_for_two_prey_are_those_for_any_number():
    C = model.functional_response(X, np.array(START), 4)
    assert model.capture_rates(X, *START) == pytest.approx(C), mend("risks")
    Y = model.energy_yield(X, C)
    assert model.yield_rate(X, *START) == pytest.approx(Y), mend("yield_rate")
