"""Where the project's own files are, in a wheel and in a checkout."""

from importlib.resources import files
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
CHECKOUT = PACKAGE.parents[1]
DATA = PACKAGE / "_data" if (PACKAGE / "_data").is_dir() else CHECKOUT / "data"
BOOK = PACKAGE / "_book" if (PACKAGE / "_book").is_dir() else CHECKOUT


def folder_of(package: str) -> Path:
    """Return the folder of one of our packages, without importing any inside it."""
    top, *inner = package.split(".")
    return Path(str(files(top)), *inner)
