"""Fit Sphinx's autodoc and viewcode to the library's reference and its source pages."""

import shutil
from collections.abc import Iterator
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.ext import viewcode


def set_up(app: Sphinx) -> None:
    """Turn on the source pages, even for a copy whose `_config.yml` lacks them."""
    app.setup_extension("sphinx.ext.viewcode")
    for listener in list(app.events.listeners["html-collect-pages"]):
        if listener.handler is viewcode.collect_pages:
            app.disconnect(listener.id)
    app.connect("config-inited", _leave_out_the_menu)
    app.connect("html-collect-pages", _source_pages)
    # This must follow the writing out of the page's list of studies.
    app.connect("source-read", _drop_source_pages, priority=600)


def _leave_out_the_menu(app: Sphinx, config: Config) -> None:
    # On the many source pages, it would take longer to make than all the rest.
    config.html_sidebars = config.html_sidebars or {"_modules/**": ["navbar-logo.html"]}


def _drop_source_pages(app: Sphinx, page: str, source: list[str]) -> None:
    if ".. automodule::" in source[0]:
        shutil.rmtree(app.outdir / viewcode.OUTPUT_DIRNAME, ignore_errors=True)


def _source_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Write the source pages only with the reference, which any edit to them outdates.

    viewcode would import the whole library on every build, to look at its files' dates.
    """
    if not (app.outdir / viewcode.OUTPUT_DIRNAME).exists():
        yield from viewcode.collect_pages(app)
