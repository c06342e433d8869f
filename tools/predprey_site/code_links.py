"""Link the library's names, in a page's code and prose, to their documentation.

Names are followed through the notebook's imports, without running or importing
anything. So ``sb.time_series`` becomes a link, and a method of an object does not.
"""

import ast
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

# How Pygments marks a name and a dot, and how Sphinx marks code in a sentence.
NAME, DOT = r'<span class="n[bn]?">\w+</span>', '<span class="o">.</span>'
INLINE = '<code class="docutils literal notranslate"><span class="pre">'
CANDIDATE = re.compile(
    r"<a .*?</a>"  # passed over, since links cannot nest
    rf"|(?<!{re.escape(DOT)})(?P<code>{NAME}(?:{re.escape(DOT)}{NAME})*)"
    rf"|{INLINE}(?P<prose>\w+(?:\.\w+)+)(?:\(.*?)?</span></code>",
    re.DOTALL,
)


def link_names(
    app: Sphinx,
    page: str,
    template: str,
    context: dict[str, Any],
    doctree: nodes.document | None,
) -> None:
    """Add the links to the HTML of a notebook's page."""
    if doctree is None or (path := Path(app.env.doc2path(page))).suffix != ".ipynb":
        return
    imported, rebound = _names(path)
    documented = app.env.domaindata["py"]["objects"]

    def link(html: str, dotted: list[str]) -> str | None:
        """Wrap `html` in a link, if `dotted` is a name in the reference."""
        first, *others = dotted
        if first in rebound and not others:
            return None
        entry = documented.get(".".join([imported.get(first, ""), *others]))
        if entry is None or entry.objtype == "module":
            return None
        address = f"{app.builder.get_relative_uri(page, entry.docname)}#{entry.node_id}"
        return f'<a class="pp-name" href="{address}">{html}</a>'

    def replace(found: re.Match[str]) -> str:
        if found["prose"]:
            return link(found[0], found["prose"].split(".")) or found[0]
        spans = found["code"].split(DOT) if found["code"] else []
        dotted = [span.partition(">")[2].removesuffix("</span>") for span in spans]
        # In `hs.STOPS.index`, only the first two parts are ours.
        for end in range(len(spans), 0, -1):
            if linked := link(DOT.join(spans[:end]), dotted[:end]):
                return DOT.join([linked, *spans[end:]])
        return found[0]

    context["body"] = CANDIDATE.sub(replace, context["body"])


def _names(notebook: Path) -> tuple[dict[str, str], set[str]]:
    """Return the full name of each import, and the names that mean other things too."""
    names, rebound = {"predprey": "predprey"}, set()
    for node in _syntax(notebook):
        match node:
            case ast.Import():
                names |= {x.asname: x.name for x in node.names if x.asname}
            case ast.ImportFrom(module=home):
                names |= {x.asname or x.name: f"{home}.{x.name}" for x in node.names}
            case (
                ast.Name(id=name, ctx=ast.Store())
                | ast.FunctionDef(name=name)
                | ast.ClassDef(name=name)
                | ast.arg(arg=name)
                | ast.keyword(arg=str(name))
            ):
                rebound.add(name)
    return names, rebound


def _syntax(notebook: Path) -> Iterator[ast.AST]:
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            with suppress(SyntaxError):  # IPython's own syntax
                yield from ast.walk(ast.parse("".join(cell["source"])))
