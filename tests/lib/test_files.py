"""A file is written whole or not at all."""

import os
import sys
from pathlib import Path

import pytest

from predprey._files import write_whole

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")


@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError])
@pytest.mark.parametrize("before", [[], [b"earlier work"]])
def test_a_write_that_is_cut_off_leaves_what_was_there(
    tmp_path, monkeypatch, fault, before
):
    write = Path.write_bytes
    for content in before:
        write(tmp_path / "file", content)

    def write_half(path, content):
        write(path, content[:2])
        raise fault

    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(fault):
        write_whole(tmp_path / "file", "later")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == before


def test_text_is_utf_8_with_its_own_line_ends(tmp_path):
    write_whole(path := tmp_path / "new/file", "μ\n\r\n")
    assert path.read_bytes() == b"\xce\xbc\n\r\n"


@posix
def test_a_link_a_mode_and_a_pipe_are_kept(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    write_whole(link, "new")
    assert link.is_symlink() and real.read_text() == "new"
    assert real.stat().st_mode & 0o777 == 0o600
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_whole(pipe, "through")
        assert pipe.is_fifo() and reader.read() == "through"
