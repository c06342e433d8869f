"""Results from the raw data, and their stored copies."""

import numpy as np
import pandas as pd
import pytest

from predprey import book
from predprey._paths import DATA
from predprey.book import _stored, afford, from_raw_data, from_simulation
from predprey.book._build import STORED_VARIABLE
from predprey.book._sharing import run_cell
from predprey.downloads import DataUnavailable

TABLE = pd.DataFrame({"set": ["A", "B"], "aic": [1 / 3, 20.0], "raw": [True, False]})


@pytest.fixture(autouse=True)
def notices(tmp_path, monkeypatch):
    """What is shown after TABLE has been stored."""
    shown = []
    monkeypatch.setattr(_stored, "DATA", tmp_path)
    monkeypatch.setattr(_stored, "show_notice", lambda x, **_: shown.append(x))
    monkeypatch.setattr(_stored, "show_html", lambda x, _: shown.append(x))
    monkeypatch.setenv(STORED_VARIABLE, "write")
    from_raw_data("study", "fits", lambda: TABLE)
    monkeypatch.delenv(STORED_VARIABLE)
    return shown


def lacking():
    raise DataUnavailable("One/first.csv is not in the cache.")


def test_without_the_data_the_copy_is_used_and_the_lack_is_named(notices):
    pd.testing.assert_frame_equal(from_raw_data("study", "fits", lacking), TABLE)
    assert "afresh" in notices[0] and "it lacked One/first.csv" in notices[1]


def test_another_chapter_can_read_the_copy():
    pd.testing.assert_frame_equal(book.stored_table("study", "fits"), TABLE)
    with pytest.raises(ValueError, match=r"'fit'.*Choose from.*'fits'"):
        book.stored_table("study", "fit")


def test_a_readers_edit_takes_effect_and_leaves_the_copy_alone():
    assert from_raw_data("study", "fits", lambda: TABLE.assign(aic=2)).aic.sum() == 4
    assert from_raw_data("study", "fits", lacking).aic[1] == 20


@pytest.mark.parametrize("change", [{"aic": [0.34, 20]}, {"raw": True}, {"new": 1}])
def test_the_tests_notice_a_stale_copy(monkeypatch, change):
    monkeypatch.setenv(STORED_VARIABLE, "check")
    from_raw_data("study", "fits", lambda: TABLE)
    with pytest.raises(ValueError, match="is stale"):
        from_raw_data("study", "fits", lambda: TABLE.assign(**change))


@pytest.mark.parametrize(
    "path", sorted(DATA.glob("*/stored_runs/*.csv")), ids=lambda path: path.stem
)
def test_a_simulation_is_compared_row_by_row(monkeypatch, path):
    table = pd.read_csv(path)
    monkeypatch.setenv(STORED_VARIABLE, "write")
    from_simulation("study", "runs", lambda: table)
    monkeypatch.setenv(STORED_VARIABLE, "check")
    numbers = table.select_dtypes("float")
    from_simulation("study", "runs", lambda: table.assign(**numbers * (1 + 1e-6)))
    with pytest.raises(ValueError, match="is stale"):
        from_simulation("study", "runs", lambda: table[::-1])
    for name in numbers:
        backwards = table.assign(**{name: table[name].to_numpy()[::-1]})
        if not np.allclose(backwards[name], table[name], 0.01, 0, equal_nan=True):
            with pytest.raises(ValueError, match=f"is stale in ..{name}"):
                from_simulation("study", "runs", backwards.copy)


def test_without_numba_a_chapter_does_less_and_says_so(tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(_stored, "DATA", tmp_path)
    monkeypatch.setattr(_stored, "show_notice", lambda x, **_: shown.append(x))

    def runs(seed, mean=0):
        draws = np.random.default_rng(seed).normal(mean, 1, 1000)
        return from_simulation("study", "runs", lambda: pd.DataFrame({"x": draws}))

    monkeypatch.setenv(STORED_VARIABLE, "write")
    first = runs(seed=1)
    monkeypatch.setenv(STORED_VARIABLE, "check")
    assert runs(seed=1).equals(first)
    with pytest.raises(ValueError, match="stale"):
        runs(seed=1, mean=0.5)
    assert afford(100, 5, "replicates") == 100 and shown == []

    monkeypatch.setattr(_stored, "COMPILED", False)
    assert runs(seed=2).equals(first) and "our own stored results" in shown[0]
    assert afford(100, 5, "replicates") == 5 and "uses 5 replicates" in shown[1]


LESSON = """\
import pandas as pd
from predprey import book
speed, unused = 2.0, 7
def intake(birds):
    return speed / birds
def run(birds=4):  # a comment
    return pd.DataFrame({"intake": [intake(birds)]})
table = book.from_simulation("study", "runs", run, smaller=lambda: run(1))
fits = book.from_raw_data("study", "fits", run)
"""


@pytest.mark.parametrize(
    ("old", "new", "named", "fresh"),
    [
        ("2.0", "3.0", "speed", 3),
        ("speed / birds", "5 * speed / birds", "intake", 10),
        ("birds=4", "birds=5", "the code that runs it", 2),
        ("7", "8", None, None),
        ("a comment", "another", None, None),
        ("2.0", "2.00000000001", None, None),
    ],
)
def test_a_copy_never_stands_in_unannounced_for_changed_inputs(
    notices, monkeypatch, old, new, named, fresh
):
    monkeypatch.setenv(STORED_VARIABLE, "write")
    run_cell(LESSON, "lesson", {"__name__": "__main__"})
    monkeypatch.delenv(STORED_VARIABLE)
    monkeypatch.setattr(_stored, "COMPILED", False)
    run_cell(LESSON.replace(old, new), "lesson", names := {"__name__": "__main__"})
    simulated, fitted = notices[-2:]
    assert names["table"].intake[0] == (fresh or 0.5) and names["fits"].intake[0] == 0.5
    if named:
        assert f"you changed {named}." in simulated and f"({named})" in fitted
    else:
        assert "change" not in simulated + fitted
