"""Sphinx extension: gathers the chapters' rows into the book and scorecard.csv.

Each notebook leaves a record as it runs. The `gather` directive is filled in only after
all of them have run, so the order of the pages does not matter.
"""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict, fields
from html import escape
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective

from predprey.book import _front_page, _hosting, _parallel
from predprey.book._build import STATIC, VARIABLE
from predprey.book._display import notice_html
from predprey.book._report import (
    Erratum,
    Row,
    errata_html,
    headline_html,
    scorecard_html,
    totals_html,
)


class Record(NamedTuple):
    """What one chapter left for the book."""

    page: str
    study: str
    notice: str
    rows: list[Row]
    errata: list[Erratum]


class Placeholder(nodes.General, nodes.Element):
    """Stands for gathered content until every notebook has run."""


class Gather(SphinxDirective):
    """``{gather} totals``, ``{gather} scorecard`` or ``{gather} errata``."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        """Leave a placeholder."""
        if self.arguments[0] not in VIEWS:
            raise self.error(
                f"Cannot gather {self.arguments[0]}: use {', '.join(VIEWS)}."
            )
        # Reading the page on every build keeps it in step with a changed chapter.
        self.env.note_reread()
        return [Placeholder(what=self.arguments[0])]


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.add_directive("gather", Gather)
    app.add_directive("cover", _front_page.Cover)
    app.add_css_file("outputs.css")
    app.add_css_file("book.css")
    app.add_js_file("explorer.js")
    app.connect("config-inited", _hosting.add_buttons, priority=100)
    app.connect("env-before-read-docs", _parallel.share_out)
    app.connect("env-updated", _parallel.finish)
    app.connect("doctree-resolved", _front_page.fill_covers)
    app.connect("builder-inited", _start)
    app.connect("env-purge-doc", _forget)
    app.connect("doctree-resolved", _fill)
    app.connect("build-finished", _write_csv)
    return {"parallel_read_safe": True}


def _folder(app: Sphinx) -> Path:
    return Path(app.doctreedir) / "predprey"


def _record_path(app: Sphinx, page: str) -> Path:
    return _folder(app) / f"{page.removeprefix('chapters/')}.json"


def _start(app: Sphinx) -> None:
    app.config.html_static_path.append(str(STATIC))
    _folder(app).mkdir(parents=True, exist_ok=True)
    os.environ[VARIABLE] = str(_folder(app))
    os.environ["TQDM_DISABLE"] = "1"


def _forget(app: Sphinx, env: BuildEnvironment, page: str) -> None:
    _record_path(app, page).unlink(missing_ok=True)


def _records(app: Sphinx) -> Iterator[Record]:
    for page in app.env.collect_relations():
        if (path := _record_path(app, page)).is_file():
            saved = json.loads(path.read_text())
            rows = [Row(**row) for row in saved["rows"]]
            errata = [Erratum(**slip) for slip in saved["errata"]]
            # A chapter's subtitle, its first emphasised text, names the study.
            subtitle = app.env.get_doctree(page).next_node(nodes.emphasis)
            study = escape(subtitle.astext()) if subtitle else ""
            yield Record(page, study, saved["notice"], rows, errata)


def _fill(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for placeholder in list(doctree.findall(Placeholder)):
        chapters = {
            f'<a href="{app.builder.get_relative_uri(page, record.page)}">'
            f"{escape(app.env.titles[record.page].astext())}</a>": record
            for record in _records(app)
        }
        build = VIEWS[placeholder["what"]]
        placeholder.replace_self(nodes.raw("", build(chapters), format="html"))


def _notices(chapters: dict[str, Record]) -> str:
    notices = (record.notice for record in chapters.values() if record.notice)
    return "".join(notice_html(notice, warning=True) for notice in notices)


def _totals(chapters: dict[str, Record]) -> str:
    rows = [row for record in chapters.values() for row in record.rows]
    return _notices(chapters) + headline_html(rows, len(chapters))


def _scorecard(chapters: dict[str, Record]) -> str:
    totals = totals_html({link: r.rows for link, r in chapters.items()}, "Chapter")
    details = "".join(
        f"<h2>{link}</h2><p>{record.study}</p>{scorecard_html(record.rows, '')}"
        for link, record in chapters.items()
    )
    return _notices(chapters) + totals + details


def _errata(chapters: dict[str, Record]) -> str:
    return "".join(
        f"<h2>{link}</h2><p>{record.study}</p>{errata_html(record.errata)}"
        for link, record in chapters.items()
        if record.errata
    )


VIEWS = {"totals": _totals, "scorecard": _scorecard, "errata": _errata}


def _write_csv(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        rows = [asdict(row) for record in _records(app) for row in record.rows]
        pd.DataFrame(rows, columns=[field.name for field in fields(Row)]).to_csv(
            Path(app.outdir) / "scorecard.csv", index=False, float_format="%.8g"
        )
