"""The models' names, and a model with its parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import signature
from typing import Any

from predprey._checks import Floats, number, one_of, signed_number, switch
from predprey._describe import describe
from . import model as equations

MODELS = ("H2", "BD", "CM", "HV")
INTERFERENCE_MODELS = MODELS[1:]
SHAPES = ("H1", "H3", "HQ")
PARAMETERS = {
    "H2": ("a", "b"),
    "BD": ("a", "b", "c"),
    "CM": ("a", "b", "c"),
    "HV": ("a", "b", "m"),
    "H1": ("a",),
    "H3": ("a", "b"),
    "HQ": ("a", "b", "q"),
}
EQUATIONS: dict[str, Callable[..., Floats]] = {
    "H2": equations.holling_ii,
    "BD": equations.beddington_deangelis,
    "CM": equations.crowley_martin,
    "HV": equations.hassell_varley,
}


@dataclass(frozen=True)
class FunctionalResponse:
    r"""One of Skalski's four models in :mod:`.model`, another shape, or your own.

    .. math:: f_\mathrm{HQ} = \frac{aN^{1+q}}{1 + bN^{1+q}}

    Parameters
    ----------
    model : {"H2", "BD", "CM", "HV", "H1", "H3", "HQ"} or callable
        Holling type II, Beddington–DeAngelis, Crowley–Martin or Hassell–Varley. H1 is
        type I, with b = 0. HQ has the capture rate :math:`aN^q`, and H3 has q = 1.
        Or a function of N, P, a and any of b, c, m and q, to mean what you like, which
        returns f (prey/predator/time). An argument with a default keeps it. One with
        the code of one of Eqs. 1–4 becomes its name. Others are integrated numerically.
    a : float
        Capture rate (1/time), above 0. For H3 and HQ, that at one prey.
    b : float
        Capture rate times handling time (1/prey).
    c : float
        Interference (1/predator), for BD and CM.
    m : float
        Interference exponent (no units), for HV.
    include_self : bool
        Put P in place of P − 1 in BD and CM, as suits a density rather than a count.
    q : float
        Exponent (no units), above −1, for HQ.
    """

    model: Any  # a name, or a function
    a: float
    b: float = 0.0
    c: float = 0.0
    m: float = 0.0
    include_self: bool = False
    q: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "model", checked_model(self.model, self.include_self))
        names = parameters_of(self.model)
        if signed_number("q", self.q) <= -1:
            raise ValueError(f"q is {self.q:g}. Give a number above -1.")
        for name in ("a", "b", "c", "m", "q"):
            value = getattr(self, name)
            if name != "q":
                value = number(name, value, zero_ok=name != "a")
            if value and name not in names:
                raise ValueError(
                    f"{name} is {value:g}, but {name_of(self.model)} has no {name}. "
                    f"Give only {', '.join(names)}."
                )
            object.__setattr__(self, name, float(value))

    def __repr__(self) -> str:
        has_q = "q" in parameters_of(self.model)
        shown = {k: x for k, x in vars(self).items() if k != "q" or has_q}
        fields = ", ".join(f"{name}={value!r}" for name, value in shown.items())
        return f"FunctionalResponse({fields})"

    @property
    def handling_time(self) -> float:
        """Time spent on each prey without interference, b/a, in a named model."""
        if callable(self.model):
            raise ValueError("b/a need not be your function's handling time. Find it.")
        return self.b / self.a


def checked_model(model: Any, include_self: bool) -> Any:
    """Return a model's name, or a reader's function if it is none of Eqs. 1–4."""
    if callable(model):
        known = {describe(f): name for name, f in EQUATIONS.items()}
        model = known.get(describe(model), model)
    else:
        one_of("model", model, list(PARAMETERS))
    if switch("include_self", include_self) and callable(model):
        raise ValueError(
            "include_self is True, but it cannot change your function. Leave it out, "
            "and write P there in place of P − 1."
        )
    return model


def parameters_of(model: Any) -> tuple[str, ...]:
    """Return the names of a checked model's parameters, with a first."""
    if not callable(model):
        return PARAMETERS[model]
    arguments = list(signature(model).parameters.values())[2:]
    names = {x.name for x in arguments if x.default is x.empty}
    if not {"a"} <= names <= set("abcmq"):
        raise TypeError(
            f"Your {name_of(model)} takes {signature(model)}. It must take N, P, a and "
            "any of b, c, m and q. Rename any other, or fix it with a default value."
        )
    return tuple(sorted(names))


def name_of(model: Any) -> str:
    return str(getattr(model, "__name__", model))


def values_of(response: FunctionalResponse) -> dict[str, float]:
    return {name: getattr(response, name) for name in parameters_of(response.model)}


def response_of(model: Any, values: Floats, **options: Any) -> FunctionalResponse:
    named: Any = zip(parameters_of(model), values, strict=False)
    return FunctionalResponse(model, **dict(named), **options)
