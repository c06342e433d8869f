"""An explorer for a page with no kernel: every frame, and controls for explorer.js."""

import json
from hashlib import sha256
from html import escape
from itertools import product
from typing import Any

from predprey.book import Explorer, Slider
from predprey.book._display import after_figure, format_value
from predprey_site.kernel.marks import NeedsPicture, describe

# More would make the page heavy and the build slow. A picture takes about 15 KB and
# 0.2 s, and the numbers in it a tenth of that.
MOST_PICTURES, MOST_FRAMES = 150, 600


def static_bundle(explorer: Explorer) -> dict[str, str]:
    """Return the explorer's HTML, and the text that nbval compares."""
    # A title that held </script> would otherwise end the element.
    frames = json.dumps(_frames(explorer), separators=(",", ":")).replace(
        "<", r"\u003c"
    )
    page_name = sha256(frames.encode()).hexdigest()[:8]
    controls = (
        _static_control(slider, f"{name}-{page_name}")
        for name, slider in explorer._sliders.items()
    )
    starts = [slider.start for slider in explorer._sliders.values()]
    html = (
        f'<div class="pp-explorer">{"".join(controls)}'
        + explorer._image(starts)
        + f'<script type="application/json">{frames}</script></div>'
    )
    for step in after_figure:
        step(explorer._figure(starts), html)
    return {"text/html": html, "text/plain": repr(explorer)}


def _frames(explorer: Explorer) -> Any:
    """Return the numbers for each combination of stops, or failing that a picture."""
    stops = list(product(*(slider.values for slider in explorer._sliders.values())))
    _limit(len(stops), MOST_FRAMES, "")
    try:
        return _pooled([describe(explorer._figure(values)) for values in stops])
    except NeedsPicture as reason:
        why = f" as pictures, which {reason} makes necessary"
        _limit(len(stops), MOST_PICTURES, why)
        return [explorer._picture(values) for values in stops]


def _limit(count: int, most: int, why: str) -> None:
    if count > most:
        raise ValueError(
            f"The sliders have {count} combinations, and the book draws at most "
            f"{most}{why}. Give them fewer stops."
        )


def _pooled(frames: list[dict[str, Any]]) -> Any:
    """Send once each part that frames share, and put its number in its place."""
    pool: dict[str, int] = {}

    def number(part: object) -> int:
        return pool.setdefault(json.dumps(part), len(pool))

    for frame in frames:
        for part in (frame, *frame["panels"]):
            part["key"] = number(part["key"])
        for panel in frame["panels"]:
            panel["axes"] = number(panel["axes"])
            panel["ticks"] = [number(ticks) for ticks in panel["ticks"]]
            panel["marks"] = [
                number(mark | {"x": number(mark["x"]), "y": number(mark["y"])})
                for mark in panel["marks"]
            ]
    return {"frames": frames, "pool": [json.loads(part) for part in pool]}


def _static_control(slider: Slider, name: str) -> str:
    stops = [format_value(value) for value in slider.values]
    label, start = escape(slider.label), list(slider.values).index(slider.start)
    if slider._is_choice:
        buttons = "".join(
            f'<label><input type="radio" name="{name}" value="{number}"'
            f"{' checked' if number == start else ''}>{escape(stop)}</label>"
            for number, stop in enumerate(stops)
        )
        return (
            f'<div class="pp-control" role="radiogroup" aria-label="{label}">'
            f"<span>{label}</span><div>{buttons}</div></div>"
        )
    return (
        f'<label class="pp-control"><span>{label}</span>'
        f'<input type="range" min="0" max="{len(stops) - 1}" value="{start}" '
        f'data-stops="{escape(json.dumps(stops))}">'
        f"<output>{escape(stops[start])}</output></label>"
    )
