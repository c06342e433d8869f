"""Give Sphinx what follows from a lesson's line in `_toc.yml`."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform

from predprey_site import contents
from predprey_site.listings import with_lists


def add_reports_and_references(app: Sphinx, config: Config) -> None:
    """Put each lesson's report in the contents, and its .bib in the bibliography."""
    top, site_map = Path(app.srcdir), config.external_site_map
    contents.place_reports(site_map, top)
    reports = (x.relative_to(top) for x in top.glob(f"{contents.REPORTS}.*"))
    # A report is left out with its lesson.
    config.exclude_patterns = config.exclude_patterns + [
        report.as_posix()
        for report in sorted(reports)
        if {report.as_posix(), report.with_suffix("").as_posix()}.isdisjoint(site_map)
    ]
    own = contents.bibliographies(site_map, top)
    config.bibtex_bibfiles = list(dict.fromkeys([*config.bibtex_bibfiles, *own]))


def write_lists(app: Sphinx, page: str, source: list[str]) -> None:
    """Write out a page's lists of lessons."""
    source[0] = with_lists(source[0], Path(app.srcdir))


def outdated(app: Sphinx, env: BuildEnvironment, *_: object) -> list[str]:
    """Return the pages whose menu, lists, credits or references have changed."""
    menu = contents.pages(app.config.external_site_map)
    papers = {x.stem: x.about.paper for x in contents.studies(Path(app.srcdir))}
    now: dict[str, object] = {
        page: (menu, papers.get(Path(page).name)) for page in env.found_docs
    }
    for page in env.found_docs:
        if (path := Path(env.doc2path(page))).suffix == ".md":
            text = with_lists(path.read_text("utf-8"), Path(app.srcdir))
            now[page] = menu, text, app.config.bibtex_bibfiles
    # Sphinx keeps the environment, and so this, from one build to the next.
    before, vars(env)["predprey_lists"] = vars(env).get("predprey_lists", {}), now
    return [page for page in now if now[page] != before.get(page)]


class NumberExercises(SphinxPostTransform):
    """Number exercises within each page, so that a new lesson renumbers no other's."""

    default_priority = 1  # before any title or reference takes its number

    def run(self, **_: Any) -> None:
        """Replace Sphinx's numbers, which run through the whole book."""
        for numbers in self.env.toc_fignumbers.values():
            exercises = numbers.get("exercise", {})
            exercises.update({label: (n,) for n, label in enumerate(exercises, 1)})
