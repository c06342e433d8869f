"""Isodars, by stepwise regression."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from predprey._checks import Floats
from predprey._lazy import fdtrc
from predprey._shown import shown
from predprey._tables import Table, columns

ENTER, REMOVE = 0.05, 0.10
# A column with less than this share of its variance left has none of its own.
NEGLIGIBLE = 1e-10
# The book fits some 30,000 isodars, and lists this small are quicker than arrays.
Matrix = list[list[float]]


@shown(
    response="the column that was predicted",
    intercept="its value when every predictor is 0",
    coefficients="its change for one more of each predictor",
    standard_errors="of the coefficients that were selected",
    r_squared="share of the variance explained",
    p_value="of the overall test, ignoring the selection",
    n="rows used",
)
@dataclass(frozen=True)
class Isodar:
    """A fitted isodar, from :func:`isodar`. Printing it gives the equation.

    Attributes
    ----------
    response : str
        The column that was predicted.
    intercept : float
        In its units.
    coefficients : dict of str to float
        One for each predictor offered. It is 0 for those that were not selected.
    standard_errors : dict of str to float
        For the selected predictors. Selection makes them somewhat too small.
    n : int
        Rows used.
    r_squared : float
        The share of variance explained.
    F, p_value : float
        The overall test, which takes no account of the selection. With no predictor
        they are 0 and 1, and for an exact fit, infinity and 0.
    """

    response: str
    intercept: float
    coefficients: dict[str, float]
    standard_errors: dict[str, float]
    n: int
    r_squared: float
    F: float
    p_value: float

    def __str__(self) -> str:
        terms = "".join(
            f" {'+' if value > 0 else '−'} {abs(value):.3g} {name}"
            for name, value in self.coefficients.items()
            if value
        )
        return f"{self.response} = {self.intercept:.4g}{terms}"


def isodar(
    census: Table,
    response: str,
    predictors: Sequence[str],
    *,
    selection: Literal["stepwise", "backward"] = "stepwise",
) -> Isodar:
    r"""Regress a species' number in one habitat on other populations (eq. 8).

    .. math:: N_{1A} = b_0 + b_1 N_{1B} + b_2 N_{2A} + b_3 N_{2B}

    Starting from none, the most significant predictor is added if its P-value is below
    0.05, and the least significant dropped if above 0.10, until nothing changes.

    Parameters
    ----------
    census : pandas.DataFrame, dict or path
        A row for each census, and a column of numbers or densities for each
        population. Every row is used. An isodar holds only while both habitats are
        occupied, so leave out the rows where they are not; a 0 gets a warning.
    response : str
        The column to predict.
    predictors : sequence of str
        The columns to choose from.
    selection : {"stepwise", "backward"}
        "backward" starts from all the predictors, and only drops them. It can keep a
        pair that matter together, though neither would be added alone.

    Raises
    ------
    ValueError
        If there are too few rows, or a column is constant, or one predictor is a
        combination of the others.
    """
    if selection not in ("stepwise", "backward"):
        raise ValueError(f"selection is {selection!r}. Give 'stepwise' or 'backward'.")
    data = _checked(census, response, predictors)
    n, means = data.shape[1], data.sum(axis=1) / data.shape[1]
    centred = data - means[:, None]
    products = full = (centred @ centred.T).tolist()
    for k, name in enumerate(predictors):
        if full[k][k] < NEGLIGIBLE * products[k][k]:
            raise ValueError(
                f"{name} is collinear with {list(predictors[:k])}, so their effects "
                "cannot be told apart. Leave one of them out."
            )
        full = _sweep(full, k)
    if empty := n - np.count_nonzero(data.all(axis=0)):
        warnings.warn(
            f"{empty} of the {n} rows have a 0. An isodar does not hold where a "
            "habitat is empty, so leave them out.",
            stacklevel=2,
        )

    backward, total = selection == "backward", products[-1][-1]
    chosen = [backward] * len(predictors)
    products = full if backward else products
    for _ in range(len(predictors) ** 2 + 2 * len(predictors)):
        step = _next_step(products, chosen, n, NEGLIGIBLE * total)
        if step is None or (backward and not chosen[step]):
            break
        products, chosen[step] = _sweep(products, step), not chosen[step]

    slopes = [products[k][-1] if kept else 0.0 for k, kept in enumerate(chosen)]
    count, freedom = sum(chosen), n - sum(chosen) - 1
    unexplained = products[-1][-1] / total
    if unexplained < NEGLIGIBLE:
        unexplained, F = 0.0, math.inf
    else:
        F = (1 / unexplained - 1) * freedom / count if count else 0.0
    errors = {
        name: math.sqrt(unexplained * total / freedom * products[k][k])
        for k, name in enumerate(predictors)
        if chosen[k]
    }
    intercept = float(means[-1] - slopes @ means[:-1])
    coefficients = dict(zip(predictors, slopes, strict=True))
    p_value = float(fdtrc(count, freedom, F)) if count else 1.0
    r_squared = 1 - unexplained if count else 0.0
    return Isodar(response, intercept, coefficients, errors, n, r_squared, F, p_value)


def _checked(census: Table, response: str, predictors: Sequence[str]) -> Floats:
    """Return the predictors and then the response, as checked rows."""
    names = [*predictors, response]
    if isinstance(predictors, str) or len(names) < 2 or len(set(names)) < len(names):
        raise ValueError(
            f"predictors is {predictors!r}. Give a list of different columns, "
            f"without {response!r}."
        )
    data = np.array(columns("census", census, names))
    if data.shape[1] <= len(names):
        raise ValueError(
            f"census has {data.shape[1]} rows. Give at least {len(names) + 1}, or "
            "fewer predictors."
        )
    if (constant := (data == data[:, :1]).all(axis=1)).any():
        raise ValueError(
            f"{names[constant.argmax()]} is {data[constant][0, 0]:g} in every row. "
            "Give columns that vary."
        )
    return data


def _next_step(
    products: Matrix, chosen: list[bool], n: int, exact: float
) -> int | None:
    """Return the predictor to drop or add, if there is one."""
    residual, freedom = products[-1][-1], n - 1.0 - sum(chosen)
    changes = [row[-1] * row[-1] / row[k] for k, row in enumerate(products[:-1])]
    if inside := [k for k, kept in enumerate(chosen) if kept]:
        weakest = min(inside, key=lambda k: changes[k])
        F = changes[weakest] * freedom / max(residual, exact)
        if fdtrc(1.0, freedom, F) > REMOVE:
            return weakest
    if all(chosen) or residual < exact:
        return None
    outside = [k for k, kept in enumerate(chosen) if not kept]
    strongest = max(outside, key=lambda k: changes[k])
    F = changes[strongest] * (freedom - 1) / max(residual - changes[strongest], exact)
    return strongest if fdtrc(1.0, freedom - 1, F) < ENTER else None


def _sweep(products: Matrix, k: int) -> Matrix:
    """Add predictor k to the regression, or take it out again: the sweep operator.

    The last column then holds the slopes, and last the residual sum of squares.
    """
    pivot, swept = products[k][k], []
    scaled = [x / pivot for x in products[k]]
    for row in products:
        swept.append([x - row[k] * scaled[j] for j, x in enumerate(row)])
        swept[-1][k] = -row[k] / pivot
    swept[k], scaled[k] = scaled, 1 / pivot
    return swept
