"""Each estimate changes, when the table's units do, as its own unit says it should."""

import re

import pytest
from made_up import RIVALS, SLOW, counts, lone, quickly, stacked

import predprey.functional_responses as fr

FREE = fr.FunctionalResponse("HQ", a=0.3, b=0.015, q=0.4)
# The numbers for prey, space and time are made so many times as large.
PREY, SPACE, TIME = 3.0, 10.0, 7.0


def size_of(unit, q):
    """Evaluate a unit such as "L^2 per prey per hour"."""
    code = re.sub(r"^per ", "1 per ", unit or "1").replace(" per ", "/")
    code = code.replace("^", "**").replace(" ", "*")
    return eval(code, dict(prey=PREY, L=SPACE, hour=TIME, hours=TIME, predator=1, q=q))


@pytest.mark.parametrize(
    ("per", "supply"),
    [("", "depleted"), ("L", "replaced"), ("L", "depleted")],
)
@pytest.mark.parametrize("truth", [RIVALS, FREE], ids=["rivals", "flexible"])
def test_every_unit_has_the_right_dimensions(truth, per, supply):
    table = counts(truth, prey=(16, 32, 64, 128), predators=(1, 2, 4), n=24)
    offered = PREY / SPACE if per else PREY
    eaten = offered if supply == "depleted" else PREY
    other = table.assign(prey=table.prey * offered, eaten=table.eaten * eaten)
    options = {"errors": "lognormal", "prey": supply, "time_unit": "h"}
    first, second = (
        quickly(x, time=time, reading={"prey_per": per}, **options).to_dict()
        for x, time in [(table, 1), (other, TIME)]
    )
    before, after = (x["fits"] | x["shape"]["fits"] for x in (first, second))
    assert len(before) == 7
    for model, units in first["units"]["fits"].items():
        for name, unit in units.items():
            if value := before[model][name]:
                expected = value * size_of(unit, before[model].get("q"))
                assert after[model][name] == pytest.approx(expected, rel=1e-3), unit


@pytest.mark.parametrize(
    ("options", "unit"),
    [
        ({}, "trials per prey"),
        ({"time": 6, "time_unit": "min"}, "minutes per prey"),
        ({"time": 6, "time_unit": "tide"}, "tide per prey"),
        ({"time": 6}, "time units per prey"),
    ],
)
def test_the_report_names_the_unit_or_says_how_to(options, unit):
    table = stacked("pond", A=lone(n=12), B=lone(SLOW, n=12))
    result = quickly(table, by="pond", **options)
    for text in (str(result), str(result.groups[0]), result.report(details=True)):
        assert unit in text
        assert ("--time-unit" in text) == (options == {"time": 6})


@pytest.mark.parametrize(
    ("headings", "a", "h"),
    [
        (["Prey (m-2)", "Predators", "Eaten"], "m2 per day", "days per prey"),
        (["Prey/m²", "Predators", "Eaten (m-2)"], "per day", "days per (prey per m2)"),
        (["Prey/L", "Predators/L", "Eaten per litre"], "L per day", "days per prey"),
    ],
)
def test_a_volume_or_area_cancels_where_the_headings_share_it(headings, a, h):
    table = counts(n=12).set_axis(headings, axis=1)
    columns = dict(zip(headings, ["prey", "predators", "eaten"], strict=True))
    options = {"prey": "replaced", "time": 2, "time_unit": "d"}
    result = quickly(table, reading={"columns": columns}, **options)
    units = result.to_dict()["units"]["fits"]["H2"]
    assert (units["a"], units["handling_time"]) == (a, h)
