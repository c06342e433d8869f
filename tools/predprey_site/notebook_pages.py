"""Give Sphinx each notebook with its outputs, and read again only what has changed."""

import json
import shutil
from concurrent.futures import Future
from contextlib import ExitStack
from pathlib import Path

import nbformat
from joblib import cpu_count
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import ExtensionError

from predprey._files import write_whole
from predprey_site import forking, gather, hosting
from predprey_site.at_hand import folder_of
from predprey_site.running import Runner, digest, wait_for

# Says what the pages were made from. It exists only once all of them are written.
RECEIPT = ".written.json"
# So few are written sooner by one process.
FEW_PAGES = 10


class NotebookPages:
    """Runs notebooks in place of myst-nb, whose cache would miss an edit to lib/.

    With ``execute_notebooks: cache`` a run is reused until it is stale. With ``force``,
    every notebook that Sphinx reads is run.
    """

    def __init__(self, app: Sphinx) -> None:
        self._pending: dict[Path, Future[None]] = {}
        self._stack = ExitStack()
        app.connect("env-get-outdated", self.outdated)
        app.connect("env-before-read-docs", self.start)
        app.connect("source-read", self.add_outputs)
        app.connect("env-updated", self.finish)
        app.connect("build-finished", self.close, priority=900)

    def outdated(self, app: Sphinx, env: BuildEnvironment, *_: object) -> list[str]:
        """Return the pages that are stale though their own files have not changed."""
        chapters, limit = app.srcdir / "chapters", app.config.nb_execution_timeout
        self._runner = Runner(Path(chapters), gather.folder(app), limit)
        self._paths = {
            page: path
            for page in env.found_docs
            if (path := Path(env.doc2path(page))).suffix == ".ipynb"
            and app.config.nb_execution_mode in ("cache", "force")
        }
        self._keys = {
            page: run["key"]
            for page, path in self._paths.items()
            if (run := self._runner.kept(path))
        }
        makers = [
            *folder_of("predprey_site").glob("*.py"),
            *folder_of("predprey.book").glob("*.py"),
        ]
        frame = [digest(makers), hosting.has_lite(app), hosting.address(app.srcdir)]
        receipt = app.outdir / RECEIPT
        self._read = json.loads(receipt.read_bytes()) if receipt.is_file() else {}
        receipt.unlink(missing_ok=True)
        if self._read.get("") != frame:
            self._read = {"": frame}
            # myst-nb would trust a picture that a cut-off build left half written.
            shutil.rmtree(app.outdir.parent / "jupyter_execute", ignore_errors=True)
            return sorted(env.found_docs)
        return [p for p in self._paths if self._read.get(p, "") != self._keys.get(p)]

    def start(self, app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
        """Start the notebooks that must run, and read other pages meanwhile."""
        reused = self._keys if app.config.nb_execution_mode == "cache" else {}
        due = [self._paths[p] for p in pages if p in self._paths and p not in reused]
        self._pending = self._stack.enter_context(self._runner.running(due))
        order = {path: number for number, path in enumerate(self._pending, 1)}
        pages.sort(key=lambda page: order.get(Path(env.doc2path(page)), 0))
        # A chapter's verdict box shows what its report finds.
        self._boxes = [page.replace("reports/", "") for page in pages]

    def add_outputs(self, app: Sphinx, page: str, source: list[str]) -> None:
        """Wait for a notebook to run, and put the result in place of its source."""
        if (path := self._paths.get(page)) is None:
            return
        try:
            if path in self._pending:
                wait_for(self._pending[path], path)
        except ValueError as error:
            raise ExtensionError(str(error)) from None
        notebook = self._runner.with_outputs(path)
        notebook.metadata.setdefault("mystnb", {})["execution_mode"] = "off"
        source[0] = nbformat.writes(notebook)
        self._read[page] = (self._runner.kept(path) or {}).get("key", "")

    def finish(self, app: Sphinx, env: BuildEnvironment) -> list[str]:
        """Return the other pages to write again."""
        self._stack.close()
        safe = all(each.parallel_write_safe for each in app.extensions.values())
        if safe and forking.POSSIBLE and len(self._boxes) > FEW_PAGES:
            # Set only now, or Sphinx would read so too. It counts itself as one.
            app.parallel = cpu_count() + 1
        return [page for page in self._boxes if page in env.found_docs]

    def close(self, app: Sphinx, error: Exception | None) -> None:
        """Stop any kernels, and call the pages current if all were written."""
        self._stack.close()
        if error is None:
            write_whole(app.outdir / RECEIPT, json.dumps(self._read))
