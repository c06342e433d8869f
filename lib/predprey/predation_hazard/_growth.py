"""Growth on a fixed ration (eq. 1), and its fit."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from scipy.special import exprel

from predprey._checks import Floats, number, together
from predprey._tables import Table, columns


def growth(
    size: ArrayLike, ration: ArrayLike, days: float, k: float, omega: float
) -> Floats:
    r"""Return the gain in mass, in mg, of a fish that eats at a steady rate (eq. 1).

    .. math:: s(t) - s(0) = \left[\frac{kf}{\omega} - s(0)\right] (1 - e^{-\omega t})

    Parameters
    ----------
    size : array_like
        Mass at the start, s(0), in mg.
    ration : array_like
        Food eaten, f, in mg per day.
    days : float
        The time, t.
    k : float
        Mass of fish made from a unit mass of food.
    omega : float
        Share of its mass that a fish uses up, per day.
    """
    size, ration = together(size=size, ration=ration)
    days, k, omega = number("days", days), number("k", k), number("omega", omega)
    return np.asarray((k * ration - omega * size) * days * exprel(-omega * days))


def fit_growth(fish: Table, days: float) -> pd.DataFrame:
    r"""Estimate k and omega by least squares.

    Eq. 1 is a regression through the origin, with slope :math:`e^{-\omega t} - 1` on
    size and :math:`k (1 - e^{-\omega t})/\omega` on ration.

    Parameters
    ----------
    fish : pandas.DataFrame, dict or path
        Columns ``size`` and ``final_size``, in mg, and ``ration``, in mg eaten per day.
    days : float
        The length of the experiment.

    Returns
    -------
    pandas.DataFrame
        Rows k and omega (per day), with the ``estimate`` and its 95% limits, ``low``
        and ``high``, by the delta method. Poor data can give a negative estimate.
    """
    size, ration, final = columns("fish", fish, ["size", "ration", "final_size"])
    days, X = number("days", days, zero_ok=False), np.column_stack([ration, size])
    if len(X) < 3 or np.linalg.matrix_rank(X) < 2:
        raise ValueError(
            f"These {len(X)} fish cannot separate k from omega. Give at least 3, with "
            "rations that are not in proportion to size."
        )
    slopes = np.asarray(np.linalg.lstsq(X, final - size)[0], dtype=float)
    if slopes[1] <= -1:
        raise ValueError(
            "final_size falls as size rises, which eq. 1 cannot give. Check it."
        )

    def convert(slopes: Floats) -> Floats:
        omega = -math.log1p(slopes[1]) / days
        return np.array([slopes[0] / (days * exprel(-omega * days)), omega])

    variance = np.sum((final - size - X @ slopes) ** 2) / (len(X) - 2)
    nudged = np.array([convert(slopes + step) for step in 1e-7 * np.eye(2)])
    change = np.subtract(nudged, convert(slopes)).T / 1e-7
    errors = np.sqrt(variance * np.diag(change @ np.linalg.inv(X.T @ X) @ change.T))
    estimate, margin = convert(slopes), stats.t.ppf(0.975, len(X) - 2) * errors
    limits = {"estimate": estimate, "low": estimate - margin, "high": estimate + margin}
    return pd.DataFrame(limits, index=["k", "omega"])
