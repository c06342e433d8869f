"""The upload form, without a browser."""

import re
from argparse import ArgumentParser
from base64 import b64decode
from html import unescape
from pathlib import Path

import ipywidgets
import pytest

from predprey.book import UploadForm
from predprey_fit import command
from predprey_fit.form.advice import NAMES, reworded
from predprey_fit.form.presenter import Presenter

SMALL = Path(__file__).with_name("small")
SECRET = "unpublished-remark"
ROWS = [(5, 2), (10, 5), (20, 8), (40, 10), (80, 11)]
FILE = (
    "prey,eaten,pond,notes\n"
    + "".join(f"{prey},{eaten},{pond},\n" for pond in "AB" for prey, eaten in ROWS)
    + f"5,3,A,{SECRET}\n"
)
# A table or a list of files takes the place of one, and the report of the other.
NO_MEANING_HERE = {"file", "json"}


def upload(form, **files):
    about = dict(type="", size=0, last_modified=0)
    uploads = [
        about | {"name": f"{name}.csv", "content": memoryview(text.encode())}
        for name, text in files.items()
    ]
    form._file.set_state({"value": uploads})
    return form


def holding(name, content=None):
    presenter = Presenter(replicates=0)
    presenter.take([(name, content or (SMALL / name).read_bytes())])
    return presenter


def shown(presenter):
    presenter.run((views := []).append)
    return views[-1]


def roles(view):
    return {column.name: column.role for column in view.columns}


def test_every_flag_of_the_command_has_a_control_or_no_meaning_here():
    parser = command.add_to(ArgumentParser().add_subparsers().add_parser)
    flags = {name.replace("-", "_") for name in vars(parser.parse_args(["a.csv"]))}
    assert flags == {*NAMES, *NO_MEANING_HERE}


@pytest.mark.parametrize(
    "message, words",
    [
        ("So add --prey replaced.", "So set “Eaten prey were” to “replaced”."),
        ("Add --by pond.", "Choose “compare its groups” in the menu over 'pond'."),
        ("So --by takes 30.", "So the menu choice “compare its groups” takes 30."),
        (
            "With --prey-column and --eaten-column.",
            "With the menu choices “offered” and “eaten”.",
        ),
        ('Try --where "a b=1".', "Try “Rows to use” set to “a b=1”."),
        (
            'Use --predators 1 --controls "".',
            "Set “Predators” to “1” and set “Control rows” to “none”.",
        ),
        ("Name it with --sheet (sheet= in Python).", "Name it with “Sheet”."),
        ("Leave out --errors.", "Clear “Errors”."),
        ("time is 0. Give more.", "“Duration” is 0. Give more."),
        ("Row 2: 'add --by' is not a number.", "Row 2: 'add --by' is not a number."),
    ],
)
def test_a_message_speaks_of_the_controls(message, words):
    assert reworded(message, ["pond"]) == words


@pytest.mark.parametrize("name", ["two-species.csv", "described.csv"])
def test_no_flag_is_left_on_the_screen(name):
    view = shown(holding(name))
    text = " ".join([view.report, *view.as_read, *(x.text for x in view.questions)])
    assert "the menu " in text
    assert not re.search(r"--[a-z]|in Python", re.sub(r"<style>[^<]*", "", text))


def test_an_answer_can_be_changed_and_the_menus_follow_it():
    presenter = holding("same-animals.csv")
    (question,) = shown(presenter).questions
    assert question.chosen is None and question.answers[0].endswith("(assumed)")
    for place, role in [(1, "block"), (0, "pool")]:
        presenter.answer(question.text, place)
        view = shown(presenter)
        assert view.questions[0].chosen == place and roles(view)["fish"] == role
        assert presenter.analysis.reading["block"] == ["fish"] * place


def test_menus_that_contradict_each_other_stay_to_be_changed():
    presenter = holding("a.csv", b"a,b,c\n5,2,3\n10,5,5\n20,8,12\n40,9,31\n80,11,69\n")
    wanted = {"a": "prey", "b": "eaten", "c": "remaining"}
    for choice in wanted.items():
        presenter.assign(*choice)
    view = shown(presenter)
    assert view.problem and not view.report and roles(view) == wanted
    presenter.assign("b", "unused")
    assert shown(presenter).report and presenter.analysis.headings["remaining"] == "c"


def test_a_choice_for_a_column_that_has_gone_can_be_cleared():
    presenter = holding("a.csv", FILE.encode())
    presenter.assign("pond", "by")
    presenter.take([("a.csv", FILE.replace("pond", "lake").encode())])
    assert "press “Clear my choices”" in shown(presenter).problem
    presenter.reset()
    assert shown(presenter).report


def test_a_reading_comes_back_into_the_controls_and_another_table_starts_afresh():
    first = holding("a.csv", FILE.encode())
    first.assign("pond", "by")
    for choice in {"time": "1,5", "leave_out": "2 3", "prey": "replaced"}.items():
        first.type_in(*choice)
    first.type_in("errors", "poisson")
    first.type_in("seed", "7")
    saved = shown(first).reading
    second = holding("b.csv", FILE.encode())
    second.take([("saved.json", saved.encode())])
    view = shown(second)
    assert view.reading == saved and roles(view)["pond"] == "by"
    assert (view.texts["time"], view.texts["leave_out"]) == ("1.5", "2; 3")

    first.take([("c.csv", FILE.encode())])
    view = shown(first)
    assert view.reading == shown(holding("c.csv", FILE.encode())).reading
    assert view.unsaved.endswith("set “Replicates” to 0 and “Seed” to 7.")
    first.take([("wrong.json", b'"saved.json"')])
    assert "not a saved reading" in shown(first).problem and first.analysis is None


def test_a_column_that_a_setting_draws_on_is_not_called_unused():
    rows = [f"{n},{k},fish,depleted,A,x" for n, k in ROWS]
    rows += [f"{n},0,no predator,depleted,A,x" for n, _ in ROWS]
    text = "\n".join(["prey,eaten,treatment,supply,site,note", *rows])
    presenter = holding("a.csv", text.encode())
    presenter.type_in("where", "Site=A")
    words = [dict(x.menu)[x.role] for x in shown(presenter).columns[2:]]
    assert words == [
        "picks the controls",
        "supply of prey",
        "picks the rows",
        "not used",
    ]


def test_the_widget_joins_files_and_its_state_has_only_their_first_rows():
    other = "prey,eaten\n5,1\n10,2\n20,3\n40,3\n"
    form = upload(UploadForm(replicates=0, by="file"), a=FILE, b=other, c="")
    assert list(form.analysis.files.n) == [11, 4, 0]
    status = "Fitted: 'a.csv' and 'b.csv'. Not used: 'c.csv'."
    assert status in unescape(form._status.value)
    assert [each.group["file"] for each in form.analysis.groups] == ["a.csv", "b.csv"]
    state = ipywidgets.Widget.get_manager_state()["state"]
    assert "buffers" not in state[form._file.model_id]
    assert SECRET not in str([state[x.model_id] for x in within(form._table)])


def within(box):
    return [x for part in getattr(box, "children", ()) for x in (part, *within(part))]


def test_the_widgets_controls_refit_and_it_offers_the_report():
    form, shares = upload(UploadForm(replicates=0), a=FILE), []
    form._bar.observe(lambda change: shares.append(change.new), "value")
    form._table.children[3].children[0].value = "by"
    assert [each.group["pond"] for each in form.analysis.groups] == ["A", "B"]
    assert shares[:-1] == sorted(shares[:-1]) and len(shares) > 5
    form._boxes["time"].value = "6"
    assert set(form.analysis.fits["H2"].experiment.duration) == {6}
    link = re.search(r'download="a-report.html".*?base64,([^"]+)', form._result.value)
    assert b64decode(link[1]).decode() == form.analysis.to_html()
    form._boxes["where"].value = "pond=<b>"
    assert form.analysis is None and "Conclusion" not in form._result.value
    assert "never holds &#x27;&lt;b&gt;" in form._status.value
