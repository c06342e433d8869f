import pytest
from playwright.sync_api import sync_playwright

import predprey.functional_responses as fr
from predprey._cli import main
from predprey.book._pdf import find_chromium
from predprey.downloads import DataUnavailable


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
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def course(tmp_path_factory):
    """The folders of the course, by whether they have the solutions."""
    folders = {
        solutions: tmp_path_factory.mktemp("course") for solutions in (False, True)
    }
    for solutions, folder in folders.items():
        assert main(["course", str(folder), *["--solutions"] * solutions]) == 0
    return folders
