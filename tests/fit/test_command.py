"""`predprey fit`, and the copying done by `predprey book`."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

import predprey.functional_responses as fr
from predprey.plots import draw_fits
from predprey_fit.saving import save
from predprey_fit.wording import SIGNATURE
from support import ROOT, predprey

# Made-up counts.
TABLE = "prey,predators,eaten\n" + "\n".join(
    ["10,1,4", "20,1,7", "40,1,9", "80,1,12", "10,4,0", "20,4,14", "40,4,22", "80,4,30"]
)


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "trials.csv").write_text(TABLE)
    return path


def test_json_is_all_that_is_printed_and_equals_the_python_call(file, capsys):
    flags = ["--json", "--replicates", 100, "--seed", 3, "--time", 6]
    status, out, err = predprey(
        capsys, "fit", file, *flags, "--plot", file.with_suffix(".png")
    )
    report = json.loads(out)
    assert status == 0 and "warning" in err
    assert (
        report
        == fr.analyse(
            pd.read_csv(file).set_axis(range(2, 10)), replicates=100, seed=3, time=6
        ).to_dict()
    )
    assert (report["errors"], report["n"]) == ("binomial", 8)
    for model, extra in {"H2": "", "BD": "c", "CM": "c", "HV": "m"}.items():
        assert {*"ab", *extra, "loglik"} <= set(report["fits"][model])
    assert Image.open(file.with_suffix(".png")).width > 1000


def test_the_report_has_every_part_and_the_seed_fixes_it(file, capsys):
    first, again, other = (
        predprey(capsys, "fit", file, "--replicates", 100, "--seed", s, "--details")[1]
        for s in (1, 1, 2)
    )
    assert first == again and first.split("Estimates")[1] != other.split("Estimates")[1]
    for part in ("binomial", "handling time", "AICc", "Weight", "BD, CM", "Conclusion"):
        assert part in first
    assert first.isascii() and "nan" not in first


@pytest.mark.parametrize("name", ["absent.csv", ".", "bad.csv"])
def test_a_bad_file_gives_a_message_and_no_output(tmp_path, capsys, name):
    (tmp_path / "bad.csv").write_text(TABLE.replace("7", "\x1b[2Jseven"))
    status, out, err = predprey(capsys, "fit", tmp_path / name, "--json")
    assert (status, out, err[:10]) == (1, "", "predprey: ") and "\x1b" not in err


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".png", ".pdf", ".svg", ".html"])
def test_a_plot_or_report_replaces_only_an_earlier_one(file, capsys, suffix):
    plot, flag = file.with_suffix(suffix), "--report" if suffix == ".html" else "--plot"
    command = ["fit", file, "--replicates", 0, flag, plot]
    assert [predprey(capsys, *command)[0] for _ in range(2)] == [0, 0]
    plot.write_text("a photograph")
    assert predprey(capsys, *command)[0] == 1 and plot.read_text() == "a photograph"
    assert predprey(capsys, *command[:-1], file)[0] == 1 and file.read_text() == TABLE


@pytest.fixture
def earlier_plot(file):
    (plot := file.with_suffix(".svg")).write_text(f"<!-- {SIGNATURE} -->")
    return plot


def assert_untouched(plot):
    assert plot.read_text() == f"<!-- {SIGNATURE} -->"
    assert {path.suffix for path in plot.parent.iterdir()} == {".csv", ".svg"}


def test_a_full_disk_leaves_the_earlier_plot(file, earlier_plot):
    resource = pytest.importorskip("resource")
    analysis = fr.analyse(file, replicates=0)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(OSError, match=r"Cannot write .* Give --plot another path"):
            save(analysis, {"plot": earlier_plot})
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert_untouched(earlier_plot)


def test_an_interrupt_leaves_the_earlier_plot(file, earlier_plot, monkeypatch):
    def write_half(path, content):
        with path.open("wb") as opened:
            opened.write(content[: len(content) // 2])
        raise KeyboardInterrupt

    analysis = fr.analyse(file, replicates=0)
    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(KeyboardInterrupt):
        save(analysis, {"plot": earlier_plot})
    assert_untouched(earlier_plot)


def test_a_heading_stays_text_in_the_plot(file, capsys):
    heading = r"prey ($\oops$ <script>)"
    file.write_text(TABLE.replace("prey", heading))
    plot = file.with_suffix(".svg")
    assert predprey(capsys, "fit", file, "--replicates", 0, "--plot", plot)[0] == 0
    assert "<script>" not in plot.read_text("utf-8")
    label = draw_fits(fr.analyse(file, replicates=0)).axes[-1].get_xlabel()
    assert label.split() == heading.split()


def test_help_loads_no_numerical_library():
    code = "from predprey_site.cli import main; main(['fit', '--help'])"
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", code], capture_output=True, text=True
    )
    assert "--replicates" in run.stdout and "argparse" in run.stderr
    assert "numba" not in run.stderr and "numpy" not in run.stderr


def test_the_book_is_copied_but_never_over_an_edit(tmp_path, capsys, monkeypatch):
    builds = []

    def build(command, env):  # tests/site/install runs the real build
        builds.append(command)
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", build)
    page, lost = tmp_path / "chapters/index.md", tmp_path / "_toc.yml"
    assert [predprey(capsys, "book", tmp_path)[0] for _ in range(2)] == [0, 0]
    assert page.read_bytes() == (ROOT / "chapters/index.md").read_bytes()

    page.write_text("# Mine")
    lost.unlink()
    status, _, err = predprey(capsys, "book", tmp_path)
    assert status == 1 and "chapters/index.md" in err and not lost.exists()
    assert predprey(capsys, "book", tmp_path, "--keep-edits")[0] == 0
    assert page.read_text() == "# Mine" and lost.exists() and len(builds) == 3
    assert "not a folder" in predprey(capsys, "book", page)[2]
