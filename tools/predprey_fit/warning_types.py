"""The kinds of warning that a report sets apart. Any other warning is a plain str.

Each is a str too, since users are given `Analysis.warnings` as text.
"""

from typing import Self


class GroupsDiffer(str):
    """The fit pools groups that differ. A report opens with this."""


class Caution(str):
    """Something could overturn the result. A report puts its `text` above that."""

    text: str

    def __new__(cls, text: str) -> Self:
        """Mark the text, for those who read the warnings without the report."""
        caution = super().__new__(cls, f"Caution: {text}")
        caution.text = text
        return caution

    def __getnewargs__(self) -> tuple[str]:
        return (self.text,)  # or a copy would be marked twice


class FitWarning(str):
    """About the curves, not the table. A report of groups omits those of the pool."""


class ModelWarning(FitWarning):
    """About one model. A short report omits it unless that model is shown."""

    model: str

    @classmethod
    def about(cls, model: str, text: str) -> Self:
        """Return the text under the model's name."""
        warning = cls(f"{model}: {text}")
        warning.model = model
        return warning
