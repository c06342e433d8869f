"""The model in plain NumPy, as the paper describes it: every cell, every step.

It shares no code with the library's loop, and draws each event step by step.
"""

import numpy as np

import predprey.prey_depression as ibm

VULNERABLE, RESPONDING, DEPRESSED = range(3)
CELL = 0.5


def offsets(distance):
    """Steps to each cell whose centre could be within `distance` of a bird."""
    most = int(distance / CELL + 0.5)
    line = np.arange(-most, most + 1)
    return [grid.ravel() for grid in np.meshgrid(line, line)]


def run(model, side, birds, burn_in, duration, rng, other=None):
    """Return intake, the vulnerable share of cells, and that of searching time.

    With `other`, the model is not the paper's. Prey stay down for `other.hiding` s, and
    notice a bird with the chance `other.notice(metres)`, up to `other.furthest` m off.
    Birds swerve by `other.swerve(over_vulnerable, seconds_searched)` radians.
    """
    dt, rule, width = model.time_step, model.rule, side * CELL
    response, handling = (
        round(model.response_time / dt),
        round(model.handling_time / dt),
    )
    recovery = 1 - np.exp(-model.recovery_rate * dt)
    state, timer = np.zeros(side**2, np.int8), np.zeros(side**2, np.int32)
    x, y = width * rng.random((2, birds))
    heading, busy = rng.uniform(0, 2 * np.pi, birds), np.zeros(birds, int)
    in_reach = offsets(other.furthest if other else model.response_distance)
    searched = np.zeros(birds)
    in_sight = offsets(getattr(rule, "knowledge_distance", 0))

    def cell_at(x, y):
        return (y / CELL).astype(int) % side * side + (x / CELL).astype(int) % side

    def around(x, y, steps):
        i = (x / CELL).astype(int)[:, None] + steps[0]
        j = (y / CELL).astype(int)[:, None] + steps[1]
        across, up = (i + 0.5) * CELL - x[:, None], (j + 0.5) * CELL - y[:, None]
        return j % side * side + i % side, across, up

    def step_ahead(stride):
        return (x + stride * np.cos(heading)) % width, (
            y + stride * np.sin(heading)
        ) % width

    totals = np.zeros(4)
    for step in range(-round(burn_in / dt), round(duration / dt)):
        timer -= 1
        back = -timer * dt > other.hiding if other else rng.random(side**2) < recovery
        state[(state == DEPRESSED) & back] = VULNERABLE
        state[(state == RESPONDING) & (timer <= 0)] = DEPRESSED
        cells, across, up = around(x, y, in_reach)
        if other:
            near = cells[rng.random(cells.shape) < other.notice(np.hypot(across, up))]
        else:
            near = cells[across**2 + up**2 <= model.response_distance**2]
        alarmed = near[
            state[near] <= (RESPONDING if model.restart_timer else VULNERABLE)
        ]
        state[alarmed], timer[alarmed] = RESPONDING if response else DEPRESSED, response

        searching, here = busy == 0, cell_at(x, y)
        good = state[here] != DEPRESSED
        caught = searching & good & (rng.random(birds) < model.encounter_rate * dt)
        busy = np.where(caught, handling, np.maximum(busy - 1, 0))
        if step >= 0:
            totals += [
                np.count_nonzero(each)
                for each in (caught, state != DEPRESSED, searching & good, searching)
            ]

        if other:
            heading += searching * other.swerve(good, searched * dt)
            searched = np.where(caught, 0, searched + searching)
        stride = (
            searching
            * dt
            * np.where(good, model.speed, getattr(rule, "speed", model.speed))
        )
        if isinstance(rule, ibm.FixedTurn | ibm.OptimalTurn):
            ahead = cell_at(*step_ahead(stride))
            blocked = (ahead != here) & (state[ahead] == DEPRESSED)
            if isinstance(rule, ibm.FixedTurn):
                way = rng.choice([-1, 1], birds)
                heading += (blocked & good) * way * np.radians(rule.angle)
            else:
                (who,) = np.nonzero(
                    blocked & good if rule.only_from_vulnerable else blocked
                )
                cells, across, up = around(x[who], y[who], in_sight)
                distance = np.hypot(across, up)
                distance[(state[cells] == DEPRESSED) | (cells == here[who, None])] = (
                    np.inf
                )
                best = np.arange(len(who)), distance.argmin(axis=1)
                found = distance[best] <= rule.knowledge_distance
                heading[who[found]] = np.arctan2(up[best], across[best])[found]
        x, y = step_ahead(stride)
    captures, cells, good_search, search = totals
    return (
        captures / birds / duration,
        cells * dt / duration / side**2,
        good_search / search,
    )
