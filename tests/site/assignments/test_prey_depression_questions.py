"""Each answer in the assignment on prey depression, found in another way."""

import ast
import runpy
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest

import predprey.prey_depression as ibm

TOP = Path(__file__).parents[3]
BANK = runpy.run_path(str(TOP / "course/assignments/prey_depression.py"))


def draws(name, count=100):
    for seed in range(count):
        question = BANK[name].draw(b"%d" % seed)
        yield SimpleNamespace(**question.numbers), question.answer


@cache
def lessons_mean_field():
    """The function that a student has read, which gives a percentage of free intake."""
    cells = nbformat.read(TOP / "chapters/prey_depression.ipynb", 4).cells
    [source] = [cell.source for cell in cells if cell.id == "mean-field"]
    names = {"np": np}
    exec(ast.unparse(ast.parse(source).body[0]), names)
    return names["mean_field"]


def flock(x, density):
    return ibm.Model(
        density=density,
        encounter_rate=x.lam,
        handling_time=x.T_H,
        speed=x.S_V,
        response_distance=x.D_R,
        response_time=x.T_R,
        recovery_rate=x.r,
        time_step=0.1,
    )


def test_steering_is_the_gain_in_catches_from_a_shorter_search():
    for x, answer in draws("steering"):
        seconds_each = 1 / x.lam / np.array([x.V, x.V_steering]) + x.T_H
        assert answer == pytest.approx(np.diff(60 / seconds_each).item())


def test_the_strength_leads_from_one_flock_to_the_other_in_small_steps():
    for x, answer in draws("strength"):
        densities = np.linspace(x.sparse, x.dense, 20_000)
        cuts = answer * np.diff(densities) / densities[:-1]
        assert x.intake_sparse * np.prod(1 - cuts) == pytest.approx(
            x.intake_dense, rel=1e-3
        )


def test_at_that_response_distance_birds_pass_the_camera_as_often_as_it_saw():
    """Birds walk past on parallel lines, and we count those that come in reach."""
    ways = np.linspace(-1, 1, 20_001)  # metres to the side of the camera
    for x, answer in draws("reach"):
        walked = x.S_V * (60 / x.catches - x.T_H) * x.catches  # metres in a minute
        in_reach = ibm.model.responds(ways, 0, answer).sum() * (ways[1] - ways[0])
        passes = x.density / 100**2 * walked * in_reach
        assert 60 / passes == pytest.approx(x.w, rel=1e-3)


def test_a_student_who_allows_for_birds_already_in_reach_gets_the_same_distance():
    for x, answer in draws("reach"):
        assert np.exp(-x.density / 100**2 * np.pi * answer**2) > 0.995


def test_intake_in_a_crowd_is_the_lessons():
    for x, answer in draws("crowd"):
        model = flock(x, x.density)
        share = lessons_mean_field()(model) / 100
        assert answer == pytest.approx(60 * share * model.free_intake)


def test_the_shore_is_full_where_the_lessons_intake_falls_to_the_limit():
    for x, answer in draws("capacity"):
        model = flock(x, answer)
        fewer, more = (
            lessons_mean_field()(replace(model, density=answer + extra))
            for extra in (-0.01, 0.01)
        )
        assert fewer > x.percent > more
