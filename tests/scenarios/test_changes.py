"""Changes on plants with every rule."""

import json
import math
from datetime import datetime

import numpy as np
import pytest

import dwoa
from dwoa import InputError, Scenario
from dwoa.exports.run import Run
from dwoa.exports.run_file import changes_to_list, parse_run_file, run_file
from dwoa.model.instance_json import instance_to_dict

pytestmark = pytest.mark.filterwarnings("ignore:.*has no changeovers")


def at(hour, minute=0):
    return datetime(2026, 3, 2, hour, minute)


def planned(instance, order=None, lines=None):
    order = range(instance.num_jobs) if order is None else order
    return dwoa.Result(schedule=dwoa.evaluate(instance, order, lines), algorithm="x")


@pytest.fixture(scope="module")
def plant():
    table = np.array([[0, 5], [math.inf, 1]])
    instance = dwoa.Instance(
        [[10, 30, 5], [20, 10, 5], [5, 20, 10]],
        job_names=["Rye", "Bun", "Nut"],
        machine_names=["Mixer", "Oven", "Packer"],
        unit="min",
        start=at(6),
        objective="tardiness",
        families=["plain", "plain", "nuts"],
        family_changeovers=[table, 2 * table, table],
        changeover_costs=[[0, 7], [9, 0]],
        running_costs=[1, 2, 3],
        weights=[1, 2, 3],
        due_dates=[at(7), None, at(8)],
        release_times=[at(6, 5), None, None],
        deadlines=[at(20), None, at(21)],
        downtime=[("Packer", at(12), at(13)), ("Oven", at(14), at(15))],
        shifts=[dwoa.Shift("Mon-Fri", "06:00", "22:00", machines=["Oven", "Packer"])],
        capacities=[1, 1, 2],
        max_waits=[[1, 2], [3, 4], [5, 6]],
        details={"Customer": ["Ames", "Bell", "Cole"]},
    )
    return Scenario(planned(instance)).freeze(at(6, 10))


CHANGES = {
    "times": (lambda s: s.set_times({("Bun", 1): np.int64(7)}), "times"),
    "speed": (lambda s: s.speed_up("Oven", -10), "times"),
    "changeover": (lambda s: s.set_changeover(3), "family_changeovers"),
    "cut": (lambda s: s.cut_changeovers(100, "Oven"), "family_changeovers"),
    "first": (lambda s: s.pin(["Bun"]), "first"),
    "place": (lambda s: s.add_place("Oven"), "capacities"),
    "line": (lambda s: s.add_line(), "lines"),
    "wait": (lambda s: s.allow_wait(9, "Mixer"), "max_waits"),
    "goal": (lambda s: s.set_goal("cost"), "objective"),
    "breakdown": (lambda s: s.breakdown("Mixer", at(9), np.datetime64(at(10))), "downtime"),
    "delivery": (lambda s: s.late_delivery("Nut", at(9)), "release_times"),
    "overrun": (lambda s: s.overrun("Nut", "Oven", 2.5), "times"),
    "pin": (lambda s: s.keep(["Bun"]), "fixed"),
}
OF_THE_TABLE = {
    "add": lambda s: s.add_job("Rush", np.arange(3), "Bun", due=at(9)).drop_jobs(["Rush"]),
    "add of no kind": lambda s: s.add_job("Rush", [1, 2, 3]).drop_jobs(["Rush"]),
    "copy": lambda s: s.copy_job("Rye").drop_jobs(["Rye (2)"]),
    "pin": lambda s: s.keep(["Nut"]).let_go(["Nut"]).improve(),
}


def altered(old, new):
    before, after = instance_to_dict(old.instance), instance_to_dict(new.instance)
    return {key for key in before | after if before.get(key) != after.get(key)}


def assert_is_stored_whole(scenario):
    json.dumps(changes_to_list(scenario), allow_nan=False)
    result = dwoa.Result(schedule=scenario.own_plan() or scenario.old_plan(), algorithm="x")
    again = parse_run_file(run_file(Run(result, scenario=scenario))).scenario
    assert again.recorded == scenario.recorded and again.changes == scenario.changes
    assert not altered(scenario, again)


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_alters_its_own_field_and_no_other(plant, name):
    change, field = CHANGES[name]
    changed = change(plant)
    assert altered(plant, changed) == {field}
    assert np.isinf(changed.instance.family_changeovers[:, 1, 0]).all()
    assert_is_stored_whole(changed)


@pytest.mark.parametrize("name", OF_THE_TABLE)
def test_a_change_and_its_reverse_leave_every_field_as_it_was(plant, name):
    assert not altered(plant, OF_THE_TABLE[name](plant))
    assert_is_stored_whole(OF_THE_TABLE[name](plant))


def test_a_rush_order_takes_its_kind_from_a_job_but_not_its_dates(plant):
    rushed = plant.add_job("Rush", [1, 2, 3], "Nut", due=at(9))
    shop = rushed.instance
    assert rushed.changes[-1].endswith("as Nut, taking 1, 2, 3 min, due Mon 09:00")
    assert (shop.families[3], shop.weights[3], shop.details["Customer"][3]) == ("nuts", 3, "")
    assert np.isnan(shop.deadlines[3]) and shop.replace(start=at(5)).due_dates[3] == 240


def test_only_naming_a_forbidden_changeover_allows_it(plant):
    allowed = plant.set_changeover(40, "nuts", "plain", "Oven")
    assert allowed.instance.family_changeovers[:, 1, 0].tolist() == [math.inf, 40, math.inf]
    assert allowed.changes[-1].endswith("no longer forbidden")


def test_an_alternative_is_like_its_model_but_for_its_speed_and_downtime(plant):
    changed = plant.add_alternative("Oven", "New oven", 50)
    shop = changed.instance
    assert shop.machine_names == ("Mixer", "Oven", "New oven", "Packer")
    assert shop.alternatives == ((1, 2),) and shop.times[:, 2].tolist() == [15, 5, 10]
    assert shop.family_changeovers[:, 0, 1].tolist() == [5, 10, 10, 5]
    assert shop.running_costs.tolist() == [1, 2, 2, 3] and shop.capacities == (1, 1, 1, 2)
    assert shop.max_waits[0].tolist() == [1, 2, 2] and shop.shifts[0].machines == (1, 2, 3)
    assert [machine for machine, *_ in shop.downtime] == [3, 1]
    assert shop.fixed[0]["places"] == [0, 0, -1, 0] and shop.fixed[0]["ends"] == [15, 45, 45, 50]
    wider = changed.add_alternative("Oven", "Third").add_alternative("Packer", "By hand")
    assert wider.add_alternative(0, "Kneader").instance.alternatives == ((0, 1), (2, 3, 4), (5, 6))
    assert_is_stored_whole(wider)


def test_another_goal_is_compared_with_the_old_plan_under_that_goal():
    shop = dwoa.Instance([[5], [1]], due_dates=[9, 2.5], unit="h")
    scenario = Scenario(planned(shop)).set_goal("tardiness")
    words = scenario.describe(planned(scenario.instance, [1, 0]))
    assert words == "The total lateness falls by 3.5 h (100.0 %), from 3.5 h to 0 h."


def test_another_start_leaves_dates_where_they_are():
    shop = dwoa.Instance([[60]], due_dates=[at(11)], start=at(6))
    assert Scenario(planned(shop)).set_start(at(10)).instance.due_dates[0] == 60


def test_an_old_plan_that_now_breaks_a_rule_is_passed_over():
    shop = dwoa.Instance([[5], [5]], deadlines=[None, 10])
    scenario = Scenario(planned(shop)).speed_up(0, -20)
    assert scenario.old_plan() is None and scenario.solve().sequence == [1, 0]
    with pytest.raises(dwoa.NoSchedule):
        scenario.speed_up(0, -100).solve(time_limit=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.freeze(at(6, 5)), "All before Mon 06:10 is past"),
        (lambda s: s.freeze(None), "from what time"),
        (lambda s: s.freeze("noon"), "'noon'"),
        (lambda s: s.breakdown(0, at(9), at(8)), "before it starts"),
        (lambda s: s.overrun("Rye", 0, -1), "An overrun"),
        (lambda s: s.allow_wait(5, "Packer"), "No job waits after Packer"),
        (lambda s: s.add_alternative("Oven", "Mixer"), "already a machine"),
        (lambda s: s.add_alternative("Oven", "New", 100), "cannot use it"),
        (lambda s: s.set_goal("speed"), "no objective"),
        (lambda s: s.set_start(at(7)), "jobs have begun"),
        (lambda s: s.keep(["Rye"]), "Rye has begun"),
        (lambda s: s.let_go(["Bun"]), "not pinned"),
        (lambda s: s.move("Bun", line=1), "The line"),
        (lambda s: s.move("Bun", "Bun"), "more than once"),
        (lambda s: s.move("Bun", plan=[0, 1]), "must be a result"),
    ],
)
def test_a_bad_change_names_its_cause(plant, change, message):
    with pytest.raises(InputError, match=message):
        change(plant)
