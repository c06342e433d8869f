"""What a column's heading says that it holds, and which headings a caller wants."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from predprey_fit.wording import option

QUALIFIER = re.compile(r"([(\[{/]|[\W_]per[\W_]).*")
FILLERS = {"count", "initial", "mean", "no", "num", "number", "of", "total"}
UNITS = {"d", "day", "days", "h", "hour", "hours", "hr", "hrs", "ind", "l", "m2", "mg"}
UNITS |= {"min", "mins", "minutes", "ml", "s", "sec", "seconds", "weeks", "cm2"}
SPREAD = re.compile(r"\b(se|sd|sem)\b")
ROLES = ("prey", "predators", "eaten", "remaining", "time")
# For each role, the heading or number that the user gave, or "" for no column.
Chosen = Mapping[str, str | None]
# How surely a heading names a role: it is a usual name, it has a telling word in it, or
# it will do when nothing else does.
USUAL, TELLING, POSSIBLE = 3, 2, 1

CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
LOGGED = r"\b(log|ln)"
DIVISOR = r"(pred\w*|capita|ind\w*|h|hr|hour|d|day|min\w*|s|sec\w*)"
NOT_A_TOTAL = (
    rf"%|percent|\bprop|fraction|\brate|{LOGGED}"
    rf"|(\bper|/)[\s.]*{DIVISOR}\b|\b{DIVISOR}\s*\^?[-−]1"
)
SHARE = r"\b(p|pct|perc?|frac)( |(?=eaten|kill|cons|surv|paras|dead))|ratio|percapita"
EATEN = r"eat(en|s?\b)|kill|consum(?!er)|parasiti[sz]|predated|preyed|attacked|captur"
EATEN += r"|ingest|caught"
DEAD = r"dead|died|death|\b(lost|missing|taken|predation|n ?[ac]|n ?par\w*)\b"
LEFT = rf"remain|\brem\b|left|surviv|\bsurv\b|alive|\b(un|not ?|non ?)({EATEN})"
AT_END = r"final|\bend|end\b|after|\blive\b|living|recover|\bn ?[tf]\b"
AT_START = r"init|start|begin|before|offer|provided|supplied|stock|added|introduced"
AT_START += r"|\b[nr] ?(0|i)\b|^[nr] ?o$"
DENSITY = r"dens|abund|\bconc|\bprey|prey\b|\bhosts?\b|resource"
PREDATOR = r"pred(?!ated|ation|ict)|parasitoid|consumer|forager"
UNHUNTED = r"control|ctrl|\bctl\b|\bwithout (?!repl)"
UNHUNTED += rf"|({EATEN}|{DEAD}|{LEFT}|mortal).* no ({PREDATOR})"
SPACE = r"([mµμ]?l|lit(re|er)|[cd]?m\^?[23])"
PER_SPACE = rf"(\bper|/)[\s.]*{SPACE}\b|\b([mµμ]?l|[cd]?m)\s*\^?[-−][123]"
COUNT = r"\b(n|no|nb|nr|num\w*|count|total)\b|^#|^n(o|um)?(pred|paras)|dens|abund"
COUNT += r"|(num|number|count)\b"
MEASURE = r"\b(mm|cm|m?g|id|spp?|wt)\b|species|length|mass|size|weight|width|temp|\bage"
MEASURE += r"|stage|instar|\bsex|type|\b(rep|trial|block|tank|arena) ?(no|num\w*)?$"
GROUP_SIZE = r"\b(group|shoal|flock) ?size"
# Such as "Female no.", which names an animal.
SERIAL = r"\w (no|nr|#)$"
REMARKS = r"\b(notes?|comments?|remarks?|observations?)\b"
UNIT = r"\b(tank|arena|cage|dish|jar|vial|beaker|container|mesocosm|id|individual)\b"
DURATION = r"elapsed|durat|exposure|time|\bdur\b|hours?\b|hrs?\b|\bmin(ute)?s\b|minutes"
DURATION += r"|days\b|seconds|\bsecs\b|\bperiod|(trial|exp\w*) ?length"
OTHER_TIME = (
    r"of day|start|\bend|end\b|stop|finish|clock|date|stamp|handl|search|attack"
)
BEFORE_TRIAL = r"starv|acclim|since|without|depriv|hunger|fast(ed|ing)|captiv|holding"
BEFORE_TRIAL += r"|\bheld|\bin (the )?lab|\brear"
OTHER_TIME += rf"|latenc|photo|light|\bage|\bto\b|first|point|step|{BEFORE_TRIAL}"
# Labels of trials that had no predator.
CONTROL = r"(.*[\W_])?(controls?|ctrl|ctl|cont)([\W_\d].*)?"
ABSENT = r"(no|without|zero|non?)[\W_]*(pred|parasitoid|consumer)\w*|predator[\W_]*free"
NO_PREDATOR = re.compile(rf"\s*({CONTROL}|{ABSENT}|none|absent|no)\s*", re.IGNORECASE)

# For each role: its usual names, without units or words such as "number of"; and what
# in a heading rules those out.
USUAL_NAMES = {
    "prey": (
        "prey density n n0 noffered nprey offered preydensity preyoffered",
        rf"{LOGGED}|remain|left|final|alive|surviv|eaten|killed|consumed|\bmg\b",
    ),
    "predators": (
        "predators npred npredator npredators p p0 pred predator predatordensity",
        rf"{LOGGED}|\b(mm|cm|m?g|id|species|length|mass|size)\b",
    ),
    "eaten": (
        "eaten consumed killed nconsumed ne neaten nkilled preyconsumed preyeaten "
        "preykilled",
        rf"\b(not|non) ({EATEN})",
    ),
    "time": (
        "time duration exposuretime feedingtime trialduration triallength trialtime",
        rf"{LOGGED}|of day|start|end|clock",
    ),
    "remaining": ("", ""),
}


@dataclass(frozen=True)
class Request:
    """How to know the table wanted, and the user's answers where a file is ambiguous.

    `named` counts the wanted columns among some headings, and a sheet with `enough` of
    them could be the table. `has_options` says that the caller lets users give the
    answers, so that a message may suggest it. `placed` counts the columns that the user
    has given by number. A table of names leaves the space out of `separators`.
    """

    named: Callable[[list[str]], int]
    enough: int
    sheet: str | None = None
    decimal: str | None = None
    has_options: bool = False
    placed: int = 0
    separators: str = ",;\t "

    def score(self, cells: Sequence[object]) -> int:
        """Count the wanted columns that this row would name, were it the header."""
        return self.named([cell if isinstance(cell, str) else "" for cell in cells])

    def or_else(self, action: str, argument: str) -> str:
        """Return a clause that offers an option as a second remedy."""
        return f", or {action} with {option(argument)}" if self.has_options else ""


def matches(wanted: str, headings: Sequence[str]) -> list[int]:
    """Return the positions of the headings that are `wanted`, as closely as any is."""
    for simplify in (str.strip, folded, stem):
        target = simplify(wanted)
        found = [k for k, text in enumerate(headings) if simplify(text) == target]
        if target and found:
            return found
    return []


def folded(heading: str) -> str:
    """Return text without its case, odd forms of letters or extra spaces."""
    return " ".join(unicodedata.normalize("NFKC", heading).casefold().split())


@lru_cache(4096)
def stem(heading: str) -> str:
    """Reduce "No. of prey (per m²)" to "prey"."""
    text = folded(heading[:200])
    if SPREAD.search(text):
        return text
    words = re.findall(r"[^\W_]+", QUALIFIER.sub("", text))
    while len(words) > 1 and words[-1] in UNITS | {"in"}:
        words.pop()
    return "".join([word for word in words if word not in FILLERS] or words)


def roles_named(chosen: Chosen, row: list[str]) -> int:
    """Count the roles that a row of headings could fill."""
    # A column given by its position must not match a count in some row of data.
    names = {r: x for r, x in chosen.items() if x and not is_position(x, len(row))}
    filled = {
        "eaten" if role == "remaining" else role
        for role in ROLES
        if (
            (role in names and matches(names[role], row))
            or any(sureness(role, heading) for heading in row)
        )
    }
    return len(filled)


def is_position(name: str, width: int) -> bool:
    """Say whether a name could be the number of a column."""
    return name.isdecimal() and 0 < int(name) <= width


@lru_cache(16384)
def sureness(role: str, heading: str) -> int:
    """Return how surely a heading names a role, or 0 if it does not."""
    names, unless = USUAL_NAMES[role]
    stems = {stem(heading), stem(CAMEL.sub(" ", heading))}
    if stems & set(names.split()) and not re.search(unless, _plain(heading)):
        return USUAL
    if SPREAD.search(words(heading)) or has(LOGGED, heading):
        return 0
    if role == "time":
        if has(r"^t (h|hrs?|d|days?|min|s|sec)$", heading):
            return TELLING
        name = QUALIFIER.sub("", heading)
        other = f"{OTHER_TIME}|{EATEN}|{LEFT}|{DEAD}|dens"
        return TELLING if has(DURATION, name) and not has(other, heading) else 0
    if has(MEASURE, heading) or has(r"time|date|handl", heading):
        return 0
    if role == "predators":
        counted = has(COUNT, heading) or has(rf"({PREDATOR})\w*s\b|{AT_START}", heading)
        prey = has(f"{EATEN}|{LEFT}|{DEAD}|{AT_END}|prey|ratio", heading)
        return TELLING if has(PREDATOR, heading) and counted and not prey else 0
    if not_a_total(heading) or has(SHARE, heading):
        return 0
    return _as_prey_count(role, heading)


def _as_prey_count(role: str, heading: str) -> int:
    if has(PREDATOR, heading) and not has(f"by ({PREDATOR})", heading):
        return 0
    for pattern, meant, sure in [
        (r"survival|partial|partly|(dead|kill).*\b(un|not ?)(eat|cons)", "", 0),
        (LEFT, "remaining", TELLING),
        (rf"{EATEN}|\bn ?e\b", "eaten", TELLING),
        (DEAD, "eaten", POSSIBLE),
        (AT_END, "remaining", POSSIBLE),
        (AT_START, "prey", TELLING),
        (rf"{DENSITY}|^(no|nb|number)( of)? [^\W\d]", "prey", POSSIBLE),
    ]:
        # "Alive at start" is the number offered.
        if has(pattern, heading) and not (pattern == LEFT and has(AT_START, heading)):
            return sure if role == meant else 0
    return 0


def not_a_total(heading: str) -> bool:
    """Say whether a heading is that of a share, a rate or a logarithm."""
    return bool(re.search(NOT_A_TOTAL, _plain(heading)))


def is_share(heading: str) -> bool:
    """Say whether a heading is that of a proportion or a percentage."""
    named = re.search(r"%|percent|\bprop|fraction|survival", _plain(heading))
    return bool(named) or has(SHARE, heading)


def is_concentration(heading: str) -> bool:
    """Say whether a heading's unit is a number per volume or area."""
    return bool(re.search(PER_SPACE, _plain(heading)))


def is_outcome(heading: str) -> bool:
    """Say whether a column holds a result of the trial, and not a condition of it."""
    result = rf"{EATEN}|{LEFT}|{DEAD}|final|\bend\b|mortal|handl|attack|^n$|\b(se|sd)\b"
    return has(rf"{result}|^(prop\w*|percent\w*|rate|ratio)$|\bfed$", heading)


def animal(heading: str) -> set[str]:
    """Return the words of a heading that may name the animal, in the singular."""
    known = (
        f"{EATEN}|{LEFT}|{DEAD}|{AT_END}|{AT_START}|{DENSITY}|{COUNT}|^(of|per|mean)$"
    )
    found = words(QUALIFIER.sub("", heading)).split()
    return {word.rstrip("s") for word in found if not re.search(known, word)}


def has(pattern: str, heading: str) -> bool:
    """Search a heading's words."""
    return bool(re.search(pattern, words(heading)))


@lru_cache(4096)
def words(heading: str) -> str:
    """Turn "ElapsedHrs" or "elapsed.hrs" into "elapsed hrs"."""
    text = folded(CAMEL.sub(" ", unicodedata.normalize("NFKC", heading[:200])))
    return " ".join(re.findall(r"[^\W_]+|#", text))


def _plain(heading: str) -> str:
    return folded(heading[:200]).replace("_", " ")
