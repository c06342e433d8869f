"""`predprey slides`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    parser = add_parser(
        "slides",
        help="make a lecture's deck again, after you have edited its Markdown",
        description="Write FILE.html beside FILE.md. A teacher's pack, from `predprey "
        "course DIR --solutions`, has a source for each study in slides/, and its "
        "README shows the form. A deck that was edited by hand is never overwritten.",
    )
    parser.add_argument("sources", metavar="FILE.md", type=Path, nargs="+")
    return parser


def run(options: Namespace) -> None:
    """Write each deck."""
    if not find_spec("mdit_py_plugins"):
        raise ValueError("This needs one more package: pip install mdit-py-plugins")
    from predprey_site.slides.deck import write_deck

    for source in options.sources:
        slides = write_deck(source)
        minutes = sum(slide.minutes for slide in slides)
        deck = source.with_suffix(".html")
        print(
            f"Wrote {deck}. Slides: {len(slides)}. Minutes in the notes: {minutes:g}."
        )
