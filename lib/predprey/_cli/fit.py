"""`predprey fit`."""

from __future__ import annotations

import io
import json
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from predprey.functional_responses import Analysis

# Each plot carries this in its metadata, so that a rerun can tell it from other files.
SIGNATURE = "predprey fit --plot"
SIGNATURE_KEYS = {".png": "Software", ".pdf": "Creator", ".svg": "Creator"}


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    parser = add_parser(
        "fit",
        help="fit four functional responses to your feeding trials",
        description="Fit the H2, BD, CM and HV functional responses to a table of "
        "feeding trials, and compare them. Each row gives the prey offered, the "
        "predators, the prey eaten by all of them together and, if you like, the time.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, TSV or xlsx, up to 50,000 rows and 20 MB")
    add(
        "--prey",
        choices=["depleted", "replaced"],
        default="depleted",
        help="were eaten prey replaced? (default: depleted)",
    )
    add(
        "--errors",
        choices=["lognormal", "binomial", "poisson"],
        help="default: whole counts are binomial if depleted and Poisson if "
        "replaced; means are lognormal",
    )
    add(
        "--replicates",
        type=int,
        default=2000,
        metavar="N",
        help="of the bootstrap; 0 skips it (default: 2000)",
    )
    add("--seed", type=int, default=0, help="of the bootstrap (default: 0)")
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw fits and residuals: .png, .pdf or .svg",
    )
    add("--json", action="store_true", help="print the results as JSON alone")

    add = parser.add_argument_group("reading the table").add_argument
    add(
        "--time",
        type=float,
        metavar="T",
        help="duration, for a file with no such column (default: 1)",
    )
    add(
        "--predators",
        type=float,
        metavar="P",
        help="their number, if it never varied and no column gives it",
    )
    for name in ("prey", "predators", "eaten", "time"):
        add(f"--{name}-column", metavar="NAME", help=f"heading of the {name} column")
    add("--sheet", metavar="NAME", help="which sheet of a workbook")
    add("--decimal", choices=["point", "comma"], help="the decimal mark, if in doubt")
    return parser


def run(options: Namespace) -> None:
    """Analyse the file, and print the report."""
    settings = dict(vars(options))
    file, plot, as_json, _ = map(settings.pop, ("file", "plot", "json", "run"))
    if plot:
        _check_plot_path(plot)
    from predprey.functional_responses import analyse

    analysis = analyse(file, **settings)
    if as_json:
        print(json.dumps(analysis.to_dict(), indent=2, allow_nan=False))
        for warning in analysis.warnings:
            print(f"predprey: warning: {warning}", file=sys.stderr)
    else:
        print(analysis)
    if plot:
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
    from predprey.plots import draw_fits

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
        path.write_bytes(picture.getvalue())
    except OSError as error:
        raise OSError(
            f"Cannot write {str(path)!r}: {error.strerror}. Give --plot another path."
        ) from None
