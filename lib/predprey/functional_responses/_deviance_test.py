"""Test one model against another, allowing for overdispersion."""

from typing import NamedTuple

from predprey._checks import Floats
from predprey._lazy import chdtrc, fdtrc
from ._comparison import LEVEL
from ._errors import deviance, on_fitted_scale, pearson_residuals
from ._experiment import Experiment
from ._fitting import Fit


class Curve(NamedTuple):
    """A model's prediction for each trial, and its number of parameters."""

    expected: Floats
    size: int


class DevianceTest(NamedTuple):
    """How much better a model fits than one nested in it.

    The `statistic` is the fall in deviance, which the test divides by `inflation`.
    """

    statistic: float
    df: int
    inflation: float
    p_value: float


def curve_of(fit: Fit) -> Curve:
    """Return a fit's curve."""
    return Curve(fit.predicted, len(fit.estimates))


def dispersion(data: Experiment, errors: str, curve: Curve) -> tuple[float, bool]:
    """Return Pearson's chi-squared per degree of freedom, and if that is too big."""
    residuals = pearson_residuals(errors, data, curve.expected)
    total, freedom = residuals @ residuals, len(data) - curve.size
    return float(total / freedom), bool(chdtrc(freedom, total) < LEVEL)


def deviance_test(
    data: Experiment, errors: str, small: Curve, large: Curve
) -> DevianceTest:
    """Test a larger model against a smaller, by the scatter that the trials show.

    Scatter often grows with the number of prey. So the inflation is the greater of the
    usual dispersion and that of the trials in which the two models disagree.
    """
    seen, first, second = (
        on_fitted_scale(errors, x) for x in (data.eaten, small.expected, large.expected)
    )
    before = deviance(errors, seen, first, data.prey).sum()
    after = deviance(errors, seen, second, data.prey).sum()
    fall, df, n = max(float(before - after), 0.0), large.size - small.size, len(data)
    freedom = n - large.size
    if df < 1 or freedom < 1 or fall < 1e-9:
        return DevianceTest(fall, df, 1.0, 1.0)
    weights = deviance(errors, second, first, data.prey) + 1e-100
    weights /= weights.sum()
    squares = pearson_residuals(errors, data, large.expected) ** 2
    usual, excessive = dispersion(data, errors, large)
    least = 1e-20 if errors == "lognormal" else 1.0
    inflation = max(usual, float(weights @ squares) * n / freedom, least)
    if excessive or errors == "lognormal":
        informative = 1 / (weights @ weights)
        p_value = fdtrc(df, max(informative * freedom / n, 1), fall / df / inflation)
    else:
        p_value = chdtrc(df, fall / inflation)
    return DevianceTest(fall, df, inflation, float(p_value))
