"""The three likelihoods written afresh, and SciPy's search of them from many starts."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import gammaln, wrightomega, xlogy


def outcome(model, a, b, strength, data, include_self=False):
    """The number eaten, and the log of the share that survives."""
    N, P, t = data.prey, data.predators, data.duration
    rivals = P if include_self else P - 1
    slowing = {"H2": 1, "HV": P**strength}.get(model, 1 + strength * rivals)
    a, b = a / slowing, b if model == "CM" else b / slowing
    if not data.depleted:
        return a * N / (1 + b * N) * P * t, None
    b = np.maximum(b, 1e-30)
    log_bN = np.log(b * N)
    x = log_bN + b * N - a * P * t
    w = wrightomega(x)
    # ln w = x - w, which stays finite when w underflows.
    log_share = np.where(
        w > 1, np.log(np.maximum(w, 1)) - log_bN, b * N - a * P * t - w
    )
    return -N * np.expm1(log_share), log_share


def log_likelihood(errors, model, parameters, data, include_self=False):
    mean, log_share = outcome(model, *[*parameters, 0][:3], data, include_self)
    y, N = data.eaten, data.prey
    if errors == "lognormal":
        variance = np.mean(np.log(y / mean) ** 2)
        return -len(y) / 2 * (np.log(2 * np.pi * variance) + 1) - np.log(y).sum()
    if errors == "poisson":
        return (xlogy(y, mean) - mean - gammaln(y + 1)).sum()
    ways = gammaln(N + 1) - gammaln(y + 1) - gammaln(N - y + 1)
    return (ways + xlogy(y, mean / N) + (N - y) * log_share).sum()


def best_log_likelihood(errors, model, data, starts=8, include_self=False):
    a = np.mean(data.eaten / (data.prey * data.predators * data.duration))
    centre = np.log([3 * a, 1 / np.median(data.prey), 0.5])[: 2 if model == "H2" else 3]
    limits = [(x - 20, x + 14) for x in centre]
    if model == "HV":
        limits[2] = (-20, np.log(10))

    def cost(logs):
        value = -log_likelihood(errors, model, np.exp(logs), data, include_self)
        return value if np.isfinite(value) else 1e12

    rng = np.random.default_rng(0)
    with np.errstate(all="ignore"):
        points = centre + rng.uniform(-2.5, 2.5, (starts, len(centre)))
        found = [
            minimize(cost, np.minimum(x, np.array(limits)[:, 1]), bounds=limits)
            for x in points
        ]
        best = min(found, key=lambda result: result.fun)
        return -minimize(cost, best.x, method="Nelder-Mead", bounds=limits).fun
