"""The compiled inner loops: Eqs. 1–5, and the least-squares search that calls them.

They share a file because numba's cache notices only edits to a function's own file.

Every model is written as ``f = N / (search + handling * N)``, where `search` is the
time to find a prey at unit density and `handling` the time to deal with it. With an
exponent q, `search` is multiplied by N^−q. `effort` is P·t, and `loss` is the rate of
other deaths times t.
"""

import math

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats
from predprey._compiled import compiled
from predprey.functional_responses._plain import guarded, inner

H2, BD, CM, HV, HQ = range(5)
REPLACED, DEPLETED, PARASITISED = range(3)
LOGNORMAL, BINOMIAL, POISSON = range(3)
# The depth of depletion that stands for no prey left at all.
RUN_OUT = 690.0
NODES, NODE_WEIGHTS = (tuple(x.tolist()) for x in np.polynomial.legendre.leggauss(5))

Triple = tuple[float, float, float]
Four = tuple[float, float, float, float]
# Model, errors, supply of prey, a fixed q, mean rivals and mean log prey.
Problem = tuple[int, int, int, float, float, float]


@inner
def time_costs(
    model: int, a: float, b: float, strength: float, rivals: float
) -> tuple[float, float]:
    """Eqs. 1–4 as search and handling times.

    `strength` is c or m. `rivals` is P − 1 or P for BD and CM, and ln P for HV.
    """
    if model == HQ:
        return 1.0 / a, b / a
    slowing = math.exp(strength * rivals) if model == HV else 1.0 + strength * rivals
    return slowing / a, b / a * (slowing if model == CM else 1.0)


@inner
def deplete(
    search: float, handling: float, prey: float, effort: float, guess: float
) -> tuple[float, float]:
    """Solve Eq. 5 for the depth of depletion, ln(N(0)/N(t)), and the number eaten.

    Integrated, Eq. 5 is ``search * depth + handling * eaten = effort``, with effort
    P·t. Working in the depth avoids the overflow of the Lambert W form and its loss of
    digits when few prey are eaten. The left side is concave in the depth, so Newton's
    method climbs to the root from any lower bound.
    """
    capacity = handling * prey
    floor = max(effort / (search + capacity), (effort - capacity) / search)
    depth = max(guess, floor)
    for _ in range(100):
        share = -math.expm1(-depth)
        left = 1.0 - share
        per_slope = 1.0 / (search + capacity * left)
        step = (effort - search * depth - capacity * share) * per_slope
        if abs(step) < 0.5:
            # Near the root, allowing for curvature saves calls to expm1, the main cost.
            step *= 1.0 + 0.5 * step * capacity * left * per_slope
        if abs(step) <= 2e-5 * min(depth, 1.0) or (left == 0.0 and depth == floor):
            # The step left over is small enough to apply to second order.
            return depth + step, prey * (share + left * step * (1.0 - 0.5 * step))
        depth = max(depth + step, floor)
    return depth, prey * share


@inner
def _deplete_with_exponent(
    search: float, handling: float, q: float, prey: float, effort: float, guess: float
) -> Four:
    """Return the depth d, and its slopes against ln(search), handling and q.

    Eq. 5 integrates to ``search * u + handling * eaten = effort``, where
    ``u = (exp(q d) − 1)/q`` and `search` is that at the start. For q > −1 the left side
    is concave in u, as in `deplete`. For q < 0 the prey can run out, at u = −1/q.
    """
    capacity = handling * prey
    floor = max(effort / (search + capacity), (effort - capacity) / search)
    if q * floor <= -1.0 + 1e-15:
        return RUN_OUT, 0.0, 0.0, 0.0
    u = max(math.expm1(min(max(q * guess, -20.0), 20.0)) / q, floor)
    step = math.inf
    for _ in range(100):
        depth, growth = math.log1p(q * u) / q, 1.0 + q * u
        share = -math.expm1(-depth)
        slope = search * growth + capacity * (1.0 - share)
        if abs(step) <= 1e-6 * u * min(growth, 1.0):
            break
        step = (effort - search * u - capacity * share) * growth / slope
        u = max(u + step, floor)
    # The slope of u against q, by its series where the difference would cancel.
    x = q * depth
    bend = (depth * growth - u) / q if abs(x) > 1e-4 else depth * depth * (0.5 + x / 3)
    return depth, -search * u / slope, -prey * share / slope, -search * bend / slope


@inner
def _passage(
    start: float, end: float, costs: Triple, effort: float, loss: float
) -> Four:
    """Return the share of a trial spent between two depths, and its three slopes."""
    search, capacity, q = costs
    half = (end - start) / 2
    time = by_search = by_handling = by_q = 0.0
    for k in range(len(NODES)):
        depth = start + half * (1.0 + NODES[k])
        searching, left = search * math.exp(q * depth), math.exp(-depth)
        cost = searching + capacity * left
        weight = half * NODE_WEIGHTS[k] / (effort + loss * cost)
        slope = weight * effort / (effort + loss * cost)
        time += weight * cost
        by_search += slope * searching
        by_handling += slope * left
        by_q += slope * searching * depth
    return time, by_search, by_handling, by_q


@inner
def _deplete_with_deaths(
    search: float, handling: float, q: float, prey: float, effort: float, loss: float
) -> Four:
    """As `_deplete_with_exponent`, when prey also die of other causes.

    There is then no closed form, so the time to each depth is found by quadrature.
    """
    costs, width = (search, handling * prey, q), 1.0 / (1.0 + max(q, 0.0))
    start, sums = 0.0, (0.0, 0.0, 0.0, 0.0)
    part = _passage(start, width, costs, effort, loss)
    while sums[0] + part[0] < 1.0:
        start += width
        if start > 40.0:
            return RUN_OUT, 0.0, 0.0, 0.0
        sums = (
            sums[0] + part[0],
            sums[1] + part[1],
            sums[2] + part[2],
            sums[3] + part[3],
        )
        part = _passage(start, start + width, costs, effort, loss)
    depth = start + width * (1.0 - sums[0]) / part[0]
    for _ in range(20):
        part = _passage(start, depth, costs, effort, loss)
        cost = search * math.exp(q * depth) + costs[1] * math.exp(-depth)
        speed = effort / cost + loss
        step = (1.0 - sums[0] - part[0]) * speed
        depth = min(max(depth + step, start), start + width)
        if abs(step) <= 1e-6 * depth:
            break
    return (
        depth,
        -speed * (sums[1] + part[1]),
        -speed * (sums[2] + part[2]) * prey,
        -speed * (sums[3] + part[3]),
    )


@inner
def _any_trial(
    supply: int, costs: Triple, prey: float, effort: float, loss: float, guess: float
) -> tuple[float, Four]:
    """Return the prey lost in any kind of trial, then the depth and its slopes.

    Where prey are not removed, the depth is the number of attacks on each.
    """
    search, handling, q = costs
    if supply != DEPLETED or effort == 0.0:
        per_cost = 1.0 / (search + handling * prey)
        fall = -effort * per_cost * per_cost
        found = (effort * per_cost + loss, fall * search, fall * prey, 0.0)
    elif loss > 0.0:
        found = _deplete_with_deaths(search, handling, q, prey, effort, loss)
    else:
        found = _deplete_with_exponent(
            search, handling, q if q else 1e-30, prey, effort, guess
        )
    return prey * (found[0] if supply == REPLACED else -math.expm1(-found[0])), found


@guarded
def predict(
    model: int, parameters: Triple, q: float, design: Floats, supply: int
) -> Floats:
    """Total prey lost at each row (prey, rivals, effort, loss) of `design`."""
    a, b, strength = parameters
    eaten = np.zeros(len(design))
    for i in range(len(design)):
        prey, effort, loss = design[i, 0], design[i, 2], design[i, 3]
        search, handling = time_costs(model, a, b, strength, design[i, 1])
        if q or loss or supply == PARASITISED:
            if prey > 0.0:
                costs = (search * prey**-q, handling, q)
                eaten[i] = _any_trial(supply, costs, prey, effort, loss, 0.0)[0]
        elif supply == DEPLETED:
            eaten[i] = deplete(search, handling, prey, effort, 0.0)[1]
        else:
            eaten[i] = effort * prey / (search + handling * prey)
    return eaten


# The search does not move in (a, b, c), where the likelihood has curved ridges that run
# to infinity. Its three coordinates make those ridges straight and finite:
#   0. the log of the search time at the design's mean number of rivals;
#   1. the handling time there;
#   2. for BD and CM, the share of that search time lost to rivals; for HV, m;
#      for HQ, q.
# With an exponent, the search time and `a` are those at the design's middle density.


@guarded
def to_parameters(model: int, point: Triple, mean_rivals: float) -> Triple:
    """Turn the search's coordinates into (a, b, c or m)."""
    log_search, handling, strength = point
    if model in (BD, CM):
        strength = strength / ((1.0 - strength) * mean_rivals)
    slowing, handling_factor = time_costs(model, 1.0, 1.0, strength, mean_rivals)
    a = slowing * math.exp(-log_search)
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
    half = seen * math.log(seen / eaten) if seen > 0.0 else 0.0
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


@guarded
def _linearise(
    problem: Problem,
    point: Triple,
    design: Floats,
    mortality: float,
    weights: Floats,
    observed: Floats,
    depths: Floats,
) -> tuple[float, Triple, Triple, Triple]:
    """Return the sum of squares, J'r, and the diagonal and upper triangle of J'J."""
    model, errors, supply, q, mean_rivals, mean_log_prey = problem
    a, b, strength = to_parameters(model, point, mean_rivals)
    q = strength if model == HQ else q
    usual = model != HQ and q == 0.0 and supply != PARASITISED
    per_search = math.exp(-point[0])
    total = g0 = g1 = g2 = d0 = d1 = d2 = u01 = u02 = u12 = 0.0
    for i in range(len(design)):
        prey, rivals, effort = design[i, 0], design[i, 1], design[i, 2]
        search, handling = time_costs(model, a, b, strength, rivals)
        # Slopes of ln(eaten), or a binomial's depth, against ln(search) and handling.
        j2 = 0.0
        if design[i, 3] or not usual:
            height = math.log(prey) - mean_log_prey
            costs = (search * math.exp(-q * height), handling, q)
            eaten, (depths[i], j0, j1, j2) = _any_trial(
                supply, costs, prey, effort, mortality * design[i, 3], depths[i]
            )
            scale = 1.0
            if errors != BINOMIAL:
                scale = (prey if supply == REPLACED else prey - eaten) / eaten
            j0, j1, j2 = j0 * scale, j1 * scale, (j2 - j0 * height) * scale
        elif supply == DEPLETED:
            depths[i], eaten = deplete(search, handling, prey, effort, depths[i])
            left = max(prey - eaten, 0.0)
            j1 = -(eaten if errors == BINOMIAL else left) / (search + handling * left)
            j0 = j1 * search * depths[i] / eaten
        else:
            j1 = -prey / (search + handling * prey)
            j0 = j1 * search / prey
            eaten = -j1 * effort
        relative = search * per_search
        if model == HV:
            j2 = j0 * (rivals - mean_rivals)
        elif model == H2:
            j2 = 0.0
        elif model != HQ:
            j2 = j0 + j1 * handling if model == CM else j0
            j2 *= (rivals / mean_rivals - 1.0) / relative
        if model == CM:
            j1 *= relative
        if errors == LOGNORMAL:
            residual = observed[i] - math.log(eaten)
        else:
            residual, slope = _count_residual(
                errors, observed[i], eaten, prey, depths[i]
            )
            j0, j1, j2 = j0 * slope, j1 * slope, j2 * slope
        w = weights[i]
        total += w * residual * residual
        g0, g1, g2 = (
            g0 + w * j0 * residual,
            g1 + w * j1 * residual,
            g2 + w * j2 * residual,
        )
        d0, d1, d2 = d0 + w * j0 * j0, d1 + w * j1 * j1, d2 + w * j2 * j2
        u01, u02, u12 = u01 + w * j0 * j1, u02 + w * j0 * j2, u12 + w * j1 * j2
    return total, (g0, g1, g2), (d0, d1, d2), (u01, u02, u12)


@guarded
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
        r0, r1, r2 = (
            g0 - u01 * x1 - u02 * x2,
            g1 - u01 * x0 - u12 * x2,
            g2 - u02 * x0 - u12 * x1,
        )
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
    problem: Problem,
    starts: Floats,
    lower: Triple,
    upper: Triple,
    design: Floats,
    mortality: Floats,
    weights: Floats,
    observed: Floats,
    most_steps: int,
) -> tuple[Floats, Floats, Floats, NDArray[np.bool_]]:
    """Fit each row of `observed` from its row of `starts`, by Levenberg–Marquardt.

    Each has its own row of `weights`, and a factor on the design's `mortality`.
    Returns each fit's coordinates, parameters, sum of squares and convergence.
    """
    model, errors, _, _, mean_rivals, _ = problem
    count = len(observed)
    points, parameters = np.empty((count, 3)), np.empty((count, 3))
    totals, converged = np.empty(count), np.zeros(count, dtype=np.bool_)
    # Each solution for the depths is the first guess at the next.
    depths = np.zeros(len(design))
    negligible = 1e-28 if errors == LOGNORMAL else 1e-11
    for k in range(count):
        x = (float(starts[k, 0]), float(starts[k, 1]), float(starts[k, 2]))
        deaths = float(mortality[k])
        total, gradient, diagonal, triangle = _linearise(
            problem, x, design, deaths, weights[k], observed[k], depths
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
            result = _linearise(
                problem, trial, design, deaths, weights[k], observed[k], depths
            )
            # Only NumPy's floats can be divided by 0, as happens if `total` is NaN.
            gain = np.float64(total - result[0]) / expected
            if gain > 0.0:
                x = trial
                total, gradient, diagonal, triangle = result
            if gain > 0.75:
                damping = max(damping / 10.0, 1e-12)
            elif not gain > 0.25:
                damping = max(damping * 5.0, 1e-3)
        fitted = to_parameters(model, x, mean_rivals)
        for j in range(3):
            points[k, j], parameters[k, j] = x[j], fitted[j]
        totals[k] = total
    return points, parameters, totals, converged
