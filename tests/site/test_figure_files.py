"""A figure's download holds the numbers that were drawn, and its credit."""

import io
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image

from predprey import book
from predprey_site.figure_files import csv_with, svg_with
from predprey_site.kernel import _svg
from predprey_site.kernel.numbers import numbers


def drawn(draw, **options):
    draw((figure := Figure()).add_subplot(**options))
    figure.draw_without_rendering()
    return numbers(figure)


def points(table, columns="xy"):
    return table[list(columns)].fillna(-1).to_numpy().tolist()


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (lambda x: x.semilogx([1, 10, np.nan], [3, 4, np.nan]), [[1, 3], [10, 4]]),
        (lambda x: x.scatter([1, 2], [3, 4]), [[1, 3], [2, 4]]),
        (lambda x: x.bar([1, 2], [3, 4], bottom=7), [[1, 3], [2, 4]]),
        (lambda x: x.barh([1, 2], [3, 4]), [[3, 1], [4, 2]]),
        (lambda x: x.hist([1, 1, 3], bins=[0, 2, 4]), [[1, 2], [3, 1]]),
        (lambda x: x.errorbar([1], [5], yerr=2), [[1, 5], [1, 3], [1, 7]]),
        (lambda x: x.axhline(2.5), [[-1, 2.5], [-1, 2.5]]),
    ],
)
def test_each_kind_of_mark_gives_its_own_numbers(draw, expected):
    np.testing.assert_allclose(points(drawn(draw)), expected)


@pytest.mark.parametrize(
    "draw",
    [
        lambda x: x.imshow([[5, 6], [7, 8]]),
        lambda x: x.imshow(
            [[7, 8], [5, 6]], origin="lower", extent=(-0.5, 1.5, 1.5, -0.5)
        ),
        lambda x: x.pcolormesh([0, 1], [0, 1], [[5, 6], [7, 8]]),
    ],
)
def test_a_shaded_cell_has_its_place_and_value(draw):
    expected = [[0, 0, 5], [0, 1, 7], [1, 0, 6], [1, 1, 8]]
    assert sorted(points(drawn(draw), "xyz")) == expected


def test_a_series_is_named_with_its_legends_title():
    def draw(axes):
        axes.plot([1], [2], label=5)
        axes.plot([1], [3], label="_fit")
        axes.legend(title="Wasps")

    assert drawn(draw).series.tolist() == ["Wasps: 5", "fit"]


def test_a_surface_and_a_line_in_three_dimensions_are_not_flattened():
    x, y = np.meshgrid([0.0, 1, 2], [0.0, 1])

    def draw(axes):
        axes.plot_surface(x, y, x + 10 * y)
        axes.plot([1, 2], [3, 4], [31, 42])

    table = drawn(draw, projection="3d")
    assert len(table) == 8 and (table.z == table.x + 10 * table.y).all()


def test_series_ticks_and_axes_have_the_words_that_a_reader_sees():
    left, right = (figure := Figure()).subplots(1, 2, sharey=True)
    left.bar([0.2, 1.2], [1, 2], label="nests")
    left.set_xticks([0, 1], ["low", "high"])
    left.set(title="a. Bars", ylabel="Raided (%)")
    right.plot([0], [1], "r--")
    right.plot([0], [2], "k:", label="_ceiling")
    figure.legend(right.lines[:1], ["shrub"])
    table = numbers(figure)
    assert list(table.series) == ["nests", "nests", "shrub", "ceiling"]
    assert list(table.x_tick[:2]) == ["low", "high"]
    assert list(table.panel) == [1, 1, 2, 2] and table.title[0] == "a. Bars"
    assert set(table.y_label) == {"Raided (%)"}


def test_the_credit_is_in_both_files_and_words_stay_words():
    credit = "After Holt & Kotler <1987>, " + "and so on, " * 20
    svg = ElementTree.fromstring(svg_with(_svg(Figure((4, 3))).decode(), credit))
    lines = svg.findall(".//*[@id='credit']/{*}text")
    assert " ".join(line.text for line in lines) == credit.strip()
    assert 3 * 72 < float(lines[-1].get("y")) < float(svg.get("viewBox").split()[3])

    file = csv_with("series,x\n=1+1,-2\nµ,3\n", credit).encode()
    table = pd.read_csv(io.BytesIO(file))
    assert list(table.series) == ["'=1+1", "µ"] and list(table.x) == [-2, 3]
    assert table.credit[0] == credit and file.startswith(b"\xef\xbb\xbf")


def test_savefig_saves_the_figure_just_shown_unless_another_is_open(monkeypatch):
    def saved():
        plt.savefig(file := io.BytesIO(), dpi=10)
        return Image.open(file).size

    plt.close("all")
    monkeypatch.setattr(plt, "savefig", plt.savefig)  # to be put back afterwards
    for width in (2, 3):
        book.show_figure(plt.figure(figsize=(width, 1)))
    assert saved() == (30, 10) and plt.get_fignums() == []
    other = plt.figure(figsize=(5, 1))
    assert saved() == (50, 10)
    plt.close(other)
