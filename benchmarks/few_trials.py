"""Measure how often a small table would be given the wrong type, if it were typed.

Every table is simulated, with beta-binomial counts: a third of them of each type.
The optional argument is the number of tables of each type and design.
"""

import sys
from unittest.mock import patch

import numpy as np
import pandas as pd

import predprey.functional_responses as fr
from predprey_fit.data import Trials
from predprey_fit.fit import selection

CORRELATION = 0.05
# Densities, and trials at each.
DESIGNS = {
    "2 densities, 4 to 30 trials": [(2, 2), (2, 5), (2, 15)],
    "4 to 6 trials": [(4, 1), (5, 1), (3, 2)],
    "8 to 10 trials": [(4, 2), (3, 3), (5, 2)],
    "12 to 15 trials": [(4, 3), (7, 2), (3, 5)],
    "18 to 24 trials": [(6, 3), (4, 5), (8, 3)],
    "30 to 48 trials": [(6, 5), (4, 10), (8, 6)],
}


def responses(rng):
    """Return a response of each type."""
    a, most, half = rng.uniform([0.5, 8, 8], [2, 30, 25])
    return {
        "I": fr.FunctionalResponse("H1", a / 2),
        "II": fr.FunctionalResponse("H2", a, a / most),
        "III": fr.FunctionalResponse("H3", most / half**2, 1 / half**2),
    }


def verdicts(densities, repeats, rng):
    """Yield the true type and the type found, for a table of each type."""
    for true, response in responses(rng).items():
        ends = rng.uniform([2, 30], [6, 100])
        prey = np.tile(np.geomspace(*ends, densities).round(), repeats)
        chance, size = fr.prey_eaten(response, prey, 1) / prey, 1 / CORRELATION - 1
        chance = rng.beta(chance * size, (1 - chance) * size)
        eaten, rows = rng.binomial(prey.astype(int), chance), np.arange(len(prey))
        if eaten.any():
            data = fr.Experiment(prey, 1, eaten)
            trials = Trials(data, "binomial", False, 0, rows, rows)
            yield true, selection.select_models(trials, robust=True).shape.type


def main(tables=200):
    """Print the share of each verdict that is wrong."""
    rng = np.random.default_rng(0)
    with patch.object(selection, "if_enough", lambda shape, _: shape):
        rows = [
            (size, found, found != true)
            for size, designs in DESIGNS.items()
            for design in designs * tables
            for true, found in verdicts(*design, rng)
            if found != "unclear"
        ]
    table = pd.DataFrame(rows, columns=["size", "verdict", "wrong"])
    shares = table.pivot_table("wrong", "size", "verdict", margins=True, sort=False)
    print(shares.round(2))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
