"""Small changes to a page that a notebook's Markdown cannot ask for."""

import re
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

BOTH_NUMBERS = re.compile(r"\\tag\{([^,{}]+), paper's ([^{}]+)\}")
ARIA = {
    # myst-nb gives every fold this name, in place of the words on it.
    ' aria-label="Toggle hidden content"': "",
    ' role="doc-biblioentry"': ' role="listitem"',
}


def set_papers_numbers(app: Sphinx, doctree: nodes.document, page: str) -> None:
    r"""Show ``\tag{3, paper's 5}`` as (3), with the paper's number in a line below."""
    for equation in list(doctree.findall(nodes.math_block)):
        tex = equation.astext()
        if numbers := BOTH_NUMBERS.findall(tex):
            equation[:] = [nodes.Text(BOTH_NUMBERS.sub(r"\\tag{\1}", tex))]
            theirs = ", ".join(number for _, number in numbers)
            noun = "eqs." if re.search("[,–-]| and ", theirs) else "eq."
            html = f'<p class="pp-theirs">paper’s {noun} {escape(theirs)}</p>'
            after = equation.parent.index(equation) + 1
            equation.parent.insert(after, nodes.raw("", html, format="html"))


def unlink_folded_titles(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Let all of a solution's title open it, and none lead back to the exercise."""
    for title in doctree.findall(nodes.title):
        if "dropdown" in title.parent["classes"]:
            for link in list(title.findall(nodes.reference)):
                link.parent.replace(link, link.children)


def mend_aria(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: object
) -> None:
    """Correct what other extensions say to a screen reader."""
    for wrong, right in ARIA.items() if "body" in context else ():
        context["body"] = context["body"].replace(wrong, right)


def add_templates(app: Sphinx, config: Config) -> None:
    """Replace those parts of the theme that fail WCAG."""
    config.templates_path = [
        *config.templates_path,
        str(Path(__file__).with_name("templates")),
    ]
