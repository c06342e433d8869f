"""Time each game in its built page: until it is drawn, and its frames at top speed.

Run `make book` first. Exits with 1 if a target is missed.
"""

import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from predprey.book._game import games
from predprey_site.pdf import CHROMIUM_FLAGS, find_chromium

PAGES = Path(__file__).parents[1] / "_build/html/chapters"
SECONDS_TO_START, SHARE_OF_FRAMES = 1, 0.9
NOTE_THE_START = """new MutationObserver(() => (window.started ??= performance.now()))
    .observe(document, {subtree: true, attributeFilter: ["data-state"]})"""
COUNT_FRAMES = """async () => {
    let frames = 0;
    for (const end = performance.now() + 4000; performance.now() < end; frames++)
        await new Promise(requestAnimationFrame);
    return frames;
}"""


def measure(browser, study):
    """Return the seconds to start, and the share of an idle page's frames in play."""
    with browser.new_context(viewport={"width": 1400, "height": 850}) as context:
        page = context.new_page()
        page.add_init_script(NOTE_THE_START)
        page.goto((PAGES / f"{study}.html").as_uri())
        page.evaluate("MathJax.startup.promise")
        page.get_by_label("Speed").select_option("10")
        idle = page.evaluate(COUNT_FRAMES)
        page.get_by_label("Computer plays").check()
        return page.evaluate("started") / 1000, page.evaluate(COUNT_FRAMES) / idle


def main():
    """Print a line for each game."""
    missed = False
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=CHROMIUM_FLAGS
        )
        for study in games():
            seconds, share = measure(browser, study)
            print(f"{study}: drawn in {seconds:.2f} s; {share:.2f} of the frames")
            missed |= seconds > SECONDS_TO_START or share < SHARE_OF_FRAMES
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
