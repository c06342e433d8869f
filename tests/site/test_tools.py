"""Finding the programs that the PDF and JupyterLite need."""

import json
from hashlib import sha256

import pytest

from predprey_site import pyodide
from predprey_site.pdf import find_chromium
from support import serve_folder


@pytest.mark.parametrize(
    ("variable", "place"),
    [
        ("PROGRAMFILES", "Google/Chrome/Application/chrome.exe"),
        ("LOCALAPPDATA", "Google/Chrome/Application/chrome.exe"),
        ("HOME", "Applications/Google Chrome.app/Contents/MacOS/Google Chrome"),
    ],
)
def test_chrome_is_found_off_the_path(tmp_path, monkeypatch, variable, place):
    monkeypatch.delenv("PREDPREY_CHROMIUM", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    if find_chromium():
        pytest.skip("this computer has Chrome in such a place already")
    (chrome := tmp_path / place).parent.mkdir(parents=True)
    chrome.touch(0o755)
    monkeypatch.setenv(variable, str(tmp_path))
    assert chrome.samefile(find_chromium())


@pytest.fixture
def release(tmp_path, monkeypatch):
    """A made-up release on loopback: a runtime, and a package that needs another."""
    (folder := tmp_path / "release").mkdir()

    def add(name, text):
        (folder / name).write_text(text)
        return sha256(text.encode()).hexdigest()

    packages = {
        name: {"file_name": name, "sha256": add(name, name), "depends": needs}
        for name, needs in [("top", ["Be_low"]), ("be-low", []), ("unused", [])]
    }
    core = {
        pyodide.LOCK: add(pyodide.LOCK, json.dumps({"packages": packages})),
        "pyodide.js": add("pyodide.js", "runtime"),
    }
    monkeypatch.setenv("PREDPREY_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("PREDPREY_PYODIDE", raising=False)
    monkeypatch.delenv("PREDPREY_OFFLINE")
    with serve_folder(folder) as address:
        settings = {"CORE": core, "KERNEL_NEEDS": [], "BOOK_NEEDS": ["top"]}
        for name, value in (settings | {"RELEASE": address}).items():
            monkeypatch.setattr(pyodide, name, value)
        yield folder


def test_pyodide_is_downloaded_once_and_in_part(release, tmp_path, monkeypatch):
    pyodide.copy_runtime(tmp_path / "first")
    monkeypatch.setenv("PREDPREY_OFFLINE", "1")
    pyodide.copy_runtime(tmp_path / "second")
    names = {path.name for path in (tmp_path / "second").iterdir()}
    assert names == {pyodide.LOCK, "pyodide.js", "top", "be-low"}


@pytest.mark.parametrize("name", ["pyodide.js", "be-low"])
@pytest.mark.parametrize("local", [False, True])
def test_an_altered_file_is_refused(release, tmp_path, monkeypatch, name, local):
    monkeypatch.setenv("PREDPREY_PYODIDE", str(release) if local else "")
    (release / name).write_text("altered")
    with pytest.raises(ValueError, match=f"(?s){name}.*PREDPREY_PYODIDE"):
        pyodide.copy_runtime(tmp_path / "site")
