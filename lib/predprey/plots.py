"""Figures of a user's own data. They need neither Jupyter nor a screen."""

from typing import TYPE_CHECKING

from predprey._moved import moved_from

if TYPE_CHECKING:
    from predprey._moved import draw_fits
else:
    __getattr__, __dir__ = moved_from(__name__)

__all__ = ["draw_fits"]
