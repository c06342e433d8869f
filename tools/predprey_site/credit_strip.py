"""Draw a figure's credit on its SVG, so that no copy can lose it."""

import re
from html import escape
from textwrap import wrap

# A line's height and a letter's width, as multiples of the size of the credit's type.
LINE, LETTER = 9 / 7, 4 / 7
SIZE = re.compile(r'height="[\d.]+pt" viewBox="0 0 ([\d.]+) ([\d.]+)"')


def svg_with(svg: str, credit: str, points: float = 7) -> str:
    """Return Matplotlib's SVG, with the credit in small type on a strip below it."""
    size = next(SIZE.finditer(svg))
    width, top = map(float, size.groups())
    gap, letter = LINE * points, LETTER * points
    lines = wrap(credit, int((width - 2 * gap) / letter), break_on_hyphens=False)
    height = top + gap * (len(lines) + 0.6)
    words = "".join(
        f'<text x="{gap:g}" y="{top + gap * row:g}">{escape(line)}</text>'
        for row, line in enumerate(lines, 1)
    )
    strip = (
        f'<g id="credit" font-family="sans-serif" font-size="{points}" fill="#444">'
        f'<rect y="{top - 1:g}" width="{width:g}" height="{height - top + 1:g}" '
        f'fill="white"/>{words}</g>'
    )
    taller = f'height="{height:g}pt" viewBox="0 0 {width:g} {height:g}"'
    return svg.replace(size[0], taller, 1).replace("</svg>", f"{strip}</svg>")
