"""Take each game's still picture, for the PDF and slides. `make stills` runs this."""

import io
import sys

from PIL import Image
from playwright.sync_api import sync_playwright

from predprey._files import write_whole
from predprey.book._build import STATIC
from predprey.book._game import game_html, games
from predprey_site.pdf import CHROMIUM_FLAGS, find_chromium

PAGE = """\
<!DOCTYPE html><html lang="en"><meta name="viewport" content="width=device-width">
<style>{style} body {{ margin: 8px; font-family: system-ui, sans-serif; }}</style>
{game}"""
# The computer has by then played for so many seconds, at ten times the speed.
SECONDS = 6


def game_page(study: str, seed: int) -> str:
    """Return a page that holds one game and nothing else."""
    game = game_html(study).replace("data-game=", f'data-seed="{seed}" data-game=', 1)
    return PAGE.format(style=(STATIC / "outputs.css").read_text("utf-8"), game=game)


def take_stills(studies: list[str]) -> None:
    """Let the computer play most of each game, and save its two panels."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=CHROMIUM_FLAGS
        )
        for study in studies:
            tab = browser.new_page(
                viewport={"width": 740, "height": 700}, device_scale_factor=1.5
            )
            tab.clock.install(time=0)
            tab.clock.pause_at(1)
            tab.set_content(game_page(study, seed=1))
            tab.get_by_label("Speed").select_option("10")
            tab.get_by_label("Computer plays").check()
            tab.clock.run_for(1000 * SECONDS)
            first = tab.locator("canvas").first.bounding_box()
            assert first is not None
            first["width"] = 740 - 2 * first["x"]
            picture = Image.open(io.BytesIO(tab.screenshot(clip=first)))
            picture.save(file := io.BytesIO(), "webp", quality=75, method=6)
            write_whole(games()[study] / "still.webp", file.getvalue())


if __name__ == "__main__":
    take_stills(sys.argv[1:] or list(games()))
