"""Do predators get in each other's way? All numbers here are made up."""

import math

from predprey_site.assignments import Calculation, Words, drawing, steps

SETUP = """\
import numpy as np

import predprey.functional_responses as fr"""


@drawing(
    N=steps(15, 40),
    search=steps(6, 24),
    h=steps(2, 9, 0.5),
    N_new=steps(70, 160, 5),
)
def budget(N: float, search: float, h: float, N_new: float) -> Calculation:
    """Ask for a feeding rate from a time budget (the lesson's eq. 1)."""
    quicker = search * N / N_new
    f = 60 / (quicker + h)
    return Calculation(
        title="A ladybird's hour",
        text=f"You watch a lone ladybird on a plant with `N` = {N} aphids. On average "
        f"she searches for `search` = {search} minutes to find one, and then handles "
        f"it for `h` = {h} minutes. She follows Holling's type II response, and eaten "
        "aphids are replaced.\n\n"
        "How many aphids would she eat in an hour if the same plant held `N_new` = "
        f"{N_new}? Do not round to a whole aphid.",
        answer=f,
        working="The time to find an aphid is 1/(aN), so more aphids cut it in "
        f"proportion, to {search} × {N} / {N_new} = {quicker:.4g} minutes. Handling "
        f"still takes {h}. Each aphid now costs {quicker + h:.4g} minutes, so she eats "
        f"60 / {quicker + h:.4g} = {f:.3g} an hour.",
        mistakes={
            "That raises her catch in step with the aphids. More aphids shorten the "
            "search, but not the handling.": 60 / (search + h) * N_new / N,
            "That is her ceiling. She must still spend some time searching.": 60 / h,
            "That is for one minute. The question asks about an hour.": f / 60,
        },
    )


@drawing(
    N=steps(60, 300, 10),
    P=steps(3, 7),
    a=steps(0.04, 0.12, 0.01),
    h=steps(0.1, 0.3, 0.02),
    c=steps(0.08, 0.24, 0.01),
)
def squabbles(N: float, P: float, a: float, h: float, c: float) -> Calculation | None:
    """Ask for the rivals' share of the time budget under BD (eq. 2)."""
    handling, lost = a * h * N, c * (P - 1)
    if handling < 0.5:
        return None
    total = 1 + handling + lost
    return Calculation(
        title="Time lost to squabbles",
        text=f"A tank holds `P` = {P} crabs and `N` = {N} mussels, which are replaced "
        "as they are eaten. In an hour of searching, a crab finds the share `a` = "
        f"{a} of the mussels. Each takes `h` = {h} hours to handle.\n\n"
        "The crabs follow the Beddington–DeAngelis model, BD. Each rival costs a crab "
        f"`c` = {c} hours of squabbling for every hour that it searches.\n\n"
        "A crab does nothing but search, handle and squabble. For how many **minutes** "
        "in each hour does it squabble?",
        answer=60 * lost / total,
        working=f"One hour of searching brings {a} × {N} × {h} = {handling:.4g} hours "
        f"of handling. The crab has {P - 1} rivals, so it also brings {c} × {P - 1} = "
        f"{lost:.4g} hours of squabbling. That makes {total:.4g} hours in all, which "
        "is the bottom of the lesson's eq. 2.\n\n"
        f"Squabbles therefore take 60 × {lost:.4g} / {total:.4g} = "
        f"{60 * lost / total:.3g} minutes in each hour.",
        mistakes={
            "That counts the crab as one of its own rivals. It has P − 1 of them.": 60
            * c
            * P
            / (1 + handling + c * P),
            "That is for an hour of searching. Much of each hour goes on other "
            "things.": 60 * lost,
            "That leaves out the handling, or lets rivals interrupt it, as in CM. "
            "Under BD a crab eats in peace.": 60 * lost / (1 + lost),
        },
    )


@drawing(
    alone=steps(12, 40),
    P=steps(3, 5),
    percent=steps(45, 75),
    P_new=steps(10, 20),
)
def ceiling(alone: float, P: float, percent: float, P_new: float) -> Calculation:
    """Ask which model lowers the ceiling, and by how much (eq. 3)."""
    extra = 100 / percent - 1
    c = extra / (P - 1)
    each = alone / (1 + c * (P_new - 1))
    return Calculation(
        title="A lower ceiling",
        text="Dragonfly larvae are given so many water fleas that more would make no "
        f"difference. A larva on its own then eats `alone` = {alone} an hour. In a "
        f"group of `P` = {P}, each eats only `percent` = {percent}% of that.\n\n"
        "The larvae follow one of the lesson's four models: H2, BD, CM or HV. Decide "
        "which, and find its strength of interference.\n\n"
        f"How many water fleas would **each** larva eat in an hour in a group of "
        f"`P_new` = {P_new}, in the same tank and with food just as plentiful? Do not "
        "round to a whole flea.",
        answer=each,
        working="Only under CM does a crowd lower the ceiling. It divides it by 1 + "
        f"c (P − 1). So 1 + c × {P - 1} = 100 / {percent}, and c = {c:.4g}.\n\n"
        f"With {P_new - 1} rivals, each larva eats {alone} / (1 + {c:.4g} × "
        f"{P_new - 1}) = {each:.3g} an hour.",
        mistakes={
            "That counts a larva as one of its own rivals. It has P − 1 of them.": alone
            / (1 + extra * P_new / P),
            "That is the whole group's catch. The question asks about each larva.": each
            * P_new,
            "That shares the smaller group's catch among the larger group. Food is not "
            "what limits them.": alone * percent / 100 * P / P_new,
        },
    )


@drawing(
    n=steps(23, 59),
    SS_BD=steps(0.5, 0.9, 0.01),
    SS_CM=steps(0.45, 0.8, 0.01),
    eaten=steps(40, 60),
    by_BD=steps(95, 150),
    by_CM=steps(35, 70),
)
def mislaid(
    n: float, SS_BD: float, SS_CM: float, eaten: float, by_BD: float, by_CM: float
) -> Calculation | None:
    """Ask for T, from misses that are measured by ratios (eq. 6)."""
    miss_BD, miss_CM = (math.log(eaten / x) ** 2 for x in (by_BD, by_CM))

    def statistic(miss_BD: float, miss_CM: float) -> float:
        return (n + 1) * math.log((SS_CM + miss_CM) / (SS_BD + miss_BD))

    T = statistic(miss_BD, miss_CM)
    if miss_CM < 0.002 or T / (n + 1) > -0.3:
        return None
    return Calculation(
        title="The mislaid trial",
        text=f"A student fits BD and CM to `n` = {n} trials with predatory mites. She "
        "measures each miss by the natural logarithm of a ratio, as the lesson does. "
        f"The sums of squares are `SS_BD` = {SS_BD} and `SS_CM` = {SS_CM}.\n\n"
        "Then she finds the sheet for one more trial, with a large group among plenty "
        f"of prey. The mites ate `eaten` = {eaten}. Her fit of BD predicts `by_BD` = "
        f"{by_BD}, and her fit of CM predicts `by_CM` = {by_CM}.\n\n"
        "Add this trial to both sums of squares, without fitting again. What is the "
        "lesson's T for all the trials? It has no units, and is positive if BD fits "
        "better.",
        answer=T,
        working=f"The trial adds [ln({eaten} / {by_BD})]² = {miss_BD:.4f} to BD's sum, "
        f"and [ln({eaten} / {by_CM})]² = {miss_CM:.4f} to CM's. There are now {n + 1} "
        f"trials, so T = {n + 1} × ln({SS_CM + miss_CM:.4f} / {SS_BD + miss_BD:.4f}) = "
        f"−{-T:.3g}.\n\n"
        "It is negative, so CM fits better. A crowd among plenty of prey is just the "
        "trial that tells the two apart. Only a bootstrap could say whether this T is "
        "more than chance.",
        mistakes={
            "That squares the differences in prey eaten. A miss is the logarithm of "
            "observed over predicted.": statistic(
                (eaten - by_BD) ** 2, (eaten - by_CM) ** 2
            ),
            "That uses logarithms to base 10. Use natural ones, such as "
            "np.log.": statistic(*(x / math.log(10) ** 2 for x in (miss_BD, miss_CM)))
            / math.log(10),
            "That leaves out the new trial.": n * math.log(SS_CM / SS_BD),
        },
    )


@drawing(
    a=steps(0.03, 0.06, 0.002),
    b=steps(0.003, 0.007, 0.0005),
    P=steps(6, 12),
    N=steps(180, 280, 10),
    hours=steps(7, 12),
    eaten=steps(90, 150),
)
def run_down(
    a: float, b: float, P: float, N: float, hours: float, eaten: float
) -> Calculation | None:
    """Ask for the interference that is left once depletion is allowed for (eq. 5)."""
    # Eq. 5 integrates to [1 + c(P − 1)] ln(N at first / N at last) + b eaten = aPt.
    effort, depth = a * P * hours, math.log(N / (N - eaten))
    c = ((effort - b * eaten) / depth - 1) / (P - 1)
    # Above 0.15, a search that stops a whole step out is still right.
    if not 0.15 < c < 0.9:
        return None
    replaced = (effort * N / eaten - 1 - b * N) / (P - 1)
    return Calculation(
        title="Rivals, or just less food?",
        text=f"Trials with lone backswimmers give `a` = {a} an hour and `b` = {b} for "
        f"each prey. You then put `P` = {P} backswimmers in a tank with `N` = {N} "
        f"mosquito larvae, which are **not** replaced. After `hours` = {hours} hours, "
        f"the group has eaten `eaten` = {eaten} in all.\n\n"
        "Suppose that they follow the Beddington–DeAngelis model, BD. What strength of "
        "interference, c, predicts exactly that catch? Its units are per rival.\n\n"
        'Make a model with `response = fr.FunctionalResponse("BD", a=a, b=b, c=c)`. '
        "Then `fr.prey_eaten(response, N, P, hours)` gives the group's catch. Write a "
        "loop that tries c from 0 to 1, in steps of 0.001.",
        answer=c,
        working="Start at c = 0, and raise it until `fr.prey_eaten(response, "
        f"{N}, {P}, {hours})` has fallen to {eaten}. That happens at c = {c:.3f}.\n\n"
        f"The larvae fell from {N} to {N - eaten}, which slowed the feeding by itself. "
        f"Had you ignored that, and put N = {N} into the lesson's eq. 2, you would "
        f"have blamed the rivals for it and found c = {replaced:.3f}.",
        mistakes={
            "That treats the larvae as replaced, and so blames the rivals for what "
            "depletion did.": replaced,
            "That is the c of CM. The question asks for BD.": (
                effort / (depth + b * eaten) - 1
            )
            / (P - 1),
            "That counts a backswimmer as one of its own rivals. It has P − 1 of "
            "them.": c * (P - 1) / P,
        },
    )


chance = Words(
    title="A better fit",
    text="A student runs 20 feeding trials with lacewing larvae, in groups of several "
    "sizes. She fits H2 and CM, and allows for depletion in both. CM has the lower sum "
    "of squares, so she concludes that the larvae interfere.\n\n"
    "Why does that not follow? Describe how she could use a parametric bootstrap to "
    "decide, and what result would show interference. Write about 120 words.",
    notes="A mark for each point.\n\n"
    "- CM with c = 0 is H2, so CM can never fit worse. Its spare parameter follows "
    "chance scatter, even if there is no interference.\n"
    "- Take the fitted model as the truth, and simulate the same 20 trials from it, "
    "with as much scatter as the real ones had.\n"
    "- Fit again to each of some hundreds of such repeats, and keep each c.\n"
    "- The middle 95% of those values is the confidence interval. Reject H2 if it "
    "leaves out zero.\n\n"
    "Give the last three marks also for simulating from H2, refitting both models, and "
    "rejecting H2 if CM's real lead is greater than in 95% of the repeats.",
)

QUESTIONS = [budget, squabbles, ceiling, mislaid, run_down, chance]
