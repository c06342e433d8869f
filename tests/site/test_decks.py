"""`predprey slides`, and the deck that it makes, as a teacher meets them."""

import io

import pytest
from PIL import Image
from pypdf import PdfReader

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

    assert press("End") == 6
    page.reload()
    page.wait_for_selector(".fitted", state="attached")
    last = slide.locator("li").last.bounding_box()
    assert last["y"] + last["height"] < page.viewport_size["height"]

    pages = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    printed = "".join(each.extract_text() for each in pages)
    assert len(pages) == 6 and "Second" in printed and len(pages[2].images) == 1
    assert "teacher" not in printed and "Computer plays" not in printed
