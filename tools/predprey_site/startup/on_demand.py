"""Fetch a package when it is first imported. `start.js` runs this in the browser."""

import sys
import zlib
from collections.abc import Callable, Iterable
from importlib.machinery import FileFinder
from typing import Any


class Progress:
    """A line under the running cell, which is wiped when the cell ends."""

    def __init__(self, shell: Any) -> None:
        self._in_cell = False  # a slider's code has nowhere to show one
        self._line: Any = None
        shell.events.register("pre_run_cell", self._begin)
        shell.events.register("post_run_cell", self._end)

    def say(self, text: str) -> None:
        """Show `text`, in place of what was said before."""
        if self._line:
            self._line.update({"text/plain": text}, raw=True)
        elif self._in_cell:
            from IPython.display import DisplayHandle

            self._line = DisplayHandle()
            self._line.display({"text/plain": text}, raw=True)

    def _begin(self, _: object) -> None:
        self._in_cell = True

    def _end(self, _: object) -> None:
        if self._line:
            self._line.update({"text/plain": ""}, raw=True)
        self._in_cell, self._line = False, None


class Fetcher:
    """Puts a module's files in place, and leaves the usual finders to import it."""

    def __init__(
        self,
        say: Callable[[str], None],
        waiting: Iterable[str],
        download: Callable[[str], Any],
        unpack: Callable[[bytes], None],
    ) -> None:
        self._waiting, self._download, self._unpack = set(waiting), download, unpack
        self._say = say

    def find_spec(self, name: str, *_: object) -> None:
        """Answer the import system, which asks this first."""
        if name not in self._waiting:
            return
        self._say(f"Loading {name}...")
        try:
            pack = zlib.decompress(self._download(name).to_bytes())
        except Exception:
            # Packages would take an ImportError to mean that they must do without.
            raise ConnectionError(
                f"{name} could not be downloaded. Check your connection, and try "
                "again. If it still fails, save your work and reload the page."
            ) from None
        self._unpack(pack)
        self._waiting.remove(name)
        for finder in sys.path_importer_cache.values():
            if isinstance(finder, FileFinder):
                finder.invalidate_caches()


def install(in_kernel: bool, *arguments: Any) -> None:
    """Finish setting up Python, with a `Fetcher` made from the arguments."""
    if not in_kernel:  # the fitting page does without IPython, which is slow to load
        sys.meta_path.insert(0, Fetcher(lambda _: None, *arguments))
        return
    from IPython.core.interactiveshell import InteractiveShell

    shell = InteractiveShell.instance()
    sys.meta_path.insert(0, Fetcher(Progress(shell).say, *arguments))
    # Each look among the reader's files is a request to the page, so look there last.
    sys.path.sort(key=lambda folder: folder == "")
    # Tab still completes names, from the live objects.
    shell.Completer.use_jedi = False
