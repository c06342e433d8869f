"""The arguments of `analyse`, checked and held together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from predprey._checks import signed_number, switch, whole_number
from predprey.functional_responses._errors import check_errors

# Far beyond any experiment, in any units, and well within floating point.
SMALLEST, LARGEST = 1e-12, 1e12
Texts = str | Sequence[str]


@dataclass(frozen=True)
class Options:
    """`constants` stand in for columns that are absent, and `chosen` are headings."""

    prey: str
    errors: str | None
    replicates: int
    bootstrap: str
    predator_density: bool
    constants: Mapping[str, float | None]
    chosen: Mapping[str, str | None]
    by: Sequence[str]
    pool: Sequence[str]
    where: Sequence[str]
    controls: Sequence[str] | None
    sheet: str | None
    decimal: str | None

    def __post_init__(self) -> None:
        supplies = ("depleted", "replaced", "parasitised")
        if not isinstance(self.prey, str) or self.prey not in supplies:
            raise ValueError(
                f"prey is {self.prey!r}. Give 'depleted', 'replaced' or 'parasitised'. "
                "To name the column of prey, use prey_column."
            )
        if self.errors is not None:
            check_errors(self.errors, depleted=self.depleted)
        whole_number("replicates", self.replicates, least=0)
        switch("predator_density", self.predator_density)
        if self.bootstrap not in ("robust", "parametric"):
            raise ValueError(
                f"bootstrap is {self.bootstrap!r}. Give 'robust' or 'parametric'."
            )
        if self.decimal not in (None, "point", "comma"):
            raise ValueError(f"decimal is {self.decimal!r}. Give 'point' or 'comma'.")
        for name, x in self.constants.items():
            if x is not None and not SMALLEST <= signed_number(name, x) <= LARGEST:
                raise ValueError(f"{name} is {x:g}. Give {SMALLEST:g} to {LARGEST:g}.")
        for name, heading in self.chosen.items():
            if not isinstance(heading, str | None):
                raise TypeError(
                    f"{name}_column is {heading!r}. Give a heading, as text."
                )
        if self.constants["predators"] is not None and self.chosen["predators"]:
            raise ValueError("Both the predators and their column are given. Give one.")
        if all(self.chosen[role] for role in ("prey", "eaten", "remaining")):
            raise ValueError(
                "The columns of prey eaten and remaining are both given. Give one."
            )

    @property
    def given(self) -> set[str]:
        """The roles that have a constant in place of a column."""
        return {name for name, value in self.constants.items() if value is not None}

    @property
    def depleted(self) -> bool:
        """Whether no more can be eaten than were offered."""
        return self.prey != "replaced"


def texts(name: str, value: Texts) -> list[str]:
    """Return one text, or several, as a list."""
    found = list(value) if isinstance(value, list | tuple) else [value]
    if not all(isinstance(each, str) for each in found):
        raise TypeError(f"{name} is {value!r}. Give text, or a list of texts.")
    return list(map(str, found))
