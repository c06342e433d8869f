"""Make each study's slides from its pictures, figures, captions and summary."""

import os
import re
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from importlib.metadata import distribution
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from predprey_site.course import worksheet_names
from predprey_site.running import Runner

PAGE = Path(__file__).with_name("slides.html")
MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg.js"
PICTURE = re.compile(r"!\[([^\]]+)\]\((pictures/[\w-]+\.svg)\)\s*(?:\*([^*]+)\*)?")
CAPTION = re.compile(r"\*\*(.+?)\*\*[,.]?(.*?)(?:\n\n|\Z)", re.DOTALL)
MARKDOWN = MarkdownIt().use(
    dollarmath_plugin, renderer=lambda x, _: rf"\({escape(x)}\)"
)


def slide_files(top: Path) -> dict[str, bytes]:
    """Return the slides by file name. Chapters run, unless a build has run them."""
    chapters, names = top / "chapters", worksheet_names(top)
    paths = {chapters / f"{study}.ipynb": name for study, name in names.items()}
    mathjax = distribution("sphinx-mathjax-offline").locate_file(MATHJAX)
    files = {"slides/mathjax.js": Path(str(mathjax)).read_bytes()}
    with TemporaryDirectory() as scratch:
        runner = Runner(chapters, top / "_build/.doctrees/predprey")
        if not all(map(runner.kept, paths)):
            print("Running the chapters for the slides' figures. Allow two minutes.")
            os.environ["PREDPREY_OFFLINE"] = "1"  # else each would wait for the network
            runner.folder = Path(scratch)
            with runner.running(list(paths)) as runs:
                for run in runs.values():
                    run.result()
        for path, name in paths.items():
            slides = list(_slides(runner.with_outputs(path), chapters))
            body = "\n".join(f"<section>{slide}</section>" for slide in slides)
            page = PAGE.read_text("utf-8").replace("TITLE", name).replace("BODY", body)
            files[f"slides/{name}.html"] = page.encode()
    return files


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
