import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import dwoa
from dwoa.catalogue import examples
from dwoa.exports.instance_export import export_instance
from dwoa.exports.instance_template import template
from dwoa.exports.spreadsheet import csv_bytes, workbook_bytes
from dwoa.model.instance_json import instance_from_dict, instance_to_dict
from tests.plants import GOALS, LINE_RULES, SHOP_RULES, random_plant, some_rules

AWKWARD = ["Total", "Due date", "Qty", "=1+1", "'=1", "1", "2", "1:30", " a  b ", "", "-", "# x"]
AWKWARD += [
    '"q"',
    "M2",
    "M1",
    "Job",
    "Machine",
    "a,b;c",
    "x\ny",
    "Oven (h)",
    "From",
    "é",
    "e\u0301",
]
NAMES = st.sampled_from(AWKWARD) | st.text(max_size=6)
TIMES = st.sampled_from([0, 1, 2, 3, 1.125, 0.5, 1200, 10**9])


@st.composite
def instances(draw):
    def table(*shape):
        size = int(np.prod(shape))
        return np.reshape(draw(st.lists(TIMES, min_size=size, max_size=size)), shape)

    jobs, machines = (draw(st.lists(NAMES, min_size=1, max_size=4, unique=True)) for _ in "jm")
    per_job = {"min_size": len(jobs), "max_size": len(jobs)}
    families = draw(st.none() | st.lists(st.sampled_from(AWKWARD), **per_job))
    each = draw(st.sampled_from([(), (len(machines),)]))
    changeovers = {}
    if draw(st.booleans()):
        by_family = families and draw(st.booleans())
        size = len(set(families if by_family else jobs))
        changeovers["family_changeovers" if by_family else "changeovers"] = table(*each, size, size)
    return dwoa.Instance(
        table(len(jobs), len(machines)),
        job_names=jobs,
        machine_names=machines,
        families=families,
        unit=draw(st.sampled_from(["", "min", "h", "shifts", "minutes"])),
        due_dates=draw(st.none() | st.lists(st.sampled_from([None, -5, 7.125, 900]), **per_job)),
        first=draw(st.lists(st.sampled_from(jobs), unique=True)),
        **changeovers,
    )


def assert_same(again, instance):
    for name in ("job_names", "machine_names", "unit", "families", "first"):
        assert getattr(again, name) == getattr(instance, name)
    for name, absent in (("times", 0), ("changeovers", 0), ("due_dates", np.nan)):
        values = [getattr(each, name) for each in (again, instance)]
        np.testing.assert_array_equal(*(absent if each is None else each for each in values))


@settings(max_examples=100)
@given(instances())
def test_any_instance_reads_back_the_same(instance):
    for extension in ("csv", "json"):
        assert_same(dwoa.read(export_instance(instance, extension)), instance)


@settings(max_examples=5)
@given(instances())
def test_any_instance_reads_back_the_same_from_a_workbook(instance):
    assert_same(dwoa.read(export_instance(instance, "xlsx")), instance)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_ordinary_instances_are_exported_as_plain_tables(extension):
    for instance in [*examples().values(), dwoa.Instance([[1, 2, 3]])]:
        data = export_instance(instance, extension)
        assert_same(dwoa.read(data), instance)
        assert extension == "xlsx" or b'"""' not in data


def stored(instance):
    return instance_to_dict(instance.replace(name="", notes=()))


def dated(instance):
    """With dates for some of its moments, one at midnight, a fixed job and columns of text."""
    day, steps = instance.start, list(range(instance.num_machines))
    ends = {"starts": steps, "ends": steps, "line": instance.lines - 1}
    return instance.replace(
        due_dates=[day.replace(day=6, hour=0), 46083, day.replace(hour=9, second=30), None],
        downtime=[(None, day.replace(hour=8), 90), *instance.downtime],
        fixed={3: ends},
        first=(),
        frozen_until=day.replace(hour=8),
        details={"Quantity": ["600", "", "007", "1.0"], "Due": ["a", "=b", "10:00", "c, d"]},
    )


@pytest.mark.parametrize("seed", range(30))
def test_every_rule_survives_export_and_import(seed):
    rules = some_rules(seed, (*LINE_RULES, *SHOP_RULES, "lines"), share=0.6)
    instance = random_plant(seed, 4, 3, GOALS[seed % 5], rules)
    instance = dated(instance) if seed % 3 == 0 else instance
    if seed % 2:
        instance = instance.replace(machine_names=AWKWARD[seed % 20 :][:3], unit="")
    for extension in ("csv", "json", "xlsx")[: 2 + (seed < 6)]:
        assert stored(dwoa.read(export_instance(instance, extension))) == stored(instance)


def test_an_export_that_would_lose_a_rule_is_refused(monkeypatch):
    monkeypatch.setattr("dwoa.exports.instance_tables.InstanceTables._settings", lambda _: [])
    with pytest.raises(dwoa.InputError, match="Export it as JSON"):
        export_instance(dwoa.Instance([[1, 2], [3, 4]], lines=2), "csv")


def test_the_templates_can_be_read():
    assert dwoa.read(template("csv")).times.shape == (4, 3)
    instance = dwoa.read(template("xlsx"))
    assert (instance.num_jobs, instance.unit, instance.due_dates[0]) == (5, "min", 120)
    assert instance.family_changeovers[:, 0, 1].tolist() == [15, 0, 0, 0, 0]
    unshown = {name for name, value in instance.arguments().items() if value is None}
    assert unshown == {"changeovers", "frozen_until"}
    assert not any("not obeyed" in note for note in instance.notes)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 99}, "version 99"),
        ({"format": "other"}, "not a stored instance"),
        ({"times": None}, 'no "times"'),
        ({"times": [[1], [-1]]}, "negative"),
        ({"job_names": "ab"}, "job_names"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_a_stored_instance_is_checked(change, cause):
    stored = json.loads(json.dumps(instance_to_dict(dwoa.Instance([[1], [2]]))))
    with pytest.raises(dwoa.InputError, match=cause):
        instance_from_dict(stored | change)


def test_a_name_like_a_workbooks_escape_comes_back_unchanged():
    names = ("Lot_x0041_", "Lot_x005F_x0041_", "Lot_x0041_x0042_")
    frame = pd.DataFrame({"Job": names, "Mixer": [1, 2, 4]})
    assert dwoa.read(workbook_bytes({"Jobs": frame})).job_names == names


def test_formulas_stay_text_in_spreadsheets():
    frame = pd.DataFrame({"=name": ["=1+1", "@x", "#N/A", "a\x01"], "time": [-1, 2.5, None, 4]})
    assert csv_bytes(frame).decode("utf-8-sig").split()[:3] == [
        "'=name,time",
        "'=1+1,-1.0",
        "'@x,2.5",
    ]
    sheet = load_workbook(io.BytesIO(workbook_bytes({"a/b": frame}))).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert [cell.value for cell in sheet[2]] == ["=1+1", -1]
