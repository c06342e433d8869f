"""Time `make book`, `make test` and `.ci/run` beside the last release's, in new clones.

Name any of book, test and ci to time those alone. It takes the last commit, and needs
the raw data and the git history. All three take over an hour. Exits with 1 if a target
is missed.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
RELEASE = "d25dd1c"
PREDPREY = "import sys; from predprey._cli import main; sys.exit(main())"
DATA = [sys.executable, "-c", PREDPREY, "data"]
BOOK = [DATA, [sys.executable, "-m", "predprey_site.build", "build", ".", "-W"]]
RELEASED_BOOK = [
    DATA,
    [Path(sys.executable).with_name("jupyter-book"), "build", ".", "-W"],
]
# Each clone's own target, with the packages that are installed here.
MAKE = ["make", "--old-file=.venv/.ready", f"BIN={Path(sys.executable).parent}"]
EDITS = {
    "prose": ("chapters/prey_depression.ipynb", "You will learn", "You will find out"),
    "model": ("lib/predprey/life_history/model.py", '"""\n', '"""\n# Edited\n'),
}


def clone(revision, folder):
    """Check a revision out into a new folder."""
    subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", revision], cwd=folder, check=True)
    return folder


def seconds(folder, *commands, own_environment=False):
    """Return the time that some commands take, on a clone's own code."""
    settings = os.environ | {"PREDPREY_OFFLINE": "1"}
    settings.pop("PYTHONDONTWRITEBYTECODE", None)
    if not own_environment:
        settings["PYTHONPATH"] = f"{folder / 'lib'}{os.pathsep}{folder / 'tools'}"
    for name in ("PREDPREY_DATA", "PREDPREY_READERS_FILES", "PREDPREY_PYODIDE"):
        if settings.get(name):
            settings[name] = str(Path(settings[name]).resolve())
    start = time.perf_counter()
    for command in commands:
        done = subprocess.run(command, cwd=folder, env=settings, capture_output=True)
        if done.returncode:
            sys.exit((done.stdout + done.stderr).decode()[-3000:])
    return time.perf_counter() - start


def from_cold(folder, *commands, **options):
    """Time some commands with nothing edited, built or compiled."""
    for tidy in (["checkout", "--quiet", "."], ["clean", "-qxdf"]):
        subprocess.run(["git", *tidy], cwd=folder, check=True)
    return seconds(folder, *commands, **options)


def by_turns(ours, theirs):
    """Return the means of two runs each, so ordered that a steady drift cancels."""
    first, second, third, last = (from_cold(*x) for x in (theirs, ours, ours, theirs))
    print(
        f"Ours {second:.0f} and {third:.0f} s; {RELEASE} {first:.0f} and {last:.0f} s"
    )
    return (second + third) / 2, (first + last) / 2


def meets(label, ours, theirs, target):
    """Print a time and its ratio to another, and say whether that meets the target."""
    ratio = f"{ours / theirs:.2f} of {theirs:.0f} s"
    print(f"{label}: {ours:.0f} s, {ratio} (target {target:.2f})", flush=True)
    return ours <= target * theirs


def book(released, ours):
    """Time a cold build, and builds after small edits. Compare the results too."""
    cold, theirs = by_turns([ours, *BOOK], [released, *RELEASED_BOOK])
    yield meets("Cold build", cold, theirs, 0.6)
    for name in ("scorecard.csv", "conclusions.csv"):
        old, new = ((x / "_build/html" / name).read_bytes() for x in (released, ours))
        print(f"{name} is {'the same' if old == new else 'changed'}")
    for (name, (file, old, new)), target in zip(EDITS.items(), (0.1, 0.3), strict=True):
        text = (ours / file).read_text("utf-8")
        assert old in text
        (ours / file).write_text(text.replace(old, new, 1), "utf-8")
        yield meets(f"After an edit to {name}", seconds(ours, *BOOK), cold, target)


def test(released, ours):
    """Time the tests, and then their quick subset."""
    times = by_turns([ours, [*MAKE, "test"]], [released, [*MAKE, "test"]])
    yield meets("make test", *times, 0.6)
    yield meets("make test-quick", seconds(ours, [*MAKE, "test-quick"]), 60, 1)


def ci(*clones):
    """Time all of CI, once each, with its installs of Python's packages."""
    theirs, ours = (from_cold(x, [".ci/run"], own_environment=True) for x in clones)
    yield meets(".ci/run", ours, theirs, 15 * 60 / theirs)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (book, test, ci)}
    with TemporaryDirectory() as scratch:
        clones = [clone(name, Path(scratch, name)) for name in (RELEASE, "HEAD")]
        met = [x for name in sys.argv[1:] or parts for x in parts[name](*clones)]
    sys.exit(not all(met))
