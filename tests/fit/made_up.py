"""Simulated tables of feeding trials."""

import numpy as np
import pandas as pd

import predprey.functional_responses as fr
from predprey_fit.questions import Unsure

LONE = fr.FunctionalResponse("H2", a=1.2, b=0.06)
SLOW = fr.FunctionalResponse("H2", a=1.2, b=0.18)
SIGMOID = fr.FunctionalResponse("H3", a=0.04, b=0.0015)
RIVALS = fr.FunctionalResponse("CM", a=0.6, b=0.04, c=0.5)


def counts(
    truth=LONE,
    prey=(4, 8, 16, 32, 64, 128),
    predators=(1,),
    n=48,
    correlation=0,
    seed=0,
    **kind,
):
    """Binomial counts, or beta-binomial if the prey in a trial share their luck."""
    rng = np.random.default_rng(seed)
    N, P = (np.resize(x, n) for x in np.meshgrid(prey, predators))
    chance = fr.prey_eaten(truth, N, P, **kind) / N
    if correlation:
        size = 1 / correlation - 1
        chance = rng.beta(chance * size, (1 - chance) * size)
    return pd.DataFrame({"prey": N, "predators": P, "eaten": rng.binomial(N, chance)})


def stacked(column, **tables):
    """Put tables one under another, with a column that names them."""
    return pd.concat(tables, names=[column]).reset_index(column).reset_index(drop=True)


def quickly(table, **options):
    return fr.analyse(table, **{"replicates": 0} | options)


def answered(table, choice=0, **options):
    """Fit a table, giving the same choice of answer to any question that stops it."""
    try:
        return quickly(table, **options)
    except Unsure as unsure:
        answer = unsure.questions[0].answers[choice]
        return quickly(table, **answer.added_to(options))


def lone(truth=LONE, **options):
    return counts(truth, **options).drop(columns="predators")


def top(result):
    """What the report says between its reading and its conclusion."""
    above = str(result).partition("\nConclusion")[0].partition("\n\n")[2]
    return " ".join(above.split())


def reading(result):
    return " ".join(str(result).partition("\n\n")[0].split())
