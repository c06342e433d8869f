"""Presentation for the notebooks: figures, tables, the explorer and the scorecard."""

from predprey._style import COLOURS, MARKERS, use_style
from predprey.book._animation import show_animation
from predprey.book._answers import check
from predprey.book._display import say, show_figure, show_notice, show_table
from predprey.book._explorer import Explorer, Slider
from predprey.book._scorecard import Scorecard
from predprey.book._upload import UploadForm

__all__ = [
    "COLOURS",
    "MARKERS",
    "Explorer",
    "Scorecard",
    "Slider",
    "UploadForm",
    "check",
    "say",
    "show_animation",
    "show_figure",
    "show_notice",
    "show_table",
    "use_style",
]
