import json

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
