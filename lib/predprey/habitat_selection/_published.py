"""The paper's 74 simulations, and the results that it prints."""

from __future__ import annotations

from dataclasses import replace

from predprey._checks import instance, one_of, switch
from predprey._lazy import pd
from predprey._paths import DATA
from predprey._published import read_rows, read_values
from ._parameters import Community

TABLES = ("table1", "table2", "table3", "appendix1", "appendix2")
WITHOUT_PREDATORS, ONE_HABITAT = 25, 31


def published_table(name: str) -> pd.DataFrame:
    """Return a table transcribed from Morris (2004), as text.

    Parameters
    ----------
    name : {"table1", "table2", "table3", "appendix1", "appendix2"}
        The table. ``data/README.md`` describes the columns.
    """
    one_of("name", name, TABLES)
    path = DATA / "habitat_selection" / f"{name}.csv"
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def published_values() -> dict[str, str]:
    """Return the counts and shares in the text of the Results, as text, by name."""
    return read_values("habitat_selection")


def treatments(
    *,
    preferred_lambda: bool = False,
    CH: Community | None = None,
    NB: Community | None = None,
) -> dict[tuple[str, int], Community]:
    """Return the 74 communities of Appendices I and II.

    Keys are the model, "CH" or "NB", and the treatment's number. The control is 30.

    Parameters
    ----------
    preferred_lambda : bool
        Treatment 31 makes the habitats alike, and we give both the values of A. If
        True, each prey instead has the λ of its preferred habitat: 3.6 and 2.4.
    CH, NB : Community, optional
        A control of your own for that model, which the treatments then vary.
    """
    switch("preferred_lambda", preferred_lambda)
    controls, found = read_rows("habitat_selection", "appendix1"), {}
    for model, control in {"CH": CH, "NB": NB}.items():
        if control is None:
            printed = ((row["parameter"], row[model]) for row in controls)
            control = Community(**{k: float(text) for k, text in printed if text})
        instance(model, control, Community, "a habitat_selection.Community")
        values = vars(control)
        for row in read_rows("habitat_selection", "appendix2"):
            number, name = int(row["treatment"]), row["parameter"]
            changes = (
                {name: values[name] * float(row["factor"])} if name in values else {}
            )
            if number == WITHOUT_PREDATORS:
                changes = {"P_A": 0, "P_B": 0}
            elif number == ONE_HABITAT:
                changes = _one_habitat(values)
                if preferred_lambda:
                    changes["lambda_2A"] = changes["lambda_2B"] = values["lambda_2B"]
            if model in row["models"]:
                found[model, number] = replace(control, **changes)
    return found


def _one_habitat(values: dict[str, float]) -> dict[str, float]:
    """Give B the values of A. The paper is silent, but the K that it names are A's."""
    alpha = float(published_values()["one_habitat_alpha"])
    in_b = [name for name in values if name.endswith("B") and name != "P_B"]
    alike = {name: values[f"{name[:-1]}A"] for name in in_b}
    return alike | {name: alpha for name in values if name.startswith("alpha")}
