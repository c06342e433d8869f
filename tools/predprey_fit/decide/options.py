"""What the user has said about the table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from predprey._checks import signed_number, switch
from predprey.functional_responses._errors import check_errors
from predprey_fit.read.headings import Chosen

# Far beyond any experiment, in any units, and well within floating point.
SMALLEST, LARGEST = 1e-12, 1e12


@dataclass(frozen=True)
class DecideOptions:
    """Arguments of `analyse`. `constants` stand in for columns that are absent."""

    chosen: Chosen
    constants: Mapping[str, float | None]
    prey: str | None  # None leaves it to the table
    errors: str | None
    predator_density: bool
    by: Sequence[str]
    pool: Sequence[str]
    where: Sequence[str]
    controls: Sequence[str] | None
    block: Sequence[str] = ()
    time_unit: str = ""

    def __post_init__(self) -> None:
        supplies = ("depleted", "replaced", "parasitised")
        if not isinstance(self.prey, str | None) or self.prey not in (*supplies, None):
            raise ValueError(
                f"prey is {self.prey!r}. Give 'depleted', 'replaced' or 'parasitised'. "
                "To name the column of prey, use prey_column."
            )
        if self.errors is not None:
            check_errors(self.errors, depleted=self.depleted)
        switch("predator_density", self.predator_density)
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
    def depleted(self) -> bool:
        """Whether no more can be eaten than were offered."""
        return self.prey != "replaced"


def texts(name: str, value: str | Sequence[str]) -> list[str]:
    """Return one text, or several, as a list."""
    found = list(value) if isinstance(value, list | tuple) else [value]
    if not all(isinstance(each, str) for each in found):
        raise TypeError(f"{name} is {value!r}. Give text, or a list of texts.")
    return list(map(str, found))
