"""Quantities, rates and priorities."""

import numpy as np
import pytest

import dwoa
from tests.readers.as_text import (
    TIMES,
    cautions,
    read,
    reading,
    with_column,
)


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


def test_a_column_in_the_unit_of_the_rates_is_the_quantity():
    text = "Product,Batch (kg),Mixer (kg/h),Dryer (kg/h)\nA,500,1000,250\nB,800,800,200\n"
    assert read(text).times.tolist() == [[30, 120], [60, 240]]
    assert "planned as one piece" in cautions(text.replace("Batch (kg)", "Volume"))


def test_each_machine_may_have_one_rate_for_all_jobs():
    machines = "Machine,Rate (pcs/h),Count\nCutter,600,1\nFolder,300,2\n"
    instance = read(f"Job,Quantity\nA,600\nB,150\n\n{machines}")
    assert (instance.times.tolist(), instance.capacities) == ([[60, 120], [15, 30]], (1, 2))


def test_pieces_are_divided_into_batches_of_a_stated_size():
    text = "Job,Quantity,Batch size,Mix,Bake\nA,{},400,10,20\nB,{},150,15,45\n"
    assert read(text.format(900, 150)).job_names == ("A #1", "A #2", "A #3", "B")
    assert read(text.format(2, 1)).job_names == ("A #1", "A #2", "B")


def test_where_only_some_times_are_per_piece_a_quantity_counts_pieces():
    text = "Job,Qty,Turn (min/pc),Harden (min)\nA,30,2,90\nB,10,3,120\n"
    assert read(text).times.tolist() == [[60, 90], [30, 120]]


def test_a_penalty_for_lateness_is_a_weight_and_a_large_weight_is_a_question():
    assert read(with_column("Late penalty (€/day)", 9, 4, 7)).weights.tolist() == [9, 4, 7]
    [question] = reading(with_column("Weight", 1250, 860, 2300)).questions
    assert list(question.choices) == ["weight", "detail"]


def test_a_point_in_a_quantity_is_not_simply_taken_for_a_decimal_mark():
    text = "Auftrag;Menge;Füllen (Stk/h);Packen (Stk/h)\nA;1.200;600;400\nB;4.500;300;450\n"
    assert reading(text).error.question.hint == "decimal"
    assert read(text, decimal=",").times.tolist() == [[120, 180], [900, 600]]
