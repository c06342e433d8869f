"""Keep what `book.once` computes, for the other notebooks of one build or test run."""

import io
import pickle
from collections.abc import Callable
from functools import partial
from hashlib import sha256
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from filelock import FileLock

from predprey._describe import reached
from predprey._files import write_whole
from predprey.book import _build


def keep_in(folder: str) -> None:
    """Have this process share its results through a folder."""
    _build.evaluate = partial(kept, Path(folder))


def kept(folder: Path, compute: Callable[[], Any]) -> Any:
    """Return the result of this very computation, working it out if it is new."""
    try:
        _Describer(description := io.BytesIO()).dump(compute)
    except Exception:  # what cannot be described cannot be recognised again
        return compute()
    path = folder / sha256(description.getvalue()).hexdigest()
    with FileLock(path.with_suffix(".lock")):
        if path.exists():
            return pickle.loads(path.read_bytes())
        result = compute()
        write_whole(path, pickle.dumps(result))
        return result


class _Describer(pickle.Pickler):
    """Writes out a computation, to be compared and never read back.

    Pickle names a function. That will do for the library's, which cannot change during
    a build, but a notebook's is given by its code and all the values that it reaches.
    """

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.fast = True  # equal values then look alike, whether or not they are shared
        self._met: list[object] = []

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, ModuleType):
            return str, (thing.__name__,)
        if isinstance(thing, CodeType):
            names = thing.co_names, thing.co_varnames
            return str, (thing.co_code, thing.co_consts, names)
        if hasattr(type(thing), "cache_info"):  # functools.cache pickles by name too
            return str, (thing.__wrapped__,)
        if not isinstance(thing, FunctionType | type) or _is_installed(thing):
            return NotImplemented
        if thing in self._met:  # as when a function calls itself
            return str, (self._met.index(thing),)
        self._met.append(thing)
        if isinstance(thing, type):
            members = {k: v for k, v in vars(thing).items() if _is_own(k, v)}
            return str, (thing.__name__, thing.__bases__, members)
        defaults = thing.__defaults__, thing.__kwdefaults__
        return str, (thing.__code__, reached(thing), defaults)


def _is_installed(thing: FunctionType | type) -> bool:
    return thing.__module__ not in ("__main__", None) and "<" not in thing.__qualname__


def _is_own(name: str, member: object) -> bool:
    """Say whether a class's author wrote a member, and not Python or `dataclass`."""
    written = isinstance(member, FunctionType) and member.__module__ == "__main__"
    return written or not name.startswith("__")
