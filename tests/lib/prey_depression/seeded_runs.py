"""Small seeded runs of every kernel. As a script, it prints them as JSON."""

import json
from dataclasses import replace

import numpy as np

import predprey.prey_depression as ibm
from predprey._compiled import COMPILED
from predprey.prey_depression._patch import Patch, plan

BRISK = ibm.Model(
    density=1000,
    encounter_rate=0.5,
    handling_time=0.7,
    speed=0.4,
    response_distance=0.6,
    response_time=3,
    recovery_rate=0.03,
    time_step=0.1,
)
CHANGES = {
    "random": dict(),
    "accelerate": dict(rule=ibm.Accelerate(1.0)),
    "fixed turn": dict(rule=ibm.FixedTurn(120)),
    "optimal": dict(rule=ibm.OptimalTurn(0.75)),
    "from vulnerable": dict(rule=ibm.OptimalTurn(1.6, only_from_vulnerable=True)),
    "restarting": dict(rule=ibm.OptimalTurn(1), restart_timer=True),
    "jumping": dict(rule=ibm.OptimalTurn(1), speed=12, allow_jumps=True),
}


def patch(model):
    run = dict(seed=1, birds=10, burn_in=10, duration=30)
    outcome = ibm.simulate(model, replicates=2, **run)
    tracks = ibm.record(model, every=30, **run)
    return np.concatenate([outcome, tracks.x[-1], tracks.y[-1], *tracks.cells[-1]])


def quadrat(back_to_back):
    return ibm.quadrat_depression(
        0.3, speed=0.23, recovery_rate=0.03, back_to_back=back_to_back, seed=2, passes=6
    )


def long_hiding(restart_timer):
    """Begin a very long run, in which each alarm books about 10^8 depressed steps."""
    model = replace(BRISK, recovery_rate=1e-7, restart_timer=restart_timer)
    settings, birds = plan(model, birds=10, burn_in=0, duration=9e7)
    return Patch(settings, birds, np.random.default_rng(3)).run_to(100)


def results():
    found = {name: patch(replace(BRISK, **change)) for name, change in CHANGES.items()}
    found |= {"rare": quadrat(False), "back to back": quadrat(True)}
    return {name: values.tolist() for name, values in found.items()}


if __name__ == "__main__":
    # JSON refuses NumPy's integers, whose width could depend on the platform.
    totals = [long_hiding(False), long_hiding(True)]
    print(json.dumps(dict(compiled=COMPILED, results=results(), totals=totals)))
