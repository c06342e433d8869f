"""Fetch and verify the third-party data, which are not part of this project."""

import os
import time
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from predprey._paths import CHECKOUT, DATA

__all__ = ["DataUnavailable", "fetch"]

_TIMEOUT_SECONDS = 5
# The pauses before each new try at a busy server, and the most to wait for one file.
_PAUSES = (1, 2, 4, 8)
_PATIENCE_SECONDS = 30


class _Listed(NamedTuple):
    """A raw file. It is `essential` if it is one of Skalski's own experiments."""

    checksum: str
    address: str
    essential: bool


class DataUnavailable(RuntimeError):
    """A raw file is not on this computer, and a sound copy could not be downloaded."""


def fetch(name: str) -> Path:
    """Return the path of a raw file whose SHA-256 has been checked.

    The file comes from the folder ``PREDPREY_DATA`` if that is set. Otherwise it comes
    from the cache, after a download if need be and ``PREDPREY_OFFLINE`` allows.

    Parameters
    ----------
    name : str
        A path listed in ``data/downloads.txt``, such as ``"Salt_1974/Salt_1974.csv"``.

    Raises
    ------
    DataUnavailable
        If the file is missing and cannot be downloaded intact.
    ValueError
        If `name` is not listed, or the copy in ``PREDPREY_DATA`` is corrupt.
    """
    files = _registry()
    if name not in files:
        raise ValueError(f"{name!r} is unknown. Choose from {', '.join(files)}.")
    return _find(name, files[name], offline=_is_offline())


def _find(name: str, file: _Listed, *, offline: bool) -> Path:
    if folder := os.environ.get("PREDPREY_DATA"):
        return _from_folder(Path(folder).expanduser(), name, file.checksum)
    return _from_cache(name, file, offline=offline)


def _is_offline() -> bool:
    setting = os.environ.get("PREDPREY_OFFLINE", "").lower()
    return setting not in ("", "0", "false", "no")


def _registry() -> dict[str, _Listed]:
    files, addresses = {}, []
    for line in (DATA / "downloads.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("https:"):
            addresses.append(line)
        elif line and not line.startswith("#"):
            name, checksum = line.split()
            address = addresses[-1].format(path=name, file=Path(name).name)
            files[name] = _Listed(checksum, address, len(addresses) == 1)
    return files


def _is_sound(path: Path, checksum: str) -> bool:
    # On Windows, git gives a clone other line ends than the originals have.
    content = path.read_bytes()
    forms = content, content.replace(b"\r\n", b"\n")
    return checksum in (sha256(form).hexdigest() for form in forms)


def _from_folder(folder: Path, name: str, checksum: str) -> Path:
    # Notebooks run in chapters/, but people type paths from the top of the checkout.
    if not folder.is_dir() and (CHECKOUT / folder).is_dir():
        folder = CHECKOUT / folder
    path = folder / name
    if not path.is_file():
        raise DataUnavailable(
            f"{name} is not in {folder}. Point PREDPREY_DATA at the folder that holds "
            "it, or unset PREDPREY_DATA to download it."
        )
    if not _is_sound(path, checksum):
        raise ValueError(
            f"{name} in {folder} is corrupt, cut off or edited: its SHA-256 is wrong. "
            "Restore the original, or unset PREDPREY_DATA to download it."
        )
    return path


def _cache() -> Path:
    import pooch

    folder = os.environ.get("PREDPREY_CACHE") or pooch.os_cache("predprey")
    return Path(folder).expanduser()


def _from_cache(name: str, file: _Listed, *, offline: bool) -> Path:
    try:
        cache = _cache()
    except ImportError:
        raise DataUnavailable(
            f"{name} cannot be downloaded without pooch, as in a browser. Point "
            "PREDPREY_DATA at a folder that holds the data."
        ) from None
    path = cache / name
    if path.is_file() and _is_sound(path, file.checksum):
        return path
    if offline:
        state = "is corrupt in the cache" if path.exists() else "is not in the cache"
        raise DataUnavailable(
            f"{name} {state}, and PREDPREY_OFFLINE forbids downloading. "
            "Unset it, or point PREDPREY_DATA at a folder that holds the data."
        )
    mirror = os.environ.get("PREDPREY_MIRROR", "").rstrip("/")
    address = f"{mirror}/{name}" if mirror else file.address
    try:
        _download(address, file.checksum, path)
    except (OSError, ValueError) as error:
        # The errors of requests are OSErrors; pooch's for a wrong hash is not.
        problem = (
            f"could not be downloaded from {address} into {cache} "
            f"({_status(error) or type(error).__name__})"
            if isinstance(error, OSError)
            else "arrived corrupt or cut off (its SHA-256 is wrong) and was not kept"
        )
        raise DataUnavailable(
            f"{name} {problem}. Run `predprey data` to try again, or point "
            "PREDPREY_DATA at a folder that holds the data."
        ) from error
    return path


def _download(address: str, checksum: str, path: Path) -> None:
    """Download a file, trying again while the server says that it is busy."""
    import pooch
    from urllib3.exceptions import InvalidHeader
    from urllib3.util import Retry

    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
    deadline, pauses = time.monotonic() + _PATIENCE_SECONDS, list(_PAUSES)
    while True:
        try:
            pooch.retrieve(
                address, checksum, path.name, path.parent, downloader=downloader
            )
            return
        except OSError as error:
            if not pauses or not (_status(error) == 429 or _status(error) >= 500):
                raise
            pause: float = pauses.pop(0)
            asked = error.response.headers.get("Retry-After", "")  # type: ignore[attr-defined]
            with suppress(InvalidHeader):
                pause = max(pause, Retry().parse_retry_after(asked))
            if time.monotonic() + pause > deadline:
                raise
            time.sleep(pause)


def _status(error: Exception) -> int:
    """Return the HTTP status behind an error, or 0."""
    return int(getattr(getattr(error, "response", None), "status_code", 0))
