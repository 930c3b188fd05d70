"""Moves and pins."""

import math
from contextlib import suppress

import numpy as np
import pytest

import dwoa
from dwoa import Scenario
from dwoa.model.errors import BrokenRule
from dwoa.model.schedule import Schedule
from dwoa.model.steps import timetable_of
from dwoa.scenarios.comparison import job_order
from tests.plants import GOALS, LINE_RULES, SHOP_RULES, Referee, random_plant, some_rules
from tests.scenarios.test_changes import assert_is_stored_whole, planned
from tests.scenarios.test_holding import LINE, any_plan, steps


def test_a_move_is_timed_at_once_and_is_the_answer_until_the_plan_is_improved():
    moved = Scenario(planned(LINE)).move("D", "B").move("A")
    assert moved.changes == ("Move D before B", "Move A to the end")
    assert job_order(moved.own_plan()) == job_order(moved.solve().schedule) == list("DBCA")
    assert moved.own_plan().makespan == 80 and moved.keep(["C"]).own_plan().makespan == 80
    assert job_order(moved.undo(0).own_plan()) == list("BCDA")
    assert moved.improve().own_plan() is moved.speed_up(0, 10).own_plan() is None


def test_a_move_on_a_solved_plan_starts_from_that_plan():
    faster = Scenario(planned(LINE)).speed_up(0, 10)
    moved = faster.move("A", "C", plan=planned(faster.instance, [3, 2, 1, 0]))
    assert job_order(moved.own_plan()) == list("DACB")
    assert_is_stored_whole(moved)


def test_a_job_moves_to_another_line():
    moved = Scenario(planned(LINE)).add_line().move("A", line=1).move("C", "A")
    assert moved.changes[1:] == ("Move A to the end on line 2", "Move C before A on line 2")
    plan = moved.own_plan()
    assert plan.lines.tolist() == [1, 0, 1, 0] and plan.starts[:, 0].tolist() == [20, 0, 0, 10]
    assert moved.moved(dwoa.Result(schedule=plan, algorithm="x")) == ["C", "A"]


@pytest.mark.parametrize(
    ("move", "reason"),
    [
        (lambda s: s.move("B"), "B would end after its deadline"),
        (lambda s: s.move("C"), "D may not directly follow B"),
        (lambda s: s.freeze(5).move("A"), "A has begun"),
        (lambda s: s.freeze(5).move("D", "A"), "no job can go before it"),
        (lambda s: s.keep(["C"]).move("C"), "C is pinned"),
        (lambda s: s.keep(["A"]).move("C", "A"), "would overlap"),
    ],
)
def test_a_move_that_breaks_a_rule_is_refused_with_the_reason(move, reason):
    changeovers = np.zeros((4, 4))
    changeovers[1, 3] = math.inf
    with pytest.raises(BrokenRule, match=reason):
        move(Scenario(planned(LINE.replace(deadlines={"B": 60}, changeovers=changeovers))))


def test_a_job_that_a_move_pushes_against_a_pin_goes_after_it():
    plan = Scenario(planned(LINE)).keep(["B"]).move("D", "A").own_plan()
    assert job_order(plan) == list("DBAC") and plan.starts[1, 0] == 20


def test_the_rest_is_improved_around_a_pin():
    shop = dwoa.Instance([[4], [2], [3], [1]], job_names="ABCD", objective="flow-time")
    result = Scenario(planned(shop)).keep(["B"]).solve()
    assert job_order(result.schedule) == list("DCBA") and result.schedule.starts[1, 0] == 4


def test_two_pins_cannot_be_left_side_by_side_without_their_changeover():
    changeovers = np.zeros((4, 4))
    changeovers[0, 2] = 90
    pinned = Scenario(planned(LINE.replace(changeovers=changeovers))).keep(["A"]).keep(["C"])
    assert "and also B" in pinned.changes[-1] and len(pinned.instance.fixed) == 3
    dropped = pinned.drop_jobs(["B"])
    assert "C is no longer pinned" in dropped.changes[-1] and list(dropped.instance.fixed) == [0]


def test_a_pin_obeys_the_rules_that_a_begun_job_is_excused_from():
    pinned = Scenario(planned(LINE)).keep(["C"])
    assert steps(pinned.speed_up("Oven", -12.5), "C") == [(30, 40), (40, 62.5), (62.5, 72.5)]
    closed = pinned.breakdown("Oven", 45, 50)
    assert closed.changes[-1].endswith("C would be on Oven while it is closed")
    assert not closed.instance.fixed


def test_a_job_on_a_rack_with_no_limit_can_be_pinned():
    racked = LINE.replace(capacities={"Oven": None}).replace(times=[[1, 20, 1]] * 4)
    assert steps(Scenario(planned(racked)).keep(["D"]), "D") == [(3, 4), (4, 24), (24, 25)]


def test_an_own_order_is_the_plan_that_is_pinned_or_frozen():
    own = Scenario(planned(LINE)).use_order([3, 2, 1, 0])
    assert job_order(own.keep(["C"]).own_plan()) == list("DCBA")
    assert list(own.freeze(5).instance.fixed) == [3]


def test_a_drag_keeps_the_wait_that_lets_another_job_pass():
    """A waits for B to use the oven first. By the mere order it would not, and B is late."""
    times, dates = [[1, 9], [1, 1], [1, 1], [1, 1]], {"B": 3}
    shop = dwoa.Instance(
        times, job_names="ABCD", max_waits=[9], due_dates=dates, objective="tardiness"
    )
    starts = np.array([[0, 3], [1, 2], [2, 12], [3, 13]])
    timetable = timetable_of(shop.ticks, range(4), starts, 0 * starts, [0] * 4)
    scenario = Scenario(dwoa.Result(schedule=Schedule.of(shop, timetable), algorithm="x"))
    moved = scenario.move("D", "C").own_plan()
    assert job_order(moved) == list("ABDC") and (moved.value, moved.makespan) == (0, 14)
    assert scenario.overrun("A", 1, 1).old_plan().value == 0
    stored = scenario.with_change("move", job="D", before="C", line=None, plan=None)  # revision 1
    assert stored.own_plan().value == dwoa.evaluate(shop, list("ABDC")).value == 8


def dragged_about(seed):
    """Yields a plan, and that plan after a move; then with a job pinned, and so on."""
    rules = {*some_rules(seed, [*LINE_RULES, *SHOP_RULES, "lines"]), SHOP_RULES[seed % 4]}
    plant = random_plant(seed, 8, 3, GOALS[seed % 5], rules - {"deadlines", "first"})
    rng = np.random.default_rng(seed)
    scenario = Scenario(any_plan(plant, rng))
    for turn in range(4):
        job, before = rng.permutation(8)[:2].tolist()
        old = scenario.own_plan() or scenario.baseline.schedule
        with suppress(BrokenRule):
            scenario = scenario.move(job, before)
            yield scenario, old, job, before
        if turn == 1:
            scenario = scenario.keep([before])


@pytest.mark.parametrize("seed", range(12))
def test_a_drag_in_a_shop_moves_that_job_and_no_other(seed):
    for scenario, old, job, before in dragged_about(seed):
        new = scenario.own_plan()
        assert Referee(scenario.instance).judge(new) == new.value
        assert new.lines[job] == new.lines[before]
        assert new.sequence.index(job) < new.sequence.index(before)
        for line in range(new.instance.lines):
            was, now = (
                [
                    j
                    for j in plan.sequence
                    if plan.lines[j] == line and j != job and j not in new.instance.fixed
                ]
                for plan in (old, new)
            )
            assert was == now
        assert_is_stored_whole(scenario)
