"""Decide what became of eaten prey: by the user's word, or a column "supply"."""

from predprey_fit.questions import Answer, Question, Unsure
from predprey_fit.read.headings import folded, has
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import CHOICES
from predprey_fit.take.counts import Counts
from predprey_fit.warning_types import Caution
from predprey_fit.wording import quote, row_name

HOSTS, REPLACING = r"parasit[io]|mumm|\bhosts?\b|wasp", "replac|replen|^supply$"


def find_supply(sheet: Sheet, given: str | None) -> tuple[str | None, list[str]]:
    """Return what is said of it, if anything, and any warning. Ask if rows differ."""
    columns = [k for k, x in enumerate(sheet.headings) if folded(x) == "supply"]
    labels = sheet.labels(columns[0]) if columns else []
    first: dict[str | None, int] = {}
    for position, label in enumerate(labels):
        word = folded(label).replace("ized", "ised")
        first.setdefault(word if word in CHOICES["prey"] else None, position)
    if len({kind or "depleted" for kind in first}) < 2:
        own = next(iter(first), None)
        text = f"The column 'supply' says {own}, but the rows are fitted as {given}."
        return given or own, [Caution(text)] * bool(given and own and given != own)
    cells = [(labels[k] or "NA", row_name(sheet.rows[k])) for k in first.values()]
    mixed = " but ".join(f"{quote(label)} in row {row}" for label, row in cells[:2])
    problem = f"The supply of prey is {mixed}."
    if given:
        return given, [Caution(f"{problem} As asked, all rows are fitted as {given}.")]
    answers = [Answer(f"Only {quote(x)}", {"where": [f"supply={x}"]}) for x, _ in cells]
    answers += [Answer(f"All, as {x}", {"prey": x or "depleted"}) for x in first if x]
    text = (
        f"{problem} Prey that are replaced, as in the disc game, and prey that run "
        "down, as in the paper practical, need separate fits. Which are to be fitted?"
    )
    raise Unsure(Question(text, answers))


def ask_of_supply(counts: Counts) -> list[Question]:
    """Ask, if a heading hints that the prey did not simply run down."""
    sheet, text = counts.sheet, "Could a host be attacked twice, as by a parasitoid?"
    filled = [x for k, x in enumerate(sheet.headings) if any(sheet.labels(k))]
    other = "parasitised"
    if not any(has(HOSTS, heading) for heading in filled):
        text, other = "Were eaten prey replaced?", "replaced"
        if "remaining" in counts.places or not any(has(REPLACING, x) for x in filled):
            return []
    answers = [Answer("No", {"prey": "depleted"}), Answer("Yes", {"prey": other})]
    return [Question(text, answers, assumed=True)]
