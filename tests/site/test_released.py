"""What readers wrote or kept with a released version still works."""

import io
import os
import pkgutil
import re
import shutil
import subprocess
import zipfile
from importlib.util import find_spec

import griffe
import pandas as pd
import pytest
import yaml

from support import ROOT, build_book, run_python

# Each release, with the rows of its search_bias and how many were reproduced.
RELEASES = {"0d4a3b1": (42, 24), "d25dd1c": (39, 22)}
# `make test-released` builds every page, which takes some minutes.
WHOLE = bool(os.environ.get("WHOLE_BOOKS"))
FEW_PAGES = "search_bias", "errata", "bibliography", "index", "scorecard"


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    """A folder, named for a release, that holds its files."""
    git = ["git", "-C", ROOT, "archive", "--format=zip", request.param]
    if (archive := subprocess.run(git, capture_output=True)).returncode:
        pytest.skip("needs the project's git history")
    folder = tmp_path_factory.mktemp("release") / request.param
    with zipfile.ZipFile(io.BytesIO(archive.stdout)) as files:
        files.extractall(folder)
    return folder


def interface(top):
    loader = griffe.GriffeLoader(search_paths=[top / "lib", top / "tools"])
    library = loader.load("predprey")
    if (top / "tools").is_dir():
        loader.load("predprey_fit")
    loader.resolve_aliases(external=False)
    return library


def breaks(old, new):
    found = griffe.find_breaking_changes(old, new)
    # griffe compares the text of an assignment, such as `self.x = x`, not its value.
    real = (x for x in found if not isinstance(x, griffe.AttributeChangedValueBreakage))
    return [each.explain() for each in real]


@pytest.fixture(scope="module")
def ours():
    return interface(ROOT)


@pytest.mark.slow
def test_no_public_name_or_argument_is_lost(release, ours):
    released = interface(release)
    assert breaks(released, ours) == []
    # griffe only reads the files, and some names are fetched when asked for.
    for module in released.modules.values():
        for name in (module.is_public and module.exports) or []:
            pkgutil.resolve_name(f"{module.path}:{name}")
            assert name in dir(pkgutil.resolve_name(module.path))


@pytest.mark.slow
def test_that_comparison_finds_planted_breaks(ours, tmp_path):
    for part in ("lib", "tools"):
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / part, tmp_path / part, ignore=skipped)
    for pattern, old, new in [
        ("lib/predprey/search_bias/*.py", "def time_series(", "def gone("),
        ("lib/predprey/search_bias/__init__.py", "time_series", "gone"),
        ("lib/predprey/book/*.py", "checked: bool = True", "checked: bool = False"),
        ("lib/predprey/book/*.py", "def no_data(", "def lacking("),
        ("tools/predprey_fit/**/*.py", "details: bool", "everything: bool"),
    ]:
        for path in tmp_path.glob(pattern):
            path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    said = "\n".join(breaks(ours, interface(tmp_path)))
    for name in ("time_series", "checked", "no_data", "details"):
        assert name in said


def test_every_path_that_a_released_file_names_is_still_there(release):
    pages = [*release.glob("docs/*.md"), *release.glob("chapters/**/*.ipynb")]
    files = [*filter(os.path.isfile, release.iterdir()), *pages]
    text = "\n".join(path.read_text("utf-8") for path in files)
    private = set(re.findall(r"\bpredprey(?:\.\w+)*\._\w+(?:[.:]\w+)*", text))
    assert len(private) >= 6
    for name in private:
        found = pkgutil.resolve_name(name)
        if f"-m {name}" in text:
            code = find_spec(name).loader.get_source(name)
            assert 'if __name__ == "__main__":' in code, name
        if f"- {name}\n" in (release / "_config.yml").read_text("utf-8"):
            assert callable(found.setup)


@pytest.mark.parametrize("command", ["fit", "book", "course", "data"])
def test_no_flag_or_choice_is_lost(release, command):
    def offered(library):
        """Start the command as a script that the release installed does."""
        script = "from predprey._cli import main; main()"
        paths = os.pathsep.join([str(library), str(ROOT / "tools")])
        settings = os.environ | {"PYTHONPATH": paths, "COLUMNS": "999"}
        usage = run_python("-c", script, command, "--help", env=settings, check=True)
        flags = re.findall(r"\[(-[\w-]+)(?: \{(.+?)\})?", usage.stdout)
        return {(flag, word) for flag, words in flags for word in words.split(",")}

    assert set() < offered(release / "lib") <= offered(ROOT / "lib")


def cut_down(copy):
    """Keep one study, the pages that gather its rows, and its cover if it has one."""
    chapters = copy / "chapters"
    for path in [*chapters.rglob("*.ipynb"), *chapters.glob("*.md")]:
        if path.stem not in FEW_PAGES:
            path.unlink()
    front = (chapters / "index.md").read_text("utf-8")
    cover = re.findall(r"```\{cover\} search_bias\n```", front)
    (chapters / "index.md").write_text("\n\n".join(["# Front", *cover]))
    pages = [*chapters.rglob("*.ipynb"), *chapters.glob("*.md")]
    names = {path.relative_to(copy).with_suffix("").as_posix() for path in pages}
    listed = [{"file": name} for name in sorted(names - {"chapters/index"})]
    contents = {"format": "jb-book", "root": "chapters/index", "chapters": listed}
    (copy / "_toc.yml").write_text(yaml.safe_dump(contents))


@pytest.mark.slow
def test_a_copied_book_builds_and_gives_its_stored_output(release, tmp_path):
    shutil.copytree(release / "chapters", tmp_path / "chapters")
    for path in (release / "_config.yml", release / "_toc.yml", ROOT / "conftest.py"):
        shutil.copy(path, tmp_path)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    if not WHOLE:
        cut_down(tmp_path)
    build = build_book(tmp_path)
    complaints = re.findall(r".*(?:WARNING|ERROR).*", build.stdout)
    # The pages that were cut leave dead links.
    assert [x for x in complaints if WHOLE or "myst.xref_missing" not in x] == []
    assert (tmp_path / "_build/html/scorecard.csv").exists(), build.stdout[-3000:]
    rows = pd.read_csv(tmp_path / "_build/html/scorecard.csv")
    rows = rows.query("chapter == 'search_bias'")
    assert (len(rows), sum(rows.verdict == "reproduced")) == RELEASES[release.name]
    if release.name == "0d4a3b1":
        # Rows that state no basis must not be taken for independent ones.
        assert set(rows.basis.dropna()) == {"none"}
        assert "pp-cover" in (tmp_path / "_build/html/chapters/index.html").read_text()

    # Their figures' summaries have no lines for words and series.
    (tmp_path / "older").write_text("regex: \\n\\xb7 .*\nreplace: \n")
    flags = ["--from-build", "--nbval-sanitize-with", "older"]
    if release.name == "0d4a3b1":  # the next release corrected its intervals
        flags += ["--ignore", "chapters/your_data.ipynb"]
    else:  # draw_fits now shows ties, and parts groups that overlap
        flags += [f"--deselect=chapters/your_data.ipynb::Cell {k}" for k in (12, 15)]
    tests = run_python("-m", "pytest", "chapters", *flags, cwd=tmp_path)
    assert tests.returncode == 0, tests.stdout[-6000:]
