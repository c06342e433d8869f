"""What a self-check says, to today's notebooks and to those that students have kept."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from predprey import book
from predprey.book._answers import answer_key, sealed
from predprey.book._replies import Key
from support import quick

SHARE = Key(0.6, 0.02, "Weigh them.", {"That has no bias.": 0.5}, out_of=1)
# The same key, as a student's notebook stores it.
STORED = (
    "eNoVyzEKgDAMBdCrlD-XooIOPYfgKFGiKWoLJuIg3l0c3_AeUNabT8QqdB5Wdj4pz_y7ajwkZUPEwGkVZ8"
    "JHgMeR1GhjRXzQC5kTUpeLmxJp-Gf7epTLxrIg1u8HPXMfpQ=="
)


def key(answer, out_of=0):
    return sealed(Key(answer, 0.02, "Think.", out_of=out_of))


@pytest.mark.parametrize(
    ("stored", "answer", "reply"),
    [
        (STORED, 0.5, "0.5 is not it. That has no bias."),
        (STORED, 60, "60 is a percentage."),
        (STORED, 0.4, "0.4 is what is left over."),
        (STORED, -0.6, "-0.6 has the right size, but the wrong sign."),
        (STORED, 0.63, "0.63 is close, but not within 2%."),
        (STORED, 0.2, "0.2 is not it. Hint: Weigh them."),
        (STORED, 0, "0 is not it. Hint: Weigh them."),
        (key(2.5, out_of=100), 0.025, "0.025 is a share."),
        (key(2.5, out_of=100), 97.5, "97.5 is what is left over."),
        (key(0.6), 60, "60 is about 100 times too large."),
        (key(0.6), 0.4, "0.4 is not it."),
        (key(2120), 2.12, "2.12 is about 1,000 times too small."),
        (key(6.25), 6, "6 may be right, but is rounded too far."),
        (key(0.0163), 0.02, "0.02 may be right, but is rounded too far."),
        (key(16), 20, "20 is not it."),
        (key(0.0163), 0.021, "0.021 is not it."),
        (key(-0.125), -0.12, "-0.12 may be right"),
        (key(-0.125), -0.13, "-0.13 may be right"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_answer_is_told_what_went_wrong(stored, answer, reply, capsys):
    book.check(answer, stored)
    praise, complaint = capsys.readouterr()
    assert not praise and complaint.startswith(reply)


@pytest.mark.parametrize("wrap", [float, np.float32, np.atleast_1d, pd.Series])
def test_a_right_answer_is_repeated(wrap, capsys):
    book.check(wrap(0.61), STORED)
    assert capsys.readouterr().out == "Right, to within 2%. You gave 0.61.\n"


@quick
@given(
    st.floats(1e-9, 1e9),
    st.sampled_from([-1, 1]),
    st.sampled_from([0.001, 0.01, 0.049, 0.05, 0.15]),
)
def test_the_precision_asked_for_is_the_precision_allowed(size, sign, tolerance):
    for truth in (sign * size, 1.05, 1.005, 1.0005):  # rounding costs these the most
        asked = Key(truth, tolerance, "h")
        share, figures = re.search(r"([\d.]+)%: (\w+)", asked.precision).groups()
        figures = {"two": 2, "three": 3, "four": 4}[figures]
        assert asked.reply(float(f"{truth:.{figures}g}")).right
        for error in (-float(share) / 100, float(share) / 100):
            assert asked.reply(truth * (1 + error)).right
            assert not asked.reply(truth * (1 + 1.01 * error)).right


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        ((0, 6), "no comma"),
        ("0.6", "quotation marks"),
        (np.arange(3), "one number"),
        (np.eye(2), "a whole ndarray"),
        (np.nan, "nan"),
        pytest.param(10**400, "one number", id="huge"),
    ],
)
def test_what_is_not_one_number_is_named(answer, advice):
    with pytest.raises(TypeError, match=advice):
        book.check(answer, STORED)


@pytest.mark.parametrize("damaged", ["", STORED[1:], STORED.replace("AM", "MA"), "é"])
def test_a_damaged_key_says_how_to_get_it_back(damaged):
    with pytest.raises(ValueError, match="fresh worksheet"):
        book.check(0.6, damaged)


def test_a_key_hides_its_words_and_numbers():
    assert not re.search(r"0\.6|Weigh|bias", sealed(SHARE))


@pytest.mark.parametrize(
    ("hashed", "hint"),
    [
        (
            "9287c7d6a3cbe840",
            "Set the two ratios of mortality to growth equal. You will first get the "
            "square root of the size.",
        ),
        (
            "d02c9d5af6f270d7",
            "Look for the size at which the two ratios of mortality to growth are "
            "equal.",
        ),
    ],
    ids=["0d4a3b1", "d25dd1c"],
)
def test_a_released_notebooks_check_still_works(hashed, hint, capsys):
    book.check(None, hashed, hint=hint, tolerance=0.02)
    book.check(9, hashed, hint=hint, tolerance=0.02)
    assert re.fullmatch(r"Not answered .+\nRight.+gave 9\.\n", capsys.readouterr().out)
    with pytest.raises(AssertionError, match=f"^3 is not it. Hint: {hint}"):
        book.check(3, hashed, hint=hint, tolerance=0.02)


@quick
@given(st.floats(1e-9, 1e9), st.sampled_from([0.02, 0.25]), st.floats(-0.94, 0.94))
def test_a_hash_accepts_the_tolerance_and_no_more(truth, tolerance, share):
    options = {
        "key": answer_key(truth, "h", tolerance),
        "hint": "h",
        "tolerance": tolerance,
    }
    book.check(truth * (1 + tolerance) ** share, **options)
    with pytest.raises(AssertionError):
        book.check(truth * (1 + tolerance) ** 1.1, **options)
