"""The second stage: decide whatever the user has not said, and return a `Reading`.

All the guessing is here, and each guess is tried out with the next stage's code.
vocabulary.py has what headings suggest. columns.py finds the counts, effort.py the
predators and durations, supply.py what became of eaten prey, controls.py the rows with
no predator, and others.py the labels. cautions.py warns of what no setting can mend.
First, joining.py makes one sheet of many files, less their repeats.py.

A doubt becomes a `Question`. If an answer can be assumed, the fit goes on.
"""

from dataclasses import replace

from predprey_fit.decide.cautions import cautions
from predprey_fit.decide.controls import find_controls
from predprey_fit.decide.effort import doubt_of_duration, may_be_names
from predprey_fit.decide.fitted import fitted_columns
from predprey_fit.decide.others import ask_of_exclusion, ask_of_reuse, holds_labels
from predprey_fit.decide.supply import ask_of_supply, find_supply
from predprey_fit.questions import Answer, Question, insist
from predprey_fit.read.headings import folded
from predprey_fit.read.sheet import Sheet
from predprey_fit.reading import Reading
from predprey_fit.take.conditions import narrowed
from predprey_fit.take.counts import read_counts, roles_of
from predprey_fit.take.rows import as_experiment, usable_rows
from predprey_fit.warning_types import Asked, Caution


def decide(whole: Sheet, said: Reading) -> tuple[Reading, list[str]]:
    """Return the complete reading, and the doubts that remain."""
    sheet = narrowed(whole, said)
    supply, warnings = find_supply(sheet, said.prey)
    reading, questions = fitted_columns(sheet, replace(said, prey=supply or "depleted"))
    insist(questions)

    given = roles_of(sheet, said)
    grouping = [*said.by, *said.block, *said.pool]
    settled = sheet.find_all(grouping, "--by, --block or --pool")
    counts = read_counts(sheet, reading)
    spare = [k for k in sheet.unused(counts.places) if k not in settled]
    if said.controls is None:
        controls, asked = find_controls(counts, spare)
        reading = replace(reading, controls=controls or None)
        questions += asked
    rows = usable_rows(counts, reading)
    data, _ = as_experiment(counts, rows, reading)

    k = -1 if said.predator_density else counts.places.get("predators", -1)
    if k >= 0 and may_be_names(data, rows.errors, sheet.headings[k]):
        problem = f"Higher numbers under {sheet.title(k)} did not eat clearly more."
        if k not in given:
            return _with_named_animals(whole, said, k, problem)
        remedy = "If they name animals, any interference is false: use --predators 1."
        warnings.append(Caution(f"{problem} {remedy}"))
    if (k := counts.places.get("time", -1)) >= 0 and k not in given:
        questions += doubt_of_duration(data, rows.errors, sheet, k)
    if k >= 0 and said.time:
        unused = f"The time given, {said.time:g}, is ignored: {sheet.title(k)} is used."
        warnings.append(Caution(f'{unused} To ignore that, add --time-column "".'))
    if said.time_unit and not reading.time_unit:
        warnings.append(Caution("A unit of time needs a duration. Add --time."))
    questions += [] if supply else ask_of_supply(counts)

    kept, roles = sheet.select(rows.kept), roles_of(sheet, reading)
    # An empty column is left open, as in a template that is yet to be filled in.
    for k in (k for k in sheet.unused(counts.places) if any(sheet.labels(k))):
        roles[k] = "labels" if holds_labels(data, kept, k) else roles.get(k, "unused")
    labels = [k for k in spare if roles.get(k) == "labels"]
    named = [k for k in labels if folded(sheet.headings[k]) == "used_again"]
    block = said.block or [sheet.name(k) for k in named if len(kept.coded(k)[1]) > 2]
    questions += [] if block else ask_of_reuse(data, kept, labels)
    questions += ask_of_exclusion(kept, spare)
    fractional = data.predators.min() < min(1, data.predators.max())
    reading = replace(
        reading,
        columns={sheet.name(k): roles[k] for k in sorted(roles)},
        block=block,
        predator_density=said.predator_density or bool(fractional),
        decimal="comma" if counts.mark == "," else said.decimal,
        **sheet.found,
    )
    doubts = [*map(Asked.of, questions), *warnings, *cautions(counts, data, reading)]
    return reading, doubts


def _with_named_animals(
    whole: Sheet, said: Reading, k: int, problem: str
) -> tuple[Reading, list[str]]:
    """Decide again with one predator in every trial, and ask if that is right."""
    name, alone = whole.name(k), Answer("Yes, one in each trial", {"predators": 1})
    said = replace(said, predators=1)
    if (narrowed(whole, said).unchecked_numbers(k) == 0).any() and not said.controls:
        said = replace(said, controls=[f"{name}=0"])
        alone = alone._replace(settings={**alone.settings, "controls": said.controls})
    counted = Answer("No, it counts the predators", {"predators_column": name})
    text = f"Is {whole.title(k)} each animal's name? {problem}"
    reading, doubts = decide(whole, said)
    return reading, [Asked.of(Question(text, [alone, counted], assumed=True)), *doubts]
