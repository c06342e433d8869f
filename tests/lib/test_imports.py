import pytest

from support import MODELS, run_python

PRESENTATION = ["matplotlib", "predprey.book", "sphinx"]


@pytest.mark.parametrize(
    ("module", "forbidden"),
    [
        *((model, {*PRESENTATION, *MODELS} - {model}) for model in MODELS),
        ("predprey_site.cli", {"numba", "numpy"}),
    ],
)
def test_a_layer_loads_nothing_from_above_it(module, forbidden):
    loaded = run_python("-c", f"import sys, {module}; print(*sys.modules)", check=True)
    assert not forbidden & set(loaded.stdout.split())
