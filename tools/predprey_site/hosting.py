"""The ways from a page to a running notebook: the browser, Binder and a download."""

import json
import os
import re
from pathlib import Path

import yaml
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.osutil import relative_uri

from predprey._files import write_whole
from predprey_site import first_cells
from predprey_site.course import with_pictures
from predprey_site.credits import credit_cells

LITE = "lite/lab/index.html"
FITTING_PAGE = "fit/index.html"


def address(top: Path) -> str:
    """Return PREDPREY_REPOSITORY, or else the address in _config.yml, or nothing."""
    given = os.environ.get("PREDPREY_REPOSITORY") or _repository(top).get("url") or ""
    pattern = r"https://git(hub|lab)\.com/[\w.-]+/[\w.-]+/?"
    if given and not re.fullmatch(pattern, given):
        raise ValueError(
            f"The repository is {given!r}. Give the https address of its front page "
            "on github.com or gitlab.com."
        )
    return given.rstrip("/").removesuffix(".git")


def add_buttons(app: Sphinx, config: Config) -> None:
    """Add the repository and Binder buttons, once the book has an address."""
    # Our own theme options displace those that Jupyter Book makes from _config.yml.
    if url := address(app.srcdir):
        config.html_theme_options.update(
            repository_url=url,
            repository_branch=_repository(app.srcdir).get("branch", "main"),
            use_repository_button=True,
            launch_buttons={
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        )


def has_lite(app: Sphinx) -> bool:
    """Say whether `make lite` has put JupyterLite in the site."""
    return (app.outdir / LITE).is_file()


def add_lite_buttons(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link the front page, a chapter and its worksheet to JupyterLite, if it exists."""
    name = page.removeprefix("chapters/")
    is_front = page == app.config.root_doc
    if not (
        has_lite(app)
        and (is_front or (app.outdir / f"lite/files/{name}.ipynb").is_file())
    ):
        return
    lab = relative_uri(app.builder.get_target_uri(page), LITE)

    def add(section: nodes.section, file: str, words: str) -> None:
        query = file and f"?path={file}&amp;run=1"
        link = f'<a href="{lab}{query}">{words}</a>'
        html = f'<p class="pp-launch">{link} Nothing to install.</p>'
        section.insert(1, nodes.raw("", html, format="html"))

    top, *sections = doctree.findall(nodes.section)
    if is_front:
        add([*sections, top][0], "", "Open an assignment, or work that you downloaded")
    if (app.srcdir / f"{page}.ipynb").is_file():
        add(top, f"{name}.ipynb", "Run in your browser")
    # A worksheet has its lesson's name, perhaps after a number.
    worksheets = (app.outdir / "lite/files/worksheets").glob("*.ipynb")
    for file in (x for x in worksheets if re.sub(r"^\d+_", "", x.stem) == name):
        for section in (each for each in sections if each[0].astext() == "Exercises"):
            add(section, f"worksheets/{file.name}", "Open the worksheet")


def link_fitting_page(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link the fitting page, if it exists, from the front and from any upload form."""
    forms = [x for x in doctree.findall(nodes.raw) if "pp-upload-form" in x.astext()]
    is_front = page == app.config.root_doc
    if not ((forms or is_front) and (app.outdir / FITTING_PAGE).is_file()):
        return
    target = relative_uri(app.builder.get_target_uri(page), FITTING_PAGE)
    link = f'<a href="{target}">Fit your own table</a>'
    html = f'<p class="pp-launch">{link} Your feeding trials stay on your computer.</p>'
    top = next(iter(doctree.findall(nodes.section)))
    places = [(top, 1), *((x.parent, x.parent.index(x) + 1) for x in forms)]
    for parent, index in places:
        parent.insert(index, nodes.raw("", html, format="html"))


def complete_downloads(app: Sphinx, error: Exception | None) -> None:
    """Make each chapter's download stand alone, with its pictures and a set-up cell."""
    for copy in () if error else Path(app.outdir, "_sources/chapters").glob("*.ipynb"):
        if not (source := app.srcdir / "chapters" / copy.name).is_file():
            continue
        # nbformat would validate each twice, on every build.
        notebook = json.loads(source.read_bytes())
        cells = [x for cell in notebook["cells"] for x in (cell, *credit_cells(cell))]
        notebook["cells"] = cells
        for cell in (cell for cell in cells if cell["cell_type"] == "markdown"):
            cell["source"] = with_pictures("".join(cell["source"]), app.srcdir)
        # jupyterlab-myst looks for its front matter in the very first cell.
        at = int("".join(cells[0]["source"]).startswith("---"))
        cells.insert(at, first_cells.installer(address(app.srcdir)))
        write_whole(copy, json.dumps(notebook, indent=1, ensure_ascii=False) + "\n")


def _repository(top: Path) -> dict[str, str]:
    settings = yaml.safe_load((top / "_config.yml").read_text("utf-8"))
    return dict(settings.get("repository", {}))
