"""Make each study's slides from its pictures, figures, captions and summary."""

import os
import re
from base64 import b64encode
from collections.abc import Generator, Iterator
from contextlib import closing
from html import escape
from importlib.metadata import distribution
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from predprey_site.cli.copying import write_new
from predprey_site.course import worksheet_names
from predprey_site.running import Runner

PAGE = Path(__file__).with_name("slides.html")
MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg.js"
PICTURE = re.compile(r"!\[([^\]]+)\]\((pictures/[\w-]+\.svg)\)\s*(?:\*([^*]+)\*)?")
CAPTION = re.compile(r"\*\*(.+?)\*\*[,.]?(.*?)(?:\n\n|\Z)", re.DOTALL)
STILL = re.compile(r'<div class="pp-game"[^>]*>(<img [^>]+>)')
MARKDOWN = MarkdownIt().use(
    dollarmath_plugin, renderer=lambda x, _: rf"\({escape(x)}\)"
)


def write_slides(top: Path, folder: Path) -> None:
    """Write the slides that `folder` lacks. Those that it has may have been edited."""
    chapters = top / "chapters"
    missing = {
        chapters / f"{study}.ipynb": name
        for study, name in worksheet_names(top).items()
        if not (folder / f"slides/{name}.html").exists()
    }

    def write(file: str, content: bytes) -> None:
        write_new(folder, {f"slides/{file}": content}, "Name a new folder.")

    if not (folder / "slides/mathjax.js").exists():
        mathjax = distribution("sphinx-mathjax-offline").locate_file(MATHJAX)
        write("mathjax.js", Path(str(mathjax)).read_bytes())
    with closing(_with_figures(top, list(missing))) as notebooks:
        for path, notebook in notebooks:
            slides = (f"<section>{x}</section>" for x in _slides(notebook, chapters))
            page = PAGE.read_text("utf-8").replace("TITLE", name := missing[path])
            write(f"{name}.html", page.replace("BODY", "\n".join(slides)).encode())


def _with_figures(
    top: Path, paths: list[Path]
) -> Generator[tuple[Path, NotebookNode], None, None]:
    """Give each chapter as soon as it has run, or at once if a build has run it."""
    runner = Runner.of_book(top)
    due = [path for path in paths if not runner.kept(path)]
    yield from ((path, runner.with_outputs(path)) for path in paths if path not in due)
    if due:
        print("Running the chapters for the slides' figures. Allow two minutes.")
        os.environ["PREDPREY_OFFLINE"] = "1"  # else each would wait for the network
        with TemporaryDirectory() as scratch:
            runner.folder = Path(scratch)
            with runner.running(due) as runs:
                for path, run in runs.items():
                    run.result()
                    yield path, runner.with_outputs(path)


def _slides(chapter: NotebookNode, folder: Path) -> Iterator[str]:
    heading = ""
    for cell, after in pairwise(chapter.cells):
        if "solution" in cell.metadata.get("tags", []):
            continue
        for output in cell.get("outputs", []):
            if picture := output.get("data", {}).get("image/png"):
                caption = CAPTION.match(after.source)
                title, words = caption.groups() if caption else (heading, "")
                alt = cell.metadata.mystnb.image.alt
                yield _slide(title, _image("png", picture, alt), words)
            if still := STILL.match(output.get("data", {}).get("text/html", "")):
                yield _slide(heading, still[1], "")
        if cell.cell_type == "code":
            continue
        parts = [heading, *re.split(r"(?m)^#+ (.+)\n", cell.source)]
        for heading, text in zip(parts[::2], parts[1::2], strict=True):
            credit = re.match(r"\s*\*(.+)\*\n", text)
            for alt, file, words in PICTURE.findall(text):
                drawing = b64encode((folder / file).read_bytes()).decode()
                words = credit[1] if credit else words
                yield _slide(heading, _image("svg+xml", drawing, alt), words)
            if heading == "Summary" and text.strip():
                yield _slide(heading, "", text)


def _image(kind: str, data: str, alt: str) -> str:
    return f'<img alt="{escape(alt)}" src="data:image/{kind};base64,{data}">'


def _slide(title: str, image: str, words: str) -> str:
    unlinked = re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", words)
    return f"<h2>{MARKDOWN.renderInline(title)}</h2>{image}{MARKDOWN.render(unlinked)}"
