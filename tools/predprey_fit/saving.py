"""The files that `predprey fit` writes. Each replaces only an earlier one."""

from __future__ import annotations

import io
import warnings
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from predprey_fit.wording import SIGNATURE

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

FLAGS = ("plot",)
SIGNATURE_KEYS = {".png": "Software", ".pdf": "Creator", ".svg": "Creator"}


def add_to(parser: ArgumentParser) -> None:
    """Declare the flags."""
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw the fits with their bands: .png, .pdf or .svg",
    )


def check(paths: Mapping[str, Path | None], tables: Sequence[str]) -> None:
    """Refuse a path before the fit starts, rather than after."""
    if plot := paths["plot"]:
        _check_plot_path(plot)


def save(analysis: Analysis, paths: Mapping[str, Path | None]) -> None:
    """Write each file that was asked for."""
    if plot := paths["plot"]:
        _save_plot(analysis, plot)


def _check_plot_path(path: Path) -> None:
    if path.suffix.lower() not in SIGNATURE_KEYS:
        raise ValueError(f"--plot is {str(path)!r}. End it with .png, .pdf or .svg.")
    if not path.parent.is_dir():
        raise ValueError(
            f"--plot names the folder {str(path.parent)!r}, which does not exist. Make "
            "it, or choose another."
        )
    if path.exists():
        content = path.read_bytes() if path.is_file() else b"not a file"
        if content and SIGNATURE.encode() not in content:
            raise ValueError(
                f"{str(path)!r} exists, and is not one of this command's plots. Give "
                "--plot another name."
            )


def _save_plot(analysis: Analysis, path: Path) -> None:
    from predprey._files import write_whole
    from predprey_fit.show.plots import draw_fits

    suffix, picture = path.suffix.lower(), io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # in a user's heading
        draw_fits(analysis).savefig(
            picture,
            format=suffix[1:],
            dpi=150,
            metadata={SIGNATURE_KEYS[suffix]: SIGNATURE},
        )
    try:
        write_whole(path, picture.getvalue())
    except OSError as error:
        raise OSError(
            f"Cannot write {str(path)!r}: {error.strerror}. Give --plot another path."
        ) from None
