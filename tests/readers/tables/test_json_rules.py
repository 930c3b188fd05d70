"""Rules in JSON and in the data files of modelling languages."""

import json

import pytest

from tests.readers.as_text import (
    TIMES,
    cautions,
    read,
)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(
            {"times": TIMES, "capacities": [1, 2, None], "release_times": [0, 9, 4], "lines": 1}
        ),
        json.dumps(
            {"n_jobs": 3, "p": TIMES, "machines_per_stage": [1, 2, None], "release": [0, 9, 4]}
        ),
        "% MiniZinc\nn = 3;\nduration = [| 10,60,5 | 15,45,8 | 20,35,12 |];\n"
        "release = [0,9,4];\ncapacity = [1,2,null];",
    ],
)
def test_named_lists_give_rules(text):
    instance = read(text)
    assert (instance.times.tolist(), instance.capacities) == (TIMES, (1, 2, None))
    assert instance.release_times.tolist() == [0, 9, 4]


def test_json_records_give_rules_or_a_caution():
    jobs = [{"name": name, "times": row} for name, row in zip("ABC", TIMES, strict=True)]
    shifts = [{"start": "06:00", "end": "14:00", "breaks": [["10:00", "10:30"]]}]
    text = json.dumps({"jobs": jobs, "shifts": shifts, "downtime": [["M1", 5, 9]]})
    assert read(text).shifts[0].breaks == (("10:00", "10:30"),)
    assert "“downtime”" in cautions(text)


def test_json_may_state_the_start_and_the_lines_beside_its_records():
    jobs = [{"name": name, "times": row} for name, row in zip("ABC", TIMES, strict=True)]
    instance = read(json.dumps({"jobs": jobs, "lines": 2, "start": "2026-03-16T07:00"}))
    assert (instance.lines, instance.start.isoformat()) == (2, "2026-03-16T07:00:00")
