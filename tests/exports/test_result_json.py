import pytest

import dwoa
from dwoa.exports.outputs import file_name
from dwoa.exports.run import Run
from dwoa.exports.run_file import parse_run_file, run_file
from dwoa.model.steps import rigid_timetable
from dwoa.store import runs
from tests.plants import GOALS, LINE_RULES, SHOP_RULES, random_plant, some_rules

ALWAYS_POSSIBLE = [
    r for r in (*LINE_RULES, *SHOP_RULES, "lines") if r not in ("forbidden", "deadlines")
]


def assert_comes_back(result):
    run = Run(result)
    for again in (parse_run_file(run_file(run)).result, runs.load_run(runs.save_run(run)).result):
        assert [part.tolist() for part in again.schedule.timetable] == [
            part.tolist() for part in result.schedule.timetable
        ]
        assert (again.value, again.lower_bound) == (result.value, result.lower_bound)
        assert [(*p, p.value) for p in again.history] == [(*p, p.value) for p in result.history]


@pytest.mark.parametrize("seed", range(20))
def test_any_plan_comes_back_from_a_run_file_and_from_the_store(seed):
    instance = random_plant(seed, 6, 3, GOALS[seed % 5], some_rules(seed, ALWAYS_POSSIBLE, 0.25))
    assert_comes_back(
        dwoa.solve(instance.replace(times=instance.times * 0.7), "edd", certify=False)
    )


def test_a_plan_that_waits_on_purpose_keeps_its_times():
    instance = dwoa.Instance([[2], [3]])
    waiting = dwoa.Schedule.of(instance, rigid_timetable(instance.ticks, [0, 1], [1, 9]))
    assert_comes_back(dwoa.Result(schedule=waiting, algorithm="own order"))


def test_a_timetable_that_breaks_a_rule_is_refused():
    instance = dwoa.Instance([[2], [3]], release_times=[0, 9])
    content = run_file(Run(dwoa.solve(instance, "edd", certify=False)))
    with pytest.raises(dwoa.InputError, match="J2 starts before its release"):
        parse_run_file(content.replace(b'"starts":[0,9]', b'"starts":[0,8]'))


def test_a_run_file_above_the_limit_for_tables_imports(baseline):
    note = "x" * 31 * 2**20
    assert parse_run_file(run_file(Run(baseline, note=note))).note == note


def test_a_download_is_not_named_like_the_uploaded_file(baseline):
    assert file_name(Run(baseline, "day_plan"), ".xlsx").startswith("day_plan-plan-20")
