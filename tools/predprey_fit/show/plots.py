"""Figures of a user's own data. They need neither Jupyter nor a screen."""

import io
import math
from collections.abc import Sequence
from textwrap import fill
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from predprey._checks import Floats, instance
from predprey._compiled import COMPILED
from predprey._style import COLOURS, MARKERS, STYLE
from predprey.functional_responses import Experiment
from predprey_fit.fit.ranking import too_few_to_weigh
from predprey_fit.show.as_text import percentage
from predprey_fit.show.result import Analysis
from predprey_fit.wording import MODEL_NAMES, SIGNATURE, capital, group_name

__all__ = ["draw_fits"]

# Each point of a band is predicted 800 times, which is slow without numba.
CURVE_POINTS = 60 if COMPILED else 24


def draw_fits(analysis: Analysis) -> Figure:
    """Draw each model's fit and 95% band above its residuals; or draw every group.

    Curves are for the median duration, and for up to seven predator levels. Points
    from other durations, or from levels in between, need not lie on a curve, but their
    residuals are exact.

    Parameters
    ----------
    analysis : Analysis
        The result of :func:`predprey.functional_responses.analyse`.
    """
    instance("analysis", analysis, Analysis, "the result of analyse(table)")
    data, headings = analysis._experiment, analysis.headings
    # A heading is the user's text: dollar signs in it are not mathematics.
    with mpl.rc_context(STYLE | {"text.parse_math": False}):
        figure = Figure()
        draw = _draw_groups if analysis.groups else _draw_models
        first, title = draw(figure, analysis)
        title += f"{len(data):,} trials"
        if np.ptp(data.duration):
            title += f"; curves for the median time, {np.median(data.duration):.4g}"
        if data.mortality.any():
            title += "\nCounts and curves include background deaths"
        figure.suptitle(capital(title), fontsize=11, wrap=True)
        # A label for the whole figure would lie under a legend at its foot.
        columns = first.get_gridspec().ncols  # type: ignore[union-attr]
        for panel in figure.axes[-columns:]:
            panel.set_xlabel(
                fill(_printable(headings["prey"]), 18 if columns > 1 else 40)
            )
        first.set_ylim(0, None)
    return figure


def figure_file(analysis: Analysis, kind: str) -> bytes:
    """Return the figure as a signed file: png, pdf or svg."""
    picture, key = io.BytesIO(), "Software" if kind == "png" else "Creator"
    draw_fits(analysis).savefig(
        picture, format=kind, dpi=150, metadata={key: SIGNATURE}
    )
    return picture.getvalue()


def figure_for_page(analysis: Analysis) -> tuple[bytes, float, str]:
    """Return the figure as SVG, its width in inches, and its caption."""
    figure, svg = draw_fits(analysis), io.BytesIO()
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "predprey"}):
        figure.savefig(svg, format="svg", dpi=150, metadata={"Date": None})
    return svg.getvalue(), figure.get_figwidth(), "The trials and the fitted curves."


def _draw_models(figure: Figure, analysis: Analysis) -> tuple[Axes, str]:
    models = [*dict.fromkeys([*analysis.fits, analysis.featured])]
    data = analysis._experiment
    figure.set_size_inches(5.2 + 0.8 * len(models), 5)
    panels = figure.subplots(
        2, len(models), sharex=True, sharey="row", squeeze=False, height_ratios=[3, 2]
    )
    weighed = len(analysis.fits) > 1 and not too_few_to_weigh(
        analysis.ranking, len(data)
    )
    for model, top, bottom in zip(models, *panels, strict=True):
        _draw_levels(analysis, model, data, top, bottom)
        title = name = capital(MODEL_NAMES[model])
        if model == "H2" and len(analysis.fits) > 1:
            title = name = "No interference"
        if weighed and model in analysis.fits:
            title += f"\n{percentage(analysis.ranking.weight[model])} of the evidence"
        top.set_title(title, fontsize=9.5)
        bottom.set_title(f"{name}\nresiduals", fontsize=9.5)
    panels[0, 0].set_ylabel(_eaten_label(analysis))
    kind = "log" if analysis.errors == "lognormal" else "deviance"
    panels[1, 0].set_ylabel(f"Distance from curve\n({kind} residual)")
    _predator_legend(figure, analysis, panels[0])
    return panels[0, 0], "Groups that differ are pooled; " if analysis.differing else ""


def _draw_groups(figure: Figure, analysis: Analysis) -> tuple[Axes, str]:
    """Overlay the groups, or if they would not be told apart, give each a panel."""
    groups, whole = analysis.groups, analysis._experiment
    model = analysis._group_model
    title = f"{MODEL_NAMES[model]} model for each group; "
    if len(groups) <= 5 and not np.ptp(whole.predators):
        # Narrow, with the legend below, so that it can be read on a phone.
        figure.set_size_inches(4.8, 4 + 0.2 * len(groups))
        panel = figure.subplots()
        names = [group_name(group.group) for group in groups]
        for k, group in enumerate(groups):
            everything = np.ones(len(group._experiment), dtype=bool)
            _draw_series(group, model, whole, everything, k, names[k], panel)
        _legend(
            figure, [panel], names, ", ".join(groups[0].group), "outside lower center"
        )
        panel.set_ylabel(_eaten_label(analysis))
        return panel, title
    columns = min(len(groups), 3 if len(groups) <= 9 else 5)
    rows = math.ceil(len(groups) / columns)
    figure.set_size_inches(max(7.5, 2.3 * columns + 1), 2.3 * rows + 1.3)
    panels = figure.subplots(
        rows, columns, sharex=True, sharey=True, squeeze=False
    ).ravel()
    for group, panel in zip(groups, panels, strict=False):
        _draw_levels(group, model, whole, panel)
        panel.set_title(fill(group_name(group.group), 22), fontsize=9.5)
    for k in range(len(groups), len(panels)):
        panels[k].remove()
        panels[k - columns].tick_params(labelbottom=True)
    figure.supylabel(_eaten_label(analysis).replace("\n", " "), fontsize=10.5)
    _predator_legend(figure, analysis, panels[: len(groups)])
    return panels[0], title


def _predator_groups(predators: Floats) -> tuple[np.ndarray, list[str]]:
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


def _draw_levels(
    analysis: Analysis, model: str, whole: Experiment, *panels: Axes
) -> None:
    """Draw a series for each predator level of the `whole` experiment."""
    distinct, first = np.unique(whole.predators, return_index=True)
    own = analysis._experiment.predators
    bins, levels = _predator_groups(whole.predators)
    series = bins[first][np.searchsorted(distinct, own)]
    for k in np.unique(series):
        name = f"predators: {levels[k]}"
        _draw_series(analysis, model, whole, series == k, k, name, *panels)
    for panel in panels[1:]:
        panel.axhline(0, color="0.5", linewidth=0.8, label="_no residual")


def _draw_series(
    analysis: Analysis,
    model: str,
    whole: Experiment,
    rows: np.ndarray,
    k: int,
    name: str,
    *panels: Axes,
) -> None:
    """Draw some trials with their curve and band, and in a second panel, residuals."""
    estimated = analysis._models[model]
    fit = estimated.fit
    data, time = fit.experiment.select(rows), np.median(whole.duration)
    scale = 1 if np.ptp(whole.duration) else time
    level = np.median(np.unique(data.predators))
    grid = data.prey.max() * np.linspace(0, 1, CURVE_POINTS) ** 2
    curve, low, high = (
        scale * x / (level * time) for x in estimated.band(grid, level, time)
    )
    band = panels[0].fill_between(grid, low, high, color=COLOURS[k], linewidth=0)
    band.set(alpha=0.18, label=f"_95% band, {name}")
    panels[0].plot(grid, curve, color=COLOURS[k], linewidth=1.2, label=f"_fit, {name}")
    each = scale * data.eaten / (data.predators * data.duration)
    for panel, values in zip(panels, [each, fit.residuals[rows]], strict=False):
        panel.plot(
            data.prey,
            values,
            MARKERS[k],
            color=COLOURS[k],
            markersize=4 if len(whole) < 300 else 2.5,
            markerfacecolor="none",
            clip_on=False,  # or a zero would be cut in half
            gid=str(k),
            rasterized=len(whole) > 2000,
        )
        panel.set_xlim(0, 1.05 * whole.prey.max())
        panel.locator_params(axis="x", nbins=4)


def _predator_legend(figure: Figure, analysis: Analysis, panels: np.ndarray) -> None:
    _, names = _predator_groups(analysis._experiment.predators)
    if len(names) > 1:
        _legend(
            figure,
            list(panels),
            names,
            analysis.headings["predators"],
            "outside right center",
        )


def _legend(
    figure: Figure, panels: Sequence[Axes], names: Sequence[str], title: str, place: Any
) -> None:
    marks = {int(x.get_gid() or 0): x for p in panels for x in p.lines if x.get_gid()}
    order = sorted(marks)
    # Matplotlib would drop a label that starts with an underscore.
    legend = figure.legend(
        [marks[k] for k in order],
        ["-"] * len(order),
        title=_printable(title),
        loc=place,
    )
    for text, k in zip(legend.get_texts(), order, strict=True):
        text.set_text(names[k])


def _eaten_label(analysis: Analysis) -> str:
    data, headings = analysis._experiment, analysis.headings
    span = "per unit of time" if np.ptp(data.duration) else "per trial"
    each = "per predator, " if (data.predators != 1).any() else ""
    return f"{_printable(headings['eaten'])}\n({each}{span})"


def _printable(heading: str) -> str:
    return "".join(filter(str.isprintable, heading))[:40]
