"""The book's pages and lessons. `_toc.yml` is the only list of them."""

import json
import re
from dataclasses import dataclass, field, fields
from pathlib import Path

import yaml
from sphinx_external_toc.api import Document, FileItem, GlobItem, SiteMap
from sphinx_external_toc.parsing import parse_toc_yaml

REPORTS = "chapters/reports/*"
FRONT_MATTER = re.compile(r"(?:---\n(.*?)^---$)?(.*)", re.DOTALL | re.MULTILINE)


@dataclass(frozen=True)
class About:
    """What the shared pages say of a lesson, from `chapters/about/LESSON.md`.

    docs/chapters.md explains each field. `card` is the text under the front matter.
    """

    name: str
    paper: str
    worksheet: str
    card: str
    teaching: dict[str, str] = field(default_factory=dict)
    changing: dict[str, str] = field(default_factory=dict)
    symbols: dict[str, str] = field(default_factory=dict)
    letters: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Lesson:
    """A notebook in `chapters/`. It is a study if it has a report."""

    path: Path
    is_study: bool
    about: About

    @property
    def stem(self) -> str:
        """The name that its notebooks, its package and its other files share."""
        return self.path.stem

    def first(self, pattern: str) -> str:
        """Return the group of a pattern's first match in its prose, or nothing."""
        cells = json.loads(self.path.read_text("utf-8"))["cells"]
        markdown = (cell for cell in cells if cell["cell_type"] == "markdown")
        prose = "\n\n".join("".join(cell["source"]) for cell in markdown)
        # The front matter, above the title, has comments that start with # too.
        found = re.search(pattern, FRONT_MATTER.findall(prose)[0][1], re.MULTILINE)
        return found[1] if found else ""

    @property
    def title(self) -> str:
        """Its first heading."""
        return self.first(r"^# (.+)")


def read_toc(toc: Path) -> SiteMap:
    """Return the contents, with the reports in their places."""
    site_map = parse_toc_yaml(toc)
    place_reports(site_map, toc.parent)
    return site_map


def place_reports(site_map: SiteMap, top: Path) -> None:
    """Replace the pattern `REPORTS` with the lessons' reports, in their order."""
    wanted = (f"chapters/reports/{Path(page).stem}" for page in pages(site_map))
    reports = [x for x in wanted if x not in site_map and (top / f"{x}.ipynb").exists()]
    for part in site_map.root.subtrees:
        if REPORTS in part.globs():
            at = part.items.index(GlobItem(REPORTS))
            part.items[at : at + 1] = map(FileItem, reports)
            site_map.update({report: Document(report) for report in reports})


def pages(site_map: SiteMap) -> list[str]:
    """Return the pages after the front page, such as ``chapters/primer``, in order."""
    return [page for part in site_map.root.subtrees for page in part.files()]


def lessons(top: Path) -> list[Lesson]:
    """Return the lessons, in the book's order."""
    listed = pages(read_toc(top / "_toc.yml"))
    paths = (top / f"{page}.ipynb" for page in listed)
    return [
        Lesson(path, f"chapters/reports/{path.stem}" in listed, _about(path))
        for path in paths
        if path.parent == top / "chapters" and path.exists()
    ]


def studies(top: Path) -> list[Lesson]:
    """Return the lessons that have a report, in the book's order."""
    return [lesson for lesson in lessons(top) if lesson.is_study]


def bibliographies(site_map: SiteMap, top: Path) -> list[str]:
    """Return the files of references that lessons bring, such as ``chapters/x.bib``."""
    return [f"{page}.bib" for page in pages(site_map) if (top / f"{page}.bib").exists()]


def _about(lesson: Path) -> About:
    path = lesson.parent / f"about/{lesson.stem}.md"
    text = path.read_text("utf-8") if path.exists() else ""
    settings, card = FRONT_MATTER.findall(text)[0]
    try:
        # This loader leaves every value as text, even "no" or "2".
        given = yaml.load(settings, yaml.BaseLoader) or {}
    except yaml.YAMLError as error:
        raise ValueError(f"Mend the YAML at the top of {path}: {error}") from None
    kinds = {
        each.name: str if each.type is str else dict
        for each in fields(About)
        if each.name != "card"
    }
    for key in given:
        if key not in kinds or not isinstance(given[key], kinds[key]):
            raise ValueError(
                f"Cannot use {key!r} as it is in {path}. The keys are "
                f"{', '.join(kinds)}, and docs/chapters.md shows each."
            )
    name = given.get("name", lesson.stem.replace("_", " ").capitalize())
    defaults = {"name": name, "paper": name, "worksheet": lesson.stem}
    return About(**(defaults | given), card=card.strip())
