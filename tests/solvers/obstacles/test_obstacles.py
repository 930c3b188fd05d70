import math
import threading
from datetime import datetime

import numpy as np
import pytest

import dwoa
from dwoa.solvers.obstacles import clash
from dwoa.solvers.obstacles.plain import plain_obstacle
from tests.plants import (
    LINE_RULES,
    SHOP_RULES,
    best_over_orders,
    best_over_starts,
    random_plant,
    some_rules,
)

NO = math.inf
DAYS = {"shifts": [dwoa.Shift("Mon-Fri", "08:00", "16:00")], "start": datetime(2026, 3, 2, 8)}


@pytest.fixture(autouse=True)
def time_to_shrink(monkeypatch):
    """So that a busy machine gives the same answers."""
    monkeypatch.setattr(clash, "_SECONDS", 60)


def bakery(times, **rules):
    names = ["Rye", "Bun", "Pie", "Tart", "Roll"][: len(times)]
    machines = ["Mixer", "Oven", "Packer"][: len(times[0])]
    return dwoa.Instance(times, job_names=names, machine_names=machines, unit="h", **rules)


def refusal(instance, *algorithm, **settings):
    with pytest.raises(dwoa.NoSchedule) as caught:
        dwoa.solve(instance, *algorithm, threads=1, **settings)
    return caught.value


def stays(start, end):
    return {"starts": [start], "ends": [end]}


@pytest.mark.parametrize(
    ("instance", "words", "jobs", "rules"),
    [
        (
            bakery([[4, 5], [1, 1], [9, 1]], **DAYS),
            "Rye takes 9 h, and the longest open stretch is 8 h. Likewise for Pie.",
            "Rye Pie",
            "shifts",
        ),
        (
            bakery([[1, 9], [7, 7]], max_waits=[24], **DAYS),
            "Rye takes 9 h on Oven, and the longest open stretch there is 8 h.",
            "Rye",
            "shifts",
        ),
        (
            bakery([[7, 7]], max_waits=[2], **DAYS),
            "never open in such a way that Rye can pass them within its allowed waits",
            "Rye",
            "shifts",
        ),
        (
            bakery([[1, 1], [2, 3]], release_times=[0, 4], deadlines=[None, 10], **DAYS),
            "Even alone, Bun ends Tue 13:00 at the soonest, which is 19 h past its deadline.",
            "Bun",
            "release_times deadlines shifts",
        ),
        (
            bakery([[5, 5], [2, 3], [1, 1]], first=["Rye"], deadlines={"Bun": 12}),
            "next after the pinned Rye, Bun ends after 13 h at the soonest, which is 1 h past",
            "Rye Bun",
            "first deadlines",
        ),
        (
            bakery([[1, 4], [1, 4], [1, 1], [1, 4]], deadlines=[12, 12, 12, 12]),
            "Rye, Bun and Tart need 12 h on Oven, where only 11 h can be had in time.",
            "Rye Bun Tart",
            "deadlines",
        ),
        (
            bakery([[3], [3], [1]], fixed={"Rye": stays(0, 3), "Bun": stays(2, 5)}),
            "Rye and Bun must both stay put, but they collide on Mixer.",
            "Rye Bun",
            "fixed",
        ),
        (
            bakery([[1]] * 3, first=[0, 1], changeovers=[[0, NO, 0], [0, 0, 0], [0, 0, 0]]),
            "Bun is pinned right after Rye, but may not follow it.",
            "Rye Bun",
            "first forbidden_changeovers",
        ),
        (
            bakery([[1]] * 3, changeovers=[[0, NO, 0], [NO, 0, NO], [0, NO, 0]]),
            "No other job may directly follow or precede Bun.",
            "Bun",
            "forbidden_changeovers",
        ),
        (
            bakery([[1]] * 4, families="NNNP", family_changeovers=[[NO, 0], [0, 0]]),
            "Only 1 job may directly follow the 3 jobs of the family N, and only 1 of those 3 can",
            "Rye Bun Pie",
            "forbidden_changeovers",
        ),
    ],
)
def test_a_plain_obstacle_is_named_without_a_search(instance, words, jobs, rules):
    error = refusal(instance, "edd")
    assert error.proven and str(error).startswith("No plan exists.") and words in str(error)
    assert (error.jobs, error.rules) == (tuple(jobs.split()), tuple(rules.split()))


def harder(instance, seed):
    """Random plants are seldom impossible, and never by their shifts."""
    if instance.shifts and seed % 2:
        hours = ("08:00", "12:00"), ("09:00", "15:00")
        shifts = [dwoa.Shift("Mon-Sun", *hours[0], machines=[0]), dwoa.Shift("Mon-Sun", *hours[1])]
        return instance.replace(shifts=shifts)
    return instance


def test_no_obstacle_is_seen_on_a_line_that_has_a_plan():
    seen = 0
    for seed in range(500):
        rules = some_rules(seed, (*LINE_RULES, "lines", "deadlines", "forbidden"))
        instance = harder(random_plant(seed, 2 + seed % 3, 1 + seed % 4, "makespan", rules), seed)
        if plain_obstacle(instance, lambda: False):
            seen += 1
            assert best_over_orders(instance) is None, seed
    assert seen > 80


def test_no_obstacle_is_seen_in_a_shop_that_has_a_plan():
    seen = 0
    for seed in range(200):
        rules = some_rules(seed, (*LINE_RULES, *SHOP_RULES, "lines", "deadlines"), 0.4)
        jobs = 2 if {"shifts", "max_waits"} & set(rules) else 3  # or the search takes seconds
        instance = harder(random_plant(seed, jobs, 2 + seed % 3, "makespan", rules), seed)
        if instance.ticks.overtaking and plain_obstacle(instance, lambda: False):
            seen += 1
            assert best_over_starts(instance, 40 if instance.shifts else 22) is None, seed
    assert seen > 20


def test_no_obstacle_is_seen_once_part_of_a_plan_is_fixed():
    for seed in range(150):
        rules = some_rules(seed, (*LINE_RULES, "lines"), 0.4)
        instance = random_plant(seed, 4, 2, "makespan", rules)
        try:
            plan = dwoa.solve(instance, "edd", certify=False).schedule
        except dwoa.NoSchedule:
            continue
        rows = {"starts": plan.starts, "ends": plan.ends, "line": plan.lines}
        fixed = {job: {key: row[job] for key, row in rows.items()} for job in (seed % 3, 3)}
        tight = instance.replace(fixed=fixed, deadlines=plan.ends[:, -1])
        assert plain_obstacle(tight, lambda: False) is None, seed


def hidden_clash():
    """Two jobs whose changeover is too long for their deadlines, among ten that do no harm."""
    changeovers = np.zeros((12, 12))
    changeovers[[4, 9]] = 5
    deadlines = {4: 10, 9: 10, 2: 60, 7: 70}
    return dwoa.Instance(
        [[2, 2]] * 12, changeovers=changeovers, deadlines=deadlines, downtime=[(0, 30, 31)]
    )


def test_a_proof_is_shrunk_to_the_jobs_and_rules_that_clash():
    error = refusal(hidden_clash())
    assert (error.proven, error.jobs) == (True, ("J5", "J10"))
    assert error.rules == ("changeovers", "deadlines")
    assert "no way for J5 and J10 to obey the changeovers and the deadlines" in str(error)


def test_jobs_that_link_others_are_not_taken_out_to_make_a_clash():
    """Each of two pairs leads nowhere else, and only one of them can end the order."""
    changeovers = np.zeros((9, 9))
    changeovers[[1, 2, 5, 6]] = NO
    changeovers[[1, 2, 5, 6], [2, 1, 6, 5]] = 0
    error = refusal(dwoa.Instance([[1, 2]] * 9, changeovers=changeovers))
    assert (error.proven, error.jobs) == (True, ("J2", "J3", "J6", "J7"))


def test_the_jobs_named_after_a_proof_have_no_plan_by_themselves():
    shrunk = 0
    for seed in range(200):
        rules = ["deadlines", *some_rules(seed, ("changeovers", "release_times", "downtime"), 0.6)]
        instance = random_plant(seed, 5, 3, "makespan", rules)
        if not plain_obstacle(instance, lambda: False) and best_over_orders(instance) is None:
            error = refusal(instance)
            assert error.proven and best_over_orders(instance.select(error.jobs)) is None
            shrunk += len(error.jobs) < 5
    assert shrunk > 10


def test_a_few_jobs_that_clash_in_a_large_plant_are_proven_to_after_the_search_gave_up():
    """Either order of the two takes 12 h, but no machine is overloaded."""
    times = [[1, 1, 1]] * 40 + [[4, 1, 4], [2, 4, 2]]
    deadlines = {40: 61, 41: 61, **{job: 200 + job for job in range(40)}}
    instance = dwoa.Instance(times, release_times={40: 50, 41: 50}, deadlines=deadlines)
    error = refusal(instance, iterations=0)
    assert (error.proven, error.jobs) == (True, ("J41", "J42"))
    assert dwoa.solve(instance.replace(deadlines=deadlines | {40: 62, 41: 62}), iterations=3)


def test_a_clash_in_a_shop_is_shrunk_too():
    error = refusal(hidden_clash().select([1, 2, 4, 9]).replace(max_waits=[1]))
    assert (error.proven, error.jobs) == (True, ("J5", "J10"))


def test_a_search_that_is_stopped_claims_no_proof():
    stop = threading.Event()
    stop.set()
    error = refusal(hidden_clash(), stop=stop)
    assert not error.proven and "found in time, though one may exist" in str(error)
    assert (error.jobs, error.rules) == (("J10",), ("deadlines",))
