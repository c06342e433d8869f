"""Say what a function computes: its code, and the values that it reaches.

Comments, docstrings, annotations and layout are left out, and so is anything that
differs between versions of Python.
"""

from __future__ import annotations

import ast
import dis
import linecache
import sys
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from functools import cache, partial
from inspect import getmembers, isfunction, unwrap
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from predprey._lazy import is_pandas

LIBRARIES = {"predprey", "numpy", "scipy", "pandas", *sys.stdlib_module_names}
UNREAD = {"annotation", "returns", "ctx", "simple", "type_comment", "decorator_list"}


def describe(thing: Any, digits: int = 17, _within: tuple[object, ...] = ()) -> str:
    """Return text that changes whenever `thing` would give other results."""

    def each(things: Any) -> str:
        return f"({', '.join(describe(x, digits, (*_within, thing)) for x in things)})"

    if any(thing is outer for outer in _within):
        return "itself"
    if isinstance(thing, int | np.integer):
        return str(thing)
    if isinstance(thing, float | np.floating):
        return f"{thing:.{digits}g}"
    if isinstance(thing, ModuleType):  # a study stands for its equations
        model = vars(thing).get("model")
        if isinstance(model, ModuleType):
            own = (f for _, f in getmembers(model, isfunction) if is_editable(f))
            return thing.__name__ + each(own)
        return thing.__name__
    if callable(thing) and is_editable(function := unwrap(thing)):
        defaults = function.__defaults__, function.__kwdefaults__
        return code_of(function.__code__) + each([reached(function), defaults])
    if isinstance(thing, partial):
        return each([thing.func, thing.args, thing.keywords])
    if is_pandas(thing, "DataFrame", "Series"):
        return each([thing.axes, thing.to_numpy()])
    if isinstance(thing, np.ndarray) or is_pandas(thing, "Index"):
        return each([thing.tolist()])
    if isinstance(thing, Mapping):
        return each(thing.items())
    if isinstance(thing, list | tuple | set | frozenset):
        return each(
            thing if isinstance(thing, list | tuple) else sorted(thing, key=str)
        )
    if hasattr(thing, "__name__") and not hasattr(thing, "__func__"):
        return str(thing.__name__)
    if is_dataclass(thing):
        return type(thing).__name__ + each([vars(thing)])
    return repr(str(thing) if isinstance(thing, str) else thing)


def is_editable(thing: object) -> bool:
    """Say whether this is a reader's function, or one from a `model.py`."""
    if not isinstance(thing, FunctionType):
        return False
    module = thing.__module__ or ""
    return module.endswith(".model") or module.partition(".")[0] not in LIBRARIES


def reached(function: FunctionType) -> dict[str, Any]:
    """Return the values that a function takes from outside itself, by name."""
    code, known = function.__code__, function.__globals__
    values = {name: known[name] for name in global_names(code) if name in known}
    cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
    values |= {name: cell.cell_contents for name, cell in cells}
    return dict(sorted(values.items()))


@cache
def global_names(code: CodeType) -> tuple[str, ...]:
    """Return the global names that some code reads. `co_names` has attributes too."""
    steps = dis.get_instructions(code)
    names = [x.argval for x in steps if x.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
    inner = (x for x in code.co_consts if isinstance(x, CodeType))
    return (*names, *(name for x in inner for name in global_names(x)))


@cache
def code_of(code: CodeType) -> str:
    """Return a function's arguments and statements, or failing that its bytecode."""
    found = []
    for node in _functions("".join(linecache.getlines(code.co_filename))):
        first = min(x.lineno for x in [node, *getattr(node, "decorator_list", [])])
        if (first, getattr(node, "name", "<lambda>")) == (
            code.co_firstlineno,
            code.co_name,
        ):
            found.append(" ".join(_words([node.args, node.body])))
    exact = f"{code.co_code!r} {code.co_consts} {code.co_names}"
    # Two lambdas may share a line, and a prompt keeps no source.
    return found[0] if len(found) == 1 else exact


@cache
def _functions(source: str) -> list[ast.FunctionDef | ast.Lambda]:
    try:
        nodes = ast.walk(ast.parse(source))
    except SyntaxError:  # the file has been edited since it ran
        return []
    return [x for x in nodes if isinstance(x, ast.FunctionDef | ast.Lambda)]


def _words(node: Any) -> Iterator[str]:
    if isinstance(node, ast.AnnAssign):
        yield from _words(ast.Assign([node.target], node.value))  # type: ignore[arg-type]
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return  # a docstring
    elif isinstance(node, ast.JoinedStr):  # Python 3.12 adds empty parts
        yield from _words([x for x in node.values if getattr(x, "value", 0) != ""])
    elif isinstance(node, ast.Constant):
        yield repr(node.value)
    elif isinstance(node, ast.AST):
        yield f"{type(node).__name__}("
        for name, value in ast.iter_fields(node):
            if name not in UNREAD and value not in (None, []):
                yield from (name, *_words(value))
        yield ")"
    elif isinstance(node, list):
        yield from (word for each in node for word in _words(each))
    else:
        yield repr(node)
