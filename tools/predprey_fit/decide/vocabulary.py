"""What a heading suggests that its column holds.

These words only propose. The numbers must agree, and the user sees the outcome. So a
heading that is not known here needs no new pattern: it leads to a question.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from predprey_fit.read import headings
from predprey_fit.read.durations import UNIT, unit_named
from predprey_fit.read.headings import CAMEL, QUALIFIER, folded, has, stem, words
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import ROLES, Reading

# The user has named a column; or its heading is a usual name, has a telling word, or
# will do when nothing else does.
NAMED, USUAL, TELLING, POSSIBLE = 9, 3, 2, 1
# For each role, its possible columns, and how surely each is meant.
Claims = Mapping[str, Mapping[int, float]]
USUAL_NAMES = {
    "prey": r"(n|prey)?offered|n?prey|(prey)?density|n0?",
    "predators": r"n?pred(ators?)?|p0?|predatordensity",
    "eaten": r"(n|prey)?(eaten|consumed|killed)|ne",
    "time": r"(exposure|feeding|trial)?time|(trial)?duration|triallength",
}
EATEN = r"eaten|(\b|prey|\bn|num)eats?\b|kill(ed|s?\b)|consum(?!er)|parasiti[sz]"
EATEN += r"|predated|preyed|attacked|captur|ingest|caught|\bn ?e\b"
DEAD = r"dead|died|death"
LOST = rf"{DEAD}|\b(lost|missing|taken|predation|n ?[ac]|n ?par(a|as|asit)?)\b"
LEFT = rf"remain|\brem\b|left|surviv|\bsurv\b|alive|\b(un|not ?|non ?)({EATEN})"
AT_END = r"final|\bend|end\b|recover|after \d|\bn ?[tf]\b"
# As in "live prey" and "density after acclimation", which may be either.
START_OR_END = r"after|\blive\b|living"
AT_START = r"\bn?init|initial|init\b|start|begin|before|offer|provided|supplied"
AT_START += r"|stock|added|introduced|\b[nr] ?(0|i)\b|^[nr] ?o$"
DENSITY = r"dens|abund|\bconc|\bprey|prey\b|\bhosts?\b|resource|^(no|nb|number) [^\W\d]"
PREDATOR = r"pred(?!ated|ation|ict)|parasitoid|consumer|forager"
COUNT = r"\b(n|no|nb|nr|num\w*|total)\b|^#|^n(o|um)?(pred|paras)|dens|abund"
COUNT += r"|(num|number|count)\b"
UNHUNTED = r"control|ctrl|\bctl\b|\bwithout (?!repl)|\w no (pred|parasitoid)"
DURATION = r"elapsed|durat|exposure|time|\bdur\b|hours?\b|hrs?\b|\bmins\b|minutes"
DURATION += r"|days\b|seconds|\bsecs\b|\bperiod|(trial|exp\w*) ?length"
DURATION += r"|^t (h|d|day|min|s|sec)$"
# Words that rule a column out are whole, so that "temp" is not found in "temporaria".
MEASURE = r"\b(mm|cm|m?g|id|spp?|wt|age|sex|p ?h|o2)\b|(species|length|mass|size"
MEASURE += r"|weight|width|temp|temperature|stage|instar|type)s?\b|^(\w+ )?(?<!per )"
MEASURE += r"(rep|replicate|trial|block|tank|arena)( ?no| ?num\w*)?$"
OTHER_TIME = r"of day|start|\bend|end\b|stop|finish|clock|date|stamp|handl|search"
OTHER_TIME += r"|starv|acclim|since|without|depriv|hunger|fast(ed|ing)|captiv|holding"
OTHER_TIME += r"|\bheld|\bin (the )?lab|\brear|latenc|photo|light|\bage|\bto\b|first"
OTHER_TIME += r"|point|step|attack"
EACH = r"(pred\w*|capita|ind\w*|h|hr|hour|d|day|min\w*|s|sec\w*)"
NOT_A_COUNT = r"%|percent|\bprop(n|ortion\w*)?\b|fraction|\b(rate|ratio|survival)s?\b"
NOT_A_COUNT += rf"|(\bper|/)[\s.]*{EACH}\b|\b{EACH}\s*\^?[-−]1|percapita"
NOT_A_COUNT += r"|\b(p|pct|perc?|prop|frac) ?(eaten|kill|cons|surv|paras|dead|prey)"
NOT_A_COUNT += r"|\b(pct|perc|frac|log\d*|ln)\b"
SPACE = r"([mµμ]?l|lit(?:re|er)|[cd]?m\^?[23])"
PER_SPACE = rf"(?:\bper|/)[\s.]*{SPACE}\b|\b([mµμ]?l|[cd]?m)\s*\^?[-−]([123])"


def column_claims(sheet: Sheet, roles: Mapping[int, str], said: Reading) -> Claims:
    """Return the claims of the columns that have no `roles` yet, and those roles."""
    found: dict[str, dict[int, float]] = {role: {} for role in ROLES}
    of_means = any(has("mean", heading) for heading in sheet.headings)
    barred = {*said.absent, *["remaining", "dead"] * (not said.depleted)}
    for k in (k for k in range(len(sheet.headings)) if k not in roles):
        own = claims(heading := sheet.headings[k])
        # Beside a better name, these are a sample size and a probability.
        less = 0.5 * (heading in ("n", "p") or (heading == "N" and of_means))
        less += 0.1 * ({"prey", "remaining"} <= own.keys())
        if has("^no$", heading) and sheet.labels(k)[:4] == [*"1234"]:
            continue  # the rows' numbers
        shares = {"eaten", "remaining"} if is_no_count(sheet.units[k]) else set()
        for role in own.keys() - barred - shares:
            if role == "time" or sheet.holds_numbers(k):
                found[role][k] = own[role] - less * (role != "remaining")
    return found | {role: {k: NAMED} for k, role in roles.items() if role in ROLES}


@lru_cache(16384)
def claims(heading: str) -> Mapping[str, int]:
    """Return each role that a heading may name, and how surely."""
    if headings.SPREAD.search(words(heading)) or has(r"\b(log|ln)", heading):
        return {}
    stems = f"{stem(heading)} {stem(CAMEL.sub(' ', heading))}"
    names = (x for x in USUAL_NAMES if re.search(rf"\b({USUAL_NAMES[x]})\b", stems))
    usual = next(names, "")
    counts = _as_count(heading)
    if usual == "time" and not has(r"of day|start|end|clock", heading):
        return {"time": USUAL}
    if usual == "prey" and counts.keys() <= {"prey"} and not has(r"\bmg\b", heading):
        return {"prey": USUAL}
    if usual == "eaten" and not has(LEFT, heading):
        sure = POSSIBLE if has(UNHUNTED, heading) else USUAL
        return {} if is_no_count(heading) else {"eaten": sure}
    outcome = has(f"{EATEN}|{LEFT}|{LOST}", heading)
    if has(DURATION, QUALIFIER.sub("", heading)) or has(r"^t \w+$", heading):
        timed = has(DURATION, heading) and not has(f"{OTHER_TIME}|dens", heading)
        if timed and not outcome:
            return {"time": TELLING}
    if has(MEASURE, heading) and not (usual == "predators" and has("per", heading)):
        return {}
    if usual == "predators":
        return {"predators": USUAL}
    if has(r"time|\bdate|handl", heading) or is_no_count(heading):
        return {}
    if has(PREDATOR, heading) and not has(f"(by|with) ({PREDATOR})", heading):
        counted = has(rf"{COUNT}|({PREDATOR})\w*s\b|{AT_START}", heading)
        other = outcome or has(f"{AT_END}|{START_OR_END}|prey", heading)
        return {"predators": TELLING} if counted and not other else {}
    return {} if has(UNHUNTED, heading) else counts


def _as_count(heading: str) -> dict[str, int]:
    if has(rf"partial|partly|({DEAD}|kill).*\b(un|not ?)(eat|cons)", heading):
        return {} if has("part", heading) else {"dead": TELLING}
    if has(LEFT, heading) and not has(AT_START, heading):  # unlike "Alive at start"
        return {"remaining": TELLING}
    if has(EATEN, heading):
        return {"eaten": TELLING}
    if has(LOST, heading):
        return {"eaten": POSSIBLE} | ({"dead": POSSIBLE} if has(DEAD, heading) else {})
    if has(AT_END, heading):
        return {"remaining": POSSIBLE}
    if has(AT_START, heading) and not has(f"after.*({AT_START})", heading):
        return {"prey": TELLING}
    found = {"remaining": POSSIBLE} if has(START_OR_END, heading) else {}
    return found | ({"prey": POSSIBLE} if has(f"{DENSITY}|{AT_START}", heading) else {})


def roles_named(said: Reading, row: list[str]) -> int:
    """Count the roles that a row of headings could fill."""
    roles = {next(iter(claims(heading)), "") for heading in row}
    for name, role in said.columns.items():
        # A column given by its position must not match a count in some row of data.
        if not headings.is_position(name, len(row)) and headings.matches(name, row):
            roles.add(role)
    return len({x.replace("remaining", "eaten") for x in roles} & {*ROLES} - {"dead"})


def is_no_count(heading: str) -> bool:
    """Say whether a heading is that of a share, a rate or a logarithm."""
    return bool(re.search(NOT_A_COUNT, _plain(heading))) or has(NOT_A_COUNT, heading)


def is_outcome(heading: str) -> bool:
    """Say whether a column of numbers is a result of the trial, not a condition."""
    result = rf"{EATEN}|{LEFT}|{LOST}|final|\bend\b|mortal|handl|attack|\b(se|sd)\b"
    return has(rf"{result}|^(n|prop\w*|percent\w*|rate|ratio)$|\bfed$", heading)


def says_nothing(heading: str) -> bool:
    """Say whether a heading is no role's, no result's and no measurement's."""
    return not (claims(heading) or is_outcome(heading) or has(MEASURE, heading))


def per_space(heading: str) -> str:
    """Return the volume or area in a unit such as "per ml", or a blank."""
    if not (found := re.search(PER_SPACE, _plain(heading))):
        return ""
    unit = found[1] or found[2] + found[3].replace("1", "")
    return re.sub(r"l(it..)?$", "L", unit.replace("^", ""))


def time_unit(heading: str) -> str:
    """Return the unit of time in a heading, or a blank."""
    text = re.sub(r"\bh+ mm( ss)?$", "h", words(heading)).replace("mm ss", "min")
    found = re.search(rf"\b(?!m$)({UNIT})$|(hours|hrs|days|minutes|seconds)\b", text)
    return unit_named(found[1] or found[2]) if found else ""


def nouns(heading: str) -> set[str]:
    """Return a heading's words, in the singular, less its unit and "number of"."""
    found = {*words(QUALIFIER.sub("", heading)).split()} - {*headings.FILLERS, "n"}
    return {word.rstrip("s") for word in found}


def _plain(heading: str) -> str:
    return folded(heading[:200]).replace("_", " ")
