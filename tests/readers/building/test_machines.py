"""Counts of machines, their costs, waits and alternatives."""

import numpy as np
import pytest

from tests.readers.as_text import (
    JOBS,
    MONDAY,
    TIMES,
    placements,
    read,
    reading,
    with_column,
)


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


@pytest.mark.parametrize(
    "text",
    [
        f"{JOBS}\nFrom,To,Max wait\nMixer,Oven,10\nOven,Packing,30\n",
        f"{JOBS}\nMax wait after Mixer,10\nMax wait after Oven,30\n",
        f"{JOBS}\nMax wait (s)\nJob,Mixer,Oven\nRolls,600,1800\nRye,600,1800\nCake,600,1800\n",
        with_column("Can wait after Mixer,Can wait after Oven", *["10,30"] * 3),
    ],
)
def test_waits_come_in_many_shapes(text):
    assert np.broadcast_to(read(text).max_waits, (3, 2)).tolist() == [[10, 30]] * 3


@pytest.mark.parametrize(
    "table",
    [
        "Machine,Power (kW)\nMixer,6\nOven,30",
        "Machine,Energy cost per hour,Labour cost per hour\nMixer,1,5\nOven,20,10",
    ],
)
def test_power_is_a_running_cost_and_costs_add_up(table):
    np.testing.assert_allclose(read(f"{JOBS}\n{table}\n").running_costs, [0.1, 0.5, 0])


def test_a_machines_heading_may_count_its_places():
    text = "Job,Mixer (2),Oven (x2),Prover (6 places)\nA,10,20,50\nB,15,45,60\n"
    assert read(text).capacities == (1, 2, 6)
    assert read(text.replace("Oven (x2)", '"""Oven (x2)"""')).capacities == (1, 1, 6)


def test_several_rows_under_the_headings_may_describe_the_machines():
    header, _, jobs = JOBS.partition("\n")
    rows = "Count,1,2,1\nCost per hour,6,30,0\nMax wait,5,9,\nAvailable from,06:00,07:00,06:00\n"
    instance = read(f"{header}\n{rows}{jobs}", start=MONDAY)
    assert (instance.times.tolist(), instance.max_waits.tolist()) == (TIMES, [5, 9])
    assert (1, 0, 60) in instance.downtime


def test_machines_that_share_a_stage_may_be_alternatives():
    text = f"{JOBS}\nMachine,Stage,Count\nMixer,Make,1\nOven,Make,1\nPacking,Pack,1\n"
    assert (read(text).alternatives, read(text, alternatives=True).alternatives) == ((), ((0, 1),))
