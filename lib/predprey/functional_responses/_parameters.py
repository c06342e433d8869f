"""The models' names, and a model with its parameters."""

from dataclasses import dataclass

from predprey._checks import number, one_of, signed_number, switch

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


@dataclass(frozen=True)
class FunctionalResponse:
    r"""One of Skalski's four models in :mod:`.model`, or another shape.

    .. math:: f_\mathrm{HQ} = \frac{aN^{1+q}}{1 + bN^{1+q}}

    Parameters
    ----------
    model : {"H2", "BD", "CM", "HV", "H1", "H3", "HQ"}
        Holling type II, Beddington–DeAngelis, Crowley–Martin or Hassell–Varley. H1 is
        type I, with b = 0. HQ has the capture rate :math:`aN^q`, and H3 has q = 1.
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

    model: str
    a: float
    b: float
    c: float = 0.0
    m: float = 0.0
    include_self: bool = False
    q: float = 0.0

    def __post_init__(self) -> None:
        one_of("model", self.model, list(PARAMETERS))
        switch("include_self", self.include_self)
        if signed_number("q", self.q) <= -1:
            raise ValueError(f"q is {self.q:g}. Give a number above -1.")
        for name in ("a", "b", "c", "m", "q"):
            value = getattr(self, name)
            if name != "q":
                value = number(name, value, zero_ok=name != "a")
            if value and name not in PARAMETERS[self.model]:
                raise ValueError(
                    f"{name} is {value:g}, but {self.model} has no {name}. "
                    f"Give only {', '.join(PARAMETERS[self.model])}."
                )
            object.__setattr__(self, name, float(value))

    def __repr__(self) -> str:
        shown = {k: x for k, x in vars(self).items() if k != "q" or self.model == "HQ"}
        fields = ", ".join(f"{name}={value!r}" for name, value in shown.items())
        return f"FunctionalResponse({fields})"

    @property
    def handling_time(self) -> float:
        """Time spent on each prey without interference, b/a."""
        return self.b / self.a
