"""Find the columns of prey offered and eaten, by their headings and their numbers.

Every way to read them is listed, with the support that the headings give it. One is
taken only if the numbers allow it and no other does as well. Otherwise we ask.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from predprey._checks import Floats
from predprey_fit.decide import vocabulary
from predprey_fit.decide.vocabulary import NAMED, POSSIBLE, TELLING, Claims, claims
from predprey_fit.questions import Answer, Question
from predprey_fit.read.sheet import Places, Sheet
from predprey_fit.reading import COUNTS
from predprey_fit.take.counts import offered_and_eaten
from predprey_fit.take.rows import MULTIPLY
from predprey_fit.wording import joined, quote

PAIRS = [("prey", "eaten"), ("prey", "remaining"), ("eaten", "remaining")]
WAYS = [*PAIRS, *((*roles, "dead") for roles in PAIRS[1:])]
WORDS = {"prey": "offered", "remaining": "left alive", "dead": "dead but uneaten"}
PLAIN = (
    "If none is, name the columns with --prey-column and --eaten-column. Or the "
    "table may need rewriting, with a row for each trial and one column for its count: "
    "put blocks or replicates one under another, turn it on its side, or add up parts."
)
# Slips in up to this share of rows do not rule a way out.
SLIPS = 0.25
MOST_ANSWERS, MOST_COLUMNS = 8, 30


class Way(NamedTuple):
    """One way to read the counts, its headings' support, and what it yields."""

    places: Places
    support: tuple[float, ...]
    is_telling: bool
    prey: Floats
    eaten: Floats

    def unlike(self, other: "Way") -> np.ndarray:
        """Mark the rows that the two read differently."""
        gaps = abs(self.prey - other.prey) + abs(self.eaten - other.eaten)
        return np.asarray(gaps > 0.5)

    def is_possible(self, depleted: bool) -> bool:
        """Say whether the prey vary, and some were eaten, but not all or more."""
        known = np.isfinite(self.prey + self.eaten)
        prey, eaten = self.prey[known], self.eaten[known]
        absurd = (eaten < 0) | ((eaten > prey) & depleted)
        varied = 10 * (eaten > 0).sum() > len(eaten) and np.ptp(prey)
        return bool(varied and (eaten != prey).any() and absurd.mean() <= SLIPS)


def find_counts(
    sheet: Sheet, claimed: Claims, free: Sequence[int], *, depleted: bool
) -> tuple[Places, list[Question]]:
    """Return the best columns for the counts, and a question if others could be."""
    named = {x: k for x in COUNTS for k, sure in claimed[x].items() if sure == NAMED}
    if any(named.keys() >= set(roles) for roles in WAYS):
        return named, []
    ways = [x for x in _ways(sheet, claimed, free) if named.keys() <= x.places.keys()]
    if not ways:
        return _by_numbers_alone(sheet, claimed, free, depleted)
    ways.sort(key=lambda way: (way.support, way.is_possible(depleted)), reverse=True)
    best, *ties = _offered_or_left(sheet, ways[0], named) if depleted else ways[:1]
    # The dead may account for a gap between the eaten and the survivors.
    tallied = {x.places.get("remaining") for x in ways if not x.unlike(best).any()}
    doubts: list[Way] = []
    for way in ways[1:]:
        is_new = all(way.unlike(x).any() for x in (best, *ties, *doubts))
        if not (is_new and way.is_possible(depleted)):
            continue
        # Two columns for one role tie. Two roles that nearly tally show only a slip.
        far = way.places.keys() == best.places.keys() or way.unlike(best).mean() > SLIPS
        if (far and way.support == best.support) or not best.is_possible(depleted):
            ties.append(way)
        elif way.is_telling and way.places.get("remaining", -1) not in tallied:
            doubts += [way] * bool(far or "prey" in way.places)
    if len(shown := [best, *ties, *doubts]) == 1:
        return best.places, []
    rows = np.flatnonzero(shown[1].unlike(best))
    text = (
        f"The counts can be read in ways that disagree, in {len(rows):,} of "
        f"{len(sheet.rows):,} rows (the first is row {sheet.rows[rows[0]]!r})."
    )
    text = f"{text} Which is right?" + f" {PLAIN}" * bool(ties)
    answers = [_answer(sheet, way.places) for way in shown[:MOST_ANSWERS]]
    return best.places, [Question(text, answers, assumed=not ties)]


def _ways(sheet: Sheet, claimed: Claims, free: Sequence[int]) -> Iterator[Way]:
    """Yield every way that the headings suggest."""
    numbers = cache(sheet.unchecked_numbers)
    for roles in WAYS:
        outcomes = [role for role in roles if role != "prey"]
        for columns in product(*(list(claimed[role])[:6] for role in outcomes)):
            own = dict(zip(outcomes, columns, strict=True))
            sure = {role: claimed[role][k] for role, k in own.items()}
            # "Eaten" outranks survivors, but a word such as "dead" does not.
            if (first := sure[outcomes[0]]) < TELLING or "eaten" not in own:
                first += POSSIBLE - max(claimed[outcomes[0]].values())
            first -= 0.1 * (sure.get("dead") == TELLING)  # they may count as eaten
            offers = [(own, (0, first, sure.get("remaining", 0)))]
            if "prey" in roles:
                found = _offers(sheet, claimed, free, columns[0]).items()
                offers = [({"prey": k} | own, (1, first, x)) for k, x in found]
            for places, support in offers:
                both = offered_and_eaten({x: numbers(k) for x, k in places.items()})
                telling = sure[outcomes[0]] >= TELLING and support[2] > POSSIBLE
                if len({*places.values()}) == len(places):
                    yield Way(places, support, telling, *both.values())


def _offers(
    sheet: Sheet, claimed: Claims, free: Sequence[int], outcome: int
) -> dict[int, float]:
    """Beside "aphids eaten", the prey may be "aphids", or set numbers of them."""
    offers, noun = dict(claimed["prey"]), vocabulary.nouns(sheet.headings[outcome])
    for k in free if NAMED not in offers.values() else ():
        if not (own := vocabulary.nouns(heading := sheet.headings[k])) & noun:
            continue
        if offers.get(k) == POSSIBLE:
            offers[k] += 0.25
        elif vocabulary.says_nothing(heading) and sheet.holds_numbers(k):
            x, y = map(sheet.unchecked_numbers, (k, outcome))
            if own < noun or (not offers and _is_planned(x, x + y)):
                offers[k] = POSSIBLE + 0.25 * (own < noun)
    return offers


def _offered_or_left(sheet: Sheet, best: Way, named: Places) -> list[Way]:
    """Beside the eaten, tell survivors from prey offered, which come in set numbers."""
    places = best.places
    k = places.get("prey", places.get("remaining", -1))
    doubtful = claims(sheet.headings[k]).get("remaining") == POSSIBLE
    if "eaten" not in places or "dead" in places or k in named.values() or not doubtful:
        return [best]
    x, eaten = sheet.unchecked_numbers(k), {"eaten": places["eaten"]}
    offered = best._replace(places={"prey": k} | eaten, prey=x)
    left = best._replace(places=eaten | {"remaining": k}, prey=x + best.eaten)
    if not offered.is_possible(depleted=True) or _is_planned(left.prey, x):
        return [left]
    if _is_planned(x, left.prey) == ("prey" in places):  # as the heading suggests
        return [best]
    return [offered, left]


def _is_planned(values: Floats, other: Floats) -> bool:
    """Say whether some counts have clearly fewer levels than others, or rounder."""
    levels = [np.unique(x[np.isfinite(x)]) for x in (values, other)]
    is_round = [np.gcd.reduce(x.clip(0, 1e12).astype(int)) > 1 for x in levels]
    fewer = len(levels[0]) / max(len(levels[1]), 1)
    return bool(fewer < 0.8 or (fewer <= 1 and is_round[0] > is_round[1]))


def _answer(sheet: Sheet, places: Places) -> Answer:
    parts = [f"{sheet.title(k)} is {WORDS.get(x, x)}" for x, k in places.items()]
    settings = {f"{role}_column": sheet.name(k) for role, k in places.items()}
    return Answer(joined(parts), settings)


def _by_numbers_alone(
    sheet: Sheet, claimed: Claims, free: Sequence[int], depleted: bool
) -> tuple[Places, list[Question]]:
    """Offer the pairs of columns in which one rises with the other."""
    known = {x: max(own, key=own.__getitem__) for x, own in claimed.items() if own}
    places = next(({x: known[x]} for x in COUNTS[:3] if x in known), {})
    what = "eaten" if "prey" in places else "offered"
    text = f"Of {sheet.present()}, no heading is known to mean the prey {what}."
    numbers = {k: sheet.unchecked_numbers(k) for k in places.values()}
    for k in free[:MOST_COLUMNS]:
        heading = sheet.with_unit(k)
        if "eaten" in claims(heading) and not any(sheet.labels(k)):
            raise ValueError(f"The column {quote(heading)} is empty. Fill it in.")
        if not vocabulary.is_no_count(heading):
            x = sheet.unchecked_numbers(k)
            if sheet.holds_numbers(k) and sum(np.diff(x) == 1) < 0.6 * len(x):  # no IDs
                numbers[k] = x
        elif vocabulary.is_outcome(heading) and MULTIPLY not in text:
            text += f" {quote(heading)} is no count for a trial and all its predators."
            text += f" {MULTIPLY}"
    others = {k for k in free if not vocabulary.says_nothing(sheet.headings[k])}
    others -= {*places.values()}
    named = [k for role, k in places.items() if claimed[role][k] == NAMED]
    rises, likely = pd.DataFrame(numbers).corr(), {}
    for k, other in permutations(numbers, 2):
        x, y = numbers[k], numbers[other]
        odd = [(y > x).mean() > SLIPS and depleted, not _is_planned(x, y)]
        odd += [c in others for c in (k, other)]
        odd += [not {*places.values()} <= {k, other}]
        if rises[k][other] > 0.1 and (y <= x).any():
            likely[k, other] = rises[k][other] - 0.3 * sum(odd)
    answers = [
        _answer(sheet, way)
        for k, other in sorted(likely, key=likely.__getitem__, reverse=True)
        for way in ({"prey": k, "eaten": other}, {"prey": k, "remaining": other})
        if all(way.get(x) == c for x, c in places.items() if c in (*named, k, other))
    ][:MOST_ANSWERS]
    if not answers:
        raise ValueError(f"{text} {PLAIN.replace('none is', 'one does')}")
    return places, [Question(f"{text} Which is right? {PLAIN}", answers)]
