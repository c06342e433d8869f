"""Point out work that looks like another student's. No mark is changed for it."""

from collections.abc import Iterator
from itertools import permutations

from predprey_site.assignments.key import words_of
from predprey_site.assignments.marking import IS_WRONG, Result
from predprey_site.assignments.questions import RIGHT, Calculation, Words, error

# In a class, one or two wrong answers often fit someone's numbers by chance.
FITTING = 3
SAME = 2
# Written answers are compared by their runs of four words, if they have ten or more.
RUN, FEWEST_RUNS, SHARED = 4, 10, 0.6


def note_likenesses(results: list[Result]) -> None:
    """Add to each result's doubts the students whose work it resembles."""
    runs = {x.paper.code: _runs(x) for x in results}
    for one, other in permutations(results, 2):
        name = other.paper.student.label
        if numbers := _borrowed(one, other):
            one.doubts.append(f"{numbers}: wrong here, but a match for {name}.")
        for number, ours in runs[one.paper.code].items():
            common = len(ours & runs[other.paper.code][number])
            if common >= max(FEWEST_RUNS, SHARED * len(ours)):
                one.doubts.append(f"Q{number} is worded much like that of {name}.")


def _borrowed(one: Result, other: Result) -> str:
    """List the unexplained answers that suit the other's numbers, if there are many."""
    fitting, same = set(), set()
    for ours, theirs in zip(one.marked, other.marked, strict=True):
        value, question = ours.answer.value, theirs.question
        if ours.verdict == IS_WRONG and value and isinstance(question, Calculation):
            if error(value, question.answer) <= RIGHT:
                fitting.add(ours.number)
            # Two students may well guess the same round number.
            if value == theirs.answer.value and value != float(f"{value:.2g}"):
                same.add(ours.number)
    enough = len(fitting | same) >= FITTING or len(same) >= SAME
    return ", ".join(f"Q{number}" for number in sorted(fitting | same) if enough)


def _runs(result: Result) -> dict[int, set[tuple[str, ...]]]:
    def of(text: str) -> Iterator[tuple[str, ...]]:
        words = words_of(text)
        return zip(*(words[k:] for k in range(RUN)), strict=False)

    return {
        x.number: set(of(x.answer.text)) - set(of(x.question.text))
        for x in result.marked
        if isinstance(x.question, Words)
    }
