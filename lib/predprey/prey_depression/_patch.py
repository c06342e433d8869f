"""Setting up one run: the size of the patch, and its first state."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from predprey._checks import instance, number, whole_number
from predprey._compiled import COMPILED
from predprey._parts import Part, kernel_with
from . import _kernel
from . import model as equations
from ._kernel import BIRD, MOST_STEPS, Settings, State
from ._own_rules import reach_of, speeds
from ._parameters import FixedTurn, Model, OptimalTurn, steps, stride
from .model import CELL

HECTARE = 10_000  # square metres
MOST_BYTES = 500_000_000  # for each run, and so for each worker
BYTES_PER_CELL = 8
# The least squared distance to a cell's ring, and its offset as integers and as floats.
OFFSET = np.dtype([("least", "f8"), ("j", "i8"), ("i", "i8"), ("y", "f8"), ("x", "f8")])
# The compiled loop cannot be interrupted, so it returns about once a second.
BIRD_STEPS_PER_CALL = 20_000_000


def plan(
    model: Model, birds: int, burn_in: float, duration: float, **own: Part
) -> tuple[Settings, int]:
    """Check that a run is possible, and return its settings and its number of birds."""
    instance("model", model, Model, "a prey_depression.Model")
    whole_number("birds", birds, least=1)
    start = steps(model, "burn_in", number("burn_in", burn_in))
    end = start + steps(model, "duration", number("duration", duration, zero_ok=False))
    longest = end + (model.response_time + model.handling_time) / model.time_step
    if longest > MOST_STEPS:
        raise ValueError(
            f"burn_in, duration, response_time and handling_time add up to "
            f"{longest:.3g} steps. Give {MOST_STEPS:.0e} or fewer."
        )
    per_cell = model.density / HECTARE * CELL**2
    if (size := birds * (BYTES_PER_CELL / per_cell + BIRD.itemsize)) > MOST_BYTES:
        raise ValueError(
            f"birds is {birds}, which at a density of {model.density:g} per hectare "
            f"needs {size / 1e9:.3g} GB, and the limit is {MOST_BYTES / 1e9:g} GB. "
            "Give fewer birds with more replicates, or a higher density."
        )
    side = round(math.sqrt(birds / per_cell))
    rule, dt = model.rule, model.time_step
    sight = rule.knowledge_distance if isinstance(rule, OptimalTurn) else 0.0
    strides = [stride(model, speed) for speed in speeds(model, own)]
    reach = model.response_distance
    if "responds" in own:
        reach = reach_of(own["responds"], reach, max(side, 1) * CELL)
    least = 2 * max(reach, sight, *strides) + CELL
    if side * CELL < least:
        raise ValueError(
            f"birds is {birds}, which makes the patch {side * CELL:g} m wide. Its "
            f"distances need {least:g} m, or they would wrap round. Give more birds."
            + " Or make your responds 0 beyond some distance."
            * ("responds" in own)
        )
    every_step = model.restart_timer or own.keys() & {"responds", "search_heading"}
    # Looking about one cell ahead proved fastest.
    ahead = 1 if every_step or not any(strides) else min(CELL / max(strides), 1000)
    settings = Settings(
        side=side,
        stride=strides[0] / CELL,
        stride_over_depressed=strides[1] / CELL,
        response_distance=model.response_distance,
        reach=reach / CELL,
        wanders="search_heading" in own,
        foresight=max(1, int(ahead)),
        sight=sight / CELL,
        angle=math.radians(rule.angle) if isinstance(rule, FixedTurn) else 0.0,
        turns_over_depressed=isinstance(rule, OptimalTurn)
        and not rule.only_from_vulnerable,
        restart_timer=bool(model.restart_timer),
        handling=steps(model, "handling_time", model.handling_time),
        response=steps(model, "response_time", model.response_time),
        capture_scale=_scale(equations.capture_probability(model.encounter_rate, dt)),
        mean_hiding=dt
        * _scale(equations.recovery_probability(model.recovery_rate, dt)),
        dt=dt,
        counted_from=start,
        counted_to=end,
    )
    # The side is a whole number of cells, so the birds give way to keep the density.
    placed = max(1, round(per_cell * side**2))
    if abs((ratio := placed / (per_cell * side**2)) - 1) > 0.02:
        warnings.warn(
            f"birds is {birds}, so the patch has {ratio * model.density:.4g} per "
            f"hectare, not {model.density:g}. Give more birds.",
            stacklevel=1,
        )
    return settings, placed


def _scale(chance: float) -> float:
    return -1 / math.log1p(-chance) if chance < 1 else 0.0


def loop_with(own: dict[str, Part]) -> Any:
    """Return the loop for these rules. The speeds are settings, and need no new one."""
    called = {name: own[name] for name in sorted(own.keys() - {"search_speed"})}
    return kernel_with(_kernel, equations, called).advance


class Patch:
    """The state of one run. It starts with searching birds and vulnerable prey."""

    def __init__(
        self, s: Settings, birds: int, rng: np.random.Generator, **own: Part
    ) -> None:
        self.settings, self.rng, self.now, self.advance = s, rng, 0, loop_with(own)
        self.hides, self.returns = np.zeros((2, s.side**2), np.int32)
        self.birds = np.zeros(birds, BIRD)
        self.birds["x"], self.birds["y"] = s.side * rng.random((2, birds))
        heading = rng.uniform(0, 2 * np.pi, birds)
        self.birds["dx"], self.birds["dy"] = np.cos(heading), np.sin(heading)
        first_capture = s.capture_scale * rng.standard_exponential(birds)
        self.birds["search_left"] = 1 + np.minimum(first_capture, MOST_STEPS)
        state = State(
            birds=self.birds,
            wakes=np.zeros(birds, np.int32),
            hides=self.hides,
            returns=self.returns,
            wrapped=np.arange(3 * s.side, dtype=np.int64) % s.side,
            in_sight=_offsets_in_sight(s.sight),
            awake=np.zeros(birds, np.uint32),
            listed=np.zeros(birds, np.uint32),
            near=np.zeros(2 * max(500, int(2 * s.reach + 3) ** 2), np.int64),
        )
        self.state = state if COMPILED else State(*map(_as_python, state))

    def run_to(self, step: int) -> list[int]:
        """Advance to `step`, and return the totals that `advance` gives."""
        totals = [0] * 4
        while self.now < step:
            stop = min(step, self.now + 1 + BIRD_STEPS_PER_CALL // len(self.birds))
            counts = self.advance(self.state, self.settings, self.now, stop, self.rng)
            totals = [a + b for a, b in zip(totals, counts, strict=True)]
            self.now = stop
        if not COMPILED:
            self.birds[:] = [tuple(bird.values()) for bird in self.state.birds]
        return totals


def _offsets_in_sight(sight: float) -> NDArray[np.void]:
    """List the other cells that may be in sight, and then one infinitely far away."""
    rings = int(sight + 0.5)
    j, i = np.mgrid[-rings : rings + 1, -rings : rings + 1]
    gaps = np.maximum(np.abs([i, j]) - 0.5, 0)
    offsets = np.rec.fromarrays([gaps.max(axis=0) ** 2, j, i, j, i], OFFSET)
    others = offsets[gaps.any(axis=0) & ((gaps**2).sum(axis=0) <= sight**2)]
    return np.append(np.sort(others), np.array((np.inf, 0, 0, np.inf, np.inf), OFFSET))


def _as_python(array: NDArray[Any]) -> Any:
    """Give Python's own numbers, which are faster than NumPy's and cannot overflow."""
    if names := array.dtype.names:
        return [dict(zip(names, row, strict=True)) for row in array.tolist()]
    return array.data
