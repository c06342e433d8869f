"""Find the columns of prey offered and eaten, by their headings and their numbers.

Every way to read them is listed, with the support that the headings give it. One is
taken only if the numbers allow it and no other does as well. Otherwise we ask.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from predprey._checks import Floats
from predprey_fit.decide.vocabulary import (
    MEASURE,
    NAMED,
    POSSIBLE,
    TELLING,
    USUAL,
    Claims,
    claims,
    is_no_count,
    is_outcome,
    nouns,
)
from predprey_fit.questions import Answer, Question
from predprey_fit.read.headings import has
from predprey_fit.read.sheet import Places, Sheet
from predprey_fit.reading import COUNTS
from predprey_fit.take.counts import offered_and_eaten
from predprey_fit.take.rows import MULTIPLY
from predprey_fit.wording import joined, quote

WAYS = (
    ("prey", "eaten"),
    ("prey", "remaining"),
    ("prey", "remaining", "dead"),
    ("eaten", "remaining"),
    ("eaten", "remaining", "dead"),
)
WORDS = {"prey": "offered", "remaining": "left alive", "dead": "dead but uneaten"}
PLAIN = (
    "Each trial needs a row of its own, so put any replicates or tables that stand "
    "side by side one under another. The headings 'prey_offered' and 'prey_eaten' need "
    "no guess, and --prey-column, --eaten-column or --remaining-column names any other."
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
        return np.asarray(
            abs(self.prey - other.prey) + abs(self.eaten - other.eaten) > 0.5
        )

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
    shown = _offered_or_left(sheet, ways[0], named) if depleted else ways[:1]
    best, tied = shown[0], len(shown) > 1
    # The dead may account for a gap between the eaten and the survivors.
    tallied = {x.places.get("remaining") for x in ways if not x.unlike(best).any()}
    for way in (x for x in ways[1:] if x.is_possible(depleted)):
        # Two columns for one role tie. Two roles that nearly tally show only a slip.
        slips = SLIPS * (way.places.keys() != best.places.keys())
        differs = way.unlike(best).mean() > slips
        if not all(way.unlike(x).any() for x in shown) or way.places == best.places:
            continue
        if way.support[0] < ways[0].support[0] and (tied or not differs):
            continue
        if (way.support == best.support and differs) or not best.is_possible(depleted):
            shown, tied = [*shown, way], True
        elif way.places.get("remaining", -1) not in tallied and (
            tied or way.is_telling
        ):
            shown.append(way)
    if len(shown) == 1:
        return best.places, []
    rows = np.flatnonzero(shown[1].unlike(best))
    text = (
        f"The counts can be read in ways that disagree, in {len(rows):,} of "
        f"{len(sheet.rows):,} rows (the first is row {sheet.rows[rows[0]]!r})."
    )
    text = f"{text} {PLAIN} Which is right?" if tied else f"{text} Which is right?"
    answers = [_answer(sheet, way.places) for way in shown[:MOST_ANSWERS]]
    return best.places, [Question(text, answers, assumed=not tied)]


def _ways(sheet: Sheet, claimed: Claims, free: Sequence[int]) -> Iterator[Way]:
    """Yield every way that the headings suggest."""
    numbers = cache(sheet.unchecked_numbers)
    for roles in WAYS:
        outcomes = [role for role in roles if role != "prey"]
        for columns in product(*(list(claimed[role])[:6] for role in outcomes)):
            role, k = outcomes[0], columns[0]
            # "Eaten" outranks survivors, but a word such as "dead" does not.
            sure = claimed[role][k]
            if role != "eaten" or sure < TELLING:
                sure += POSSIBLE - max(claimed[role].values())
            if "dead" in roles:  # which may or may not count as eaten
                sure -= 0.1 * (claimed["dead"][columns[-1]] == TELLING)
            offers = {-1: claimed["remaining"].get(columns[1 % len(columns)], 0)}
            if "prey" in roles:
                offers = _offers(sheet, claimed, free, k)
            for prey, support in offers.items():
                used = [prey, *columns][prey < 0 :]
                if len(set(used)) == len(used):
                    places = dict(zip(roles, used, strict=True))
                    both = offered_and_eaten({x: numbers(places[x]) for x in roles})
                    telling = min(claimed[x][places[x]] for x in outcomes) >= TELLING
                    telling &= prey < 0 or support > POSSIBLE
                    yield Way(
                        places, (prey >= 0, sure, support), telling, *both.values()
                    )


def _offers(
    sheet: Sheet, claimed: Claims, free: Sequence[int], outcome: int
) -> dict[int, float]:
    """Beside "aphids eaten", the prey may be "aphids", or set numbers of them."""
    offers, noun = dict(claimed["prey"]), nouns(sheet.headings[outcome])
    for k in free if NAMED not in offers.values() else ():
        if not (own := nouns(heading := sheet.headings[k])) & noun:
            continue
        if offers.get(k) == POSSIBLE:
            offers[k] += 0.25
        elif not claims(heading) and sheet.holds_numbers(k):
            x, y = map(sheet.unchecked_numbers, (k, outcome))
            counted = not (has(MEASURE, heading) or is_outcome(heading))
            if counted and (own < noun or (not offers and _is_planned(x, x + y))):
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
    for k in free:
        if claims(sheet.headings[k]).get("eaten") == USUAL and not any(sheet.labels(k)):
            empty = f"The column {sheet.title(k)} is empty."
            raise ValueError(f"{empty} Fill in the count for each trial.")
    shares = [k for k in free if is_no_count(sheet.with_unit(k))]
    usable = [k for k in free if k not in shares and sheet.holds_numbers(k)]
    columns = dict.fromkeys([*places.values(), *usable[:MOST_COLUMNS]])
    numbers, likelihood = {k: sheet.unchecked_numbers(k) for k in columns}, {}
    for pair in permutations(columns, 2):
        x, y = (numbers[k] for k in pair)
        x, y = x[both := np.isfinite(x + y)], y[both]
        if len(x) > 1 and np.ptp(x) and np.ptp(y):
            odd = sum(
                k not in places.values() and has(MEASURE, sheet.headings[k])
                for k in pair
            )
            odd += int((y > x).mean() > SLIPS and depleted) + int(
                (np.diff(x) == 1).all()
            )
            odd += int((np.diff(y) == 1).all()) - int(_is_planned(x, y))
            likelihood[pair] = np.corrcoef(x, y)[0, 1] - 0.3 * odd
    answers = [
        _answer(sheet, way)
        for k, other in sorted(likelihood, key=likelihood.__getitem__, reverse=True)
        for way in ({"prey": k, "eaten": other}, {"prey": k, "remaining": other})
        if places.items() <= way.items() and likelihood[k, other] > -0.3
    ]
    what = "eaten" if "prey" in places else "offered"
    said = [
        f"The table has {sheet.present()}, with no column of prey {what} that we know."
    ]
    if shares and not places.keys() - {"prey"}:
        said.append(
            f"{quote(sheet.with_unit(shares[0]))} is no count for the whole trial."
        )
        said.append(f"Convert it to that, and rename it. {MULTIPLY}")
    if not answers:
        raise ValueError(" ".join([*said, PLAIN]))
    text = " ".join([*said, PLAIN, "Is one of these right?"])
    return places, [Question(text, answers[:MOST_ANSWERS])]
