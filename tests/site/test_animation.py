"""An animation, which a reader's own notebook may show, in Chromium."""

import pytest
from matplotlib.figure import Figure

from predprey import book
from predprey.book import _display


@pytest.mark.slow
def test_it_plays_until_stopped(browser, monkeypatch):
    page = browser.new_page()
    monkeypatch.setattr(
        _display, "display", lambda shown, raw: page.set_content(shown["text/html"])
    )
    figure = Figure(figsize=(1, 1))
    words = figure.text(0, 0.5, "0123456789")
    book.show_animation(figure, lambda frame: words.set_x(frame / 23), 23, "Digits")
    picture = page.locator("img:visible")

    def moves():
        first = picture.screenshot()
        page.wait_for_timeout(500)
        return picture.screenshot() != first

    assert any(moves() for _ in range(5))
    page.get_by_label("Stop the animation").check()
    assert not all(moves() for _ in range(2))
