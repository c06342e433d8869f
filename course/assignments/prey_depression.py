"""Can birds interfere without ever meeting? All numbers here are made up."""

from math import exp, log, pi

from predprey_site.assignments import Calculation, Words, drawing, steps

SETUP = """\
import numpy as np"""

HECTARE = 10_000  # square metres
MEAN_FIELD = """\
Use the lesson's mean-field model, in which `rho` is birds per m², and the intake is \
prey a second. A hectare is 10,000 m².

- average speed: `v = S_V / (1 + lam * V * T_H)`
- a cell's wait: `w = np.exp(-rho * np.pi * D_R**2) / (2 * D_R * v * rho)`
- vulnerable share: `V = (w + T_R) / (w + T_R + 1 / r)`
- intake: `lam * V / (1 + lam * V * T_H)`"""


def intake(lam: float, V: float, T_H: float) -> float:
    """Return prey a minute, with a share V of the search on vulnerable mud (eq. 3)."""
    return 60 * lam * V / (1 + lam * V * T_H)


def wait(rho: float, D_R: float, v: float) -> float:
    """Return the seconds for which a cell waits for a bird (eq. 4)."""
    return exp(-rho * pi * D_R**2) / (2 * D_R * v * rho)


def flock(lam: float, T_H: float, S_V: float, D_R: float, T_R: float, r: float) -> str:
    """Describe the birds and the shrimps of the mean-field model."""
    return (
        f"They search at random, at `S_V` = {S_V} m/s. Over vulnerable mud they catch "
        f"`lam` = {lam} shrimps for each second of search, and each takes `T_H` = "
        f"{T_H} s to handle. The shrimps notice a bird within `D_R` = {D_R} m, take "
        f"`T_R` = {T_R} s to hide, and come back at the rate `r` = {r} a second."
    )


@drawing(
    lam=steps(0.3, 0.9, 0.05),
    T_H=steps(1.1, 2.9, 0.1),
    V=steps(0.08, 0.2, 0.01),
    V_steering=steps(0.3, 0.48, 0.01),
)
def steering(lam: float, T_H: float, V: float, V_steering: float) -> Calculation | None:
    """Ask for the difference that V makes to eq. 3."""
    careless, careful = intake(lam, V, T_H), intake(lam, V_steering, T_H)
    if careful < 1.7 * careless:  # a small difference would magnify rounding
        return None
    return Calculation(
        title="What steering is worth",
        text="Two waders feed in the same dense flock. Over vulnerable mud, each "
        f"catches `lam` = {lam} shrimps for each second of search. After a catch it "
        f"stands still for `T_H` = {T_H} s. One searches at random, and does a share "
        f"`V` = {V} of its searching over vulnerable mud. The other steers, which "
        f"raises its share to `V_steering` = {V_steering}.\n\n"
        "How many more shrimps **a minute** does the steering bird eat?",
        answer=careful - careless,
        working=f"The random searcher catches {lam} × {V} = {lam * V:.4g} shrimps for "
        f"each second of search, so it eats 60 × {lam * V:.4g} / (1 + {lam * V:.4g} × "
        f"{T_H}) = {careless:.4g} a minute. With {V_steering} in place of {V}, the "
        f"steering bird eats {careful:.4g}. That is {careful - careless:.3g} more.",
        mistakes={
            "That leaves out the time spent handling.": 60 * lam * (V_steering - V),
            "That takes a share of the free intake. Hidden prey slow the search, but "
            "not the handling.": intake(lam, 1, T_H) * (V_steering - V),
            "That is all that the steering bird eats, and not the extra.": careful,
        },
    )


@drawing(
    sparse=steps(40, 140, 10),
    dense=steps(400, 950, 50),
    intake_sparse=steps(15, 24, 0.5),
    intake_dense=steps(5, 12, 0.5),
)
def strength(
    sparse: float, dense: float, intake_sparse: float, intake_dense: float
) -> Calculation | None:
    """Ask for the slope of intake against density, on logarithmic axes."""
    fall, rise = log(intake_sparse / intake_dense), log(dense / sparse)
    if not 0.15 < fall / rise < 0.8:
        return None
    lost = intake_sparse - intake_dense
    by_percentages = (lost / intake_sparse) / (dense / sparse - 1)
    return Calculation(
        title="The strength of interference",
        text=f"In a flock of `sparse` = {sparse} birds per hectare, a wader eats "
        f"`intake_sparse` = {intake_sparse} shrimps a minute. In a flock of `dense` = "
        f"{dense} per hectare, it eats `intake_dense` = {intake_dense}. Between the "
        "two, each 1% rise in density cuts its intake by the same percentage.\n\n"
        "What is the strength of interference, as the lesson measures it? Give a "
        "positive number, which has no units.",
        answer=fall / rise,
        working="The strength is the downward slope when both axes are logarithmic. "
        f"The log of intake falls by ln({intake_sparse} / {intake_dense}) = "
        f"{fall:.4g}, while the log of density rises by ln({dense} / {sparse}) = "
        f"{rise:.4g}. The slope is {fall:.4g} / {rise:.4g} = {fall / rise:.3g}.",
        mistakes={
            "That divides one percentage change by the other, which works only for "
            "small changes. Use logarithms.": by_percentages,
            "That is the slope on ordinary axes. Take the logarithms of both intake "
            "and density.": lost / (dense - sparse),
            "That slope is upside down. The change in intake goes on top.": rise / fall,
        },
    )


@drawing(
    density=steps(12, 28),
    w=steps(1600, 4200, 100),
    S_V=steps(0.18, 0.32, 0.01),
    catches=steps(12, 20),
    T_H=steps(0.6, 1.6, 0.1),
)
def reach(
    density: float, w: float, S_V: float, catches: float, T_H: float
) -> Calculation | None:
    """Ask for D_R from eq. 4, in a flock so thin that its exponential is 1."""
    rho, still = density / HECTARE, catches * T_H
    v = S_V * (1 - still / 60)
    D_R = 1 / (2 * v * rho * w)
    # The second limit gives full marks to a student who keeps the exponential.
    if not 0.2 < D_R < 1 or rho * pi * D_R**2 > 0.005:
        return None
    return Calculation(
        title="How far off do shrimps notice a bird?",
        text="A camera watches one spot of mud. Once its shrimps are back at the "
        f"surface, they wait `w` = {w} s on average before a wader comes close enough "
        f"to alarm them. There are `density` = {density} waders per hectare (10,000 "
        "m²), so few that you can ignore the chance that one is already in reach. "
        f"Each searches at random, at `S_V` = {S_V} m/s. It eats `catches` = "
        f"{catches} shrimps a minute, and stands still for `T_H` = {T_H} s with "
        "each.\n\n"
        "What is the shrimps' response distance, in **metres**?",
        answer=D_R,
        working=f"A bird stands still for {catches} × {T_H} = {still:.4g} s in each "
        f"minute, so its average speed is {S_V} × (1 − {still:.4g} / 60) = {v:.4g} "
        f"m/s. With {rho:.4g} birds per m², one arrives every 1 / (width × {v:.4g} × "
        f"{rho:.4g}) seconds. For that to be {w} s, a trail must be {2 * D_R:.4g} m "
        f"wide. The response distance is half of that, or {D_R:.3g} m.",
        mistakes={
            "That is the whole width of a trail. A bird alarms shrimps on both "
            "sides.": 2 * D_R,
            "That uses the searching speed. Stops to feed make the average speed "
            "lower.": 1 / (2 * S_V * rho * w),
            "That leaves the density per hectare. It must be per m².": D_R / HECTARE,
        },
    )


@drawing(
    density=steps(300, 900, 50),
    lam=steps(0.4, 0.9, 0.05),
    T_H=steps(1.1, 2.4, 0.1),
    S_V=steps(0.18, 0.32, 0.01),
    D_R=steps(0.35, 0.85, 0.05),
    T_R=steps(4, 8),
    r=steps(0.003, 0.006, 0.0005),
)
def crowd(
    density: float,
    lam: float,
    T_H: float,
    S_V: float,
    D_R: float,
    T_R: float,
    r: float,
) -> Calculation:
    """Ask for the intake at which eqs. 2-4 agree."""

    def go_round(rho: float, times: int) -> tuple[float, float, float]:
        V = 1.0
        for _ in range(times):
            v = S_V / (1 + lam * V * T_H)
            w = wait(rho, D_R, v)
            V = (w + T_R) / (w + T_R + 1 / r)
        return v, w, V

    rho = density / HECTARE
    v, w, V = go_round(rho, 50)
    first, eaten = go_round(rho, 1)[2], intake(lam, V, T_H)
    in_hectares = intake(lam, go_round(density, 50)[2], T_H)
    return Calculation(
        title="Feeding in a crowd",
        text=f"A mudflat has `density` = {density} waders per hectare. "
        f"{flock(lam, T_H, S_V, D_R, T_R, r)}\n\n{MEAN_FIELD}\n\n"
        "The birds' speed depends on the mud, and the mud on their speed. So start "
        "from `V = 1`, and use a `for` loop to go round until it settles. How many "
        "shrimps does each bird eat in **a minute**?",
        answer=eaten,
        working=f"There are {rho:.4g} birds per m². The first time round gives V = "
        f"{first:.4g}. The loop settles at v = {v:.4g} m/s, w = {w:.4g} s and V = "
        f"{V:.4g}. A bird then eats {eaten / 60:.4g} shrimps a second, or {eaten:.3g} "
        "a minute.",
        mistakes={
            "That goes round the loop only once. Birds that catch less walk further, "
            "and spoil more mud.": intake(lam, first, T_H),
            "That leaves the density per hectare. It must be per m².": in_hectares,
            "That is the intake in a second, and not in a minute.": eaten / 60,
        },
    )


@drawing(
    percent=steps(30, 55),
    lam=steps(0.4, 0.9, 0.05),
    T_H=steps(1.1, 2.4, 0.1),
    S_V=steps(0.18, 0.32, 0.01),
    D_R=steps(0.35, 0.85, 0.05),
    T_R=steps(4, 8),
    r=steps(0.003, 0.006, 0.0005),
)
def capacity(
    percent: float,
    lam: float,
    T_H: float,
    S_V: float,
    D_R: float,
    T_R: float,
    r: float,
) -> Calculation | None:
    """Ask for the density that gives an intake, by undoing eqs. 3, 2 and 4."""

    def birds_for(V: float) -> tuple[float, float, float]:
        v, w = S_V / (1 + lam * V * T_H), V / (1 - V) / r - T_R
        low, high = 0.0, 1 / (2 * D_R * v * w)
        for _ in range(40):
            rho = (low + high) / 2
            low, high = (rho, high) if wait(rho, D_R, v) > w else (low, rho)
        return v, w, rho

    share, free = percent / 100, intake(lam, 1, T_H)
    V = share / (1 + lam * T_H * (1 - share))
    v, w, rho = birds_for(V)
    # Above 200, a search in whole birds comes within 0.5%.
    if not 200 < HECTARE * rho < 1500:
        return None
    too_few = HECTARE * birds_for(share)[2]
    return Calculation(
        title="How many birds can a shore feed?",
        text="Waders keep landing on a mudflat until each one's intake has fallen to "
        f"`percent` = {percent}% of its free intake. "
        f"{flock(lam, T_H, S_V, D_R, T_R, r)}\n\n{MEAN_FIELD}\n\n"
        "How many birds **per hectare** does the mudflat hold? You can add one bird "
        "per hectare at a time, in a `while` loop, and let `V` settle at each density.",
        answer=HECTARE * rho,
        working=f"The free intake is {lam} / (1 + {lam} × {T_H}) = {free / 60:.4g} "
        f"shrimps a second, and {percent}% of that is {share * free / 60:.4g}. This "
        f"intake needs V = {V:.4g}, and so v = {v:.4g} m/s and w = {w:.4g} s. The wait "
        f"falls to that at {rho:.4g} birds per m², or {HECTARE * rho:.0f} per hectare.",
        mistakes={
            "That takes the vulnerable share to be the share of the free intake. "
            "Intake falls less than V does, since handling takes no longer.": too_few,
            "That is birds per m², and not per hectare.": rho,
        },
    )


winter = Words(
    title="A hard winter",
    text="A frost kills half of the shrimps on a mudflat, which halves the waders' "
    "encounter rate. The flock stays the same size, and searches at random. The free "
    "intake is now lower, of course.\n\n"
    "(a) By the lesson's model, does each bird now get a larger or a smaller *share* "
    "of its free intake than before? Explain why, from how the birds spend their "
    "time. (3 marks)\n\n"
    "(b) A fieldworker finds just what the model predicts. Does that show that these "
    "birds interfere by prey depression? Give your reason. (1 mark)",
    notes="- (a) A smaller share: interference is stronger when food is scarce (1).\n"
    "- (a) A bird catches less, so it spends less of its time standing still to "
    "handle prey, and more of it walking and searching (1).\n"
    "- (a) So the flock alarms more mud, and less of it is vulnerable (1). Accept "
    "instead that hidden prey slow only the search, which now takes more of the time.\n"
    "- (b) No, since models of fighting and stealing also predict stronger "
    "interference when food is scarce (1). Give nothing for a bare no.",
)

QUESTIONS = [steering, strength, reach, crowd, capacity, winter]
