import pytest

from dwoa import InputError, benchmark
from dwoa.store import study_runs
from dwoa.store.database import connect
from dwoa.store.study_runs import StudyRun
from dwoa.studies.plan import Contender, Plan, RunBudget
from dwoa.studies.plan_file import parse_parameters, read_plan
from dwoa.studies.runner import save_plan, stored_plan, stored_study
from dwoa.studies.variants import parse_rules, spell_rules

PLAIN = {"instances": '["ta001"]', "algorithms": '["neh"]', "seeds": "2", "iterations": "5"}


@pytest.fixture
def plan(tmp_path):
    def read(**changes):
        lines = [f"{key} = {value}" for key, value in (PLAIN | changes).items()]
        (tmp_path / "trial.toml").write_text("\n".join(lines))
        return read_plan(tmp_path / "trial.toml")

    return read


def test_instances_are_benchmarks_ranges_and_files_beside_the_plan(plan, tmp_path):
    for name in ("north", "south"):
        (tmp_path / f"{name}.csv").write_text("1,2\n3,4\n5,6\n")
    names = plan(instances='["Ta9..ta011", "ta10", "*.csv"]').instances
    assert list(names) == ["ta009", "ta010", "ta011", "north", "south"]


def test_an_algorithm_may_have_its_own_parameters_label_and_budget(plan):
    entries = '["dwoa", {name="dwoa", parameters={d=3}}, {name="dwoa", label="x", time_limit=2}]'
    plain, tuned, timed = plan(algorithms=entries).contenders
    assert (plain.label, tuned.label, timed.label) == ("dwoa", "dwoa d=3", "x")
    assert (tuned.parameters, tuned.budget) == ({"d": 3}, RunBudget(iterations=5))
    assert timed.budget == RunBudget(time_limit=2)


@pytest.mark.parametrize("version", [1, 2])
def test_each_version_of_the_format_is_read(plan, version):
    assert plan(format=version).instances["ta001"].fingerprint == benchmark("ta001").fingerprint


def test_the_goal_and_rules_are_laid_on_every_instance_and_survive_the_store(plan):
    written = plan(
        instances='["ta001", "ta011"]',
        algorithms='["edd"]',
        objective='"tardiness"',
        due_dates="900",
        lines="3",
        max_waits="10",
        capacities="{M2 = inf}",
        start="2026-03-02T06:00:00",
        downtime='[["all", 5, 9], ["M1", 2026-03-02T08:00:00, 2026-03-02T09:00:00]]',
        shifts='[{days = "Mon-Sun", start = 06:00:00, end = "06:00"}]',
    )
    save_plan(written)
    with connect() as connection:
        stored = stored_plan(connection, stored_study("trial"))
    assert parse_rules(spell_rules(stored.rules)) == stored.rules == written.rules
    for instance in stored.instances.values():
        assert (instance.objective, instance.lines) == ("tardiness", 3)
        assert instance.due_dates.tolist() == [900] * 20
        assert instance.max_waits.tolist() == [10] * (instance.num_machines - 1)
        assert instance.capacities[:3] == (1, None, 1)
        assert instance.downtime == ((None, 5, 9), (0, 120, 180))


def test_a_study_has_one_goal():
    plain = benchmark("ta001")
    instances = {"a": plain, "b": plain.replace(objective="flow-time")}
    with pytest.raises(InputError, match=r"one goal.* a is makespan.* b is flow-time"):
        Plan("mixed", instances, [Contender("edd", "edd")], [0])


def test_an_algorithm_that_refuses_every_instance_is_refused_before_any_run(plan):
    with pytest.raises(InputError, match=r"neh cannot plan with several lines.*These can: auto"):
        save_plan(plan(lines="2"))


def test_a_budget_can_grow_with_the_instance():
    instance = benchmark("ta111")
    assert RunBudget(ms_per_operation=0.1).seconds(instance) == 1
    assert RunBudget(ms_per_operation=0.1, time_limit=0.5).seconds(instance) == 0.5


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"instances": '["ta999"]'}, "ta999"),
        ({"instances": "[]"}, "at least one instance"),
        ({"instances": "[1]"}, "names in quotes"),
        ({"instances": '["ta010..ta001"]'}, "must rise"),
        ({"algorithms": '["magic"]'}, "no algorithm 'magic'"),
        ({"algorithms": '["neh", "neh"]'}, "'neh' 2 times"),
        ({"algorithms": '[{name="dwoa", parameters={threads=9}}]'}, "no parameter 'threads'"),
        ({"algorithms": '[{name="dwoa", d=9}]'}, "unknown key, 'd'"),
        ({"seeds": "0"}, "seeds must be"),
        ({"seeds": "[1, 1]"}, "seed 1 2 times"),
        ({"iterations": "-1"}, "iterations must be"),
        ({"time_limit": "nan"}, "time_limit must be"),
        ({"sedes": "3"}, "unknown key, 'sedes'"),
        ({"imports": '["absent.py"]'}, "absent.py"),
        ({"imports": '["no_such_module"]'}, "No module named"),
        ({"format": "3"}, "Update DWOA"),
        ({"objective": '"speed"'}, "no objective 'speed'"),
        ({"objective": '"tardiness"'}, "do not fit ta001.*needs due dates"),
        ({"lines": "0"}, "number of lines must be"),
        ({"max_waits": "[1, 2]"}, "Give 4 waits"),
        ({"downtime": "5"}, "Give downtime as a list"),
        ({"name": "= ="}, "not valid TOML"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(plan, changes, cause):
    with pytest.raises(InputError, match=cause):
        plan(**changes)


def test_typed_parameters_are_values_and_never_code():
    assert parse_parameters('d = 3, size = "n/2"') == {"d": 3, "size": "n/2"}
    with pytest.raises(InputError, match="cannot be read"):
        parse_parameters("d = print(1)")


@pytest.fixture
def begun(plan):
    save_plan(plan())
    with connect() as connection:
        study_runs.add_runs(connection, stored_study("trial").id, [StudyRun("ta001", "neh", 1, 9)])


def test_a_study_can_grow_and_keep_its_runs(plan, begun):
    save_plan(plan(instances='["ta001..ta002"]', algorithms='["sdh", "neh"]', seeds="3"))
    assert (stored_study("trial").done, stored_study("trial").planned) == (1, 12)


@pytest.mark.parametrize(
    "changes", [{"iterations": "6"}, {"seeds": "1"}, {"instances": '["ta002"]'}], ids=str
)
def test_runs_of_different_plans_are_never_mixed(plan, begun, changes):
    with pytest.raises(InputError, match="--restart"):
        save_plan(plan(**changes))
    assert stored_study("trial").done == 1
    save_plan(plan(**changes), restart=True)
    assert stored_study("trial").done == 0
