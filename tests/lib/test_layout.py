"""The library stays small, and its parts stay apart."""

import ast
import json
import re
import shutil

import pytest

from support import MODELS, NOTEBOOKS, REPORTS, ROOT, code_cells, run_python

LOAD_EACH = """\
import importlib, json, sys
loaded = {}
for name in sys.argv[1:]:
    importlib.import_module(name)
    loaded[name] = list(sys.modules)
    for ours in [each for each in sys.modules if each.startswith("predprey")]:
        del sys.modules[ours]
print(json.dumps(loaded))
"""
each_study = pytest.mark.parametrize("study", MODELS)


def folder(study):
    return ROOT / "lib" / study.replace(".", "/")


@pytest.mark.slow
def test_a_study_loads_little_and_the_command_starts_without_numpy():
    said = run_python("-c", LOAD_EACH, "predprey_site.cli", *MODELS, check=True).stdout
    loaded = json.loads(said)
    assert not {"numba", "numpy"} & set(loaded.pop("predprey_site.cli"))
    above = {"matplotlib", "sphinx", "predprey.book", "predprey_fit", "predprey_site"}
    for study, modules in loaded.items():
        assert {*above, *MODELS} & set(modules) == {study}


@pytest.mark.slow
def test_the_import_linter_finds_a_hole_in_each_wall(tmp_path):
    for part in ("lib", "tools"):
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / part, tmp_path, ignore=skipped, dirs_exist_ok=True)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    first, second, *_ = MODELS
    holes = {
        f"{first}.upward": "predprey_fit",
        f"{first}.sideways": second,
        f"{first}.drawing": "matplotlib",
        f"{second}.showing": "predprey.book",
        "predprey_fit.upward": "predprey_site",
    }
    for module, imported in holes.items():
        (tmp_path / f"{module.replace('.', '/')}.py").write_text(f"import {imported}")
    lint = "from importlinter.cli import lint_imports; exit(lint_imports())"
    found = run_python("-c", lint, cwd=tmp_path)
    said = " ".join(found.stdout.split())
    assert found.returncode
    for module, imported in holes.items():
        assert f"{module} -> {imported}" in said


@each_study
def test_a_model_is_short_and_plain(study):
    text = (folder(study) / "model.py").read_text("utf-8")
    assert len(text.splitlines()) <= 250
    assert not re.search(r"import.*(numba|pandas)|_compiled|\braise\b \w+\(", text)


@each_study
def test_a_solver_or_a_notebook_calls_each_equation(study):
    sources = [path.read_text("utf-8") for path in folder(study).rglob("*.py")]
    notebooks = (
        path for path in [*NOTEBOOKS, *REPORTS] if study.endswith(f".{path.stem}")
    )
    sources += [cell.source for path in notebooks for cell in code_cells(path)]
    used = set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.ImportFrom) and str(node.module).endswith("model"):
            used |= {each.name for each in node.names}  # ruff refuses an unused one
        elif isinstance(node, ast.Attribute):
            owner = ast.unparse(node.value)
            used |= {node.attr} if owner.endswith(("model", "equations")) else set()
    model = ast.parse((folder(study) / "model.py").read_text("utf-8"))
    calls = {
        x.name: {getattr(y.func, "id", "") for y in ast.walk(x) if type(y) is ast.Call}
        for x in model.body
        if isinstance(x, ast.FunctionDef)
    }
    for _ in calls:
        used = used.union(*(calls[name] for name in used & calls.keys()))
    assert calls and calls.keys() - used == set(), "Call it as model.name."
