import pytest

import dwoa
from dwoa.exports.spreadsheet import rows_to_workbook
from dwoa.store.study_runs import StudyRun
from dwoa.studies.importing import import_results
from dwoa.studies.results_file import read_runs

HEAD = "instance,algorithm,seed,makespan,time\n"
RUNS = [StudyRun("ta001", "a d=6", 1, 1490, time=0.5), StudyRun("ta001", "a d=6", 2, 1486, time=2)]
ROWS = "ta001,a d=6,1,1490,0.5\nta001,a d=6,2,1486,2\n"
PLAIN = HEAD + ROWS


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Results of 2026, by seed\n\n" + PLAIN,
        "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t").replace("\n", "\t\r\n"),
        PLAIN.replace(",1,", ",1.0,"),
        PLAIN.replace("1490", '"1,490"'),
        "# " + PLAIN,
        HEAD + ",,,min,(ms)\nta001\0,a d=6,1,1490,500\nta001,a d=6,2,1486,2000",
        "Instance,Algorithm,Seed,Makespan,Time (ms)\nTa1,a d=6,1,1490,500\nTa1,a d=6,2,1486,2e3",
        ",time_limit,makespan gap,instance,algorithm,seed,makespan,time_s\n"
        + "".join(f"0,9,0.1,{row}\n" for row in ROWS.splitlines()),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(text):
    assert read_runs(text.encode())[:2] == (RUNS, [])


def test_a_workbook_is_read_from_the_sheet_that_has_the_runs():
    rows = [["Trial"], HEAD.strip().split(","), *([*run[:4], run.time] for run in RUNS)]
    assert read_runs(rows_to_workbook({"About": [["Our trial", 3]], "Runs": rows}))[:2] == (
        RUNS,
        [],
    )


def test_a_european_spreadsheets_file_is_read():
    text = "Time (s);Seed;Instance;Algorithm;Makespan\r\n1,250;7;reC5;mój;1511,5\r\n"
    assert read_runs(text.encode("utf-16"))[0] == [StudyRun("rec05", "mój", 7, 1511.5, time=1.25)]


@pytest.mark.parametrize(
    "row", ["Total,,,2976,2.5", "ta001,a,mean,1488,1", "On a laptop", ",,-,-,-", HEAD]
)
def test_what_is_no_run_is_left_out_with_a_note(row):
    note = "Left out as totals, headings or remarks: line 4."
    assert read_runs((PLAIN + row).encode())[:2] == (RUNS, [note])


def test_a_run_without_a_makespan_has_failed():
    (run,), *_ = read_runs(f"{HEAD}ta001,a,1,NA,NaN".encode())
    assert (run.value, run.time, run.error) == (None, None, "The file gives no makespan.")


@pytest.mark.parametrize("heading", ["flow-time", "Flow time", "flowtime", "total_flow_time"])
def test_the_heading_of_the_values_names_the_goal(heading):
    assert read_runs(PLAIN.replace("makespan", heading).encode()) == (RUNS, [], "flow-time", {})


def test_of_two_goals_the_makespan_is_taken_with_a_note():
    found = read_runs((f"cost,{HEAD}" + ROWS.replace("ta001", "7,ta001")).encode())
    assert (found.runs, found.objective) == (RUNS, "makespan")
    assert "taken to be the makespan" in found.notes[0]


def test_the_study_tells_of_a_guessed_encoding():
    study = import_results("theirs", PLAIN.replace("a d=6", "Müller").encode("cp1252"))
    assert "read as cp1252" in study.plan["description"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "needs a line that names the columns"),
        ("instance,algorithm,seed,time\n", "lacks makespan"),
        (HEAD, "no runs"),
        (f"rules,{HEAD}lines = 2,x,a,0,5,1\n,x,a,1,5,1", "differ in their rules"),
        (HEAD.replace("time", "time (ticks)") + ROWS, "'ticks', is unknown"),
        (HEAD + "ta001,a,0,fast,1\n", "Line 2: the makespan is 'fast'"),
        (HEAD + "ta001,a,0,inf,1\n", "Line 2: the makespan"),
        (HEAD + "ta001,a,0,1500,-1\n", "Line 2: the time"),
        (HEAD + "ta001,a,1.5,1500,1\n", "Line 2: the seed"),
        (HEAD + "ta001,a,0,1,500,1\n", "Line 2 has 6 cells"),
        (PLAIN + "ta001,a,3,14", "Line 4 has 4 cells"),
        (HEAD + "ta001,a,0,1500,1\nTa1,a,0,1501,1\n", "Line 3 repeats seed 0"),
        (HEAD.replace(",", ";") + "ta001;a;1;1.490;1", "Line 2.*thousands separator"),
        (HEAD.replace(",", ";") + "ta001;a;1;1,490;1", "Line 2.*thousands separator"),
    ],
)
def test_a_bad_import_is_refused_with_its_line_and_cause(content, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        import_results("bad", content.encode())
