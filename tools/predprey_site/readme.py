"""Write the README's conclusions and totals from the reports' stored output.

`make outputs` runs this, once it has stored that output.
"""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from predprey._files import write_whole
from predprey._paths import BOOK
from predprey.book._records import BASES, VERDICTS, Conclusion
from predprey.book._verdict_box import BAR, MARK
from predprey_site.contents import studies
from predprey_site.listings import table

START, END = "<!-- `make outputs` writes from here -->", "<!-- to here -->"
TOTALS = """\
Of {total} independent checks, {reproduced} are reproduced and {differs} differ. \
They involve no choice of ours made to
match them, though many share a data set. The other checks are weaker evidence:
{others} and {last}.
The [scorecard page](chapters/scorecard.md) defines these,
and the build writes every row to `_build/html/scorecard.csv`."""


def current_readme(top: Path) -> str:
    """Return the README, with the part between `START` and `END` brought up to date."""
    before, _, rest = (top / "README.md").read_text("utf-8").partition(START)
    if END not in rest:
        raise ValueError(f"README.md must have the line {START}, and later {END}.")
    conclusions, rows = [], []
    for study in studies(top):
        report = f"chapters/reports/{study.path.name}"
        link = f"[{study.about.paper}]({report})"
        for line in _stored_lines(top / report):
            parts = line.removeprefix(MARK).split(BAR)
            if line.startswith(MARK):
                each = Conclusion(*parts)
                conclusions.append([link, each.statement, each.status])
                link = ""
            elif len(parts) > 2 and parts[0] in VERDICTS and parts[1] in BASES:
                rows.append((parts[0], parts[1]))
    listed = table(["Study", "Conclusion", "Status"], conclusions)
    after = rest.partition(END)[2]
    return f"{before}{START}\n\n{listed}\n\n{_totals(rows)}\n\n{END}{after}"


def _stored_lines(report: Path) -> Iterator[str]:
    """Give the lines that `Scorecard.show` stored: the conclusions, then the rows."""
    for cell in json.loads(report.read_text("utf-8"))["cells"]:
        for output in cell.get("outputs", []):
            text = "".join(output.get("data", {}).get("text/plain", ""))
            if text.startswith(MARK):
                yield from text.splitlines()


def _totals(rows: list[tuple[str, str]]) -> str:
    verdicts = Counter(verdict for verdict, basis in rows if basis == "independent")
    bases = Counter(basis for _, basis in rows)
    *others, last = (
        f"{bases[basis]} {basis}"
        for basis in BASES
        if basis not in ("independent", "none")
    )
    return TOTALS.format(
        total=verdicts.total(),
        reproduced=verdicts["reproduced"],
        differs=verdicts["differs"],
        others=", ".join(others),
        last=last,
    )


if __name__ == "__main__":
    write_whole(BOOK / "README.md", current_readme(BOOK))
