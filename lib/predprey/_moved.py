"""The one place where the library reaches the tools, and only when it is asked to.

Readers' programs, and their copies of `_config.yml` and the Makefile, use these names.
"""

import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, spec_from_file_location
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from predprey_fit.analysis import analyse as analyse
    from predprey_fit.fit.shape import Shape as Shape
    from predprey_fit.form.widget import UploadForm as UploadForm
    from predprey_fit.show.plots import draw_fits as draw_fits
    from predprey_fit.show.result import Analysis as Analysis

#: A module's new name; or for a name in a module, "its new module:its name".
MOVED = {
    "predprey.book.UploadForm": "predprey_fit.form.widget:UploadForm",
    "predprey.functional_responses.Analysis": "predprey_fit.show.result:Analysis",
    "predprey.functional_responses.Shape": "predprey_fit.fit.shape:Shape",
    "predprey.functional_responses.analyse": "predprey_fit.analysis:analyse",
    "predprey.plots.draw_fits": "predprey_fit.show.plots:draw_fits",
    # Some models were released taking the path of a file in place of a table.
    "predprey._tables.read": "predprey_fit.read:read_columns",
    "predprey._cli": "predprey_site.cli",
    "predprey._publishing": "predprey_site",
    "predprey.book._outputs": "predprey_site.outputs",
    "predprey.book._pdf": "predprey_site.pdf",
    "predprey.book._sphinx": "predprey_site.extension",
    "predprey.functional_responses._skalski.store": "predprey_site.stored_fits",
    "predprey.functional_responses._store": "predprey_site.stored_fits",
}


def fetch(module: str, name: str) -> Any:
    """Return a name of `module` from the tools."""
    home, _, there = MOVED.get(f"{module}.{name}", "").partition(":")
    if not there:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(import_module(home), there)


def moved_from(module: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a ``__getattr__`` and a ``__dir__`` that give `module` its moved names."""
    names = vars(sys.modules[module])
    return partial(fetch, module), lambda: sorted({*names, *names["__all__"]})


class MovedModules:
    """Lets ``import`` and ``python -m`` find a module's file under its old name."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Answer the import system, for the names in `MOVED` alone."""
        home = MOVED.get(name, ":")
        found = None if ":" in home else find_spec(home)
        return found and spec_from_file_location(name, found.origin)
