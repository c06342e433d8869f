"""The script that chapters/project.md has its reader write."""

import importlib
import re

import pandas as pd
import pytest

import predprey.search_bias as sb
from predprey_site import contents
from support import ROOT, run_python

PAGE = (ROOT / "chapters/project.md").read_text("utf-8")


@pytest.mark.slow
def test_it_runs_and_gives_the_papers_model_with_no_handling(tmp_path):
    script = "\n".join(re.findall(r"```python\n(.+?)```", PAGE, re.DOTALL))
    done = run_python("-W", "error", "-c", script, cwd=tmp_path)
    assert done.returncode == 0, done.stdout
    assert "Handling time" in (tmp_path / "handling.svg").read_text("utf-8")
    table = pd.read_csv(tmp_path / "handling.csv", index_col="h")
    raccoon = sb.Predator(1.5, 1, 0.012, 0.009, 0.1, 0.2, 0.1, 0.01)
    rests = sb.equilibria(raccoon, sb.Prey(0.1, 0.1, 40, 60))
    (rest,) = (each for each in rests if each.stable)
    assert list(table.loc[0]) == pytest.approx(rest[:3])
    assert table.ground.is_monotonic_increasing and table.ground.is_unique


@pytest.mark.parametrize("study", contents.studies(ROOT), ids=lambda study: study.stem)
def test_the_solvers_and_parts_that_it_lists_exist(study):
    package = importlib.import_module(f"predprey.{study.stem}")
    for key, module in {"solvers": package, "parts": package.model}.items():
        names = re.findall(r"`(\w+)`", study.about.changing.get(key, ""))
        assert [name for name in names if not hasattr(module, name)] == []
