"""Find the raw data, and our own packages, on this computer."""

from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from predprey.downloads import DataUnavailable, _find, _registry


def raw_files() -> dict[str, Path]:
    """Return the sound raw files that are on this computer. Download nothing."""
    found = {}
    for name, file in _registry().items():
        with suppress(DataUnavailable):
            found[name] = _find(name, file, offline=True)
    return found


def folder_of(package: str) -> Path:
    """Return the folder of one of our packages, without importing any inside it."""
    top, *inner = package.split(".")
    return Path(str(files(top)), *inner)
