"""A study's game, as HTML that needs no kernel, server or other file."""

import re
from base64 import b64encode
from html import escape
from pathlib import Path

from predprey._paths import PACKAGE
from ._display import show_html

FRAME = Path(__file__).parent / "game/frame.js"
IMPORT = re.compile(r'^(import .+ from )"(\.[^"]+)";$', re.MULTILINE)
HTML = """\
<div class="pp-game" data-game="{study}"><img alt="{alt}" src="{still}"><script>
Promise.all([document.currentScript.parentElement, import("{frame}"), import("{view}")])
  .then(([root, frame, view]) => frame.mount(root, view.default));
</script></div>"""


def show_game(study: str) -> None:
    """Show a study's game, which runs in the reader's browser.

    It keeps the book's values, and does not follow changes to a lesson.

    Parameters
    ----------
    study : str
        The name of the study's package, such as ``"search_bias"``.
    """
    show_html(game_html(study), f"The game of {study}")


def games() -> dict[str, Path]:
    """Return the folder of each study's game, by study."""
    views = sorted(PACKAGE.glob("*/game/view.js"))
    return {view.parents[1].name: view.parent for view in views}


def game_html(study: str) -> str:
    """Return a game, with a still picture for wherever scripts cannot run."""
    if (folder := games().get(study)) is None:
        raise ValueError(f"{study!r} has no game. Choose one of {list(games())}.")
    still = folder / "still.webp"
    return HTML.format(
        study=escape(study),
        alt="A still picture of the game, with its scene and its chart of results.",
        still=_address("image/webp", still.read_bytes() if still.exists() else b""),
        frame=module_address(FRAME),
        view=module_address(folder / "view.js"),
    )


def module_address(path: Path) -> str:
    """Return a JavaScript module as an address that holds it and all its imports."""
    source = IMPORT.sub(
        lambda line: f'{line[1]}"{module_address(path.parent / line[2])}";',
        path.read_text("utf-8"),
    )
    return _address("text/javascript", f"{source}//# sourceURL={path.name}".encode())


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"
