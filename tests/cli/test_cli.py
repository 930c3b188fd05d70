import json
import os
import signal
import socket
import subprocess
import sys

import pytest

import dwoa
from dwoa.cli import main
from dwoa.solvers.registry import ALGORITHMS
from dwoa.store.runs import load_run


@pytest.fixture
def dwoa_command(capsys, tmp_path, monkeypatch):
    """Runs in a folder with jobs.csv, whose best order is Bun, Rye (11, against 19 as listed)."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text("Job,Mixer,Oven\nRye,9,1\nBun,1,9\n")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_json_has_the_published_optimum_and_the_run_is_stored(dwoa_command):
    status, out, _ = dwoa_command("solve Ta1 --json --threads 1 --time-limit 20")
    answer = json.loads(out)
    assert (status, answer["makespan"], answer["lower_bound"]) == (0, 1486, 1486)
    assert answer["status"] == "optimal"
    assert dwoa.evaluate(dwoa.benchmark("ta001"), answer["sequence"]).makespan == 1486
    assert load_run(answer["run_id"]).result.sequence == answer["sequence"]
    promised = (
        "instance algorithm makespan lower_bound gap status unit sequence order runtime iterations "
        "seed run_id objective value lines starts rules"
    )
    assert answer.keys() >= set(promised.split())


def test_the_summary_has_the_verdict_the_saving_and_the_order(dwoa_command):
    _, out, _ = dwoa_command("solve jobs.csv")
    for line in ("Total time (makespan): 11", "Proven optimal", "Time saved: 8 ", "Bun, Rye"):
        assert line in out


def test_a_job_can_be_pinned_by_name(dwoa_command):
    assert json.loads(dwoa_command("solve jobs.csv --first Rye --json")[1])["makespan"] == 19


def test_flags_mean_what_the_keywords_of_solve_do(dwoa_command):
    flags = "--algorithm dwoa --seed 3 --iterations 2 --parameter population=4 --parameter d=2"
    answer = json.loads(dwoa_command(f"solve ta031 --json {flags}")[1])
    same = dwoa.solve(dwoa.benchmark("ta031"), "dwoa", seed=3, iterations=2, population=4, d=2)
    assert (answer["sequence"], answer["iterations"]) == (same.sequence, 2)


def test_output_is_written_by_its_extension(dwoa_command, tmp_path):
    assert dwoa_command("solve jobs.csv --output plan.csv")[0] == 0
    assert "Bun" in (tmp_path / "plan.csv").read_text()


def test_the_result_is_printed_when_the_store_cannot_be_written(dwoa_command, data_folder):
    data_folder.write_text("a file where the folder should be")
    status, out, err = dwoa_command("solve jobs.csv --json")
    assert (status, json.loads(out)["makespan"]) == (0, 11)
    assert "not saved" in err


def test_ctrl_c_gives_the_best_order_so_far(dwoa_command):
    def interrupted(search):
        search.offer(range(20)[::-1])
        signal.raise_signal(signal.SIGINT)
        for _ in search.iterate():
            pass

    dwoa.register("interrupted", interrupted)
    try:
        status, out, err = dwoa_command("solve ta001 --algorithm interrupted --json")
    finally:
        del ALGORITHMS["interrupted"]
    assert (status, json.loads(out)["sequence"]) == (0, list(range(20))[::-1])
    assert "Stopped" in err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve missing.csv", "missing.csv"),
        ("solve ta999", "ta999"),
        ("solve jobs.csv --algorithm magic", "magic"),
        ("solve jobs.csv --time-limit -1", "time"),
        ("solve jobs.csv --time-limit soon", "soon"),
        ("solve jobs.csv --seed -1", "seed"),
        ("solve jobs.csv --threads 0", "threads"),
        ("solve jobs.csv --first Cake", "Cake"),
        ("solve jobs.csv --parameter d", "NAME=VALUE"),
        ("solve jobs.csv --parameter seed=1", "seed"),
        ("solve ta001 --algorithm dwoa --parameter d=many", "many"),
        ("solve jobs.csv --output plan.doc", "doc"),
        ("solve jobs.csv --output ./jobs.csv", "overwrite"),
        ("solve", "FILE_OR_BENCHMARK"),
        ("bake", "bake"),
        ("app --port 70000", "--port"),
    ],
)
def test_bad_input_is_one_message_and_status_2(dwoa_command, line, cause):
    status, out, err = dwoa_command(line)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err


def test_a_port_in_use_is_named(dwoa_command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, err = dwoa_command(f"app --port {port}")
    assert status == 2
    assert f"port {port}" in err


def test_a_broken_algorithm_file_stops_only_the_solves_that_may_need_it(data_folder, capsys):
    (data_folder / "algorithms").mkdir(parents=True)
    (data_folder / "algorithms" / "broken.py").write_text("raise SystemExit('unfinished')")
    assert main(["solve", "bakery"]) == 0
    assert main(["solve", "bakery", "--algorithm", "mine"]) == 2
    assert "broken.py failed; mend it" in capsys.readouterr().err


def test_redirected_output_keeps_names_that_the_code_page_lacks(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Mix,Bake\nŻytni,1,2\n寿司,2,1\n", "utf-8")
    command = [sys.executable, "-m", "dwoa", "solve", str(path), "--algorithm", "edd"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Żytni, 寿司" in printed.decode("utf-8")


def test_the_objective_is_a_flag_and_makespan_stays_the_default(tmp_path, capsys):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Mix,Bake,Due\nA,9,1,10\nB,1,9,30\n")
    found = []
    for flags in ([], ["--objective", "tardiness"]):
        assert main(["solve", str(path), "--json", *flags]) == 0
        printed = json.loads(capsys.readouterr().out)
        found.append([printed[key] for key in ("objective", "value", "makespan", "order")])
    assert found == [["makespan", 11, 11, ["B", "A"]], ["tardiness", 0, 19, ["A", "B"]]]
