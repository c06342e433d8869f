import pytest
from playwright.sync_api import expect, sync_playwright

import predprey.functional_responses as fr
from predprey.downloads import DataUnavailable
from predprey_site.cli.copying import write_new
from predprey_site.pack import pack_files
from predprey_site.pdf import CHROMIUM_FLAGS, find_chromium
from support import ROOT

# On a busy machine, typesetting a long page outlasts the usual five seconds.
expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def raw_data():
    """The real experiments, or None."""
    try:
        return fr.load_data_sets()
    except DataUnavailable:
        return None


@pytest.fixture(scope="session")
def experiments(raw_data):
    if raw_data is None:
        pytest.skip("needs the raw data: run `predprey data` or set PREDPREY_DATA")
    return raw_data


@pytest.fixture(scope="session")
def chromium():
    if (path := find_chromium()) is None:
        pytest.skip("needs Chromium: install it, or name it in PREDPREY_CHROMIUM")
    return path


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def course(tmp_path_factory):
    """The folders of the course, by whether they have the solutions, but no slides."""
    folders = {
        solutions: tmp_path_factory.mktemp("course") for solutions in (False, True)
    }
    for solutions, folder in folders.items():
        write_new(folder, pack_files(ROOT, solutions=solutions), "")
    return folders
