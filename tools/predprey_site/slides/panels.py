"""Cut chosen panels out of a chapter's figure, so that a slide can show them large."""

import re
from collections.abc import Iterator
from string import ascii_lowercase
from xml.etree.ElementTree import Element, ParseError, fromstring

from matplotlib.transforms import Affine2D, Bbox

from predprey_site.credit_strip import svg_with

NUMBER = re.compile(r"-?[\d.]+(?:e-?\d+)?")
# In points. The credit is enlarged with the panels, so it starts small.
GAP, CREDIT_TYPE = 6, 6
# A group of Matplotlib's SVG, and how far to move it right and down.
Piece = tuple[Element, float, float]


def with_panels(svg: bytes, letters: str) -> bytes:
    """Return the panels in a row, with the figure's title, legend and credit."""
    try:
        root = fromstring(svg)
    except ParseError:
        root = Element("svg")
    figure = root.find("*[@id='figure_1']")
    if figure is None or not (axes := _groups(figure, "axes")):
        raise ValueError("Only a chapter's figure has panels. Leave out the '#'.")
    panels = dict(zip(ascii_lowercase, axes, strict=False))
    if not letters or not set(letters) <= set(panels):
        raise ValueError(
            f"There is no panel {letters!r}. After '#', put any of {''.join(panels)!r}."
        )
    rows = [[[(title, 0.0, 0.0)]] for title in _groups(figure, "text")]
    rows += [[_labelled(panels[letter], axes) for letter in letters]]
    rows += [[[(legend, 0.0, 0.0)]] for legend in _groups(figure, "legend")]
    uses, width, height = _laid_out(rows)
    # The whole figure stays, undrawn, since its panels share their letters' shapes.
    whole = svg.decode().partition("<svg")[2].partition(">")[2].rpartition("</svg>")[0]
    cut = (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'xmlns:xlink="http://www.w3.org/1999/xlink" width="{width:g}pt" '
        f'height="{height:g}pt" viewBox="0 0 {width:g} {height:g}">'
        f"<defs>{whole}</defs>{uses}</svg>"
    )
    credit = " ".join(x.text or "" for x in root.iterfind("*[@id='credit']/{*}text"))
    return svg_with(cut, credit, CREDIT_TYPE).encode()


def _groups(parent: Element, kind: str) -> list[Element]:
    return [x for x in parent if x.get("id", "").startswith(f"{kind}_")]


def _labelled(panel: Element, panels: list[Element]) -> list[Piece]:
    """Return a panel, and any axis whose labels it leaves to a neighbour."""
    pieces, frame = [(panel, 0.0, 0.0)], _box(panel[0])
    for way in (0, 1):
        for other in [panel, *panels]:
            theirs = _box(other[0])
            axis = _groups(other, "matplotlib.axis")[way : way + 1]
            in_line = abs(theirs.min[way] - frame.min[way]) < 1
            if in_line and axis and axis[0].find(".//*[@transform]") is not None:
                if other is not panel:
                    pieces.append((axis[0], frame.x0 - theirs.x0, frame.y1 - theirs.y1))
                break
    return pieces


def _laid_out(rows: list[list[list[Piece]]]) -> tuple[str, float, float]:
    """Centre each row under the last. Return the drawing, its width and its height."""
    boxes = [
        [Bbox.union([_box(x).translated(*by) for x, *by in item]) for item in row]
        for row in rows
    ]
    widths = [sum(box.width + GAP for box in row) for row in boxes]
    uses, top = "", GAP / 2
    for row, row_boxes, width in zip(rows, boxes, widths, strict=True):
        left = (max(widths) - width + GAP) / 2
        for item, box in zip(row, row_boxes, strict=True):
            uses += "".join(
                f'<use href="#{x.get("id")}" x="{left - box.x0 + right:g}" '
                f'y="{top - box.y0 + down:g}"/>'
                for x, right, down in item
            )
            left += box.width + GAP
        top += max(box.height for box in row_boxes) + GAP
    return uses, max(widths), top


def _box(group: Element) -> Bbox:
    xs, ys = zip(*_corners(group, Affine2D()), strict=True)
    return Bbox.from_extents(min(xs), min(ys), max(xs), max(ys))


def _corners(node: Element, outer: Affine2D) -> Iterator[tuple[float, float]]:
    """Yield points that span all but what is clipped, which lies within a frame."""
    tag = node.tag.partition("}")[2]
    if tag == "defs" or node.get("clip-path"):
        return
    move = Affine2D()
    for name, by in re.findall(r"(\w+)\((.*?)\)", node.get("transform", ""))[::-1]:
        steps = {"translate": move.translate, "scale": move.scale}
        steps.get(name, move.rotate_deg)(*map(float, NUMBER.findall(by)))
    move = Affine2D(outer.get_matrix() @ move.get_matrix())
    points = [float(x) for x in NUMBER.findall(node.get("d", ""))]
    if tag == "use" and "x" in node.attrib:
        x, y = float(node.attrib["x"]), float(node.get("y", 0))
        points = [x - 4, y - 4, x + 4, y + 4]  # about a marker
    elif tag == "use":
        points = [0, -22, 70, 80]  # about a letter, in type of size 100
    for point in zip(points[::2], points[1::2], strict=True):
        yield tuple(move.transform(point))
    for child in node:
        yield from _corners(child, move)
