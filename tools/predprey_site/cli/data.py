"""`predprey data`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    parser = add_parser(
        "data",
        help="download and check the raw data",
        description="Download the raw data, check their SHA-256 sums and cache them. "
        "PREDPREY_DATA names a local folder to check instead; "
        "PREDPREY_OFFLINE=1 forbids downloading.",
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="fail if any file is missing (default: only if one of Skalski's is)",
    )
    return parser


def run(options: Namespace) -> None:
    """Fetch and check the raw data."""
    check(strict=options.strict)


def check(*, strict: bool = False) -> None:
    """Fetch every file, and say what is lacking. Raise OSError if that matters."""
    from predprey.downloads import DataUnavailable, _registry, fetch

    files, paths, lacking = _registry(), [], []
    for name, file in files.items():
        try:
            paths.append(fetch(name))
        except DataUnavailable as error:
            if strict or file.essential:
                raise OSError(error) from None
            lacking.append(error)
            if error.__cause__:  # a download failed, so the others would only wait
                break
    print(f"{len(paths)} files checked in {paths[0].parents[1]}")
    if lacking:
        print(
            f"predprey: Up to {len(files) - len(paths)} more files are missing, so the "
            f"book will use its stored results for those. {lacking[0]}",
            file=sys.stderr,
        )
