"""Grow, breed or hide? All numbers here are made up."""

from collections.abc import Callable, Sequence
from math import sqrt

from predprey_site.assignments import Calculation, Words, drawing, steps

SETUP = """\
import numpy as np"""

LARGEST = 100  # grams


@drawing(
    grams=steps(1.5, 3.5, 0.5),
    g_weeds=steps(4, 8, 0.5),
    mu_weeds=steps(0.4, 0.7, 0.05),
    g_open=steps(16, 30),
    mu_open=steps(0.8, 1.4, 0.05),
)
def safer(
    grams: float, g_weeds: float, mu_weeds: float, g_open: float, mu_open: float
) -> Calculation | None:
    """Ask for the risk of growing, where the deadlier place is the safer."""
    in_weeds = 100 * mu_weeds * grams / g_weeds
    in_open = 100 * mu_open * grams / g_open
    if not 1.2 * in_open < in_weeds < 35:  # mortality × time suits only a small risk
        return None
    return Calculation(
        title="The safer way to grow",
        text=f"A juvenile perch in a stable population must gain `grams` = {grams} g "
        f"to reach its next size. In the weeds it grows at `g_weeds` = {g_weeds} g a "
        f"year, with a mortality of `mu_weeds` = {mu_weeds} a year. In open water it "
        f"grows at `g_open` = {g_open} g a year, with a mortality of `mu_open` = "
        f"{mu_open} a year. Take its chance of dying to be mortality × time.\n\n"
        "If it chooses the better place, what is its chance of dying on the way, as a "
        "**percentage**?",
        answer=in_open,
        working=f"In the weeds it takes {grams} / {g_weeds} = {grams / g_weeds:.4g} "
        f"years, so the risk is {mu_weeds} × {grams / g_weeds:.4g}, or {in_weeds:.3g}%."
        f" In open water it takes {grams / g_open:.4g} years, so the risk is {mu_open} "
        f"× {grams / g_open:.4g}, or {in_open:.3g}%. Open water is the safer way to "
        "grow, because the fish is through so quickly.",
        mistakes={
            "That is the risk in the weeds. They have the lower mortality, but the "
            "fish must stay there for longer.": in_weeds,
            "That is the risk for just one gram.": in_open / grams,
            "That is the chance of surviving.": 100 - in_open,
        },
    )


@drawing(
    b_quiet=steps(4, 6, 0.5),
    mu_quiet=steps(0.15, 0.3, 0.01),
    b_showy=steps(9, 14, 0.5),
    mu_showy=steps(0.7, 1.3, 0.05),
)
def display(
    b_quiet: float, mu_quiet: float, b_showy: float, mu_showy: float
) -> Calculation | None:
    """Ask for the r at which two options give a non-growing adult the same value."""
    top, extra = b_quiet * mu_showy - b_showy * mu_quiet, b_showy - b_quiet
    r = top / extra
    if not 0.1 < r < 0.7:
        return None
    return Calculation(
        title="When does it pay to show off?",
        text="A full-grown fish keeps one way of breeding for life. If it breeds "
        f"quietly, it has `b_quiet` = {b_quiet} young a year, and a mortality of "
        f"`mu_quiet` = {mu_quiet} a year. If it puts on a show, it has `b_showy` = "
        f"{b_showy} young a year, and a mortality of `mu_showy` = {mu_showy} a year. "
        "In a stable population it should breed quietly.\n\n"
        "At what growth rate of the population, *r*, **per year**, would the two ways "
        "give it the same reproductive value?",
        answer=r,
        working="A full-grown fish is worth b / (μ + r). So the two ways tie when "
        f"{b_quiet} / ({mu_quiet} + r) = {b_showy} / ({mu_showy} + r). Multiplying "
        f"out gives r = ({b_quiet} × {mu_showy} − {b_showy} × {mu_quiet}) / "
        f"({b_showy} − {b_quiet}) = {r:.3g} a year. If the population grows any "
        "faster, early young count for so much that the show pays.",
        mistakes={
            "That adds r to the quiet fish's mortality alone. Delay discounts the "
            "young of both.": top / b_showy,
            "That is the fish's value at the tie, not r.": b_quiet / (mu_quiet + r),
        },
    )


@drawing(
    r=steps(0.1, 0.3, 0.02),
    g_open=steps(20, 36),
    mu_open=steps(0.4, 0.8, 0.05),
    g_margin=steps(6, 14),
    b_margin=steps(2.5, 8, 0.5),
    mu_margin=steps(0.45, 0.9, 0.05),
)
def survey(
    r: float,
    g_open: float,
    mu_open: float,
    g_margin: float,
    b_margin: float,
    mu_margin: float,
) -> Calculation | None:
    """Ask for V from eq. 7, in two habitats where fish do equally well."""
    theta = (mu_open + r) / g_open
    for_births = mu_margin + r - theta * g_margin
    # A small difference would magnify a student's rounding.
    if for_births < (mu_margin + r) / 2:
        return None
    V = b_margin / for_births
    without_r = b_margin / (mu_margin - mu_open / g_open * g_margin)
    return Calculation(
        title="A fish's worth, from one survey",
        text="Adult fish of one size have spread between two habitats until they do "
        f"equally well in both. In open water they grow at `g_open` = {g_open} g a "
        f"year, do not breed, and have a mortality of `mu_open` = {mu_open} a year. "
        f"In the margin they grow at `g_margin` = {g_margin} g a year, have "
        f"`b_margin` = {b_margin} young a year, and have a mortality of `mu_margin` = "
        f"{mu_margin} a year. The population grows at `r` = {r} a year.\n\n"
        "What is the reproductive value of such a fish, in **young**?",
        answer=V,
        working="In both habitats μ = θg + b/V − r, with the same θ and V. Open water "
        f"has no births, so θ = ({mu_open} + {r}) / {g_open} = {theta:.4g} per gram. "
        f"In the margin, b/V = {mu_margin} + {r} − {theta:.4g} × {g_margin} = "
        f"{for_births:.4g}. So V = {b_margin} / {for_births:.4g} = {V:.3g} young.",
        mistakes={
            "That is the value of a fish that has stopped growing. In the margin, "
            "some of the risk pays for growth.": b_margin / (mu_margin + r),
            "That leaves out the population's growth, r.": without_r,
            "That is 1/V, the risk that one birth is worth.": 1 / V,
        },
    )


@drawing(
    g_full=steps(4, 12, 0.5),
    mu_hiding=steps(0.25, 0.5, 0.01),
    mu_x=steps(0.3, 0.8, 0.05),
    mu_xx=steps(1.1, 2.4, 0.1),
    r=steps(-0.18, -0.08, 0.01),
)
def decline(
    g_full: float, mu_hiding: float, mu_x: float, mu_xx: float, r: float
) -> Calculation:
    """Ask for the growth that minimises (mu + r)/g, with r below 0."""
    x = sqrt((mu_hiding + r) / mu_xx)
    if_stable = g_full * sqrt(mu_hiding / mu_xx)
    return Calculation(
        title="Growing up in a shrinking population",
        text="A juvenile fish gives a share `x` of its effort to feeding, from 0 to 1, "
        "and hides for the rest. It grows at `g_full * x` grams a year, where "
        f"`g_full` = {g_full}. Its mortality per year is "
        f"`mu_hiding + mu_x * x + mu_xx * x**2`, where `mu_hiding` = {mu_hiding}, "
        f"`mu_x` = {mu_x} and `mu_xx` = {mu_xx}. The population is shrinking, with "
        f"`r` = −{-r} a year.\n\n"
        "How fast should the fish grow, in **grams a year**? Use calculus, or try "
        "every effort in `np.linspace(0.001, 1, 1000)` and find the best with "
        "`np.argmin`.",
        answer=g_full * x,
        working="A juvenile should minimise (μ + r)/g. Here that is "
        f"({mu_hiding + r:.4g}/x + {mu_x} + {mu_xx}x) / {g_full}, which is least at "
        f"x = √({mu_hiding + r:.4g} / {mu_xx}) = {x:.4g}. So it should grow at "
        f"{g_full} × {x:.4g} = {g_full * x:.3g} g a year. That is slower than in a "
        "stable population, because delay costs less.",
        mistakes={
            "That minimises μ/g, which is the rule for a stable population.": if_stable,
            "That has the sign of r the wrong way round. In a shrinking population, "
            "μ + r is less than μ.": g_full * sqrt((mu_hiding - r) / mu_xx),
            "That is the best effort, and not the growth that it brings.": x,
        },
    )


@drawing(
    g_weeds=steps(5, 8, 0.5),
    mu_weeds=steps(0.6, 0.85, 0.05),
    g_open=steps(16, 24),
    mu_open=steps(0.9, 1.3, 0.05),
    mu_small=steps(4, 8, 0.5),
    b_nest=steps(0.006, 0.02, 0.001),
    mu_nest=steps(0.4, 0.8, 0.05),
)
def whole_life(
    g_weeds: float,
    mu_weeds: float,
    g_open: float,
    mu_open: float,
    mu_small: float,
    b_nest: float,
    mu_nest: float,
) -> Calculation | None:
    """Ask for a newborn's V, by working backwards with eq. 1."""

    def weeds(s: int, later: float) -> float:
        return (1 - mu_weeds / g_weeds) * later

    def open_water(s: int, later: float) -> float:
        return (1 - (mu_open + mu_small / s) / g_open) * later

    def nest(s: int, later: float) -> float:
        return b_nest * s**2 / mu_nest

    def values(options: Sequence[Callable[[int, float], float]]) -> dict[int, float]:
        V = {LARGEST: nest(LARGEST, 0)}
        for s in range(LARGEST - 1, 0, -1):
            V[s] = max(option(s, V[s + 1]) for option in options)
        return V

    V = values([weeds, open_water, nest])
    stops = min(s for s in V if V[s] == nest(s, 0))
    leaves = min(s for s in V if open_water(s, 1) > weeds(s, 1) or s == stops)
    if not 3 <= leaves <= stops - 5:  # every student's fish uses all three places
        return None
    return Calculation(
        title="A whole life, backwards",
        text="A fish is born at 1 g. At each size, `s` = 1, 2, 3 and so on, it can "
        "grow one more gram in the weeds or in open water. Or it can stop growing, and "
        f"nest for the rest of its life. At {LARGEST} g it must nest. All rates are "
        "per year, and growth is in grams.\n\n"
        f"- **Weeds:** growth is `g_weeds` = {g_weeds}, and mortality is `mu_weeds` = "
        f"{mu_weeds}. There are no births.\n"
        f"- **Open water:** growth is `g_open` = {g_open}, and mortality is "
        f"`mu_open + mu_small / s`, where `mu_open` = {mu_open} and `mu_small` = "
        f"{mu_small}. There are no births.\n"
        f"- **Nest:** births are `b_nest * s**2`, where `b_nest` = {b_nest}, and "
        f"mortality is `mu_nest` = {mu_nest}.\n\n"
        "For the step from `s` to `s + 1`, use the rates at `s`, and take the chance "
        "of dying to be mortality × time. Count early and late young alike.\n\n"
        "How many **young** can a newborn expect, if it always chooses well? Work "
        f"backwards, in a loop over `range({LARGEST - 1}, 0, -1)`.",
        answer=V[1],
        working="At each size, V is the greatest of three values: b/μ for the nest, "
        "and (1 − μ/g) × the next size's V for each place to grow. This fish stays in "
        f"the weeds until it weighs {leaves} g, and grows in open water until it "
        f"weighs {stops} g. Then it nests, and is worth {b_nest} × {stops}² / "
        f"{mu_nest} = {V[stops]:.4g} young. A newborn's chance of getting that far is "
        f"{V[1] / V[stops]:.4g}, so it can expect {V[1]:.3g} young.",
        mistakes={
            "That makes the fish grow to the largest size. It may nest at any "
            "size.": values([weeds, open_water])[1],
            "That keeps the fish in open water for all of its growth. It can choose "
            "afresh at each size.": values([open_water, nest])[1],
            "That takes the nest to be worth one year's young. A nesting fish lives "
            "for 1/μ years.": V[1] * mu_nest,
        },
    )


reserve = Words(
    title="A safer old age",
    text="Anglers have long taken the fish above 200 g from a lake. Now they are "
    "banned, so large fish live longer. Nothing changes for smaller fish, and the "
    "population stays stable. Suppose that behaviour has time to evolve.\n\n"
    "(a) A 5 g juvenile is far too small to breed, and can feed in several places. "
    "Should the ban change its choice? Explain why. (2 marks)\n\n"
    "(b) A 150 g adult both grows and breeds, and will grow past 200 g if it lives. "
    "Should it now take more risk for each birth, or less? Explain why. (2 marks)",
    notes="- (a) No: it should still take the place with the least μ/g, and those "
    "rates have not changed (1).\n"
    "- (a) Its reproductive value rises, but that multiplies the worth of every place "
    "alike. With no births, V drops out of the choice (1).\n"
    "- (b) Less, so it should shift from breeding towards growth or safety (1).\n"
    "- (b) Its reproductive value has risen, so it has more to lose. One birth is "
    "worth a risk of only 1/V (1).",
)

QUESTIONS = [safer, display, survey, decline, whole_life, reserve]
