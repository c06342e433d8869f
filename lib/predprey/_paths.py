"""Where the project's own files are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
CHECKOUT = _PACKAGE.parents[1]
DATA = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else CHECKOUT / "data"
BOOK = _PACKAGE / "_book" if (_PACKAGE / "_book").is_dir() else CHECKOUT
