"""Figures of a user's own data. They need neither Jupyter nor a screen."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from predprey._checks import Floats, instance
from predprey._style import COLOURS, MARKERS, STYLE
from predprey.functional_responses import Analysis, Fit, prey_eaten

__all__ = ["draw_fits"]


def draw_fits(analysis: Analysis) -> Figure:
    """Draw each model's fit above its residuals.

    Curves are for the median duration, and for up to seven predator levels. Points
    from other durations, or from levels in between, need not lie on a curve, but their
    residuals are exact.

    Parameters
    ----------
    analysis : Analysis
        The result of :func:`predprey.functional_responses.analyse`.
    """
    instance("analysis", analysis, Analysis, "the result of analyse(table)")
    data = analysis.fits["H2"].experiment
    levels, groups, labels = _predator_groups(data.predators)
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=(8.4 if len(analysis.fits) > 1 else 6, 5))
        panels = figure.subplots(
            2, len(analysis.fits), sharey="row", squeeze=False, height_ratios=[3, 2]
        )
        for (model, fit), top, bottom in zip(
            analysis.fits.items(), *panels, strict=True
        ):
            _draw_model(fit, top, bottom, levels, groups, labels)
            top.set_title(f"{model}, weight {analysis.ranking.weight[model]:.2f}")
        varies = np.ptp(data.duration) > 0
        span = "per unit time" if varies else f"in time {data.duration[0]:g}"
        panels[0, 0].set(ylabel=f"Eaten per predator\n{span}", ylim=(0, None))
        kind = "Log" if analysis.errors == "lognormal" else "Deviance"
        panels[1, 0].set_ylabel(f"{kind} residual")
        entries = panels[0, 0].get_legend_handles_labels()
        figure.legend(*entries, title="Predators", loc="outside right center")
        title = f"{analysis.errors.capitalize()} errors, {len(data):,} rows"
        if analysis.dispersion > 1.5:
            title += f", dispersion {analysis.dispersion:.1f}"
        if varies:
            title += f"; curves for the median time, {np.median(data.duration):g}"
        # A heading is the user's text: dollar signs in it are not mathematics.
        heading = "".join(filter(str.isprintable, analysis.headings["prey"]))[:40]
        figure.suptitle(title, fontsize=11)
        figure.supxlabel(
            f"Prey offered (column “{heading}”)", parse_math=False, fontsize=10.5
        )
    return figure


def _predator_groups(predators: Floats) -> tuple[Floats, np.ndarray, list[str]]:
    """Return a level to draw for each group, each trial's group, and the labels."""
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
    return np.array([np.median(part) for part in parts]), bins[which], labels


def _draw_model(
    fit: Fit,
    top: Axes,
    bottom: Axes,
    levels: Floats,
    groups: np.ndarray,
    labels: list[str],
) -> None:
    data, residuals = fit.experiment, fit.residuals
    time = np.median(data.duration)
    scale = 1 if np.ptp(data.duration) else time
    each = scale * data.eaten / (data.predators * data.duration)
    size = 4 if len(data) < 300 else 2
    bottom.axhline(0, color="0.5", linewidth=0.8)
    for k, level in enumerate(levels):
        grid = np.linspace(0, data.prey[groups == k].max(), 200)
        curve = prey_eaten(fit.response, grid, level, time, depleted=data.depleted)
        top.plot(grid, scale * curve / (level * time), color=COLOURS[k], linewidth=1.2)
        for panel, values in [(top, each), (bottom, residuals)]:
            panel.plot(
                data.prey[groups == k],
                values[groups == k],
                MARKERS[k],
                color=COLOURS[k],
                markersize=size,
                markerfacecolor="none",
                label=labels[k],
                rasterized=len(data) > 2000,
            )
    for panel in (top, bottom):
        panel.set_xlim(0, 1.05 * data.prey.max())
        panel.locator_params(axis="x", nbins=4)
