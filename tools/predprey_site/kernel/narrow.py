"""Lay a figure out again for a phone, where shrinking it would hide its words."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec, SubplotSpec

# In inches: at 96 pixels to the inch, the text of a page on a 390-pixel screen.
WIDTH = 3.9
LEGEND_ROW = 0.21


def stack_panels(figure: Figure) -> bool:
    """Put a wide figure's panels in one narrow column. Say whether that was done."""
    # Twin axes share a place, and a colour bar has none: it follows its panel.
    places = {axes: spec for axes in figure.axes if (spec := axes.get_subplotspec())}
    grids = {spec.get_gridspec() for spec in places.values()}
    if figure.get_figwidth() < 1.15 * WIDTH or len(grids) != 1:
        return False
    (grid,) = grids
    if grid.ncols > 1:
        _label_every_panel(places)
    order = sorted(set(places.values()), key=lambda spec: spec.num1)
    shares = np.asarray(grid.get_height_ratios(), dtype=float)
    inches = [
        figure.get_figheight() * sum(shares[row] for row in spec.rowspan) / sum(shares)
        for spec in order
    ]
    if grid.ncols > 1:
        inches = [min(max(height, 2.3), 3.4) for height in inches]
    column = GridSpec(len(order), 1, figure=figure, height_ratios=inches)
    for axes, spec in places.items():
        axes.set_subplotspec(column[order.index(spec)])
        for words in (*axes.get_children(), axes.xaxis.label):
            if hasattr(words, "set_wrap") and words not in axes.texts:
                words.set_wrap(True)
    for words in figure.texts:
        words.set_wrap(True)
    figure.set_size_inches(WIDTH, sum(inches) + LEGEND_ROW * _stack_legends(figure))
    return True


def _label_every_panel(places: dict[Axes, SubplotSpec]) -> None:
    """Give back the numbers and labels that a panel left to its neighbours."""
    for axes, spec in places.items():
        if sum(other == spec for other in places.values()) > 1:
            continue
        row = [a for a, other in places.items() if other.rowspan == spec.rowspan]
        column = [a for a, other in places.items() if other.colspan == spec.colspan]
        axes.tick_params(labelleft=True, labelbottom=True)
        axes.set_ylabel(axes.get_ylabel() or row[0].get_ylabel())
        axes.set_xlabel(axes.get_xlabel() or column[-1].get_xlabel())


def _stack_legends(figure: Figure) -> int:
    """Put the figure's legends below it, in columns that fit. Return the rows added.

    There is room for only one, so several are merged, with their titles in the labels.
    """
    if not (legends := list(figure.legends)):
        return 0
    # A legend keeps only the line of a set of error bars, and loses their marker.
    bars = {each.get_label(): each for axes in figure.axes for each in axes.containers}
    merged, labels = len(legends) > 1, []
    handles: list[Any] = []
    for legend in legends:
        title = legend.get_title().get_text()
        for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True):
            label, is_bar = text.get_text(), isinstance(handle, LineCollection)
            labels.append(f"{title}: {label}" if merged and title else label)
            handles.append(bars.get(label, handle) if is_bar else handle)
        legend.remove()
    columns = max(1, 44 // (max(map(len, labels)) + 7))
    figure.legend(
        handles,
        labels,
        title=None if merged else title or None,
        loc="outside lower center",
        ncols=columns,
    )
    return len(labels) // columns
