"""A user's words in a figure: fonts that have their letters, or else stand-ins."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from textwrap import fill
from typing import NamedTuple

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font

from predprey_fit.show.layout import columns_in
from predprey_fit.show.result import Analysis
from predprey_fit.wording import group_name, printable, quote

STAND_INS = {
    "prey": "Prey offered",
    "eaten": "Prey eaten",
    "predators": "Predators",
    "by": "Groups",
    "time": "time unit",
}


class Lettering(NamedTuple):
    """The `words` for each of `STAND_INS`, the groups' `names`, and their `fonts`.

    If no font can draw a name, the groups are `numbered`. `replaced` has the key.
    """

    words: dict[str, str]
    names: Sequence[str]
    numbered: bool
    fonts: Sequence[str]
    replaced: Sequence[str]


def lettering(analysis: Analysis, time: str, *, by_browser: bool) -> Lettering:
    """Choose the words. All can be kept if they will be drawn `by_browser`."""
    by = ", ".join(analysis.groups[0].group) if analysis.groups else ""
    given = analysis.headings | {"by": by, "time": time}
    words = {role: _shortened(given.get(role, "")) for role in STAND_INS}
    names = [group_name(group.group) for group in analysis.groups]
    fonts, lacking = _fonts_for({*"".join([*words.values(), *names])})
    if by_browser:
        lacking = set()
    replaced = []
    if numbered := bool(lacking & {*"".join(names)}):
        replaced = [f"Group {k} is {quote(x)}" for k, x in enumerate(names, start=1)]
        names = [f"Group {k}" for k in range(1, len(names) + 1)]
    for role, word in words.items():
        if lacking & {*word}:
            replaced.append(f"{STAND_INS[role]!r} is {quote(word)}")
            words[role] = STAND_INS[role]
    return Lettering(words, names, numbered, fonts, replaced)


def wrapped(text: str, columns: int) -> str:
    """Break text into lines, which are shorter if its letters are wide."""
    return fill(text, max(columns * len(text) // max(columns_in(text), 1), 1))


def _shortened(text: str) -> str:
    """Cut the middle from a long heading, since its unit is at the end."""
    return printable(text if len(text) <= 56 else f"{text[:35]}...{text[-18:]}")


def _fonts_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """Return the usual fonts and any that must be added, and the letters none has."""
    fonts = list(mpl.rcParams["font.family"])
    for family in fonts:
        letters -= _letters_of(findfont(FontProperties(family=[family])), letters)
    found = dict(_installed(letters)) if letters else {}
    # The fullest first, so that one name is not in a mixture of fonts.
    for family in sorted(found, key=lambda x: (-len(found[x]), "Sans" not in x, x)):
        if letters & found[family]:
            fonts.append(family)
            letters -= found[family]
    return fonts, letters


def _installed(letters: set[str]) -> Iterator[tuple[str, set[str]]]:
    """Yield each installed family, with those of the letters that it has."""
    if sys.platform != "emscripten":
        # Matplotlib lists the fonts once, and misses any that were installed later.
        listed = {font.fname for font in fontManager.ttflist}
        for path in {*font_manager.findSystemFonts()} - listed:
            if _letters_of(path, letters):
                with suppress(OSError, RuntimeError):  # one of bitmaps, as for emoji
                    fontManager.addfont(path)
    for font in fontManager.ttflist:
        plain = font.style == "normal" and font.weight in (300, 400, 500)
        # A font of last resort has every letter, as a box.
        if plain and "lastresort" not in font.name.replace(" ", "").lower():
            yield font.name, _letters_of(font.fname, letters)


def _letters_of(path: str, letters: set[str]) -> set[str]:
    try:
        font = get_font(path)
    except (OSError, RuntimeError):  # removed or damaged since Matplotlib listed it
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}
