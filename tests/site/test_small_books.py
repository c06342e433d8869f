"""Small books, sound and broken, and what the build makes of them."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from support import ROOT, build_book

pytestmark = pytest.mark.slow


def small_book(folder, prose="Fine.", code="1 / 1", address=""):
    """Build a book of one notebook and one other page."""
    (folder / "chapters").mkdir()
    for name in ("_config.yml", "chapters/references.bib"):
        shutil.copy(ROOT / name, folder / name)
    settings = (folder / "_config.yml").read_text()
    (folder / "_config.yml").write_text(
        settings.replace('url: ""', f'url: "{address}"')
    )
    toc = "format: jb-book\nroot: chapters/page\nchapters:\n- file: chapters/other\n"
    (folder / "chapters/other.md").write_text("# Another page\n")
    (folder / "_toc.yml").write_text(toc)
    notebook = new_notebook(
        cells=[new_markdown_cell(f"# Title\n\n{prose}"), new_code_cell(code)],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python"}},
    )
    nbformat.write(notebook, folder / "chapters/page.ipynb")
    return build_book(folder, folder)


@pytest.mark.parametrize("in_config", [True, False])
def test_launch_buttons_appear_once_there_is_an_address(
    tmp_path, monkeypatch, in_config
):
    placeholder = "https://github.com/OWNER/NAME.git"
    monkeypatch.setenv("PREDPREY_REPOSITORY", "" if in_config else placeholder)
    address = placeholder if in_config else ""
    assert small_book(tmp_path, address=address).returncode == 0
    page = (tmp_path / "_build/html/chapters/page.html").read_text("utf-8")
    assert "/v2/gh/OWNER/NAME/main?urlpath=lab/tree/chapters/page.ipynb" in page


@pytest.mark.parametrize(
    ("prose", "code", "complaint"),
    [
        ("Fine.", "1 / 0", "ZeroDivisionError"),
        ("{cite}`nobody`", "1 / 1", "nobody"),
    ],
    ids=["a cell raises", "a warning"],
)
def test_the_build_fails_on_an_error_or_a_warning(tmp_path, prose, code, complaint):
    build = small_book(tmp_path, prose, code)
    assert build.returncode and complaint in build.stdout, build.stdout
