"""A student's visit in Firefox and in WebKit, from the lesson to the handed-in file.

`make test-lite` builds the site and runs these. The first two start Python.
"""

import re
from http.server import BaseHTTPRequestHandler

import pytest

from other_browsers import CONTROL, END, ENTER, HOME, SHIFT, firefox, webkit
from support import ROOT, serve, serve_folder

ANSWER = "answer = 30 / 50"
COURSE_PAGE = """<iframe src="{}" width="1200" height="780" sandbox="allow-scripts
    allow-same-origin allow-forms allow-popups allow-modals allow-downloads">"""
# JupyterLab draws only the cells that are near the screen.
SCROLL = """const notebook = jupyterapp.shell.currentWidget.content;
    const has = cell => cell.model.sharedModel.source.includes(arguments[0]);
    return notebook.scrollToItem(notebook.widgets.findIndex(has), "center")"""


@pytest.fixture
def lesson():
    assert (ROOT / "_build/html/lite/lab").exists(), "Run `make lite` first."
    with serve_folder(ROOT) as root:
        yield f"{root}/_build/html/chapters/search_bias.html"


@pytest.fixture
def proxy():
    """Where a browser sends any request for the outside, to be refused."""
    asked = []

    class Refuser(BaseHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.requestline)

    with serve(Refuser) as address:
        yield address
    # A new Firefox may find new ways to call its makers, which is no fault of ours.
    assert [x for x in asked if not re.search("mozilla|firefox", x)] == []


def play_and_open_the_worksheet(window):
    window.click("[data-game] button", "Play")
    window.find("[data-game][data-state=playing]")
    window.click("a", "Open the worksheet")


def answer_and_hand_in(window):
    window.find("#pp-python", "Ready.")
    window.run(SCROLL, "answer = None")
    keys = [CONTROL + HOME, SHIFT + END, *ANSWER, CONTROL + ENTER]
    window.type_in(".cm-line", "answer = None", *keys)
    window.find(".jp-OutputArea", "Right")
    window.click("button", "Save and download")
    name, notebook = window.downloaded_notebook()
    (cell,) = (x for x in notebook["cells"] if ANSWER in "".join(x["source"]))
    assert name == "04_search_bias.ipynb" and "Right" in str(cell["outputs"])
    window.find("#pp-saved", "Saved in this browser")


def find_the_work(window):
    window.find("button", "Load the set-up")  # so nothing was run again
    window.run(SCROLL, ANSWER)
    window.find(".cm-line", ANSWER)
    window.find(".jp-OutputArea", "Right")


def test_in_a_private_window_of_firefox(lesson, proxy, tmp_path):
    with firefox(tmp_path, proxy, private=True) as window:
        window.send("Navigate", url=lesson)
        play_and_open_the_worksheet(window)
        answer_and_hand_in(window)
        window.send("Refresh")
        find_the_work(window)


def test_in_webkit_framed_by_a_course_system(lesson, proxy, tmp_path):
    (tmp_path / "index.html").write_text(COURSE_PAGE.format(lesson))
    with serve_folder(tmp_path) as course, webkit(tmp_path, proxy) as window:
        # Another name makes it another site, whose frames get storage of their own.
        window.send("Navigate", url=course.replace("127.0.0.1", "localhost"))
        window.send("SwitchToFrame", id=0)
        play_and_open_the_worksheet(window)
        answer_and_hand_in(window)
        window.send("Refresh")  # which takes the frame back to the lesson
        window.send("SwitchToFrame", id=0)
        window.click("a", "Open the worksheet")
        find_the_work(window)


def test_a_frame_too_strict_for_python_says_so(lesson, proxy, tmp_path):
    page = COURSE_PAGE.format(lesson).replace("allow-same-origin", "")
    (tmp_path / "index.html").write_text(page)
    with serve_folder(tmp_path) as course, firefox(tmp_path, proxy) as window:
        window.send("Navigate", url=course)
        window.send("SwitchToFrame", id=0)
        play_and_open_the_worksheet(window)
        window.find("#pp-bar", "Python cannot start here")
