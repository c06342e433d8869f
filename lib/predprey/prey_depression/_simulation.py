"""Runs: replicated and measured, or one alone and recorded for drawing."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from predprey._checks import Floats, generator, number, whole_number
from predprey._lazy import pd
from predprey._parts import Part
from predprey._replicates import run_replicates, with_progress
from predprey._shown import shown
from ._kernel import Settings
from ._own_rules import changed_parts, check_turns
from ._parameters import Model, steps
from ._patch import MOST_BYTES, Patch, loop_with, plan
from .model import CELL


@shown(
    intake="prey per bird per second",
    intake_se="its standard error",
    relative_intake="intake as a share of that with no depression",
    relative_intake_se="its standard error",
    vulnerable_cells="share of the cells that are not depressed",
    vulnerable_cells_se="its standard error",
    vulnerable_search="share of searching time spent over such cells",
    vulnerable_search_se="its standard error",
)
class Outcome(NamedTuple):
    """Means over replicates, each with its standard error.

    Attributes
    ----------
    intake, intake_se : float
        Prey per bird per second.
    relative_intake, relative_intake_se : float
        Intake as a share of :attr:`Model.free_intake`.
    vulnerable_cells, vulnerable_cells_se : float
        The share of cells that are not depressed.
    vulnerable_search, vulnerable_search_se : float
        The share of searching time that is spent over such cells.
    """

    intake: float
    intake_se: float
    relative_intake: float
    relative_intake_se: float
    vulnerable_cells: float
    vulnerable_cells_se: float
    vulnerable_search: float
    vulnerable_search_se: float


def simulate(
    model: Model,
    *,
    seed: int | np.random.Generator,
    birds: int = 100,
    duration: float = 1000.0,
    burn_in: float = 1000.0,
    replicates: int = 8,
    **parts: Part,
) -> Outcome:
    """Run the model in several independent patches.

    Parameters
    ----------
    model : Model
        The parameters.
    seed : int or numpy.random.Generator
        The source of randomness.
    birds : int
        Birds in each patch, which sets its size. The number is adjusted a little, to
        give the right density on a whole number of cells. A warning says if the
        patch is too small for that to work.
    duration : float
        Seconds of measurement. Birds start in step with each other, so this should
        be many handling times.
    burn_in : float
        Seconds to run first, unmeasured. All prey start vulnerable, and that takes a
        few times 1/`recovery_rate` to wear off.
    replicates : int
        Patches. The standard errors come from the scatter among them.
    **parts : callable
        Your own rules, in metres and seconds, each with the name and arguments of one
        in `model.py`: `responds`, `hiding_time`, `search_speed`, `search_heading`,
        `fixed_turn` or `optimal_turn`. `responds` may return a chance for each step,
        and may reach beyond `D_R`: we find how far by trying it on rings 10% apart.
        With it or `search_heading` no step can be skipped, so runs take longer.

    Raises
    ------
    ValueError
        Before running, if a patch would need over 0.5 GB, or be too small for the
        model's distances.
    """
    size, own = (birds, burn_in, duration), changed_parts(**parts)
    return _outcomes([model], seed, size, replicates, own, progress=bool(own))[0]


def sweep(
    models: Iterable[Model],
    *,
    seed: int | np.random.Generator,
    birds: int = 100,
    duration: float = 1000.0,
    burn_in: float = 1000.0,
    replicates: int = 8,
    **parts: Part,
) -> pd.DataFrame:
    """Run :func:`simulate` on each model, with independent streams and a progress bar.

    Every model is checked before the first is run. Set the environment variable
    ``TQDM_DISABLE=1`` to hide the bar.

    Returns
    -------
    pandas.DataFrame
        A row for each model, and a column for each attribute of :class:`Outcome`.
    """
    if not isinstance(models, Iterable):
        raise TypeError(
            f"models has type {type(models).__name__}. Give a list of Model."
        )
    size, own = (birds, burn_in, duration), changed_parts(**parts)
    outcomes = _outcomes([*models], seed, size, replicates, own, progress=True)
    return pd.DataFrame(outcomes, columns=Outcome._fields)


def _outcomes(
    models: list[Model],
    seed: int | np.random.Generator,
    size: tuple[int, float, float],
    replicates: int,
    own: dict[str, Part],
    progress: bool,
) -> list[Outcome]:
    whole_number("replicates", replicates, least=2)
    birds, burn_in, duration = size
    plans = [plan(model, birds, burn_in, duration, **own) for model in models]
    check_turns(own, [settings for settings, _ in plans])
    loop_with(own)  # here, or each thread would compile its own
    tasks = [partial(_run, own, m, *p) for m, p in zip(models, plans, strict=True)]
    tasks = [task for task in tasks for _ in range(replicates)]
    runs = run_replicates(tasks, seed, progress=progress)
    values = np.reshape(runs, (len(models), replicates, 4))
    errors = values.std(axis=1, ddof=1) / math.sqrt(replicates)
    paired = np.stack([values.mean(axis=1), errors], axis=-1)
    return [Outcome(*row.ravel().tolist()) for row in paired]


def _run(
    own: dict[str, Part],
    model: Model,
    settings: Settings,
    birds: int,
    rng: np.random.Generator,
) -> Floats:
    patch = Patch(settings, birds, rng, **own)
    *_, booked_early = patch.run_to(settings.counted_from)
    captures, searching, over_vulnerable, booked = patch.run_to(settings.counted_to)
    if not searching:
        raise ValueError(
            "duration is so short that no bird searched. Give a longer one."
        )
    counted = settings.counted_to - settings.counted_from
    intake = captures / (birds * counted * model.time_step)
    depressed = (booked_early + booked) / (counted * settings.side**2)
    return np.array(
        [intake, intake / model.free_intake, 1 - depressed, over_vulnerable / searching]
    )


@shown(
    time="seconds, for each snapshot",
    x="metres, by snapshot and bird",
    y="metres, by snapshot and bird",
    cells="0 vulnerable, 1 responding, 2 depressed",
    width="side of the patch, in metres",
)
@dataclass(frozen=True, eq=False)
class Tracks:
    """Snapshots of a patch, from :func:`record`.

    Attributes
    ----------
    time : ndarray
        Seconds since the end of the burn-in, one for each snapshot.
    x, y : ndarray
        Positions in m, by snapshot and bird. They jump where a bird crosses an edge.
    cells : ndarray
        0 for vulnerable, 1 for responding and 2 for depressed, by snapshot, y and x.
    """

    time: Floats
    x: Floats
    y: Floats
    cells: NDArray[np.int8]

    @property
    def width(self) -> float:
        """The side of the patch, in m."""
        return float(CELL * self.cells.shape[-1])


def record(
    model: Model,
    *,
    seed: int | np.random.Generator,
    birds: int,
    duration: float,
    every: float = 1.0,
    burn_in: float = 1000.0,
    **parts: Part,
) -> Tracks:
    """Run one patch, and take a snapshot of it `every` so many seconds.

    The other arguments are those of :func:`simulate`.
    """
    own = changed_parts(**parts)
    settings, birds = plan(model, birds, burn_in, duration, **own)
    check_turns(own, [settings])
    gap = steps(model, "every", number("every", every, zero_ok=False))
    if every > duration:
        raise ValueError(
            f"every is {every:g} s. Give at most the duration, {duration:g} s."
        )
    moments = range(settings.counted_from, settings.counted_to + 1, gap)
    if (size := len(moments) * (settings.side**2 + 16 * birds)) > MOST_BYTES:
        raise ValueError(
            f"every is {every:g} s, so the snapshots need {size / 1e9:.3g} GB, and the "
            f"limit is {MOST_BYTES / 1e9:g} GB. Give a longer gap or a shorter run."
        )
    patch = Patch(settings, birds, generator(seed), **own)
    x, y = np.empty((2, len(moments), birds))
    cells = np.empty((len(moments), settings.side, settings.side), np.int8)
    for k, now in enumerate(with_progress(moments) if own else moments):
        patch.run_to(now)
        x[k], y[k] = CELL * patch.birds["x"], CELL * patch.birds["y"]
        state = np.where(now < patch.returns, np.where(now < patch.hides, 1, 2), 0)
        cells[k] = state.reshape(settings.side, settings.side)
    time = np.linspace(0, (moments[-1] - moments[0]) * model.time_step, len(moments))
    return Tracks(time, x, y, cells)
