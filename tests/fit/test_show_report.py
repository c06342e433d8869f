"""The HTML report, and its paragraph of methods."""

import json
import re
from base64 import b64decode
from functools import cache
from html import unescape
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from made_up import RIVALS, SIGMOID, SLOW, counts, lone, quickly, stacked

import predprey.functional_responses as fr
from predprey_fit.show.as_text import MORE
from predprey_fit.show.methods import WORKS, cited_in, methods
from predprey_fit.show.opening import MEND
from predprey_fit.wording import SIGNATURE
from support import ROOT, predprey

PONDS = stacked("pond", A=lone(n=24), B=lone(SLOW, n=24))
WITH_A_SMALL_POND = pd.concat([PONDS, lone(n=2).assign(pond="C")], ignore_index=True)
GAPS = lone().astype(float).mask(lambda x: (x.index < 2)[:, None] & [False, True])


def with_controls(dead):
    controls = pd.DataFrame({"prey": 50, "predators": 0, "eaten": [dead] * 4})
    return pd.concat([counts(n=18), controls], ignore_index=True)


def rivals(model, **strength):
    truth = fr.FunctionalResponse(model, a=0.6, b=0.04, **strength)
    return counts(truth, predators=(1, 2, 4, 16), n=192)


CASES = {
    "plain": (lone(), {}),
    "replaced": (lone(), {"prey": "replaced", "time": 6, "time_unit": "h"}),
    "hosts": (lone(), {"prey": "parasitised"}),
    "means": (lone().assign(eaten=lambda x: x.eaten + 0.5), {"prey": "replaced"}),
    "straight": ({"prey": [10, 20, 40, 80] * 4, "eaten": [1, 2, 4, 9] * 4}, {}),
    "sigmoid": (lone(SIGMOID), {}),
    "flexible": (lone(fr.FunctionalResponse("HQ", a=2e-4, b=1e-5, q=3)), {}),
    "BD": (rivals("BD", c=1), {}),
    "CM": (rivals("CM", c=0.5), {}),
    "HV": (rivals("HV", m=0.5), {}),
    "density": (counts(RIVALS, predators=(1, 2, 8)), {"predator_density": True}),
    "deaths": (with_controls(5), {}),
    "no deaths": (with_controls(0), {}),
    "gaps": (GAPS, {}),
    "pooled": (PONDS, {}),
    "chosen": (PONDS, {"where": "pond=A"}),
    "blocks": (lone().assign(fish=lambda x: x.index // 6), {"block": "fish"}),
    "three": (lone(n=54).assign(pond=lambda x: x.index // 18), {"by": "pond"}),
    "groups": (WITH_A_SMALL_POND, {"by": "pond", "replicates": 20}),
}
TYPE_II = {"plain", "gaps", "groups", "blocks", "three", "pooled", "chosen"}
INTERFERING = {"BD", "CM", "HV", "density"}
# Each phrase must be in the methods of these cases, and of no other.
CLAIMS = {
    "allowed for depletion": set(CASES) - {"replaced", "means", "hosts"},
    "random predator equation": {"no deaths", *TYPE_II},
    "taken to be replaced": {"replaced", "means"},
    "attacked at least once": {"hosts"},
    "binomial errors": set(CASES) - {"replaced", "means"},
    "Poisson errors": {"replaced"},
    "lognormal errors": {"means"},
    "models of interference": INTERFERING,
    "from the type I model": {"straight"},
    "from the type III model": {"sigmoid"},
    "from the flexible model": {"flexible"},
    "from the Beddington": {"BD"},
    "from the Hassell": {"HV"},
    "predators at a density": {"density"},
    "each with 1 to 16 predators": {"BD", "CM", "HV"},
    "lasting 6 hours": {"replaced"},
    "lasting": {"replaced"},
    "also had 4 controls": {"deaths"},
    f"background mortality ({-np.log(0.9):.3g} per": {"deaths"},
    "no background mortality": {"no deaths"},
    "controls": {"deaths", "no deaths"},
    "left out 2 ": {"gaps"},
    "left out": {"gaps"},
    "analysed 46 feeding trials at 6 densities (4 to 128 prey)": {"gaps"},
    "each of 2 groups under 'pond'": {"groups"},
    "not counting any group": {"groups"},
    "label under 'fish'": {"blocks"},
    "as independent": set(CASES) - {"blocks"},
    "pooled across 'pond'": {"pooled"},
    "pooled": {"pooled"},
    "chosen by 'pond=A'": {"chosen"},
    "Holm": {"three"},
    "20 replicates": {"groups"},
    "bootstrap": {"groups"},
}


@cache
def analysed(case):
    table, options = CASES[case]
    return quickly(table, **options)


@pytest.mark.parametrize("phrase", CLAIMS)
def test_the_methods_claim_only_what_was_done(phrase):
    assert {x for x in CASES if phrase in methods(analysed(x))} == CLAIMS[phrase]


@pytest.mark.parametrize("case", sorted(set(CASES) - {"deaths", "groups", "three"}))
def test_the_printed_equations_give_the_fitted_curve(case):
    result = analysed(case)
    fit = (result.fits | result.shape.fits)[result.featured]
    data, text = fit.experiment, methods(result)

    def value(formula, **more):
        code = re.sub(r"(?<=[\w)])(?=[A-Za-z(])", "*", formula.replace("exp", "E"))
        known = {"h": fit.response.handling_time, "P": data.predators, "E": np.exp}
        known |= {"T": data.duration, **fit.estimates, **more}
        return eval(code.replace("E*", "E").replace("^", "**"), known)

    def rate(N):
        return value(re.search(r"f = (.+?), where", text)[1], N=N)

    if "dN/dt = " in text:
        change, N, steps = re.search(r"dN/dt = (\S+)", text)[1], data.prey, 200
        for _ in range(steps):  # the midpoint rule
            half = N + value(change, f=rate(N)) * data.duration / steps / 2
            N = N + value(change, f=rate(half)) * data.duration / steps
        eaten = data.prey - N
    else:
        formula = re.search(r"predators was (.+?)(?: \(Rogers|\. )", text)[1]
        eaten = value(formula, N=data.prey, f=rate(data.prey))
    assert eaten == pytest.approx(fit.predicted, rel=1e-3)


def test_works_are_cited_as_the_bibliography_has_them():
    bibliography = (ROOT / "chapters/references.bib").read_text("utf-8")
    bibliography = re.sub("[\u2018\u2019]", "'", bibliography).replace("--", "-")
    entries = set()
    for entry in bibliography.split("@article")[1:]:
        x = dict(re.findall(r"(\w+) = \{(.*)\},", entry.split("\n@")[0]))
        authors = x["author"].replace(" and ", ", ", x["author"].count(" and ") - 1)
        source = f"{x['journal']} {x.get('volume')}, {x.get('pages')}"
        entries.add(f"{authors} ({x.get('year')}). {x['title']}. {source}.")
    assert set(WORKS.values()) <= entries
    for text in map(methods, map(analysed, CASES)):
        assert len(cited_in(text)) == len(set(re.findall(r"\w+\.? 19\d\d\b", text)))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [x for name, x in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_page_has_all_of_the_text_and_a_users_words_stay_text():
    heading, name = "<b>&amp;", r"$\oops$ </pre><script>x()"
    table = PONDS.replace("A", name).rename(columns={"pond": heading})
    result = quickly(table, by=heading, time=2, time_unit="<i>", replicates=20)
    page = Page(html := result.to_html())
    assert not page.tags & {"script", "b", "i", "link"} and "url(" not in html
    squeezed = "".join(page.text.split())
    text = str(result).removeprefix("Reading").removesuffix(MORE).replace(MEND, "")
    for line in text.splitlines():
        assert "".join(line.removeprefix("  - ").split()) in squeezed
    assert methods(result) in page.text and all(x in page.text for x in result._how)
    (figure,) = page.addresses
    svg = ElementTree.fromstring(b64decode(figure.split("base64,")[1]))
    assert name in " ".join(x.text for x in svg.iterfind(".//{*}text"))


def test_the_page_shows_what_was_assumed_and_how_to_repeat_it(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    table = lone().assign(fish=lambda x: [f"F{k // 6}" for k in x.index])
    table.to_csv("YOUR-TABLE", index=False)
    result = quickly("YOUR-TABLE", prey="replaced", time=3, replicates=30, seed=5)
    text = Page(html := result.to_html()).text
    assert "Of YOUR-TABLE" in text
    (question,) = result._questions
    assert f"{question.answers[0].text} (assumed)" in text and question.text in text
    assert all(line in text for line in (*result._as_read, result._pooled))

    command, reading = map(unescape, re.findall("<pre>(.*?)</pre>", html, re.S))
    (tmp_path / "reading.json").write_text(reading)
    again = json.loads(predprey(capsys, *command.split()[1:], "--json")[1])
    assert again["fits"] == result.to_dict()["fits"]


def test_a_report_among_the_hand_ins_is_passed_over(tmp_path, capsys):
    lone().to_csv(tmp_path / "a.csv", index=False)
    command = ["fit", tmp_path, "--replicates", 0, "--json"]
    assert predprey(capsys, *command, "--report", tmp_path / "report.html")[0] == 0
    found = json.loads(predprey(capsys, *command)[1])
    assert "report.html" in str(found["choices"]) and not found["warnings"]


@pytest.mark.parametrize("name", ["t.html", "link.html", "r.pdf", "absent/r.html"])
def test_a_bad_name_for_the_report_is_refused_before_the_fit(tmp_path, capsys, name):
    (table := tmp_path / "t.html").write_text(f"# {SIGNATURE}\nnot yet a table")
    (tmp_path / "link.html").hardlink_to(table)
    status, _, err = predprey(capsys, "fit", table, "--report", tmp_path / name)
    assert status == 1 and "--report" in err and "a table" in table.read_text()
