"""Run seeded replicates in parallel."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from predprey._checks import generator
from predprey._compiled import COMPILED
from predprey._lazy import joblib

Result = TypeVar("Result")


def batch_sizes(total: int, most: int) -> list[int]:
    """Divide `total` replicates into batches of `most`, and one of any left over."""
    return [min(most, total - done) for done in range(0, total, most)]


def run_replicates(
    tasks: Sequence[Callable[[np.random.Generator], Result]],
    seed: int | np.random.Generator,
    *,
    progress: bool = False,
) -> list[Result]:
    """Call each task with its own random stream, and return the results in order.

    The streams are spawned from `seed`, through its SeedSequence, so results do not
    depend on the number of workers. All cores are used, or one without numba, unless
    joblib's `parallel_config` says otherwise. Threads are enough because the compiled
    loops release the interpreter's lock.
    """
    streams = generator(seed).spawn(len(tasks))
    jobs = (joblib.delayed(task)(rng) for task, rng in zip(tasks, streams, strict=True))
    _, configured = joblib.parallel.get_active_backend()
    if COMPILED:
        workers = (configured or -1) if len(tasks) > 1 else 1
    else:  # threads would only take turns
        workers = configured or 1
    if not progress or _quiet():
        return list(joblib.Parallel(workers, prefer="threads")(jobs))
    results = joblib.Parallel(workers, prefer="threads", return_as="generator")(jobs)
    return list(with_progress(results, len(tasks)))


def with_progress(
    items: Iterable[Result], total: int | None = None
) -> Iterable[Result]:
    """Return the items, with a progress bar once they have taken over a second."""
    if _quiet():
        return items
    from tqdm.auto import tqdm  # which loads IPython's widgets in a notebook

    tqdm.monitor_interval = 0  # its thread cannot start in a browser
    return tqdm(items, total=total, unit="task", leave=False, delay=1)


def announce(text: str) -> None:
    """Say why a wait will be long."""
    if not _quiet():
        print(text, file=sys.stderr, flush=True)


def _quiet() -> bool:
    # tqdm's notebook bar ignores tqdm's own variable.
    return bool(os.environ.get("TQDM_DISABLE"))
