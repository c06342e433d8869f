"""Cut a lesson down to its exercises, with all that a student needs to do them."""

import re
from copy import deepcopy

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_raw_cell

EQUATION = re.compile(r"\\begin\{equation\*\}.+?\\end\{equation\*\}", re.DOTALL)
# Another work's number follows its owner, as in "the paper's eq. 4".
CITED = re.compile(r"(?<!'s\s)\b[Ee]qs?\.\s(\d+(?:(?:,\s|\sand\s|\sto\s)\d+)*)")


def worksheet(lesson: str, chapter: list[NotebookNode]) -> list[NotebookNode]:
    """Keep a handed-out chapter's title, the exercises' set-up and the exercises."""
    title = chapter[0].source.splitlines()[0]
    tags = [cell.metadata.get("tags", []) for cell in chapter]
    start = next(at for at, each in enumerate(tags) if "setup" in each)
    cells = [
        new_markdown_cell(
            f"{title}\n\nA worksheet for [the chapter]({lesson}.ipynb). Shift+Enter "
            "runs a cell. Once the set-up cells have run, do the exercises in any "
            "order."
        ),
        new_raw_cell("Your name: "),
        # These words give the exercises' symbols and units.
        new_markdown_cell(chapter[start - 1].source.partition("## Exercises")[2]),
        *deepcopy(chapter[start:]),
    ]
    equations = _equations(chapter[:start])
    for cell in (cell for cell in cells if cell.cell_type == "markdown"):
        text = cell.source.partition("## Further reading")[0].strip()
        if text.startswith("### Exercise") and (numbers := cited_equations(text)):
            quoted = (equations[number] for number in numbers)
            text = "\n\n".join([text, "From the chapter:", *quoted])
        cell.source = re.sub(r"\]\((?=[\w/-]+\.(ipynb|svg)[#)])", "](../", text)
    return [cell for cell in cells if cell.source]


def cited_equations(text: str) -> list[int]:
    """Return the numbers of the lesson's equations that some words refer to."""
    numbers: set[int] = set()
    lists = ", ".join(CITED.findall(text))
    for first, last in re.findall(r"(\d+)(?:\sto\s(\d+))?", lists):
        numbers.update(range(int(first), int(last or first) + 1))
    return sorted(numbers)


def _equations(cells: list[NotebookNode]) -> dict[int, str]:
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return {
        int(number): equation
        for equation in EQUATION.findall(prose)
        for number in re.findall(r"\\tag\{(\d+)", equation)
    }
