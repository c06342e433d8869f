"""Read the glossary's entries, and say by which anchors a link may ask for them."""

import re
from collections.abc import Sequence
from textwrap import dedent

DIRECTIVE = re.compile(r"```\{glossary\}\n(.+?)```", re.DOTALL)
ENTRY = re.compile(r"^(\S.*)\n((?: +\S.*\n)+)", re.MULTILINE)


def read(text: str) -> tuple[str, dict[str, str]]:
    """Return the page without its `glossary` directive, and each term's definition."""
    entries = ENTRY.findall("\n".join(DIRECTIVE.findall(text)))
    definitions = {term: dedent(words).strip() for term, words in entries}
    return DIRECTIVE.sub("", text).strip(), definitions


def anchor(name: str) -> str:
    """Return the anchor for a name, such as `term-handling-time`."""
    return "term-" + re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")


def by_anchor(terms: Sequence[str]) -> dict[str, str]:
    """Return the term for each anchor. "AIC, AICc, SIC" answers to any of its names."""
    parts = {anchor(x): term for term in terms for x in re.split(", | and ", term)}
    turned = {anchor(" ".join(term.split(", ")[::-1])): term for term in terms}
    return parts | turned | {anchor(term): term for term in terms}
