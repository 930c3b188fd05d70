"""Jobs that have begun, when things go wrong."""

import itertools
import math
from contextlib import suppress

import numpy as np
import pytest

import dwoa
from dwoa import Scenario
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
    assert scenario.changes[-1].endswith("B has not begun after all, and is planned again")
    assert list(scenario.instance.fixed) == [0] and scenario.solve().schedule.starts[1, 0] >= 70


def test_a_job_does_not_wait_for_its_turn_behind_one_that_is_stuck():
    ovens = dwoa.Instance([[20, 0, 10], [0, 30, 10]], job_names="AB", alternatives=[[0, 1]])
    stuck = Scenario(planned(ovens)).freeze(5).breakdown(0, 5, 105)
    assert steps(stuck, "B")[2] == (30, 40) and [held.job for held in stuck.held] == ["A"]

    stored = Scenario(planned(ovens)).with_change("freeze", at=5, plan=None)  # by revision 1
    stored = stored.with_change("breakdown", machine="M1", start=5, end=105)
    assert steps(stored, "B")[2] == (130, 140)


def test_a_breakdown_says_that_it_stops_every_line_and_place():
    plant = Scenario(planned(LINE)).add_line().add_place("Oven")
    assert "Oven is down in all its places on every line" in plant.breakdown(1, 0, 9).changes[-1]


def least_delay(instance, old, now, jobs):
    """By trying every turn and place, in whole hours, for the steps that start from `now` on."""
    referee = Referee(instance.replace(fixed=None))  # which would excuse them their changeovers
    changeovers, arrivals = referee.changeovers, {tuple(0 for _ in jobs)}

    def serve(turns, last, arrival):
        for job, was_on, at, place in turns:
            time = int(instance.times[job, at])
            start = max(arrival[job], int(old.starts[job, was_on]))
            before = referee.capacities[at] and last.get((old.lines[job], at, place))
            if before and changeovers is not None and math.isinf(changeovers[at, before[0], job]):
                return None
            while not referee.fits(at, start, start + time) or (
                before and not referee.is_ready(at, *before, job, start)
            ):
                start += 1
            arrival[job] = start + time
            last[old.lines[job], at, place] = job, start + time
        return tuple(arrival.values())

    for stage in referee.stages:
        visits = [(job, at) for job in jobs for at in stage if old.places[job, at] >= 0]
        visits.sort(key=lambda visit: (old.starts[visit], old.ends[visit]))
        last, ended, choices = {}, {}, []
        for job, at in visits:
            if old.starts[job, at] < now:
                end, work = int(old.starts[job, at]), instance.times[job, at]
                while work:
                    end, work = end + 1, work - referee.is_open(at, end)
                ended[job], last[old.lines[job], at, old.places[job, at]] = end, (job, end)
                continue
            machines = [m for m in stage if instance.times[job, m] or m == at]
            places = [(m, p) for m in machines for p in range(referee.capacities[m] or 1)]
            choices.append([(job, at, *place) for place in places])
        orders = itertools.permutations(choices) if instance.ticks.overtaking else [choices]
        arrivals = {
            serve(turns, dict(last), dict(zip(jobs, arrival, strict=True)) | ended)
            for order in orders
            for turns in itertools.product(*order)
            for arrival in arrivals
        } - {None}
    delays = (np.maximum(np.array(ends) - old.ends[jobs, -1], 0).sum() for ends in arrivals)
    return min(delays, default=None)


def after_mishaps(scenario, old, now, rng):
    """A breakdown, an overrun and a late delivery, each perhaps, from `now` on."""
    under_way = [job for job in old.sequence if old.starts[job, 0] < now < old.ends[job, -1]]
    if rng.random() < 0.7:
        begins = now + int(rng.integers(2))
        scenario = scenario.breakdown(
            int(rng.integers(3)), begins, begins + int(rng.integers(1, 7))
        )
    for job in rng.permutation(under_way)[:2].tolist():
        machines = np.flatnonzero((old.places[job] >= 0) & (old.ends[job] > now))
        if rng.random() < 0.15:
            scenario = scenario.late_delivery(job, now + int(rng.integers(4)))
        elif len(machines):
            scenario = scenario.overrun(job, int(rng.choice(machines)), int(rng.integers(1, 4)))
    return scenario


def any_plan(plant, rng):
    """An order at random, without the forbidden changeovers if they leave none."""
    for _ in range(20):
        with suppress(dwoa.NoSchedule):
            return planned(plant, rng.permutation(plant.num_jobs))
    return planned(plant.replace(changeovers=None))


def a_bad_day(seed, share=0.4):
    """Yields a scenario, the plan that it froze and the time; and then the same later on."""
    rules = set(some_rules(seed, [*LINE_RULES, *SHOP_RULES, "lines"], share))
    plant = random_plant(
        seed, 7, 3, GOALS[seed % 5], rules - {"deadlines", "first", "frozen_until"}
    )
    rng = np.random.default_rng(seed)
    scenario, now = Scenario(any_plan(plant, rng)), 0
    for position in (3, 5):
        if old := scenario.old_plan():  # none if it now has a forbidden changeover
            now = max(now, int(old.starts[old.sequence[position], 0])) + 1
            frozen = scenario.freeze(now, dwoa.Result(schedule=old, algorithm="x"))
            assert not frozen.held
            scenario = after_mishaps(frozen, old, now, rng)
            yield scenario, old, now


def delay_of_begun_jobs(scenario, old, now):
    """Theirs, once we have seen that they stay put, never collide and are named if they wait."""
    instance, referee = scenario.instance, Referee(scenario.instance)
    started = [job for job in old.sequence if old.starts[job, 0] < now]
    begun = [job for job in started if referee.releases[job] < now]
    assert set(instance.fixed) == set(begun)
    plan, waits = {}, set()
    for job in begun:
        fixed, visits, arrival = instance.fixed[job], {}, 0
        assert (fixed["line"], fixed["starts"][0]) == (old.lines[job], old.starts[job, 0])
        for stage in referee.stages:
            used = [at for at in stage if fixed["places"][at] >= 0]
            was = [at for at in stage if old.places[job, at] >= 0]
            for at, was_on in zip(used, was, strict=True):
                start, end = int(fixed["starts"][at]), int(fixed["ends"][at])
                work = sum(referee.is_open(at, hour) for hour in range(start, end))
                ready = max(arrival, old.starts[job, was_on])
                assert work == instance.times[job, at] and start >= ready
                if old.starts[job, was_on] < now:
                    assert (at, start) == (was_on, old.starts[job, at])
                else:
                    assert end - start == work
                if start > ready or end - start > max(
                    work, old.ends[job, was_on] - old.starts[job, was_on]
                ):
                    waits.add(instance.job_names[job])
                visits[at], arrival = (fixed["places"][at], start, end), end
        plan[job] = fixed["line"], None, arrival, visits
    assert waits == {held.job for held in scenario.held}
    assert all(left <= comes for _, _, left, _, comes in referee.successions(plan))
    return begun, sum(max(plan[job][2] - old.ends[job, -1], 0) for job in begun)


@pytest.mark.parametrize("seed", range(16))
def test_begun_jobs_wait_as_little_as_they_can(seed):
    for scenario, old, now in a_bad_day(seed):
        begun, delay = delay_of_begun_jobs(scenario, old, now)
        if scenario.held and sum(old.ends[begun, -1] >= now) <= 4:  # more would take minutes
            assert least_delay(scenario.instance, old, now, begun) in (delay, None)
        if scenario.old_plan():
            assert_is_stored_whole(scenario)
