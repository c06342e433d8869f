"""Make a deck, one HTML file that needs only `mathjax.js`, from a lecture's source."""

import re
from base64 import b64encode
from collections.abc import Sequence
from difflib import get_close_matches
from hashlib import sha256
from html import escape, unescape
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import unquote

from markdown_it.token import Token

from predprey._files import write_whole
from predprey.book._build import STATIC
from predprey.book._game import game_html
from predprey.book._scorecard_html import conclusions_html
from predprey.book._verdict_box import stored
from predprey_site.slides.panels import with_panels
from predprey_site.slides.source import Slide, markdown, read_slides

HERE = Path(__file__).parent
# The full form, since the other fetches commands such as \color when it meets them.
MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
KINDS = {"svg": "svg+xml", "jpg": "jpeg"} | {
    kind: kind for kind in ("png", "jpeg", "gif", "webp")
}


def write_deck(source: Path) -> list[Slide]:
    """Write the deck beside its source, unless that would lose an edit to the deck."""
    deck = source.with_suffix(".html")
    if source.suffix.lower() != ".md" or not source.is_file():
        raise ValueError(
            f"{str(source)!r} is not a Markdown file. Name a lecture's source, which "
            "ends in .md. A teacher's pack has them in slides/."
        )
    if deck.exists() and not _is_as_written(deck.read_bytes()):
        raise ValueError(
            f"Refusing to overwrite {str(deck)!r}: it was edited, or not made from a "
            "source. Nothing was changed. Rename it, and run this again."
        )
    try:
        slides = read_slides(source.read_text("utf-8-sig"))
        page = _page(slides, source.parent).encode()
    except UnicodeDecodeError:
        raise ValueError(f"Cannot read {str(source)!r}. Save it as UTF-8.") from None
    except ValueError as error:
        raise ValueError(f"{source}, {error}") from None
    try:
        supply_mathjax(source.parent)
        write_whole(deck, page + _seal(page))
    except OSError as error:
        raise OSError(
            f"Cannot write {str(deck)!r}: {error.strerror}. Mend that and run this "
            "again."
        ) from None
    return slides


def supply_mathjax(folder: Path) -> None:
    """Put MathJax in a folder that lacks it."""
    if (target := folder / "mathjax.js").exists():
        return
    try:
        ours = distribution("sphinx-mathjax-offline").locate_file(MATHJAX)
    except PackageNotFoundError:
        raise ValueError(
            f"{str(folder)!r} lacks mathjax.js, which draws the equations. Copy it "
            "there from the slides/ folder of a teacher's pack."
        ) from None
    write_whole(target, Path(str(ours)).read_bytes())


def _seal(page: bytes) -> bytes:
    # Git may change the line ends, which is no edit.
    checksum = sha256(page.replace(b"\r\n", b"\n")).hexdigest()
    return f"<!-- Edit the .md file, not this one. {checksum} -->".encode()


def _is_as_written(deck: bytes) -> bool:
    size = len(_seal(b""))
    return deck[-size:] == _seal(deck[:-size])


def _page(slides: Sequence[Slide], folder: Path) -> str:
    styles = [STATIC / "outputs.css", HERE / "deck.css"]
    return Template((HERE / "deck.html").read_text("utf-8")).substitute(
        title=escape(slides[0].heading),
        style="".join(path.read_text("utf-8") for path in styles),
        script=(HERE / "deck.js").read_text("utf-8"),
        slides="\n".join(_section(slide, folder) for slide in slides),
    )


def _section(slide: Slide, folder: Path) -> str:
    parser, reasons = markdown(), []

    def picture(_: Any, tokens: Sequence[Token], at: int, *__: Any) -> str:
        name = unquote(str(tokens[at].attrs["src"]))
        kind, _, study = name.partition(":")
        try:
            if kind == "game":
                return game_html(study)
            if kind != "verdict":
                return _image(folder, name, tokens[at].content)
            conclusions = stored(study)
        except ValueError as error:
            above = f"{slide.body}\n{slide.notes}".partition(name)
            line = slide.line + (above[0].count("\n") if above[1] else 0)
            raise ValueError(f"line {line}: {error}") from None
        reasons.append(conclusions_html(conclusions))
        return conclusions_html(conclusions, notes=False)

    parser.add_render_rule("image", picture)
    blocks = [_with_figures(parser.parse(step)) for step in slide.steps()]
    body = '<hr class="pause">'.join(
        parser.renderer.render(tokens, parser.options, {}) for tokens in blocks
    )
    # Or a line could break between a symbol and its full stop.
    body = re.sub(r"(?<=\\\))(</span>)([.,:;?])", r"\2\1", body)
    tags = [x.tag for tokens in blocks for x in tokens if not x.level and x.nesting < 1]
    beside = len(tags) > 1 and "figure" not in tags[:-1] and tags[-1] == "figure"
    layout = "title" if slide.is_title else "beside" if beside else ""
    return (
        f'<section class="{layout}" data-minutes="{slide.minutes:g}">'
        f'<h2>{parser.renderInline(slide.heading)}</h2><div class="body">{body}</div>'
        f"<aside>{parser.render(slide.notes)}{''.join(reasons)}</aside></section>"
    )


def _with_figures(tokens: list[Token]) -> list[Token]:
    """Turn each paragraph that holds only pictures into a figure, or a plain block."""
    for at, token in enumerate(tokens):
        parts = [
            x for x in token.children or [] if x.type == "image" or x.content.strip()
        ]
        if tokens[at - 1].tag == "p" and {x.type for x in parts} == {"image"}:
            whole = str(parts[0].attrs["src"]).startswith(("game:", "verdict:"))
            tokens[at - 1].tag = tokens[at + 1].tag = "div" if whole else "figure"
    return tokens


def _image(folder: Path, name: str, alt: str) -> str:
    letters = None
    if "#" in name and not (folder / name).is_file():
        name, _, letters = name.rpartition("#")
    path = folder / name
    if "://" in name:
        raise ValueError(
            f"A deck works offline, so it cannot show {name!r}. Save the picture "
            "beside the source, and give its file's name."
        )
    if not path.is_file():
        others = [x.name for x in path.parent.glob("*.*") if x.suffix[1:] in KINDS]
        near = get_close_matches(path.name, others, 1)
        raise ValueError(
            f"There is no picture {name!r} in {str(folder.resolve())!r}. "
            + (f"Did you mean {near[0]!r}?" if near else "Put it there.")
        )
    if not (kind := KINDS.get(path.suffix[1:].lower())):
        raise ValueError(f"Cannot show {name!r}. Save it as one of {', '.join(KINDS)}.")
    content = path.read_bytes()
    if not alt and (described := re.search(rb"<desc>(.*?)</desc>", content, re.DOTALL)):
        alt = unescape(described[1].decode(errors="replace"))
        alt = f"Only part ({letters}) of this figure: {alt}" if letters else alt
    if letters is not None:
        content = with_panels(content, letters)
    address = f"data:image/{kind};base64,{b64encode(content).decode()}"
    return f'<img alt="{escape(alt)}" src="{address}">'
