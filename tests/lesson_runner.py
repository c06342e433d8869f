"""Run a lesson in this process with something changed, and keep what it shows.

To see the result: python tests/lesson_runner.py FOLDER search_bias mu_g=0.02 e*2 m/2
A change may also be the name of a function that `chapters/changes/LESSON.toml` edits.
"""

import ast
import contextlib
import io
import math
import os
import re
import sys
import tempfile
import tomllib
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np

from predprey import book
from predprey.book import _display
from predprey.book._build import STORED_VARIABLE
from predprey.book._sharing import run_cell
from predprey.book._summary import look, summarise
from support import ROOT, code_cells

FOLDED = {"hide-input", "remove-input", "remove-cell"}


@dataclass
class Shown:
    """What one cell showed."""

    figures: list = field(default_factory=list)
    text: str = ""  # its tables, printing and figures' summaries
    notes: list = field(default_factory=list)


def tags(cell):
    return set(cell.metadata.get("tags", []))


def lesson_cells(lesson):
    return code_cells(ROOT / f"chapters/{lesson}.ipynb")


def plan(lesson):
    """Return the lesson's list of edits and exceptions. docs/testing.md explains it."""
    path = ROOT / f"tests/chapters/changes/{lesson}.toml"
    return tomllib.loads(path.read_text("utf-8")) if path.exists() else {}


def parameters(lesson):
    """Return each number in the cell tagged `parameters` as a node, by name."""
    cells, found = [x for x in lesson_cells(lesson) if "parameters" in tags(x)], {}

    def visit(node, name):
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            again = (name, *(f"{name}.{n}" for n in range(2, 99)))
            found[next(x for x in again if x not in found)] = node
        elif isinstance(node, ast.Assign):
            target, value = node.targets[0], node.value
            unpacked = isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple)
            pairs = [target.elts, value.elts] if unpacked else [[target], [value]]
            for each, part in zip(*pairs, strict=True):
                visit(part, ast.unparse(each))
        else:
            for child in ast.iter_child_nodes(node):
                visit(child, getattr(node, "arg", None) or name)

    for cell in cells:
        visit(ast.parse(cell.source), "")
    return found


def scaled(lesson, changes):
    """Return new values, by name, for changes such as "e*2", "m/2" and "K=40"."""
    nodes, values = parameters(lesson), {}
    for change in changes:
        name, sign, number = re.fullmatch(r"(.+)([*/=])(.+)", change).groups()
        old, number = nodes[name].value, float(number)
        new = {"*": old * number, "/": old / (number or 1), "=": number}[sign]
        if name in plan(lesson).get("whole", []) or (type(old) is int and new % 1 == 0):
            new = math.ceil(new)
        values[name] = new
    return values


def sources(lesson, values, edits):
    """Yield each code cell and its source, with new values and edited functions."""
    nodes = parameters(lesson)
    for cell in lesson_cells(lesson):
        source = cell.source
        if "parameters" in tags(cell):
            lines = source.encode().split(b"\n")
            for name in sorted(values, key=lambda name: -nodes[name].col_offset):
                at, line = nodes[name], lines[nodes[name].lineno - 1]
                ends = line[: at.col_offset], line[at.end_col_offset :]
                lines[at.lineno - 1] = repr(values[name]).encode().join(ends)
            source = b"\n".join(lines).decode()
        for edit in edits:
            if (old := shown_functions(cell, source).get(edit["function"])) is not None:
                assert edit["old"] in old, f"{edit['old']!r} is not in\n{old}"
                source = source.replace(old, old.replace(edit["old"], edit["new"]))
        yield cell, source


def shown_functions(cell, source=None):
    """Return the text of each function that a cell has in view, by name."""
    if tags(cell) & {*FOLDED, "solution", "setup"}:
        return {}
    source = source or cell.source
    nodes = (x for x in ast.parse(source).body if isinstance(x, ast.FunctionDef))
    return {node.name: ast.get_source_segment(source, node) for node in nodes}


def run(lesson, values=(), edits=(), *, until=None, draw=False):
    """Run a lesson as a reader would, and return what each cell showed, by its id.

    The run ends after the cell `until`. With `draw`, figures are also rendered, and an
    explorer is drawn at both ends of its sliders.
    """
    shown, names = {}, {"__name__": "__main__"}

    def keep(figure, *_, **__):
        plt.close(figure)
        if draw:
            figure.savefig(io.BytesIO(), dpi=30)
        now.figures.append(figure)
        now.text += summarise(figure, numbers=True)

    def explore(explorer):
        sliders = explorer._sliders.values()
        keep(explorer._figure([slider.start for slider in sliders]))
        for end in (0, -1) if draw else ():
            explorer._figure([list(slider.values)[end] for slider in sliders])

    def display(bundle, **_):
        if bundle["text/plain"] != _display.NOTICE:
            now.text += re.sub(r"<style.*</style>", "", bundle["text/html"], flags=re.S)
        elif 'class="pp-notice' in bundle["text/html"]:
            now.notes += re.findall(
                r'<p class="pp-notice.*?>(.*)<', bundle["text/html"]
            )

    def make_explorer(*arguments, **sliders):
        explore(explorer := real_explorer(*arguments, **sliders))
        return explorer

    real_explorer = book.Explorer
    stand_ins = dict(show_figure=keep, Explorer=make_explorer)
    with (
        mock.patch.multiple(book, **stand_ins),
        mock.patch.object(_display, "display", display),
        mock.patch.dict(os.environ, {STORED_VARIABLE: "", "TQDM_DISABLE": "1"}),
        mpl.rc_context(),
        warnings.catch_warnings(action="error", category=RuntimeWarning),
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
    ):
        for cell, source in sources(lesson, dict(values), edits):
            if "remove-input" in tags(cell):  # the verdicts are the report's
                continue
            now = shown[cell.id] = Shown()
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                run_cell(source, f"{lesson}, {cell.id}", names)
            now.text += printed.getvalue()
            if cell.id == until:
                break
    return shown


def words(figure):
    """Return a figure's titles, labels, notes and keys, but no plain tick."""
    texts = [*figure.texts, *(text for key in figure.legends for text in key.texts)]
    found = []
    for axes in figure.axes:
        key = axes.get_legend()
        texts += [*axes.texts, *(key.texts if key else [])]
        texts += [axes.xaxis.label, axes.yaxis.label]
        found += [axes.get_title("left"), axes.get_title()]
        ticks = [x.get_text() for x in axes.get_xticklabels() + axes.get_yticklabels()]
        found += [
            tick for tick in ticks if re.search("[a-z]{2}", tick) and "$" not in tick
        ]
    return {*found, *(text.get_text() for text in texts)}


def marks(figure):
    """Return the words that are placed at numbers, with their panels and places."""
    return {
        (panel, text.get_text(), *map(str, getattr(text, "xy", text.get_position())))
        for panel, axes in enumerate(figure.axes)
        for text in axes.texts
        if getattr(text, "xycoords", text.get_transform()) in ("data", axes.transData)
    }


def in_view(figure):
    """Return the share of each line, and of each mark, that its panel's limits hold."""
    points = {}
    for panel, axes in enumerate(figure.axes):
        if axes.name != "rectilinear":
            continue
        drawn = [(look(line), line, line.get_xydata()) for line in axes.lines]
        drawn += [(look(x), x, x.get_path().vertices) for x in axes.patches]
        drawn += [
            (repr(x.get_text()), x, [x.get_unitless_position()])
            for x in axes.texts
            if x.get_transform() == axes.transData
        ]
        axes.get_xlim(), axes.get_ylim()  # which are worked out only when asked for
        for name, artist, xy in drawn:
            xy = np.reshape(xy, (-1, 2))
            xy = xy[np.isfinite(xy).all(axis=1)]
            at = (artist.get_transform() - axes.transAxes).transform(xy)
            points.setdefault((panel, name), []).extend((abs(at - 0.5) < 0.52).all(1))
    return {name: np.mean(inside) for name, inside in points.items() if inside}


if __name__ == "__main__":
    folder, lesson, *changes = sys.argv[1:]
    edits = [x for x in plan(lesson).get("edit", []) if x["function"] in changes]
    values = scaled(lesson, [x for x in changes if not x.isidentifier()])
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, cell in run(lesson, values, edits).items():
        for note in cell.notes:
            print(f"{name}: {note}")
        for figure in cell.figures:
            figure.savefig(Path(folder, f"{name}.png"), dpi=80)
