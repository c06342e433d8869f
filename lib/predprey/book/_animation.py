"""A looping animation that needs no kernel, script or video player."""

from __future__ import annotations

import io
from base64 import b64encode
from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from predprey._checks import whole_number
from ._display import after_figure, close, show_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PIL import Image

DPI = 100
FRAME_MILLISECONDS = 100


def show_animation(
    figure: Figure, update: Callable[[int], object], frames: int, description: str
) -> None:
    """Show a figure as an animation at ten frames a second, with a box that stops it.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure, which is then closed.
    update : callable
        Takes the number of a frame, and changes the figure to show it.
    frames : int
        The number of frames.
    description : str
        What happens, for a reader who cannot see it.
    """
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    whole_number("frames", frames, least=2)
    close(figure)
    figure.set_dpi(DPI)
    canvas, pictures = FigureCanvasAgg(figure), []
    for frame in range(frames):
        update(frame)
        canvas.draw()
        figure.set_layout_engine("none")  # so that the panels keep still
        pictures.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB"))
    # One small palette for every frame keeps the file light.
    palette = pictures[0].quantize(32, Image.Quantize.MAXCOVERAGE)
    pictures = [
        each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures
    ]
    alt = escape(description)
    html = (
        '<div class="pp-animation">'
        f'<img class="pp-moving" alt="{alt}" src="{_webp(pictures)}">'
        f'<img class="pp-still" alt="{alt}" src="{_webp(pictures[-1:])}">'
        '<label><input type="checkbox"> Stop the animation</label></div>'
    )
    for step in after_figure:
        step(figure, html)
    show_html(html, f"Animation with {frames} frames")


def _webp(pictures: list[Image.Image]) -> str:
    file = io.BytesIO()
    pictures[0].save(
        file,
        "webp",
        save_all=True,
        append_images=pictures[1:],
        duration=FRAME_MILLISECONDS,
        lossless=True,
    )
    return f"data:image/webp;base64,{b64encode(file.getvalue()).decode()}"
