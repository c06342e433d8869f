"""A figure in words and numbers, which change whenever its meaning does."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator

from predprey._checks import Floats


def summarise(figure: Figure, *, numbers: bool) -> str:
    """Return each panel's data as a whole, and then its words and each series.

    A series is known by its look, as it is to a reader, and so is a legend's entry.
    Without `numbers`, the words and looks alone are given.
    """
    lines = [f"Figure with {len(figure.axes)} panel(s)"]
    for axes in figure.axes:
        series: dict[str, list[Any]] = {}
        for artist in (*axes.lines, *axes.patches, *axes.collections):
            series.setdefault(look(artist), []).extend(_points(artist))
        details = [*_words(axes), *_key(axes.get_legend())]
        if numbers:
            everything = [part for parts in series.values() for part in parts]
            lines.append(_moments(everything, digits=4))
            details += [f"{k}: {_moments(v, digits=3)}" for k, v in series.items()]
            details += _shading(axes)
            details += [_note(text) for text in axes.texts if text.get_text()]
        lines += [f"· {detail}" for detail in details]
    words = [repr(text.get_text()) for text in figure.texts]
    words += [entry for legend in figure.legends for entry in _key(legend)]
    return "\n".join(lines + [f"· {each}" for each in words])


def _words(axes: Axes) -> Iterator[str]:
    if title := axes.get_title("left") or axes.get_title():
        yield f"title {title!r}"
    for name, axis in {"x": axes.xaxis, "y": axes.yaxis}.items():
        ticks = ""
        if isinstance(axis.get_major_locator(), FixedLocator) or axis.have_units():
            places = list(axis.get_majorticklocs())
            ticks = f" {axis.get_major_formatter().format_ticks(places)}"
        yield f"{name} {axis.get_scale()} {axis.get_label_text()!r}{ticks}"


def _key(legend: Any) -> Iterator[str]:
    if legend:
        for text, handle in zip(legend.texts, legend.legend_handles, strict=True):
            yield f"{text.get_text()!r} is {look(handle)}"


def _note(text: Any) -> str:
    x, y = getattr(text, "xy", text.get_position())  # an annotation points at xy
    x, y = np.r_[text.convert_xunits(x), text.convert_yunits(y)]
    return f"{text.get_text()!r} at {_figures(x, 3)}, {_figures(y, 3)}"


def look(artist: Any) -> str:
    """Return the colours and shapes by which a reader knows a series."""
    if isinstance(artist, Line2D):
        colours = [artist.get_color(), artist.get_markerfacecolor()]
        shapes = [artist.get_linestyle(), artist.get_marker()]
    elif isinstance(artist, Patch):
        colours, shapes = [artist.get_facecolor()], ["area", artist.get_hatch()]
    elif isinstance(artist, Collection):
        colours, shapes = [*artist.get_facecolor()[:1], *artist.get_edgecolor()[:1]], []
    else:
        return type(artist).__name__
    parts = [*(to_hex(c) for c in colours if str(c) != "none"), *map(str, shapes)]
    return " ".join(part for part in dict.fromkeys(parts) if part not in ("None", ""))


def _points(artist: Any) -> list[Any]:
    if isinstance(artist, Line2D):
        return [artist.get_xydata()]
    if isinstance(artist, Patch):
        return [artist.get_path().transformed(artist.get_patch_transform()).vertices]
    return [artist.get_offsets(), *(path.vertices for path in artist.get_paths())]


def _shading(axes: Axes) -> Iterator[str]:
    """Describe values that are shown as colours, against their order."""
    for artist in (*axes.images, *axes.collections):
        if (shown := artist.get_array()) is not None:
            values = np.ma.filled(shown.astype(float), np.nan).ravel()
            yield f"shading: {_moments([np.c_[np.arange(len(values)), values]], 3)}"


def _moments(parts: list[Any], digits: int) -> str:
    points: Floats = np.vstack([np.empty((0, 2)), *map(np.asarray, parts)])
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return "empty"
    x, y = points.T
    moments = {"x": x.mean(), "y": y.mean(), "xy": (x * y).mean(), "yy": (y * y).mean()}
    means = ", ".join(f"{k} {_figures(v, digits)}" for k, v in moments.items())
    return f"{len(points)} points, means: {means}"


def _figures(value: float, digits: int) -> str:
    # Rounding first keeps a mean that should be 0 from showing its rounding error.
    return f"{round(value, 10) + 0.0:.{digits}g}"
