"""The results of a feeding experiment, real or simulated."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, generator, numbers
from predprey._shown import shown
from ._checked import kernel_supply, prey_eaten, treatments
from ._parameters import FunctionalResponse
from .model import observation


@shown(
    prey="prey at the start of each trial",
    predators="predators in each trial",
    eaten="prey eaten by all of them together",
    duration="length of each trial, in your unit of time",
    mortality="other deaths, per prey per unit time",
    depleted="False if eaten prey were replaced",
    parasitoid="True if hosts could be attacked again",
)
@dataclass(frozen=True, init=False, eq=False)
class Experiment:
    """Feeding trials, with one entry for each trial in read-only arrays.

    Parameters
    ----------
    prey : array_like
        Prey at the start, N(0).
    predators : array_like
        Number of predators, P.
    eaten : array_like
        Prey eaten by all the predators together. It may exceed `prey`, as a mean or a
        lognormal draw can.
    duration : array_like
        Length of the trial, t. Its unit becomes the time unit of the fitted `a`.
    depleted : bool
        False if eaten prey were replaced.
    parasitoid : bool
        True if hosts stayed and could be attacked again. `eaten` is then the number
        attacked at least once.
    mortality : array_like
        Known rate (1/time) at which prey die of other causes. `eaten` includes them.
    """

    prey: Floats
    predators: Floats
    eaten: Floats
    duration: Floats
    depleted: bool
    parasitoid: bool
    mortality: Floats

    def __init__(
        self,
        prey: ArrayLike,
        predators: ArrayLike,
        eaten: ArrayLike,
        duration: ArrayLike = 1.0,
        *,
        depleted: bool = True,
        parasitoid: bool = False,
        mortality: ArrayLike = 0.0,
    ) -> None:
        eaten = numbers("eaten", eaten)
        if eaten.ndim != 1:
            raise ValueError(
                f"eaten has shape {eaten.shape}. Give a flat list, one value a trial."
            )
        given = dict(prey=prey, predators=predators, eaten=eaten, duration=duration)
        for name, values in (given | {"mortality": mortality}).items():
            array = numbers(name, values, zero_ok=name in ("eaten", "mortality"))
            if array.shape not in ((), eaten.shape):
                raise ValueError(
                    f"{name} has shape {array.shape}, but there are {len(eaten)} "
                    "trials. Give one value a trial, or a single number for all."
                )
            object.__setattr__(self, name, np.broadcast_to(array, eaten.shape))
        kernel_supply(depleted, parasitoid)
        object.__setattr__(self, "depleted", bool(depleted))
        object.__setattr__(self, "parasitoid", bool(parasitoid))

    def __len__(self) -> int:
        return len(self.eaten)

    def select(self, keep: ArrayLike) -> "Experiment":
        """Return the trials picked by `keep`, such as ``experiment.eaten > 0``."""
        rows = np.asarray(keep)
        columns = "prey", "predators", "eaten", "duration", "mortality"
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})


def simulate(
    response: FunctionalResponse,
    prey: ArrayLike,
    predators: ArrayLike,
    duration: ArrayLike = 1.0,
    *,
    sigma: float,
    seed: int | np.random.Generator,
    depleted: bool = True,
) -> Experiment:
    r"""Simulate an experiment with lognormal errors.

    .. math:: \ln Y_j \sim \mathrm{Normal}(\ln F(N_j, P_j), \sigma^2)

    Parameters
    ----------
    response : FunctionalResponse
        The true model.
    prey, predators, duration : array_like
        The design. They are broadcast together, and each element is a trial.
    sigma : float
        Standard deviation of the natural log of the number eaten.
    seed : int or numpy.random.Generator
        Source of the errors.
    depleted : bool
        False if eaten prey are replaced.

    Returns
    -------
    Experiment
        The simulated trials. Counts are not rounded or capped at the number offered.
    """
    prey, predators, duration = map(np.ravel, treatments(prey, predators, duration))
    expected = prey_eaten(response, prey, predators, duration, depleted=depleted)
    errors = generator(seed).standard_normal(len(expected))
    eaten = observation(expected, numbers("sigma", sigma), errors)
    return Experiment(prey, predators, eaten, duration, depleted=depleted)
