import re
from datetime import datetime

import pytest

import dwoa
from dwoa.display import answer, timetable
from dwoa.display.hold_up import hold_ups
from dwoa.model.rules import RULES
from tests.plants import LINE_RULES, SHOP_RULES, random_plant, some_rules

MONDAY = datetime(2026, 3, 2, 6)


def plan(order=("Bun", "Rye"), **rules):
    """By hand: Bun runs 0–10 and 10–70, and Rye 40–70 and 70–90. Rye first ends after 110."""
    names = {"job_names": ["Rye", "Bun"], "machine_names": ["Mixer", "Oven"]}
    return dwoa.evaluate(dwoa.Instance([[30, 20], [10, 60]], unit="min", **names, **rules), order)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({}, "Ends after 90 min"),
        ({"start": MONDAY, "due_dates": [65, 70]}, "Ends Mon 07:30 · 1 job late by 25 min"),
        ({"due_dates": [65, 60]}, "Ends after 90 min · 2 jobs late by 35 min in all"),
        ({"due_dates": [90, None]}, "Ends after 90 min · no job late"),
        ({"objective": "flow-time"}, "Ends after 90 min · total lead time 160 min"),
        ({"objective": "cost", "running_costs": [0, 2]}, "Ends after 90 min · cost 160"),
        ({"start": MONDAY, "release_times": [7 * 1440, 0]}, "Ends Mon 9 Mar 06:50"),
    ],
)
def test_the_headline_gives_the_end_the_late_jobs_and_the_goal(rules, words):
    assert answer.headline(plan(**rules)) == words


def test_thirds_of_an_hour_are_given_in_minutes():
    instance = dwoa.Instance([[2]], unit="h", start=MONDAY, due_dates=["2026-03-02 06:40"])
    assert answer.headline(dwoa.evaluate(instance, [0])).endswith("late by 1 h 20 min")


def test_the_gain_names_what_gets_worse_too():
    assert answer.gain(plan(due_dates=[50, 110])) == (
        "Against the order in the file (ends after 110 min, no job late), "
        "this plan ends 20 min (18.2 %) sooner and has 1 more late job."
    )


def test_a_weighted_gain_says_that_it_is_weighted():
    weighted = plan(objective="tardiness", due_dates=[90, 70], weights=[1, 3])
    assert answer.gain(weighted).endswith("cuts weighted total lateness by 120 min.")
    assert answer.saving(weighted) == 120


def test_a_file_order_that_breaks_a_rule_is_no_yardstick():
    schedule = plan(deadlines={"Bun": 70})
    assert answer.saving(schedule) is None
    assert answer.gain(schedule).endswith("breaks a rule: Bun would end after its deadline.")


def test_the_rules_line_has_every_rule_and_claims_no_other():
    instance = random_plant(1, 5, 3, "makespan", [*LINE_RULES, *SHOP_RULES, "lines"])
    instance = instance.replace(max_waits=[1, 1])
    words = answer.rules_obeyed(instance)
    assert len(instance.rules) > 10
    assert all(RULES[rule].words in words for rule in instance.rules)
    assert "no waiting" not in words
    assert "no waiting between machines" in answer.rules_obeyed(plan().instance)


@pytest.mark.parametrize(
    ("rules", "cause", "remedy"),
    [
        ({}, "It waits for Oven, which has Bun until Mon 07:10.", "machine"),
        (
            {"changeovers": [[[0, 0], [50, 0]], [[0, 0], [0, 0]]]},
            "Mixer, which has Bun until Mon 06:10 and then needs a changeover of 50 min.",
            "machine",
        ),
        ({"downtime": [("Oven", 80, 120)]}, "Oven, which is closed from Mon 07:20 until", "hours"),
        (
            {"downtime": [("Oven", 50, 200)], "due_dates": [60, None]},
            "Since its due date, Oven was closed for 140 min.",
            "machine",
        ),
        ({"release_times": [45, 0]}, "cannot start before Mon 06:45 and takes 50 min", "date"),
        ({"due_dates": [40, None]}, "It takes 50 min, so even with the plant to itself", "date"),
        ({"due_dates": [-5, None]}, "due before the plan starts", "date"),
        ({"capacities": [1, 2], "due_dates": [55, None]}, "Mixer, which has Bun until", "machine"),
    ],
)
def test_a_late_job_says_what_holds_it_up(rules, cause, remedy):
    (reason,) = hold_ups(plan(**{"start": MONDAY, "due_dates": [80, None]} | rules), [0])
    assert cause in reason.cause
    assert reason.remedy == remedy


def test_under_any_rules_a_job_only_waits_for_one_that_is_ahead_of_it_on_that_machine():
    named = 0
    for seed in range(60):
        rules = some_rules(seed, ["changeovers", "release_times", "shifts", *SHOP_RULES, "lines"])
        schedule = dwoa.evaluate(random_plant(seed, 6, 3, "tardiness", rules), range(6))
        late = timetable.late_jobs(schedule)
        for job, reason in zip(late, hold_ups(schedule, late), strict=True):
            if found := re.search(r"M(\d), which has J(\d)", reason.cause):
                machine, ahead = (int(number) - 1 for number in found.groups())
                assert schedule.ends[ahead, machine] <= schedule.starts[job, machine]
                assert schedule.lines[ahead] == schedule.lines[job]
                named += 1
    assert named > 30
