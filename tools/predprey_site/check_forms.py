"""Put each self-check on its lesson's page, where static/check.js answers it."""

import json
from contextlib import suppress
from html import escape
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx

from predprey_site.self_checks import is_check, key_of, question_of

# The blank lines let MyST read the question. Without the script, the form stays hidden.
FORM = """

<form class="pp-check" data-replies="{replies}" hidden><div id="{id}">

{question}

</div><label>Your answer <input type="text" aria-describedby="{id}" autocomplete="off" \
autocapitalize="off" spellcheck="false" enterkeyhint="go"></label>
<button aria-describedby="{id}">Check</button><p role="status"></p></form>"""


def add_forms(app: Sphinx, page: str, source: list[str]) -> None:
    """Follow each exercise that has self-checks with their forms."""
    path = Path(app.env.doc2path(page))
    if path.suffix != ".ipynb" or '"self_check"' not in source[0]:
        return
    shown = json.loads(source[0])
    # The stored outputs, unlike this build's, are those that the worksheet has too.
    stored = nbformat.read(path, as_version=4).cells
    for on_page, cell in zip(shown["cells"], stored, strict=True):
        if "```{exercise}" in cell.source:
            exercise = on_page
        elif is_check(cell):
            # A reader's copy must build even if a check has no output, or is from a
            # release with looser rules. `predprey course` names any fault in ours.
            with suppress(ValueError):
                exercise["source"] = "".join(exercise["source"]) + _form(cell)
    source[0] = json.dumps(shown)


def _form(cell: NotebookNode) -> str:
    replies = escape(json.dumps(list(key_of(cell).replies())))
    return FORM.format(id=cell.id, replies=replies, question=question_of(cell))
