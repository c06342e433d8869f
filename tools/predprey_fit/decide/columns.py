"""Find the columns of prey offered and eaten: by their headings and their numbers.

Each way to read them is listed, with how well the headings support it. One is taken
only if the numbers allow it and no other does as well. Otherwise the user is asked.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from predprey._checks import Floats
from predprey_fit.decide.vocabulary import (
    POSSIBLE,
    TELLING,
    claims,
    is_no_count,
    nouns,
)
from predprey_fit.questions import Answer, Question
from predprey_fit.read.headings import has
from predprey_fit.read.numbers import is_gap
from predprey_fit.read.sheet import Places, Sheet
from predprey_fit.reading import COUNTS, Reading
from predprey_fit.take.counts import offered_and_eaten
from predprey_fit.take.rows import MULTIPLY
from predprey_fit.wording import joined

WAYS = (
    ("prey", "eaten"),
    ("prey", "remaining"),
    ("prey", "remaining", "dead"),
    ("eaten", "remaining"),
)
WORDS = {"prey": "offered", "remaining": "left alive", "dead": "dead but uneaten"}
PLAIN = (
    "If none is right, give each trial a row of its own, with its counts under "
    "'prey_offered' and 'prey_eaten'."
)
# Slips in up to this share of rows do not rule a reading out.
SLIPS = 0.25
NAMED, MOST_ANSWERS = 9, 12
Claims = Mapping[str, Mapping[int, float]]


class Way(NamedTuple):
    """One way to read the counts. `support` is that of the outcome, then the prey."""

    places: Places
    support: tuple[float, ...]
    prey: Floats
    eaten: Floats

    def differs(self, other: "Way") -> float:
        """Return the share of rows that the two read differently."""
        gaps = abs(self.prey - other.prey) + abs(self.eaten - other.eaten)
        return float((gaps > 0.5).sum() / max(np.isfinite(gaps).sum(), 1))


def column_claims(sheet: Sheet, roles: Mapping[int, str], said: Reading) -> Claims:
    """Return each role's columns, and how surely each is meant."""
    found: dict[str, dict[int, float]] = {}
    of_means = any(has("mean", heading) for heading in sheet.headings)
    for k, heading in enumerate(sheet.headings):
        if k in roles or is_no_count(sheet.units[k]):
            continue
        # Beside a better name, these are a sample size and a probability.
        less = 0.5 * (heading in ("n", "p") or (heading == "N" and of_means))
        for role, sure in claims(heading).items():
            if role not in said.absent and (role == "time" or sheet.holds_numbers(k)):
                found.setdefault(role, {})[k] = sure - less
    return found | {role: {k: NAMED} for k, role in roles.items()}


def find_counts(
    sheet: Sheet, roles: Mapping[int, str], said: Reading
) -> tuple[Places, list[Question]]:
    """Return the best columns for the counts, and a question if others could be."""
    claimed = column_claims(sheet, roles, said)
    named = {role: k for k, role in roles.items() if role in COUNTS}
    if any(named.keys() >= set(way) for way in WAYS):
        return named, []
    ways = [x for x in _ways(sheet, roles, claimed) if named.keys() <= x.places.keys()]
    ways = [x for x in ways if said.depleted or "remaining" not in x.places]
    if not ways:
        return _ask_for_missing(sheet, roles, claimed)
    possible = [way for way in ways if _possible(way, said)] or ways
    ways.sort(key=lambda way: (way.support, _among(way, possible)), reverse=True)
    best, *others = ways

    rivals, tied = [], not _among(best, possible)
    if "remaining" in claims(sheet.headings[best.places.get("prey", -1)]) or (
        "prey" not in best.places
    ):
        best, rivals, tied = _offered_or_left(sheet, best, claimed)
    # The dead may account for a gap between the eaten and the survivors.
    tallied = {x.places.get("remaining") for x in others if not x.differs(best)}
    for way in others:
        known = any(not way.differs(x) for x in (best, *rivals))
        if known or not _among(way, possible):
            continue
        if way.support == best.support and way.differs(best) > SLIPS * (
            way.places.keys() != best.places.keys()
        ):
            rivals, tied = [*rivals, way], True
        elif tied or (
            min(claimed[x].get(k, 0) for x, k in way.places.items()) >= TELLING
            and way.places.get("remaining", -1) not in tallied
        ):
            rivals.append(way)
    if not rivals:
        return best.places, []
    answers = [_answer(sheet, way.places) for way in [best, *rivals][:MOST_ANSWERS]]
    text = "The counts can be read in ways that disagree. Which is right?"
    return best.places, [
        Question(f"{text} {PLAIN}" if tied else text, answers, not tied)
    ]


def _ways(sheet: Sheet, roles: Mapping[int, str], claimed: Claims) -> Iterator[Way]:
    """Yield every reading that the headings suggest."""
    numbers = {
        k: sheet.unchecked_numbers(k) for x in COUNTS for k in claimed.get(x, ())
    }
    likeliest = {role: max(claimed.get(role, {0: 0}).values()) for role in COUNTS}
    for way in WAYS:
        outcomes = (list(claimed.get(role, ()))[:6] for role in way if role != "prey")
        for columns in product(*outcomes):
            places = dict(zip([x for x in way if x != "prey"], columns, strict=True))
            role, k = next(iter(places.items()))
            # A word such as "dead" or "final" says less than "eaten" does.
            sure = claimed[role][k] if role == "eaten" else 0
            if sure < TELLING:
                sure = POSSIBLE + claimed[role][k] - likeliest[role]
            offers = _offers(sheet, roles, claimed, k) if "prey" in way else {-1: 0.0}
            for column, support in offers.items():
                if column in columns or len(set(columns)) < len(columns):
                    continue
                if column >= 0 and column not in numbers:
                    numbers[column] = sheet.unchecked_numbers(column)
                own = {"prey": column} | places if column >= 0 else places
                counts = offered_and_eaten({x: numbers[c] for x, c in own.items()})
                yield Way(own, (column >= 0, sure, support), *counts.values())


def _offers(
    sheet: Sheet, roles: Mapping[int, str], claimed: Claims, outcome: int
) -> Mapping[int, float]:
    """Beside "aphids eaten", the prey are likeliest "aphid density" or "aphids"."""
    offers, noun = dict(claimed.get("prey", {})), nouns(sheet.headings[outcome])
    for k, heading in enumerate(sheet.headings if NAMED not in offers.values() else ()):
        if k not in roles and (own := nouns(heading)) & noun:
            if own < noun and not claims(heading) and sheet.holds_numbers(k):
                offers[k] = POSSIBLE
            if offers.get(k) == POSSIBLE:
                offers[k] += 0.25
    return offers


def _possible(way: Way, said: Reading) -> bool:
    """Say whether the prey vary, and some were eaten, but seldom more than offered."""
    known = np.isfinite(way.prey + way.eaten)
    prey, eaten = way.prey[known], way.eaten[known]
    absurd = (eaten < 0) | ((eaten > prey) & said.depleted)
    return bool(eaten.any() and np.ptp(prey) and absurd.mean() <= SLIPS)


def _among(way: Way, ways: Sequence[Way]) -> bool:
    return any(way is each for each in ways)


def _offered_or_left(
    sheet: Sheet, best: Way, claimed: Claims
) -> tuple[Way, list[Way], bool]:
    """Beside the eaten, tell survivors from prey offered, which come in set numbers."""
    k = best.places.get("prey", best.places.get("remaining", -1))
    if "eaten" not in best.places or NAMED in (
        claimed[x][k] for x in COUNTS if k in claimed.get(x, ())
    ):
        return best, [], False
    column, eaten = sheet.unchecked_numbers(k), best.places["eaten"]
    offered = best._replace(places={"prey": k, "eaten": eaten}, prey=column)
    left = best._replace(
        places={"eaten": eaten, "remaining": k}, prey=column + best.eaten
    )
    if (best.eaten > column).mean() > SLIPS or _is_planned(left.prey, column):
        return left, [], False
    planned, claims_prey = _is_planned(column, left.prey), "prey" in best.places
    if planned == claims_prey:
        return (offered if planned else left), [], False
    return offered, [left], True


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


def _ask_for_missing(
    sheet: Sheet, roles: Mapping[int, str], claimed: Claims
) -> tuple[Places, list[Question]]:
    """Offer every column of numbers for the counts that no heading names."""
    best = {
        x: max(claimed[x], key=claimed[x].__getitem__) for x in COUNTS if x in claimed
    }
    outcome = next((x for x in ("eaten", "remaining") if x in best), "")
    places = {x: best[x] for x in ["prey" if "prey" in best else outcome] if x}
    free = [
        k for k in sheet.unused(places) if roles.get(k) in (None, "labels", "unused")
    ]
    shares = [k for k in free if is_no_count(sheet.with_unit(k))]
    numeric = [k for k in free if k not in shares and sheet.holds_numbers(k)]
    numeric.sort(key=lambda k: bool(claims(sheet.headings[k])))
    if "prey" in places:
        prey = sheet.unchecked_numbers(places["prey"])
        numeric.sort(key=lambda k: (sheet.unchecked_numbers(k) > prey).mean() > SLIPS)

    hints = [f"{sheet.title(k)} is no count for the whole trial." for k in shares[:2]]
    hints += [f"Convert it to that, and rename it. {MULTIPLY}"] * bool(shares)
    for k in free:
        if claims(sheet.headings[k]).keys() & {*COUNTS} and not sheet.holds_numbers(k):
            empty = all(map(is_gap, sheet.columns[k]))
            fault = (
                "is empty. Fill in its counts" if empty else "holds no plain numbers"
            )
            hints.append(f"{sheet.title(k)} {fault}.")
    questions = []
    for ways, what in {("prey",): "offered", ("eaten", "remaining"): "eaten"}.items():
        if places.keys() & set(ways):
            continue
        text = f"No heading says which column holds the prey {what}."
        if not numeric:
            only = f"The table has only {sheet.present()}."
            raise ValueError(
                " ".join(
                    [text, only, *hints, PLAIN.replace("If none is right, g", "G")]
                )
            )
        answers = [_answer(sheet, {x: k}) for x in ways for k in numeric[:MOST_ANSWERS]]
        questions.append(Question(" ".join([text, *hints, PLAIN]), answers))
    return places, questions
