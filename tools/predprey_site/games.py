"""Show a study's game on a page that is not a notebook."""

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from predprey.book._game import game_html


class Game(SphinxDirective):
    """``{game} STUDY``."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        """Put the game in the page."""
        self.env.note_reread()  # its scripts may have changed
        try:
            return [nodes.raw("", game_html(self.arguments[0]), format="html")]
        except ValueError as error:
            raise self.error(str(error)) from None
