"""Read a figure's numbers into one table, for a reader to download."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axis import Axis
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.container import BarContainer
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator

from predprey._checks import Floats
from predprey.book._summary import look

COLUMNS = ["panel", "title", "series", "mark", "piece", "x", "y", "z"]
COLUMNS += ["x_tick", "y_tick", "x_label", "y_label", "z_label"]
# What Matplotlib calls an artist that was given no label.
UNNAMED = re.compile(r"_(child\d+|container\d+|nolegend_)?")


def numbers(figure: Figure) -> pd.DataFrame:
    """Return a row for each point that is drawn. docs/publishing.md has the columns."""
    keys = [*figure.legends, *filter(None, (x.get_legend() for x in figure.axes))]
    panels: list[Any] = [x for x in figure.axes if x.get_label() != "<colorbar>"]
    panels += [inset for axes in panels for inset in axes.child_axes]
    rows = []
    for number, axes in enumerate(panels, 1):
        own_last = [*keys, *filter(None, [axes.get_legend()])]  # so that it wins
        names, headed = _names(own_last), _headed(own_last)
        title = _one_line(axes.get_title("left") or axes.get_title())
        x_tick, y_tick = _ticks(axes.xaxis), _ticks(axes.yaxis)
        for artist, label, mark, pieces in _marks(axes):
            if UNNAMED.fullmatch(label):
                label = names.get(look(artist), look(artist))
            series = _one_line(headed.get(label, label).lstrip("_"))
            before = number, title, series, mark
            labels = _label(axes, "x"), _label(axes, "y"), _z_label(axes, artist)
            after = list(map(_one_line, labels))
            for piece, points in enumerate(pieces, 1):
                # A gap in a line has no row, and a level line has no x.
                drawn = np.isfinite(points[:, :2])
                kept = (drawn | ~drawn.any(axis=0)).all(axis=1) & drawn.any(axis=1)
                for x, y, *z in points[kept].tolist():
                    place = x, y, z[0] if z else np.nan
                    rows.append((*before, piece, *place, x_tick(x), y_tick(y), *after))
    return pd.DataFrame(rows, columns=COLUMNS)


def _marks(axes: Any) -> Iterator[tuple[Any, str, str, list[Floats]]]:
    """Yield each artist, with its label, its kind and the points of each piece."""
    owners: dict[Any, Any] = {}
    for group in axes.containers:
        owners |= dict.fromkeys(group.get_children(), group)
        if isinstance(group, BarContainer) and len(group):
            middles = np.array([bar.get_center() for bar in group], dtype=float)
            middles[:, int(group.orientation == "vertical")] = group.datavalues
            labels = [str(group.get_label()), str(group[0].get_label())]
            label = next((x for x in labels if not UNNAMED.fullmatch(x)), "_")
            yield group[0], label, "bar", [middles]
    for artist in [*axes.lines, *axes.patches, *axes.collections, *axes.images]:
        owner = owners.get(artist, artist)
        if artist.get_visible() and not isinstance(owner, BarContainer):
            yield artist, owner.get_label() or "_", *_points(artist, axes)


def _points(artist: Any, axes: Any) -> tuple[str, list[Floats]]:
    def in_data(points: Any, transform: Any = None) -> Floats:
        transform = transform or artist.get_transform()
        if transform == axes.transData:
            return np.asarray(np.ma.filled(points, np.nan), dtype=float)
        placed: Floats = (transform - axes.transData).transform(points)
        # A level line has a height, but its ends are only the panel's edges.
        known = transform.contains_branch_seperately(axes.transData)
        return np.where(known, placed, np.nan) if any(known) else placed

    if axes.name == "3d":
        return _solid(artist)
    if isinstance(artist, Line2D):
        mark = "point" if artist.get_linestyle() == "None" else "line"
        return mark, [in_data(artist.get_xydata())]
    if isinstance(artist, Patch):
        return "outline", [in_data(artist.get_path().vertices)]
    if isinstance(artist, AxesImage | QuadMesh):
        return "cell", [_cells(artist)]
    if isinstance(artist, ContourSet):
        levels = zip(artist.levels, artist.allsegs, strict=False)
        lines = ((x, np.full(len(x), z)) for z, each in levels for x in each)
        return "contour", [np.column_stack(line) for line in lines]
    if isinstance(artist, PathCollection):
        points = in_data(artist.get_offsets(), artist.get_offset_transform())
        shades = artist.get_array()
        return "point", [points if shades is None else np.c_[points, shades]]
    mark = "line" if hasattr(artist, "get_segments") else "outline"
    return mark, [in_data(path.vertices) for path in artist.get_paths()]


def _cells(artist: Any) -> Floats:
    values = np.ma.filled(artist.get_array().astype(float), np.nan)
    if isinstance(artist, QuadMesh):
        corners = np.asarray(artist.get_coordinates())
        x, y = np.moveaxis(corners[:-1, :-1] + corners[1:, 1:], 2, 0) / 2
    else:
        left, right, *ends = artist.get_extent()
        first, last = ends[::-1] if artist.origin == "upper" else ends
        rows, columns = values.shape[:2]
        x, y = np.meshgrid(
            np.linspace(left, right, 2 * columns + 1)[1::2],
            np.linspace(first, last, 2 * rows + 1)[1::2],
        )
    # A picture in full colour has no one value for a cell.
    z = values.ravel() if values.size == x.size else np.full(x.size, np.nan)
    return np.column_stack([x.ravel(), y.ravel(), z])


def _solid(artist: Any) -> tuple[str, list[Floats]]:
    """Matplotlib has no public way to read back a surface, or scattered points."""
    if isinstance(artist, Line2D):
        mark = "point" if artist.get_linestyle() == "None" else "line"
        return mark, [np.column_stack(artist.get_data_3d()).astype(float)]  # type: ignore[attr-defined]
    if hasattr(artist, "_offsets3d"):
        return "point", [np.column_stack(artist._offsets3d)]
    if hasattr(artist, "_segments3d"):
        return "line", [np.asarray(each, dtype=float) for each in artist._segments3d]
    if hasattr(artist, "_faces"):
        unused = np.broadcast_to(artist._invalid_vertices, artist._faces.shape[:2])
        corners = artist._faces[~unused]
    else:
        corners = getattr(artist, "_vec", np.empty((3, 0)))[:3].T
    return "surface", [np.unique(corners, axis=0)]


def _names(keys: Any) -> dict[str, str]:
    """Return the words that some legends give to each look."""
    return {
        look(handle): text.get_text()
        for key in keys
        for text, handle in zip(key.texts, key.legend_handles, strict=True)
    }


def _headed(keys: Any) -> dict[str, str]:
    """Put a legend's title before its entries, which may be bare numbers."""
    return {
        text.get_text(): f"{title}: {text.get_text()}"
        for key in keys
        if (title := key.get_title().get_text())
        for text in key.texts
    }


def _one_line(text: object) -> str:
    return " ".join(str(text).split())


def _ticks(axis: Axis) -> Callable[[float], str]:
    """Return what gives the words for a place on an axis, as under a row of bars."""
    if not (isinstance(axis.get_major_locator(), FixedLocator) or axis.have_units()):
        return lambda _: ""
    places = list(axis.get_majorticklocs())
    labels = map(_one_line, axis.get_major_formatter().format_ticks(places))
    words = dict(zip(places, labels, strict=True))
    if all(label.replace("−", "-") == f"{at:g}" for at, label in words.items()):
        return lambda _: ""
    in_a_row = set(np.diff(places)) == {1}  # where a bar may stand beside its tick
    return lambda at: words.get(np.round(at) if in_a_row else at, "")


def _label(axes: Any, name: str) -> str:
    """Return an axis's label, which it may have left to a neighbour or the figure."""
    spec, span = axes.get_subplotspec(), "colspan" if name == "x" else "rowspan"
    beside = (
        other
        for other in axes.figure.axes
        if spec and getattr(other.get_subplotspec(), span, 0) == getattr(spec, span)
    )
    labels = [getattr(each, f"get_{name}label")() for each in (axes, *beside)]
    labels.append(getattr(axes.figure, f"get_sup{name}label")())
    return str(next(filter(None, labels), ""))


def _z_label(axes: Any, artist: Any) -> str:
    if axes.name == "3d":
        return str(axes.get_zlabel())
    bar = getattr(artist, "colorbar", None)
    return str(bar.ax.get_ylabel() or bar.ax.get_xlabel()) if bar else ""
