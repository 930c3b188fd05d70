"""Freezing, what goes wrong in a day, moves and pins."""

import itertools
import math
from contextlib import suppress

import numpy as np
import pytest

import dwoa
from dwoa import Scenario
from dwoa.model.errors import BrokenRule
from dwoa.scenarios.comparison import job_order, moved_jobs
from dwoa.scenarios.fewest_moves import with_fewest_moves
from dwoa.scenarios.plan import Plan
from tests.plants import GOALS, LINE_RULES, SHOP_RULES, Referee, random_plant, some_rules
from tests.scenarios.test_changes import assert_is_stored_whole, planned

# In this order A takes 0–10–30–40, B 20–30–40–50, C 30–40–60–70 and D 50–60–70–80.
LINE = dwoa.Instance(
    [[10, 20, 10], [10, 10, 10], [10, 20, 10], [10, 10, 10]],
    job_names="ABCD",
    machine_names=["Mixer", "Oven", "Packer"],
    unit="min",
)


def steps(scenario, job):
    fixed = scenario.instance.fixed[scenario.instance.job_names.find(job)]
    return list(zip(fixed["starts"], fixed["ends"], strict=True))


@pytest.mark.parametrize("freeze_first", [True, False])
def test_what_has_begun_stays_put_when_a_machine_is_slowed(freeze_first):
    baseline = planned(LINE)
    scenario = Scenario(baseline)
    if freeze_first:
        scenario = scenario.freeze(30).speed_up("Oven", -50)
    else:
        scenario = scenario.speed_up("Oven", -50).freeze(30)
    new = scenario.solve().schedule
    assert np.array_equal(new.starts[:2], baseline.schedule.starts[:2])
    assert np.array_equal(new.ends[:2], baseline.schedule.ends[:2])
    assert new.starts[2:].min() >= 30 and new.ends[2, 1] - new.starts[2, 1] == 30
    assert not scenario.held


@pytest.mark.parametrize("freeze_first", [True, False])
def test_a_breakdown_pauses_the_step_under_way_and_holds_the_next_job(freeze_first):
    scenario = Scenario(planned(LINE))
    if freeze_first:
        scenario = scenario.freeze(25).breakdown("Oven", 25, 40)
    else:
        scenario = scenario.breakdown("Oven", 25, 40).freeze(25)
    assert steps(scenario, "A") == [(0, 10), (10, 45), (45, 55)]
    assert steps(scenario, "B") == [(20, 30), (45, 55), (55, 65)]
    assert [held[:3] for held in scenario.held] == [("A", "Oven", 15), ("B", "Oven", 15)]
    assert scenario.held[1].words == "B is held at Oven, and ends 15 min later."
    assert steps(scenario.add_line(), "A") == steps(scenario, "A")
    again = Scenario(scenario.solve()).freeze(26).add_line()
    assert steps(again, "A") == steps(scenario, "A") and not again.held


def test_an_overrun_holds_the_next_job_until_the_changeover_is_done():
    shop = LINE.replace(changeovers=np.full((4, 4), 2), deadlines={"B": 55})
    scenario = Scenario(planned(shop)).freeze(25).overrun("A", "Oven", 4.5)
    assert steps(scenario, "A") == [(0, 10), (10, 34.5), (34.5, 44.5)]
    assert steps(scenario, "B") == [(22, 32), (36.5, 46.5), (46.5, 56.5)]
    (held,) = scenario.held
    assert held.words == "B is held at Oven, and ends 4.5 min later, after its deadline."


def test_a_job_takes_a_free_place_or_another_oven_rather_than_wait():
    frozen = Scenario(planned(LINE)).freeze(25)
    placed = frozen.overrun("A", "Oven", 30).add_place("Oven")
    assert steps(placed, "B")[1] == (30, 40) and placed.instance.fixed[1]["places"][1] == 1
    other = frozen.add_alternative("Oven", "New", 50).breakdown("Oven", 30, 90)
    assert steps(other, "B") == [(20, 30), (30, 30), (30, 35), (40, 50)]


def test_a_job_whose_material_is_late_has_not_begun_after_all():
    scenario = Scenario(planned(LINE)).freeze(25).late_delivery("B", 70)
    assert list(scenario.instance.fixed) == [0] and scenario.solve().schedule.starts[1, 0] >= 70


@pytest.mark.parametrize("seed", range(60))
def test_begun_jobs_never_collide_and_wait_only_for_a_reason(seed):
    rules = some_rules(seed, [*LINE_RULES, *SHOP_RULES, "lines"])
    rules = set(rules) - {"forbidden", "deadlines", "first", "frozen_until"}
    plant, rng = random_plant(seed, 7, 3, GOALS[seed % 5], rules), np.random.default_rng(seed)
    old = planned(plant).schedule
    now = int(old.starts[old.sequence[4], 0]) + 1
    frozen = Scenario(planned(plant)).freeze(now)
    begun = list(frozen.instance.fixed)
    assert sorted(begun) == np.flatnonzero(old.starts[:, 0] < now).tolist() and not frozen.held
    assert np.array_equal(frozen.old_plan().ends[begun], old.ends[begun])

    broken = int(rng.integers(3))
    scenario = frozen.breakdown(broken, now, now + 3)
    job = old.sequence[3]
    for machine in np.flatnonzero((old.places[job] >= 0) & (old.ends[job] >= now))[:1]:
        scenario = scenario.overrun(job, int(machine), 2)
    new, referee = scenario.old_plan(), Referee(scenario.instance)
    assert_is_stored_whole(scenario)
    assert (new.starts[begun, 0] == old.starts[begun, 0]).all()
    held, rows = {held.job for held in scenario.held}, list(zip(*new.steps[:6], strict=True))
    for turn, (job, machine, line, place, start, end) in enumerate(rows):
        if job not in begun or old.places[job, machine] < 0:
            continue
        open_hours = sum(referee.is_open(machine, hour) for hour in range(start, end))
        assert open_hours == scenario.instance.times[job, machine]
        assert start >= old.starts[job, machine]
        before = rows[turn - 1]
        follows = turn and before[1:4] == (machine, line, place) and referee.capacities[machine]
        if follows:
            assert referee.is_ready(machine, before[0], before[5], job, start)
        arrived = max([old.starts[job, machine], *new.ends[job, :machine]])
        assert start == arrived or plant.job_names[job] in held
        for sooner in range(arrived, start):
            is_free = not follows or referee.is_ready(machine, before[0], before[5], job, sooner)
            fits = referee.fits(machine, sooner, sooner + open_hours)
            assert not (is_free and fits)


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


@pytest.mark.parametrize("seed", range(15))
def test_among_equally_good_plans_the_fewest_jobs_move(seed):
    rules = {"lines"} if seed % 3 == 0 else {"changeovers", "release_times"}
    plant = random_plant(seed, 4 if "lines" in rules else 5, 2, GOALS[1 + seed % 2], rules)
    old, plans = planned(plant).schedule, []
    for order in itertools.permutations(range(plant.num_jobs)):
        for lines in itertools.product(range(plant.lines), repeat=plant.num_jobs):
            with suppress(BrokenRule):
                plans.append(dwoa.evaluate(plant, order, lines))
    least = min(plan.value for plan in plans)
    best = sorted((p for p in plans if p.value == least), key=lambda p: len(moved_jobs(old, p)))
    found = with_fewest_moves(best[-1], Plan.of(old), lambda: False)
    assert found.value == least and len(moved_jobs(old, found)) == len(moved_jobs(old, best[0]))


def test_a_long_plan_that_needs_two_moves_makes_no_more():
    shop = dwoa.Instance([[1]] * 40, due_dates={20: 1, 30: 2}, objective="tardiness")
    shuffled = dict.fromkeys([20, 30, *np.random.default_rng(0).permutation(40).tolist()])
    old = planned(shop).schedule
    found = with_fewest_moves(dwoa.evaluate(shop, shuffled), Plan.of(old), lambda: False)
    assert found.value == 0 and moved_jobs(old, found) == ["J21", "J31"]


def test_a_job_on_a_rack_with_no_limit_can_be_pinned():
    racked = LINE.replace(capacities={"Oven": None}).replace(times=[[1, 20, 1]] * 4)
    assert steps(Scenario(planned(racked)).keep(["D"]), "D") == [(3, 4), (4, 24), (24, 25)]


def test_an_own_order_is_the_plan_that_is_pinned_or_frozen():
    own = Scenario(planned(LINE)).use_order([3, 2, 1, 0])
    assert job_order(own.keep(["C"]).own_plan()) == list("DCBA")
    assert list(own.freeze(5).instance.fixed) == [3]
