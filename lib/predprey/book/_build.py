"""How a notebook knows that it is being run for the book, and where to leave rows."""

import operator
import os
from collections.abc import Callable
from pathlib import Path

VARIABLE = "_PREDPREY_BUILD_FOLDER"
# "write" or "check": what to do with the stored copy of a table.
STORED_VARIABLE = "_PREDPREY_STORED"
# Where, in the build's folder, the figures for phones go, and those to download.
NARROW, FIGURE_FILES = "narrow", "figure-files"
STATIC = Path(__file__).parent / "static"
# The build replaces this with a function that keeps its results.
evaluate: Callable[[Callable[[], object]], object] = operator.call


def build_folder() -> Path | None:
    """Return the folder shared with Sphinx, or None outside a build."""
    folder = os.environ.get(VARIABLE)
    return Path(folder) if folder else None
