import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, linprog, minimize

import predprey.life_history as lh
from support import quick

# Grow at 2 with mortality 0.3, or stop and have 0.5 s young with mortality 0.4.
TWO = lh.Habitats({"feed": lambda s: (2, 0, 0.3), "nest": lambda s: (0, 0.5 * s, 0.4)})


def mortality(s, g, b):
    x, y = g / (8 * s**0.5), b / (0.1 * s)
    return 0.15 + 0.3 * x + 1.2 * x**2 + 0.4 * y + 0.5 * y**2


def budget(s, g, b):
    return g / (8 * s**0.5) + b / (0.1 * s) - 1


SMOOTH = lh.SmoothOptions(mortality, budget)


def closed_form(r):
    """The size at maturity, and a newborn's value, for TWO."""
    mature = 2 / (0.3 + r)
    return mature, 0.5 * mature / (0.4 + r) * math.exp(-(0.3 + r) * (mature - 1) / 2)


@pytest.mark.parametrize("r", [-0.1, 0, 0.2, None])
def test_two_habitats_match_the_closed_form(r):
    life = lh.solve(TWO, 1, 30, r=r, classes=1500)
    if r is None:
        r = brentq(lambda r: closed_form(r)[1] - 1, 0, 1)
        assert (life.r, life.r_star) == pytest.approx((r, r), abs=2e-3)
        assert life.newborn_value == pytest.approx(1)
    mature, value = closed_form(r)
    assert (life.lived.s.iloc[-1], life.newborn_value) == pytest.approx(
        (mature, value), 5e-3
    )
    assert list(life.lived.stage.unique()) == ["juvenile", "non-growing adult"]
    age = (mature - 1) / 2
    expected = brentq(
        lambda x: 0.5 * mature * math.exp(-(0.3 + x) * age) / (0.4 + x) - 1, 0, 1
    )
    assert life.r_star == pytest.approx(expected, abs=2e-3)


@pytest.fixture(scope="module")
def life():
    return lh.solve(SMOOTH, 1, 1000, r=0.05, classes=400)


def test_the_smooth_set_matches_its_closed_forms(life):
    stages = dict(list(life.table.groupby("stage", sort=False)))
    assert list(stages) == ["juvenile", "growing adult", "non-growing adult"]
    young, old = stages["juvenile"], stages["non-growing adult"]
    assert list(young.g / (8 * young.s**0.5)) == pytest.approx(
        [(0.2 / 1.2) ** 0.5] * len(young), 1e-3
    )
    assert list(old.b / (0.1 * old.s)) == pytest.approx(
        [(0.2 / 0.5) ** 0.5] * len(old), 1e-3
    )
    slope = (0.3 + 2 * (0.2 * 1.2) ** 0.5) / 8
    assert np.diff(np.log(young.V)) == pytest.approx(
        2 * slope * np.diff(young.s**0.5), 1e-3
    )


def test_smooth_growth_fades_out_where_a_gram_costs_what_it_adds(life):
    # V is then in proportion to s, and the first unit of growth costs 0.3/(8 √s).
    assert life.lived.s.iloc[-1] == pytest.approx((8 / 0.3) ** 2, rel=0.035)  # 2 steps
    assert life.lived.g.iloc[-2] < 0.02 * life.lived.g.max()


def test_a_jump_in_mortality_stops_growth_just_short_of_it():
    fished = lh.Habitats(
        {**TWO.rates, "nest": lambda s: (0, 0.5 * s, 0.4 + 9 * (s > 4))}
    )
    life = lh.solve(fished, 1, 30, r=0, classes=1000)
    assert life.newborn_value == pytest.approx(5 * math.exp(-0.45), rel=0.003)


def value_by_age(table, r, faster=1.0, more=1.0):
    """Integrate a life through time, for a policy scaled from the table's."""
    sizes, best_g, best_b = (table[name].to_numpy() for name in ("s", "g", "b"))

    def change(_, state):
        s, alive, _ = state
        g, b = faster * np.interp(s, sizes, best_g), more * np.interp(s, sizes, best_b)
        return g, -(mortality(s, g, b) + r) * alive, b * alive

    return solve_ivp(change, (0, 60), [1, 1, 0], rtol=1e-7, atol=1e-10).y[2, -1]


def test_no_nearby_policy_does_better(life):
    best = value_by_age(life.table, life.r)
    assert best == pytest.approx(life.newborn_value, rel=0.01)
    assert value_by_age(life.table, life.r_star) == pytest.approx(1, rel=0.01)
    for faster, more in [(0.85, 1), (1.15, 1), (1, 0.85), (1, 1.15), (1.1, 0.9)]:
        assert value_by_age(life.table, life.r, faster, more) < best


@pytest.mark.parametrize("V", [3, 6, 7])
def test_a_curved_constraint_that_binds(V):
    def circle(s, g, b):
        return np.hypot(g / 12, b / 1.2) - 1

    ours = lh.best_option(lh.SmoothOptions(mortality, circle), 50, V + 5, 0.3)
    theirs = minimize(
        lambda x: 100 * (0.3 + mortality(50, *x) - x[1] / (V + 5)) / x[0],
        [5, 0.5],
        bounds=[(0.1, 12), (0, 2)],
        constraints={"type": "ineq", "fun": lambda x: -circle(50, *x)},
        tol=1e-12,
    )
    assert circle(50, ours.g, ours.b) == pytest.approx(0, abs=1e-4)
    assert ours.slope == pytest.approx(theirs.fun / 100, rel=1e-3)


@quick
@given(st.integers(0, 10**6))
def test_the_best_mixture_matches_a_linear_programme(seed):
    rates = np.random.default_rng(seed).uniform(0.1, 1, (4, 3))
    limit = np.median(rates[:, :2].sum(axis=1))
    habitats = {str(k): lambda s, row=row: row for k, row in enumerate(rates)}
    ours = lh.best_option(
        lh.Habitats(habitats, lambda s, g, b: g + b - limit), 1, 4, 0.1
    )
    # Dividing the shares of time by g makes the ratio linear.
    g, b, mu = rates.T
    theirs = linprog(0.1 + mu - b / 4, [g + b - limit], [0], [g], [1])
    assert ours.slope == pytest.approx(theirs.fun, abs=1e-7)


@settings(quick, max_examples=8)
@given(st.floats(0.5, 2), st.floats(-0.05, 0.3))
def test_value_never_falls_along_a_life(danger, r):
    options = lh.SmoothOptions(lambda s, g, b: danger * mortality(s, g, b), budget)
    assert (np.diff(lh.solve(options, 1, 9000, r=r, classes=60).lived.V) > 0).all()


def test_a_refuge_without_deaths_or_births_is_never_chosen():
    life = lh.solve(
        lh.Habitats({**TWO.rates, "refuge": lambda s: (0, 0, 0)}), 1, 30, r=0
    )
    assert (life.table.refuge == 0).all() and (
        life.table.feed + life.table.nest == 1
    ).all()


@pytest.mark.parametrize(
    "options",
    [
        lh.SmoothOptions(lambda s, g, b: 3 * mortality(s, g, b), budget),
        lh.Habitats({**TWO.rates, "nest": lambda s: (0, 0.5 * s, 0)}),
        lh.Habitats(
            {
                "only": lambda s: np.where(
                    s < 10, [[2], [0], [0.05]], [[0], [0.1], [0.4]]
                )
            }
        ),
    ],
    ids=["declining", "immortal adults", "a safe stage that must end"],
)
def test_r_is_found_beside_rates_at_which_value_has_no_bound(options):
    assert lh.solve(options, 1, 300, classes=60).newborn_value == pytest.approx(1)


def test_a_constraint_that_never_binds_changes_nothing():
    def solved(limit):
        options = lh.SmoothOptions(
            lambda s, g, b: 0.1 + 0.1 * g + g**2 + (b / s) ** 2,
            lambda s, g, b: g + b - limit,
        )
        return lh.solve(options, 1, 30, r=0.2, classes=60).table[["V", "g", "b"]]

    assert solved(1e5).to_numpy() == pytest.approx(solved(30).to_numpy(), 1e-3, 1e-3)


@pytest.mark.filterwarnings("error")
def test_a_constraint_may_be_undefined_beyond_the_set():
    root = lh.SmoothOptions(mortality, lambda s, g, b: b / 5 - np.sqrt(1 - g / 60))
    expected = lh.best_option(SMOOTH, 50, 20, 0.05)
    assert lh.best_option(root, 50, 20, 0.05) == pytest.approx(expected, 1e-3)


def test_mixtures_reach_a_curved_boundary():
    habitats = {
        "a": lambda s: (1, 0, 0.5),
        "b": lambda s: (3, 2, 0.6),
        "c": lambda s: (0, 1, 0.5),
    }
    ours = lh.best_option(
        lh.Habitats(habitats, lambda s, g, b: np.hypot(g, b) - 2), 1, 3, 0
    )
    g, b, mu = (
        np.random.default_rng(0).dirichlet([1] * 3, 10**5)
        @ [f(1) for f in habitats.values()]
    ).T
    best = ((mu - b / 3) / g)[np.hypot(g, b) <= 2].min()
    assert ours.slope == pytest.approx(best, abs=0.002)


def solve(mortality=mortality, constraint=budget, **options):
    return lh.solve(
        lh.SmoothOptions(mortality, constraint), 1, 200, classes=20, **options
    )


def among(constraint=None, **rates):
    return lh.solve(lh.Habitats(rates, constraint), 1, 30, classes=20)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: among(feed=TWO.rates["feed"]), "never give birth"),
        (lambda: among(both=lambda s: (1, 0.1 * s, 0.2)), "still growing"),
        (lambda: lh.solve(TWO, 1, 3, r=0), "largest is 3.*still growing"),
        (
            lambda: lh.solve(lh.Habitats({"a": lambda s: (0, 1, 0)}), 1, 9, r=0),
            "no bound",
        ),
        (lambda: solve(r=-0.2), "r = -0.2.*mortality is 0.15"),
        (lambda: among(lambda s, g, b: 1, **TWO.rates), "allows no habitat"),
        (lambda: solve(constraint=lambda s, g, b: g + b + 1), "allows no option"),
        (lambda: solve(constraint=lambda s, g, b: g - 1), "no limit on births"),
        (lambda: solve(lambda s, g, b: g - 1), "mortality is -1"),
        (lambda: solve(lambda s, g, b: 1 if g > 1 else 2), "np.where"),
        (lambda: solve(lambda s, g, b: g * math.nan), "mortality is nan at size"),
        (lambda: among(odd=lambda s: (-1, 1, 1)), "g in 'odd' is -1"),
        (lambda: among(odd=lambda s: (1, 1)), "Habitat 'odd' failed"),
        (lambda: among(V=lambda s: (0, 1, 1)), "named 'V'"),
        (among, "rates is {}"),
        (lambda: lh.solve(lh.Habitats(None), 1, 2), "rates is None"),
        (lambda: solve(constraint=lambda s, g, b: g + b <= 1), "True or False"),
        (lambda: lh.best_option(SMOOTH, 50, 1, 0), "V is 1, but"),
        (
            lambda: among(nest=lambda s: (0, 0.1, 1), hide=lambda s: (0, 0, 0.1)),
            "No r makes",
        ),
        (lambda: solve(r=math.inf), "r is inf"),
        (lambda: lh.solve(TWO, 5, 2), "largest is 2"),
        (lambda: lh.solve(TWO, 0, 2), "newborn is 0"),
        (lambda: lh.solve(mortality, 1, 2), "Give SmoothOptions or Habitats"),
        (
            lambda: lh.best_option(lh.Habitats({"a": lambda s: (0, 1, 1)}), 1, 1, 0),
            "no option",
        ),
    ],
)
def test_a_problem_with_no_solution_is_explained(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
