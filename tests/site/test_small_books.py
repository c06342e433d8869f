"""Small books, sound and broken, and what the build makes of them."""

import re
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from support import ROOT, build_book

pytestmark = pytest.mark.slow
PLACEHOLDER = "https://github.com/OWNER/NAME.git"
PAGES = {
    "other": "# Another page\n",
    "bibliography": (ROOT / "chapters/bibliography.md").read_text("utf-8"),
    "glossary": "# G\n```{glossary}\nAIC, AICc, SIC\n  A\n\nHandling time\n  B\n```",
}


def small_book(folder, prose="Fine.", code="1 / 1", address="", others=("other",)):
    """Build a book of one notebook and some other pages."""
    (folder / "chapters").mkdir()
    for name in ("_config.yml", "chapters/references.bib"):
        shutil.copy(ROOT / name, folder / name)
    settings = (folder / "_config.yml").read_text()
    (folder / "_config.yml").write_text(
        settings.replace('url: ""', f'url: "{address}"')
    )
    toc = "format: jb-book\nroot: chapters/page\nchapters:\n"
    for name in others:
        toc += f"- file: chapters/{name}\n"
        (folder / f"chapters/{name}.md").write_text(PAGES[name])
    (folder / "_toc.yml").write_text(toc)
    notebook = new_notebook(
        cells=[new_markdown_cell(f"# Title\n\n{prose}"), new_code_cell(code)],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python"}},
    )
    nbformat.write(notebook, folder / "chapters/page.ipynb")
    return build_book(folder)


def has_launch_button(folder):
    page = (folder / "_build/html/chapters/page.html").read_text("utf-8")
    return "/v2/gh/OWNER/NAME/main?urlpath=lab/tree/chapters/page.ipynb" in page


def test_an_address_in_the_settings_gives_launch_buttons(tmp_path, monkeypatch):
    monkeypatch.setenv("PREDPREY_REPOSITORY", "")
    assert small_book(tmp_path, address=PLACEHOLDER).returncode == 0
    assert has_launch_button(tmp_path)


def test_so_does_one_in_the_environment_and_a_warning_fails(tmp_path, monkeypatch):
    """The pages are written despite the warning, so one build shows both."""
    monkeypatch.setenv("PREDPREY_REPOSITORY", PLACEHOLDER)
    build = small_book(tmp_path, prose="{cite}`nobody`")
    assert build.returncode and "nobody" in build.stdout, build.stdout
    assert build.stdout.count("WARNING") == 1 and has_launch_button(tmp_path)


def test_a_link_to_an_entry_keeps_its_words_and_an_unknown_one_fails(tmp_path):
    prose = """[Holt's *idea*](bibliography.md#holt1977),
    [him](bibliography.md#holt1978),
    [**scores**](glossary.md#term-aicc), [time](glossary.md#term-handling-times)"""
    build = small_book(tmp_path, prose, others=["bibliography", "glossary"])
    assert build.returncode and build.stdout.count("WARNING") == 2, build.stdout
    assert "no entry #holt1978. Did you mean #holt19" in build.stdout
    assert "#term-handling-times. Did you mean #term-handling-time?" in build.stdout
    page = (tmp_path / "_build/html/chapters/page.html").read_text("utf-8")
    assert re.search(r'html#holt1977" title="[^"]+">Holt.s <em>idea</em></a>', page)
    assert 'glossary.html#term-AIC-AICc-SIC"><strong>scores</strong></a>' in page


def test_a_cell_that_raises_fails_the_build(tmp_path):
    build = small_book(tmp_path, code="1 / 0")
    assert build.returncode and "ZeroDivisionError" in build.stdout, build.stdout


def test_a_fold_may_follow_a_cell_that_shows_nothing(tmp_path):
    assert small_book(tmp_path).returncode == 0
    notebook = nbformat.read(path := tmp_path / "chapters/page.ipynb", as_version=4)
    notebook.cells += [
        new_code_cell("unseen = 1", metadata={"tags": ["hide-input", "remove-input"]}),
        new_code_cell("folded = 2", metadata={"tags": ["hide-input"]}),
    ]
    nbformat.write(notebook, path)
    build = build_book(tmp_path)
    assert build.returncode == 0, build.stdout
    page = (tmp_path / "_build/html/chapters/page.html").read_text("utf-8")
    assert ">folded<" in page and ">unseen<" not in page
