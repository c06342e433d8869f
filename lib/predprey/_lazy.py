"""The large packages, each imported when it is first used.

A browser must download a package to import it, and most worksheets need few of these.
A module that names one in an annotation needs ``from __future__ import annotations``.
"""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any


class _Module:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # asked by tools that look through a module
            raise AttributeError(attribute)
        return getattr(import_module(self._name), attribute)


def _scipy(module: str, name: str) -> Callable[..., Any]:
    find = cache(lambda: getattr(import_module(f"scipy.{module}"), name))

    def call(*arguments: Any, **options: Any) -> Any:
        return find()(*arguments, **options)

    call.__name__ = name  # by which a stored result knows it
    return call


def is_pandas(thing: object, *kinds: str) -> bool:
    """Say whether `thing` is of one of pandas' classes, without importing pandas."""
    classes = (getattr(pd, kind) for kind in kinds)
    return "pandas" in sys.modules and isinstance(thing, tuple(classes))


if TYPE_CHECKING:
    import ipywidgets as ipywidgets
    import joblib as joblib
    import pandas

    pd = pandas
else:
    ipywidgets, joblib, pd = map(_Module, ["ipywidgets", "joblib", "pandas"])

solve_ivp = _scipy("integrate", "solve_ivp")
brentq = _scipy("optimize", "brentq")
least_squares = _scipy("optimize", "least_squares")
leastsq = _scipy("optimize", "leastsq")
betaln = _scipy("special", "betaln")
chdtrc = _scipy("special", "chdtrc")
chdtri = _scipy("special", "chdtri")
expit = _scipy("special", "expit")
exprel = _scipy("special", "exprel")
fdtrc = _scipy("special", "fdtrc")
gammaln = _scipy("special", "gammaln")
kl_div = _scipy("special", "kl_div")
logit = _scipy("special", "logit")
rel_entr = _scipy("special", "rel_entr")
stdtrit = _scipy("special", "stdtrit")
xlog1py = _scipy("special", "xlog1py")
xlogy = _scipy("special", "xlogy")
