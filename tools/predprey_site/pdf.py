"""Print the built pages as one PDF, with Chromium. `make pdf` runs this."""

import gc
import io
import os
import shutil
import sys
from pathlib import Path

from predprey._files import write_whole

try:
    from playwright.sync_api import Page, sync_playwright
    from pypdf import PdfReader, PdfWriter

    from predprey_site.contents import read_toc
except ImportError as error:
    raise ImportError(
        f"The PDF needs {error.name}. Install the pdf extra: pip install '.[pdf]'."
    ) from None

FOOTER = (
    '<div style="font-size: 9px; width: 100%; text-align: center">'
    '<span class="pageNumber"></span></div>'
)
NUMBER_CONTENTS = """numbers =>
[...document.querySelectorAll(".pp-contents a")].map(link => {
    const page = numbers[link.hash.slice(1)];
    link.lastChild.textContent = page;
    return [link.firstChild.textContent, page, link.matches(".pp-h1")];
})"""
# These keep their room, so a draft has the same pages and is much quicker to print.
UNPAINTED = ".bd-article section :is(p, pre, table, img, .math) { visibility: hidden; }"
ON_A_MAC = ["Google Chrome", "Chromium", "Microsoft Edge"]
ON_WINDOWS = [
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
]
# With no screen, Chromium would imitate a graphics card, which is slower than none.
CHROMIUM_FLAGS = ["--disable-gpu"]
HERE = Path(__file__).parent


def find_chromium() -> str | None:
    """Return the browser named in PREDPREY_CHROMIUM, or else one in a usual place."""
    if chosen := os.environ.get("PREDPREY_CHROMIUM"):
        return shutil.which(chosen)
    names = ["chromium", "chromium-browser", "google-chrome", "chrome"]
    for folder in ("/Applications", os.path.expanduser("~/Applications")):  # noqa: PTH111
        names += [f"{folder}/{app}.app/Contents/MacOS/{app}" for app in ON_A_MAC]
    folders = map(os.environ.get, ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"])
    names += [f"{x}/{file}" for x in folders if x for file in ON_WINDOWS]
    return next(filter(None, map(shutil.which, names)), None)


def print_book(toc: Path, site: Path, chromium: str) -> bytes:
    """Return the pages that `toc` lists, in its order, under a table of contents."""
    site_map = read_toc(toc)
    parts = [("", [site_map.root.docname])]
    parts += [(part.caption or "", part.files()) for part in site_map.root.subtrees]
    pages = [
        {
            "name": name.removeprefix("chapters/"),
            "part": caption if name == names[0] else "",
            "html": (site / f"{name}.html").read_text("utf-8"),
        }
        for caption, names in parts
        for name in names
    ]
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(
            executable_path=chromium, args=CHROMIUM_FLAGS
        ).new_page(color_scheme="light")
        # Any page with maths will do as the frame: it brings the styles and MathJax.
        tab.goto((site / "chapters/notation.html").resolve().as_uri())
        tab.emulate_media(media="print")
        tab.add_style_tag(path=HERE / "print.css")
        tab.evaluate((HERE / "print.js").read_text("utf-8"), pages)
        # The first printing shows on which page each heading falls.
        blank = tab.add_style_tag(content=UNPAINTED)
        draft = PdfReader(io.BytesIO(_print(tab, final=False)))
        blank.evaluate("style => style.remove()")
        numbers = {
            name.lstrip("/"): (draft.get_destination_page_number(place) or 0) + 1
            for name, place in draft.named_destinations.items()
        }
        entries = tab.evaluate(NUMBER_CONTENTS, numbers)
        book = PdfWriter(io.BytesIO(_print(tab, final=True)), incremental=True)
    # Chromium's own bookmarks repeat the title of a heading that starts a page.
    chapter = None
    for title, page, is_chapter in entries:
        mark = book.add_outline_item(
            title=title,
            page_number=page - 1,
            parent=None if is_chapter else chapter,
            is_open=False,
        )
        chapter = mark if is_chapter else chapter
    book.write(file := io.BytesIO())
    return file.getvalue()


def _print(tab: Page, *, final: bool) -> bytes:
    return tab.pdf(
        format="A4",
        margin=dict.fromkeys(["top", "bottom", "left", "right"], "18mm"),  # type: ignore[arg-type]
        print_background=True,
        display_header_footer=final,
        header_template="<span></span>",
        footer_template=FOOTER,
        tagged=final,
    )


def main() -> None:
    """Take the paths of _toc.yml, the built site and the PDF as arguments."""
    gc.set_threshold(100_000)  # pypdf makes many objects, and none is garbage
    toc, site, output = map(Path, sys.argv[1:])
    if (chromium := find_chromium()) is None:
        sys.exit(
            "predprey: Install Chrome or Chromium, or name it in PREDPREY_CHROMIUM."
        )
    write_whole(output, print_book(toc, site, chromium))
    print(f"The book is in {output}")


if __name__ == "__main__":
    main()
