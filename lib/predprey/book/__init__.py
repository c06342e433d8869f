"""What a notebook calls: figures, tables, the explorer and the scorecard."""

from typing import TYPE_CHECKING

from predprey._compiled import COMPILED
from predprey._moved import moved_from
from predprey._style import COLOURS, MARKERS, use_style
from predprey.book._animation import show_animation
from predprey.book._answers import check
from predprey.book._display import say, show_figure, show_notice, show_table
from predprey.book._explorer import Explorer, Slider
from predprey.book._scorecard import Scorecard, central_range
from predprey.book._sharing import from_chapter, once
from predprey.book._stored import afford, from_raw_data, from_simulation, stored_table
from predprey.book._verdict_box import show_verdict

if TYPE_CHECKING:
    from predprey._moved import UploadForm
else:
    __getattr__ = moved_from(__name__)

__all__ = [
    "COLOURS",
    "COMPILED",
    "MARKERS",
    "Explorer",
    "Scorecard",
    "Slider",
    "UploadForm",
    "afford",
    "central_range",
    "check",
    "from_chapter",
    "from_raw_data",
    "from_simulation",
    "once",
    "say",
    "show_animation",
    "show_figure",
    "show_notice",
    "show_table",
    "show_verdict",
    "stored_table",
    "use_style",
]
