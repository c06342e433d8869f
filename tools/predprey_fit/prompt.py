"""Put questions to someone at a terminal."""

import os
import sys
from typing import Any

from predprey_fit.questions import Answer, Question


def can_ask() -> bool:
    """Say whether someone is there to read a question, and answer it."""
    return all(each and each.isatty() for each in (sys.stdin, sys.stderr))


def was_typed() -> bool:
    """Tell a command that was typed from one in a script, which must not be held up.

    Only the first leads a group of processes. Windows cannot tell us.
    """
    return sys.platform != "win32" and os.getpgrp() == os.getpid()


def ask(question: Question, settings: dict[str, Any]) -> dict[str, Any]:
    """Return the settings with the answer. Enter leaves an assumed answer open."""
    _say(f"\n{question.text}")
    for k, each in enumerate(question.answers, start=1):
        _say(f"  {k}. {each.text}")
    if not (answer := _choice(question)):
        return settings
    _say(f"Next time, add {answer.flags}\n")
    return answer.added_to(settings)


def _choice(question: Question) -> Answer | None:
    numbered = {str(k): x for k, x in enumerate(question.answers, start=1)}
    # "y" and "no" will do, where an answer starts with that word.
    words = {x.text.lower().partition(",")[0]: x for x in question.answers}
    known = numbered | {
        x[:n]: words[x] for x in {"yes", "no"} & {*words} for n in (1, 3)
    }
    otherwise = "to assume 1" if question.assumed else "if none is right"
    while True:
        _say(
            f"Type a number up to {len(numbered)}, or press Enter {otherwise}: ", end=""
        )
        typed = sys.stdin.readline().strip().rstrip(".").lower()
        if typed in known or (not typed and question.assumed):
            return known.get(typed)
        if not typed:
            raise ValueError(question.written())


def _say(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)
