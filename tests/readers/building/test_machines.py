"""Counts of machines, their costs, waits and alternatives."""

import numpy as np
import pytest

from tests.readers.as_text import JOBS, TIMES, placements, read, reading, with_column


@pytest.mark.parametrize(
    ("heading", "waits"),
    [
        ("Max wait after Oven (h)", [[0, 60], [0, 120], [0, np.inf]]),
        ("Longest wait before Oven", [[1, 0], [2, 0], [np.inf, 0]]),
        ("Max. Wartezeit", [[1, 1], [2, 2], [np.inf, np.inf]]),
    ],
)
def test_a_wait_follows_the_machine_that_it_names(heading, waits):
    assert read(with_column(heading, 1, 2, "any")).max_waits.tolist() == waits


@pytest.mark.parametrize(
    "table",
    [
        "Machine,Count,Cost per hour\nOven,3,30\nMixer,1,6",
        "Maschine,Anzahl,Stundensatz,Baujahr\nMixer,1,6 €,2011\nOven,3,30 €,1998",
        "Station,Description,Capacity,€/min\nMixer,Spiral,1,0.1\nOven,Deck,3,0.5\nPacking,Hand,,",
    ],
)
def test_a_table_of_machines_is_read_wherever_it_stands(table):
    for text in placements(table):
        instance = read(text)
        assert (instance.times.tolist(), instance.capacities) == (TIMES, (1, 3, 1)), text
        assert instance.running_costs.tolist() == [0.1, 0.5, 0], text


@pytest.mark.parametrize(
    "label",
    ["Anzahl Maschinen", "# machines", "Capacity", "Parallel machines", "Count", "Units available"],
)
def test_a_row_that_counts_machines_is_no_job(label):
    header, _, jobs = JOBS.partition("\n")
    row = f"{label},1,3,1\n"
    for text in (JOBS + row, f"{JOBS}\n{row}", f"{header}\n{row}{jobs}"):
        instance = read(text)
        assert (instance.times.tolist(), instance.capacities) == (TIMES, (1, 3, 1)), text


@pytest.mark.parametrize(
    ("header", "asked"),
    [
        ("Mix,Old oven,New oven", True),
        ("Mix,Ofen A,Ofen B", True),
        ("M1,M2a,M2b", True),
        ("M1,M2,M3", False),
        ("Mix,Stage 1,Stage 2", False),
        ("Tank 1,Tank 2,Tank 3", False),
        ("Alpha,Beta,Gamma", False),
    ],
)
def test_only_neighbours_of_one_kind_raise_a_question(header, asked):
    text = f"Job,{header}\n" + JOBS.partition("\n")[2]
    assert [question.hint for question in reading(text).questions] == ["alternatives"] * asked
