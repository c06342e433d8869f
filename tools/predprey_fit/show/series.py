"""Trials that share a curve, and how they are drawn, with larger marks for ties."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from predprey._checks import Floats
from predprey._compiled import COMPILED
from predprey._style import COLOURS, MARKERS
from predprey.functional_responses import Experiment
from predprey_fit.fit.estimates import Estimated

# Each point of a band is predicted 800 times, which is slow without numba.
CURVE_POINTS = 60 if COMPILED else 24
# The share of its square that each of Matplotlib's markers fills.
FILLS = {"o": 0.785, "s": 1, "^": 0.5, "D": 1, "v": 0.5, "P": 0.556, "X": 0.625}


class Series(NamedTuple):
    """Trials and their curve, in prey eaten per predator. `style` picks the colour."""

    style: int
    prey: Floats
    eaten: Floats
    residuals: Floats
    grid: Floats
    curve: Floats
    low: Floats
    high: Floats


def predator_levels(predators: Floats) -> tuple[np.ndarray, list[str]]:
    """Return each trial's group of predator levels, and the groups' labels."""
    distinct, which = np.unique(predators, return_inverse=True)
    bins = np.arange(len(distinct))
    if len(distinct) > len(COLOURS):
        # Equal ratios, since interference changes fastest among few predators.
        edges = np.geomspace(distinct[0], distinct[-1], len(COLOURS) + 1)
        bins = np.unique(np.digitize(distinct, edges[1:-1]), return_inverse=True)[1]
    parts = [distinct[bins == k] for k in range(bins[-1] + 1)]
    labels = [
        f"{p[0]:.3g}" if len(p) == 1 else f"{p[0]:.3g} to {p[-1]:.3g}" for p in parts
    ]
    return bins[which], labels


def series_of(estimated: Estimated, whole: Experiment) -> Iterator[Series]:
    """Yield a series for each predator level, styled as in the `whole` experiment.

    If its durations vary, the prey eaten are also per unit of time.
    """
    fit = estimated.fit
    distinct, first = np.unique(whole.predators, return_index=True)
    bins, _ = predator_levels(whole.predators)
    styles = bins[first][np.searchsorted(distinct, fit.experiment.predators)]
    as_rate = bool(np.ptp(whole.duration))
    for style in np.unique(styles):
        data = fit.experiment.select(rows := styles == style)
        level, time = np.median(np.unique(data.predators)), np.median(data.duration)
        grid = data.prey.max() * np.linspace(0, 1, CURVE_POINTS) ** 2
        band = estimated.band(grid, float(level), float(time))
        yield Series(
            int(style),
            data.prey,
            data.eaten / (data.predators * (data.duration if as_rate else 1)),
            fit.residuals[rows],
            grid,
            *(x / (level * (time if as_rate else 1)) for x in band),
        )


class Marks:
    """Draws trials where they fell. A mark's area shows how many fell there."""

    def __init__(self, every: Sequence[Series], *, small: bool) -> None:
        counts = np.concatenate([_tally(x.prey, x.eaten)[1] for x in every])
        self.most_tied, self._many = int(counts.max()), len(counts) > 2000
        self._crowded = len(counts) > 150
        self._least = 7 if self._crowded else 11 if small else 14  # points squared
        # Area is in proportion to the count, unless marks would then hide each other.
        most = 6 if self._crowded else 14
        self._power = min(1, np.log(most) / np.log(max(self.most_tied, 2)))

    def draw(self, panel: Axes, series: Series) -> None:
        """Draw the trials, the curve and its band."""
        colour, grid = COLOURS[series.style], series.grid
        band = panel.fill_between(grid, series.low, series.high, linewidth=0)
        band.set(color=colour, alpha=0.18, label="_95% band")
        panel.plot(
            grid, series.curve, color=colour, linewidth=1.4, label="_fit", zorder=4
        )
        self.scatter(panel, series, series.eaten)

    def scatter(self, panel: Axes, series: Series, heights: Floats) -> None:
        """Draw a mark for each distinct point."""
        points, counts = _tally(series.prey, heights)
        panel.scatter(
            points[:, 0],
            points[:, 1],
            s=self._size(series.style, counts),
            marker=MARKERS[series.style],
            facecolors="none",
            edgecolors=COLOURS[series.style],
            linewidths=0.6 if self._crowded else 0.9,
            clip_on=False,  # or a zero would be cut in half
            rasterized=self._many,
            label="_trials",
            zorder=3,
        )

    def sample(self, style: int, count: int = 0) -> Line2D:
        """Return a mark for a key: that of a series, or in grey, of a `count`."""
        size = self._size(style, count) if count else 20 / FILLS[MARKERS[style]]
        return Line2D(
            [],
            [],
            linestyle="none",
            marker=MARKERS[style],
            markersize=float(size) ** 0.5,
            markerfacecolor="none",
            color="0.25" if count else COLOURS[style],
        )

    def _size(self, style: int, counts: np.ndarray | int) -> Floats:
        return np.asarray(self._least * counts**self._power / FILLS[MARKERS[style]])


def _tally(x: Floats, y: Floats) -> tuple[Floats, np.ndarray]:
    # In single precision, so that rounding does not part two equal rates.
    points = np.column_stack([x, y])
    _, first, counts = np.unique(
        points.astype(np.float32), axis=0, return_index=True, return_counts=True
    )
    return points[first], counts
