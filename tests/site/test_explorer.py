"""Explorers with and without a kernel, and figures for phones."""

import io
import json
import re
from base64 import b64decode
from functools import partial
from itertools import pairwise

import ipywidgets
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from PIL import Image

from predprey.book import Explorer, Slider
from predprey.book._explorer import DPI, _live_control
from predprey_site.kernel.explorer import static_bundle
from predprey_site.kernel.marks import describe
from predprey_site.kernel.narrow import stack_panels

WIDGET = "application/vnd.jupyter.widget-view+json"


@pytest.fixture
def explorer():
    """Each picture's size says which values it was drawn for."""
    return Explorer(
        lambda width, height: Figure(figsize=(width, height)),
        "A box",
        width=Slider("Width", [1, 2], start=2),
        height=Slider("Height", [1, 2, 3], start=1),
    )


def inches(html):
    picture = b64decode(re.search('base64,([^"]*)', html)[1])
    return tuple(pixels / DPI for pixels in Image.open(io.BytesIO(picture)).size)


def test_with_a_kernel_a_slider_redraws_the_figure(explorer):
    assert set(explorer._repr_mimebundle_()) == {WIDGET, "text/plain"}
    _, height, image = explorer._widget().children
    assert inches(image.value) == (2, 1)
    height.value = 3
    assert inches(image.value) == (2, 3)


def test_the_book_gets_every_frame_and_no_widget(explorer):
    bundle = static_bundle(explorer)
    assert WIDGET not in bundle
    frames = json.loads(re.search("<script.*?>(.*)</script>", bundle["text/html"])[1])
    sizes = [inches(frame) for frame in frames]
    assert sizes == [(1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (2, 3)]
    assert f'src="{frames[3]}"' in bundle["text/html"]


def draw_line(slope, scale, label="prey"):
    figure = Figure()
    panel = figure.subplots()
    panel.plot([1, 2, 3], [slope, np.nan, 3 * slope], "o--", label=label)
    panel.bar([2], [slope], width=1)
    panel.axhline(5)
    panel.set(xlim=(0, 4), ylim=(1, 100), yscale=scale, title="</script>")
    panel.legend()
    return figure


def sent(explorer):
    html = static_bundle(explorer)["text/html"]
    return html, json.loads(re.search("<script.*?>(.*?)</script>", html)[1])


def test_a_plain_figure_is_sent_as_its_numbers():
    controls = {
        "slope": Slider("Slope", range(1, 21), 1),
        "scale": Slider("Scale", ["linear", "log"], "log"),
    }
    html, numbers = sent(Explorer(draw_line, "A line", **controls))
    assert html.count('type="range"') == 1 and html.count('type="radio"') == 2
    assert len(numbers["frames"]) == 40
    pool = numbers["pool"]
    for at, frame in enumerate(numbers["frames"]):
        (panel,), slope = frame["panels"], at // 2 + 1
        bar, line, points, level = (pool[mark] for mark in panel["marks"])
        assert pool[line["y"]] == pool[points["y"]] == [slope, None, 3 * slope]
        assert (max(pool[bar["x"]]), pool[bar["y"]][2]) == (2.5, slope)
        assert (pool[level["x"]], pool[level["y"]]) == ([0, 4], [5, 5])
        assert pool[panel["axes"]][1]["scale"] == ["linear", "log"][at % 2]
        assert panel["title"] == "</script>"
    assert isinstance(_live_control(controls["scale"]), ipywidgets.ToggleButtons)


@pytest.mark.parametrize(
    ("scale", "top", "form", "expected"),
    [
        ("linear", 1, PercentFormatter(1), "100%"),
        ("linear", 8000, "{x:,.0f} m", "8,000 m"),
        ("log", 1e4, None, "10,000"),
        ("linear", 4e7, None, "40,000,000"),  # Matplotlib puts 1e7 in a corner
    ],
)
def test_an_axis_keeps_the_form_of_its_ticks(scale, top, form, expected):
    panel = (figure := Figure()).subplots()
    panel.set(xscale=scale, xlim=(top / 1000, top))
    if form:
        panel.xaxis.set_major_formatter(form)
    ticks, _ = describe(figure)["panels"][0]["ticks"]
    assert max(ticks) == (top, expected)


def test_any_other_figure_is_sent_as_pictures():
    draw = partial(draw_line, scale="linear", label="$x$")
    _, frames = sent(Explorer(draw, "", slope=Slider("Slope", [1, 2], 1)))
    assert len({frame for frame in frames if frame.startswith("data:image")}) == 2
    with pytest.raises(ValueError, match=r"200 combinations.*mathematics in '\$x\$'"):
        sent(Explorer(draw, "", slope=Slider("Slope", range(1, 201), 1)))


def test_a_phone_gets_labelled_panels_in_one_column():
    figure = Figure(figsize=(7.5, 3), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    panels[0].set_ylabel("Prey eaten")
    assert stack_panels(figure) and figure.get_figwidth() < 4
    figure.draw_without_rendering()
    for above, below in pairwise(panels):
        assert above.get_position().y0 > below.get_position().y1
        assert below.get_ylabel() == "Prey eaten" and below.get_yticklabels()


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="starts at 5"):
        Slider("Width", [1, 2], start=5)
    with pytest.raises(ValueError, match="1000 combinations"):
        static_bundle(Explorer(Figure, "", dpi=Slider("x", range(1000), 0)))
