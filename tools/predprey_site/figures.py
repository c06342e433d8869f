"""What the site adds to figures: forms for phones, captions, the explorers' library."""

import re
from importlib.metadata import distribution
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri

from predprey._files import write_whole
from predprey.book._build import NARROW
from predprey_site.gather import folder

BOKEH = ("bokeh.min.js", "bokeh-api.min.js")


class Cover(SphinxDirective):
    """``{cover} NOTEBOOK``, which the first release's front page uses."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        """Leave a place for the figure, since the notebook may not have run yet."""
        self.env.note_reread()
        return [nodes.container(cover=f"chapters/{self.arguments[0]}")]


def fill_covers(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Show in each such place the figure of the cell tagged ``cover``."""
    for place in [x for x in doctree.findall(nodes.container) if "cover" in x]:
        cells = app.env.get_doctree(place["cover"]).findall(nodes.container)
        for cell in (cell for cell in cells if "tag_cover" in cell["classes"]):
            image = next(cell.findall(nodes.image))
            kept = {name: image[name] for name in ("uri", "alt", "candidates")}
            place[:] = [nodes.image(**kept, classes=["pp-cover"])]


def offer_narrow_forms(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Let a phone fetch the narrow form of each figure that has one."""
    for image in list(doctree.findall(nodes.image)):
        narrow = folder(app) / NARROW / Path(image["uri"]).name
        if not narrow.is_file():
            continue
        target = Path("_images", f"narrow-{narrow.name}")
        write_whole(Path(app.outdir, target), narrow.read_bytes())
        address = relative_uri(app.builder.get_target_uri(page), target.as_posix())
        source = f'<source media="screen and (max-width: 560px)" srcset="{address}">'
        before, after = (
            nodes.raw("", html, format="html")
            for html in (f"<picture>{source}", "</picture>")
        )
        image["classes"].append("no-scaled-link")  # a link would hide it from <picture>
        at = image.parent.index(image)
        image.parent[at : at + 1] = [before, image, after]


def mark_captions(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Style a paragraph that opens with a bold "Fig." or "Table" as a caption."""
    for bold in doctree.findall(nodes.strong):
        opens = bold.parent.astext().startswith(bold.astext())
        if opens and re.match(r"(Figs?\.|Tables?) \w+", bold.astext()):
            bold.parent["classes"].append("pp-caption")


def copy_bokeh(app: Sphinx, error: Exception | None) -> None:
    """Serve Bokeh from the book itself. An explorer loads it when it is needed."""
    if error is None:
        for name in BOKEH:
            file = distribution("bokeh").locate_file(f"bokeh/server/static/js/{name}")
            write_whole(Path(app.outdir, "_static", name), Path(str(file)).read_bytes())
