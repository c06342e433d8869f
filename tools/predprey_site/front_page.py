"""Sphinx directive that shows a chapter's own figure on the front page.

The front page of readers' older copies of the book uses it.
"""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxDirective


class CoverPlace(nodes.General, nodes.Element):
    """Stands for the picture until every notebook has run."""


class Cover(SphinxDirective):
    """``{cover} NOTEBOOK`` shows the figure of the cell tagged ``cover``."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        """Leave a placeholder."""
        self.env.note_reread()
        return [CoverPlace(page=f"chapters/{self.arguments[0]}")]


def fill_covers(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Replace each placeholder with its chapter's figure."""
    for place in list(doctree.findall(CoverPlace)):
        cells = app.env.get_doctree(place["page"]).findall(nodes.container)
        pictures = [
            picture
            for cell in cells
            if "tag_cover" in cell["classes"]
            for picture in cell.findall(nodes.image)
        ]
        if not pictures:
            raise ExtensionError(
                f"Tag a cell with a figure 'cover' in {place['page']}."
            )
        kept = {name: pictures[0][name] for name in ("uri", "alt", "candidates")}
        place.replace_self(nodes.image(**kept, classes=["pp-cover"]))
