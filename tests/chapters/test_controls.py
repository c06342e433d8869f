"""No conclusion stands on rows that a wrong model would pass."""

import pytest

from report_runner import run_report
from support import REPORTS


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.stem)
def test_every_row_that_supports_a_conclusion_fails_under_a_wrong_model(path):
    card, failed_assertions = run_report(path)
    assert failed_assertions == []
    rows = card.to_frame().query("conclusion != '' and basis != 'arithmetic'")
    agreeing = rows[rows.verdict.isin(["reproduced", "consistent"])]
    failed = set()
    for control in card._controls.values():
        wrong = control.to_frame().query("verdict == 'differs'")
        failed |= set(zip(wrong["item"], wrong.claim, strict=True))
    # A study with nothing to test its conclusions on must say so.
    assert len(agreeing) or {card._judged(key).status for key in card._statements} == {
        "untested"
    }
    assert set(zip(agreeing["item"], agreeing.claim, strict=True)) - failed == set()
