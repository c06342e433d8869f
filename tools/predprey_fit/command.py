"""`predprey fit`."""

from __future__ import annotations

import io
import json
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from predprey_fit.warning_types import plainly
from predprey_fit.wording import SIGNATURE

if TYPE_CHECKING:
    from predprey_fit.show.result import Analysis

SIGNATURE_KEYS = {".png": "Software", ".pdf": "Creator", ".svg": "Creator"}


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    parser = add_parser(
        "fit",
        help="fit functional responses to your feeding trials",
        description="Find the type of a functional response, fit it with intervals, "
        "and compare groups and models of interference. Each row gives the prey "
        "offered, the prey eaten or remaining and, if you like, the predators and the "
        "duration.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        nargs="+",
        help="CSV, TSV or xlsx, up to 50,000 rows and 20 MB; several files, or a "
        "folder, are joined, with their names in a column 'file'",
    )
    add(
        "--prey",
        choices=["depleted", "replaced", "parasitised"],
        type=lambda word: word.replace("parasitized", "parasitised"),
        help="were eaten prey gone, replaced, or hosts that a parasitoid could attack "
        "again? (default: what a column 'supply' says, or else depleted)",
    )
    several: dict[str, Any] = {"action": "append", "default": []}
    add(
        "--by",
        metavar="COLUMN",
        help="fit and compare its groups; repeatable",
        **several,
    )
    add(
        "--block",
        metavar="COLUMN",
        help="it names animals, arenas or blocks that were used again",
        **several,
    )
    add(
        "--where",
        metavar="COLUMN=VALUE",
        help="use only these rows, or with != only the others; repeatable",
        **several,
    )
    add(
        "--predator-density",
        action="store_true",
        help="the predators are a density, so use P in place of P - 1",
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
        metavar="N",
        help="of the bootstrap; 0 skips it (default: 2000, or fewer without numba)",
    )
    add(
        "--bootstrap",
        choices=["robust", "parametric"],
        default="robust",
        help="only robust allows for overdispersion (default: robust)",
    )
    add("--seed", type=int, default=0, help="of the bootstrap (default: 0)")
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw the fits with their bands: .png, .pdf or .svg",
    )
    add("--details", action="store_true", help="print every model and test")
    add("--json", action="store_true", help="print the results as JSON alone")

    add = parser.add_argument_group("reading the table").add_argument
    add(
        "--time",
        type=float,
        metavar="T",
        help="duration, for a file with no such column (default: 1)",
    )
    add("--time-unit", metavar="UNIT", help="of the durations, such as h")
    add(
        "--predators",
        type=float,
        metavar="P",
        help="their number, if it never varied (default: its column, or 1)",
    )
    for name in ("prey", "predators", "eaten", "remaining", "time"):
        add(f"--{name}-column", metavar="NAME", help="its heading, or its number")
    add(
        "--controls",
        action="append",
        metavar="COLUMN=VALUE",
        help='the rows with no predator (default: by count or label; "" for none)',
    )
    add("--pool", metavar="COLUMN", help="pool its groups without a warning", **several)
    add("--sheet", metavar="NAME", help="which sheet of a workbook")
    add("--decimal", choices=["point", "comma"], help="the decimal mark, if in doubt")
    return parser


def run(options: Namespace) -> None:
    """Analyse the files, and print the report."""
    settings = dict(vars(options))
    own = ("file", "plot", "json", "details", "run")
    files, plot, as_json, details, _ = map(settings.pop, own)
    if plot:
        _check_plot_path(plot)
    from predprey_fit.analysis import analyse

    analysis = analyse(files if len(files) > 1 else files[0], **settings)
    if as_json:
        print(json.dumps(analysis.to_dict(), indent=2, allow_nan=False))
        for warning in analysis.warnings:
            print(f"predprey: warning: {plainly(warning)}", file=sys.stderr)
    else:
        print(analysis.report(details=details))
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
