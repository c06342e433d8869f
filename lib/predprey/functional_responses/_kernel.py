"""The compiled inner loops: Eqs. 1–5 of model.py, solved, and the search for a fit.

Every model is written as ``f = N / (search + handling * N)``, where `search` is the
time to find a prey at unit density and `handling` the time to deal with it. With an
exponent q, `search` is multiplied by N^−q. `exposure` is P·t, and `loss` is the rate of
other deaths times t.
"""

import math
from typing import cast

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey._compiled import COMPILED, compiled, inner
from ._overflow import exp, floats, log, log1p, retried

H2, BD, CM, HV, HQ = range(5)
# Each model's number here, and any exponent that it fixes.
MODELS = {"H2": (H2, 0.0), "BD": (BD, 0.0), "CM": (CM, 0.0), "HV": (HV, 0.0)}
MODELS |= {"H1": (H2, 0.0), "H3": (H2, 1.0), "HQ": (HQ, 0.0)}
REPLACED, DEPLETED, PARASITISED = range(3)
LOGNORMAL, BINOMIAL, POISSON = range(3)
# The depth of depletion that stands for no prey left at all.
RUN_OUT = 690.0
UNSOLVED = -1.0  # in place of a number eaten
# Gauss–Legendre nodes, each with its weight.
NODES = tuple(map(tuple, np.transpose(np.polynomial.legendre.leggauss(5)).tolist()))

Triple = tuple[float, float, float]
Four = tuple[float, float, float, float]
# Model, errors, supply of prey, a fixed q, mean rivals and mean log prey.
Problem = tuple[int, int, int, float, float, float]
# Each has one entry for each trial.
Design = tuple[Floats, Floats, Floats, Floats]  # prey, rivals, exposure, loss
Work = tuple[Floats, Floats, Floats, Floats, Floats]  # as `_deplete` names them


def prepare(design: Floats) -> tuple[Design, Work]:
    """Return a design's columns, and room to work: numba is slow to compile this."""
    columns = cast(Design, tuple(map(floats, design.T.copy())))
    return columns, cast(Work, tuple(map(floats, np.zeros((5, len(design))))))


@inner
def _time_costs(
    model: int, a: float, b: float, strength: float, rivals: float
) -> tuple[float, float]:
    """Eqs. 1–4 as search and handling times.

    `strength` is c or m. `rivals` is P − 1 or P for BD and CM, and ln P for HV.
    """
    if model == HQ:
        return 1.0 / a, b / a
    slowing = exp(strength * rivals) if model == HV else 1.0 + strength * rivals
    return slowing / a, b / a * (slowing if model == CM else 1.0)


@inner
def _fill_costs(model: int, parameters: Triple, rivals: Floats, work: Work) -> None:
    """Fill in each trial's search and handling times."""
    (a, b, strength), searches, handlings = parameters, work[0], work[1]
    for i in range(len(rivals)):
        searches[i], handlings[i] = _time_costs(model, a, b, strength, rivals[i])


@inner
def _deplete(design: Design, work: Work) -> None:
    """Solve Eq. 5 for the depth, ln(N(0)/N(t)), in the trials with no other deaths.

    Integrated, Eq. 5 is ``search * depth + handling * eaten = exposure``. Unlike the
    Lambert W form, this cannot overflow or lose digits when few prey are eaten. The
    left side is concave, so Newton's method climbs to the root from any lower bound.
    The trials take their steps in turn, which lets the processor overlap them.
    """
    offered, _, exposures, losses = design
    searches, handlings, floors, depths, eaten = work
    for i in range(len(offered)):
        if not losses[i]:
            search, exposure = searches[i], exposures[i]
            capacity = handlings[i] * offered[i]
            floor = max(exposure / (search + capacity), (exposure - capacity) / search)
            floors[i], eaten[i] = floor, UNSOLVED
            if floor > depths[i]:
                depths[i] = floor
    for sweep in range(100):
        solved = True
        for i in range(len(offered)):
            if eaten[i] != UNSOLVED:
                continue
            prey, search, depth = offered[i], searches[i], depths[i]
            capacity, share = handlings[i] * prey, -math.expm1(-depth)
            left = 1.0 - share
            per_slope = 1.0 / (search + capacity * left)
            step = (exposures[i] - search * depth - capacity * share) * per_slope
            if -0.5 < step < 0.5:  # near the root, allowing for curvature saves steps
                step *= 1.0 + 0.5 * step * capacity * left * per_slope
            tolerance = 2e-5 if depth > 1.0 else 2e-5 * depth
            if abs(step) <= tolerance or (left == 0.0 and depth == floors[i]):
                # The step left over is small enough to apply to second order.
                depths[i] = depth + step
                eaten[i] = prey * (share + left * step * (1.0 - 0.5 * step))
            else:
                depths[i], solved = max(depth + step, floors[i]), False
                if sweep == 99:
                    eaten[i] = prey * share
        if solved:
            break


@inner
def _deplete_with_exponent(
    search: float, handling: float, q: float, prey: float, exposure: float, guess: float
) -> Four:
    """Return the depth d, and its slopes against ln(search), handling and q.

    Eq. 5 integrates to ``search * u + handling * eaten = exposure``, where
    ``u = (exp(q d) − 1)/q`` and `search` is that at the start. For q > −1 the left side
    is concave in u, as in `_deplete`. For q < 0 the prey can run out, at u = −1/q.
    """
    capacity = handling * prey
    floor = max(exposure / (search + capacity), (exposure - capacity) / search)
    if q * floor <= -1.0 + 1e-15:
        return RUN_OUT, 0.0, 0.0, 0.0
    u = max(math.expm1(min(max(q * guess, -20.0), 20.0)) / q, floor)
    step = math.inf
    for _ in range(100):
        depth, growth = log1p(q * u) / q, 1.0 + q * u
        share = -math.expm1(-depth)
        slope = search * growth + capacity * (1.0 - share)
        if abs(step) <= 1e-6 * u * min(growth, 1.0):
            break
        step = (exposure - search * u - capacity * share) * growth / slope
        u = max(u + step, floor)
    # The slope of u against q, by its series where the difference would cancel.
    x = q * depth
    du_dq = (depth * growth - u) / q if abs(x) > 1e-4 else depth * depth * (0.5 + x / 3)
    return depth, -search * u / slope, -prey * share / slope, -search * du_dq / slope


@inner
def _passage(
    start: float, end: float, costs: Triple, exposure: float, loss: float
) -> Four:
    """Return the share of a trial spent between two depths, and its three slopes."""
    search, capacity, q = costs
    half = (end - start) / 2
    time = by_search = by_handling = by_q = 0.0
    for node, node_weight in NODES:
        depth = start + half * (1.0 + node)
        searching, left = search * exp(q * depth), math.exp(-depth)
        cost = searching + capacity * left
        removal = exposure + loss * cost
        weight = half * node_weight / removal
        slope = weight * exposure / removal
        time += weight * cost
        by_search += slope * searching
        by_handling += slope * left
        by_q += slope * searching * depth
    return time, by_search, by_handling, by_q


@inner
def _deplete_with_deaths(
    search: float, handling: float, q: float, prey: float, exposure: float, loss: float
) -> Four:
    """As `_deplete_with_exponent`, when prey also die of other causes.

    There is then no closed form, so the time to each depth is found by quadrature.
    """
    costs, width = (search, handling * prey, q), 1.0 / (1.0 + max(q, 0.0))
    start = time = by_search = by_handling = by_q = 0.0
    while True:
        part = _passage(start, start + width, costs, exposure, loss)
        if not time + part[0] < 1.0:
            break
        start += width
        if start > 40.0:
            return RUN_OUT, 0.0, 0.0, 0.0
        time, by_search = time + part[0], by_search + part[1]
        by_handling, by_q = by_handling + part[2], by_q + part[3]
    depth = start + width * (1.0 - time) / part[0]
    for _ in range(20):
        part = _passage(start, depth, costs, exposure, loss)
        cost = search * exp(q * depth) + costs[1] * math.exp(-depth)
        speed = exposure / cost + loss
        step = (1.0 - time - part[0]) * speed
        depth = min(max(depth + step, start), start + width)
        if abs(step) <= 1e-6 * depth:
            break
    by_search, by_handling = by_search + part[1], by_handling + part[2]
    by_q += part[3]
    return depth, -speed * by_search, -speed * by_handling * prey, -speed * by_q


@inner
def _any_trial(
    supply: int, costs: Triple, prey: float, exposure: float, loss: float, guess: float
) -> tuple[float, Four]:
    """Return the prey lost in any kind of trial, then the depth and its slopes.

    Where prey are not removed, the depth is the number of attacks on each.
    """
    search, handling, q = costs
    if supply != DEPLETED or exposure == 0.0:
        per_cost = 1.0 / (search + handling * prey)
        fall = -exposure * per_cost * per_cost
        found = (exposure * per_cost + loss, fall * search, fall * prey, 0.0)
    elif loss > 0.0:
        found = _deplete_with_deaths(search, handling, q, prey, exposure, loss)
    else:
        q = q if q else 1e-30
        found = _deplete_with_exponent(search, handling, q, prey, exposure, guess)
    return prey * (found[0] if supply == REPLACED else -math.expm1(-found[0])), found


def predict(
    model: int, parameters: Triple, q: float, design: Floats, supply: int
) -> Floats:
    """Return the prey lost at each row (prey, rivals, exposure, loss) of `design`."""
    columns, work = prepare(design)
    _predict(model, parameters, q, columns, supply, work)
    return np.asarray(work[-1])


@compiled
@retried
def _predict(
    model: int, parameters: Triple, q: float, design: Design, supply: int, work: Work
) -> None:
    offered, rivals, exposures, losses = design
    searches, handlings, _, _, eaten = work
    _fill_costs(model, parameters, rivals, work)
    if supply == DEPLETED and not q:
        _deplete(design, work)
    for i in range(len(offered)):
        prey, exposure, loss = offered[i], exposures[i], losses[i]
        if q or loss or supply == PARASITISED:
            if prey > 0.0:
                costs = (searches[i] * prey**-q, handlings[i], q)
                eaten[i] = _any_trial(supply, costs, prey, exposure, loss, 0.0)[0]
        elif supply == REPLACED:
            eaten[i] = exposure * prey / (searches[i] + handlings[i] * prey)


# The search does not move in (a, b, c), where the likelihood has curved ridges that run
# to infinity. Its three coordinates make those ridges straight and finite:
#   0. the log of the search time at the design's mean number of rivals;
#   1. the handling time there;
#   2. for BD and CM, the share of that search time lost to rivals; for HV, m;
#      for HQ, q.
# With an exponent, the search time and `a` are those at the design's middle density.


@inner
@retried
def _to_parameters(model: int, point: Triple, mean_rivals: float) -> Triple:
    """Turn the search's coordinates into (a, b, c or m)."""
    log_search, handling, strength = point
    if model in (BD, CM):
        strength = strength / ((1.0 - strength) * mean_rivals)
    slowing, handling_factor = _time_costs(model, 1.0, 1.0, strength, mean_rivals)
    a = slowing * exp(-log_search)
    return a, a * handling / handling_factor, strength


@inner
def _count_residual(
    errors: int, seen: float, eaten: float, prey: float, depth: float
) -> tuple[float, float]:
    """Return a count's deviance residual, and its fall as the prediction rises.

    Squared deviance residuals sum to minus twice the log-likelihood, plus a constant,
    so least squares serves counts too. The slope is against ln(eaten) for Poisson
    errors. For binomial errors it is against the depth of depletion, which keeps its
    digits when hardly any prey are expected to survive.
    """
    half = seen * log(seen / eaten) if seen > 0.0 else 0.0
    if errors == POISSON:
        half += eaten - seen
        score, information = seen - eaten, eaten
    else:
        if seen < prey:
            half += (prey - seen) * (math.log1p(-seen / prey) + depth)
        odds = prey * math.exp(-depth) / eaten
        score, information = seen * odds - (prey - seen), prey * odds
    if score * score < 1e-6 * information:
        # So near the prediction, the deviance is lost in rounding but is quadratic.
        return score / math.sqrt(information), math.sqrt(information)
    residual = math.copysign(math.sqrt(2.0 * max(half, 1e-300)), score)
    return residual, score / residual


@inner
@retried
def _linearise(
    problem: Problem, point: Triple, design: Design, mortality: float,
    weights: Floats, observed: Floats, work: Work,
) -> tuple[float, Triple, Triple, Triple]:  # fmt: skip
    """Return the sum of squares, J'r, and the diagonal and upper triangle of J'J."""
    model, errors, supply, q, mean_rivals, mean_log_prey = problem
    offered, rivals, exposures, losses = design
    searches, handlings, _, depths, solutions = work
    parameters = _to_parameters(model, point, mean_rivals)
    q = parameters[2] if model == HQ else q
    usual = model != HQ and q == 0.0 and supply != PARASITISED
    _fill_costs(model, parameters, rivals, work)
    if usual and supply == DEPLETED:
        _deplete(design, work)
    per_search = exp(-point[0])
    total = g0 = g1 = g2 = d0 = d1 = d2 = u01 = u02 = u12 = 0.0
    for i in range(len(offered)):
        prey, search, handling = offered[i], searches[i], handlings[i]
        # Slopes of ln(eaten), or a binomial's depth, against ln(search) and handling.
        j2 = 0.0
        if losses[i] or not usual:
            height = math.log(prey) - mean_log_prey
            costs = (search * exp(-q * height), handling, q)
            eaten, (depths[i], j0, j1, j2) = _any_trial(
                supply, costs, prey, exposures[i], mortality * losses[i], depths[i]
            )
            scale = 1.0
            if errors != BINOMIAL:
                scale = (prey if supply == REPLACED else prey - eaten) / eaten
            j0, j1, j2 = j0 * scale, j1 * scale, (j2 - j0 * height) * scale
        elif supply == DEPLETED:
            eaten = solutions[i]
            left = 0.0 if eaten > prey else prey - eaten
            j1 = -(eaten if errors == BINOMIAL else left) / (search + handling * left)
            j0 = j1 * search * depths[i] / eaten
        else:
            j1 = -prey / (search + handling * prey)
            j0 = j1 * search / prey
            eaten = -j1 * exposures[i]
        relative = search * per_search
        if model == HV:
            j2 = j0 * (rivals[i] - mean_rivals)
        elif model == H2:
            j2 = 0.0
        elif model != HQ:
            j2 = j0 + j1 * handling if model == CM else j0
            j2 *= (rivals[i] / mean_rivals - 1.0) / relative
        if model == CM:
            j1 *= relative
        if errors == LOGNORMAL:
            residual = observed[i] - log(eaten)
        else:
            residual, slope = _count_residual(
                errors, observed[i], eaten, prey, depths[i]
            )
            j0, j1, j2 = j0 * slope, j1 * slope, j2 * slope
        w = weights[i]
        total += w * residual * residual
        w0, w1, w2 = w * j0, w * j1, w * j2
        g0, g1, g2 = g0 + w0 * residual, g1 + w1 * residual, g2 + w2 * residual
        d0, d1, d2 = d0 + w0 * j0, d1 + w1 * j1, d2 + w2 * j2
        u01, u02, u12 = u01 + w0 * j1, u02 + w0 * j2, u12 + w1 * j2
    return total, (g0, g1, g2), (d0, d1, d2), (u01, u02, u12)


@inner
@retried
def _bounded_step(
    gradient: Triple, diagonal: Triple, upper: Triple, damping: float,
    least: Triple, most: Triple,
) -> tuple[Triple, float]:  # fmt: skip
    """Return the best damped step between `least` and `most`, and the fall expected."""
    g0, g1, g2 = gradient
    u01, u02, u12 = upper
    # The small constant keeps a coordinate with no effect, such as H2's third, still.
    d0 = diagonal[0] * (1.0 + damping) + 1e-100
    d1 = diagonal[1] * (1.0 + damping) + 1e-100
    d2 = diagonal[2] * (1.0 + damping) + 1e-100
    best, best_fall = (0.0, 0.0, 0.0), 0.0
    # Each coordinate is free (0), at its least (1) or at its most (2).
    for case in range(27):
        k0, k1, k2 = case % 3, case // 3 % 3, case // 9
        x0 = (0.0, least[0], most[0])[k0]
        x1 = (0.0, least[1], most[1])[k1]
        x2 = (0.0, least[2], most[2])[k2]
        r0 = g0 - u01 * x1 - u02 * x2
        r1 = g1 - u01 * x0 - u12 * x2
        r2 = g2 - u02 * x0 - u12 * x1
        # Gaussian elimination, in which a zero inverse pivot holds a coordinate still.
        p0 = 0.0 if k0 else 1.0 / d0
        p1 = 0.0 if k1 else 1.0 / (d1 - u01 * u01 * p0)
        v12 = u12 - u01 * u02 * p0
        p2 = 0.0 if k2 else 1.0 / (d2 - u02 * u02 * p0 - v12 * v12 * p1)
        r1 -= u01 * r0 * p0
        s2 = p2 * (r2 - u02 * r0 * p0 - v12 * r1 * p1)
        s1 = p1 * (r1 - v12 * s2)
        s0 = p0 * (r0 - u01 * s1 - u02 * s2)
        x0, x1, x2 = x0 + s0, x1 + s1, x2 + s2
        if not (
            least[0] <= x0 <= most[0]
            and least[1] <= x1 <= most[1]
            and least[2] <= x2 <= most[2]
        ):
            continue
        fall = 2.0 * (g0 * x0 + g1 * x1 + g2 * x2)
        fall -= d0 * x0 * x0 + d1 * x1 * x1 + d2 * x2 * x2
        fall -= 2.0 * (u01 * x0 * x1 + u02 * x0 * x2 + u12 * x1 * x2)
        if fall > best_fall:
            best, best_fall = (x0, x1, x2), fall
        if case == 0:
            break
    return best, best_fall


@compiled
def minimise(
    problem: Problem, lower: Triple, upper: Triple, most_steps: int,
    design: Design, work: Work, mortality: Floats, weights: Floats, observed: Floats,
    found: tuple[Floats, Floats, Floats, NDArray[np.bool_]],
) -> None:  # fmt: skip
    """Fit each row of `observed`, by Levenberg–Marquardt.

    Each has its own row of `weights`, and a factor on the design's `mortality`. `found`
    has each fit's start, and gets its coordinates, parameters, SS and convergence.
    The depths left in `work` are the first guess at the next.
    """
    model, errors, _, _, mean_rivals, _ = problem
    points, parameters, totals, converged = found
    negligible = 1e-28 if errors == LOGNORMAL else 1e-11
    for k in range(len(observed)):
        x = (float(points[k, 0]), float(points[k, 1]), float(points[k, 2]))
        deaths = float(mortality[k])
        weight, seen = weights[k], observed[k]
        if not COMPILED:
            weight, seen = floats(weight), floats(seen)
        total, gradient, diagonal, triangle = _linearise(
            problem, x, design, deaths, weight, seen, work
        )
        damping = 1e-4
        for _step in range(most_steps):
            least = (max(lower[0] - x[0], -2.0), lower[1] - x[1], lower[2] - x[2])
            most = (min(upper[0] - x[0], 2.0), upper[1] - x[1], upper[2] - x[2])
            step, expected = _bounded_step(
                gradient, diagonal, triangle, damping, least, most
            )
            if expected <= 1e-10 * total + negligible:
                converged[k] = math.isfinite(total)
                break
            trial = (x[0] + step[0], x[1] + step[1], x[2] + step[2])
            result = _linearise(problem, trial, design, deaths, weight, seen, work)
            # Only NumPy's floats can be divided by 0, as happens if `total` is NaN.
            ratio = np.float64(total - result[0]) / expected
            if ratio > 0.0:
                x = trial
                total, gradient, diagonal, triangle = result
            if ratio > 0.75:
                damping = max(damping / 10.0, 1e-12)
            elif not ratio > 0.25:
                damping = max(damping * 5.0, 1e-3)
        fitted = _to_parameters(model, x, mean_rivals)
        for j in range(3):
            points[k, j], parameters[k, j] = x[j], fitted[j]
        totals[k] = total
