"""Studies in real processes, with a researcher's own algorithms."""

import json
import re
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

import dwoa
from dwoa.cli import main
from dwoa.exports.result_json import schedule_from
from dwoa.solvers.registry import ALGORITHMS as REGISTRY
from dwoa.store import studies, study_runs
from dwoa.store.database import connect
from dwoa.studies import local
from dwoa.studies.local import LocalWorkers
from dwoa.studies.plan_file import read_plan
from dwoa.studies.runner import run_study, save_plan, start_study, stored_study

ALGORITHMS = '''
import os, pathlib, re, time
import numpy as np
import dwoa

HERE = pathlib.Path(__file__).parent

def shuffler(search, *, tries=1):
    """Notes each call. From seed 2 on it waits for as long as the file `hold` exists."""
    with (HERE / "calls").open("a") as calls:
        calls.write(f"{search.seed} {os.getpid()}\\n")
    print("what an algorithm prints does no harm")
    while search.seed >= 2 and (HERE / "hold").exists():
        time.sleep(0.02)
    rng = np.random.default_rng(search.seed)
    for _ in search.iterate():
        for _ in range(tries):
            search.offer(rng.permutation(search.num_jobs))

def flawed(search):
    if search.seed == 0 and not (HERE / "mended").exists():
        raise ValueError("a bug")
    if search.seed == 1 and not (HERE / "mended").exists():
        os._exit(7)

def stuck(search):
    """On seed 0 it seems to compile for long, and on seed 1 it hangs while it holds the GIL."""
    from numba.core.compiler_lock import global_compiler_lock
    if search.seed == 0:
        with global_compiler_lock:
            time.sleep(4)
    if search.seed == 1:
        re.match("(a*)*b", "a" * 99)

dwoa.register("stuck", stuck)
dwoa.register("shuffler", shuffler)
dwoa.register("flawed", flawed)
'''


@pytest.fixture
def write_plan(tmp_path):
    (tmp_path / "mine.py").write_text(ALGORITHMS)
    known = dict(REGISTRY)

    def write(name, algorithms='"shuffler"', seeds=6, budget="iterations = 20"):
        path = tmp_path / f"{name}.toml"
        path.write_text(
            f'imports = ["mine.py"]\ninstances = ["ta001"]\nalgorithms = [{algorithms}]\n'
            f"seeds = {seeds}\n{budget}"
        )
        return str(path)

    yield write
    for name in REGISTRY.keys() - known:
        del REGISTRY[name]


@pytest.fixture
def hold(tmp_path):
    (tmp_path / "hold").touch()
    yield tmp_path / "hold"
    (tmp_path / "hold").unlink(missing_ok=True)


@pytest.fixture
def calls(tmp_path):
    """The seed and process id of each call so far."""
    (tmp_path / "calls").touch()
    return lambda: [tuple(map(int, line.split())) for line in lines(tmp_path / "calls")]


def lines(path):
    return path.read_text().splitlines()


def runs_of(name):
    with connect() as connection:
        return sorted(study_runs.runs_on(connection, stored_study(name).id, "ta001"))


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


@contextmanager
def process(module, *arguments):
    with subprocess.Popen([sys.executable, "-m", module, *map(str, arguments)]) as started:
        try:
            yield started
        finally:
            started.kill()


def test_a_run_keeps_all_that_is_needed_to_check_and_repeat_it(write_plan):
    plan = write_plan("whole", '{name = "shuffler", label = "two", parameters = {tries = 2}}', 2)
    save_plan(read_plan(Path(plan)))
    told = []

    def note(done, seconds_left):
        told.append((done, seconds_left))
        assert stored_study("whole").seconds_left == seconds_left  # which the Studies page shows

    run_study("whole", LocalWorkers(1), note)
    assert told[0] == (0, None)  # we hear of it before the first run ends
    assert next(left for done, left in told if done == 1) > 0 and told[-1][0] == 2
    instance, runs = dwoa.benchmark("ta001"), runs_of("whole")
    assert [run[:3] for run in runs] == [("ta001", "two", 0), ("ta001", "two", 1)]
    for run in runs:
        settings = json.loads(run.settings)
        again = dwoa.solve(instance, seed=run.seed, **settings.pop("parameters"), **settings)
        assert (run.sequence, run.value) == (again.sequence, again.makespan)
        assert {step.makespan for step in run.history} == {step.makespan for step in again.history}
        assert 0 < run.lower_bound <= 1486
        assert run.time == run.cpu_time == run.history[-1].time <= run.wall_time
        assert run.version == dwoa.__version__


def test_after_kill_9_a_study_resumes_with_nothing_lost_or_repeated(write_plan, hold, calls):
    plan = write_plan("killed")
    with process("dwoa", "study", "run", plan, "--workers", 1):
        wait_until(lambda: len(calls()) == 3)
        worker = psutil.Process(calls()[0][1])
        assert stored_study("killed").state == "running"
        assert main(["study", "run", plan]) == 2  # nobody else may run it meanwhile
    wait_until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
    before = runs_of("killed")
    assert (len(before), stored_study("killed").state) == (2, "interrupted")

    hold.unlink()
    main(["study", "run", "killed", "--workers", "1"])
    assert runs_of("killed")[:2] == before
    assert [run.seed for run in runs_of("killed")] == [0, 1, 2, 3, 4, 5]
    assert [seed for seed, _ in calls()] == [0, 1, 2, 2, 3, 4, 5]  # 2 was cut off unfinished


def test_failing_runs_are_recorded_and_the_rest_go_on(write_plan, tmp_path, capsys):
    main(["study", "run", write_plan("flaws", '"flawed"', 3), "--workers", "1"])
    errors = [run.error for run in runs_of("flaws")]
    assert errors[1:] == ["The worker process died, with exit status 7.", None]
    file, line = re.fullmatch(r"ValueError: a bug \((.*), line (\d+)\)", errors[0]).groups()
    assert "a bug" in (tmp_path / file).read_text().splitlines()[int(line) - 1]
    assert "1 × flawed: ValueError: a bug" in capsys.readouterr().out

    (tmp_path / "mended").touch()
    main(["study", "run", "flaws", "--workers", "1", "--retry-failed"])
    assert [run.error for run in runs_of("flaws")] == [None] * 3


def test_a_dying_worker_leaves_the_run_beside_it_alone(write_plan, hold, calls):
    save_plan(read_plan(Path(write_plan("beside", seeds="[2, 3]"))))
    start_study("beside", LocalWorkers(2))
    wait_until(lambda: len(calls()) == 2)
    psutil.Process(dict(calls())[2]).kill()
    hold.unlink()
    wait_until(lambda: stored_study("beside").state == "finished")
    assert sorted(seed for seed, _ in calls()) == [2, 2, 3]
    assert [run.error for run in runs_of("beside")] == [None, None]


def test_a_run_that_hangs_is_ended_but_not_one_that_compiles(write_plan, monkeypatch):
    monkeypatch.setattr(local, "GRACE", 3)
    main(["study", "run", write_plan("hung", '"stuck"', 3, "time_limit = 0.1"), "--workers", "1"])
    hung = "It ran far past its time limit of 0.1 s, and was ended."
    assert [run.error for run in runs_of("hung")] == [None, hung, None]


SERVER = """
import pathlib, sys, time
from dwoa.studies.local import LocalWorkers
from dwoa.studies.runner import start_study

print("started", flush=True)
start_study("left", LocalWorkers(2))
while pathlib.Path(sys.argv[1]).read_text().count("\\n") < 4:
    time.sleep(0.05)
"""


def test_workers_skip_the_current_folder_and_the_main_script_and_end_with_python(
    write_plan, hold, calls, tmp_path
):
    save_plan(read_plan(Path(write_plan("left"))))
    (tmp_path / "server.py").write_text(SERVER)
    (folder := tmp_path / "current").mkdir()
    for name in ("random", "signal", "numpy", "loky"):
        (folder / f"{name}.py").write_text("raise SystemExit('imported from the current folder')")
    command = [sys.executable, tmp_path / "server.py", tmp_path / "calls"]
    # The output ends only when both workers, which are held in seeds 2 and 3, have ended too.
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=240)
    assert (ended.returncode, ended.stdout.count("started"), ended.stderr) == (0, 1, "")
    assert [(run.seed, run.error) for run in runs_of("left")] == [(0, None), (1, None)]


def test_the_command_makes_another_study_of_a_plan_under_another_goal(write_plan):
    plan = write_plan("mine", '"edd"', 1)
    flags = ["--objective", "flow-time", "--lines", "2", "--rules", "weights = 2"]
    assert main(["study", "run", plan, "--workers", "1", *flags]) == 0
    (run,) = runs_of("mine (flow-time, lines = 2, weights = 2)")
    plain = dwoa.benchmark("ta001")
    schedule = schedule_from(plain.replace(lines=2), run.sequence, run.timetable)
    assert set(schedule.lines) == {0, 1}
    assert run.value == run.history[-1].value == 2 * schedule.ends[:, -1].sum()
    assert run.history[-1].makespan == schedule.makespan


def test_stop_ends_runs_in_progress_and_stores_none_of_them(write_plan, hold, calls, tmp_path):
    write_plan("stopped")
    save_plan(read_plan(tmp_path / "stopped.toml"))
    start_study("stopped", LocalWorkers(2))
    wait_until(lambda: len(calls()) == 4)
    assert len({process_id for _, process_id in calls()}) == 2
    with connect() as connection:
        studies.request_stop(connection, stored_study("stopped").id)
    wait_until(lambda: stored_study("stopped").state == "stopped")
    assert [run.seed for run in runs_of("stopped")] == [0, 1]


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_runs(
    write_plan, hold, calls, tmp_path, monkeypatch
):
    pytest.importorskip("distributed")
    # One death is then enough for Dask to give up on all that the worker held.
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    contact = tmp_path / "scheduler.json"
    # Dask opens an HTTP port even without a dashboard, by default on every interface.
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    algorithms = '"shuffler", "dwoa"'

    def held():
        return [process_id for seed, process_id in calls() if seed >= 2]

    with process("dask", "scheduler", *loopback, "--port", 0, "--scheduler-file", contact):
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        worker = ["dask", "worker", address, *loopback, "--nthreads", 1, "--no-nanny"]
        plan = write_plan("cluster", algorithms, 10)
        with (
            process(*worker) as one,
            process(*worker) as other,
            process("dwoa", "study", "run", plan, "--scheduler", address) as study,
        ):
            wait_until(lambda: held() or study.poll() is not None)
            {one.pid: one, other.pid: other}[held()[0]].kill()
            hold.unlink()
            assert study.wait(240) == 0
    assert max(Counter(seed for seed, _ in calls()).values()) == 2  # the lost run was made again

    main(["study", "run", write_plan("local", algorithms, 10), "--workers", "1"])
    on_cluster, here = ([(*r[:4], r.sequence) for r in runs_of(n)] for n in ("cluster", "local"))
    assert on_cluster == here
    assert len(here) == 20
    assert all(run.error is None for run in runs_of("cluster"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nonesuch"], "ablation"),
        (["nonesuch.toml"], "No such file"),
        (["ablation", "--workers", "0"], "--workers must be"),
    ],
)
def test_a_bad_command_gets_one_message_and_status_2(arguments, cause, capsys):
    assert main(["study", "run", *arguments]) == 2
    assert cause in capsys.readouterr().err
