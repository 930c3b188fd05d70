"""Quantities, rates and priorities."""

import numpy as np
import pytest

import dwoa
from tests.readers.as_text import TIMES, read, reading, with_column


@pytest.mark.parametrize(
    ("cells", "hints", "weights"),
    [
        ((1, 3, 2), {}, [3, 1, 2]),
        ((1, 3, 2), {"priority": "high-first"}, [1, 3, 2]),
        (("P1", "", "P2"), {}, [3, 1, 2]),
        (("hoch", "niedrig", "Mittel"), {}, [3, 1, 2]),
        (("A", "C", "B"), {}, [3, 1, 2]),
    ],
)
def test_a_priority_becomes_a_weight_and_the_note_says_which_way(cells, hints, weights):
    instance = read(with_column("Priorität", *cells), **hints)
    assert instance.weights.tolist() == weights
    assert f"{cells[0]} counts {weights[0]}" in " ".join(instance.notes)


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        ("Teil,Sägen [Stk/h],Bohren [Stk/h]\nA,60,30\nB,120,20\n", {}),
        ("Part,Cut per hour,Bend (units per minute)\nA,60,0.5\nB,120,0.333333333\n", {}),
        ("Output in pieces per hour\nPart,Cut,Bend\nA,60,30\nB,120,20\n", {}),
        ("Part,Cut,Bend\n,pcs/h,pcs/h\nA,60,30\nB,120,20\n", {}),
        ("Part,Machine,Speed (pcs/h)\nA,Cut,60\nA,Bend,30\nB,Cut,120\nB,Bend,20\n", {}),
        ("Part,Machine,Rate\nA,Cut,60\nA,Bend,30\nB,Cut,120\nB,Bend,20\n", {"unit": "pcs/h"}),
    ],
)
def test_rates_become_minutes_per_piece(text, hints):
    np.testing.assert_allclose(read(text, **hints).times, [[1, 2], [0.5, 3]], atol=1e-6)
    assert [question.hint for question in reading(text).questions] == list(hints)


def test_a_quantity_has_three_meanings():
    text = with_column("Qty", 2, 1, 3)
    assert read(text).num_jobs == 6
    assert read(text, quantity="pieces").times[:, 0].tolist() == [20, 15, 60]
    instance = read(text, quantity="information")
    assert (instance.times.tolist(), instance.details) == (TIMES, {"Qty": ("2", "1", "3")})
    with pytest.raises(dwoa.InputError, match="quantity='pieces' or quantity='information'"):
        read(with_column("Qty", 2.5, 1, 3))


def test_pieces_multiply_only_what_is_per_piece():
    text = "Job,Qty,Mix (min),Fill (pcs/h),Label (s/pc)\nA,600,20,1200,2\nB,300,15,600,1\n"
    assert read(text).times.tolist() == [[1200, 1800, 1200], [900, 1800, 300]]
