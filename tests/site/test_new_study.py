"""A new study is its own files and one line in `_toc.yml`.

A throwaway study is added to a built book, which has the real settings and shared
pages, but one made-up study in place of the real lessons.
"""

import io
import os
import re
import shutil

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from pypdf import PdfReader

from predprey_site import contents, first_cells
from predprey_site.cli.copying import write_new
from predprey_site.course import course_files
from predprey_site.listings import with_lists
from predprey_site.pack import pack_files
from predprey_site.pdf import print_book
from predprey_site.readme import current_readme
from predprey_site.slides.lectures import write_lectures
from support import ROOT, STUDIES, build_book, run_course_notebook

MODEL = '''\
"""A made-up model."""
def growth(N, r):
    """Return births less deaths."""
    return r * N
'''
PACKAGE = '''\
"""A made-up study."""
from predprey.STUDY import model
__all__ = ["doubled"]
def doubled(N):
    """Return the growth at r = 2."""
    return model.growth(N, 2)
'''
OPENING = """\
# All about STUDY

*A throwaway, after [Nobody](bibliography.md).*

![A scene](pictures/index-scene.svg)

Call `ours.doubled(N)`, which uses [`model.py`](api.md), and not `ours.halved`."""
SET_UP = """\
import predprey.STUDY as ours
from predprey import book
from predprey.STUDY.model import growth
from predprey.plots import draw_fits
total = ours.doubled(3) + growth(0, 1)  # ours.doubled, in a comment
forms = [book.UploadForm, draw_fits, ours.model.growth]"""
REPORT = """\
from predprey import book
card = book.Scorecard("STUDY")
card.conclusion("key", "The STUDY doubles.")
total = book.from_chapter("STUDY").total
card.using("independent", "key").exact("Table 1", "The total", "6", total)
card.show()"""
STORED = """\
conclusion | STUDY | key | The STUDY doubles. | untested |  |  | Rows that agree: 1.
reproduced | independent | key | Table 1 | The total | 6 | 6"""
ABOUT = """\
---
worksheet: 01_older
teaching: {reading: 3 h}
symbols: {r: rate of increase, z: a made-up symbol}
---
Words for the card.
"""
BIB = "@misc{nobody, author={A. Nobody}, title={A made-up paper}, year={2000}}"
LINE = "      - file: chapters/{}\n"


def study_files(name):
    """The least that a study needs: a package, a lesson and a report."""
    check = {"question": "How many?", "hint": "Double it.", "tolerance": 0.02}
    lesson = [
        new_markdown_cell(OPENING),
        new_code_cell(SET_UP, metadata={"tags": ["shared", "setup"]}),
        *(
            new_markdown_cell(f"```{{exercise}} Sum\n:label: STUDY-{x}\n\nAdd.\n```")
            for x in "ab"
        ),
        new_code_cell(
            "# Check\nanswer = total\nprint(answer)",
            metadata={"tags": ["solution", "remove-cell"], "self_check": check},
            outputs=[new_output("stream", text="6\n")],
        ),
    ]
    stored = [new_output("display_data", {"text/plain": STORED})]
    report = [
        new_markdown_cell("# Report on STUDY"),
        new_code_cell(REPORT, outputs=stored),
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    files = {
        f"chapters/{place}{name}.ipynb": nbformat.writes(
            new_notebook(cells=cells, metadata=kernel)
        )
        for place, cells in [("", lesson), ("reports/", report)]
    }
    files[f"lib/predprey/{name}/__init__.py"] = PACKAGE
    files[f"lib/predprey/{name}/model.py"] = MODEL
    return {file: text.replace("STUDY", name) for file, text in files.items()}


def shared_files():
    """The real settings and pages, less their links to the real lessons."""
    files = {
        f"chapters/{path.name}": re.sub(
            r"\[([^\]]+)\]\((\w+\.ipynb|bibliography\.md#\w+)\)",
            r"\1",
            path.read_text("utf-8"),
        )
        for path in ROOT.glob("chapters/*.md")
    }
    for name in ("_config.yml", "README.md", "chapters/pictures/index-scene.svg"):
        files[name] = (ROOT / name).read_text("utf-8")
    toc = (ROOT / "_toc.yml").read_text("utf-8")
    start = toc[: toc.index("  - caption")] + "  - caption: Lessons\n    chapters:\n"
    end = toc[toc.index(LINE.format("project")) :]
    files["_toc.yml"] = start + LINE.format("older") + end
    return files | {"chapters/references.bib": ""}


def write(top, files):
    write_new(top, {name: text.encode() for name, text in files.items()}, "")


def settings(top):
    return {"PYTHONPATH": os.pathsep.join([str(top / "lib"), str(ROOT / "tools")])}


def build(top):
    done = build_book(top, env=os.environ | settings(top))
    assert done.returncode == 0, done.stdout[-3000:]


def page(top, name):
    return (top / f"_build/html/chapters/{name}.html").read_text("utf-8")


def article(top, name):
    return page(top, name).partition("<article")[2].partition("</article>")[0]


@pytest.fixture(scope="module")
def top(tmp_path_factory):
    """The book, built with the study `older`, and again with `newer` before it."""
    top = tmp_path_factory.mktemp("book")
    for folder in ("lib", "data", "course"):
        shutil.copytree(
            ROOT / folder, top / folder, ignore=shutil.ignore_patterns("*.nb[ic]")
        )
    about = {"chapters/about/older.md": ABOUT}
    write(top, shared_files() | study_files("older") | about)
    # Until it has its line, a study's files are no part of the book.
    write(top, study_files("newer") | {"chapters/newer.bib": BIB})
    build(top)
    assert "newer" not in page(top, "index") + page(top, "api")
    older = LINE.format("older")
    toc = (top / "_toc.yml").read_text("utf-8")
    (top / "_toc.yml").write_text(toc.replace(older, LINE.format("newer") + older))
    build(top)
    return top


@pytest.mark.slow
def test_it_reaches_every_shared_page(top):
    for name in ("glossary", "older"):  # even these have a new menu
        menu = re.findall(r'internal" href="((?:reports/)?\w+er)\.', page(top, name))
        assert [x for x in menu if x != "older"] == [
            "newer",
            "reports/newer",
            "reports/older",
        ]
    front = article(top, "index")
    assert front.index("A throwaway, after Nobody.") < front.index("Words for the card")
    assert "All about newer" in front and "Of 2 conclusions, 0 stand" in front
    assert "The newer doubles." in article(top, "scorecard")
    assert "A made-up paper" in article(top, "bibliography")
    assert "3 h" in article(top, "teaching")
    assert "rate of increase" in article(top, "notation")
    assert "a made-up symbol (older)" in article(top, "notation")
    rows = pd.read_csv(top / "_build/html/scorecard.csv")
    assert rows.chapter.tolist() == ["newer", "older"]
    readme = current_readme(top)
    assert "| [All about newer](chapters/newer.ipynb) | Newer |" in readme
    assert "Of 2 independent checks, 2 are reproduced" in readme


@pytest.mark.slow
def test_a_name_leads_to_its_documentation_and_on_to_its_source(top):
    def links(name):
        pattern = r'<a class="pp-name" href="[./]*api.html#([^"]+)">(.+?)</a>'
        found = re.findall(pattern, article(top, name))
        return [(re.sub("<.+?>", "", words), target) for target, words in found]

    assert links("newer") == [
        ("ours.doubled(N)", "predprey.newer.doubled"),
        ("growth", "predprey.newer.model.growth"),
        ("draw_fits", "predprey.plots.draw_fits"),
        ("ours.doubled", "predprey.newer.doubled"),
        ("growth", "predprey.newer.model.growth"),
        ("book.UploadForm", "predprey.book.UploadForm"),
        ("draw_fits", "predprey.plots.draw_fits"),
        ("ours.model.growth", "predprey.newer.model.growth"),
    ]
    assert ("book.Scorecard", "predprey.book.Scorecard") in links("reports/newer")
    reference = article(top, "api")
    for _, target in links("newer"):
        entry = reference.partition(f'id="{target}"')[2].partition("</dt>")[0]
        file, name = re.search(r'href="\.\./(_modules/.+?)#(\w+)"', entry).groups()
        source = (top / "_build/html" / file).read_text("utf-8")
        assert target.endswith(name) and f'id="{name}"' in source
    order = ['newer/model.html"', 'id="predprey.newer.model.', 'id="predprey.newer.d']
    assert sorted(order, key=reference.index) == order


@pytest.mark.slow
def test_an_edit_to_an_equation_reaches_its_source_page(top):
    source = top / "_build/html/_modules/predprey/newer/model.html"
    with (top / "lib/predprey/newer/model.py").open("a") as model:
        model.write("# An edit\n")
    build(top)
    assert "# An edit" in source.read_text("utf-8")


@pytest.mark.slow
def test_it_renumbers_no_exercise_and_renames_no_worksheet(top):
    pack = pack_files(top, solutions=True)
    lite = course_files(top, first_cells.installer(""), lite=True)
    for name, worksheet in [("older", "01_older"), ("newer", "newer")]:
        assert re.findall(r'number">Exercise (\d+)', page(top, name)) == ["1", "2"]
        for files in (pack, lite):
            for file in (f"{name}.ipynb", f"worksheets/{worksheet}.ipynb"):
                assert re.findall(rb"### Exercise (\d+)", files[file]) == [b"1", b"2"]
                assert b"api.md" not in files[file]
    assert b"A made-up paper" in pack["bibliography.ipynb"]
    assert b"rate of increase" in pack["notation.ipynb"]


@pytest.mark.slow
def test_it_has_slides_without_a_source(top, tmp_path):
    write_lectures(top, tmp_path)
    for name, file in [("older", "01_older"), ("newer", "newer")]:
        assert (tmp_path / f"slides/{file}.md").read_text().startswith("# All about")
        assert f"<h2>All about {name}" in (tmp_path / f"slides/{file}.html").read_text(
            "utf-8"
        )


@pytest.mark.slow
def test_it_is_in_the_pdf(top, chromium):
    pdf = print_book(top / "_toc.yml", top / "_build/html", chromium)
    pdf = PdfReader(io.BytesIO(pdf))
    starts = {
        entry.title: pdf.pages[pdf.get_destination_page_number(entry)]
        for entry in pdf.outline
        if not isinstance(entry, list)
    }
    assert [title for title in starts if title.endswith("er")] == [
        f"{kind} {name}"
        for kind in ("All about", "Report on")
        for name in ("newer", "older")
    ]
    text = starts["All about older"].extract_text()
    assert re.findall(r"Exercise\s*(\d+)", text) == ["1", "2"]


@pytest.mark.slow
def test_a_students_chapter_runs_and_its_report_finds_it(top, tmp_path, monkeypatch):
    monkeypatch.setenv(*settings(top).popitem())
    write_new(tmp_path, pack_files(top, solutions=False), "")
    (reply,) = run_course_notebook(lesson := tmp_path / "newer.ipynb")
    assert reply.startswith("Not answered")
    lesson.write_bytes(lesson.read_bytes().replace(b"doubled(3)", b"doubled(4)"))
    report = nbformat.read(path := tmp_path / "reports/newer.ipynb", as_version=4)
    report.cells.append(new_code_cell("assert total == 8"))
    nbformat.write(report, path)
    assert run_course_notebook(path) == []


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("---\nteachng: {}\n---", "'teachng'.*older.md.*teaching"),
        ("---\nsymbols: r\n---", "'symbols'.*older.md"),
        ("---\nsymbols: {r\n---", "YAML.*older.md"),
    ],
)
def test_a_slip_in_a_lessons_own_file_is_named(tmp_path, text, complaint):
    about = {"chapters/about/older.md": text}
    write(tmp_path, shared_files() | study_files("older") | about)
    with pytest.raises(ValueError, match=complaint):
        with_lists("```{lessons} times\n```", tmp_path)


def test_a_copy_that_lists_its_reports_gets_no_others(tmp_path):
    write(tmp_path, study_files("older") | study_files("newer"))
    listed = ["older", "newer", "reports/newer"]
    toc = "format: jb-book\nroot: index\nchapters:\n" + "".join(
        map(LINE.format, listed)
    )
    write(tmp_path, {"_toc.yml": toc})
    assert [study.stem for study in contents.studies(tmp_path)] == ["newer"]


def lists_studies(text):
    """Whether some text names more studies than any example would need."""
    return sum(path.stem in text for path in STUDIES) > 5


def test_no_shared_file_names_the_studies_one_by_one():
    patterns = ["*.*", "Makefile", ".ci/*", ".github/*/*", "chapters/*.md", "course/*"]
    patterns += [f"{x}/**/*.py" for x in ("lib", "tools", "tests")]
    paths = (x for pattern in patterns for x in ROOT.glob(pattern) if x.is_file())
    texts = {
        path.relative_to(ROOT).as_posix(): path.read_text("utf-8", "replace")
        for path in paths
    }
    # A command writes this part.
    texts["README.md"] = re.sub(r"(?s)<!--.*-->", "", texts["README.md"])
    assert {name for name, text in texts.items() if lists_studies(text)} == {
        "_toc.yml",
        "chapters/glossary.md",  # a list of terms, to which a study need not add
        "tests/site/test_worksheets.py",  # the worksheets' released names
    }


def test_every_lesson_has_its_line_and_the_readme_is_current():
    listed = {lesson.path for lesson in contents.lessons(ROOT)}
    assert listed == set(ROOT.glob("chapters/*.ipynb"))
    readme = (ROOT / "README.md").read_text("utf-8")
    assert readme == current_readme(ROOT), "Run `make outputs`."
