"""Figures of a user's own data. They need neither Jupyter nor a screen."""

import io
import math
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from predprey._checks import instance
from predprey._style import STYLE
from predprey_fit.fit.ranking import too_few_to_weigh
from predprey_fit.show.as_text import percentage
from predprey_fit.show.lettering import Lettering, lettering, wrapped
from predprey_fit.show.result import Analysis
from predprey_fit.show.series import Marks, Series, predator_levels, series_of
from predprey_fit.show.units import TRIAL, UNKNOWN, has_own_unit, units_of
from predprey_fit.wording import MODEL_NAMES, SIGNATURE, capital

__all__ = ["draw_fits"]

# Groups share a plot if they are few, like in scale, and seldom on top of each other.
MOST_OVERLAID, MOST_RATIO, MOST_HIDDEN = 4, 5, 0.4
# The width of a mark, as a share of a plot's.
MARK = 0.02
# Up to this many groups, each panel has the others' curves behind its own.
MOST_COMPARED = 6
GREY: dict[str, Any] = {"color": "0.65", "linewidth": 0.8, "zorder": 1}


def draw_fits(analysis: Analysis) -> Figure:
    """Draw each model's fit and 95% band above its residuals; or draw every group.

    A larger mark stands for several trials with the same counts. Groups have a panel
    each if one plot would hide them. Curves are for the median duration, and for up to
    seven predator levels. Points from other durations, or from levels in between, need
    not lie on a curve, but their residuals are exact.

    Parameters
    ----------
    analysis : Analysis
        The result of :func:`predprey.functional_responses.analyse`.

    Warns
    -----
    UserWarning
        If no installed font has the letters of a name. The groups are then numbered,
        and the warning has the key.
    """
    instance("analysis", analysis, Analysis, "the result of analyse(table)")
    drawing = _Drawing(analysis, by_browser=False)
    if replaced := drawing.lettering.replaced:
        warnings.warn(
            f"No font here has all your letters, so in the figure {'; '.join(replaced)}"
            ". The figure in the HTML report has your own words.",
            stacklevel=2,
        )
    return drawing.figure


def figure_file(analysis: Analysis, kind: str) -> bytes:
    """Return the figure as a signed file: png, pdf or svg."""
    signed = {"Software" if kind == "png" else "Creator": SIGNATURE}
    return _saved(draw_fits(analysis), kind, signed)


def figure_for_page(analysis: Analysis) -> tuple[bytes, float, str]:
    """Return the figure as SVG, its width in inches, and its caption."""
    drawing = _Drawing(analysis, by_browser=True)
    as_text: dict[Any, str] = {"svg.fonttype": "none", "svg.hashsalt": SIGNATURE}
    with mpl.rc_context(as_text), warnings.catch_warnings():
        # Matplotlib only measures this text. The browser draws it, in its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does")
        svg = _saved(drawing.figure, "svg", {"Date": None})
    return svg, drawing.figure.get_figwidth(), " ".join(drawing.caption())


def _saved(figure: Figure, kind: str, metadata: Mapping[str, str | None]) -> bytes:
    figure.savefig(file := io.BytesIO(), format=kind, dpi=150, metadata=metadata)
    return file.getvalue()


class _Drawing:
    """The figure of one analysis, and what a caption should say of it."""

    lettering: Lettering
    marks: Marks

    def __init__(self, analysis: Analysis, *, by_browser: bool) -> None:
        self.analysis, self.data = analysis, analysis._experiment
        self.units = units_of(analysis)
        self.lettering = lettering(analysis, self.units.time, by_browser=by_browser)
        self.notes: list[str] = []
        self.banded = False
        # A heading is the user's text: dollar signs in it are not mathematics.
        plain: dict[Any, Any] = {"text.parse_math": False, "text.usetex": False}
        plain["font.family"] = self.lettering.fonts
        with mpl.rc_context(STYLE | plain):
            self.figure = Figure()
            opening = self._groups() if analysis.groups else self._models()
            self._add_title(opening, captioned=by_browser)
            self._add_keys()

    def caption(self) -> Iterator[str]:
        """Yield sentences for a reader who has the figure alone."""
        bands = ", with their 95% confidence bands" if self.banded else ""
        yield f"Marks are trials, and coloured lines are fitted curves{bands}."
        if self.marks.most_tied > 1:
            yield "A larger mark stands for more trials at the same point."
        if not self.analysis.groups:
            yield "The lower row shows how far each trial lies from its curve."
        yield from (f"{note}." for note in self.notes)

    def _models(self) -> str:
        analysis, data = self.analysis, self.data
        models = [*dict.fromkeys([*analysis.fits, analysis.featured])]
        sets = [[*series_of(analysis._models[model], data)] for model in models]
        self.marks = Marks(sets[0], small=len(models) > 2)
        self.figure.set_size_inches(4.2 + 1.05 * len(models), 5.6)
        panels = self.figure.subplots(
            2, len(sets), sharex=True, sharey="row", squeeze=False, height_ratios=[2, 1]
        )
        rivals = len(analysis.fits) > 1
        weighed = rivals and not (
            analysis._defied or too_few_to_weigh(analysis.ranking, len(data))
        )
        for model, own, top, bottom in zip(models, sets, *panels, strict=True):
            self._draw(top, own)
            for series in own:
                self.marks.scatter(bottom, series, series.residuals)
            bottom.axhline(0, color="0.5", linewidth=0.8, label="_no residual")
            title = name = capital(MODEL_NAMES[model])
            if model == "H2" and rivals:
                title = name = "No interference"
            if weighed and model in analysis.fits:
                title += (
                    f"\n{percentage(analysis.ranking.weight[model])} of the evidence"
                )
            top.set_title(title, fontsize=9.5)
            bottom.set_title(f"{name}\nresiduals", fontsize=9.5)
        _start_at_zero(panels[0], sets)
        self._label_prey(panels[1], len(models))
        panels[0, 0].set_ylabel(self._eaten_label())
        kind = "log" if analysis.errors == "lognormal" else "deviance"
        panels[1, 0].set_ylabel(f"Distance from curve\n({kind} residual)")
        return "Groups that differ are pooled; " if analysis.differing else ""

    def _groups(self) -> str:
        groups, model = self.analysis.groups, self.analysis._group_model
        sets = [[*series_of(group._models[model], self.data)] for group in groups]
        if np.ptp(self.data.predators) or _would_hide([*chain(*sets)]):
            self._apart(sets)
        else:
            self._overlaid([own._replace(style=k) for k, (own,) in enumerate(sets)])
        return f"{MODEL_NAMES[model]} model for each group; "

    def _overlaid(self, every: Sequence[Series]) -> None:
        # Narrow, with the keys below, so that it can be read on a phone.
        self.figure.set_size_inches(5, 4.2 + 0.2 * len(every))
        self.marks, panel = Marks(every, small=False), self.figure.subplots()
        self._draw(panel, every)
        _start_at_zero([panel], [every])
        self._label_prey([panel], 1)
        panel.set_ylabel(self._eaten_label())
        names, title = self.lettering.names, self.lettering.words["by"]
        samples = [self.marks.sample(series.style) for series in every]
        self._key(samples, [wrapped(x, 32) for x in names], title, "left", 1)

    def _apart(self, sets: Sequence[Sequence[Series]]) -> None:
        places = _places([group.group for group in self.analysis.groups])
        rows, columns = (1 + max(each) for each in zip(*places, strict=True))
        self.figure.set_size_inches(
            max(6, 1.8 * columns + 1), max(4.3, 1.9 * rows + 1.9)
        )
        self.marks = Marks([*chain(*sets)], small=columns > 2)
        same_x, same_y = _like_scales(sets)
        in_rows = (
            [own for own, (row, _) in zip(sets, places, strict=True) if row == k]
            for k in range(rows)
        )
        by_row = all(_like_scales(each)[1] for each in in_rows)
        share_y: Any = same_y or ("row" if by_row else False)
        grid = self.figure.subplots(
            rows,
            columns,
            sharex=same_x and bool(share_y),
            sharey=share_y,
            squeeze=False,
        )
        panels = [grid[place] for place in places]
        compared = 1 < len(sets) <= MOST_COMPARED and not np.ptp(self.data.predators)
        for panel, own, name in zip(panels, sets, self.lettering.names, strict=True):
            self._draw(panel, own)
            panel.set_title(wrapped(name, 30 if columns < 3 else 20), fontsize=9.5)
        _start_at_zero(panels, sets)
        for panel, own in zip(panels, sets, strict=True):
            for (other,) in (x for x in sets if compared and x is not own):
                panel.plot(other.grid, other.curve, label="_other group", **GREY)
        for panel in {*grid.flat} - {*panels}:
            panel.remove()
        for row in grid:
            next(x for x in row if x in panels).tick_params(labelleft=True)
        for column in grid.T:
            [x for x in column if x in panels][-1].tick_params(labelbottom=True)
        self._label_prey([x for x in grid[-1] if x in panels], columns)
        if rows > 1:
            self.figure.supylabel(self._eaten_label().replace("\n", " "), fontsize=10.5)
        else:
            panels[0].set_ylabel(self._eaten_label())
        if compared:
            name = "The other group" + "s" * (len(sets) > 2)
            self._key([Line2D([], [], **GREY)], [name], "", "left", 1)
        if not (same_x and same_y):
            self.notes.append("The panels differ in scale")

    def _draw(self, panel: Axes, own: Sequence[Series]) -> None:
        for series in own:
            self.marks.draw(panel, series)
            self.banded |= bool(np.isfinite(series.low).any())
        panel.locator_params(nbins=5, steps=[1, 2, 5, 10])

    def _label_prey(self, panels: Sequence[Axes] | np.ndarray, columns: int) -> None:
        # A label for the whole figure would lie under the keys at its foot.
        label = self.lettering.words["prey"]
        if not has_own_unit(label) and self.units.space:
            label += f" (per {self.units.space})"
        elif not has_own_unit(label) and not (self.data.prey % 1).any():
            label += " (number)"
        for panel in panels:
            panel.set_xlabel(wrapped(label, {1: 50, 2: 30}.get(columns, 20)))

    def _eaten_label(self) -> str:
        data, time = self.data, self.lettering.words["time"]
        each = "per predator, " if (data.predators != 1).any() else ""
        if np.ptp(data.duration):
            span = f"per {time}"
        elif time in (TRIAL, UNKNOWN):
            span = "per trial"
        else:
            span = f"in {data.duration[0]:.4g} {self.units.lasting(data.duration[0])}"
        return f"{wrapped(self.lettering.words['eaten'], 30)}\n({each}{span})"

    def _add_title(self, opening: str, *, captioned: bool) -> None:
        if np.ptp(self.data.duration):
            self.notes.append("Each curve is for the median duration of its trials")
        if self.data.mortality.any():
            self.notes.append("Counts and curves include background deaths")
        if unfitted := len(self.analysis._omitted):
            self.notes.append(
                f"Groups that could not be fitted ({unfitted}) are not shown"
            )
        if self.lettering.numbered:
            self.notes.append("Groups are numbered in the order of the report")
        n = sum(len(x._experiment) for x in self.analysis.groups or [self.analysis])
        title = capital(f"{opening}{n:,} trials")
        lines = [title] if captioned else [title, *self.notes]
        self.figure.suptitle("\n".join(lines), fontsize=10.5)

    def _add_keys(self) -> None:
        _, levels = predator_levels(self.data.predators)
        if len(levels) > 1:
            samples = [self.marks.sample(k) for k in range(len(levels))]
            columns = 4 if max(map(len, levels)) < 5 else 2
            title = self.lettering.words["predators"]
            self._key(samples, levels, title, "left", columns)
        if (most := self.marks.most_tied) > 1:
            counts = sorted({1, round(most**0.5 + 0.2), most})
            samples = [self.marks.sample(0, count) for count in counts]
            self._key(samples, [*map(str, counts)], "Trials at a point", "right", 3)

    def _key(
        self,
        samples: Sequence[Line2D],
        names: Sequence[str],
        title: str,
        side: str,
        columns: int,
    ) -> None:
        place: Any = f"outside lower {side}"
        legend = self.figure.legend(
            samples,
            ["-"] * len(names),  # Matplotlib drops a label that starts with _
            title=wrapped(title, 32),
            loc=place,
            ncols=columns,
            alignment="left",
            columnspacing=0.8,
            handletextpad=0.4,
        )
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(name)


def _extent(own: Sequence[Series]) -> tuple[float, float]:
    """Return the most prey, and the greatest height, of some trials and curves."""
    heights = (max(x.eaten.max(), x.curve.max()) for x in own)
    return max(x.prey.max() for x in own), max(heights)


def _like_scales(sets: Sequence[Sequence[Series]]) -> tuple[bool, bool]:
    """Say whether one x axis, and one y axis, would suit every set."""
    extents = np.array([_extent(own) for own in sets])
    x, y = extents.max(axis=0) <= MOST_RATIO * extents.min(axis=0)
    return bool(x), bool(y)


def _would_hide(every: Sequence[Series]) -> bool:
    """Say whether one plot would hide some of these groups."""
    if len(every) > MOST_OVERLAID or not all(_like_scales([[x] for x in every])):
        return True
    width, height = (MARK * x for x in _extent(every))
    cells = [[*zip(x.prey // width, x.eaten // height, strict=True)] for x in every]
    groups_in = Counter(cell for own in cells for cell in {*own})
    return any(np.mean([groups_in[x] > 1 for x in own]) > MOST_HIDDEN for own in cells)


def _start_at_zero(
    panels: Sequence[Axes] | np.ndarray, sets: Sequence[Sequence[Series]]
) -> None:
    """Set the limits. A very wide band is cut, so as not to squash the trials."""
    tops = [panel.get_ylim()[1] for panel in panels]
    heights = dict(zip(panels, (_extent(own)[1] for own in sets), strict=True))
    for panel, top in zip(panels, tops, strict=True):
        sharing = panel.get_shared_y_axes().get_siblings(panel)
        most = 2 * max(heights.get(each, 0) for each in sharing)
        panel.set(xlim=(0, None), ylim=(0, min(top, most)))


def _places(groups: Sequence[Mapping[str, str]]) -> list[tuple[int, int]]:
    """Return each group's row and column. Two crossed headings are the two sides."""
    labels = [*zip(*(group.values() for group in groups), strict=True)]
    levels = [[*dict.fromkeys(each)] for each in labels]
    if len(levels) == 2 and math.prod(map(len, levels)) <= 1.25 * len(groups):
        sides = [[*map(x.index, own)] for x, own in zip(levels, labels, strict=True)]
        for down, across in (sides, sides[::-1]):
            if 0 < max(across) < 5 and 0 < max(down) < 8:
                return [*zip(down, across, strict=True)]
    n = len(groups)
    columns = min(n, 2 if n == 4 else 3 if n <= 12 else 4 if n <= 20 else 5)
    return [divmod(k, columns) for k in range(n)]
