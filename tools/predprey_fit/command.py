"""`predprey fit`."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from predprey_fit import prompt, saving
from predprey_fit.questions import Question, Unsure
from predprey_fit.warning_types import plainly, questions_in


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
    saving.add_to(parser)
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
    for name in ("prey", "predators", "eaten", "remaining", "dead", "time"):
        add(f"--{name}-column", metavar="NAME", help="its heading, or its number")
    add(
        "--controls",
        action="append",
        metavar="COLUMN=VALUE",
        help='the rows with no predator (default: by count or label; "" for none)',
    )
    add("--pool", metavar="COLUMN", help="pool its groups without a warning", **several)
    add(
        "--leave-out",
        metavar="ROWS",
        help="rows' numbers, such as 7,12; or 'bad' for all that cannot be fitted",
        **several,
    )
    add(
        "--header-row",
        type=int,
        metavar="N",
        help="as a spreadsheet numbers it; 0 for none",
    )
    add(
        "--separator",
        choices=["comma", "semicolon", "tab", "space"],
        help="of the columns",
    )
    add(
        "--reading",
        metavar="FILE.json",
        help="read the table as this saved reading says",
    )
    add("--sheet", metavar="NAME", help="which sheet of a workbook")
    add("--decimal", choices=["point", "comma"], help="the decimal mark, if in doubt")
    return parser


def run(options: Namespace) -> None:
    """Analyse the files, and print the report."""
    settings = dict(vars(options))
    files, as_json, details, _ = map(settings.pop, ("file", "json", "details", "run"))
    paths = {flag: settings.pop(flag) for flag in saving.FLAGS}
    saving.check(paths, files)
    from predprey_fit.analysis import analyse

    table = files if len(files) > 1 else files[0]
    try:
        if prompt.can_ask():
            all_doubts = not as_json and prompt.was_typed()
            settings = _with_answers(table, settings, all_doubts=all_doubts)
        analysis = analyse(table, **settings)
    except Unsure as unsure:
        raise ValueError("\n".join(x.written() for x in unsure.questions)) from None
    except TypeError as error:
        if not options.reading:  # the parser has checked all else
            raise
        raise ValueError(f"In {options.reading!r}: {error}") from None
    if as_json:
        print(json.dumps(analysis.to_dict(), indent=2, allow_nan=False))
        for warning in analysis.warnings:
            print(f"predprey: warning: {plainly(warning)}", file=sys.stderr)
    else:
        print(analysis.report(details=details))
    saving.save(analysis, paths)


def _with_answers(
    table: Any, settings: dict[str, Any], *, all_doubts: bool
) -> dict[str, Any]:
    """Ask until the table can be read. One answer may settle or raise another doubt."""
    from predprey_fit.analysis import take_from

    asked: list[Question] = []
    while True:
        try:
            doubts = take_from(table, **settings).warnings
            questions = questions_in(doubts) if all_doubts else []
        except Unsure as unsure:
            questions = list(unsure.questions)
        if not (question := next((x for x in questions if x not in asked), None)):
            return settings
        asked.append(question)
        settings = prompt.ask(question, settings)
