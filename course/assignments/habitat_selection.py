"""Can a predator make rivals look like friends? All numbers here are made up."""

import math

from scipy.optimize import brentq

from predprey_site.assignments import Calculation, Words, drawing, steps

SETUP = """\
import numpy as np"""


@drawing(
    N_A=steps(150, 200),
    N_B=steps(25, 110),
    r_A=steps(0.9, 1.3, 0.05),
    r_B=steps(0.45, 0.75, 0.05),
    K_A=steps(210, 260, 5),
)
def capacity(
    N_A: float, N_B: float, r_A: float, r_B: float, K_A: float
) -> Calculation | None:
    """Ask for a carrying capacity from equal fitness (the lesson's eqs. 1 and 2)."""
    fitness = r_A * (1 - N_A / K_A)
    if not 0.25 < fitness / r_B < 0.7:
        return None
    K_B = N_B / (1 - fitness / r_B)
    return Calculation(
        title="How much room is in the dunes?",
        text="Gerbils move freely between a field, A, and some dunes, B, and have "
        f"reached an ideal free distribution. You count `N_A` = {N_A} in the field and "
        f"`N_B` = {N_B} in the dunes. They have no rivals or predators.\n\n"
        "A gerbil's fitness in a habitat is r (1 − N/K). The field has `r_A` = "
        f"{r_A} and `K_A` = {K_A}. The dunes have `r_B` = {r_B}.\n\n"
        "What is the carrying capacity of the dunes, in gerbils? Do not round to a "
        "whole animal.",
        answer=K_B,
        working=f"Fitness in the field is {r_A} × (1 − {N_A} / {K_A}) = {fitness:.4g}. "
        f"It must be the same in the dunes, so {r_B} × (1 − {N_B} / K) = "
        f"{fitness:.4g}. The dunes are therefore filled to the share 1 − {fitness:.4g} "
        f"/ {r_B} = {N_B / K_B:.4g} of their capacity, and K = {N_B} / {N_B / K_B:.4g} "
        f"= {K_B:.3g}.",
        mistakes={
            "That fills both habitats to the same share of their capacity. It is "
            "fitness that is the same, and the habitats differ in r.": N_B * K_A / N_A,
            "That is the number in the dunes now. Their fitness is still above zero, "
            "so there is room for more.": N_B,
        },
    )


@drawing(
    N1=steps(60, 240, 5),
    N2=steps(120, 300, 5),
    P=steps(20, 45),
    a=steps(0.02, 0.04, 0.002),
    Th1=steps(0.04, 0.08, 0.01),
    Th2=steps(0.09, 0.16, 0.01),
)
def caught(
    N1: float, N2: float, P: float, a: float, Th1: float, Th2: float
) -> Calculation:
    """Ask for the prey caught when a rival keeps the predators busy (eq. 7)."""
    busy = 1 + a * (Th1 * N1 + Th2 * N2)
    x, x_alone = a * P / busy, a * P / (1 + a * Th1 * N1)
    escaping = math.exp(-x)
    return Calculation(
        title="Safety among voles",
        text=f"A wood holds `N1` = {N1} mice, `N2` = {N2} voles and `P` = {P} weasels. "
        "The weasels hunt as in the lesson's CH model, with the attack rate `a` = "
        f"{a} on both prey. Handling takes `Th1` = {Th1} of a generation for a mouse, "
        f"and `Th2` = {Th2} for a vole.\n\n"
        "Attacks fall at random, and a mouse is caught unless it escapes them all. How "
        f"many of the {N1} **mice** are caught in a generation? Leave breeding and "
        "moving aside, and do not round to a whole mouse.",
        answer=N1 * (1 - escaping),
        working=f"Both prey keep the weasels busy, so the bottom of the lesson's eq. 7 "
        f"is 1 + {a} × ({Th1} × {N1} + {Th2} × {N2}) = {busy:.4g}. A mouse's risk is "
        f"x = {a} × {P} / {busy:.4g} = {x:.4g} attacks.\n\n"
        f"The share exp(−{x:.4g}) = {escaping:.4f} escapes them all. So {N1} × (1 − "
        f"{escaping:.4f}) = {N1 * (1 - escaping):.3g} mice are caught.",
        mistakes={
            "That is the number of attacks. Some fall on the same mouse, so fewer mice "
            "are caught.": N1 * x,
            "That leaves out the time that the weasels spend handling voles.": N1
            * (1 - math.exp(-x_alone)),
            "That is the number of mice that escape.": N1 * escaping,
        },
    )


@drawing(
    intercept=steps(110, 180),
    b=steps(0.25, 0.6, 0.01),
    N2A=steps(100, 170),
    N2B=steps(40, 90),
    missing=steps(12, 55),
)
def competition(
    intercept: float, b: float, N2A: float, N2B: float, missing: float
) -> Calculation | None:
    """Ask for α from the shift in an isodar (eq. 4)."""
    push = N2A - b * N2B
    if not 0.12 < missing / push < 0.9:
        return None
    return Calculation(
        title="Competition from counts",
        text="Brown lemmings choose freely between a meadow, A, and a ridge, B. There "
        "are no predators. In years without rivals, their counts lie on the isodar\n\n"
        "lemmings in A = `intercept` + `b` × lemmings in B,\n\n"
        f"with `intercept` = {intercept} and `b` = {b}.\n\n"
        f"This year there are rivals: `N2A` = {N2A} voles in the meadow, and `N2B` = "
        f"{N2B} on the ridge. You count the lemmings on the ridge, and use the line to "
        "predict the number in the meadow. The meadow turns out to hold `missing` = "
        f"{missing} fewer than that.\n\n"
        "A vole crowds a lemming α times as much as another lemming does, in either "
        "habitat. What is α? It has no units.",
        answer=missing / push,
        working=f"By the lesson's eq. 4, the rivals here lower the line by α × {N2A}. "
        f"The rivals there spoil the ridge, and raise it by α × {b} × {N2B}. So it "
        f"drops by α × ({N2A} − {b * N2B:.4g}) = α × {push:.5g}. That is the {missing} "
        f"missing lemmings, so α = {missing / push:.3g}.",
        mistakes={
            "That counts only the rivals here. The rivals there push some lemmings "
            "back.": missing / N2A,
            "That has the rivals there lower the line too. They spoil the other "
            "habitat, and so raise it.": missing / (N2A + b * N2B),
            "That leaves out the slope, b, which turns animals on the ridge into "
            "animals in the meadow.": missing / (N2A - N2B),
        },
    )


@drawing(
    moved=steps(10, 40),
    lambda_1A=steps(3, 4.5, 0.1),
    lambda_1B=steps(1.4, 1.9, 0.1),
    lambda_2A=steps(1.1, 1.3, 0.05),
    lambda_2B=steps(1.6, 2.1, 0.1),
    K_1A=steps(220, 320, 10),
    K_1B=steps(150, 210, 10),
    K_2A=steps(200, 300, 10),
    K_2B=steps(310, 450, 10),
)
def shared_risk(
    moved: float,
    lambda_1A: float,
    lambda_1B: float,
    lambda_2A: float,
    lambda_2B: float,
    K_1A: float,
    K_1B: float,
    K_2A: float,
    K_2B: float,
) -> Calculation | None:
    """Ask how far one prey follows the other along the shared-risk line (eq. 9)."""
    mouse = math.log(lambda_1A) / K_1A + math.log(lambda_1B) / K_1B
    vole = math.log(lambda_2A) / K_2A + math.log(lambda_2B) / K_2B
    voles = moved * mouse / vole
    if voles > 0.5 * K_2A:
        return None
    unlogged = (lambda_1A / K_1A + lambda_1B / K_1B) / (
        lambda_2A / K_2A + lambda_2B / K_2B
    )
    return Calculation(
        title="Strangers that move together",
        text="Mice and voles do not compete at all. Each chooses freely between a "
        "wood, A, and a meadow, B, and always uses both. In a habitat, both run the "
        "same risk, x, from owls. An animal's log growth there is g − x, where "
        "g = r (1 − N/K), r = ln λ, and N counts its own kind.\n\n"
        f"- Mice have `lambda_1A` = {lambda_1A} and `K_1A` = {K_1A} in the wood, and "
        f"`lambda_1B` = {lambda_1B} and `K_1B` = {K_1B} in the meadow.\n"
        f"- Voles have `lambda_2A` = {lambda_2A} and `K_2A` = {K_2A} in the wood, and "
        f"`lambda_2B` = {lambda_2B} and `K_2B` = {K_2B} in the meadow.\n\n"
        "Both have settled. Then more owls come to the wood, and both settle again "
        "before any animal is born or eaten. You cannot count the owls, but you see "
        f"that `moved` = {moved} mice have gone from the wood to the meadow.\n\n"
        "How many voles have gone with them? Do not round to a whole vole.",
        answer=voles,
        working="Each mouse that moves raises g in the wood by its r/K there, and "
        "lowers g in the meadow by its r/K there. So it widens the gap by ln "
        f"{lambda_1A} / {K_1A} + ln {lambda_1B} / {K_1B} = {mouse:.4g}. The mice moved "
        f"until that paid for the wood's extra risk, which must have grown by {moved} "
        f"× {mouse:.4g} = {moved * mouse:.4g}.\n\n"
        "The voles must pay for the same risk. Each that moves widens their gap by ln "
        f"{lambda_2A} / {K_2A} + ln {lambda_2B} / {K_2B} = {vole:.4g}, so it takes "
        f"{moved * mouse:.4g} / {vole:.4g} = {voles:.3g} voles. The two look like "
        "friends, though neither affects the other.",
        mistakes={
            "That counts the relief in the wood, but not the extra crowding in the "
            "meadow.": moved * math.log(lambda_1A, lambda_2A) * K_2A / K_1A,
            "That uses λ where the growth needs r, which is ln λ.": moved * unlogged,
            "That has the ratio upside down. The species that feels crowding less must "
            "move more.": moved * vole / mouse,
        },
    )


@drawing(
    N=steps(600, 1100, 10),
    lambda_A=steps(3, 4.5, 0.1),
    lambda_B=steps(1.6, 2.4, 0.1),
    K_A=steps(700, 1000, 10),
    K_B=steps(500, 850, 10),
    P_A=steps(25, 45),
    P_B=steps(3, 10),
    a=steps(0.016, 0.026, 0.001),
    Th=steps(0.04, 0.07, 0.005),
)
def refuge(
    N: float,
    lambda_A: float,
    lambda_B: float,
    K_A: float,
    K_B: float,
    P_A: float,
    P_B: float,
    a: float,
    Th: float,
) -> Calculation | None:
    """Ask for the ideal free distribution under a risk that crowds dilute (eq. 9)."""
    r_A, r_B = math.log(lambda_A), math.log(lambda_B)

    def growths(in_B: float, a: float, Th: float) -> tuple[float, float]:
        in_A = N - in_B
        return (
            r_A * (1 - in_A / K_A) - a * P_A / (1 + a * Th * in_A),
            r_B * (1 - in_B / K_B) - a * P_B / (1 + a * Th * in_B),
        )

    def settle(a: float, Th: float) -> float:
        def gap(in_B: float) -> float:
            in_wood, in_meadow = growths(in_B, a, Th)
            return in_wood - in_meadow

        return float(brentq(gap, 0, N)) if gap(0) < 0 < gap(N) else math.nan

    # Crowding outweighs safety in numbers, so there is just one balance.
    if r_A / K_A + r_B / K_B < 1.2 * a * a * Th * (P_A + P_B):
        return None
    in_B = settle(a, Th)
    # With this many, a loop that stops a whole mouse out is still right.
    if not 200 < in_B < 0.8 * N:
        return None
    return Calculation(
        title="Driven into the meadow",
        text=f"`N` = {N} mice choose freely between a rich wood, A, and a poorer "
        f"meadow, B. The wood has `lambda_A` = {lambda_A}, `K_A` = {K_A} and `P_A` = "
        f"{P_A} owls. The meadow has `lambda_B` = {lambda_B}, `K_B` = {K_B} and `P_B` "
        f"= {P_B} owls. The owls stay where they are, and have no other prey. Their "
        f"attack rate is `a` = {a}, and their handling time is `Th` = {Th} of a "
        "generation.\n\n"
        "In a habitat with n mice and P owls, a mouse's log growth is g − x. Here "
        "g = r (1 − n/K), with r = ln λ, and the risk is x = a P / (1 + a Th n).\n\n"
        "How many mice are in the **meadow** once they have settled, before any is "
        "born or eaten?\n\n"
        "Write a `while` loop. Start all the mice in the wood, and move them one at a "
        "time for as long as the meadow is better. `np.log` gives ln.",
        answer=in_B,
        working=f"The wood has r = ln {lambda_A} = {r_A:.4g}, and the meadow has r = "
        f"ln {lambda_B} = {r_B:.4g}. With every mouse in the wood, g − x is "
        f"{growths(0, a, Th)[0]:.3f} there and {growths(0, a, Th)[1]:.3f} in the "
        "meadow. Each move narrows that gap. Work out both g and x afresh each time, "
        "since the risk changes too.\n\n"
        f"The two meet at {growths(in_B, a, Th)[0]:.3f}, with {in_B:.0f} mice in the "
        f"meadow and {N - in_B:.0f} in the wood. Without the owls, the meadow would "
        f"hold only {settle(0, 0):.0f}.",
        mistakes={
            "That is the number in the wood. The question asks about the meadow.": N
            - in_B,
            "That leaves out the owls, which make the wood the riskier place.": settle(
                0, 0
            ),
            "That leaves out the handling time, which makes each mouse safer in a "
            "crowd.": settle(a, 0),
        },
    )


census = Words(
    title="What a census cannot show",
    text="A student traps mice in a wood and the meadow beside it for ten years. The "
    "wood always holds about three times as many, and the two counts rise and fall "
    "together along a straight line. He draws two conclusions.\n\n"
    "1. The line proves that the mice choose their habitat freely, in response to "
    "crowding.\n"
    "2. Since they choose freely, a mouse in the wood must leave about three times as "
    "many young as one in the meadow.\n\n"
    "Say what is wrong with each, and describe an experiment that would test whether "
    "the mice choose. Write about 120 words.",
    notes="A mark for each point.\n\n"
    "- Mice that never move would also give a rising line, because a good year fills "
    "both habitats.\n"
    "- If they are ideal and free, fitness is equal in both habitats: otherwise some "
    "would move.\n"
    "- The wood's advantage shows in its numbers, since the extra crowding there "
    "cancels it.\n"
    "- Remove mice from one habitat, or add some, with untouched sites as controls. "
    "Mice that choose move until the counts are back on the line, before they could "
    "have bred. Accept adding food or risk to one habitat, with the move predicted.",
)

QUESTIONS = [capacity, caught, competition, shared_risk, refuge, census]
