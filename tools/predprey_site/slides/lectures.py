"""Put each study's lecture in a teacher's pack: its source, its pictures, its deck."""

import os
import re
from base64 import b64decode
from collections.abc import Generator, Iterator
from contextlib import closing
from hashlib import sha256
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import yaml
from nbformat import NotebookNode

from predprey.book._build import FIGURE_FILES
from predprey.book._game import games
from predprey_site import contents
from predprey_site.cli.copying import write_new
from predprey_site.contents import Lesson
from predprey_site.credit_strip import svg_with
from predprey_site.credits import credit_line
from predprey_site.running import Runner, wait_for
from predprey_site.slides.deck import supply_mathjax, write_deck

DRAWING = re.compile(r"!\[([^\]]+)\]\((pictures/[\w-]+\.svg)\)")
CAPTION = re.compile(r"\*\*(?:Fig\. \w+\. )?(.+?)\.?\*\*")
# In points: large enough to read from the back of a room.
CREDIT_TYPE = 8.5


def write_lectures(top: Path, pack: Path) -> None:
    """Write the files that `pack` lacks. Those that it has may have been edited."""
    folder, studies = pack / "slides", contents.studies(top)
    title = yaml.safe_load((top / "_config.yml").read_text("utf-8")).get("title", "")

    def write(files: dict[str, bytes]) -> None:
        missing = {x: files[x] for x in files if not (folder / x).exists()}
        write_new(folder, missing, "Name a new folder.")

    due = []
    for study in studies:
        lesson = nbformat.read(study.path, as_version=4)
        text = source(top, study, lesson).encode()
        write({f"{study.about.worksheet}.md": text} | drawings(study, lesson))
        if not all((folder / name).exists() for name in figure_cells(study, lesson)):
            due.append(study)
    with closing(_runs(top, due)) as runs:
        for study, runner in runs:
            write(dict(_figures(study, runner, title)))
    supply_mathjax(folder)
    for study in studies:
        if not (folder / f"{study.about.worksheet}.html").exists():
            write_deck(folder / f"{study.about.worksheet}.md")


def source(top: Path, study: Lesson, lesson: NotebookNode) -> str:
    """Return a study's lecture, or an outline from its lesson if it has none."""
    if (path := top / f"course/slides/{study.stem}.md").exists():
        return path.read_text("utf-8")
    slides = [f"# {study.title}"]
    slides += [f"![]({name})" for name in list(drawings(study, lesson))[:1]]
    if study.stem in games():
        slides += ["## Play", f"![](game:{study.stem})"]
    after = dict(zip((x.id for x in lesson.cells), lesson.cells[1:], strict=False))
    for name, cell in figure_cells(study, lesson).items():
        caption = CAPTION.match(after.get(cell.id, cell).source)
        slides += [f"## {caption[1] if caption else study.title}", f"![]({name})"]
    if summary := study.first(r"(?s)^## Summary\n(.+?)(?=^#|\Z)").strip():
        slides += ["## Summary", re.sub(r"!?\[([^\]]+)\]\([^)]+\)", r"\1", summary)]
    return "\n\n".join(slides) + "\n"


def figure_cells(study: Lesson, lesson: NotebookNode) -> dict[str, NotebookNode]:
    """Return the cells that show a figure, outside solutions, by their files' names."""
    return {
        f"figures/{study.stem}/{cell.id}.svg": cell
        for cell in lesson.cells
        if "solution" not in cell.metadata.get("tags", [])
        for output in cell.get("outputs", [])
        if output.get("data", {}).get("text/plain", "").startswith("Figure with")
    }


def drawings(study: Lesson, lesson: NotebookNode) -> dict[str, bytes]:
    """Return the lesson's drawings, by their files' names."""
    return {
        f"figures/{study.stem}/{Path(file).name.removeprefix(f'{study.stem}-')}": (
            _described((study.path.parent / file).read_text("utf-8"), alt)
        )
        for cell in lesson.cells
        for alt, file in DRAWING.findall(cell.source)
    }


def _figures(study: Lesson, runner: Runner, title: str) -> Iterator[tuple[str, bytes]]:
    """Yield each figure with its credit drawn on it, so that no copy can lose that."""
    for name, cell in figure_cells(study, runner.with_outputs(study.path)).items():
        shown = [output.get("data", {}) for output in cell.outputs]
        png = b64decode([x["image/png"] for x in shown if "image/png" in x][-1])
        kept = runner.folder / FIGURE_FILES / f"{sha256(png).hexdigest()}.svg"
        credit = credit_line(title, [study], cell.metadata.get("credit", ""))
        alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "")
        svg = svg_with(kept.read_text("utf-8"), credit, CREDIT_TYPE)
        yield name, _described(svg, alt)


def _described(svg: str, alt: str) -> bytes:
    """Put the words for those who cannot see it in the file, to keep sources short."""
    described = f"<desc>{escape(alt)}</desc>"
    return re.sub("<svg[^>]*>", lambda tag: tag[0] + described, svg, count=1).encode()


def _runs(
    top: Path, studies: list[Lesson]
) -> Generator[tuple[Lesson, Runner], None, None]:
    """Give each study as soon as it has run, or at once if a build has run it."""
    runner = Runner.of_book(top)
    due = {study.path: study for study in studies if not runner.kept(study.path)}
    yield from ((study, runner) for study in studies if study.path not in due)
    if due:
        print("Running the chapters for the slides' figures. Allow two minutes.")
        os.environ["PREDPREY_OFFLINE"] = "1"  # else each would wait for the network
        with TemporaryDirectory() as scratch:
            runner.folder = Path(scratch)
            with runner.running(list(due)) as runs:
                for path, run in runs.items():
                    wait_for(run, path)
                    yield due[path], runner
