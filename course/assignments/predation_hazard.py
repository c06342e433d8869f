"""How much danger is a meal worth? All numbers here are made up."""

from collections.abc import Callable
from math import log, log10, sqrt

from predprey_site.assignments import Calculation, Words, drawing, steps

SETUP = """\
import predprey.predation_hazard as ph"""

NIGHT = 10  # hours
STEPS = 100  # in a night


def feeding(rho: float, r: float, a: float, h: float) -> float:
    """Return the mg that a chub eats in an hour (eq. 2)."""
    return a * rho * r / (1 + a * rho * h * r)


def tank(r: float, p: float, a: float, h: float, alpha: float) -> str:
    """Describe a tank whose food never runs down."""
    return (
        f"Its tank has `p` = {p} sunfish, and is kept topped up with `r` = {r} mg of "
        "pellets. At an effort `rho`, it eats `a * rho * r / (1 + a * rho * h * r)` mg "
        "an hour, and its mortality is `alpha * rho * p` an hour. Here "
        f"`a` = {a} an hour, `h` = {h} hours per mg and `alpha` = {alpha} an hour."
    )


@drawing(
    f=steps(2.2, 4.8, 0.1),
    hours=steps(6, 11),
    k=steps(0.3, 0.6, 0.02),
    omega=steps(0.004, 0.008, 0.0005),
)
def final_size(f: float, hours: float, k: float, omega: float) -> Calculation:
    """Ask for the size at which eq. 1 levels off."""
    gained = k * f * hours
    size = gained / omega
    return Calculation(
        title="How big can it grow?",
        text=f"A small chub dares to feed only in the dark, for `hours` = {hours} "
        f"hours each night. It then eats `f` = {f} mg an hour, whatever its size. It "
        f"turns a share `k` = {k} of its food into body, and burns a share `omega` = "
        f"{omega} of its body each day.\n\n"
        "At what mass, in **mg**, would its growth level off?",
        answer=size,
        working=f"Each day it eats {f} × {hours} = {f * hours:.4g} mg, which makes "
        f"{k} × {f * hours:.4g} = {gained:.4g} mg of body. Growth stops when upkeep "
        f"burns all of that, at a mass of {gained:.4g} / {omega} = {size:.0f} mg.",
        mistakes={
            "That turns all of the food into body, and not just a share k.": size / k,
            "That sets one hour's food against a whole day's upkeep.": size / hours,
            "That lets the chub feed for all 24 hours.": size * 24 / hours,
        },
    )


@drawing(
    trials=steps(30, 90, 2),
    log_L_3=steps(-420, -310),
    log_L_4=steps(-280, -230),
)
def scatter(trials: float, log_L_3: float, log_L_4: float) -> Calculation:
    """Ask for the overdispersion that would make eq. 7 a tie."""
    lead = 2 * (log_L_4 - log_L_3)
    c = lead / log(trials)
    return Calculation(
        title="How safe is the winner?",
        text=f"You run `trials` = {trials} trials with chubs and sunfish, and fit two "
        "rules. Model 3 has four fitted parameters, and its log-likelihood, ln *L*, is "
        f"`log_L_3` = −{-log_L_3}. Model 4 has five, and `log_L_4` = −{-log_L_4}. But "
        "a whole shoal may be hungrier on some nights, so the counts may have *c* "
        "times the variance that the models allow. A rough correction divides the "
        "misfit term of each SIC by *c*, and leaves the charge for parameters "
        "alone.\n\n"
        "At what *c* would the two rules have the same SIC? It has no units.",
        answer=c,
        working="SIC is −2 ln L + q ln(trials). Model 4's misfit is lower by 2 × "
        f"({-log_L_3} − {-log_L_4}) = {lead}. Its one extra parameter costs ln "
        f"{trials} = {log(trials):.4g}. They tie when {lead} / c = {log(trials):.4g}, "
        f"so c = {c:.3g}. With any less scatter than that, Model 4 still wins.",
        mistakes={
            "That leaves out the 2 in the misfit, −2 ln L.": c / 2,
            "That uses a logarithm to base 10, in place of ln.": lead / log10(trials),
            "That charges Model 4 for five parameters, and Model 3 for none. Only the "
            "one extra counts.": c / 5,
        },
    )


@drawing(
    s=steps(1600, 2800, 100),
    k=steps(0.35, 0.55, 0.01),
    omega=steps(0.005, 0.008, 0.0005),
    r=steps(60, 200, 10),
    p=steps(2, 4),
    a=steps(0.08, 0.2, 0.01),
    h=steps(0.15, 0.3, 0.01),
    alpha=steps(0.02, 0.06, 0.005),
)
def upkeep(
    s: float,
    k: float,
    omega: float,
    r: float,
    p: float,
    a: float,
    h: float,
    alpha: float,
) -> Calculation | None:
    """Ask for the mortality under Model 2."""

    def effort_for(f: float) -> float:
        return f / (a * r * (1 - h * f))

    burnt = omega * s / 24
    f = burnt / k
    # Near the most that it can handle, rounding would sway the effort.
    if h * f > 0.5 or (rho := effort_for(f)) > 0.8:
        return None
    mu = alpha * rho * p
    return Calculation(
        title="The risk of just getting by",
        text=f"A chub of `s` = {s} mg follows Model 2: it takes the least risk that it "
        f"can without shrinking. It turns a share `k` = {k} of its food into body, and "
        f"burns a share `omega` = {omega} of its body each **day**. It feeds at a "
        f"steady rate, day and night. {tank(r, p, a, h, alpha)}\n\n"
        "What is its mortality, **per hour**?",
        answer=mu,
        working=f"Upkeep burns {omega} × {s} / 24 = {burnt:.4g} mg an hour, so it must "
        f"eat f = {burnt:.4g} / {k} = {f:.4g} mg an hour. Rearranging the feeding rate "
        f"gives the effort, ρ = f / [a r (1 − h f)] = {rho:.4g}. Its mortality is "
        f"{alpha} × {rho:.4g} × {p} = {mu:.3g} an hour.",
        mistakes={
            "That leaves out the time spent handling.": alpha * p * f / (a * r),
            "That eats only the mass that is burnt. Just a share k of the food becomes "
            "body.": alpha * p * effort_for(burnt),
            "That is the effort, and not the mortality that it brings.": rho,
        },
    )


@drawing(
    rho=steps(0.2, 0.6, 0.02),
    k=steps(0.35, 0.55, 0.01),
    burnt=steps(0.2, 0.45, 0.05),
    r=steps(150, 350, 10),
    p=steps(2, 3),
    a=steps(0.08, 0.16, 0.01),
    h=steps(0.15, 0.25, 0.01),
    alpha=steps(0.01, 0.04, 0.005),
)
def price(
    rho: float,
    k: float,
    burnt: float,
    r: float,
    p: float,
    a: float,
    h: float,
    alpha: float,
) -> Calculation | None:
    """Ask for the theta that makes an effort the best under Model 4."""
    g = k * feeding(rho, r, a, h) - burnt
    if g < 0.2:  # at its upkeep, a chub's effort does not reveal its price
        return None
    more_growth = k * a * r / (1 + a * rho * h * r) ** 2
    theta = alpha * p / more_growth
    return Calculation(
        title="Read a chub's price",
        text="A chub follows Model 4, and so chooses the effort with the greatest "
        f"θg − μ. It turns a share `k` = {k} of its food into body, and its upkeep "
        f"burns `burnt` = {burnt} mg an hour. {tank(r, p, a, h, alpha)}\n\n"
        f"You see it choose an effort of `rho` = {rho}. What is its price of growth, "
        "θ, **per mg**? Use calculus, or see what changes when the effort rises by "
        "0.0001.",
        answer=theta,
        working="At the best effort, θ is the slope of mortality against growth. "
        f"Mortality rises with effort at the rate {alpha} × {p} = {alpha * p:.4g}. "
        "Growth rises at the rate k a r / (1 + a ρ h r)², which is "
        f"{k * a * r:.4g} / {1 + a * rho * h * r:.4g}² = {more_growth:.4g}. So θ = "
        f"{alpha * p:.4g} / {more_growth:.4g} = {theta:.3g} per mg. Upkeep is the same "
        "at every effort, so it drops out.",
        mistakes={
            "That is μ/g, the average risk for each mg. The price is the risk of one "
            "more mg.": alpha * rho * p / g,
            "That is the price of a mg of food. Only a share k of it becomes "
            "growth.": theta * k,
            "That slope is upside down. The price is risk for each mg.": 1 / theta,
        },
    )


@drawing(
    size=steps(1200, 2000, 100),
    k=steps(0.4, 0.55, 0.01),
    omega=steps(0.003, 0.005, 0.0005),
    a=steps(0.12, 0.2, 0.01),
    h=steps(0.15, 0.28, 0.01),
    alpha=steps(0.01, 0.02, 0.002),
    theta=steps(0.005, 0.012, 0.001),
    pellets=steps(400, 700, 20),
    sunfish=steps(2, 3),
    chubs=steps(5, 10),
)
def night(
    size: float,
    k: float,
    omega: float,
    a: float,
    h: float,
    alpha: float,
    theta: float,
    pellets: float,
    sunfish: float,
    chubs: float,
) -> Calculation | None:
    """Ask for the pellets that sunfish save, by eq. 5 with and without them."""

    def bold(r: float) -> float:
        return 1

    def wary(r: float) -> float:
        best = (sqrt(k * theta * a * r / (alpha * sunfish)) - 1) / (a * h * r)
        return max(best, 0)

    def run(effort: Callable[[float], float], p: float) -> tuple[float, float]:
        """Return the mg and the chubs eaten, by the midpoint method."""
        r, n, dt = pellets, chubs, NIGHT / STEPS
        for _ in range(STEPS):
            r_then, n_then = r, n
            for span in (dt / 2, dt):
                rho = effort(r)
                r = r_then - span * feeding(rho, r, a, h) * n
                n = n_then - span * alpha * rho * p * n
        return pellets - r, chubs - n

    safe, (hunted, deaths) = run(bold, 0)[0], run(wary, sunfish)
    left = pellets - hunted
    # `wary` is Model 4 only while a chub grows, at less than full effort.
    grows = k * feeding(wary(left), left, a, h) > omega * size / 24
    if safe > 0.9 * pellets or not grows or k * theta / (4 * h) > alpha * sunfish:
        return None
    return Calculation(
        title="What a sunfish does for the pellets",
        text=f"Two tanks each start a {NIGHT}-hour night with `chubs` = {chubs} chubs "
        f"and `pellets` = {pellets} mg of food, which is not topped up. One has "
        f"`sunfish` = {sunfish} sunfish, and the other has none. The chubs follow "
        f"Model 4, with `size` = {size} mg, `k` = {k}, `omega` = {omega} a day, `a` = "
        f"{a} an hour, `h` = {h} hours per mg, `alpha` = {alpha} an hour and `theta` = "
        f"{theta} per mg.\n\n"
        "Make such a `chub` with `ph.Forager`, which takes those seven by name. Then "
        "`ph.predict(chub, model, tank)` gives a table of what is eaten, where `tank` "
        f"is like `dict(pellets=[300], sunfish=1, chubs=4, hours={NIGHT})`.\n\n"
        "By morning, how many more **mg** of pellets are left in the tank with "
        "sunfish than in the other?",
        answer=safe - hunted,
        working=f"With no sunfish, `ph.predict` has the chubs eat {safe:.1f} mg. With "
        f"{sunfish} they eat {hunted:.1f} mg, so {safe - hunted:.1f} mg more are left. "
        f"The sunfish kill {deaths:.2f} chubs on average, and frighten the rest: at "
        f"the start of the night, effort is {wary(pellets):.3g} in place of 1.",
        mistakes={
            "That is what the chubs eat among sunfish. Compare it with the other "
            "tank.": hunted,
            "That is all that is left among sunfish. Compare it with the other "
            "tank.": left,
            "That is Model 1, in which sunfish kill chubs but do not frighten "
            "them.": safe - run(bold, sunfish)[0],
        },
    )


tadpoles = Words(
    title="Must it be age?",
    text="A student keeps tadpoles with dragonfly larvae, and fits the lesson's four "
    "rules to what is eaten. Model 4 beats Model 3 by a long way. She concludes that "
    "a tadpole's reproductive value depends on its age, and not on its size alone.\n\n"
    "(a) Explain her reasoning. Why is a Model 3 animal in no hurry, and why might a "
    "tadpole be in one? (2 marks)\n\n"
    "(b) Her tadpoles often die of a disease that hiding cannot prevent. How could "
    "that explain her result, even if age is of no account? (1 mark)\n\n"
    "(c) Suggest an experiment that tests her conclusion directly, and say what she "
    "would predict. (1 mark)",
    notes="- (a) In Model 3 value depends on size alone, and hiding is safe. So delay "
    "costs nothing, and all that counts is reaching the next size alive (1).\n"
    "- (a) If age matters, delay has a cost, as Model 4 allows. Give the mark for a "
    "deadline, such as a pond that dries up or the coming of winter (1).\n"
    "- (b) A background hazard also makes every hour spent small costly. A tadpole "
    "that minimises (μ + μ₀)/g hurries, and can pass for Model 4 (1).\n"
    "- (c) Compare tadpoles of the same size but different ages, with the same food, "
    "predators and disease. She predicts that their effort, or their θ, will differ "
    "(1). Give nothing if size differs too.",
)

QUESTIONS = [final_size, scatter, upkeep, price, night, tadpoles]
