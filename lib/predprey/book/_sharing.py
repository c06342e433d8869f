"""How a report uses its chapter's code and results without repeating them."""

import json
import linecache
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace, UnionType
from typing import Any, TypeVar, cast, get_origin, get_type_hints, overload
from zlib import crc32

from IPython.utils.capture import capture_output

from predprey._paths import BOOK
from . import _build

Taken = TypeVar("Taken")
Result = TypeVar("Result")


@overload
def from_chapter(study: str) -> SimpleNamespace: ...
@overload
def from_chapter(study: str, taking: type[Taken]) -> Taken: ...
def from_chapter(study: str, taking: type[Any] | None = None) -> Any:
    """Run a chapter's cells that are tagged ``shared``, and return what they define.

    The chapter is the one saved in the folder above, so a report checks your edits. If
    there is none, it is the library's own copy. The cells' output is not shown.

    Parameters
    ----------
    study : str
        The chapter's name, such as ``"habitat_selection"``.
    taking : type, optional
        A dataclass or named tuple, whose fields are the names that you take and their
        types. The result is one of these. Without it, you get every name.
    """
    names: dict[str, Any] = {"__name__": "__main__"}
    with capture_output():
        for number, cell in enumerate(read_cells(study), 1):
            if "shared" in cell["metadata"].get("tags", []):
                run_cell("".join(cell["source"]), f"{study}, cell {number}", names)
    if taking is None:
        return SimpleNamespace(**names)
    wanted = get_type_hints(taking)
    for name, hint in wanted.items():
        if name not in names:
            raise NameError(
                f"The report takes {name!r} from the chapter {study}. Define it there, "
                "in a cell tagged 'shared', and save the chapter."
            )
        if not _is_a(names[name], hint):
            raise TypeError(
                f"{name!r} has type {type(names[name]).__name__} in the chapter "
                f"{study}, but the report takes it as {hint}. Change one of them."
            )
    return taking(**{name: names[name] for name in wanted})


def run_cell(source: str, title: str, names: dict[str, Any]) -> None:
    """Run some code, and keep its source for tracebacks and for `describe`."""
    file = f"<{title} {crc32(source.encode()):x}>"
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    exec(compile(source, file, "exec"), names)


def _is_a(value: object, hint: Any) -> bool:
    """Check the outer type alone: a ``list[float]`` need only be a list."""
    kind = get_origin(hint) or hint
    if kind in (Any, UnionType) or not isinstance(kind, type):
        return True
    return isinstance(value, int | float if kind is float else kind)


def once(name: str, compute: Callable[[], Result]) -> Result:
    """Return ``compute()``, which a build of the book works out only once.

    Notebooks of one build share a result if they give the same code, and the same
    values for every name that it uses. Outside a build or a test nothing is kept.

    Parameters
    ----------
    name : str
        What is computed, for the reader. Two computations may have the same name.
    compute : callable
        Takes no arguments, uses a seed of its own and changes nothing else.
    """
    return cast(Result, _build.evaluate(compute))


def read_cells(name: str, *, packaged: bool = False) -> list[dict[str, Any]]:
    """Return a notebook's cells, from the folder above or else from the library."""
    folders = [BOOK / "chapters"] if packaged else [Path(".."), BOOK / "chapters"]
    for path in (folder / f"{name}.ipynb" for folder in folders):
        if path.is_file():
            return list(json.loads(path.read_text("utf-8"))["cells"])
    known = ", ".join(sorted(p.stem for p in BOOK.glob("chapters/reports/*.ipynb")))
    raise ValueError(f"There is no notebook {name!r}. The studies are {known}.")
