"""`predprey slides`, and the deck that it makes, as a teacher meets them."""

import io
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from PIL import Image
from pypdf import PdfReader

from predprey_site.credit_strip import svg_with
from predprey_site.slides.panels import with_panels
from predprey_site.slides.source import read_slides
from support import predprey

SOURCE = """\
# A <b>title</b> at $5 or $10

Notes (1.5 min): Only for the teacher, with $x^2$.

## Two steps

- First
. . .
Second: $$\\color{red} y = 1$$
Notes: No blank line comes before this.

## Play

![](game:life_history)

## Steer

![](game:search_bias)

## My picture

![A red square](my picture.png)

## Too much

LONG
""".replace("LONG", "- A line of words\n" * 16)


@pytest.fixture
def source(tmp_path):
    Image.new("RGB", (30, 20), "red").save(tmp_path / "my picture.png")
    (tmp_path / "plan.pdf").touch()
    # As Notepad may save it.
    (path := tmp_path / "talk.md").write_text(SOURCE, "utf-8-sig", newline="\r\n")
    return path


def test_a_deck_follows_its_source_but_an_edit_to_it_is_never_lost(source, capsys):
    deck = source.with_suffix(".html")
    status, said, _ = predprey(capsys, "slides", source)
    assert status == 0 and "Slides: 6. Minutes in the notes: 1.5." in said
    source.write_text("# Another")
    assert predprey(capsys, "slides", source)[0] == 0
    assert b"Another" in deck.read_bytes()
    for mine in (deck.read_bytes().replace(b"Another", b"My own"), b"An older deck"):
        deck.write_bytes(mine)
        status, _, complaint = predprey(capsys, "slides", source)
        assert status == 1 and "Rename it" in complaint and deck.read_bytes() == mine


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b"", "line 1: Start with a slide's heading"),
        (b"Words\n# A", "line 1: Start with a slide's heading"),
        (b"# A\n\n## B\n\n![](mypicture.png)", "line 5: There is no picture"),
        (b"# A\n![](mypicture.png)", "Did you mean 'my picture.png'?"),
        (b"# A\n![](plan.pdf)", "Save it as one of svg, jpg, png"),
        (b"# A\n![](https://example.org/a.png)", "Save the picture beside"),
        (b"# A\n![](game:chess)", "line 2: 'chess' has no game. Choose one of"),
        (b"# A\n![](verdict:chess)", "chess'. The studies are"),
        (b"# A\n\nNotes (two): x", "line 3: Cannot read 'two' as a time"),
        (b"# A\n$$\nx\n## B\n$$\ny\n$$", "line 2: This $$ is not closed"),
        (b"# A\n$$x\n\nWords\n\n$$\ny\n$$", "line 2: This $$ is not closed"),
        (b"# A\n\nSo $$x", "line 3: This $$ is not closed"),
        (b"# A\n~~~\nx\n## B", "line 2: This ~~~ is not closed"),
        (b"# A\n```\nx\n## B\n```\ny\n```", "line 2: This ``` is not closed"),
        (b"# A\n```r\nx\n## B\n```r\ny\n```", "line 2: This ``` is not closed"),
        (b"# A\n![](my picture.png#a)", "line 2: Only a chapter's figure has panels"),
        ("# Café".encode("cp1252"), "Save it as UTF-8"),
    ],
)
def test_a_fault_is_named_and_the_last_deck_stays(source, capsys, text, words):
    source.write_text("# Good")
    predprey(capsys, "slides", source)
    before = source.with_suffix(".html").read_bytes()
    source.write_bytes(text)
    status, _, complaint = predprey(capsys, "slides", source)
    assert status == 1 and words in complaint and "talk.md" in complaint
    assert source.with_suffix(".html").read_bytes() == before


@pytest.mark.parametrize(
    ("start", "minutes"),
    [("Note:", 0), ("Notes (2 min)", 2), ("**Note (2 mins)**:", 2), ("notes\n", 0)],
)
def test_notes_are_kept_from_the_class_however_they_start(start, minutes):
    shown = "Note that it is.\nNotes (see below) help."
    (slide,) = read_slides(f"# A\n{shown}\n{start} Secret")
    assert (slide.body, slide.notes.strip()) == (shown, "Secret")
    assert slide.minutes == minutes


def test_near_misses_are_taken_as_meant_but_code_is_left_alone():
    code = "```\n...\n##x\nNote: $$\n```"
    first, second = read_slides(f"#A\nOne\n...\nTwo `$$`\n…\n#3\n##B\n{code}")
    assert [x.strip() for x in first.steps()] == ["One", "Two `$$`", "#3"]
    assert (second.heading, second.steps()) == ("B", [code])


def test_a_picture_needs_no_blank_line_and_may_have_a_windows_path(source, capsys):
    source.write_text("## A\n- Words\n![](.\\my picture.png)")
    assert predprey(capsys, "slides", source)[0] == 0
    deck = source.with_suffix(".html").read_text("utf-8")
    assert 'class="beside"' in deck and "</ul>\n<figure><img" in deck


def test_a_panel_keeps_its_shared_labels_its_legend_and_its_credit():
    figure = Figure(figsize=(8, 8))
    for axes in figure.subplots(2, 2, sharex=True, sharey=True).flat:
        lines = axes.plot([0, 1])
    figure.legend(lines, ["Prey"])
    figure.savefig(file := io.StringIO(), format="svg")
    svg = svg_with(file.getvalue(), "By us.").encode()
    cut = ElementTree.fromstring(with_panels(svg, "b"))
    # The x axis of the panel below it, and the y axis of the one to its left.
    drawn = ["#axes_2", "#matplotlib.axis_7", "#matplotlib.axis_2", "#legend_1"]
    assert [x.get("href") for x in cut.findall("{*}use")] == drawn
    assert cut.findtext("{*}g/{*}text") == "By us."
    assert 200 < float(cut.get("viewBox").split()[2]) < 8 * 72 / 2
    with pytest.raises(ValueError, match=r"no panel 'e'.*'abcd'"):
        with_panels(svg, "e")


@pytest.mark.parametrize("name", ["lost.md", "plan.pdf", ""])
def test_only_a_source_is_taken(source, capsys, name):
    status, _, complaint = predprey(capsys, "slides", source.parent / name)
    assert status == 1 and "ends in .md" in complaint


@pytest.mark.slow
def test_a_teacher_can_lecture_from_it(source, browser, capsys):
    predprey(capsys, "slides", source)
    page = browser.new_context(offline=True).new_page()
    page.goto(source.with_suffix(".html").as_uri())
    page.wait_for_selector(".fitted", state="attached")
    slide = page.locator("section.now")

    def press(*keys, on=page):
        for key in keys:
            on.keyboard.press(key)
        return int(page.evaluate("location.hash")[1:])

    assert slide.inner_text().strip() == "A <b>title</b> at $5 or $10"
    assert press("ArrowLeft", "ArrowRight") == 2 and "Second" not in slide.inner_text()
    assert press(" ") == 2 and "Second" in slide.inner_text()
    assert slide.locator("svg [fill=red]").count() and "blank" not in slide.inner_text()

    # N is also a key of this game, and the next has a slider that Page Down would move.
    assert press("PageDown") == 3
    slide.get_by_role("button", name="Play").click()
    assert press("n", "ArrowRight") == 3 and len(page.context.pages) == 1
    assert (
        slide.get_by_role("button", name="Nest").get_attribute("aria-pressed") == "true"
    )
    assert press("Escape", "ArrowRight") == 4
    page.wait_for_selector(
        "[data-game=life_history]:not([data-state=playing])", state="attached"
    )
    (slider := page.locator("[data-game=search_bias] [type=range]")).focus()
    assert press("ArrowRight") == 4 and slider.input_value() == "60"
    assert press("PageDown") == 5 and slider.input_value() == "60"
    assert slide.get_by_alt_text("A red square").evaluate("x => x.naturalWidth") == 30

    with page.expect_popup() as opened:
        press("n")
    notes = opened.value
    assert press("Home", on=notes) == 1
    assert "Only for the teacher" in notes.locator(".now").inner_text()
    assert press("PageDown", on=notes) == 2
    assert "minutes 1.5 to 1.5" in notes.locator(".now").inner_text()
    assert notes.locator(".now output").inner_text() == "step 2 of 2"
    assert press("PageUp", on=notes) == 2
    assert notes.locator(".now output").inner_text() == "step 1 of 2"

    assert press("End") == 6
    page.reload()
    page.wait_for_selector(".fitted", state="attached")
    last = slide.locator("li").last.bounding_box()
    assert last["y"] + last["height"] < page.viewport_size["height"]

    pages = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    printed = "".join(each.extract_text() for each in pages)
    assert len(pages) == 6 and "Second" in printed and len(pages[2].images) == 1
    assert "teacher" not in printed and "Computer plays" not in printed
