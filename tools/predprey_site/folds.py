"""Keep a page's code to what a reader needs: no checks of prose, no stacks of folds."""

import ast
import re
from typing import Any, TypeGuard

from docutils import nodes
from sphinx.transforms.post_transforms import SphinxPostTransform

from predprey._compiled import COMPILED

CHECK = "book.text_says("
AFFORD = re.compile(r'book\.afford\((\w+), \w+, "[^"]*"\)')


class TidyCode(SphinxPostTransform):
    """Leave out the checks of prose, and join each run of folded cells into one."""

    default_priority = 198  # just before myst-nb makes the folds

    def run(self, **_: Any) -> None:
        """Change the page alone. Its notebook keeps every cell and check."""
        for cell in list(filter(_shows_code, self.document.findall(nodes.container))):
            code = as_shown(_block(cell).astext())
            if not code:
                del cell[0]
                if not cell.children:
                    cell.parent.remove(cell)
                continue
            before = cell.previous_sibling()
            if _is_folded(cell) and _is_folded(before) and len(before.children) == 1:
                code = f"{_block(before).astext()}\n\n\n{code}"
                cell.attributes.update(
                    prompt_show="Show the code", prompt_hide="Hide the code"
                )
                cell.parent.remove(before)
            _block(cell).rawsource = code  # Sphinx colours only code that matches this
            _block(cell)[:] = [nodes.Text(code)]


def as_shown(code: str) -> str:
    """Return a cell's code as its page shows it."""
    code = without_checks(code)
    # With numba, this call is just its first amount.
    return AFFORD.sub(r"\1", code) if COMPILED else code


def without_checks(code: str) -> str:
    """Return code without its ``with book.text_says`` blocks, or "" if that is all."""
    try:
        tree = ast.parse(code)
    except SyntaxError:  # IPython's own syntax
        return code
    checks = [node for node in ast.walk(tree) if _only_checks(node)]
    if not checks:
        return code
    if all(map(_only_checks, tree.body)):
        return ""
    # A branch cannot be left with no statement.
    stuck = {
        id(check)
        for node in ast.walk(tree)
        for _, branch in ast.iter_fields(node)
        if isinstance(branch, list) and not _only_checks(node)
        if all(map(_only_checks, branch))
        for statement in branch
        for check in ast.walk(statement)
    }
    dropped = {
        line
        for check in checks
        if isinstance(check, ast.stmt) and id(check) not in stuck
        for line in range(check.lineno, (check.end_lineno or 0) + 1)
    }
    kept = (x for n, x in enumerate(code.split("\n"), 1) if n not in dropped)
    return re.sub(r"\n{4,}", "\n\n\n", "\n".join(kept)).strip("\n")


def _only_checks(node: object) -> bool:
    if isinstance(node, ast.With):
        return ast.unparse(node.items[0]).startswith(CHECK)
    if isinstance(node, ast.If | ast.For):
        return all(map(_only_checks, [*node.body, *node.orelse]))
    return False


def _shows_code(node: nodes.Node | None) -> TypeGuard[nodes.container]:
    parts = node.children if isinstance(node, nodes.container) else []
    return any(
        isinstance(part, nodes.container) and "cell_input" in part["classes"]
        for part in parts
    )


def _is_folded(node: nodes.Node | None) -> TypeGuard[nodes.container]:
    return _shows_code(node) and node.get("hide_mode") == "input"


def _block(cell: nodes.Element) -> nodes.literal_block:
    return next(cell.findall(nodes.literal_block))
