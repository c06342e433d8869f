"""A kept result belongs to one computation, whatever it is called."""

import operator
import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from predprey import book
from predprey.book import _build
from predprey_site.results import kept

# Each run of the computation gives a new number, beside its result.
NOTEBOOK = """
import os
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from predprey import book

RATE = 2
prey = np.arange(2000.0)
table = pd.DataFrame({"N": [1, 2]})
N = 1  # unused, though a column has its name

@dataclass
class Bird:
    speed: float = 3
    def eats(self): return self.speed * 5

@cache
def countdown(n): return countdown(n - 1) + 7 if n else 0
def scaled(by): return lambda x: by * x
def total(x, extra=11, *, more=13):
    inner = [RATE * each for each in (x, extra, more)]
    return sum(inner) + prey[1000] + table.N.sum() + np.floor(1.5) + Bird().eats()

twice, work = scaled(17), partial(total, 19)
found = book.once("name", lambda: (twice(work()) + countdown(2), os.urandom(8)))
"""


@pytest.fixture(autouse=True)
def in_a_build(tmp_path, monkeypatch):
    monkeypatch.setattr(_build, "evaluate", partial(kept, tmp_path))


def run(source):
    exec(source, names := {"__name__": "__main__"})
    return names["found"]


@pytest.mark.parametrize(
    ("old", "new"), [("", ""), ("N = 1", "\n\nN = 2"), ('"name"', '"other"')]
)
def test_the_same_computation_is_done_once(old, new):
    assert run(NOTEBOOK) == run(NOTEBOOK.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("RATE = 2", "RATE = 3"),
        ("2000.0)", "2000.0); prey[1000] = 0"),
        ("[1, 2]", "[1, 3]"),
        ("float = 3", "float = 4"),
        ("speed * 5", "speed + 5"),
        ("+ 7", "+ 8"),
        ("extra=11", "extra=12"),
        ("more=13", "more=14"),
        ("scaled(17)", "scaled(18)"),
        ("total, 19", "total, 20"),
        ("np.floor", "np.ceil"),
        ("countdown(2)", "countdown(3)"),
    ],
)
def test_another_computation_under_the_same_name_gets_its_own_result(old, new):
    assert run(NOTEBOOK)[0] != run(NOTEBOOK.replace(old, new))[0]


@pytest.mark.parametrize(("in_build", "runs"), [(True, 1), (False, 3)])
def test_only_a_build_keeps_a_result(monkeypatch, in_build, runs):
    if not in_build:
        monkeypatch.setattr(_build, "evaluate", operator.call)

    def compute():
        time.sleep(0.05)
        return os.urandom(8)

    with ThreadPoolExecutor(3) as pool:
        results = pool.map(lambda _: book.once("a/b: c", compute), range(3))
    assert len(set(results)) == runs


def test_what_cannot_be_described_is_computed_each_time():
    counter = (number for number in range(9))
    assert [book.once("next", lambda: next(counter)) for _ in range(2)] == [0, 1]


def test_a_failure_is_not_kept(tmp_path):
    def compute():
        return (tmp_path / "late").read_text()

    with pytest.raises(FileNotFoundError):
        book.once("late", compute)
    (tmp_path / "late").write_text("here")
    assert book.once("late", compute) == "here"
