"""Can more food be bad for a predator? All numbers here are made up."""

import math

import predprey.search_bias as sb
from predprey_site.assignments import Calculation, Words, drawing, steps

SETUP = """\
import numpy as np

import predprey.search_bias as sb"""


@drawing(G=steps(12, 45), S=steps(20, 80), p=steps(0.55, 0.8, 0.01))
def bias(G: float, S: float, p: float) -> Calculation | None:
    """Ask for the bias that gives a known attention (the lesson's eq. 1)."""
    odds = p / (1 - p)
    alpha_g = odds * S / G
    if not (G < S and 1.5 < alpha_g < 8):
        return None
    return Calculation(
        title="A marten's bias",
        text=f"A wood has `G` = {G} ground nests and `S` = {S} shrub nests. A marten "
        "divides its search between the two layers as the lesson's raccoon does. A "
        f"radio collar shows that the ground gets the share `p` = {p}.\n\n"
        "Its search bias for the shrubs is 1. What is its search bias for the ground? "
        "A bias has no units.",
        answer=alpha_g,
        working=f"The ground counts for `alpha_g` × {G} parts, and the shrubs for {S}. "
        f"These are in the ratio of the two shares of the search, {p} / {1 - p:.2f} = "
        f"{odds:.4g}. So `alpha_g` = {odds:.4g} × {S} / {G} = {alpha_g:.3g}.",
        mistakes={
            "That compares the two shares of the search, but leaves out how many "
            "nests each layer holds.": odds,
            "That divides the ground's share of the search by its share of the nests. "
            "A bias compares the ground with the shrubs.": p * (G + S) / G,
            "That is upside down: it is the bias for the shrubs, if the ground's "
            "were 1.": 1 / alpha_g,
        },
    )


@drawing(
    G=steps(40, 90),
    S=steps(15, 45),
    alpha_g=steps(1.3, 2.5, 0.1),
    mu_g=steps(0.05, 0.12, 0.01),
    mu_s=steps(0.02, 0.04, 0.005),
    gamma_g=steps(0.3, 0.9, 0.1),
    gamma_s=steps(1.2, 2.2, 0.1),
)
def wasted_search(
    G: float,
    S: float,
    alpha_g: float,
    mu_g: float,
    mu_s: float,
    gamma_g: float,
    gamma_s: float,
) -> Calculation | None:
    """Ask what a fixed bias costs, beside perfect switching (eqs. 1 and 2)."""
    p = alpha_g * G / (alpha_g * G + S)
    R_g, R_s = mu_g * G - gamma_g, mu_s * S - gamma_s
    mixed = p * R_g + (1 - p) * R_s
    if R_s > -0.2 or mixed < 0.5:
        return None
    return Calculation(
        title="The price of a rule of thumb",
        text=f"Two crows hunt in a wood with `G` = {G} ground nests and `S` = {S} "
        "shrub nests, whose numbers stay the same. For both crows:\n\n"
        f"- a week of searching the ground puts each nest there at a risk of `mu_g` = "
        f"{mu_g}, and costs `gamma_g` = {gamma_g} nests;\n"
        f"- a week of searching the shrubs puts each nest there at a risk of `mu_s` = "
        f"{mu_s}, and costs `gamma_s` = {gamma_s} nests.\n\n"
        f"The young crow has fixed search biases, of `alpha_g` = {alpha_g} for the "
        "ground and 1 for the shrubs. The old crow is a perfect switching predator.\n\n"
        "By how much does the old crow's net return exceed the young crow's, in nests "
        "a week?",
        answer=R_g - mixed,
        working=f"The ground's net return is {mu_g} × {G} − {gamma_g} = {R_g:.4g} "
        f"nests a week. The shrubs make a loss, of {gamma_s} − {mu_s} × {S} = "
        f"{-R_s:.4g}. So the old crow stays on the ground, and gets {R_g:.4g}.\n\n"
        f"The young crow gives the ground the share {alpha_g} × {G} / ({alpha_g} × {G} "
        f"+ {S}) = {p:.4f}. It gets {p:.4f} × {R_g:.4g} − {1 - p:.4f} × {-R_s:.4g} = "
        f"{mixed:.4f}. The difference is {R_g - mixed:.3g} nests a week.",
        mistakes={
            "That is the young crow's net return. Take it from the old crow's.": mixed,
            "That shares the search by the numbers of nests alone, without the bias.": (
                R_g - R_s
            )
            * S
            / (G + S),
            "That compares the nests found, and leaves out the costs of searching.": (
                1 - p
            )
            * (mu_g * G - mu_s * S),
        },
    )


@drawing(
    G=steps(20, 70),
    S=steps(20, 80),
    K_g=steps(90, 200, 5),
    r_g=steps(0.05, 0.15, 0.01),
    alpha_g=steps(1.4, 3, 0.1),
    mu_g=steps(0.005, 0.02, 0.001),
)
def census(
    G: float, S: float, K_g: float, r_g: float, alpha_g: float, mu_g: float
) -> Calculation | None:
    """Ask for the predators that hold the ground nests steady (eq. 4)."""
    p = alpha_g * G / (alpha_g * G + S)
    growth = r_g * (1 - G / K_g)
    P = growth / (mu_g * p)
    if P < 3:
        return None
    return Calculation(
        title="Counting stoats by their prey",
        text=f"Stoats are hard to count, but nests are easy. A forest has settled at "
        f"`G` = {G} ground nests and `S` = {S} shrub nests. Without stoats, the ground "
        f"nests would grow logistically, at `r_g` = {r_g} a week when rare, up to "
        f"`K_g` = {K_g}.\n\n"
        f"A stoat's search biases are `alpha_g` = {alpha_g} for the ground and 1 for "
        "the shrubs. A stoat that searched only the ground would put each nest there "
        f"at a risk of `mu_g` = {mu_g} a week.\n\n"
        "How many stoats does it take to hold the ground nests steady? Do not round to "
        "a whole animal.",
        answer=P,
        working=f"Each ground nest multiplies at {r_g} × (1 − {G} / {K_g}) = "
        f"{growth:.4g} a week, and raids must cancel that. The ground gets the share "
        f"{alpha_g} × {G} / ({alpha_g} × {G} + {S}) = {p:.4g} of the search, so one "
        f"stoat poses a risk of {mu_g} × {p:.4g} = {mu_g * p:.4g}. That takes "
        f"{growth:.4g} / {mu_g * p:.4g} = {P:.3g} stoats.",
        mistakes={
            "That has the stoats on the ground all the time. The shrubs draw off some "
            "of their search.": growth / mu_g,
            "That uses the birds' growth when rare. Crowding in the forest slows "
            "it.": r_g / (mu_g * p),
            "That shares the search by the numbers of nests alone, without the "
            "bias.": growth / (mu_g * G / (G + S)),
        },
    )


@drawing(
    S=steps(15, 60),
    G_check=steps(12, 50),
    S_check=steps(70, 160),
    alpha_g=steps(1.4, 2.5, 0.1),
    mu_g=steps(0.012, 0.02, 0.001),
    mu_s=steps(0.006, 0.011, 0.001),
)
def hump(
    S: float, G_check: float, S_check: float, alpha_g: float, mu_g: float, mu_s: float
) -> Calculation | None:
    """Ask for a point on the isocline's hump (eq. 7)."""
    shortfall = mu_s * S * (S_check - S)
    product = shortfall / (mu_g * alpha_g)

    def root(product: float) -> float:
        return G_check / 2 + math.sqrt(G_check**2 / 4 + product)

    # Searching costs more in the shrubs, and they are on the isocline's rising stretch.
    if not (mu_g * G_check < mu_s * S_check and S / S_check < 0.45):
        return None
    G = root(product)
    return Calculation(
        title="A shield of shrub nests",
        text="Raccoons live on nests alone. They would just break even in a wood with "
        f"`G_check` = {G_check} ground nests and no others, or in one with `S_check` = "
        f"{S_check} shrub nests and no others. These are the lesson's Ǧ and Š.\n\n"
        f"Their search biases are `alpha_g` = {alpha_g} for the ground and 1 for the "
        "shrubs. A raccoon that searched only one layer would put each nest there at a "
        f"weekly risk of `mu_g` = {mu_g} on the ground, or `mu_s` = {mu_s} in the "
        "shrubs.\n\n"
        f"A wood has settled down with raccoons, both birds, and `S` = {S} shrub "
        "nests. How many ground nests does it hold? Do not round to a whole nest.",
        answer=G,
        working="A settled wood lies on the raccoons' isocline, the lesson's eq. 7. "
        f"The shortfall in the shrubs is {mu_s} × {S} × ({S_check} − {S}) = "
        f"{shortfall:.4g}. The surplus on the ground must cover it, so {mu_g} × "
        f"{alpha_g} × G × (G − {G_check}) = {shortfall:.4g}.\n\n"
        f"That is G² − {G_check} G − {product:.5g} = 0, whose positive root is {G:.3g} "
        f"ground nests. It is more than {G_check}, since the shrub nests distract the "
        "raccoons without feeding them.",
        mistakes={
            "That joins Ǧ to Š with a straight line. This predator's isocline has a "
            "hump.": G_check * (1 - S / S_check),
            "That is Ǧ, which is all that a switching predator would need. This one "
            "wastes some of its search in the shrubs.": G_check,
            "That leaves out the bias for the ground.": root(shortfall / mu_g),
        },
    )


@drawing(
    alpha_g=steps(1.2, 2, 0.1),
    alpha_s=[1],
    mu_g=steps(0.01, 0.018, 0.001),
    mu_s=steps(0.004, 0.008, 0.001),
    gamma_g=steps(0.05, 0.15, 0.01),
    gamma_s=steps(0.2, 0.4, 0.02),
    e=[0.1],
    m=steps(0.01, 0.02, 0.002),
    r=steps(0.1, 0.2, 0.01),
    K_g=steps(45, 70),
    K_s=steps(4, 10),
    K_new=steps(18, 36),
)
def planting(
    alpha_g: float,
    alpha_s: float,
    mu_g: float,
    mu_s: float,
    gamma_g: float,
    gamma_s: float,
    e: float,
    m: float,
    r: float,
    K_g: float,
    K_s: float,
    K_new: float,
) -> Calculation | None:
    """Ask for an indirect effect once the populations have run (eqs. 3 to 5)."""
    jay = sb.Predator(alpha_g, alpha_s, mu_g, mu_s, gamma_g, gamma_s, e, m)
    rests = [
        [x for x in sb.equilibria(jay, sb.Prey(r, r, K_g, room)) if x.stable]
        for room in (K_s, K_new)
    ]
    # One end for each run, whatever its start, and reached well within its time.
    if any(len(x) != 1 or x[0].P < 2 or x[0].eigenvalue > -0.004 for x in rests):
        return None
    (before,), (after,) = rests
    gain, S_check = after.G - before.G, sb.intercepts(jay)[1]
    if gain < 2 or S_check / 2 < after.S:
        return None
    percentage = 100 * gain / before.G
    return Calculation(
        title="Planting shrubs",
        text="Jays raid the nests in a wood, as in the lesson's full model. Rates are "
        "for a week.\n\n"
        f"- The jays have `alpha_g` = {alpha_g}, `alpha_s` = {alpha_s}, `mu_g` = "
        f"{mu_g}, `mu_s` = {mu_s}, `gamma_g` = {gamma_g}, `gamma_s` = {gamma_s}, "
        f"`e` = {e} and `m` = {m}.\n"
        f"- Both birds multiply at `r` = {r} when rare. There is room for `K_g` = "
        f"{K_g} ground nests and `K_s` = {K_s} shrub nests.\n\n"
        "The wood has settled. A warden then plants shrubs, which raises the room for "
        f"shrub nests to `K_new` = {K_new}, and it settles again.\n\n"
        "By how many nests does the number on the **ground** change? Give a fall as a "
        "negative number, and do not round to a whole nest.\n\n"
        "Make `jay` with `sb.Predator`, which takes its eight numbers in the order "
        "above. Make `wood` with `sb.Prey(r, r, K_g, K_s)`. To let it settle, run "
        "`sb.time_series(jay, wood, (G, S, P), 5000)` from a wood full of nests and "
        "one jay. `.iloc[-1].G` reads the ground nests in its table's last row.",
        answer=gain,
        working=f"With `sb.Prey({r}, {r}, {K_g}, {K_s})` the run ends at "
        f"{before.G:.3f} ground nests, {before.S:.2f} shrub nests and {before.P:.2f} "
        f"jays. With `sb.Prey({r}, {r}, {K_g}, {K_new})` it ends at {after.G:.3f}, "
        f"{after.S:.2f} and {after.P:.2f}. So the ground gains {gain:.3g} nests.\n\n"
        f"The shrub nests stay below half of Š = {S_check:.3g}. There, more of them "
        "only distract the jays, which helps the ground nesters: apparent "
        "exploitation.",
        mistakes={
            "That is the number of ground nests after the planting. Take away the "
            "number before it.": after.G,
            "That is the change in the shrub nests. The question is about the "
            "ground.": after.S - before.S,
            "That is the change as a percentage. Give it in nests.": percentage,
        },
    )


switching = Words(
    title="A cleverer predator",
    text="A wood has settled down with martens that have fixed search biases. Ground "
    "nests are common. Shrub nests are scarce: even with no martens, there would be "
    "fewer than half of the number that a marten needs to live on them alone.\n\n"
    "Suppose that the martens learn to search only the layer that pays better, and "
    "that the wood settles again. Say what becomes of the number of ground nests, and "
    "of the number of shrub nests, and why. How does each bird now affect the other? "
    "Write about 120 words.",
    notes="A mark for each point.\n\n"
    "- The martens stop searching the shrubs, which pay less. Before, the shrub nests "
    "drew off some of their search, and so shielded the ground nests.\n"
    "- The ground nests fall, to Ǧ: a marten that wastes no search breaks even on "
    "fewer, and the martens multiply until only that many are left.\n"
    "- The shrub nests are no longer raided, so they rise to their carrying capacity.\n"
    "- Neither bird now affects the other, since this stretch of the isocline is a "
    "straight line at Ǧ. The apparent exploitation, (+,−), has become (0,0).",
)

QUESTIONS = [bias, wasted_search, census, hump, planting, switching]
