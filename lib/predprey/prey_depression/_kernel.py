"""The compiled loop, which applies `model.py`. Lengths are in cells, times in steps.

The grid is never swept. When a cell is disturbed, the step at which its prey hide and
the step at which they come back are both settled, and its state is read from those.

Nor is a bird visited in every step. It works out for how many steps nothing can happen
to it, takes them all at once, and sleeps. Other birds cannot spoil that: their alarms
take the response time to act, and only put off the need for its own. That needs
straight paths and a circle of alarm. With other rules `foresight` is 1: none sleeps.

A step is a series of short loops with few branches, so that the processor can work on
several birds at once. A list is made by writing each item down, and counting it or not.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from predprey._compiled import COMPILED, compile_too, compiled, inner
from . import model
from .model import CELL

compile_too(model)

# Runs and waits are both capped at this, so that their sum fits a 32-bit clock.
MOST_STEPS = 1_000_000_000
# Compiled, an index without a sign needs no check, and numbers of one width no branch.
_index: Any = np.uint64 if COMPILED else int
_wide: Any = np.int64 if COMPILED else int

BIRD = np.dtype(
    [(name, "f8") for name in ("x", "y", "dx", "dy", "from_x", "from_y", "stride")]
    + [
        ("scans_at", "i8"),  # no cell can need alarming before this step
        ("searches_from", "i8"),  # the step at which handling ends
        ("search_left", "i8"),  # steps over vulnerable prey until the next capture
        ("run", "i8"),  # the steps that it is taking at once
    ]
    + [(name, "?") for name in ("over_vulnerable", "may_turn", "blocked")],
    align=True,
)


class Settings(NamedTuple):
    """A model in the loop's units."""

    side: int
    stride: float
    stride_over_depressed: float
    response_distance: float  # in m, for `responds`
    reach: float  # no prey respond from further off
    wanders: bool  # whether `search_heading` may turn a bird
    foresight: int  # the most steps between a bird's scans of the cells around it
    sight: float  # 0 unless turning optimally
    angle: float  # radians; 0 unless turning by a fixed angle
    turns_over_depressed: bool
    restart_timer: bool
    handling: int
    response: int
    capture_scale: float  # turns an exponential draw into a geometric one
    mean_hiding: float  # in s, as is the next
    dt: float
    counted_from: int
    counted_to: int


class State(NamedTuple):
    """The arrays of one run."""

    birds: NDArray[np.void]
    wakes: NDArray[np.int32]  # for each bird
    hides: NDArray[np.int32]  # for each cell
    returns: NDArray[np.int32]
    wrapped: NDArray[np.int64]  # the true line of the grid, for each line plus `side`
    in_sight: NDArray[np.void]  # the offsets of cells from a bird's own, ring by ring
    awake: NDArray[np.uint32]  # room for two lists of birds, and one of cells
    listed: NDArray[np.uint32]
    near: NDArray[np.int64]  # a bird's number, then 16 bits each for j and i


@inner
def _wait(steps: float) -> int:
    """Return the number of steps up to and including the one in which a wait ends."""
    if not steps >= 0:
        raise ValueError(
            "hiding_time gave NaN or a negative time. Give 0 s or more for every mean, "
            "which is 1 / recovery_rate: a sweep may take that down to 1 s."
        )
    return 1 + int(min(steps, MOST_STEPS - 1.0))


@inner
def _face(bird: Any, heading: tuple[float, float]) -> None:
    bird["dx"], bird["dy"] = heading
    if not abs(bird["dx"] ** 2 + bird["dy"] ** 2 - 1) < 1e-6:
        raise ValueError(
            "search_heading or a turn gave a (dx, dy) that is NaN or not of length 1, "
            "so it is not a direction alone. Divide both by np.hypot(dx, dy)."
        )


@inner
def _step(bird: Any, distance: float, side: int) -> None:
    x = bird["from_x"] + distance * bird["dx"]
    y = bird["from_y"] + distance * bird["dy"]
    x, y = x + side if x < 0 else x, y + side if y < 0 else y
    bird["x"], bird["y"] = x - side if x >= side else x, y - side if y >= side else y


@inner
def _steps_to_leave(position: float, step: float) -> float:
    """Return the steps that stay inside the cell along one axis, as a fraction."""
    inside = position - int(position)
    return (1 - inside if step > 0 else inside) / (abs(step) + 1e-300)


@inner
def _counted(first: int, last: int, s: Settings) -> int:
    return max(0, min(last, s.counted_to) - max(first, s.counted_from))


@inner
def _list_cells(k: int, count: int, now: int, p: State, s: Settings) -> int:
    """Add to `near` the cells round a bird that may be ready before it scans again."""
    bird, horizon = p.birds[_index(k)], now + s.foresight
    bird["scans_at"] = horizon
    ahead = (s.foresight - 1) * max(s.stride, s.stride_over_depressed)
    x, y, dx, dy = bird["x"] - 0.5, bird["y"] - 0.5, bird["dx"], bird["dy"]
    left = s.side + math.ceil(x + min(0.0, ahead * dx) - s.reach)
    right = s.side + math.floor(x + max(0.0, ahead * dx) + s.reach)
    bottom = s.side + math.ceil(y + min(0.0, ahead * dy) - s.reach)
    top = s.side + math.floor(y + max(0.0, ahead * dy) + s.reach)
    for j in range(bottom, top + 1):
        row, entry = p.wrapped[_index(j)] * s.side, (k << 32) + (j << 16)
        for i in range(left, right + 1):
            cell, p.near[_index(count)] = _index(row + p.wrapped[_index(i)]), entry + i
            restarts = s.restart_timer and now < p.hides[cell]
            count += restarts | (p.returns[cell] < horizon)
    return count


@inner
def _alarm(count: int, now: int, p: State, s: Settings, rng: Any) -> int:
    """Alarm the listed cells in reach, and return the depressed cell-steps added.

    It also sets each bird's next scan: the first step at which a cell could be both in
    reach and ready for an alarm, if the bird went straight on at its top speed.
    """
    added, fastest = 0, max(s.stride, s.stride_over_depressed)
    for n in range(count):
        entry = p.near[n]
        bird, j, i = p.birds[_index(entry >> 32)], entry >> 16 & 0xFFFF, entry & 0xFFFF
        cell = _index(p.wrapped[j] * s.side + p.wrapped[i])
        across, up = i - s.side - (bird["x"] - 0.5), j - s.side - (bird["y"] - 0.5)
        chance = model.responds(CELL * across, CELL * up, s.response_distance)
        in_reach = rng.random() < chance if 0 < chance < 1 else chance > 0
        returns = _wide(p.returns[cell])
        if in_reach & ((returns <= now) | (s.restart_timer and now < p.hides[cell])):
            hides = now + s.response
            if returns <= now:
                returns = hides + _wait(model.hiding_time(s.mean_hiding, rng) / s.dt)
            else:
                added -= _counted(_wide(p.hides[cell]), returns, s)
                returns += hides - p.hides[cell]
            p.hides[cell], p.returns[cell] = hides, returns
            added += _counted(hides, returns, s)
        if s.foresight > 1:
            dx, dy = bird["dx"], bird["dy"]
            along, aside = across * dx + up * dy, across * dy - up * dx
            gap = along - math.sqrt(abs(s.reach * s.reach - aside * aside))
            on_course = (along > 0) & (abs(aside) <= s.reach)
            arrival = now + 1 + int(gap / fastest if on_course else s.foresight)
            ready = max(now if in_reach else arrival, returns)
            bird["scans_at"] = min(bird["scans_at"], ready)
    return added


@inner
def _plan_runs(count: int, now: int, last: int, p: State, s: Settings) -> None:
    """Set how many steps each listed bird can take before anything could change."""
    turns = (s.sight > 0) | (s.angle > 0)
    for n in range(count):
        bird = p.birds[p.listed[n]]
        bird["from_x"], bird["from_y"] = x, y = bird["x"], bird["y"]
        cell = _index(int(y) * s.side + int(x))
        hides, returns = _wide(p.hides[cell]), _wide(p.returns[cell])
        hidden = model.is_depressed(now, hides, returns)
        bird["stride"] = s.stride_over_depressed if hidden else s.stride
        bird["over_vulnerable"] = not hidden
        bird["may_turn"] = turns & ((not hidden) | s.turns_over_depressed)
        hides = hides if now < hides else now + s.response
        ends = min(hides, now + bird["search_left"])
        until = min(min(last, bird["scans_at"]), returns if hidden else ends)
        bird["run"] = max(1, until - now)
    if s.foresight > 1:
        for n in range(count):
            bird = p.birds[p.listed[n]]
            inside = min(
                _steps_to_leave(bird["x"], bird["stride"] * bird["dx"]),
                _steps_to_leave(bird["y"], bird["stride"] * bird["dy"]),
            )
            # The step out of the cell is taken alone if it could be a turn.
            steps = min(float(bird["run"]), inside + (not bird["may_turn"]))
            bird["run"] = int(max(1.0, steps))


@inner
def _nearest(x: float, y: float, now: int, p: State, s: Settings) -> Any:
    """Return the way to the nearest other vulnerable centre in sight, if any."""
    best, nearest = s.sight**2, -1  # the last offset is infinitely far
    i, j, centre_x, centre_y = int(x), int(y), int(x) + 0.5, int(y) + 0.5
    for n in range(len(p.in_sight)):
        offset = p.in_sight[n]
        if offset["least"] > best:
            break
        row = p.wrapped[_index(s.side + j + offset["j"])] * s.side
        cell = _index(row + p.wrapped[_index(s.side + i + offset["i"])])
        hidden = model.is_depressed(now, p.hides[cell], p.returns[cell])
        across, up = centre_x + offset["x"] - x, centre_y + offset["y"] - y
        square = across**2 + up**2 + (1e30 if hidden else 0.0)
        nearest, best = n if square <= best else nearest, min(best, square)
    offset = p.in_sight[nearest]
    return centre_x + offset["x"] - x, centre_y + offset["y"] - y


@compiled
def advance(
    p: State, s: Settings, first: int, last: int, rng: np.random.Generator
) -> tuple[int, int, int, int]:
    """Run from step `first` up to `last`, changing the arrays in place.

    Returns the captures, the searching steps, those of them over vulnerable prey, and
    the depressed cell-steps that were booked within the counted period.
    """
    captures = searching = over_vulnerable = booked = 0
    for now in range(first, last):
        woken = scanning = cells = walking = events = 0
        for k in range(len(p.birds)):
            p.awake[_index(woken)] = k
            woken += p.wakes[k] <= now
        for n in range(woken):
            p.listed[_index(scanning)] = b = p.awake[n]
            scanning += p.birds[b]["scans_at"] <= now
        for n in range(scanning):
            cells = _list_cells(_wide(p.listed[n]), cells, now, p, s)
            if cells > len(p.near) // 2 or n == scanning - 1:
                booked += _alarm(cells, now, p, s, rng)
                cells = 0

        for n in range(woken):
            p.listed[_index(walking)] = b = p.awake[n]
            bird = p.birds[b]
            p.wakes[b] = min(bird["scans_at"], bird["searches_from"])
            walking += now >= bird["searches_from"]
        _plan_runs(walking, now, last, p, s)
        for n in range(walking if s.wanders else 0):
            bird = p.birds[p.listed[n]]
            dx, dy, hidden = bird["dx"], bird["dy"], not bird["over_vulnerable"]
            searched = (now - bird["searches_from"]) * s.dt
            _face(bird, model.search_heading(dx, dy, hidden, searched, s.dt, rng))
        for n in range(walking):
            bird = p.birds[p.listed[n]]
            feeding = bird["run"] if bird["over_vulnerable"] else 0
            searching += bird["run"]
            over_vulnerable += feeding
            bird["search_left"] -= feeding
            p.wakes[p.listed[n]] = now + bird["run"]
            _step(bird, bird["stride"] * bird["run"], s.side)

        for n in range(walking):
            p.awake[_index(events)] = b = p.listed[n]
            bird = p.birds[b]
            if (s.sight > 0) | (s.angle > 0):
                left = _index(int(bird["from_y"]) * s.side + int(bird["from_x"]))
                cell = _index(int(bird["y"]) * s.side + int(bird["x"]))
                crosses = bird["may_turn"] & (bird["run"] == 1) & (cell != left)
                hidden = model.is_depressed(now, p.hides[cell], p.returns[cell])
                bird["blocked"] = crosses & hidden
            events += bird["blocked"] | (bird["search_left"] == 0)
        for n in range(events):
            bird = p.birds[p.awake[n]]
            if bird["search_left"] == 0:
                captures += 1
                bird["searches_from"] = now + bird["run"] + s.handling
                bird["search_left"] = _wait(
                    s.capture_scale * rng.standard_exponential()
                )
            if not bird["blocked"]:
                continue
            if s.angle > 0:
                leftward = rng.random() < 0.5
                _face(bird, model.fixed_turn(bird["dx"], bird["dy"], s.angle, leftward))
            else:
                across, up = _nearest(bird["from_x"], bird["from_y"], now, p, s)
                if not model.knows(across, up, s.sight):
                    continue
                _face(bird, model.optimal_turn(CELL * across, CELL * up))
            bird["scans_at"] = now
            _step(bird, bird["stride"], s.side)
    return captures, searching, over_vulnerable, booked
