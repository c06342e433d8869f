"""Checks that a lesson's sentences are true of its results."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from ._build import STORED_VARIABLE, build_folder
from ._display import show_notice


@contextmanager
def text_says(sentence: str) -> Iterator[None]:
    """Guard a sentence of a lesson with the ``assert`` statements in a ``with`` block.

    If one fails, so does a build or a test of the book. A reader who has changed
    something gets a note instead, and the notebook runs on.

    Parameters
    ----------
    sentence : str
        The lesson's own words, or enough of them to find the place.

    Examples
    --------
    >>> with text_says("Add ten shrub nests and it starves"):
    ...     assert growth < 0
    """
    try:
        yield
    # With other values, what the sentence speaks of may not even exist.
    except (AssertionError, ArithmeticError, LookupError, ValueError) as error:
        if build_folder() or os.environ.get(STORED_VARIABLE):
            raise AssertionError(
                f"The lesson says “{sentence}”, and its results no longer agree. "
                "Change the sentence and its check, or change the model back."
            ) from error
        # A check may be stricter than its words, so the note does not deny them.
        show_notice(
            f"The text says “{sentence}”. That was written for the book's own values "
            "and model, and may not hold for yours."
        )
