"""A reader's own parts, against the paper's closed forms and against sums by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import predprey.search_bias as sb
from predprey.search_bias import model
from predprey.search_bias._equations import PARTS, equations_with

pytestmark = pytest.mark.filterwarnings("error")
X = sb.Predator(1.5, 0.8, 0.012, 0.009, 0.1, 0.2, 0.13, 0.01)
BIRDS = sb.Prey(0.3, 0.07, 40, 60)
STATE = np.array([17.0, 11.0, 3.0])


def reworded(name):
    """Return the paper's part, in a form that is not recognised as the paper's."""
    parts = {name: lambda *arguments: getattr(model, name)(*arguments)}
    assert equations_with(parts) is not model
    return parts


def handling(h_g, h_s):
    return dict(
        ground_risk=lambda x, G: x.mu_g / (1 + h_g * x.mu_g * G),
        shrub_risk=lambda x, S: x.mu_s / (1 + h_s * x.mu_s * S),
    )


def by_hand(state, h_g=0, h_s=0, z=0, power=1):
    """Eqs. 1-3 with a disc equation in each stratum, and another rule of attention."""
    G, S, P = state
    eaten_g, eaten_s = G / (1 / 0.012 + h_g * G), S / (1 / 0.009 + h_s * S)
    ground = 1.5 * G * np.exp(z * (eaten_g - 0.1))
    p = ground / (ground + 0.8 * S**power * np.exp(z * (eaten_s - 0.2)))
    return np.array(
        [
            0.3 * G * (1 - G / 40) - p * eaten_g * P,
            0.07 * S * (1 - S / 60) - (1 - p) * eaten_s * P,
            P * (0.13 * (p * (eaten_g - 0.1) + (1 - p) * (eaten_s - 0.2)) - 0.01),
        ]
    )


def results(**changes):
    return [
        sb.growth_rates(X, BIRDS, [0, 0, 17], [0, 5, 11], 3, **changes),
        *(sb.direct_effects(X, BIRDS, G, 0, 3, **changes) for G in (0, 5)),
        sb.direct_effects(X, BIRDS, *STATE, **changes),
        sb.intercepts(X, 0.004, **changes),
        sb.isocline(X, 0.004, **changes),
        sb.isocline(X, adaptation=math.inf, **changes),
        sb.equilibria(X, BIRDS, **changes),
        sb.time_series(X, BIRDS, STATE, 50, **changes),
    ]


def test_the_papers_parts_keep_the_closed_forms():
    def ground_risk(x, G):
        return x.mu_g

    assert equations_with(dict(ground_risk=ground_risk)) is model


@pytest.mark.parametrize("name", PARTS)
def test_the_general_path_agrees_with_the_closed_forms(name):
    for general, closed in zip(results(**reworded(name)), results(), strict=True):
        assert np.array(general) == pytest.approx(np.array(closed), rel=1e-6, abs=1e-7)


@pytest.mark.slow
def test_the_search_finds_every_root_of_the_cubic():
    rng = np.random.default_rng(0)
    cases = [(replace(X, alpha_g=0.08, e=0.1), sb.Prey(0.3, 0.02, 40, 50))]
    for _ in range(40):
        birds = sb.Prey(*10 ** rng.uniform(-1, 1, 2), *10 ** rng.uniform(0, 2, 2))
        cases.append((sb.Predator(*10 ** rng.uniform(-1, 1, 8)), birds))
    assert len(sb.equilibria(*cases[0])) == 9
    for case in cases:
        found = np.array(sb.equilibria(*case, **reworded("attention")))
        assert found == pytest.approx(np.array(sb.equilibria(*case)), abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "form"),
    [
        (handling(1, 2), dict(h_g=1, h_s=2)),
        (dict(adaptation=10), dict(z=10)),
        (dict(adaptation=10, **handling(1, 2)), dict(z=10, h_g=1, h_s=2)),
        # This one depends on the numbers of nests, and not just on their mixture.
        (dict(attention=lambda x, G, S: G / (G + S**2 * 0.8 / 1.5)), dict(power=2)),
    ],
)
def test_another_form_reaches_every_solver(changes, form):
    def change(state):
        return by_hand(state, **form)

    assert sb.growth_rates(X, BIRDS, *STATE, **changes) * STATE == pytest.approx(
        change(STATE)
    )
    slopes = [change(STATE + 1e-20j * step).imag / 1e-20 for step in np.eye(3)]
    effects = sb.direct_effects(X, BIRDS, *STATE, **changes)
    assert effects == pytest.approx(np.transpose(slopes), abs=1e-9)
    G, S = sb.isocline(X, **changes)
    assert change((G, S, 1))[2] == pytest.approx(0, abs=1e-10)
    assert sb.predator_growth(X, G, S, **changes) == pytest.approx(0, abs=1e-10)
    run = sb.time_series(X, BIRDS, STATE, 3000, **changes)
    options = dict(t_eval=run.time, rtol=1e-10, atol=1e-10)
    plain = solve_ivp(lambda _, now: change(now), (0, 3000), STATE, **options).y.T
    assert run.iloc[:, 1:].to_numpy() == pytest.approx(plain, rel=1e-5)
    (rest,) = (each for each in sb.equilibria(X, BIRDS, **changes) if each.stable)
    assert rest[:3] == pytest.approx(plain[-1], rel=1e-4)


def test_a_stratum_that_is_too_slow_to_pay_has_no_intercept():
    need = 0.1 + 0.01 / 0.13
    G_alone, S_alone = sb.intercepts(X, **handling(1, 4))
    assert G_alone == pytest.approx(need / (0.012 * (1 - need))) and math.isnan(S_alone)
    G, S = sb.isocline(X, **handling(1, 4))
    assert G[0] == pytest.approx(G_alone) and math.isnan(S[-1])
    assert np.isnan(sb.isocline(X, **handling(9, 9))).all()
    assert all(rest.P == 0 for rest in sb.equilibria(X, BIRDS, **handling(9, 9)))


def test_birds_may_pass_their_K_and_have_a_threshold():
    def allee(x, birds, G, P, p):
        return 0.1 * (G / 10 - 1) * (1 - G / 100) - x.mu_g * p * P

    rests = sb.equilibria(X, BIRDS, ground_growth=allee)
    assert [x.G for x in rests if x.S == x.P == 0] == pytest.approx([0, 10, 100])
    run = sb.time_series(X, BIRDS, (11, 0, 0), 500, ground_growth=allee)
    assert run.G.iloc[-1] == pytest.approx(100)


def ground_risk(x, G):
    return x.mu_g


def test_an_edited_part_calls_the_risk_that_is_given_with_it():
    def net_returns(x, G, S):
        return ground_risk(x, G) * G, x.mu_s * S

    parts = dict(net_returns=net_returns, ground_risk=lambda x, G: 1)
    assert sb.predator_growth(X, 2, 0, **parts) == pytest.approx(0.13 * 2 - 0.01)


def test_a_part_may_have_an_if_or_be_constant_or_be_zero_over_zero():
    def fussy(x, G, S):
        return 1 if G > S else 0.5

    assert list(sb.attention(X, [3, 1], 2, attention=fussy)) == [1, 0.5]
    assert list(sb.attention(X, [3, 1], 2, attention=lambda x, G, S: 0.2)) == [0.2] * 2
    ivlev = dict(ground_risk=lambda x, G: (1 - np.exp(-x.mu_g * G)) / G)
    rates = sb.growth_rates(X, BIRDS, 0, 0, 10, **ivlev)
    assert rates[0] == pytest.approx(0.3 - 0.12, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict(attention=lambda x, G, S: G / S), "attention gives 1.5.* at G = 17, S ="),
        (dict(shrub_risk=lambda x, S: -1), "shrub_risk gives -1 at S = 11"),
        (dict(net_returns=lambda x, G, S: (G, np.log(-S))), "net_returns gives nan"),
        (dict(predator_growth=sb.predator_growth), r"as predator_growth\(x, G, S, p"),
        (dict(intercepts=model.intercepts), "'intercepts' is neither.*ground_risk"),
        (dict(adaptation=math.inf), "adaptation is inf.*large finite"),
        pytest.param(
            dict(attention=lambda x, G, S: float(G > S)),
            "stuck at time",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_an_impossible_part_gets_a_sentence(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        sb.time_series(X, BIRDS, STATE, 400, **changes)


def test_growth_without_limit_gets_a_sentence():
    with pytest.raises(ValueError, match="passes 1e100"):
        sb.time_series(X, BIRDS, (1, 0, 0), 400, ground_growth=lambda x, b, G, P, p: 1)
