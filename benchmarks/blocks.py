"""Measure how often `analyse` is right when a few animals are used again and again.

Every table is simulated, and analysed with and without `block`. The truth is the curve
fitted to the mean counts of a great many animals. Exits with 1 if, with eight animals
and `block`, an interval covers under 90% of the time or a test at 5% errs over 8%.
The arguments are the number of tables of each kind, and a word that picks some kinds.
"""

import sys
from functools import cache, partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.stats import norm, qmc

import predprey.functional_responses as fr

COVERAGE, FALSE_ALARMS = 0.9, 0.08
A, H = 1.2, 0.05
PREY = np.array([5, 10, 20, 40, 80])
# The standard deviations of ln a and ln h between animals.
SPREADS = {"a": (0.5, 0), "h": (0, 0.4), "both": (0.5, 0.4), "neither": (0, 0)}


def expected(traits, prey, predators=1):
    """Return the prey eaten by an animal whose ln a and ln h are off by `traits`."""
    a, h = np.exp(traits) * (A, H)
    return fr.prey_eaten(fr.FunctionalResponse("H2", a, a * h), prey, predators)


def animals(count, spread, rng):
    """Return each animal's traits, by its name."""
    traits = rng.normal(0, SPREADS[spread], (count, 2))
    return {f"F{k}": each for k, each in enumerate(traits)}


def trials(traits, rng, errors="binomial", predators=1, slowing=1, **labels):
    """Try each animal three times at each density. `slowing` multiplies its h."""
    prey, tables = np.tile(PREY, 3), []
    for fish, own in traits.items():
        mean = expected(np.add(own, (0, np.log(slowing))), prey, predators)
        if errors == "binomial":
            eaten = rng.binomial(prey, mean / prey)
        else:
            eaten = mean * rng.lognormal(0, 0.1, len(prey))
        columns = {"fish": fish, "prey": prey, "predators": predators, "eaten": eaten}
        tables.append(pd.DataFrame(columns | labels))
    return pd.concat(tables, ignore_index=True)


@cache
def truth(spread, errors):
    """Fit the population's mean counts, or for lognormal errors its geometric means."""
    traits = norm.ppf(qmc.Sobol(2, seed=0).random(1024)) * SPREADS[spread]
    each = np.array([expected(own, PREY) for own in traits])
    if errors == "lognormal":
        means = fr.Experiment(PREY, 1, np.exp(np.log(each).mean(axis=0)))
        return fr.fit(means, "H2").response
    # Counts must be whole, so each density's mean is spread over 1,000 trials.
    eaten = np.floor(each.mean(axis=0) + np.arange(1000)[:, np.newaxis] / 1000)
    many = fr.Experiment(np.tile(PREY, 1000), 1, eaten.ravel())
    return fr.fit(many, "H2", errors=errors).response


def one_curve(rng, analyse, spread="both", count=8, errors="binomial"):
    """Say whether the intervals cover, and whether a false bend or factor is found."""
    table = trials(animals(count, spread, rng), rng, errors)
    table["room"] = np.where(table.fish.str[1:].astype(int) % 2, "A", "B")
    result = analyse(table, replicates=400)
    false_factor = {"false factor": "room" in result.differing}
    return _judged(result, truth(spread, errors)) | false_factor


def _judged(result, true):
    rows = result.estimates.set_index("parameter")
    _, low, high = result._models["H2"].band(PREY, 1, 1)
    curve = fr.prey_eaten(true, PREY, 1)
    return {
        "covers a": rows.low.a <= true.a <= rows.high.a,
        "covers h": rows.low.handling_time
        <= true.handling_time
        <= rows.high.handling_time,
        "covers curve": np.mean((low <= curve) & (curve <= high)),
        "false type III": result.shape.type == "III",
    }


def one_density_each(rng, analyse):
    """Say what is found if each of ten animals has all its trials at one density."""
    table = trials(animals(10, "both", rng), rng)
    table = table[table.prey == PREY[table.fish.str[1:].astype(int) % len(PREY)]]
    return _judged(analyse(table, replicates=400), truth("both", "binomial"))


def treated(rng, levels, paired, spread, count=8):
    """Yield the animals in each level: all of them, or a share of its own."""
    traits = animals(count, spread, rng)
    for k in range(levels):
        yield traits if paired else dict([*traits.items()][k::levels])


def groups(rng, analyse, paired, spread="both", levels=2, count=8, slowing=1):
    """Say whether groups are found to differ. Only the first is slowed, if any is."""
    parts = []
    for k, traits in enumerate(treated(rng, levels, paired, spread, count)):
        if paired:  # nor do animals all respond alike to a treatment
            traits = {x: own + rng.normal(0, 0.1, 2) for x, own in traits.items()}
        parts.append(trials(traits, rng, slowing=1 if k else slowing, pond=f"P{k}"))
    result = analyse(pd.concat(parts), by="pond", replicates=200 * (levels == 2))
    kind = "false" if slowing == 1 else "true"
    found = {f"{kind} difference": result.comparisons.p_value[0] < 0.05}
    if levels > 2:
        pairs = result.pairs.query("model == 'H2'")
        return found | {f"{kind} pair": (pairs.p_adjusted < 0.05).any()}
    rows = result.differences.query("model == 'H2'").set_index("parameter")
    return found | {f"{kind} difference in h": rows.p_value.handling_time < 0.05}


def rivals(rng, analyse, paired):
    """Say whether interference is found among predators that have none."""
    stocks = zip((1, 2), treated(rng, 2, paired, "both"), strict=True)
    table = pd.concat(trials(traits, rng, predators=n) for n, traits in stocks)
    return {"false interference": bool(analyse(table, replicates=0).interference)}


NESTED, PAIRED = partial(groups, paired=False), partial(groups, paired=True)
CASES = {
    **{f"curve, {x}": partial(one_curve, spread=x) for x in SPREADS},
    "curve, lognormal": partial(one_curve, errors="lognormal"),
    "curve, one density each": one_density_each,
    **{f"curve, only {n}": partial(one_curve, count=n) for n in (3, 2)},
    **{f"nested, {x}": partial(NESTED, spread=x) for x in ("a", "h", "both")},
    "nested, 4 groups of 4": partial(NESTED, levels=4, count=16),
    "nested, h doubled": partial(NESTED, slowing=2),
    "nested, 8 in each, h doubled": partial(NESTED, count=16, slowing=2),
    "paired": PAIRED,
    "paired, 4 groups": partial(PAIRED, levels=4),
    "paired, h up 30%": partial(PAIRED, slowing=1.3),
    "rivals, nested": partial(rivals, paired=False),
    "rivals, paired": partial(rivals, paired=True),
}


def outcomes(case, seed):
    """Analyse one table both ways."""
    found = {}
    for way, option in [("block", "block"), ("without", "pool")]:
        analyse = partial(fr.analyse, seed=seed, **{option: "fish"})
        each = CASES[case](np.random.default_rng(seed), analyse)
        found |= {(name, way): float(value) for name, value in each.items()}
    return pd.Series(found)


def main(tables="400", word=""):
    """Print the share of tables with each outcome."""
    missed = False
    for case in (case for case in CASES if word in case):
        jobs = (delayed(outcomes)(case, seed) for seed in range(int(tables)))
        shares = pd.DataFrame(Parallel(-1)(jobs)).mean().unstack()
        print(shares.rename_axis(columns=case).round(3), end="\n\n", flush=True)
        if "only" not in case:
            missed |= (shares.block.filter(like="covers") < COVERAGE).any()
            missed |= (shares.block.filter(like="false") > FALSE_ALARMS).any()
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
