"""A sentence that no longer holds fails a build or a test, and is a reader's note."""

import pytest

from predprey import book
from predprey.book import _prose
from predprey.book._build import STORED_VARIABLE, VARIABLE


@pytest.fixture
def notes(monkeypatch):
    monkeypatch.delenv(STORED_VARIABLE)
    monkeypatch.setattr(_prose, "show_notice", (shown := []).append)
    return shown


def check(rests):
    with book.text_says("It starves"):
        (growth,) = rests
        assert growth < 0


@pytest.mark.parametrize("variable", [VARIABLE, STORED_VARIABLE])
def test_it_fails_a_build_or_a_test(notes, monkeypatch, variable):
    monkeypatch.setenv(variable, "check")
    check([-1])
    with pytest.raises(AssertionError, match="It starves"):
        check([1])


def test_a_reader_gets_a_note_only_when_it_fails(notes):
    for rests in ([-1], [1], []):
        check(rests)
    assert ["It starves" in note for note in notes] == [True, True]
