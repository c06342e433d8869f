"""A figure laid out again for a phone."""

from matplotlib.figure import Figure

from predprey_site.kernel.narrow import stack_panels


def test_two_legends_are_not_drawn_over_each_other():
    figure = Figure(figsize=(8, 3), layout="constrained")
    left, right = (axes.plot([0, 1]) for axes in figure.subplots(1, 2))
    figure.legend(left, ["4"], title="Predators", loc="outside lower left")
    figure.legend(right, ["The other group"], loc="outside lower right")
    assert stack_panels(figure)
    (legend,) = figure.legends
    assert [x.get_text() for x in legend.texts] == ["Predators: 4", "The other group"]
