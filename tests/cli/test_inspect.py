import json
import shlex

import pytest

from dwoa.cli import main

TABLE = "Job,Saw,Foo,Drill,Total\nA,5,90,,5\nB,2,80,4,6\n"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plan.csv").write_text(TABLE)
    return str(tmp_path / "plan.csv")


def test_inspect_shows_the_table_and_the_guesses(path, capsys):
    assert main(["inspect", path, "--blanks-as-zero"]) == 0
    output = capsys.readouterr().out
    assert "plan: 2 jobs × 3 machines, jobs in rows; left out: Total" in output
    assert "- Left out column E (Total): a total." in output


def test_the_flags_are_the_hints(path, capsys):
    main(["inspect", path, "--json", "--blanks-as-zero", "--role", "Foo=due", "--unit", "h"])
    report = json.loads(capsys.readouterr().out)
    assert (report["times"], report["due_dates"], report["unit"]) == (
        [[5, 0], [2, 4]],
        [90, 80],
        "h",
    )


def test_json_keeps_its_keys_and_gives_due_dates_as_times_from_the_start(tmp_path, capsys):
    path = tmp_path / "plan.csv"
    path.write_text("Job,Mix,Bake,Due\nRye,9,1,2026-03-02 06:12\nBun,1,9,\n")
    main(["inspect", str(path), "--json", "--start", "2026-03-02T06:00", "--unit", "min"])
    report = json.loads(capsys.readouterr().out)
    assert report["due_dates"] == [12, None]
    promised = (
        "name jobs machines summary notes jobs_in left_out sheet sheets instances benchmark "
        "has_changeovers unit job_names machine_names families due_dates times questions rules"
    )
    assert report.keys() >= set(promised.split())


def test_open_questions_come_first_and_each_flag_answers_one(tmp_path, capsys):
    path = tmp_path / "plan.csv"
    path.write_text(
        "Job,Line,Qty,Priority,Due,Mix,Oven 1,Oven 2\nA,1,2,1,2026-03-02,5,0,9\nB,2,1,2,,4,7,0\n"
    )
    main(["inspect", str(path)])
    assert capsys.readouterr().out.startswith("Question: Is “Line” a machine?")

    def questions(*flags):
        assert main(["inspect", str(path), "--json", "--unit", "min", *flags]) == 0
        return json.loads(capsys.readouterr().out)["questions"]

    asked = questions()
    assert len(asked) == 6
    for question in asked:
        for flag in question["flags"]:
            still_open = [other["question"] for other in questions(*shlex.split(flag))]
            assert question["question"] not in still_open


def test_solve_tells_its_open_questions_before_anything_else(tmp_path, capsys):
    (tmp_path / "plan.csv").write_text("Job,Mix,Oven,Total\nLoaf,1,9,10\nSalad,5,0,5\n")
    assert main(["solve", str(tmp_path / "plan.csv"), "--algorithm", "neh"]) == 0
    told = capsys.readouterr().err.splitlines()
    assert told[0].startswith("Question: Does a zero skip the machine")
    assert [line.split()[0] for line in told[1:4]] == ["--skip-zeros", "--no-skip-zeros", "Left"]


def test_flags_that_state_a_rule_apply_to_a_benchmark(capsys):
    main(["inspect", "ta001", "--json", "--lines", "2", "--start", "2026-03-02T06:00"])
    report = json.loads(capsys.readouterr().out)
    assert (report["lines"], report["start"]) == (2, "2026-03-02T06:00:00")


def test_a_benchmark_or_an_example_can_be_named(capsys):
    main(["inspect", "Ta2", "--json"])
    assert json.loads(capsys.readouterr().out)["benchmark"] == "ta002"
    main(["inspect", "bakery"])
    assert "12 jobs × 6 machines" in capsys.readouterr().out


def test_bad_input_gets_one_message_that_names_the_flag_or_the_choices(path, capsys):
    for arguments, cause in (
        ([path], "--blanks-as-zero"),
        ([path, "--role", "Foo"], "COLUMN=ROLE"),
        (["ta999"], "ta001 to ta120"),
        (["missing.csv"], "missing.csv"),
    ):
        assert main(["inspect", *arguments]) == 2
        output = capsys.readouterr()
        assert (output.out, output.err.count("\n")) == ("", 1)
        assert cause in output.err
