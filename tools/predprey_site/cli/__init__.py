"""The `predprey` command. Each subcommand loads its libraries only when it runs."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from predprey_fit import command as fit
from predprey_site.cli import assign, book, course, data, mark, slides


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="predprey", description="Tools of the book Predators, Prey and Behaviour."
    )
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in (fit, book, course, slides, assign, mark, data):
        module.add_to(commands.add_parser).set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    # A heading may hold letters that the console cannot show.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print(f"predprey: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
