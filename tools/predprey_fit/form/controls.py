"""The form's controls. Each is named for the argument of `analyse` that it sets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from predprey_fit.wording import quote

FILE_TYPES = ".csv,.tsv,.tab,.txt,.dat,.xlsx,.xlsm,.json"
#: The menu over each column.
ROLES = {
    "": "(automatic)",
    "prey": "offered",
    "eaten": "eaten",
    "remaining": "left alive",
    "dead": "died uneaten",
    "predators": "predators",
    "time": "duration",
    "by": "compare its groups",
    "block": "animal or block used again",
    "pool": "pool its groups",
    "labels": "labels",
    "unused": "not used",
}
MENU_HELP = (
    "The menu over each column says how it is read. Change any that is wrong. Groups "
    "under “labels” share one curve, with a warning if they clearly differ. “Pool its "
    "groups” does the same without the warning. A column that is “not used” is ignored."
)
READING_HELP = (
    "The reading is a small file that records how the table was read: which column is "
    "which, the units, and the rows used. Choose it with the table to repeat this fit."
)
#: The role that each argument gives. The lists may hold several columns.
ONE_COLUMN = {
    f"{role}_column": role
    for role in ("prey", "eaten", "remaining", "dead", "predators", "time")
}
COLUMN_LISTS = ("by", "block", "pool")
COLUMN_ARGUMENTS = ONE_COLUMN | {name: name for name in COLUMN_LISTS}
#: The command's flags that are buttons or folds here.
BUTTONS = {
    "report": "Download the report",
    "plot": "Download the report",
    "details": "Every model and test",
    "save_reading": "Download the reading",
    "reading": "Choose files",
}
RESET = "Clear my choices"
NONE = "none"  # for a list that is to be empty, where a blank would mean a guess


@dataclass(frozen=True)
class Control:
    """A box, menu or tick box. Its value on the screen is text, and blank if unset."""

    label: str
    kind: str  # text, number, whole, list, menu or tick
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    rare: bool = True

    def read(self, text: str) -> Any:
        """Return the argument that was typed. What is no number stays text."""
        if self.kind == "tick":
            return True
        if self.kind == "list":
            # Row numbers are parted by anything, but a label may hold a comma.
            between = r"[;,\s]" if re.fullmatch(r"[\d;,\s]+", text) else ";"
            parts = [part.strip() for part in re.split(between, text) if part.strip()]
            return [""] if text.lower() == NONE else parts
        if self.kind == "whole" and re.fullmatch(r"\d+|\d{1,3}(,\d{3})+", text):
            return int(text.replace(",", ""))
        # 1,5 is one and a half, but 1,500 could be either.
        if self.kind == "number" and re.fullmatch(r"\d*\.?\d+|\d+,\d\d?", text):
            return float(text.replace(",", "."))
        return text

    def write(self, value: Any) -> str:
        """Return an argument as the control shows it."""
        if value is None or value is False:
            return ""
        if self.kind == "list":
            parts = value if isinstance(value, list | tuple) else [value]
            return "; ".join(str(part) or NONE for part in parts)
        return str(value).removesuffix(".0") if isinstance(value, float) else str(value)

    def check(self, value: Any) -> None:
        """Refuse words in a box for a number."""
        if self.kind in ("number", "whole") and isinstance(value, str):
            wanted = "a whole number" if self.kind == "whole" else "a number, like 1.5"
            raise ValueError(f"“{self.label}” holds {quote(value)}. Give {wanted}.")


def _menu(label: str, *plain: str, rare: bool = True, **worded: str) -> Control:
    choices = {"": "(automatic)"} | {word: word for word in plain} | worded
    return Control(label, "menu", choices=choices, rare=rare)


CONTROLS = {
    "prey": _menu(
        "Eaten prey were",
        rare=False,
        depleted="not replaced",
        replaced="replaced",
        parasitised="parasitised, and stayed",
    ),
    "time": Control("Duration", "number", "if no column gives it", rare=False),
    "time_unit": Control("Unit of time", "text", "such as h, min or d", rare=False),
    "predators": Control("Predators", "number", "if no column counts them", rare=False),
    "where": Control("Rows to use", "list", "such as species=A; day!=1"),
    "leave_out": Control("Rows to leave out", "list", "such as 4; 17, or the word bad"),
    "controls": Control("Control rows", "list", f"such as treatment=empty, or {NONE}"),
    "sheet": Control("Sheet", "text", "its name in the workbook"),
    "header_row": Control("Header row", "whole", "its number; 0 if there is none"),
    "separator": _menu("Separator", "comma", "semicolon", "tab", "space"),
    "decimal": _menu("Decimal mark", "point", "comma"),
    "errors": _menu("Errors", "binomial", "lognormal", poisson="Poisson"),
    "bootstrap": _menu("Bootstrap", "robust", "parametric"),
    "replicates": Control("Replicates", "whole", "of the bootstrap; 0 is quickest"),
    "seed": Control("Seed", "whole", "of the bootstrap"),
    "predator_density": Control("The predators are a density", "tick"),
}
