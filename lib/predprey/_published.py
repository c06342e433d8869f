"""Read the numbers transcribed from a paper."""

import csv

from predprey._paths import DATA


def read_values(chapter: str) -> dict[str, str]:
    """Return the values in a chapter's published.csv, as text, by name."""
    return {row["name"]: row["value"] for row in read_rows(chapter, "published")}


def read_rows(chapter: str, name: str) -> list[dict[str, str]]:
    """Return the rows of one of a chapter's tables, as text."""
    lines = (DATA / chapter / f"{name}.csv").read_text("utf-8").splitlines()
    return list(csv.DictReader(lines))
