"""What a self-check says to each number. One table serves notebooks and the site."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

# A wrong answer is close if it misses the tolerance by less than this.
CLOSE = 0.1
LARGEST = 1e300  # JSON has no infinity
NUMBERS = {2: "two", 3: "three", 4: "four"}


class Reply(NamedTuple):
    """What to say from `low` to `high`. The student's number replaces ``{}``."""

    low: float
    high: float
    words: str
    right: bool = False


@dataclass(frozen=True)
class Key:
    """All that is needed to judge an answer.

    Students' notebooks store these fields, so add to them but change none.
    `out_of` is 1 for a share, 100 for a percentage, and otherwise 0.
    """

    answer: float
    tolerance: float
    hint: str
    mistakes: dict[str, float] = field(default_factory=dict)
    out_of: float = 0

    @property
    def precision(self) -> str:
        """How precise to be, in words for the question."""
        enough = f"{NUMBERS[self._figures]} significant figures are enough"
        return f"Be within {percent(self.tolerance)}: {enough}."

    def reply(self, value: float) -> Reply:
        """Return the first reply that covers a number."""
        return next(x for x in self.replies() if x.low <= value <= x.high)

    def replies(self) -> Iterator[Reply]:
        """Yield the replies, most particular first. The last covers every number."""
        answer, within = self.answer, percent(self.tolerance)
        yield Reply(*_around(answer, self.tolerance), praise(self.tolerance), True)
        for words, value in self.mistakes.items():
            yield Reply(*_around(value, self.tolerance), f"{{}} is not it. {words}")
        # People round off decimals, so 20 for 16 is some other mistake.
        for figures in range(len(str(int(abs(answer)))), self._figures):
            # A half may be rounded either way.
            for nudged in _around(answer, 0):
                rounded = float(f"{nudged:.{figures}g}")
                words = f"{{}} may be right, but is rounded too far. {self.precision}"
                yield Reply(*_around(rounded, 0), words)
        yield Reply(
            *_around(answer, self.tolerance + CLOSE),
            f"{{}} is close, but not within {within}. Did you round along the way? "
            f"Hint: {self.hint}",
        )
        for value, words in self._slips():
            yield Reply(*_around(value, self.tolerance), f"{{}} {words}")
        yield Reply(-LARGEST, LARGEST, f"{{}} is not it. Hint: {self.hint}")

    def _slips(self) -> Iterator[tuple[float, str]]:
        """Yield the mistakes that any question invites."""
        answer = self.answer
        yield -answer, "has the right size, but the wrong sign."
        if self.out_of == 1:
            yield 100 * answer, "is a percentage. Give a share, between 0 and 1."
        if self.out_of == 100:
            yield answer / 100, "is a share. Give a percentage, between 0 and 100."
        if self.out_of:
            yield self.out_of - answer, "is what is left over. Give the other part."
        advice = "Check the units and the decimal point."
        for times in (10, 100, 1000):
            yield answer * times, f"is about {times:,} times too large. {advice}"
            yield answer / times, f"is about {times:,} times too small. {advice}"

    @property
    def _figures(self) -> int:
        """The fewest significant figures that keep any number within the tolerance."""
        return max(2, math.ceil(math.log10(5 / self.tolerance)))


def praise(tolerance: float) -> str:
    """Return the words for a right answer."""
    return f"Right, to within {percent(tolerance)}. You gave {{}}."


def percent(share: float) -> str:
    """Write a share as a percentage."""
    return f"{100 * share:.3g}%"


def _around(value: float, share: float) -> tuple[float, float]:
    reach = abs(value) * (share + 1e-9)  # so that the very edge is inside
    return value - reach, value + reach
