"""A time that cannot be used stops the reading, and is named."""

import pytest

import dwoa
from dwoa.exports.spreadsheet import rows_to_workbook
from tests.readers.as_rows import (
    CLEAN,
    JOBS,
    MACHINES,
    NUMBERED,
    STEPS,
    changed,
    read,
    said,
    turned,
)


@pytest.mark.parametrize("cell", ["abc", "n/a", "NaN", "inf", "#DIV/0!", "12-15", "ca. 5", -3, ""])
@pytest.mark.parametrize(("row", "column"), [(1, 1), (3, 2), (5, 3)])
def test_a_bad_cell_is_named_by_row_and_column(cell, row, column):
    place = (
        rf"Row {row + 1} \({JOBS[row - 1]}\), column {'ABCD'[column]} \({MACHINES[column - 1]}\)"
    )
    with pytest.raises(dwoa.InputError, match=place):
        read(changed(row, column, cell))


@pytest.mark.parametrize(
    "rows",
    [
        [["Job", "M1", "M2"], ["J1", "abc", "def"], ["J2", 1, 2], ["J3", 3, 4]],
        [["Job", "M1", "M2"], ["J1", 1, 2], ["J2", 3, 4], ["J3", "abc", "def"]],
        [["Job", "M1", "M2"], ["J1", 1, "abc"], ["J2", 3, "abc"], ["J3", 5, "abc"]],
        [["Job", "M1", "M2"], ["J1", 1, "abc"]],
        [["Job", "Alpha", "Beta"], ["Rye", 1, "abc"], ["Bun", 3, 4]],
        [[1, "abc"], [3, 4], [5, 6]],
        [[1, 2], [3, "abc"]],
        [["abc", 2, 3], [3, 4, 5], [5, 6, 1]],
    ],
)
def test_text_never_makes_a_job_or_a_machine_vanish(rows):
    with pytest.raises(dwoa.InputError, match="abc"):
        read(rows)


def test_an_error_in_a_turned_table_names_the_files_own_row_and_column():
    rows = turned(NUMBERED)
    rows[1][4] = "soon"
    with pytest.raises(dwoa.InputError, match=r"Sheet “Plan”, row 2 \(M1\), column E \(Scone\)"):
        dwoa.read(rows_to_workbook({"Plan": rows}))


def test_blanks_can_be_read_as_zero():
    rows = [CLEAN[0], ["Rye", 5, "", ""], ["Bun", "-", 4, 3], ["Tart", 1, 2, 6], ["Pie", "", "", 2]]
    with pytest.raises(dwoa.InputError, match=r"Row 2 \(Rye\), column C \(Beta\) is blank.*4 more"):
        read(rows)
    instance = read(rows, blanks_as_zero=True)
    assert instance.times.tolist() == [[5, 0, 0], [0, 4, 3], [1, 2, 6], [0, 0, 2]]
    assert "read as zero" in said(instance)


def test_a_missing_or_repeated_step_is_named():
    header = ["Job", "Machine", "Time"]
    with pytest.raises(dwoa.InputError, match="“Bun” on machine “Alpha”"):
        read([header, *STEPS[:3], *STEPS[4:]])
    assert read([header, *STEPS[1:]], blanks_as_zero=True).times[0].tolist() == [0, 40, 8]
    with pytest.raises(dwoa.InputError, match=r"Row 17.*after row 2"):
        read([header, *STEPS, STEPS[0]])


def test_a_row_longer_than_the_header_is_refused():
    with pytest.raises(dwoa.InputError, match="Row 3 has more cells"):
        dwoa.read(b"Job,M1,M2\nA,1,2\nB,1,5,2\nC,3,4\n")
