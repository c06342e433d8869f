"""Take each game's still picture, for the PDF and handouts. `make stills` runs this."""

import io
import sys

from PIL import Image
from playwright.sync_api import Browser, sync_playwright

from predprey._files import write_whole
from predprey.book._build import STATIC
from predprey.book._game import game_html, games
from predprey_site.pdf import CHROMIUM_FLAGS, find_chromium

PAGE = """\
<!DOCTYPE html><html lang="en"><meta name="viewport" content="width=device-width">
<style>{style} body {{ margin: 8px; font-family: system-ui, sans-serif; }}</style>
{game}"""
# The still shows the scene so many seconds into a game, at ten times the speed.
SECONDS = 3.5
GAP = 20  # pixels


def game_page(study: str, seed: int) -> str:
    """Return a page that holds one game and nothing else."""
    game = game_html(study).replace("data-game=", f'data-seed="{seed}" data-game=', 1)
    return PAGE.format(style=(STATIC / "outputs.css").read_text("utf-8"), game=game)


def take_still(browser: Browser, study: str) -> bytes:
    """Let the computer play, and join a scene from its game to the chart at the end."""
    tab = browser.new_page(
        viewport={"width": 740, "height": 700}, device_scale_factor=1.5
    )
    tab.clock.install(time=0)
    tab.clock.pause_at(1)
    tab.set_content(game_page(study, seed=1))
    tab.get_by_label("Speed").select_option("10")
    tab.get_by_label("Computer plays").check()
    panels = []
    for canvas, state in zip(
        tab.locator("canvas").all(), ["playing", "over"], strict=True
    ):
        tab.clock.run_for(round(1000 * SECONDS))
        while tab.locator("[data-game]").get_attribute("data-state") not in (
            state,
            "over",
        ):
            tab.clock.run_for(500)
        panels.append(Image.open(io.BytesIO(canvas.screenshot())))
    scene, chart = panels
    still = Image.new("RGB", (2 * scene.width + GAP, scene.height), "white")
    still.paste(scene)
    still.paste(chart, (scene.width + GAP, 0))
    still.save(file := io.BytesIO(), "webp", quality=70, method=6)
    return file.getvalue()


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=find_chromium(), args=CHROMIUM_FLAGS
        )
        for name in sys.argv[1:] or games():
            write_whole(games()[name] / "still.webp", take_still(chromium, name))
