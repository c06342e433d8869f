"""Turn the book's pages into notebooks that need no extension to read."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from copy import deepcopy
from itertools import count
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell
from pybtex.database import parse_string
from pybtex.style.formatting.plain import Style

from predprey.book._answers import sealed
from predprey_site import contents, glossary
from predprey_site.credits import credit_cells
from predprey_site.listings import with_lists
from predprey_site.self_checks import is_check, key_of, question_of
from predprey_site.worksheets import worksheet

REFERENCE_PAGES = ("notation", "project")
ENTRY_PAGES = ("glossary", "bibliography")
EXERCISE = re.compile(r"```\{exercise\} (.+?)\n:label: \S+\n\n(.+?)\n```", re.DOTALL)
SOLUTION_START = re.compile(r"```\{solution-start\}.+?```\s*", re.DOTALL)
SOLUTION_END = re.compile(r"```\{solution-end\}\s*```")
PAGE_LINK = re.compile(r"\[([^\]]+)\]\(((?:\.\./)?)(\w+)\.md(?:#([^)]*))?\)")
ENTRY_LINK = re.compile(r"(?<=\.ipynb)#cell-id=([^)]+)")
REPORT_LINK = re.compile(r"\[([^\]]+)\]\((?:\.\./)?reports/\w+\.ipynb\)")
PICTURE = re.compile(r"\]\((?:\.\./)?(pictures/[\w-]+\.svg)\)")
DISPLAYED = re.compile(r"\$\$\n(.+?)\n\$\$", re.DOTALL)
BLANK = "answer = None  # your number"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
LITE_KERNEL = KERNEL | {"name": "python", "display_name": "Python (Pyodide)"}


def course_files(
    top: Path, first: NotebookNode, *, solutions: bool = False, lite: bool = False
) -> dict[str, bytes]:
    """Return the student's notebooks, or the teacher's, and their pictures, by name.

    Each notebook that has code starts with the cell `first`. The set for JupyterLite
    holds its pictures, and has no reports, which need numba.
    """
    chapters = top / "chapters"
    pages = {
        name: list(_cells(_read(top, name), solutions))
        for name in _notebook_names(top)
        if not (lite and name.startswith("reports/"))
    }
    for lesson in contents.lessons(top):
        cells = worksheet(lesson.stem, pages[lesson.stem])
        pages[f"worksheets/{lesson.about.worksheet}"] = cells
    for cells in pages.values():
        cells.insert(0, deepcopy(first))
    for name in REFERENCE_PAGES:
        text = with_lists((chapters / f"{name}.md").read_text("utf-8"), top)
        pages[name] = [new_markdown_cell(_plain(text))]
    heading, terms = glossary.read((chapters / "glossary.md").read_text("utf-8"))
    # Each entry has a cell, since JupyterLab can open a notebook at a cell's id.
    defined = {glossary.anchor(x): f"**{x}.** {words}" for x, words in terms.items()}
    cited = {_cell_id(key): text for key, text in _references(top).items()}
    pages["glossary"] = _entries(heading, defined)
    pages["bibliography"] = _entries("# Bibliography", cited)
    ids = {x: glossary.anchor(term) for x, term in glossary.by_anchor([*terms]).items()}
    pictures = [] if lite else chapters.glob("pictures/*.svg")
    files = {f"pictures/{path.name}": path.read_bytes() for path in pictures}
    for name, cells in pages.items():
        for number, cell in enumerate(cells):
            if name not in ENTRY_PAGES:
                cell.id = f"cell-{number}"  # so that a second run gives the same bytes
            cell.source = ENTRY_LINK.sub(
                lambda m: f"#cell-id={ids.get(m[1], _cell_id(m[1]))}", cell.source
            )
            if cell.cell_type == "markdown" and lite:
                cell.source = with_pictures(REPORT_LINK.sub(r"\1", cell.source), top)
        kernel = LITE_KERNEL if lite else KERNEL
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
        files[f"{name}.ipynb"] = (nbformat.writes(notebook) + "\n").encode()
    return files


def with_pictures(text: str, top: Path) -> str:
    """Put the pictures that some Markdown shows into the text itself."""

    def embed(match: re.Match[str]) -> str:
        picture = b64encode((top / "chapters" / match[1]).read_bytes()).decode()
        return f"](data:image/svg+xml;base64,{picture})"

    return PICTURE.sub(embed, text)


def references(top: Path, wanted: Callable[[str], bool] = bool) -> str:
    """Return a Markdown list of the book's references whose keys are wanted."""
    return "".join(f"- {x}\n" for key, x in _references(top).items() if wanted(key))


def _references(top: Path) -> dict[str, str]:
    own = contents.bibliographies(contents.read_toc(top / "_toc.yml"), top)
    files = [top / name for name in ["chapters/references.bib", *own]]
    entries = "\n".join(file.read_text("utf-8") for file in files)
    listed = Style().format_bibliography(parse_string(entries, "bibtex"))
    return {entry.key: entry.text.render_as("text") for entry in listed}


def _entries(heading: str, entries: dict[str, str]) -> list[NotebookNode]:
    texts = {"heading": heading} | entries
    return [new_markdown_cell(_plain(text), id=name) for name, text in texts.items()]


def _cell_id(key: str) -> str:
    return re.sub(r"[^A-Za-z0-9_-]", "-", key)[:64]


def _notebook_names(top: Path) -> list[str]:
    pages = contents.pages(contents.read_toc(top / "_toc.yml"))
    return [x.removeprefix("chapters/") for x in pages if (top / f"{x}.ipynb").exists()]


def _read(top: Path, name: str) -> NotebookNode:
    notebook: NotebookNode = nbformat.read(top / f"chapters/{name}.ipynb", as_version=4)
    return notebook


def _cells(chapter: NotebookNode, solutions: bool) -> Iterator[NotebookNode]:
    numbers = count(1)  # exercises are numbered within a lesson, as on its page
    for cell in chapter.cells:
        tags = cell.metadata.get("tags", [])
        if is_check(cell):
            yield from _self_check(cell, solutions)
        elif "remove-cell" in tags:
            continue
        elif "solution" in tags:
            yield from _solution(cell, solutions)
        elif cell.cell_type == "code":
            yield new_code_cell(cell.source, metadata=_metadata(tags))
            yield from credit_cells(cell)
            if "setup" in tags:
                yield _keys(chapter)
        else:
            text = EXERCISE.sub(
                lambda m: f"### Exercise {next(numbers)}. {m[1]}\n\n{m[2]}", cell.source
            )
            yield new_markdown_cell(_plain(text))


def _metadata(tags: list[str]) -> dict[str, object]:
    """Keep a cell folded, and keep the tags by which a report or worksheet finds it."""
    kept = [tag for tag in tags if tag in ("shared", "setup")]
    metadata: dict[str, object] = {"tags": kept} if kept else {}
    if "hide-input" in tags or "remove-input" in tags:
        metadata["jupyter"] = {"source_hidden": True}
    return metadata


def _solution(cell: NotebookNode, solutions: bool) -> Iterator[NotebookNode]:
    if SOLUTION_START.match(cell.source):
        text = SOLUTION_START.sub("**Solution.** ", cell.source)
        if solutions:
            yield new_markdown_cell(_plain(text))
        else:
            yield new_code_cell("# Your work")
            # Markdown would take letters for shortcuts until it is clicked into.
            yield new_raw_cell("Your answer in words: ")
    elif solutions and cell.cell_type == "code":
        yield new_code_cell(cell.source)
    elif solutions and not SOLUTION_END.fullmatch(cell.source.strip()):
        yield new_markdown_cell(_plain(cell.source))


def _self_check(cell: NotebookNode, solutions: bool) -> Iterator[NotebookNode]:
    """Ask for the number that the cell computed, and has stored as its output."""
    # The working lies between the title comment and the line that prints the answer.
    worked = cell.source.partition("\n")[2].partition("\nprint(")[0]
    yield new_markdown_cell(question_of(cell))
    # In one cell, a mistyped answer cannot leave an older one to be checked.
    call = f'book.check(answer, SELF_CHECKS["{_check_name(cell)}"])'
    yield new_code_cell(
        f"{worked if solutions else BLANK}\n{call}", metadata={"tags": ["self-check"]}
    )


def _keys(chapter: NotebookNode) -> NotebookNode:
    """Gather the checks' long keys in a folded cell, out of the student's way."""
    checks = filter(is_check, chapter.cells)
    rows = "".join(f'    "{_check_name(x)}": "{sealed(key_of(x))}",\n' for x in checks)
    cell: NotebookNode = new_code_cell(
        f"# Set-up of the self-checks: run this cell too\nSELF_CHECKS = {{\n{rows}}}",
        metadata=_metadata(["setup", "hide-input"]),
    )
    return cell


def _check_name(cell: NotebookNode) -> str:
    return str(cell.id).removeprefix("check-")


def _plain(text: str) -> str:
    """Point links at the course's own notebooks, or drop them if there is none."""

    def link(match: re.Match[str]) -> str:
        label, up, page, anchor = match.groups()
        at = f"#cell-id={anchor}" if anchor and page in ENTRY_PAGES else ""
        present = page in (*REFERENCE_PAGES, *ENTRY_PAGES)
        return f"[{label}]({up}{page}.ipynb{at})" if present else label

    # A starred equation keeps jupyterlab-myst, if present, from adding its own number.
    starred = r"\\begin{equation*}\n\1\n\\end{equation*}"
    return DISPLAYED.sub(starred, PAGE_LINK.sub(link, text))
