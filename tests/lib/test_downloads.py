import hashlib
import re
import socket
from http.server import BaseHTTPRequestHandler
from types import SimpleNamespace

import pytest

from predprey import downloads
from predprey.downloads import DataUnavailable, fetch
from predprey_site.cli import main
from support import serve

REGISTRY = downloads._registry()
NAMES = ["One/first.csv", "Two/second.csv"]
CONTENT = b"made,up\n1,2\n" * 50


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    """A mirror of two made-up files, and an empty cache."""
    state = SimpleNamespace(status=200, body=CONTENT, length=None, requests=[])
    state.busy, state.headers, state.pauses = [], {}, []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.requests.append(self.path)
            self.send_response(state.busy.pop(0) if state.busy else state.status)
            for header in state.headers.items():
                self.send_header(*header)
            self.send_header("Content-Length", state.length or len(state.body))
            self.end_headers()
            self.wfile.write(state.body)

    checksum = hashlib.sha256(CONTENT).hexdigest()
    files = {name: downloads._Listed(checksum, "", name == NAMES[0]) for name in NAMES}
    monkeypatch.setattr(downloads, "_registry", lambda: files)
    clock = SimpleNamespace(sleep=state.pauses.append)
    clock.monotonic = lambda: sum(state.pauses)
    monkeypatch.setattr(downloads, "time", clock)
    state.cache = tmp_path / "cache"
    with serve(Handler) as address:
        monkeypatch.setenv("PREDPREY_MIRROR", address)
        monkeypatch.setenv("PREDPREY_CACHE", str(state.cache))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("PREDPREY_DATA", raising=False)
        monkeypatch.delenv("PREDPREY_OFFLINE")
        yield state


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def test_the_command_downloads_each_file_once(server, capsys, monkeypatch):
    assert main(["data"]) == main(["data"]) == 0
    assert server.requests == [f"/{name}" for name in NAMES]
    assert "2 files checked" in capsys.readouterr().out
    monkeypatch.setenv("PREDPREY_OFFLINE", "1")
    assert fetch(NAMES[0]).read_bytes() == CONTENT


@pytest.mark.parametrize(
    "fault",
    [
        pytest.param({"body": CONTENT.replace(b"2", b"3")}, id="corrupt"),
        pytest.param({"body": CONTENT[:100]}, id="short"),
        pytest.param({"body": CONTENT[:100], "length": len(CONTENT)}, id="cut off"),
        pytest.param({"status": 404}, id="missing"),
    ],
)
def test_a_bad_download_is_refused_by_name_and_not_cached(server, capsys, fault):
    vars(server).update(fault)
    assert main(["data"]) == 1
    assert NAMES[0] in capsys.readouterr().err
    assert not [path for path in server.cache.rglob("*") if path.is_file()]
    assert len(server.requests) == 1


def test_a_silent_server_is_given_up_on(monkeypatch):
    monkeypatch.setattr(downloads, "_TIMEOUT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"http://127.0.0.1:{silent.getsockname()[1]}"
        monkeypatch.setenv("PREDPREY_MIRROR", address)
        with pytest.raises(DataUnavailable, match="Timeout"):
            fetch(NAMES[0])


def test_offline_makes_no_request(server, monkeypatch):
    monkeypatch.setenv("PREDPREY_OFFLINE", "1")
    with pytest.raises(DataUnavailable, match=r"first\.csv is not in.*OFFLINE"):
        fetch(NAMES[0])
    assert server.requests == []


def test_a_corrupt_cache_is_refused_offline_and_mended_online(server, monkeypatch):
    write(server.cache / NAMES[0], b"junk")
    monkeypatch.setenv("PREDPREY_OFFLINE", "1")
    with pytest.raises(DataUnavailable, match=r"first\.csv is corrupt"):
        fetch(NAMES[0])
    monkeypatch.setenv("PREDPREY_OFFLINE", "0")
    assert fetch(NAMES[0]).read_bytes() == CONTENT


def test_a_local_folder_is_checked_but_never_changed(server, tmp_path, monkeypatch):
    monkeypatch.setenv("PREDPREY_DATA", str(tmp_path / "mine"))
    path = write(tmp_path / "mine" / NAMES[0], CONTENT)
    assert fetch(NAMES[0]) == path
    with pytest.raises(DataUnavailable, match=r"second\.csv is not in"):
        fetch(NAMES[1])
    path.write_bytes(b"my edits")
    with pytest.raises(ValueError, match=r"first\.csv in .* is corrupt"):
        fetch(NAMES[0])
    assert path.read_bytes() == b"my edits" and server.requests == []


def test_a_relative_folder_is_found_from_the_chapters_folder(tmp_path, monkeypatch):
    path = write(tmp_path / "mine" / NAMES[0], CONTENT)
    (tmp_path / "chapters").mkdir()
    monkeypatch.chdir(tmp_path / "chapters")
    monkeypatch.setattr(downloads, "CHECKOUT", tmp_path)
    monkeypatch.setenv("PREDPREY_DATA", "mine")
    assert fetch(NAMES[0]) == path


@pytest.mark.parametrize(
    ("busy", "retry_after", "pauses"),
    [
        ([500, 503, 429], None, [1, 2, 4]),
        ([429], "7", [7]),
        ([429], "soon", [1]),
        ([503], "Wed, 21 Oct 2015 07:28:00 GMT", [1]),
    ],
)
def test_a_busy_server_is_tried_again_after_a_pause(server, busy, retry_after, pauses):
    server.busy = list(busy)
    server.headers = {"Retry-After": retry_after} if retry_after else {}
    assert fetch(NAMES[0]).read_bytes() == CONTENT
    assert server.pauses == pauses


@pytest.mark.parametrize(
    ("retry_after", "requests"),
    [("", 5), ("12", 3), ("3600", 1), ("Fri, 01 Jan 2100 00:00:00 GMT", 1)],
)
def test_a_server_that_stays_busy_is_given_up_on(server, retry_after, requests):
    server.status, server.headers = 429, {"Retry-After": retry_after}
    with pytest.raises(DataUnavailable, match=r"\(429\)"):
        fetch(NAMES[0])
    assert len(server.requests) == requests and sum(server.pauses) <= 30


@pytest.mark.parametrize("variable", ["PREDPREY_DATA", "PREDPREY_CACHE"])
def test_windows_line_ends_are_sound(server, tmp_path, monkeypatch, variable):
    monkeypatch.setenv(variable, str(tmp_path))
    path = write(tmp_path / NAMES[0], CONTENT.replace(b"\n", b"\r\n"))
    assert fetch(NAMES[0]) == path and server.requests == []


@pytest.mark.parametrize("variable", ["PREDPREY_DATA", "PREDPREY_CACHE"])
def test_skalskis_files_are_enough_unless_strict(
    server, tmp_path, monkeypatch, capsys, variable
):
    monkeypatch.setenv(variable, str(tmp_path))
    write(tmp_path / NAMES[0], CONTENT)
    server.status = 404
    assert main(["data"]) == 0 and NAMES[1] in capsys.readouterr().err
    assert main(["data", "--strict"]) == 1


def test_every_address_is_pinned_and_the_released_files_are_the_essential_ones():
    assert sum(file.essential for file in REGISTRY.values()) == 19
    for name, file in REGISTRY.items():
        assert re.search(r"/[0-9a-f]{40}/", file.address)
        assert file.address.endswith(f"/{name.removeprefix('Portal/')}")
