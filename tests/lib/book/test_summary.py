"""Each of these faults in a figure changes the text that nbval compares."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from predprey.book._summary import summarise

DRAWING = """
top, bottom = figure.subplots(2)
rising, falling = [1, 2, 3], [3, 2, 1]
top.plot([0, 1, 2], rising, "b-", label="ground")
top.plot([0, 1, 2], falling, "r--", label="shrub")
top.fill_between([0, 1], [1, 2], color="b")
top.fill_between([0, 1], [2, 4], color="r")
top.legend()
top.set(xlabel="Prey", ylabel="Predators", title="Wood")
top.text(0, 1, "starves")
top.annotate("thrives", (2, 3))
bottom.bar(["low", "high"], [5, 6])
bottom.scatter([0, 1], [1, 1], c=[0.1, 0.9])
bottom.imshow([[7, 8], [9, 9]])
figure.legend(top.lines, ["first", "second"])
"""
WORDS = [
    ('"ground"', '"shrub"'),
    ('"first"', '"second"'),
    ('"Prey"', '"Predators"'),
    ('"low"', '"high"'),
    ('"Wood"', '"Field"'),
    ('"b-"', '"r--"'),
]
NUMBERS = [
    ("[1, 2, 3]", "[3, 2, 1]"),
    ('color="b"', 'color="r"'),
    ('"starves"', '"thrives"'),
    ("[5, 6]", "[6, 5]"),
    ("0.1", "0.9"),
    ("7", "8"),
]


def summary(drawing, numbers=True):
    exec(drawing, {"figure": (figure := Figure())})
    return summarise(figure, numbers=numbers)


def swapped(one, other):
    return other.join(part.replace(other, one) for part in DRAWING.split(one))


@pytest.mark.parametrize(("one", "other"), WORDS + NUMBERS)
def test_a_swap_is_seen(one, other):
    assert summary(DRAWING) == summary(DRAWING) != summary(swapped(one, other))


@pytest.mark.parametrize(("one", "other"), WORDS)
def test_swapped_words_are_seen_in_a_random_figure_too(one, other):
    plain = summary(DRAWING, numbers=False)
    assert plain == summary(swapped("[5, 6]", "[6, 5]"), numbers=False)
    assert plain != summary(swapped(one, other), numbers=False)


@pytest.mark.parametrize(
    "drawing",
    [
        "p.bar(['a', 'b'], [1, 2]); p.annotate('note', ('a', 1)); p.text('b', 2, 'x')",
        "p.plot(days, [1, 2]); p.annotate('note', (days[0], 1))",
        "p.errorbar([1, 2], [1, 2], [1, 1], label='bars'); p.legend()",
        "p.contourf([[1, 2], [3, 4]]); figure.colorbar(p.pcolormesh([[1, 2]]))",
        "p.plot([1, 2], marker=np.eye(2), color=np.ones(3)); p.scatter([], [])",
        "p.pie([1, 2], labels='ab'); p.boxplot([1, 2, 3]); p.quiver([1], [1])",
        "figure.add_subplot(projection='3d').text(1, 2, 3, 'note')",
    ],
)
def test_any_figure_has_a_summary(drawing):
    days = np.array(["2000-01-01", "2000-01-02"], dtype="datetime64[D]")
    figure = Figure()
    exec(drawing, {"figure": figure, "p": figure.subplots(), "np": np, "days": days})
    text = summarise(figure, numbers=True)
    assert text.startswith("Figure with") and " at 0x" not in text
