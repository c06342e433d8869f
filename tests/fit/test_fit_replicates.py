"""How many replicates an analysis runs when there is no numba."""

import pytest
from made_up import RIVALS, counts, stacked

import predprey.functional_responses as fr
from predprey_fit.fit import options
from support import predprey

TABLE = counts(RIVALS, predators=(1, 2, 4, 8))


@pytest.fixture
def no_numba(monkeypatch):
    monkeypatch.setattr(options, "COMPILED", False)


def test_fewer_replicates_are_run_and_the_report_says_so(no_numba):
    result = fr.analyse(TABLE)
    told = "there are 200 replicates, not the usual 2,000"
    assert told in " ".join(result.report().split()) and "numba" not in result.report()
    assert any(told in choice for choice in result.to_dict()["choices"])
    asked = fr.analyse(TABLE, replicates=200)
    assert result.estimates.equals(asked.estimates) and "usual" not in asked.report()


def test_the_command_runs_fewer_too(no_numba, tmp_path, capsys):
    TABLE.to_csv(file := tmp_path / "trials.csv", index=False)
    _, said, _ = predprey(capsys, "fit", file)
    assert "there are 200 replicates" in " ".join(said.split())


def test_a_simple_table_keeps_them_all(no_numba):
    report = " ".join(fr.analyse(counts()).report().split())
    assert "2,000 replicates" in report and "usual" not in report


def test_a_tiny_table_gets_fewer_since_its_refits_are_slow(no_numba):
    assert options.affordable([fr.Experiment([5, 10, 20, 40, 80], 1, [3] * 5)]) == 500


def test_groups_share_the_budget(no_numba):
    table = stacked("pond", A=counts(), B=counts(seed=1))
    assert "there are 500 replicates" in " ".join(fr.analyse(table, by="pond").choices)


def test_only_plain_python_is_rationed_and_never_below_100(monkeypatch):
    large = [fr.Experiment(range(1, 5001), 1, [1] * 5000, mortality=0.1)]
    for compiled, replicates in [(True, 2000), (False, 100)]:
        monkeypatch.setattr(options, "COMPILED", compiled)
        assert options.affordable(large) == replicates
