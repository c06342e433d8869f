"""A self-check that knows the right answer without showing it."""

import hashlib
import json
import math
import reprlib
import sys
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Mapping
from dataclasses import asdict, fields
from numbers import Real
from typing import Any

from ._replies import LARGEST, Key, praise

# A hashed answer is compared in bins of this fraction of the tolerance.
BINS = 20


def check(
    answer: object, key: str, *, hint: str | None = None, tolerance: float = 0.02
) -> None:
    """Check a student's answer to a numerical exercise.

    It prints that the answer is right, or names the mistake, or gives a hint.
    ``predprey course`` writes these calls. The key is scrambled enough to stop a
    glance, but not a determined student, so do not use it for marks.

    Parameters
    ----------
    answer : float or None
        The student's number, or None before the exercise has been tried.
    key : str
        The right answer with its tolerance, hint and usual mistakes. If `hint` is
        given, it is instead a hash of the answer alone, as in older notebooks.
    hint : str, optional
        With a hash, what to say if the answer is wrong.
    tolerance : float
        With a hash, the relative error allowed.

    Raises
    ------
    AssertionError
        With a hash, if the answer is wrong.
    TypeError
        If the answer is not one number.
    ValueError
        If the key has been damaged.
    """
    if answer is None:
        where = "and run this cell" if hint is None else "above, and run both cells"
        print(f"Not answered yet. Put your number in place of None, {where}.")
        return
    value = _number(answer)
    if hint is None:
        _, _, words, right = _unsealed(key).reply(value)
    else:
        shifts = range(-BINS, BINS + 1)
        if key not in (answer_key(value, hint, tolerance, k) for k in shifts):
            raise _brief(AssertionError(f"{value:g} is not it. Hint: {hint}"))
        words, right = praise(tolerance), True
    # An error would halt Run All, which has by then cleared the results below.
    print(words.replace("{}", f"{value:g}", 1), file=None if right else sys.stderr)


def show_mistakes(mistakes: Mapping[str, Any]) -> None:
    """Store an exercise's usual mistakes in its lesson, for its self-check to name.

    Parameters
    ----------
    mistakes : dict of str to float
        What to tell a student, and the answer that such a student gets.
    """
    from IPython.display import publish_display_data

    lines = (f"{float(value):.4g} | {words}" for words, value in mistakes.items())
    publish_display_data({"text/plain": "\n".join(lines)})


def sealed(key: Key) -> str:
    """Return a key as text that cannot be read at a glance."""
    text = json.dumps(asdict(key), separators=(",", ":"))
    return urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode()


def _unsealed(text: str) -> Key:
    try:
        stored = json.loads(zlib.decompress(urlsafe_b64decode(text)))
    except (ValueError, zlib.error):
        raise _brief(
            ValueError(
                f"The check's key, {reprlib.repr(text)}, has been changed. Undo that "
                "with Ctrl+Z, or copy its cell from a fresh worksheet."
            )
        ) from None
    # A later version's notebook may have more fields.
    return Key(**{x.name: stored[x.name] for x in fields(Key) if x.name in stored})


def _number(answer: Any) -> float:
    if getattr(answer, "size", None) == 1 and hasattr(answer, "item"):
        answer = answer.item()  # from NumPy or pandas
    real = isinstance(answer, Real)
    if real and abs(answer) < LARGEST:
        return float(answer)
    advice = "Give one number, without units or quotation marks."
    if isinstance(answer, tuple) and all(type(x) is int for x in answer):
        advice = "Give one number, with no comma: write 1.5 for 1,5 and 1500 for 1,500."
    if "\n" in repr(answer):  # a result or a table, which shows its parts
        advice = "Show it on a cell's last line, and give one number from it."
        raise _brief(TypeError(f"answer is a whole {type(answer).__name__}. {advice}"))
    raise _brief(TypeError(f"answer is {reprlib.repr(answer)}. {advice}"))


def _brief(error: Exception) -> Exception:
    """Have IPython show the message alone, where it would show a traceback."""
    vars(error)["_render_traceback_"] = lambda: [str(error)]
    return error


def answer_key(value: float, hint: str, tolerance: float, shift: int = 0) -> str:
    """Hash a number's sign and its bin on a logarithmic scale, salted with the hint."""
    size = round(BINS * math.log(abs(value) or 1e-300) / math.log1p(tolerance))
    text = f"{hint} {value < 0} {size + shift}"
    return hashlib.sha256(text.encode()).hexdigest()[:16]
