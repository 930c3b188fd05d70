import csv
import io
import json
import re
from dataclasses import replace
from datetime import datetime
from html.parser import HTMLParser

import openpyxl
import pytest

import dwoa
from dwoa import InputError
from dwoa.cli import main
from dwoa.exports.outputs import OUTPUTS, write_run
from dwoa.exports.run import Run
from dwoa.exports.run_file import parse_run_file, run_file
from dwoa.exports.run_file_claims import import_run_file

HOSTILE = ["=1+1", "<img src=x>", "![a](b)", "</script><img src=y>"]


def altered(run, change):
    data = json.loads(run_file(run))
    change(data)
    return json.dumps(data).encode()


@pytest.fixture(scope="module")
def hostile():
    names = {"job_names": HOSTILE, "machine_names": HOSTILE, "families": HOSTILE, "notes": HOSTILE}
    shop = dwoa.Instance([[1, 2, 3, 4]] * 4, name=HOSTILE[1], unit=HOSTILE[1], **names)
    scenario = dwoa.Scenario(dwoa.solve(shop)).speed_up(1, 10).pin([3, 1]).copy_job(0)
    return Run(replace(scenario.solve(), algorithm=HOSTILE[3]), *HOSTILE[::3], {}, scenario)


def test_a_run_file_reads_back_the_same(what_if):
    assert run_file(parse_run_file(run_file(what_if))) == run_file(what_if)


def test_a_run_file_holds_no_link(what_if):
    assert b"secret" not in run_file(replace(what_if, id="secret"))


def test_a_true_proof_is_done_again_and_kept(what_if):
    run = import_run_file(run_file(what_if))
    assert run.result.status == run.scenario.baseline.status == "optimal"
    assert run.note.startswith("A note") and run.note.count("Proven again here") == 2


@pytest.mark.parametrize("as_baseline", [False, True])
def test_a_false_proof_is_refused(baseline, as_baseline):
    poor = dwoa.evaluate(baseline.instance, [2, 0, 3, 1])
    lie = dwoa.Result(schedule=poor, algorithm="auto", lower_bound=poor.makespan)
    scenario = dwoa.Scenario(lie).speed_up(0, 10)
    run = Run(scenario.solve(), scenario=scenario) if as_baseline else Run(lie)
    with pytest.raises(InputError, match=r"is false\. There is a plan with 25 min"):
        import_run_file(run_file(run))


def test_a_proof_that_cannot_be_repeated_is_left_out_and_said_so(baseline):
    def weak_solver(instance, initial, **_):
        return dwoa.Result(schedule=initial, algorithm="x", lower_bound=20)

    run = import_run_file(run_file(Run(baseline)), weak_solver)
    assert (run.result.status, run.result.lower_bound) == ("feasible", 20)
    assert max(point.lower_bound or 0 for point in run.result.history) == 20
    assert "Not confirmed" in run.note


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d["result"].update(makespan=1), "claims a total time of 1"),
        (lambda d: d["result"].update(lower_bound=999), "but its own does"),
        (lambda d: d["result"].update(history=[[0, 0, 1, None]]), "history"),
        (lambda d: d["result"]["sequence"].pop(), "leaves out"),
        (lambda d: d["scenario"]["changes"][0].update(percent=20), "do not lead"),
        (lambda d: d["scenario"]["changes"][0].update(kind="eval"), "unknown kind"),
        (lambda d: d.update(version=99), "Update DWOA"),
        (lambda d: d.update(format="dwoa-instance"), "not a run file"),
        (lambda d: d.update(name="\ud800"), "not a run file"),
    ],
)
def test_an_altered_run_file_is_refused(what_if, change, message):
    with pytest.raises(InputError, match=message):
        parse_run_file(altered(what_if, change))


@pytest.mark.parametrize("content", [b"", b"\xff\xfe\x00", b"[" * 100_000, b'{"format": "dw', b"7"])
def test_other_bytes_are_no_run_file(content):
    with pytest.raises(InputError, match="not a run file"):
        parse_run_file(content)


def test_any_one_wrong_value_gives_a_run_or_an_input_error(what_if):
    data = json.loads(run_file(what_if))

    def places(node):
        for key in list(node) if isinstance(node, dict) else range(min(len(node), 3)):
            yield node, key
            if isinstance(node[key], dict | list) and key != "instance":
                yield from places(node[key])

    refused = 0
    for node, key in places(data):
        kept = node[key]
        for node[key] in (None, "x", -1, 10**400, float("nan"), [[]], {"a": 1}):
            try:
                parse_run_file(json.dumps(data).encode())
            except InputError:
                refused += 1
        node[key] = kept
    assert refused > 300


def test_the_workbook_has_summary_order_and_timetable_with_clock_times(baseline):
    run = Run(dwoa.solve(baseline.instance.replace(start=datetime(2026, 3, 2, 6))))
    book = openpyxl.load_workbook(io.BytesIO(OUTPUTS[".xlsx"].make(run)))
    assert book.sheetnames == ["Summary", "Order", "Timetable"]
    summary = dict(book["Summary"].values)
    assert summary["Total time (makespan), in min"] == 25
    assert "without breaks" in summary["Start"] and "not lateness" in summary["Late jobs"]
    assert [row[1] for row in book["Order"].values][1:] == ["Bun", "Tart", "Rye", "Pie"]
    last = ("Packer", 4, "Pie", datetime(2026, 3, 2, 6, 24), datetime(2026, 3, 2, 6, 25))
    assert list(book["Timetable"].values)[-1][:5] == last


def test_a_machines_sheet_names_its_plan_and_day_and_has_the_clock_times_first():
    shop = dwoa.Instance(
        [[2], [200]],
        machine_names=["Oven"],
        unit="h",
        start=datetime(2026, 3, 2, 6),
        details={"Product": ["Rye", "Bun"]},
    )
    run = Run(dwoa.Result(schedule=dwoa.evaluate(shop, [0, 1]), algorithm="x"), "Week 10")
    sheet = OUTPUTS[".html"].make(run).decode().rpartition('class="machines"')[2]
    rows = [re.findall(r">([^<]+)", row) for row in re.findall("<tr>.*?</tr>", sheet)]
    assert rows == [
        ["Oven ", "Week 10 · from Mon 2 Mar 2026"],
        ["Position", "Start", "End", "Job", "Product"],
        ["1", "Mon 06:00", "Mon 08:00", "J1", "Rye"],
        ["2", "Mon 08:00", "Tue 10 Mar 16:00", "J2", "Bun"],
    ]


@pytest.mark.parametrize(("start", "unit"), [(None, " (min)"), (datetime(2026, 3, 2), "")])
def test_the_csv_keeps_its_first_six_columns_whatever_a_plant_adds(baseline, start, unit):
    plant = baseline.instance.replace(families="abab", lines=2, start=start)
    run = Run(dwoa.Result(schedule=dwoa.evaluate(plant, range(4)), algorithm="x"))
    heading = OUTPUTS[".csv"].make(run).decode("utf-8-sig").splitlines()[0]
    assert heading == f"Machine,Position,Job,Start{unit},End{unit},Late by (min),Line,Family"


def test_names_stay_text_in_spreadsheets(hostile):
    book = openpyxl.load_workbook(io.BytesIO(OUTPUTS[".xlsx"].make(hostile)))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    rows = csv.reader(io.StringIO(OUTPUTS[".csv"].make(hostile).decode("utf-8-sig")))
    assert {cell for row in rows for cell in row if "1+1" in cell} == {"'=1+1", "'=1+1 (2)"}


def test_names_stay_text_in_the_report(hostile):
    tags, texts, parser = set(), set(), HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.handle_data = texts.add
    parser.feed(OUTPUTS[".html"].make(hostile).decode())
    assert "table" in tags and "img" not in tags
    assert texts >= set(HOSTILE)


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.HTML", b"<!DOC"), ("a.xlsx", b"PK"), ("a.csv", b"\xef\xbb\xbfMachine"), ("a.json", b"{")],
)
def test_the_command_line_writes_each_file_by_its_extension(tmp_path, name, start):
    main(["solve", "ta001", "--output", str(tmp_path / name)])
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "message"), [("a.pdf", ".xlsx"), ("no/a.csv", "no folder"), ("d.csv", "Cannot write")]
)
def test_an_output_that_cannot_be_written_says_why(tmp_path, baseline, name, message):
    (tmp_path / "d.csv").mkdir()
    with pytest.raises(InputError, match=message):
        write_run(Run(baseline), tmp_path / name)
