"""Install outside the checkout, as a reader would. `make test-install` runs these.

They need a package index, and take the committed state of the project.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from support import ROOT

# Made-up counts.
TRIALS = {
    "N": [10, 20, 40, 80] * 2,
    "P": [1] * 4 + [4] * 4,
    "eaten": [4, 7, 9, 12, 0, 14, 22, 30],
}


def run(*command, check=True, **options):
    done = subprocess.run(
        [*map(str, command)], capture_output=True, text=True, **options
    )
    assert not (check and done.returncode), done.stdout[-3000:] + done.stderr[-3000:]
    return done


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """A wheel built from a clone, and the URL of that clone."""
    clone = tmp_path_factory.mktemp("clone")
    run("git", "clone", ROOT, clone)
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=clone)
    return {
        "wheel": next(clone.glob("dist/*.whl")).as_uri(),
        "git": f"git+file://localhost{clone}",
    }


class Environment:
    def __init__(self, folder):
        self.folder, self.command = folder, folder / "bin/predprey"
        run(sys.executable, "-m", "venv", folder)

    def install(self, requirement):
        pins = ROOT / "requirements.txt"
        run(self.folder / "bin/pip", "install", "--no-compile", "-c", pins, requirement)
        self.package = next(self.folder.glob("lib/*/site-packages/predprey"))


def set_writable(folder, writable):
    for path in [folder, *folder.rglob("*")]:
        path.chmod(path.stat().st_mode & ~0o222 | 0o200 * writable)


def as_an_ordinary_user(*command):
    """Root writes anywhere, unless it gives up the right to."""
    give_up = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    return [*give_up, *command] if os.geteuid() == 0 else command


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_read_only_installation_fits_data_and_builds_the_book(
    sources, source, tmp_path
):
    environment, work, home = (
        Environment(tmp_path / "env"),
        tmp_path / "work",
        tmp_path / "home",
    )
    work.mkdir()
    home.mkdir(0o555)
    pd.DataFrame(TRIALS).to_excel(work / "trials.xlsx")
    homeless = {"HOME": str(home), "PATH": os.defpath}

    def predprey(*arguments, env=homeless, **options):
        command = as_an_ordinary_user(environment.command, *arguments)
        set_writable(environment.package, False)
        try:
            probe = as_an_ordinary_user("touch", environment.package / "probe")
            assert run(*probe, check=False).returncode
            return run(*command, cwd=work, env=env, **options)
        finally:
            set_writable(environment.package, True)

    environment.install(f"predprey @ {sources[source]}")
    assert not any(
        (environment.package.parent / name).exists() for name in ("sphinx", "IPython")
    )
    report = json.loads(
        predprey("fit", "trials.xlsx", "--json", "--plot", "fits.png").stdout
    )
    assert (report["n"], len(report["fits"])) == (8, 4) and (work / "fits.png").exists()
    refusal = predprey("book", "mine", check=False)
    assert "book extra" in refusal.stderr and not (work / "mine").exists()

    # One build goes without the raw data, and the other has them if the tests do.
    environment.install(f"predprey[book] @ {sources[source]}")
    settings = {"HOME": str(work), "PATH": os.defpath, "PREDPREY_OFFLINE": "1"}
    if source == "git" and "PREDPREY_DATA" in os.environ:
        settings["PREDPREY_DATA"] = os.path.relpath(
            Path(os.environ["PREDPREY_DATA"]).resolve(), work
        )
    predprey("course", "class", env=settings)
    assert (work / "class/primer.ipynb").exists()
    predprey("book", "mine", env=settings)
    site = work / "mine/_build/html"
    assert pd.read_csv(site / "scorecard.csv").chapter.nunique() == 7
    for notebook in ROOT.glob("chapters/*.ipynb"):
        assert (site / f"chapters/{notebook.stem}.html").exists()
    stored = 'pp-warning">The raw data were not' in (
        site / "chapters/scorecard.html"
    ).read_text("utf-8")
    assert stored == ("PREDPREY_DATA" not in settings)

    page = work / "mine/chapters/index.md"
    run(*as_an_ordinary_user("sh", "-c", 'echo Mine > "$0"', page))
    assert "Refusing" in predprey("book", "mine", check=False).stderr
    assert page.read_text() == "Mine\n"
    shutil.rmtree(environment.folder)


def test_the_citation_file_validates(tmp_path):
    # cffconvert needs an older jsonschema than Jupyter does.
    Environment(tmp_path)
    run(tmp_path / "bin/pip", "install", "cffconvert==2.0.0")
    assert (
        "are valid" in run(tmp_path / "bin/cffconvert", "--validate", cwd=ROOT).stdout
    )
