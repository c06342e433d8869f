"""How often a simulated class is told that one team's rates are far from the rest's."""

from pathlib import Path

import numpy as np
import pandas as pd

import predprey.functional_responses as fr
from predprey_fit.analysis import take_from

CLASSES = 200
PAPER = pd.read_csv(Path(__file__).parents[1] / "course/paper-discs.csv")[:15]
GAME = pd.DataFrame({"prey": [50, 200, 800] * 2, "predators": np.repeat([1, 11], 3)})
GAME["time (s)"] = 12
# The sheet, the teams, the supply, and stand-ins for a, h and c.
KINDS = {
    "paper": (PAPER, 12, "depleted", 0.007, 2.5, 0.3),
    "game": (GAME, 30, "replaced", 0.01, 0.5, 0.1),
}


def named(kind: str, spread: float, slip: float, rng: np.random.Generator) -> list[str]:
    """Return the warnings for a class whose first team's times are off by `slip`."""
    sheet, teams, supply, a, h, c = KINDS[kind]
    tables, time = [], sheet["time (s)"]
    for k in range(teams):
        speed, depleted = rng.lognormal(0, spread), supply == "depleted"
        truth = fr.FunctionalResponse("BD", a=a * speed, b=a * h, c=c)
        times = time * rng.lognormal(0, 0.2, len(sheet))  # each trial has its luck
        N = sheet.prey
        mean = fr.prey_eaten(truth, N, sheet.predators, times, depleted=depleted)
        eaten = rng.binomial(N, mean / N) if depleted else rng.poisson(mean)
        own = {"eaten": eaten, "team": k, "time (s)": time * (1 if k else slip)}
        tables.append(sheet.assign(**own))
    data = take_from(tables, prey=supply, pool="team")
    return [x for x in data.warnings if "The rates in" in x]


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    for kind in KINDS:
        for spread, slip in (0.2, 1), (0.4, 1), (0.2, 1 / 60), (0.2, 60), (0.2, 1 / 2):
            who = "" if slip == 1 else "'table 1'"
            classes = (named(kind, spread, slip, rng) for _ in range(CLASSES))
            n = sum(any(who in x for x in each) for each in classes)
            print(
                f"{kind}, SD {spread}, times x {slip:.3g}: {n} of {CLASSES}", flush=True
            )
