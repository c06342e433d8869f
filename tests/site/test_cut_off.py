"""A full disk or Ctrl-C leaves no half of a file, and a rerun finishes the job."""

import subprocess
import sys
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

from predprey_site import figures, gather, lite, pack, pdf, slides
from predprey_site.course import worksheet_names
from support import ROOT, predprey


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture(params=["full disk", "Ctrl-C"])
def fault(request, monkeypatch):
    """Gives a block in which the writing of any file over a size stops part way."""

    @contextmanager
    def full_disk(size):
        resource = pytest.importorskip("resource")
        before = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)

    @contextmanager
    def interrupt(size):
        def write_part(path, content, write=Path.write_bytes):
            write(path, content[:size])
            if len(content) > size:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(Path, "write_bytes", write_part)
            yield

    return full_disk if request.param == "full disk" else interrupt


@pytest.fixture
def quick_pack(course, monkeypatch):
    """Saves making the same files again for each run of the command."""
    made = {solutions: files_in(folder) for solutions, folder in course.items()}
    monkeypatch.setattr(pack, "pack_files", lambda _, solutions: made[solutions])


@pytest.fixture
def ran(monkeypatch):
    """The chapters that were run for slides. Their stored outputs stand for a run."""
    names = []

    class Runner:
        @classmethod
        def of_book(cls, _):
            return cls()

        def kept(self, path):
            return None

        def with_outputs(self, path):
            return nbformat.read(path, as_version=4)

        @contextmanager
        def running(self, paths):
            names.extend(path.stem for path in paths)
            (done := Future()).set_result(None)
            yield dict.fromkeys(paths, done)

    monkeypatch.setattr(slides, "Runner", Runner)
    return names


@pytest.mark.parametrize("command", ["course", "book"])
def test_a_rerun_finishes_the_copy(
    command, fault, quick_pack, tmp_path, capsys, monkeypatch
):
    built = subprocess.CompletedProcess([], 0)
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: built)
    assert predprey(capsys, command, tmp_path / "whole")[0] == 0
    whole, folder = files_in(tmp_path / "whole"), tmp_path / "cut"
    with fault(50_000):
        status, _, complaint = predprey(capsys, command, folder)
    assert status == 130 or (status == 1 and "again" in complaint)
    assert set() < files_in(folder).items() < whole.items()
    assert predprey(capsys, command, folder)[0] == 0
    assert files_in(folder) == whole


@pytest.mark.slow
def test_only_the_missing_slides_are_made(fault, quick_pack, ran, tmp_path, capsys):
    def run():
        ran.clear()
        return predprey(capsys, "course", tmp_path, "--solutions")[0]

    (folder := tmp_path / "slides").mkdir()
    assert run() == 0
    names, whole = worksheet_names(ROOT), files_in(folder)
    assert set(whole) == {"mathjax.js", *(f"{name}.html" for name in names.values())}
    (study, lost), (_, edited), *_ = names.items()
    (folder / f"{lost}.html").unlink()
    (folder / f"{edited}.html").write_bytes(b"mine")
    with fault(1000):
        assert run() != 0
    assert set(files_in(folder)) == set(whole) - {f"{lost}.html"}
    assert run() == 0 and ran == [study]
    assert files_in(folder) == whole | {f"{edited}.html": b"mine"}


def write_pdf(folder, monkeypatch):
    monkeypatch.setattr(pdf, "find_chromium", lambda: "chromium")
    monkeypatch.setattr(pdf, "print_book", lambda *_: bytes(1000))
    monkeypatch.setattr(sys, "argv", ["", "toc", "site", str(folder / "book.pdf")])
    pdf.main()


def write_csv(folder, monkeypatch):
    monkeypatch.setattr(gather, "_records", lambda *_: [])
    gather.write_csv(SimpleNamespace(outdir=folder), None)


def write_bokeh(folder, monkeypatch):
    figures.copy_bokeh(SimpleNamespace(outdir=folder), None)


def write_lite(folder, monkeypatch):
    with lite.replacing(folder / "lite") as new:
        (new / "small").write_bytes(b"")
        (new / "large").write_bytes(bytes(1000))


@pytest.mark.parametrize("write", [write_pdf, write_csv, write_bokeh, write_lite])
def test_the_last_good_output_is_kept(write, fault, tmp_path, monkeypatch):
    write(tmp_path, monkeypatch)
    before = files_in(tmp_path)
    with pytest.raises((OSError, KeyboardInterrupt)), fault(20):
        write(tmp_path, monkeypatch)
    assert files_in(tmp_path) == before != {}


def test_jupyterlite_is_swapped_whole_or_not_at_all(tmp_path, monkeypatch):
    (tmp_path / "lite").mkdir()
    (tmp_path / "lite/old").touch()

    def rename(path, target, rename=Path.rename):
        if path.name == "new":
            raise KeyboardInterrupt
        rename(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "rename", rename)
        write_lite(tmp_path, monkeypatch)
    assert set(files_in(tmp_path)) == {"lite/old"}
    write_lite(tmp_path, monkeypatch)
    assert set(files_in(tmp_path)) == {"lite/small", "lite/large"}
