"""Read the numbers out of a plain Matplotlib figure, for a browser to draw."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon, Rectangle
from matplotlib.text import Text
from numpy.typing import ArrayLike

Mark = dict[str, Any]
PIXELS_PER_POINT = 96 / 72
DASHES = {"-": "solid", "--": "dashed", ":": "dotted", "-.": "dashdot"}
SHAPES = {
    "o": "circle",
    ".": "circle",
    "s": "square",
    "^": "triangle",
    "v": "inverted_triangle",
    "D": "diamond",
    "P": "plus",
    "+": "cross",
    "x": "x",
    "*": "star",
}


class NeedsPicture(Exception):
    """The figure holds something that only Matplotlib can draw."""


def describe(figure: Figure) -> Mark:
    """Return a figure's panels, each with its axes, lines, points, areas and words."""
    places = [axes.get_subplotspec() for axes in figure.axes]
    if not places or None in places or len(set(places)) < len(places):
        raise NeedsPicture("no panels, or panels that overlap")
    grid = figure.axes[0].get_gridspec()
    rows, columns = grid.get_geometry() if grid else (1, 1)
    return {
        "columns": columns,
        "height": round(96 * figure.get_figheight() / rows),
        "words": " ".join(_words(text.get_text()) for text in figure.texts),
        "key": [entry for legend in figure.legends for entry in _key(legend)],
        "panels": [_panel(axes) for axes in figure.axes],
    }


def _panel(axes: Axes) -> Mark:
    if axes.name != "rectilinear" or axes.child_axes or not axes.axison:
        raise NeedsPicture("an unusual panel")
    limits = [float(f"{x:.5g}") for x in axes.get_xlim() + axes.get_ylim()]
    drawn = [*axes.collections, *axes.patches, *axes.lines, *axes.texts]
    drawn += [*axes.images, *axes.artists, *axes.tables]
    legend = axes.get_legend()
    return {
        "axes": [_axis(axes.xaxis), _axis(axes.yaxis)],
        "ticks": [_ticks(axes.xaxis), _ticks(axes.yaxis)],
        "square": axes.get_aspect() != "auto",
        "limits": limits,
        "title": _words(axes.get_title("left") or axes.get_title()),
        "key": _key(legend) if legend else [],
        "marks": [m for x in drawn if x.get_visible() for m in _marks(x, axes)],
    }


def _axis(axis: Axis) -> Mark:
    if (scale := axis.get_scale()) not in ("linear", "log"):
        raise NeedsPicture(f"a {scale} axis")
    return {"label": _words(axis.get_label_text()), "scale": scale}


def _ticks(axis: Axis) -> list[tuple[float, str]]:
    """Return the place and words of each tick in view. A minor one may have none."""
    low, high = sorted(axis.get_view_interval())
    margin = 1e-9 * (high - low)
    ticks = []
    for places, formatter in [
        (axis.get_majorticklocs(), axis.get_major_formatter()),
        (axis.get_minorticklocs(), axis.get_minor_formatter()),
    ]:
        labels = formatter.format_ticks(list(places))
        for place, label in zip(places, map(str, labels), strict=True):
            if low - margin <= place <= high + margin:
                # Bokeh sets no powers of ten, and has no corner for a common factor.
                plain = label and ("mathdefault" in label or formatter.get_offset())
                words = f"{place:,.10g}" if plain else _words(label)
                ticks.append((float(f"{place:.10g}"), words))
    return ticks


def _marks(artist: Artist, axes: Axes) -> Iterator[Mark]:
    def placed(points: ArrayLike) -> Mark:
        x, y = (artist.get_transform() - axes.transData).transform(points).T
        return {"x": _rounded(x, axes.xaxis), "y": _rounded(y, axes.yaxis)}

    if isinstance(artist, Line2D):
        for look in _looks(artist):
            steps = look["kind"] == "line"
            points = artist.get_path().vertices if steps else artist.get_xydata()
            yield look | placed(points)
    elif isinstance(artist, Rectangle | Polygon):
        yield _looks(artist)[0] | placed(artist.get_path().vertices)
    elif isinstance(artist, PolyCollection) and len(artist.get_facecolor()) == 1:
        look = {"kind": "area", "fill": _colour(artist.get_facecolor()[0])}
        yield from (look | placed(path.vertices) for path in artist.get_paths())
    elif type(artist) is Text and not artist.get_rotation():
        upright = artist.get_verticalalignment()
        yield placed([artist.get_position()]) | {
            "kind": "text",
            "text": _words(artist.get_text()),
            "colour": _colour(artist.get_color()),
            "align": artist.get_horizontalalignment(),
            "baseline": {"top": "top", "center": "middle"}.get(upright, "bottom"),
        }
    else:
        raise NeedsPicture(f"a {type(artist).__name__}")


def _looks(artist: Artist | None) -> list[Mark]:
    """Return the style of an area, or of a line and of its markers."""
    if isinstance(artist, Patch) and not artist.get_hatch():
        fill, edge = _colour(artist.get_facecolor()), _colour(artist.get_edgecolor())
        return [{"kind": "area", "fill": fill, "colour": edge}]
    if not isinstance(artist, Line2D):
        raise NeedsPicture(f"a hatched or unusual {type(artist).__name__}")
    looks, alpha = [], artist.get_alpha()
    if dash := DASHES.get(str(artist.get_linestyle())):
        width = round(PIXELS_PER_POINT * artist.get_linewidth(), 1)
        colour = _colour(artist.get_color(), alpha)
        looks.append({"kind": "line", "colour": colour, "width": width, "dash": dash})
    if (marker := str(artist.get_marker())) not in ("None", "none", "", " "):
        if marker not in SHAPES:
            raise NeedsPicture(f"the marker {marker}")
        size = PIXELS_PER_POINT * artist.get_markersize()
        if marker == ".":
            size /= 2
        looks.append(
            {
                "kind": "points",
                "shape": SHAPES[marker],
                "size": round(size, 1),
                "colour": _colour(artist.get_markeredgecolor(), alpha),
                "fill": _colour(artist.get_markerfacecolor(), alpha),
            }
        )
    return looks


def _key(legend: Legend) -> list[Mark]:
    entries = zip(legend.get_texts(), legend.legend_handles, strict=True)
    title = _words(legend.get_title().get_text())
    heading: list[Mark] = [{"label": title, "looks": []}] if title else []
    return heading + [
        {"label": _words(text.get_text()), "looks": _looks(handle)}
        for text, handle in entries
    ]


def _rounded(values: Any, axis: Axis) -> list[float | None]:
    """Keep about four figures, which is finer than a pixel. A gap becomes None."""
    if axis.get_scale() == "log":
        return [float(f"{x:.4g}") if 0 < x < np.inf else None for x in values.tolist()]
    digits = 3 - int(np.floor(np.log10(np.ptp(axis.get_view_interval()))))
    return [x if abs(x) < np.inf else None for x in values.round(digits).tolist()]


def _colour(colour: Any, alpha: float | None = None) -> str:
    return to_hex(colour if alpha is None else (colour, alpha), keep_alpha=True)


def _words(text: str) -> str:
    if "$" in text:
        raise NeedsPicture(f"the mathematics in {text!r}")
    return text
