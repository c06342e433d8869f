"""Can more food be bad for a predator? All numbers here are made up."""

from predprey_site.assignments import Calculation, drawing, steps

SETUP = """\
import predprey.search_bias as sb"""


@drawing(G=steps(8, 30), S=steps(20, 70), bias=steps(1.2, 2.4, 0.1))
def attention(G: float, S: float, bias: float) -> Calculation:
    """Ask for p, of eqs. 1-3."""
    p = bias * G / (bias * G + S)
    return Calculation(
        title="A divided search",
        text=f"A wood has {G} ground nests and {S} shrub nests. A crow's search bias "
        f"is {bias} for the ground and 1 for the shrubs. What share of its search "
        "goes to the ground, as a number between 0 and 1?",
        answer=p,
        working=f"The ground counts for {bias} × {G} parts, and the shrubs for {S}.",
        mistakes={
            "That is the shrubs' share.": 1 - p,
            "That leaves out the bias.": G / (G + S),
        },
    )


QUESTIONS = [attention]
