"""Get Pyodide, the Python that runs in a browser, and check every file of it."""

import json
import os
from hashlib import sha256
from pathlib import Path

import pooch

from predprey._files import write_whole
from predprey.downloads import _cache, _download, _is_offline

VERSION = "0.27.7"
RELEASE = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full"
LOCK = "pyodide-lock.json"
# The lock file gives the sums of the packages.
SUMS = """
9c45b916001a750f4102fc287494f3eab215909c7535c626a20db80fd6333e2c pyodide-lock.json
b4cb23a53aba19c221659b9fb40a2f18281d685691dc06647fb0afd0681baf98 pyodide.js
04c052c815abb0bf2981fa38c2dfa58e3120ee5288c956df2b2a15e301782c5f pyodide.mjs
6b4c90de5b7172873f04f21884d0e9d2274e305fe32116558fe3e4fbe3618d51 pyodide.asm.js
a50dd1843f805a0b7c45b61037ee0d7b26dfe85efe0e18ef95a34ad24e401f5f pyodide.asm.wasm
16611534726e5d8ac2bd8f926410b2dcb8d6f49aa24913463533b457a2115c16 python_stdlib.zip
"""
CORE = {line.split()[1]: line.split()[0] for line in SUMS.strip().splitlines()}
KERNEL_NEEDS = ["ipython", "micropip", "sqlite3", "ssl"]
BOOK_NEEDS = ["joblib", "matplotlib", "pandas", "scipy", "sympy", "tqdm"]


def copy_runtime(target: Path) -> None:
    """Put in `target` the files that the book needs, and no others."""
    for name, checksum in CORE.items():
        write_whole(target / name, _fetch(name, checksum).read_bytes())
    packages = json.loads((target / LOCK).read_text("utf-8"))["packages"]
    wanted = KERNEL_NEEDS + BOOK_NEEDS
    for name in wanted:  # which grows, as each package names those that it needs
        package = packages[name]
        file = package["file_name"]
        write_whole(target / file, _fetch(file, package["sha256"]).read_bytes())
        needs = (each.lower().replace("_", "-") for each in package["depends"])
        wanted += [each for each in needs if each not in wanted]


def _fetch(name: str, checksum: str) -> Path:
    """Take a file from the folder PREDPREY_PYODIDE, or else download it once."""
    if folder := os.environ.get("PREDPREY_PYODIDE"):
        path = Path(folder).expanduser() / name
        # A local copy may add packages of its own to the lock file.
        if path.is_file() and checksum in (
            CORE[LOCK],
            sha256(path.read_bytes()).hexdigest(),
        ):
            return path
        raise ValueError(
            f"{name} is missing from {folder!r}, or its SHA-256 is wrong. Point "
            f"PREDPREY_PYODIDE at an unpacked Pyodide {VERSION}, or unset it."
        )
    path = _cache() / f"pyodide-{VERSION}" / name
    try:
        if not (path.is_file() and pooch.file_hash(str(path)) == checksum):
            if _is_offline():
                raise OSError("PREDPREY_OFFLINE forbids it")
            _download(f"{RELEASE}/{name}", checksum, path)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"No sound copy of {name} could be had from {RELEASE}: {error}. Try again, "
            f"or point PREDPREY_PYODIDE at an unpacked Pyodide {VERSION}."
        ) from None
    return path
