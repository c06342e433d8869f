"""Fitness, dispersal, and runs of many generations."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from predprey._checks import Floats, generator, number, one_of, switch, whole_number
from predprey._lazy import pd
from predprey._parts import Part, kernel_with, own_parts, with_parts
from predprey._replicates import batch_sizes, run_replicates
from predprey._shown import items_shown, shown
from . import _kernel, model
from ._parameters import POPULATIONS, Community, habitats, six_counts

Rule = Literal["improve", "compare", "rounded", "pioneer", "stay"]
BREEDING = ("growth", "risk", "next_prey", "next_predators", "fitness")
CHOOSING = ("tries_other", "stays_away")
GAME = (*BREEDING, *CHOOSING, "wanders")
MOST_BYTES = 2_000_000_000
# One run is too quick to be worth a task of its own.
RUNS_PER_TASK = 25


@shown(
    counts="animals, by community, replicate, generation and population",
    stops="why each dispersal ended; .census() gives a run as a table",
)
@dataclass(frozen=True, eq=False)
class Runs:
    """The censuses from :func:`replicate`, each taken just after dispersal.

    Attributes
    ----------
    counts : ndarray
        By community, replicate, generation and population, in the order of
        :data:`POPULATIONS`. An extinct species stays at 0.
    stops : ndarray
        By community, replicate and generation: an index into :data:`STOPS`.
    """

    counts: NDArray[np.int32]
    stops: NDArray[np.int32]

    def census(self, community: int = 0, replicate: int = 0) -> pd.DataFrame:
        """Return one run as a table, with its kept generations numbered from 1."""
        asked = {"community": community, "replicate": replicate}
        for (name, index), size in zip(asked.items(), self.counts.shape, strict=False):
            if not (isinstance(index, int | np.integer) and -size <= index < size):
                raise IndexError(
                    f"{name} is {index!r}. Give a position from 0 to {size - 1}."
                )
        table = pd.DataFrame(
            self.counts[community, replicate], columns=POPULATIONS, dtype=int
        )
        table["stop"] = np.array(_kernel.STOPS)[self.stops[community, replicate]]
        return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="generation"))


def fitness(community: Community, counts: ArrayLike, **parts: Part) -> Floats:
    """Return each population's expected growth per head, :math:`(N' - N)/N`.

    :math:`N'` is the next generation's number, by eqs. 1 to 4 in :mod:`.model`.

    Parameters
    ----------
    community : Community
        The parameters.
    counts : six floats
        N1A, N1B, N2A, N2B, PA and PB.
    **parts : callable
        Your own `growth`, `risk`, `next_prey`, `next_predators` or `fitness`, with the
        arguments of its namesake in :mod:`.model`.

    Returns
    -------
    ndarray
        In the same order, per generation. A population that is absent has the fitness
        of one that neither grows nor declines, which is 0.
    """
    own = _own(parts, BREEDING)
    kernel, equations = kernel_with(_kernel, model, own), with_parts(model, own)
    now, later = six_counts(counts).tolist(), [0.0] * 6
    for k, habitat in enumerate(habitats(community)):
        later[k::2] = kernel.next_census(habitat, *now[k::2])
    pairs = (pair if pair[0] else (1.0, 1.0) for pair in zip(now, later, strict=True))
    found = [equations.fitness(N, N_next) for N, N_next in pairs]
    if any(map(math.isnan, found)):
        raise ValueError(_kernel.IMPOSSIBLE)
    return np.array(found)


@items_shown("animals afterwards: N1A, N1B, N2A, N2B, PA, PB", "why dispersal ended")
def disperse(
    community: Community,
    counts: ArrayLike,
    *,
    seed: int | np.random.Generator,
    rule: Rule = "improve",
    predator_rule: Rule | None = None,
    **parts: Part,
) -> tuple[NDArray[np.int64], str]:
    """Let animals change habitat, one at a time, to raise their :func:`fitness`.

    In a round, a random species goes first and the others follow in turn. One of its
    members leaves the worse habitat, and `rule` decides whether it stays away. Rounds
    go on until one has no move ("at rest"), or every species has stayed put 10 times
    ("ten stays"), or 250 have passed ("round limit"). That limit is the paper's, and
    is too low for populations of thousands. An empty habitat counts as fitness 0, so
    it is not tried while the occupied one gives more, unless `rule` is "pioneer".

    Parameters
    ----------
    community : Community
        The parameters.
    counts : six whole numbers
        N1A, N1B, N2A, N2B, PA and PB.
    seed : int or numpy.random.Generator
        The source of randomness.
    rule : {"improve", "compare", "rounded", "pioneer", "stay"}
        The mover's new fitness must beat the fitness that it had at home ("improve"),
        or the fitness at home now that it has left ("compare"). "rounded" is
        "improve", but a habitat's predators expect a whole number of young in all.
        "pioneer" is "improve", but an empty habitat is rated at the fitness that one
        newcomer would have there. With "stay" nobody chooses, which is "at rest".
    predator_rule : str, optional
        One of the same rules, for the predator alone. The prey then keep `rule`.
    **parts : callable
        Any part that :func:`fitness` takes, or your own `tries_other`, `stays_away` or
        `wanders`, as in :mod:`.model`. These three are given true fitnesses. If animals
        in both habitats would try the other, one is picked at random. Wanderers leave
        before the rounds, even under "stay", which skips the other two.

    Returns
    -------
    counts : ndarray
        The six populations afterwards.
    stop : str
        Why dispersal ended.
    """
    now = six_counts(counts)
    if (bad := (now % 1 > 0) | (now >= _kernel.MOST_ANIMALS)).any():
        raise ValueError(
            f"counts has {POPULATIONS[bad.argmax()]} = {now[bad][0]:g}. Give whole "
            f"numbers below {_kernel.MOST_ANIMALS:.0e}."
        )
    rules, own = _codes(rule, predator_rule), _own(parts, GAME)
    kernel = kernel_with(_kernel, model, own)
    A, B = habitats(community)
    stop = kernel.disperse(A, B, now, rules, bool(own) or None, generator(seed))
    return now.astype(np.int64), _kernel.STOPS[stop]


def replicate(
    communities: Iterable[Community],
    replicates: int = 1,
    *,
    seed: int | np.random.Generator,
    rule: Rule = "improve",
    predator_rule: Rule | None = None,
    noise: float = 0.3,
    generations: int = 200,
    burn_in: int = 50,
    truncate_prey: bool = False,
    **parts: Part,
) -> Runs:
    r"""Run each community several times, with a progress bar.

    A generation is: :func:`disperse`, census, noise, growth by eqs. 1 to 4, and
    rounding to whole animals. Noise multiplies each prey population by
    :math:`1 \pm s |Z|`, where Z is standard normal, redrawn if beyond ±1. Each species
    has one sign, and each habitat its own Z.

    Parameters
    ----------
    communities : iterable of Community
        The parameters.
    replicates : int
        Runs of each.
    seed, rule, predator_rule
        As in :func:`disperse`.
    noise : float
        s, from 0 to 1.
    generations, burn_in : int
        Generations to keep, and generations to discard before those.
    truncate_prey : bool
        Whether to round the prey down after growth, and not to the nearest animal.
    **parts : callable
        As in :func:`disperse`. A new set takes some seconds to compile. `fitness`
        guides only the moves: `next_prey` and `next_predators` give the young.

    Raises
    ------
    ValueError
        If the censuses would need over 2 GB, or a population passes a billion, or one
        of your parts gives an impossible value.
    """
    if isinstance(communities, Mapping) or not isinstance(communities, Iterable):
        raise TypeError(
            f"communities has type {type(communities).__name__}. Give a list, or a "
            "dict's values()."
        )
    whole_number("replicates", replicates, least=1)
    whole_number("generations", generations, least=1)
    whole_number("burn_in", burn_in, least=0)
    if (noise := number("noise", noise)) > 1:
        raise ValueError(
            f"noise is {noise:g}, which could leave fewer than no prey. Give 0 to 1."
        )
    truncate_prey = switch("truncate_prey", truncate_prey)
    rules, own = _codes(rule, predator_rule), _own(parts, GAME)
    kernel = kernel_with(_kernel, model, own)
    options = rules, bool(own) or None, noise, truncate_prey
    set_ups = [(habitats(each), starting_counts(each)) for each in communities]
    # In a browser NumPy's integers have 32 bits, which the size would overflow.
    replicates, length = int(replicates), int(burn_in) + int(generations)
    if not set_ups:
        raise ValueError("communities is empty. Give at least one community.")
    if (size := len(set_ups) * replicates * length * 28) > MOST_BYTES:
        raise ValueError(
            f"{len(set_ups)} communities, {replicates} replicates and {length} "
            f"generations need {size / 1e9:.3g} GB. Give at most {MOST_BYTES / 1e9:g} "
            "GB at a time."
        )

    def run(k: int, runs: int, rng: np.random.Generator) -> NDArray[np.int32]:
        (A, B), start = set_ups[k]
        records = np.empty((runs, length, 7), np.int32)
        for record in records:
            kernel.run(A, B, start.copy(), *options, record, rng)
        return records[:, burn_in:]

    sizes = batch_sizes(replicates, RUNS_PER_TASK)
    tasks = [partial(run, k, runs) for k in range(len(set_ups)) for runs in sizes]
    kept = np.concatenate(run_replicates(tasks, seed, progress=True))
    kept = kept.reshape(len(set_ups), replicates, generations, 7)
    return Runs(kept[..., :6], kept[..., 6])


def starting_counts(c: Community) -> Floats:
    """Return the prey's capacities and the first predators, as whole animals."""
    counts = np.floor(np.add([c.K_1A, c.K_1B, c.K_2A, c.K_2B, c.P_A, c.P_B], 0.5))
    if counts.max() >= _kernel.MOST_ANIMALS:
        raise ValueError(
            f"{POPULATIONS[counts.argmax()]} starts at {counts.max():g}. Give each K "
            f"and P below {_kernel.MOST_ANIMALS:.0e}."
        )
    return np.asarray(counts)


def _own(parts: Mapping[str, Part], used: tuple[str, ...]) -> dict[str, Part]:
    """Return the parts that are not the paper's, and refuse any that would not run."""
    own = own_parts(model, parts)
    for name in parts:
        if name not in used:
            raise TypeError(f"{name} has no effect here. Give only {', '.join(used)}.")
        # A chance such as 0.3 would count as True.
        if name in CHOOSING and (answer := parts[name](0.2, 0.1)) not in (True, False):
            raise ValueError(
                f"{name} gave {answer!r}, but an animal either moves or does not. "
                "Return True or False. For a chance of moving, give wanders."
            )
    return own


def _codes(rule: Rule, predator_rule: Rule | None) -> _kernel.Rules:
    known = list(get_args(Rule))
    predator_rule = rule if predator_rule is None else predator_rule
    one_of("rule", rule, known)
    one_of("predator_rule", predator_rule, known)
    return known.index(rule), known.index(predator_rule)
