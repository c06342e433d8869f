"""Have messages, which advise flags and arguments, speak of the form's controls."""

import re
import shlex
from collections.abc import Collection
from html import escape, unescape

from predprey_fit.form.controls import BUTTONS, COLUMN_ARGUMENTS, CONTROLS, ROLES
from predprey_fit.wording import capital, quote

NAMES = [*CONTROLS, *COLUMN_ARGUMENTS, *BUTTONS]
FLAGS = "|".join(name.replace("_", "-") for name in NAMES)
MENTION = re.compile(
    # A user's own text is quoted, and is passed over.
    r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*")(?!\w)"""
    r"|(?P<aside>\s+\((?:\w+=\s+in\s+Python|in\s+Python,(?:[^()]|\([^()]*\))*)\))"
    r"|(?:\b(?P<verb>(?i:add|use|give|leave out))(?: a)? )?"
    rf"(?<![\w-])--(?P<flag>{FLAGS})(?![\w-])"
    rf"|^(?P<subject>{'|'.join(NAMES)})(?=\s(?:is|must)\s)"
)
CHOICE = "the menu choice"
REPEATED = re.compile(f"{CHOICE} (“[^”]*”(?:,| or| and)) {CHOICE}")
VALUE = re.compile(r"""\s+((?:'[^']*'|"[^"]*")+|[^\s'"]*[^\s'".,;:)])""")


def reworded(text: str, names: Collection[str] = ()) -> str:
    """Return a message in the form's words. `names` are of the columns and sheets."""
    done, at, verb = "", 0, ""
    while found := MENTION.search(text, at):
        between, at = text[at : found.start()], found.end()
        if found["subject"]:
            words = _control(found["subject"])
        elif not found["flag"]:
            words = "" if found["aside"] else found[0]
        else:
            name, value = found["flag"].replace("-", "_"), VALUE.match(text, at)
            if done.endswith(("”", "'")) and between.isspace() and not found["verb"]:
                between, verb = " and ", verb.lower()  # as in "add --a 1 --b 2"
            else:
                verb = found["verb"] or ""
            both = _setting(name, _unquoted(value[1]), names) if value else None
            at = value.end() if value and both else at
            words = _phrase(verb, name, both)
        done += between + words
    return REPEATED.sub(rf"{CHOICE}s \1", done + text[at:])


def reworded_html(html: str, names: Collection[str]) -> str:
    """Reword the text between the tags, where there is any flag."""

    def text(found: re.Match[str]) -> str:
        return escape(reworded(unescape(found[0]), names), quote=False)

    return re.sub(r"(?<=>)[^<>]*--[^<>]*(?=<(?!/style))", text, html)


def _phrase(verb: str, name: str, setting: tuple[str, str] | None) -> str:
    """Say what to do with a control, as the `verb` did of its flag."""
    noun, order = setting or (_control(name), f"use {_control(name)}")
    if not verb:
        return noun
    words = f"clear {_control(name)}" if verb.lower() == "leave out" else order
    return capital(words) if verb[0].isupper() else words


def _control(name: str) -> str:
    if name in COLUMN_ARGUMENTS:
        return f"{CHOICE} “{ROLES[COLUMN_ARGUMENTS[name]]}”"
    return f"“{BUTTONS.get(name) or CONTROLS[name].label}”"


def _setting(name: str, word: str, names: Collection[str]) -> tuple[str, str] | None:
    """Return a setting as a noun and as an order, unless the word is no value."""
    if name in COLUMN_ARGUMENTS:
        role = ROLES[COLUMN_ARGUMENTS[name]]
        if not word:
            choice = f"“{ROLES['unused']}” in the menu that says “{role}”"
        elif word == "COLUMN":
            choice = f"“{role}” in a column's menu"
        elif word in names or not word.isalpha():
            choice = f"“{role}” in the menu over {quote(word)}"
        else:
            return None
        return choice, f"choose {choice}"
    if name in BUTTONS:
        return None
    control = CONTROLS[name]
    fits = word in names if name == "sheet" else re.search(r"^$|^bad$|[\d=]", word)
    if name == "time_unit":
        fits = word in ("s", "min", "h", "d")
    if word not in control.choices and not fits:
        return None
    value = f"“{control.choices.get(word) or control.write(word)}”"
    return f"{_control(name)} set to {value}", f"set {_control(name)} to {value}"


def _unquoted(word: str) -> str:
    return " ".join(shlex.split(word)[0].split()) if word[0] in "'\"" else word
