"""These tests inspect the built book. `make test-book` builds it and runs them."""

import pytest
from playwright.sync_api import sync_playwright

from support import ROOT

FLAGS = [
    # This stops outside requests. Intercepting them would turn off the cache.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    # An emulated graphics card is slower than none.
    "--disable-gpu",
    "--disable-software-rasterizer",
]


@pytest.fixture(scope="session")
def site():
    folder = ROOT / "_build/html"
    assert (folder / "scorecard.csv").exists(), "Run `make book` first."
    return folder


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


def pytest_collection_modifyitems(items):
    """Start the PDF first, or one worker would be left alone with it at the end."""
    items.sort(key=lambda item: item.path.name != "test_pdf.py")
