"""The equations against numbers worked by hand, and the solver against them."""

import numpy as np
import pytest

import predprey.life_history as lh
from predprey.life_history import model

STALE = "Bring _value in lib/predprey/life_history/_solver.py into line with model.py."
R = 0.05
FISH = lh.Habitats(
    {
        "weeds": lambda s: (3 * s**0.5, 0, 0.45),
        "margin": lambda s: (3.2 * s**0.5, 0.07 * s, 0.8),
        "nest": lambda s: (0, 0.08 * s, 0.6),
    }
)


@pytest.fixture(scope="module")
def table():
    table = lh.solve(FISH, 1, 300, r=R, classes=600).table
    return table.assign(dV=np.gradient(table.V, table.s))


def middle(table, stage):
    rows = table[table.stage == stage]
    return rows.iloc[len(rows) // 2]


def test_the_equations_give_numbers_worked_by_hand():
    """If you meant to change an equation, work its number here out again."""
    rates = dict(g=2, b=4, mu=0.6, r=0.1, V=10)
    assert model.expected_young(b=4, mu=0.7, time=0.5, later=10) == pytest.approx(8.5)
    assert model.net_young(**rates) == pytest.approx(2 - 3.5)
    assert model.cost_of_growth(**rates) == pytest.approx(0.15)
    assert model.plane(g=2, b=4, slope=0.15, r=0.1, V=10) == pytest.approx(0.6)
    assert model.adult_value(b=5, mu=0.4, r=0.1) == pytest.approx(10)


@pytest.mark.parametrize("stage", ["juvenile", "growing adult"])
def test_the_solution_obeys_eqs_1_to_3(table, stage):
    s, V, g, b, mu, dV = middle(table, stage)[["s", "V", "g", "b", "mu", "dV"]]
    assert model.net_young(g, b, mu, R, V) == pytest.approx(-dV, 1e-3), STALE
    best = lh.best_option(FISH, s, V, R)
    assert best == pytest.approx((g, b, mu, dV / V), 1e-3), STALE
    assert model.plane(g, b, dV / V, R, V) == pytest.approx(mu, 1e-3), (
        "Bring model.plane into line with eq. 2."
    )


def test_the_solution_ends_at_the_value_of_an_adult(table):
    old = middle(table, "non-growing adult")
    assert model.adult_value(old.b, old.mu, R) == pytest.approx(old.V), STALE


def test_the_solver_follows_an_edit_to_the_loss_rate(monkeypatch):
    expected = lh.solve(FISH, 1, 300, r=2 * R, classes=30).newborn_value
    usual = model.loss_rate
    monkeypatch.setattr(model, "loss_rate", lambda mu, r: usual(mu, 2 * r))
    assert lh.solve(FISH, 1, 300, r=R, classes=30).newborn_value == expected


def test_eq_1_is_the_limit_of_the_recursion():
    g, b, mu, V, step = 2, 4, 0.7, 10, 1e-6
    gain = (model.expected_young(b, mu, step / g, V) - V) / step
    assert gain == pytest.approx(model.net_young(g, b, mu, 0, V)), (
        "Bring net_young into line with expected_young, and then _value in _solver.py."
    )
