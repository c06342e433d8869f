"""A figure with controls that work both in JupyterLab and on a static page."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

from predprey._lazy import ipywidgets
from ._display import format_value, render, widget_bundle

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DPI = 110


@dataclass(frozen=True)
class Slider:
    """One control of an :class:`Explorer`.

    Parameters
    ----------
    label : str
        Its name for the reader, with units.
    values : sequence of float or str
        Its stops. If all are words, they are shown as buttons.
    start : float or str
        The stop shown first.
    """

    label: str
    values: Sequence[float | str]
    start: float | str

    def __post_init__(self) -> None:
        if self.start not in self.values:
            raise ValueError(
                f"Slider {self.label!r} starts at {self.start!r}. "
                f"Choose one of {list(self.values)}."
            )

    @property
    def _is_choice(self) -> bool:
        return all(isinstance(value, str) for value in self.values)


class Explorer:
    """A figure with sliders and buttons. Make it the last line of a cell to show it.

    With a kernel, the figure is redrawn as a control moves. The built book holds the
    numbers for every combination of stops, and the browser draws them. That suits
    ``plot``, ``bar``, ``fill``, ``fill_between``, ``text`` and ``legend``, with words
    in plain text. Any other figure is sent as pictures, so it must have fewer stops.

    Parameters
    ----------
    draw : callable
        Takes one keyword argument for each slider, and returns a new figure.
    description : str
        What the figure shows, for a reader who cannot see it.
    **sliders : Slider
        The controls, under the names of `draw`'s arguments.
    """

    def __init__(
        self, draw: Callable[..., Figure], description: str, /, **sliders: Slider
    ) -> None:
        self._draw, self._description, self._sliders = draw, description, sliders

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        return {**widget_bundle(self._widget()), "text/plain": repr(self)}

    def __repr__(self) -> str:
        return f"Explorer: {', '.join(self._sliders)}"

    def _figure(self, values: Sequence[float | str]) -> Figure:
        import matplotlib.pyplot as plt

        figure = self._draw(**dict(zip(self._sliders, values, strict=True)))
        plt.close(figure)
        return figure

    def _picture(self, values: Sequence[float | str]) -> str:
        picture = b64encode(render(self._figure(values), "webp", DPI)).decode()
        return f"data:image/webp;base64,{picture}"

    def _image(self, values: Sequence[float | str]) -> str:
        alt, source = escape(self._description), self._picture(values)
        return f'<img alt="{alt}" style="max-width: 100%" src="{source}">'

    def _widget(self) -> ipywidgets.VBox:
        controls = [_live_control(slider) for slider in self._sliders.values()]
        # Unlike the Image widget, HTML can carry alt text.
        image = ipywidgets.HTML()

        def redraw(_: object = None) -> None:
            image.value = self._image([control.value for control in controls])

        for control in controls:
            control.observe(redraw, "value")
        redraw()
        return ipywidgets.VBox([*controls, image])


def _live_control(slider: Slider) -> Any:
    kind = ipywidgets.ToggleButtons if slider._is_choice else ipywidgets.SelectionSlider
    control = kind(
        description=slider.label,
        options=[(format_value(value), value) for value in slider.values],
        value=slider.start,
        style={"description_width": "initial"},
        layout={"width": "44em", "max_width": "100%"},
    )
    if slider._is_choice:
        control.style.button_width = "auto"
    return control
