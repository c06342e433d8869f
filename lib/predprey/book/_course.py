"""Turn the book's pages into notebooks that need no extension to read."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from textwrap import wrap

import nbformat
import pybtex
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from sphinx_external_toc.parsing import parse_toc_yaml

from predprey.book._answers import answer_key

REFERENCE_PAGES = ("glossary", "notation")
EXERCISE = re.compile(r"```\{exercise\} (.+?)\n:label: \S+\n\n(.+?)\n```", re.DOTALL)
SOLUTION_START = re.compile(r"```\{solution-start\}.+?```\s*", re.DOTALL)
SOLUTION_END = re.compile(r"```\{solution-end\}\s*```")
PAGE_LINK = re.compile(r"\[([^\]]+)\]\((\w+)\.md\)")
DISPLAYED = re.compile(r"\$\$\n(.+?)\n\$\$", re.DOTALL)
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def course_files(top: Path, *, solutions: bool) -> dict[str, bytes]:
    """Return the student's notebooks, or the teacher's, by file name."""
    chapters, parts = top / "chapters", parse_toc_yaml(top / "_toc.yml").root.subtrees
    paths = (top / f"{name}.ipynb" for part in parts for name in part.files())
    # Exercises are numbered through the whole book, as on its pages.
    numbers = count(1)
    pages = {
        path.stem: list(_cells(nbformat.read(path, as_version=4), solutions, numbers))
        for path in paths
        if path.exists()
    }
    for name in REFERENCE_PAGES:
        text = (chapters / f"{name}.md").read_text("utf-8")
        pages[name] = [new_markdown_cell(_plain(text))]
    pages["bibliography"] = [new_markdown_cell(_bibliography(chapters))]
    files = {}
    for name, cells in pages.items():
        # Fixed names make a second run give the same bytes.
        for number, cell in enumerate(cells):
            cell.id = f"cell-{number}"
        notebook = new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
        files[f"{name}.ipynb"] = (nbformat.writes(notebook) + "\n").encode()
    return files


def _cells(
    chapter: NotebookNode, solutions: bool, numbers: Iterator[int]
) -> Iterator[NotebookNode]:
    for cell in chapter.cells:
        tags = cell.metadata.get("tags", [])
        if "self_check" in cell.metadata:
            yield from _self_check(cell, solutions)
        elif "remove-cell" in tags:
            continue
        elif "solution" in tags:
            yield from _solution(cell, solutions)
        elif cell.cell_type == "code":
            folded = (
                {"jupyter": {"source_hidden": True}} if "hide-input" in tags else {}
            )
            yield new_code_cell(cell.source, metadata=folded)
        else:
            text = EXERCISE.sub(
                lambda m: f"### Exercise {next(numbers)}. {m[1]}\n\n{m[2]}", cell.source
            )
            yield new_markdown_cell(_plain(text))


def _solution(cell: NotebookNode, solutions: bool) -> Iterator[NotebookNode]:
    if SOLUTION_START.match(cell.source):
        text = SOLUTION_START.sub("**Solution.** ", cell.source)
        yield (
            new_markdown_cell(_plain(text))
            if solutions
            else new_code_cell("# Your work")
        )
    elif solutions and cell.cell_type == "code":
        yield new_code_cell(cell.source)
    elif solutions and not SOLUTION_END.fullmatch(cell.source.strip()):
        yield new_markdown_cell(_plain(cell.source))


def _self_check(cell: NotebookNode, solutions: bool) -> Iterator[NotebookNode]:
    """Ask for the number that the cell computed, and has stored as its output."""
    about = cell.metadata.self_check
    key = answer_key(float(cell.outputs[0].text), about.hint, about.tolerance)
    lines = wrap(about.hint, 70, drop_whitespace=False)
    hint = "\n    ".join(map(repr, lines))
    # The working lies between the title comment and the line that prints the answer.
    worked = cell.source.partition("\n")[2].partition("\nprint(")[0]
    yield new_markdown_cell(f"**Check yourself.** {about.question}")
    yield new_code_cell(worked if solutions else "answer = None  # your number")
    yield new_code_cell(
        "# Run this cell to check your answer\n"
        f"book.check(\n    answer,\n    {key!r},\n    hint={hint},\n"
        f"    tolerance={about.tolerance},\n)",
        metadata={"jupyter": {"source_hidden": True}, "tags": ["self-check"]},
    )


def _plain(text: str) -> str:
    """Point links at the course's own notebooks, or drop them if there is none."""

    def link(match: re.Match[str]) -> str:
        present = match[2] in (*REFERENCE_PAGES, "bibliography")
        return f"[{match[1]}]({match[2]}.ipynb)" if present else match[1]

    # A starred equation keeps jupyterlab-myst, if present, from adding its own number.
    starred = r"\\begin{equation*}\n\1\n\\end{equation*}"
    return DISPLAYED.sub(starred, PAGE_LINK.sub(link, text))


def _bibliography(chapters: Path) -> str:
    text = pybtex.format_from_string(
        (chapters / "references.bib").read_text("utf-8"), "plain", output_backend="text"
    )
    return "# Bibliography\n\n" + re.sub(r"^\[\d+\]", "-", text, flags=re.MULTILINE)
