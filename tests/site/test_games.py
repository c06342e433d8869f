"""Every game, alone on a page, played with the real controls. The clock is ours."""

import csv
import re

import pytest
from playwright.sync_api import expect

from predprey import book
from predprey.book._game import games
from predprey_site.stills import game_page
from support import STUDIES, code_cells

every_game = pytest.mark.parametrize("study", games())


@pytest.fixture
def opened(browser):
    """Open a game. The test fails on any script error or request."""
    problems, contexts = [], []

    def open_game(study, **options):
        options.setdefault("viewport", {"width": 360, "height": 800})
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda x: x.url[:5] == "data:" or problems.append(x.url))
        page.clock.install(time=0)
        page.clock.pause_at(1)
        page.set_content(game_page(study, seed=3) + '<p style="height: 3000px">')
        expect(page.locator("[data-game]")).to_have_attribute("data-state", "ready")
        return page

    yield open_game
    for context in contexts:
        context.close()
    assert problems == []


def state(page):
    return page.locator("[data-game]").get_attribute("data-state")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def picture(page):
    return page.locator("canvas").evaluate_all("all => all.map(x => x.toDataURL())")


def play_to_the_end(page):
    """Return the seconds of play, at the normal speed."""
    page.get_by_label("Speed").select_option("10")
    for seconds in range(10, 200, 10):
        page.clock.run_for(1000)
        if state(page) == "over":
            return seconds
        if state(page) == "between" and not page.get_by_label("Computer").is_checked():
            press(page, "Go on")
    pytest.fail("The game does not end.")


def test_each_study_shows_its_game_before_its_parameters():
    assert list(games()) == [path.stem for path in STUDIES]
    for path in STUDIES:
        cells = code_cells(path)
        assert f'book.show_game("{path.stem}")' in cells[0].source
        assert (games()[path.stem] / "still.webp").exists(), "Run `make stills`."


def test_a_study_without_a_game_is_named():
    with pytest.raises(ValueError, match=r"'primer' has no game\. Choose one of"):
        book.show_game("primer")


@pytest.mark.slow
@every_game
def test_the_computer_plays_it_through_and_its_trials_can_be_saved(opened, study):
    page = opened(study)
    start = picture(page)
    page.get_by_label("Computer plays").check()
    assert play_to_the_end(page) <= 130
    ending = page.get_by_role("status").inner_text()
    assert "computer" in ending.lower() and re.search(r"\d", ending)
    assert not re.search("NaN|undefined|Infinity", page.inner_text("body"))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    with page.expect_download() as download:
        press(page, "Download CSV")
    headings, *rows = csv.reader(download.value.path().read_text("utf-8").splitlines())
    assert download.value.suggested_filename == f"{study}-game.csv"
    assert len(rows) > 2 and {len(row) for row in rows} == {len(headings)}
    assert not {"NaN", "undefined"} & {value for row in rows for value in row}
    press(page, "Reset")
    assert state(page) == "ready" and picture(page) == start


@pytest.mark.slow
@every_game
def test_a_player_who_does_nothing_reaches_an_ending(opened, study):
    page = opened(study)
    press(page, "Play")
    play_to_the_end(page)
    ending = page.get_by_role("status").inner_text()
    assert ending and not re.search("NaN|undefined|Infinity", ending)


@pytest.mark.slow
@every_game
def test_keys_a_finger_and_a_mouse_each_change_the_game(opened, study):
    page = opened(study, has_touch=True)
    # The first control that is not in force already, or else the scene.
    moves = page.locator(".pp-game-moves :is(input, [aria-keyshortcuts]):visible")
    moves = moves.and_(page.locator(":not([aria-pressed=true])"))
    target = (moves if moves.count() else page.locator("canvas")).first
    key, place = target.get_attribute("aria-keyshortcuts"), {"x": 20, "y": 14}

    def after(move):
        press(page, "Reset")
        press(page, "Play")
        page.clock.run_for(480)
        move()
        page.clock.run_for(480)
        return picture(page)

    idle = after(lambda: None)
    assert after(lambda: None) == idle
    assert after(lambda: target.tap(position=place)) != idle
    assert after(lambda: target.click(position=place)) != idle
    assert after(lambda: page.keyboard.down(key or "ArrowUp")) != idle


@pytest.mark.slow
def test_it_moves_only_while_it_is_played_and_in_sight(opened):
    def moves():
        before = picture(page)
        page.clock.run_for(500)
        return picture(page) != before

    page = opened(next(iter(games())))
    assert not moves()
    page.get_by_label("Computer plays").check()
    assert moves()
    press(page, "Pause")
    assert not moves()
    press(page, "Play")
    assert moves()
    page.mouse.wheel(0, 2000)
    expect(page.locator("[data-game]")).to_have_attribute("data-state", "paused")
    assert not moves()


@pytest.mark.slow
def test_it_follows_the_theme_and_prints_as_its_still(opened):
    page = opened(next(iter(games())))
    light = picture(page)
    page.evaluate("document.body.style.color = 'white'")
    assert picture(page) != light
    expect(page.locator("img")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator("img")).to_be_visible()
    expect(page.locator("canvas").first).to_be_hidden()


@pytest.mark.slow
def test_reduced_motion_stops_the_ornaments(opened):
    def played(study, motion):
        page = opened(study, reduced_motion=motion)
        press(page, "Play")
        page.clock.run_for(1300)
        return picture(page), page.locator(".pp-game-status").inner_text()

    study = next(
        name
        for name, x in games().items()
        if "pen.clock" in (x / "view.js").read_text()
    )
    calm, lively = played(study, "reduce"), played(study, "no-preference")
    assert calm[0] != lively[0] and calm[1] == lively[1]
