"""Whatever the bytes, reading gives an instance or an InputError."""

import contextlib
import io
import json
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

import dwoa
from dwoa.exports.instance_template import template
from dwoa.exports.spreadsheet import rows_to_csv

WORDS = [
    "",
    "Job",
    "Machine",
    "Time",
    "Step",
    "Total",
    "Due",
    "Qty",
    "Family",
    "Pinned",
    "From",
    "To",
]
WORDS += [
    "A",
    "B",
    "M1",
    "M2",
    "J1",
    "SSD",
    "min",
    "1:30",
    "1.200",
    "2,5",
    "-1",
    "1e300",
    "2026-03-02",
]
WORDS += ["Setup", "Route", "#", '"', "jobs:", "Reldue", "873654221", "X (h)", "2 h"]
WORDS += ["Ready", "Priority", "Max wait", "Shift", "Start", "End", "Break", "Down from", "Count"]
WORDS += ["06:00", "10:00-10:30", "Mon-Fri", "46083", "X (pcs/h)", "Order", "Setting", "Cost", "X"]
CELLS = st.integers(0, 4).map(str) | st.sampled_from(WORDS)
HINTS = st.fixed_dictionaries(
    {},
    optional={
        "jobs_in": st.sampled_from(["rows", "columns"]),
        "header": st.booleans(),
        "blanks_as_zero": st.just(True),
        "unit": st.sampled_from(["h", "shifts"]),
        "roles": st.dictionaries(
            st.integers(1, 4),
            st.sampled_from(
                ["job", "machine", "due", "quantity", "family", "stage", "time", "step"]
            ),
        ),
    },
)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 4) | st.floats() | st.sampled_from(WORDS),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=4)
    ),
)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def assert_read_or_refused(data, **hints):
    with contextlib.suppress(dwoa.InputError):
        for instance in dwoa.read_all(data, **hints):
            assert instance.times.size and (instance.times >= 0).all()


@given(st.binary() | st.text().map(str.encode))
def test_any_bytes(data):
    assert_read_or_refused(data)


@settings(max_examples=300)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=8), st.sampled_from(",; \t"), HINTS)
def test_any_table(rows, separator, hints):
    assert_read_or_refused("\n".join(map(separator.join, rows)).encode(), **hints)


@given(JSON)
def test_any_json(value):
    assert_read_or_refused(json.dumps(value).encode())


@given(st.sampled_from(["times", "changeovers", "families", "due_dates", "first", "version"]), JSON)
def test_any_stored_instance(key, value):
    stored = {"format": "dwoa-instance", "version": 1, "times": [[1], [2]], key: value}
    assert_read_or_refused(json.dumps(stored).encode())


WORKBOOK = template("xlsx")


@settings(max_examples=15)
@given(st.integers(0, len(WORKBOOK)), st.binary(max_size=8), st.booleans())
def test_any_damage_to_a_workbook(at, junk, cut):
    assert_read_or_refused(WORKBOOK[:at] + junk + (b"" if cut else WORKBOOK[at + len(junk) :]))


def test_the_largest_instance_is_read():
    times = np.random.default_rng(0).integers(1, 100, (5000, 200))
    rows = [["Job", *(f"M{machine}" for machine in range(200))]]
    rows += [[f"J{job}", *row] for job, row in enumerate(times.tolist())]
    assert np.array_equal(dwoa.read(rows_to_csv(rows)).times, times)


def bomb():
    data = io.BytesIO()
    with (
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(260):
            member.write(b" " * 10**6)
    return data.getvalue()


def far_away_cell(where="XFD1048576"):
    workbook, data = Workbook(), io.BytesIO()
    workbook.active["A1"] = workbook.active[where] = 1
    workbook.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"Job,M1\n" + b"A,7\n" * 5001, "5,001 jobs.*limit"),
        (lambda: b"7,8\n" * 50_000, "limit is 5,000 jobs"),
        (lambda: (b"7," * 201 + b"\n") * 300, "201 machines.*limit"),
        (lambda: b"Job,Qty,M1\nA,4000,7\nB,4000,7\n", "8,000 jobs"),
        (lambda: b"1" * 32_000_000, "30 MB"),
        (lambda: b"7,8,9\n" * 4_000_000, "limit"),
        (lambda: b"7," * 10_000_000, "cells"),
        (lambda: b"7," * 100_000, "columns"),
        (lambda: b"ab " * 8_000_000, "characters in one line"),
        (lambda: b"[" * 100_000 + b"]" * 100_000, "nested"),
        (lambda: b'{"a":' * 50 + b"1" + b"}" * 50, "nested"),
        (bomb, "unpacks to 260 MB"),
        (far_away_cell, "Sheet “Sheet”.*stray cell"),
        (lambda: b"%PDF-1.7\n1 0 obj", "is a PDF"),
        (lambda: b"\x89PNG" + bytes(range(32)), "neither text nor a workbook"),
    ],
)
def test_past_a_limit_a_file_is_refused_with_little_memory(make, cause):
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(dwoa.InputError, match=cause):
            dwoa.read(data)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000 + 3 * len(data)
    finally:
        tracemalloc.stop()


def test_a_workbooks_memory_is_capped_where_the_system_has_no_such_limit(monkeypatch):
    monkeypatch.setattr("dwoa.readers.grids.workbook._SYSTEM_CAPS_MEMORY", False)
    with pytest.raises(dwoa.InputError, match=r"Sheet “Sheet”.*stray cell"):
        dwoa.read(far_away_cell("Z1000000"))  # 26 million cells take some 800 MB


def test_changeover_tables_have_a_limit():
    text = "1001 1\n" + "5 " * 1001 + "\nSSD\n" + ("1 " * 1001 + "\n") * 1001
    with pytest.raises(dwoa.InputError, match="1,000 jobs or families"):
        dwoa.read(text.encode())
