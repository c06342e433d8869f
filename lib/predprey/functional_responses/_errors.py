"""The three kinds of scatter about a predicted number eaten."""

import numpy as np

from predprey._checks import Floats, one_of
from predprey._lazy import gammaln, kl_div, xlog1py, xlogy
from ._experiment import Experiment
from .model import residual

ERRORS = ("lognormal", "binomial", "poisson")


def check_errors(errors: str, *, depleted: bool) -> None:
    """Refuse an unknown kind of error, or one that the design rules out."""
    one_of("errors", errors, ERRORS)
    if errors == "binomial" and not depleted:
        raise ValueError(
            "errors is 'binomial', but prey that are replaced set no limit on the "
            "number eaten. Choose poisson or lognormal errors, or depleted prey."
        )


def first_misfit(errors: str, data: Experiment) -> tuple[str, int, str] | None:
    """Return the column, trial and fault of a value that `errors` cannot have given.

    The remedy is the caller's to add, in terms of its own arguments.
    """
    if errors != "lognormal" and (wrong := data.eaten % 1 > 0).any():
        name, fault = "eaten", f"but {errors} errors need whole counts."
    elif errors == "binomial" and (wrong := data.prey % 1 > 0).any():
        name, fault = "prey", "but binomial errors need a whole number offered."
    elif errors == "binomial" and (wrong := data.eaten > data.prey).any():
        name = "eaten"
        fault = (
            f"more than the {data.prey[wrong][0]:g} offered, which binomial errors "
            "cannot give."
        )
    else:
        return None
    return name, int(wrong.argmax()), f"is {getattr(data, name)[wrong][0]:g}, {fault}"


def on_fitted_scale(errors: str, eaten: Floats) -> Floats:
    """Return what the search fits: logs for lognormal errors, or else the counts."""
    return np.log(eaten) if errors == "lognormal" else eaten


def deviance(errors: str, observed: Floats, expected: Floats, prey: Floats) -> Floats:
    """Return each trial's squared residual. Both are on the fitted scale."""
    if errors == "lognormal":
        return (observed - expected) ** 2
    half = kl_div(observed, expected)
    if errors == "binomial":
        # Rounding can take the expected survivors to 0, where none can be seen.
        half += kl_div(prey - observed, np.maximum(prey - expected, 1e-300))
    return np.asarray(2 * np.maximum(half, 0))


def saturated_log_likelihood(errors: str, data: Experiment) -> float:
    """Return the log-likelihood of counts under a model that predicts each exactly."""
    y, n = data.eaten, data.prey
    if errors == "poisson":
        return float((xlogy(y, y) - gammaln(y + 1) - y).sum())
    ways = gammaln(n + 1) - (gammaln(y + 1) + gammaln(n - y + 1))
    return float((ways + xlogy(y, y / n) + xlog1py(n - y, -y / n)).sum())


def pearson_residuals(errors: str, data: Experiment, expected: Floats) -> Floats:
    """Return counts less their expectation, in standard deviations; or log ratios."""
    if errors == "lognormal":
        return residual(data.eaten, expected)
    variance = expected * (1 - expected / data.prey if errors == "binomial" else 1)
    return np.asarray((data.eaten - expected) / np.sqrt(np.maximum(variance, 1e-12)))
