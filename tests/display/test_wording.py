from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dwoa.display import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (46121, "46,121"),
        (1000, "1,000"),
        (12.0, "12"),
        (0.1 + 0.2, "0.3"),
        (1e-9, "0.000000001"),
        (-0.0, "0"),
        (2**52 - 1, "4,503,599,627,370,495"),
        (123456789.1, "123,456,789.1"),
    ],
)
def test_a_number_shows_its_digits_and_no_noise(value, text):
    assert wording.number(value) == text


@pytest.mark.parametrize(
    ("makespan", "bound", "text"),
    [
        (1486, 1486, "Proven optimal"),
        (0, 0, "Proven optimal"),
        (10002, 10000, "At most 0.02 % above the best possible"),
        (100021, 100000, "At most 0.03 % above the best possible"),
        (1.1, 1.0, "At most 10 % above the best possible"),
        (10**9 + 1, 10**9, "At most 0.0000001 % above the best possible"),
        (5, None, "Not known how close to the best possible"),
        (5, 0, "Not known how close to the best possible"),
    ],
)
def test_the_verdict_says_what_is_proven(makespan, bound, text):
    assert wording.verdict(makespan, bound) == text


@given(st.integers(1, 10**12), st.integers(1, 10**6), st.sampled_from([1, 10, 1000]))
def test_a_stated_gap_is_never_below_the_true_one_nor_far_above(bound, excess, scale):
    text = wording.percent_above((bound + excess) / scale, bound / scale)
    stated = Fraction(text.removesuffix(" %").replace(",", ""))
    true = Fraction(100 * excess, bound)
    assert true <= stated < min(true + Fraction(1, 100), 2 * true)
