"""Is it safer to hide among other prey? All numbers here are made up."""

import predprey.short_term_competition as stc
from predprey_site.assignments import Calculation, Words, drawing, steps

SETUP = """\
import predprey.short_term_competition as stc"""


@drawing(
    R1=steps(15, 60),
    R2=steps(40, 120),
    a1=steps(0.01, 0.03, 0.002),
    a2=steps(0.01, 0.03, 0.002),
    h1=steps(1.2, 2.5, 0.1),
    h2=steps(0.4, 0.9, 0.1),
)
def shield(
    R1: float, R2: float, a1: float, a2: float, h1: float, h2: float
) -> Calculation:
    """Ask how much handling one prey spares the other (the lesson's eq. 1)."""
    found = a1 * R1
    on_snails, on_worms = found * h1, a2 * R2 * h2
    alone = 60 * found / (1 + on_snails)
    mixed = 60 * found / (1 + on_snails + on_worms)
    return Calculation(
        title="Too busy with worms",
        text=f"A thrush hunts on a lawn with `R1` = {R1} snails. A minute of searching "
        f"finds the share `a1` = {a1} of them, and each takes `h1` = {h1} minutes to "
        "handle.\n\n"
        f"Then rain brings up `R2` = {R2} worms as well. The same minute of searching "
        f"finds the share `a2` = {a2} of these, and each takes `h2` = {h2} minutes to "
        "handle. The thrush eats all that it finds, and eaten prey are replaced.\n\n"
        "How many **fewer** snails does it eat in an hour after the rain than before? "
        "Do not round to a whole snail.",
        answer=alone - mixed,
        working=f"A minute of searching finds {a1} × {R1} = {found:.4g} snails, which "
        f"take {on_snails:.4g} minutes to handle. So before the rain it eats 60 × "
        f"{found:.4g} / (1 + {on_snails:.4g}) = {alone:.2f} an hour.\n\n"
        f"The worms add {a2} × {R2} × {h2} = {on_worms:.4g} minutes of handling. It "
        f"then eats 60 × {found:.4g} / (1 + {on_snails:.4g} + {on_worms:.4g}) = "
        f"{mixed:.2f} snails an hour, which is {alone - mixed:.3g} fewer.",
        mistakes={
            "That is the number of snails eaten after the rain. Take it from the "
            "number before.": mixed,
            "That is for one minute. The question asks about an hour.": (alone - mixed)
            / 60,
            "That counts the time spent handling, but leaves out the minute spent "
            "searching.": 60 / h1 - 60 * found / (on_snails + on_worms),
        },
    )


@drawing(
    R1=steps(15, 60),
    R2=steps(80, 200, 5),
    a1=steps(0.01, 0.03, 0.002),
    a2=steps(0.01, 0.03, 0.002),
    h1=steps(1.5, 3, 0.1),
    h2=steps(0.3, 0.8, 0.1),
    b1=steps(4, 12, 0.5),
)
def worth_stopping(
    R1: float, R2: float, a1: float, a2: float, h1: float, h2: float, b1: float
) -> Calculation:
    """Ask for the least value that puts prey 2 in the optimal diet (eq. 4)."""
    found = a1 * R1
    Y_s = b1 * found / (1 + h1 * found)
    return Calculation(
        title="Is a cockle worth stopping for?",
        text=f"An oystercatcher feeds among `R1` = {R1} mussels and `R2` = {R2} "
        f"cockles. A minute of searching finds the share `a1` = {a1} of the mussels, "
        f"and `a2` = {a2} of the cockles. A mussel takes `h1` = {h1} minutes to "
        f"handle, and is worth `b1` = {b1} kJ. A cockle takes `h2` = {h2} minutes.\n\n"
        "The bird has the optimal diet, and for now it ignores the cockles. But they "
        "fatten as the summer goes on, while all the numbers above stay the same.\n\n"
        "How many kJ must a cockle be worth before the bird starts to eat them?",
        answer=h2 * Y_s,
        working=f"A minute of searching finds {a1} × {R1} = {found:.4g} mussels. So "
        f"mussels alone yield {b1} × {found:.4g} / (1 + {h1} × {found:.4g}) = "
        f"{Y_s:.4g} kJ a minute. A cockle must match that over the {h2} minutes that "
        f"it takes, so it must be worth {Y_s:.4g} × {h2} = {h2 * Y_s:.3g} kJ.\n\n"
        "The number of cockles does not come into it. The choice arises only once one "
        "has been found.",
        mistakes={
            "That is the profitability that a cockle needs, in kJ a minute. Multiply "
            "it by the cockle's handling time.": Y_s,
            "That makes a cockle as profitable as a mussel. It need only beat walking "
            "on, and a mussel must first be found.": h2 * b1 / h1,
            "That leaves the mussels' handling time out of the yield from walking "
            "on.": h2 * b1 * found,
        },
    )


@drawing(
    left=steps(8, 22),
    R2=steps(300, 450, 10),
    a1=steps(0.03, 0.05, 0.002),
    a2=steps(0.015, 0.028, 0.001),
    h1=steps(0.4, 0.6, 0.05),
    h2=steps(0.22, 0.32, 0.02),
    b1=steps(0.55, 0.8, 0.05),
    b2=steps(0.16, 0.28, 0.01),
)
def trays(
    left: float,
    R2: float,
    a1: float,
    a2: float,
    h1: float,
    h2: float,
    b1: float,
    b2: float,
) -> Calculation | None:
    """Ask for one end of the giving-up isocline from the other (eq. 8)."""
    Y_hat = b1 * a1 * left / (1 + a1 * h1 * left)
    if not Y_hat / 0.6 < b2 / h2 < b1 / h1:
        return None
    small = Y_hat / (a2 * (b2 - Y_hat * h2))
    if small > 0.6 * R2:
        return None
    return Calculation(
        title="What the gerbils left",
        text="You set out two trays of seeds, mixed with sand, for wild gerbils. They "
        "feed in each tray until their yield falls to the habitat's average.\n\n"
        "- One tray held only large seeds, and the gerbils gave up with `left` = "
        f"{left} still in it. A minute of searching finds the share `a1` = {a1} of "
        f"these. Each takes `h1` = {h1} minutes to handle, and is worth `b1` = {b1} "
        "kJ.\n"
        f"- The other began with `R2` = {R2} small seeds, and no large ones. For "
        f"these, `a2` = {a2}, `h2` = {h2} minutes and `b2` = {b2} kJ.\n\n"
        "How many small seeds do the gerbils leave? Do not round to a whole seed.",
        answer=small,
        working=f"With {left} large seeds the yield is {b1} × {a1} × {left} / (1 + "
        f"{a1} × {h1} × {left}) = {Y_hat:.4g} kJ a minute. They gave up there, so that "
        "is the habitat's average, Ŷ.\n\n"
        "They leave the other tray at the same yield. With no large seeds, the "
        f"lesson's eq. 8 gives {Y_hat:.4g} / [{a2} × ({b2} − {Y_hat:.4g} × {h2})] = "
        f"{small:.3g} small seeds.",
        mistakes={
            "That leaves the same number in both trays. It is the yield that is the "
            "same.": left,
            "That is the number of small seeds eaten. The question asks how many are "
            "left.": R2 - small,
            "That leaves out the time spent handling the small seeds.": Y_hat
            / (a2 * b2),
        },
    )


@drawing(
    R1=steps(120, 200),
    R2=steps(40, 160),
    a=steps(0.015, 0.035, 0.001),
    h1=steps(1.1, 1.5, 0.1),
    h2=steps(0.6, 0.9, 0.1),
    b1=steps(2.2, 3, 0.1),
    b2=steps(0.7, 1, 0.05),
    Y_hat=steps(0.4, 0.7, 0.02),
)
def corner(
    R1: float,
    R2: float,
    a: float,
    h1: float,
    h2: float,
    b1: float,
    b2: float,
    Y_hat: float,
) -> Calculation | None:
    """Ask where a path that turns at the threshold ends (eqs. 4, 7 and 8)."""
    if not Y_hat / 0.75 < b2 / h2 < 0.8 * b1 / h1:
        return None
    threshold = b2 / (a * (b1 * h2 - b2 * h1))
    worth1, worth2 = a * (b1 - Y_hat * h1), a * (b2 - Y_hat * h2)
    share = Y_hat / (worth1 * threshold + worth2 * R2)
    # The small ones would draw the flock on their own, so each mistake makes sense.
    if threshold > 0.7 * R1 or Y_hat / worth2 > R2:
        return None
    return Calculation(
        title="A path with a corner",
        text=f"Starlings land in a patch with `R1` = {R1} large grubs and `R2` = {R2} "
        f"small ones. A minute of searching finds the share `a` = {a} of each kind. A "
        f"large grub takes `h1` = {h1} minutes to handle, and is worth `b1` = {b1} kJ. "
        f"For a small one, `h2` = {h2} minutes and `b2` = {b2} kJ.\n\n"
        "The birds have the optimal diet at every moment. They leave when their yield "
        f"falls to the habitat's average, `Y_hat` = {Y_hat} kJ a minute.\n\n"
        "How many **small** grubs survive the visit? Follow the patch's path by hand, "
        "and do not round to a whole grub.",
        answer=share * R2,
        working="The birds eat only large grubs until the threshold, where these yield "
        f"no more than a small one's profitability. That is at {b2} / [{a} × ({b1} × "
        f"{h2} − {b2} × {h1})] = {threshold:.4g} large grubs. All {R2} small ones are "
        "still there.\n\n"
        "From then on both kinds are found equally easily, so the same share, s, of "
        f"each is left. The giving-up isocline, the lesson's eq. 8, is {worth1:.4g} R₁ "
        f"+ {worth2:.4g} R₂ = {Y_hat}. Put in R₁ = {threshold:.4g} s and R₂ = {R2} s, "
        f"to get s = {share:.4g}. So {share * R2:.3g} small grubs survive.",
        mistakes={
            "That has the birds eat both kinds from the start. They ignore the small "
            "grubs until the threshold.": Y_hat * R2 / (worth1 * R1 + worth2 * R2),
            "That is how many small grubs would survive on their own. The large ones "
            "keep the birds there for longer.": Y_hat / worth2,
            "That is the number of large grubs that survive.": share * threshold,
        },
    )


@drawing(
    R1=steps(200, 320, 5),
    R2=steps(60, 200, 5),
    a1=steps(0.02, 0.03, 0.001),
    a2=steps(0.008, 0.016, 0.001),
    h1=steps(1.5, 2, 0.1),
    h2=steps(2, 3, 0.1),
    b1=steps(3.5, 4.5, 0.1),
    b2=steps(0.8, 1.6, 0.1),
    Y_hat=steps(0.9, 1.3, 0.05),
)
def crabs(
    R1: float,
    R2: float,
    a1: float,
    a2: float,
    h1: float,
    h2: float,
    b1: float,
    b2: float,
    Y_hat: float,
) -> Calculation | None:
    """Ask what prey 1 gains from prey 2 in a rich habitat (eqs. 5 and 8)."""
    crab = stc.Predator(a1, a2, h1, h2, b1, b2)
    worth1, worth2 = a1 * (b1 - Y_hat * h1), a2 * (b2 - Y_hat * h2)
    alone, undepleted = Y_hat / worth1, (Y_hat - worth2 * R2) / worth1
    # The habitat is clearly rich, company matters, and both pools are worth a visit.
    if b2 / h2 > 0.7 * Y_hat or not alone + 12 < undepleted < 0.7 * R1:
        return None
    rule = stc.MarginalValue(Y_hat)
    mixed, poor = stc.deplete(crab, (R1, R2), "opportunistic", rule).final
    return Calculation(
        title="Crabs that cannot choose",
        text="Crabs cannot tell two kinds of sea snail apart, and eat all that they "
        "find. They leave a pool when their yield falls to the shore's average, "
        f"`Y_hat` = {Y_hat} kJ a minute.\n\n"
        f"- For thin-shelled snails, the attack rate is `a1` = {a1} a minute, the "
        f"handling time is `h1` = {h1} minutes, and the value is `b1` = {b1} kJ.\n"
        f"- For thick-shelled snails, `a2` = {a2}, `h2` = {h2} and `b2` = {b2}.\n\n"
        f"Two pools each hold `R1` = {R1} thin-shelled snails. One also holds `R2` = "
        f"{R2} thick-shelled ones, and the other has none. Crabs visit both.\n\n"
        "How many more **thin-shelled** snails survive in the mixed pool than in the "
        "other? Give a negative number if fewer do, and do not round to a whole "
        "snail.\n\n"
        "Make `crab` with `stc.Predator(a1, a2, h1, h2, b1, b2)`. Then "
        "`stc.deplete(crab, (R1, R2), diet, rule).final` gives the survivors of each "
        'kind. Choose `diet` from `"selective"`, `"opportunistic"` and `"optimal"`, '
        "and make `rule` with `stc.MarginalValue`, `stc.FixedNumber` or "
        "`stc.FixedTime`.",
        answer=mixed - alone,
        working='The diet is `"opportunistic"`, and the rule is '
        f"`stc.MarginalValue({Y_hat})`. From ({R1}, {R2}) the crabs leave {mixed:.2f} "
        f"thin-shelled snails and {poor:.2f} thick-shelled ones. From ({R1}, 0) they "
        f"leave {alone:.2f}. So {mixed - alone:.3g} more survive in company.\n\n"
        f"A thick shell's profitability is {b2} / {h2} = {b2 / h2:.2f} kJ a minute, "
        "which is below the shore's average. Eating them drags the yield down, so the "
        "crabs give up with more of the better prey uneaten: (+,−).",
        mistakes={
            "That is the number that survive in the mixed pool. Take away the number "
            "in the other pool.": mixed,
            "That puts the starting number of thick-shelled snails into the giving-up "
            "isocline. The crabs eat those too.": undepleted - alone,
            "That is the number of thick-shelled snails that survive.": poor,
        },
    )


scale = Words(
    title="Where to scatter the grain",
    text="A rare beetle lives in one small patch of a large, poor heath. Birds roam "
    "the whole heath, and leave each patch when their yield falls to the heath's "
    "average. A warden hopes to spare the beetle by scattering grain, which the birds "
    "find well worth eating. They do not stop eating the beetle.\n\n"
    "She could scatter it in the beetle's patch alone, or in every patch but that one. "
    "What would each plan do to the beetles within a day, and why? Why might the "
    "better plan fail after some years? Write about 120 words.",
    notes="A mark for each point.\n\n"
    "- Grain in the beetle's patch keeps its yield above the average for longer, so "
    "birds gather or linger there.\n"
    "- More beetles are then eaten, although handling grain slows their capture minute "
    "by minute. This is short-term apparent competition.\n"
    "- Grain in the other patches raises the heath's average, Ŷ. Birds give up sooner "
    "in the beetle's patch, or never land, so more beetles survive.\n"
    "- Over years the grain may breed more birds, which eat the heath down and lower Ŷ "
    "again, or press harder on the beetle: apparent competition through numbers.",
)

QUESTIONS = [shield, worth_stopping, trays, corner, crabs, scale]
