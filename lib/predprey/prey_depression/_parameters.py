"""The parameters of the model and of its four movement rules, and their checks."""

import math
from dataclasses import dataclass

from predprey._checks import number, number_fields, switch
from .model import CELL, capture_probability, free_intake


@dataclass(frozen=True)
class RandomSearch:
    """Walk straight on, whatever the prey are doing."""


@dataclass(frozen=True)
class Accelerate:
    """Walk straight on, at another speed over depressed prey.

    Parameters
    ----------
    speed : float
        :math:`S_D`, in m/s.
    """

    speed: float

    def __post_init__(self) -> None:
        number_fields(self)


@dataclass(frozen=True)
class FixedTurn:
    """Turn left or right when about to step from a vulnerable cell to a depressed one.

    Parameters
    ----------
    angle : float
        In degrees, from 0 to 180.
    """

    angle: float

    def __post_init__(self) -> None:
        number_fields(self, zero_ok=["angle"])
        if self.angle > 180:
            raise ValueError(f"angle is {self.angle:g}. Give 0 to 180 degrees.")


@dataclass(frozen=True)
class OptimalTurn:
    """Aim at the nearest vulnerable cell when about to step into a depressed one.

    Parameters
    ----------
    knowledge_distance : float
        :math:`D_K`, in m. A target's centre must be this close. The bird's own cell is
        never a target.
    only_from_vulnerable : bool
        Another reading of the paper: do not turn while over depressed prey.
    """

    knowledge_distance: float
    only_from_vulnerable: bool = False

    def __post_init__(self) -> None:
        distance = number("knowledge_distance", self.knowledge_distance)
        object.__setattr__(self, "knowledge_distance", distance)
        switch("only_from_vulnerable", self.only_from_vulnerable)


Rule = RandomSearch | Accelerate | FixedTurn | OptimalTurn


@dataclass(frozen=True, kw_only=True)
class Model:
    r"""Birds that search a grid of 0.5 m cells, whose prey hide when a bird is near.

    Parameters
    ----------
    density : float
        Birds per hectare.
    encounter_rate : float
        :math:`\lambda`, captures per second of searching over vulnerable prey.
    handling_time : float
        :math:`T_H`, in s. A whole number of time steps.
    speed : float
        :math:`S_V`, in m/s.
    response_distance : float
        :math:`D_R`, in m, from a bird to the centre of a cell.
    response_time : float
        :math:`T_R`, the seconds that prey take to hide. A whole number of time steps.
    recovery_rate : float
        r, per second. A depressed cell recovers in a step with probability
        :math:`P_V = 1 - e^{-r \, \Delta t}`.
    time_step : float
        :math:`\Delta t`, in s.
    rule : RandomSearch, Accelerate, FixedTurn or OptimalTurn
        How the birds move.
    restart_timer : bool
        Another reading of the paper: responding prey start their response time afresh
        in every step that a bird is near.
    allow_jumps : bool
        Accept steps longer than a cell, which pass over cells without searching them.
    """

    density: float
    encounter_rate: float
    handling_time: float
    speed: float
    response_distance: float
    response_time: float
    recovery_rate: float
    time_step: float
    rule: Rule = RandomSearch()
    restart_timer: bool = False
    allow_jumps: bool = False

    def __post_init__(self) -> None:
        may_be_zero = ("handling_time", "response_distance", "response_time")
        positive = ("density", "encounter_rate", "speed", "recovery_rate", "time_step")
        for name in may_be_zero + positive:
            value = number(name, getattr(self, name), zero_ok=name in may_be_zero)
            object.__setattr__(self, name, value)
        switch("restart_timer", self.restart_timer)
        if not isinstance(self.rule, Rule):
            raise TypeError(
                f"rule is {self.rule!r}. Give RandomSearch(), Accelerate(speed), "
                "FixedTurn(angle) or OptimalTurn(knowledge_distance)."
            )
        if (chance := capture_probability(self.encounter_rate, self.time_step)) > 1:
            raise ValueError(
                f"encounter_rate × time_step is {chance:g}, a probability above 1. "
                f"Give a time_step such as {_round_down(1 / self.encounter_rate):g} s."
            )
        stride(self, max(self.speed, self._speed_over_depressed))
        steps(self, "handling_time", self.handling_time)
        steps(self, "response_time", self.response_time)

    @property
    def free_intake(self) -> float:
        r"""Prey per second if none ever hid: :math:`\lambda / (1 + \lambda T_H)`."""
        return free_intake(self.encounter_rate, self.handling_time)

    @property
    def _speed_over_depressed(self) -> float:
        return self.rule.speed if isinstance(self.rule, Accelerate) else self.speed


def stride(model: Model, speed: float) -> float:
    """Return the metres in a step at `speed`, unless it jumps cells without leave."""
    metres = speed * model.time_step
    if not switch("allow_jumps", model.allow_jumps) and metres > CELL * (1 + 1e-9):
        raise ValueError(
            f"At a speed of {speed:g} m/s, a step of {metres:g} m jumps over cells of "
            f"{CELL} m. Give a time_step such as {_round_down(CELL / speed):g} s, or "
            "set allow_jumps=True."
        )
    return metres


def steps(model: Model, name: str, seconds: float) -> int:
    """Return `seconds` in time steps. Rounding it silently would change the model."""
    count = seconds / model.time_step
    if not math.isclose(count, round(count), rel_tol=1e-9):
        raise ValueError(
            f"{name} is {seconds:g} s, or {count:.4g} steps of {model.time_step:g} s. "
            "Give a whole number of steps, or a time_step that divides it."
        )
    return round(count)


def _round_down(seconds: float) -> float:
    """Return a power of ten, which is likely to divide the other times."""
    return float(10.0 ** math.floor(math.log10(seconds)))
