"""These tests inspect the built book. `make test-book` builds it and runs them."""

import pytest

from support import ROOT


@pytest.fixture(scope="session")
def site():
    folder = ROOT / "_build/html"
    assert (folder / "scorecard.csv").exists(), "Run `make book` first."
    return folder
