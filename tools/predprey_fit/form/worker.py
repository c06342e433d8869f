"""The Python of the site's fitting page, which its worker.js calls."""

import json
import signal
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from importlib import import_module
from traceback import walk_stack
from types import FrameType
from typing import Any

from predprey_fit.form.presenter import Presenter

presenter = Presenter()


class Superseded(BaseException):
    """The user has changed something, so this run's result is not wanted."""


def prepare() -> None:
    """Do the slow imports, while the user is choosing a file."""
    signal.signal(signal.SIGINT, _give_up)
    import_module("predprey_fit.analysis")


def handle(events: Any, post: Callable[[str], object]) -> None:
    """Apply what the user did, and `post` each view as JSON.

    An event is the name of one of the presenter's methods, and its arguments.
    """
    for method, *arguments in events.to_py():
        if method == "take":
            arguments = [[(name, bytes(content)) for name, content in arguments[0]]]
        getattr(presenter, method)(*arguments)
    with suppress(Superseded):
        presenter.run(lambda view: post(json.dumps(asdict(view))))


def _give_up(_: int, frame: FrameType | None) -> None:
    """End a run, but not within an import. The signal will come again."""
    within = [each.f_code for each, _ in walk_stack(frame)]
    importing = any(code.co_name == "_find_and_load" for code in within)
    if Presenter.run.__code__ in within and not importing:
        raise Superseded
