"""The dissertation's equations written out afresh, to test the library against."""

from itertools import product

import numpy as np
from scipy.optimize import least_squares
from scipy.special import wrightomega

import predprey.functional_responses as fr

MODELS = ["H2", "BD", "CM", "HV"]
PREY, PREDATORS = np.meshgrid([5, 10, 20, 40, 80, 160], [1, 2, 4, 8])


def response(model, a=0.2, b=0.05, strength=0.3, **options):
    extra = {"H2": {}, "HV": {"m": strength}}.get(model, {"c": strength})
    return fr.FunctionalResponse(model, a, b, **extra, **options)


def rate(model, a, b, strength, N, P, rivals):
    return (a * N) / {
        "H2": 1 + b * N,
        "BD": 1 + b * N + strength * rivals,
        "CM": 1 + b * N + strength * rivals + b * strength * N * rivals,
        "HV": b * N + P**strength,
    }[model]


def eaten(model, a, b, strength, data):
    N, P, t = data.prey, data.predators, data.duration
    if not data.depleted:
        return rate(model, a, b, strength, N, P, P - 1) * P * t
    slowing = {"H2": 1, "HV": P**strength}.get(model, 1 + strength * (P - 1))
    a, b = a / slowing, b if model == "CM" else b / slowing
    return N - wrightomega(np.log(b * N) + b * N - a * P * t) / b


def slow_least_squares(model, data):
    """The least SS that SciPy finds from twelve starts, or four for H2."""

    def residuals(parameters):
        a, b, strength = [*parameters, 0][:3]
        return np.log(data.eaten / eaten(model, a, b, strength, data))

    a = np.median(data.eaten / (data.prey * data.predators * data.duration))
    b = 1 / np.median(data.prey)
    size = 2 if model == "H2" else 3
    starts = product(*[[a, 10 * a], [0.1 * b, 3 * b], [0.01, 0.3, 2]][:size])
    most = [np.inf, np.inf, 10 if model == "HV" else np.inf]
    limits = [1e-9, 1e-7, 0][:size], most[:size]
    with np.errstate(all="ignore"):
        return min(
            2 * least_squares(residuals, start, bounds=limits, x_scale=start).cost
            for start in starts
        )
