"""The files of the built book."""

import os
import re
from importlib import import_module

import pandas as pd
import pytest

from support import MODELS, NOTEBOOKS, ROOT, STUDIES

COLUMNS = "chapter item claim published ours low high verdict note"


@pytest.fixture(scope="module")
def rows(site):
    return pd.read_csv(site / "scorecard.csv")


def page(site, name):
    return (site / "chapters" / f"{name}.html").read_text("utf-8")


def test_the_scorecard_file_is_complete(rows, site):
    assert " ".join(rows) == COLUMNS
    assert set(rows.chapter) == {path.stem for path in STUDIES}
    assert (rows.dtypes[["published", "ours", "low", "high"]] == "float64").all()
    assert rows.note[rows.verdict != "reproduced"].notna().all()
    assert rows.ours[rows.verdict.isin(["redrawn", "no-data"])].isna().all()
    for verdict, count in rows.verdict.value_counts().items():
        assert f'pp-{verdict}">{count}<' in page(site, "scorecard")
        assert f"<b>{count}</b> {verdict}" in page(site, "index")


def test_the_sets_with_skalskis_own_input_are_reproduced(rows):
    rows = rows[rows.chapter == "functional_responses"]
    same_input = rows[rows["item"].str.contains(r"set (?:6|7|8|9|13|14|15|16)$")]
    assert len(same_input) == 8 * (11 + 12)
    assert set(same_input.verdict) == {"reproduced"}


def test_stored_fits_are_declared_exactly_when_they_are_used(site, rows, raw_data):
    stored = raw_data is None
    for name in ("functional_responses", "scorecard"):
        assert ('pp-warning">The raw data were not' in page(site, name)) == stored
    notes = rows.note[rows["item"] == "Appendix 1, set 7"].fillna("")
    assert set(notes.str.contains("stored fits")) == {stored}


def test_the_errata_page_gathers_the_chapters_slips(site, rows):
    slips = sum(
        page(site, name).count('class="pp-erratum"') for name in set(rows.chapter)
    )
    assert page(site, "errata").count('class="pp-erratum"') == slips > 0


@pytest.mark.parametrize(
    "module", [*MODELS, "predprey.book", "predprey.downloads", "predprey.plots"]
)
def test_the_reference_has_every_public_name(site, module):
    for name in import_module(module).__all__:
        assert f'id="{module}.{name}"' in page(site, "api")


def test_no_page_weighs_over_three_megabytes(site):
    for path in site.glob("chapters/*.html"):
        images = set(re.findall(r'src="(\.\./_images/[^"]+)"', path.read_text("utf-8")))
        files = [path, *(path.parent / image for image in images)]
        assert sum(file.stat().st_size for file in files) < 3e6, path.name


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_chapter_is_on_the_front_page_and_can_be_downloaded(site, path):
    assert f'href="{path.stem}.html"' in page(site, "index").partition("<article")[2]
    assert page(site, "index").count("pp-cover") == len(NOTEBOOKS)
    source = f"_sources/{path.relative_to(ROOT).as_posix()}"
    assert f'href="../{source}"' in page(site, path.stem)
    assert (site / source).read_bytes() == path.read_bytes()
    hosted = (
        bool(os.environ.get("PREDPREY_REPOSITORY"))
        or 'url: ""' not in (ROOT / "_config.yml").read_text()
    )
    assert ("mybinder" in page(site, path.stem)) == hosted


def test_the_readme_has_the_current_totals(rows):
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    for verdict, count in rows.verdict.value_counts().items():
        assert f"{count} {verdict}" in readme
