"""`predprey data`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable


def add_to(add_parser: Callable[..., ArgumentParser]) -> ArgumentParser:
    """Declare the command."""
    return add_parser(
        "data",
        help="download and check the raw data",
        description="Download the raw data, check their SHA-256 sums and cache them. "
        "PREDPREY_DATA names a local folder to check instead; "
        "PREDPREY_OFFLINE=1 forbids downloading.",
    )


def run(_: Namespace) -> None:
    """Fetch every file."""
    from predprey.downloads import DataUnavailable, _checksums, fetch

    try:
        paths = [fetch(name) for name in _checksums()]
    except DataUnavailable as error:
        raise OSError(error) from None
    print(f"{len(paths)} files checked in {paths[0].parents[1]}")
