import numpy as np
import pandas as pd
import pytest

import dwoa
from dwoa.model.check import check
from dwoa.model.schedule import file_order
from tests.oracles import random_shop, simulated_makespan


def test_a_timetable_that_can_be_checked_by_hand():
    instance = dwoa.Instance([[2, 5], [1, 1]], job_names="AB", machine_names=["mix", "bake"])
    assert dwoa.evaluate(instance, ["A", "B"]).to_frame().values.tolist() == [
        ["A", "mix", 0, 2],
        ["A", "bake", 2, 7],
        ["B", "mix", 6, 7],
        ["B", "bake", 7, 8],
    ]


@pytest.mark.parametrize("seed", range(40))
def test_makespans_agree_with_a_simulation(seed):
    instance = random_shop(seed, 9)
    order = file_order(instance)
    assert dwoa.evaluate(instance, order).makespan == round(simulated_makespan(instance, order), 6)


@pytest.mark.parametrize(
    ("starts", "fault"),
    [([[0, 2], [5, 6]], "overlap"), ([[0, 2], [5, 7]], "waits"), ([[-1, 1], [6, 7]], "zero")],
)
def test_the_check_catches_a_broken_timetable(starts, fault):
    instance = dwoa.Instance([[2, 5], [1, 1]])
    with pytest.raises(dwoa.NoSchedule, match=fault):
        good = dwoa.evaluate(instance, [0, 1]).timetable
        check(instance, good._replace(starts=np.array(starts), ends=starts + instance.times))


def test_decimals_are_exact():
    instance = dwoa.Instance([[0.1, 0.2], [0.1 + 0.2, 0.000000007]])
    assert dwoa.evaluate(instance, [0, 1]).makespan == 0.400000007
    assert instance.notes == ()
    assert dwoa.Instance(np.float32([[0.1]])).times[0, 0] == 0.1


def test_endless_decimals_are_rounded_with_a_note():
    instance = dwoa.Instance([[1 / 3]])
    assert instance.times[0, 0] == 0.333333
    assert instance.notes == ("Times were rounded to 6 decimal places.",)


def test_a_data_frame_gives_its_names_and_is_copied():
    frame = pd.DataFrame({"mix": [1, 2], "bake": [3.5, 4]}, index=["rye", "bun"])
    instance = dwoa.Instance(frame)
    frame.iloc[0, 0] = 99
    assert (instance.job_names, instance.machine_names) == (("rye", "bun"), ("mix", "bake"))
    assert instance.times.tolist() == [[1, 3.5], [2, 4]]


@pytest.mark.parametrize("seed", range(12))
def test_selected_jobs_keep_their_changeovers(seed):
    instance = random_shop(seed, 8).replace(first=[])
    chosen = instance.select([6, 1, 4])
    assert dwoa.evaluate(chosen, [0, 1, 2]).makespan == round(
        simulated_makespan(instance, [6, 1, 4]), 6
    )


@pytest.mark.parametrize(
    ("times", "extras", "cause"),
    [
        ([[1, -2]], {}, "job J1 on machine M2 is negative"),
        ([[1], ["x"]], {}, "job J2 on machine M1 is 'x'"),
        ([[1, None]], {}, "not a number"),
        ([[float("nan")]], {}, "missing"),
        ([[float("inf")]], {}, "infinite"),
        ([[1, 2], [3]], {}, "Row 2 has 1 times"),
        ([], {}, "empty"),
        ([[]], {}, "empty"),
        ([1, 2], {}, "must be a table"),
        ("1 2", {}, "must be a table"),
        ([[[1]]], {}, "holds lists"),
        ([[1e300]], {}, "larger unit"),
        ([[10**30]], {}, "larger unit"),
        ([[1], [2]], {"job_names": ["a", "a"]}, "named 'a'"),
        ([[1], [2]], {"job_names": ["a"]}, "1 job names for 2 jobs"),
        ([[1], [2]], {"changeovers": [[1]]}, "2 × 2"),
        ([[1], [2]], {"changeovers": [[0, -1], [1, 0]]}, "from J1 to J2 is negative"),
        ([[1], [2]], {"first": [2]}, "no job 2"),
        ([[1], [2]], {"first": [0, "J1"]}, "more than once"),
        ([[1], [2]], {"due_dates": [3]}, "2 due dates"),
    ],
)
def test_bad_input_names_its_cause(times, extras, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        dwoa.Instance(times, **extras)


@pytest.mark.parametrize(
    ("order", "cause"),
    [([1, 0], "leaves out J3"), ([1, 0, 0], "more than once"), ([0, 1, 2], "pinned jobs: J2")],
)
def test_a_bad_order_names_its_cause(order, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        dwoa.evaluate(dwoa.Instance([[1], [2], [3]], first=[1]), order)


def test_labelled_columns_and_tables_are_matched_by_name_and_others_by_position():
    times = pd.DataFrame({"mix": [1, 2, 3]}, index=["rye", "bun", "pie"])
    clean_down = pd.DataFrame([[0, 5], [30, 0]], index=["nuts", "plain"], columns=["nuts", "plain"])
    instance = dwoa.Instance(
        times,
        due_dates=pd.Series({"pie": 9, "bun": 8, "rye": 7}),
        weights=pd.Series({"pie": 4}),
        deadlines=pd.Series([70, 80, 90], index=[2, 1, 0]),
        families=["plain", "nuts", "plain"],
        family_changeovers=clean_down,
        changeover_costs=[clean_down],
    )
    assert instance.due_dates.tolist() == [7, 8, 9]
    assert instance.weights.tolist() == [1, 1, 4]
    assert instance.deadlines.tolist() == [70, 80, 90]
    assert instance.changeovers[0, 0, 1] == instance.changeover_costs[0, 0, 1] == 30
