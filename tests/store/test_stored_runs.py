import subprocess
import sys

import pytest

import dwoa
from dwoa.exports.outputs import OUTPUTS
from dwoa.exports.run_file import run_file
from dwoa.store import runs
from dwoa.store.database import StoreError, connect
from dwoa.store.run_list import find_run, list_runs, list_scenarios

# One run ends; a second is held up while it solves, or in the middle of writing its result.
VICTIM = """
import sys, time, dwoa
from dwoa.store import runs

def hang(*_):
    print("ready", flush=True)
    time.sleep(600)

result = dwoa.Result(schedule=dwoa.evaluate(dwoa.Instance([[1, 2]]), [0]), algorithm="neh")
runs.record(lambda: result, result.instance, "neh", {}, "whole")
write = runs._write
runs._write = lambda *arguments: hang(write(*arguments))
work = hang if sys.argv[1] == "solve" else lambda: result
runs.record(work, result.instance, "neh", {}, "broken")
"""


def stored(result, name=""):
    return runs.record(lambda: result, result.instance, "auto", {}, name).id


def instances_in_store():
    with connect() as connection:
        return connection.execute("SELECT count(*) FROM instances").fetchone()[0]


def test_a_scenario_comes_back_whole(what_if):
    assert run_file(runs.load_run(runs.save_run(what_if))) == run_file(what_if)


def test_ids_are_long_and_unrelated(baseline):
    first, second = (int(stored(baseline), 16) for _ in range(2))
    assert (first ^ second).bit_count() > 30


@pytest.mark.parametrize("run_id", ["", "%", "' OR 1=1 --", "\x00"])
def test_an_unknown_id_finds_nothing(baseline, run_id):
    stored(baseline)
    assert runs.load_run(run_id) is None and find_run(run_id) is None


def test_pins_given_to_solve_are_stored_with_their_proof(baseline):
    shop = baseline.instance
    run = runs.record(lambda: dwoa.solve(shop, first=["Pie"]), shop, "auto", {"first": ["Pie"]})
    assert runs.load_run(run.id).result.instance.first == (2,)
    assert instances_in_store() == 1


def test_search_finds_each_word_in_names_notes_and_changes(baseline, what_if):
    plain, scenario = stored(baseline), runs.save_run(what_if)
    runs.rename_run(plain, "Ölofen '); DROP TABLE runs")
    runs.set_note(plain, "for Monday")
    for search, found in (("ölofen MONDAY", [plain]), ("oven", [scenario]), ("_", [])):
        assert [run.id for run in list_runs(search)] == found


def test_a_scenario_outlives_its_baseline(baseline, what_if):
    base = stored(baseline)
    scenario = runs.save_run(what_if, base)
    runs.delete_runs([base])
    assert runs.load_run(base) is None
    assert runs.load_run(scenario).scenario.baseline.makespan == 25
    runs.delete_runs([scenario])
    assert instances_in_store() == 0


def test_earlier_steps_keep_their_links_until_the_scenario_is_deleted(baseline, what_if):
    base = stored(baseline)
    first, second, third = (runs.save_run(what_if, base) for _ in range(3))
    runs.supersede(first, second)
    runs.supersede(second, third)
    assert [run.id for run in list_scenarios(base)] == [third]
    assert len(list_runs(earlier_steps=True)) == 4 and runs.load_run(first)
    runs.delete_runs([third])
    assert [run.id for run in list_runs(earlier_steps=True)] == [base]


def test_a_failed_run_keeps_its_reason(baseline):
    with pytest.raises(dwoa.InputError):
        runs.record(lambda: dwoa.solve(baseline.instance, seed=-1), baseline.instance, "auto", {})
    (run,) = list_runs()
    assert run.state == "failed" and "seed" in run.error


def test_a_run_deleted_while_it_solves_still_gets_a_link(baseline):
    def work():
        runs.delete_runs([list_runs()[0].id])
        return baseline

    assert runs.load_run(runs.record(work, baseline.instance, "auto", {}).id).result.makespan == 25


@pytest.mark.parametrize("moment", ["solve", "write"])
def test_a_kill_loses_no_finished_run_and_the_broken_one_shows_as_interrupted(moment):
    with subprocess.Popen([sys.executable, "-c", VICTIM, moment], stdout=subprocess.PIPE) as victim:
        try:
            assert victim.stdout.readline().strip() == b"ready"
            assert [run.state for run in list_runs()] == ["running", "finished"]
        finally:
            victim.kill()
    broken, whole = list_runs()
    assert (broken.name, broken.state) == ("broken", "interrupted")
    assert runs.load_run(whole.id).result.makespan == 3
    assert runs.load_request(broken.id).instance.times.tolist() == [[1, 2]]


def test_without_a_store_the_result_still_comes_and_downloads(baseline, data_folder):
    data_folder.write_text("a file where the folder should be")
    run = runs.record(lambda: baseline, baseline.instance, "auto", {})
    assert run.id is None and "DWOA_DATA_DIR" in run.store_error
    assert all(b"Tart" in OUTPUTS[kind].make(run) for kind in (".html", ".csv", ".json"))


def test_a_damaged_run_is_reported(baseline):
    run_id = stored(baseline)
    with connect() as connection:
        connection.execute("UPDATE runs SET result = replace(result, ':25', ':24')")
    with pytest.raises(StoreError, match="damaged"):
        runs.load_run(run_id)
