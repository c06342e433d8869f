"""A reader's function is told from the paper's, and reaches compiled code."""

import numpy as np
import pytest

from predprey._compiled import COMPILED
from predprey._describe import describe
from predprey._parts import kernel_with, own_parts, with_parts
from predprey.book._sharing import run_cell

MODEL = '''\
import numpy as np
SCALE = 2.0
def risk(N: float, a: float) -> float:
    """The paper's."""
    x: float = a * np.exp(-N)
    return SCALE * x
def loss(N, a):
    return N * risk(N, a)
'''
KERNEL = """\
from predprey._compiled import compile_too, compiled, inner
compile_too(model)
loss = model.loss
@inner
def _both(N):
    return loss(N, 1.0) + model.risk(N, 1.0)
@compiled
def total(N):
    return _both(N)
"""
SAME = """\
import numpy as np
SCALE = 2.0
def f(N, a):
    x = a * np.exp(-N)  # a comment
    return SCALE * x
"""


def module(folder, name, source, **names):
    made = type(np)(name)
    (path := folder / f"{name}.py").write_text(source)
    vars(made).update(names)
    exec(compile(source, path, "exec"), vars(made))
    return made


@pytest.fixture
def model(tmp_path):
    return module(tmp_path, f"{tmp_path.name}.model", MODEL)


def cell(source):
    run_cell(source, "cell", names := {"__name__": "__main__"})
    return names


def test_the_same_code_is_the_papers_whatever_its_name_or_comments(model):
    assert own_parts(model, {"risk": cell(SAME)["f"], "loss": model.loss}) == {}


@pytest.mark.parametrize(
    "edit",
    [
        ("2.0", "2.0000000001"),
        ("-N", "N"),
        ("a *", "a /"),
        ("(N, a)", "(a, N)"),
        ("import numpy", "import math"),
    ],
)
def test_any_edit_makes_it_the_readers(model, edit):
    mine = cell(SAME.replace(*edit))["f"]
    assert own_parts(model, {"risk": mine}) == {"risk": mine}


def test_an_edit_to_a_function_that_it_calls_counts_too(model):
    caller = "\ndef loss(N, a):\n return N * risk(N, a)"
    source = SAME.replace("def f", "def risk") + caller
    assert not own_parts(model, {"loss": cell(source)["loss"]})
    assert own_parts(model, {"loss": cell(source.replace("-N", "N"))["loss"]})


def test_functions_with_no_source_or_on_one_line_are_told_apart():
    assert describe(eval("lambda x: x + 1")) != describe(eval("lambda x: x + 2"))
    assert len(set(map(describe, cell("f = lambda x: x, lambda x: -x")["f"]))) == 2


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"rsik": abs}, "'rsik' is neither.*risk"),
        ({"risk": 3}, r"risk is 3\. Give a function, like risk\(N, a\)"),
        ({"risk": lambda N: N}, r"takes \(N\), but is called as risk\(N, a\)"),
    ],
)
def test_a_wrong_part_gets_a_sentence(model, parts, message):
    with pytest.raises(TypeError, match=message):
        own_parts(model, parts)


@pytest.mark.filterwarnings("error")
def test_an_extra_argument_is_not_mistaken_for_the_models_own(model):
    assert own_parts(model, {"risk": lambda N, a, mine=2: mine})
    with pytest.warns(UserWarning, match="its a keeps its default"):
        own_parts(model, {"risk": lambda x, y, a=2: a})


@pytest.mark.filterwarnings("error")
def test_a_leftover_variable_is_not_mistaken_for_the_models_own(model):
    notebook = {"a": 40, "fear": 0.3}
    assert own_parts(model, {"risk": eval("lambda N, a: fear * a", notebook)})
    assert own_parts(model, {"risk": (lambda a: lambda x, y: a)(40)})
    with pytest.warns(UserWarning, match="its a is whatever was last given that name"):
        own_parts(model, {"risk": eval("lambda x, y: fear * a", notebook)})


def test_a_part_reaches_the_functions_that_call_it_and_leaves_the_model_alone(model):
    assert with_parts(model, {"risk": lambda N, a: 5}).loss(3, 1) == 15
    assert model.loss(3, 1) == pytest.approx(6 * np.exp(-3))


@pytest.mark.slow
@pytest.mark.parametrize("cost", ["cost", "costs['one']"], ids=["compiled", "plain"])
def test_a_kernel_follows_a_part_and_the_values_it_reads(
    model, tmp_path, monkeypatch, capsys, cost
):
    monkeypatch.delenv("TQDM_DISABLE")
    kernel = module(tmp_path, tmp_path.name, KERNEL, model=model)
    names = cell(f"def extra():\n return {cost}\ndef risk(N, a):\n return a + extra()")
    for value in (1.0, 4.0, 1.0):
        names.update(cost=value, costs={"one": value})
        own = own_parts(model, {"risk": names["risk"]})
        assert kernel_with(kernel, model, own).total(3.0) == 4 * (1 + value)
    said = capsys.readouterr().err
    assert said.count("Compiling") == 2 * COMPILED
    assert ("cannot compile your risk" in said) == (COMPILED and cost != "cost")
