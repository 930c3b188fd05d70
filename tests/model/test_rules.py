"""The arguments that describe a real plant, and the check that holds a plan to them."""

import json
import math
import pickle
from datetime import date, datetime

import numpy as np
import pytest

import dwoa
from dwoa.model.check import check
from dwoa.model.instance_json import instance_from_dict, instance_to_dict
from dwoa.model.schedule import file_order
from dwoa.model.steps import rigid_timetable
from tests.plants import (
    GOALS,
    LINE_RULES,
    SHOP_RULES,
    Referee,
    best_over_orders,
    best_over_starts,
    random_plant,
    some_rules,
)

MONDAY = datetime(2026, 3, 2, 6)
DAY_SHIFT = dwoa.Shift("Mon-Fri", "06:00", "14:00", [("10:00", "10:20")])


def plant(seed, jobs=5, choices=(*LINE_RULES, "lines")):
    return random_plant(seed, jobs, 1 + seed % 3, GOALS[seed % 5], some_rules(seed, choices))


def test_the_check_and_the_goals_agree_with_a_referee_on_any_timetable():
    verdicts = []
    for seed in range(600):
        instance, rng = plant(seed, 3), np.random.default_rng(seed)
        lines = rng.integers(0, instance.lines, 3)
        timetable = rigid_timetable(instance.ticks, range(3), rng.integers(0, 30, 3), lines)
        try:
            expected = Referee(instance).judge(timetable)
        except AssertionError:
            expected = None
        try:
            found = dwoa.Schedule.of(instance, timetable).value
        except dwoa.NoSchedule:
            found = None
        assert found == expected, seed
        verdicts.append(found is None)
    assert min(verdicts.count(True), verdicts.count(False)) > 50


def test_no_job_of_an_evaluated_order_could_start_sooner():
    timed = 0
    for seed in range(120):
        instance = plant(seed, choices=LINE_RULES[:1] + LINE_RULES[5:])
        order = file_order(instance)
        schedule = dwoa.evaluate(instance, order)
        assert Referee(instance).judge(schedule) == schedule.value
        pinned = instance.replace(first=order, objective="flow-time", weights=None)
        assert best_over_orders(pinned) == dwoa.evaluate(pinned, order).value, seed
        timed += schedule.makespan > instance.times.sum()
    assert timed > 10


def test_the_two_exhaustive_searches_agree():
    for seed in range(25):
        rules = [rule for rule in some_rules(seed, (*LINE_RULES, "lines")) if rule != "shifts"]
        instance = random_plant(seed, 3, 2, GOALS[seed % 5], rules, longest=3)
        instance = instance.replace(times=np.maximum(instance.times, 1))
        assert best_over_orders(instance) == best_over_starts(instance, 22), seed


@pytest.mark.parametrize("seed", range(30))
def test_every_argument_survives_json_pickling_and_selecting_all(seed):
    instance = plant(seed, choices=(*LINE_RULES, *SHOP_RULES, "lines"))
    instance = instance.replace(details={"Customer": list("abcde")})
    data = json.loads(json.dumps(instance_to_dict(instance), allow_nan=False))
    copies = (
        instance_from_dict(data),
        pickle.loads(pickle.dumps(instance)),
        instance.select(range(5)),
    )
    for copy in copies:
        assert (copy.fingerprint, instance_to_dict(copy)) == (instance.fingerprint, data)


def test_a_date_stays_that_date_when_the_start_changes():
    instance = dwoa.Instance(
        [[60], [30]],
        unit="min",
        start=MONDAY,
        due_dates=[datetime(2026, 3, 2, 11), 90],
        release_times={"J2": "2026-03-02 07:00"},
        downtime=[(None, date(2026, 3, 3), date(2026, 3, 3))],
    )
    stored = instance_from_dict(instance_to_dict(instance))
    later = stored.replace(start=datetime(2026, 3, 2, 10))
    assert (instance.due_dates.tolist(), later.due_dates.tolist()) == ([300, 90], [60, 90])
    assert later.release_times.tolist() == [0, -180]
    assert later.downtime == ((None, 840, 2280),)


def test_a_break_of_twenty_minutes_is_exact_in_hours():
    instance = dwoa.Instance([[3], [1.5], [4]], unit="h", start=MONDAY, shifts=[DAY_SHIFT])
    schedule = dwoa.evaluate(instance, [0, 1, 2])
    assert schedule.starts.ravel().tolist() == [0, 13 / 3, 24]
    assert instance.notes == ()


def test_a_changeover_pauses_while_the_machine_is_closed():
    instance = dwoa.Instance([[2], [1]], changeovers=[[0, 3], [3, 0]], downtime=[(0, 3, 10)])
    assert dwoa.evaluate(instance, [0, 1]).starts[1, 0] == 12


def test_a_fixed_job_keeps_its_timetable_and_others_go_round_it():
    begun = {"J2": {"starts": [0, 4], "ends": [3, 9]}}
    instance = dwoa.Instance([[1, 1], [2, 2]], fixed=begun, frozen_until=2, downtime=[(1, 5, 6)])
    schedule = dwoa.evaluate(instance, file_order(instance))
    assert schedule.starts.tolist() == [[8, 9], [0, 4]]
    moved = schedule.timetable._replace(ends=schedule.ends - [[0, 0], [0, 1]])
    with pytest.raises(dwoa.NoSchedule, match="J2 would move"):
        check(instance, moved)


def test_a_changeover_between_fixed_jobs_is_still_listed():
    begun = {0: {"starts": [0], "ends": [1]}, 1: {"starts": [4], "ends": [5]}}
    instance = dwoa.Instance([[1], [1]], changeovers=[[0, 3], [3, 0]], fixed=begun)
    assert dwoa.evaluate(instance, [0, 1]).steps.changeover.tolist() == [3, 0]


def test_the_fingerprint_covers_what_changes_the_optimum_and_no_more():
    plain = dwoa.Instance([[1, 2], [3, 0]])
    idle = {"due_dates": [1.5, 2], "weights": [2, 1], "running_costs": [1, 0.5], "start": MONDAY}
    base = plain.replace(**idle)
    assert base.fingerprint == plain.replace(capacities=[1, 1], max_waits=[0]).fingerprint
    assert base.fingerprint == plain.fingerprint
    changes = [
        *({"objective": goal} for goal in GOALS),
        {"objective": "tardiness", "due_dates": [1.5, 3]},
        {"objective": "tardiness", "weights": [1, 1]},
        {"objective": "cost", "running_costs": [1, 2]},
        {"objective": "cost", "changeover_costs": [[0, 1], [1, 0]]},
        {"changeovers": [[0, math.inf], [0, 0]]},
        *({rule: [0, 9]} for rule in ("release_times", "deadlines")),
        {"first": [1]},
        *({"downtime": [(machine, 1, 2)]} for machine in (0, 1, None)),
        *({"shifts": [DAY_SHIFT], "start": datetime(2026, 3, day, 6)} for day in (2, 3)),
        *({"capacities": [1, 2]}, {"alternatives": [[0, 1]]}, {"skip_zeros": True}),
        *({"max_waits": [1]}, {"lines": 2}, {"frozen_until": 1}),
    ]
    assert len({base.replace(**change).fingerprint for change in changes}) == len(changes)


def test_one_table_for_all_machines_is_pickled_once():
    table = np.arange(10_000).reshape(100, 100)
    instance = dwoa.Instance(np.ones((100, 20)), changeovers=table)
    assert len(pickle.dumps(instance)) < 3 * table.nbytes


def test_decimals_of_large_times_are_kept_or_noted():
    instance = dwoa.Instance([[1e12 + 0.001, 1e12 + 0.001], [1e12, 1e12 + 0.001]])
    assert (instance.notes, dwoa.solve(instance).sequence) == ((), [1, 0])
    assert "rounded" in dwoa.Instance([[1e15 + 0.125]]).notes[0]


def test_progress_unpacks_to_four_and_keeps_its_value():
    point = pickle.loads(pickle.dumps(dwoa.Progress(0.5, 3, 40, 5, value=7)))._replace(time=1)
    assert (tuple(point), point.value) == ((1, 3, 40, 5), 7)
    assert dwoa.Progress(0.5, 3, 40, 5)._replace(makespan=30).value == 30


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"objective": "speed"}, "no objective 'speed'"),
        ({"objective": "tardiness"}, "needs due dates"),
        ({"objective": "cost"}, "needs changeover costs or running costs"),
        ({"weights": [1, -1]}, "weight of job J2 is negative"),
        ({"weights": [1]}, "2 weights"),
        ({"release_times": [-1, 0]}, "release time of job J1 is negative"),
        ({"deadlines": ["soon", 0]}, "deadline of job J1 is 'soon'"),
        ({"deadlines": [MONDAY, None]}, "needs a start"),
        ({"start": "Monday"}, "The start is 'Monday'"),
        ({"downtime": [(0, 5, 3)]}, "downtime of M1 ends at 3, before it starts"),
        ({"downtime": [("Oven", 1, 3)]}, "no machine named 'Oven'"),
        ({"downtime": (0, 1, 3)}, "list of"),
        ({"shifts": [DAY_SHIFT]}, "Shifts need a start"),
        ({"shifts": [{"days": [], "start": "6:00", "end": "7:00"}]}, "no open hours"),
        ({"shifts": [{"days": "Mon", "start": "25:00", "end": "7:00"}]}, "'25:00'"),
        ({"changeover_costs": [[0, math.inf], [1, 0]]}, "cost from J1 to J2 is infinite"),
        ({"running_costs": [1, 1, -2]}, "running cost of machine M3 is negative"),
        ({"capacities": [1, 0, 1]}, "capacity of M2"),
        ({"alternatives": [[0, 2]]}, "must be neighbours"),
        ({"alternatives": [[0, 1], [1, 2]]}, "M2 more than once"),
        ({"alternatives": [[1, 2]]}, "J2 can use none"),
        ({"max_waits": [1, 2, 3]}, "Give 2 waits"),
        ({"max_waits": [1, -2]}, "wait after M2 is negative"),
        ({"lines": 0}, "number of lines"),
        ({"skip_zeros": "no"}, "True or False"),
        ({"fixed": {0: {"starts": [0, 0, 0], "ends": [1, 1, 1]}}}, "must follow one another"),
    ],
)
def test_a_bad_value_is_named(arguments, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        dwoa.Instance([[1, 2, 3], [4, 0, 0]], **arguments)
