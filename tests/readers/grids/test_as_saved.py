"""Encodings, separators, spellings of numbers, and the workbook formats."""

import io
import json
from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook

import dwoa
from dwoa.exports.spreadsheet import rows_to_workbook

TIMES = [[12.5, 1200], [8, 40.25], [3, 15]]
ROWS = [["Job", "Mixer", "Oven"], ["Rye", *TIMES[0]], ["Crème", *TIMES[1]], ["Bun", *TIMES[2]]]
TEXT = "Job,Mixer,Oven\nRye,12.5,1200\nCrème,8,40.25\nBun,3,15\n"


def assert_is_the_table(instance):
    assert instance.times.tolist() == TIMES
    assert instance.job_names == ("Rye", "Crème", "Bun")
    assert instance.machine_names == ("Mixer", "Oven")


def read(text, **hints):
    return dwoa.read(text.encode(), **hints)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_encoding_and_line_end(encoding, line_end):
    assert_is_the_table(dwoa.read(TEXT.replace("\n", line_end).encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", "Auftrag Sägen Fräsen Gehäuse Träger"),
        ("cp1252", "Pedido Cocción Baño Piñón Tubería"),
        ("cp1250", "Część Gięcie Śrutowanie Głowica Łącznik"),
        ("cp1250", "Výrobek Řezání Vrtání Hřídel Příruba"),
        ("cp1251", "Деталь Печь Пресс Вал Втулка"),
        ("koi8_r", "Деталь Печь Пресс Вал Втулка"),
        ("cp1253", "Εργασία Κοπή Βαφή Πόρτα Τραπέζι"),
        ("cp1254", "Ürün Fırın Soğutma Poğaça Çörek"),
        ("cp1255", "מוצר חיתוך צביעה שולחן כיסא"),
        ("cp1256", "المنتج قطع طلاء باب نافذة"),
        ("gbk", "工件 车床 铣床 齿轮 轴承"),
        ("cp932", "製品 切断 溶接 ギア 軸受"),
        ("cp949", "제품 절단 용접 기어 축"),
        ("cp950", "產品 車床 銑床 齒輪 軸承"),
    ],
)
def test_legacy_code_pages_are_guessed_aloud(encoding, words):
    corner, first, second, one, two = words.split()
    instance = dwoa.read(f"{corner};{first};{second}\n{one};5;7\n{two};6;2\n".encode(encoding))
    assert instance.machine_names + instance.job_names == (first, second, one, two)
    assert "encoding" in " ".join(instance.notes)


def test_the_encoding_can_be_stated():
    assert_is_the_table(dwoa.read(TEXT.encode("cp437"), encoding="cp437"))
    with pytest.raises(dwoa.InputError, match="not valid ascii"):
        read(TEXT, encoding="ascii")


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace(",", ";"),
        TEXT.replace(",", "\t"),
        TEXT.replace(",", " | "),
        TEXT.replace(",", " , ").replace("\n", "\xa0\n"),
        TEXT.replace(",", "   "),
        TEXT.replace("\n", ",,\n") + ",,,,\n",
        TEXT.replace("è", "e\u0300"),
        "sep=:\n" + TEXT.replace(",", ":"),
        TEXT.replace("1200", '"1,200"'),
        TEXT.replace("1200", "1 200"),
        TEXT.replace("1200", "1'200.0"),
        TEXT.replace("1200", "1.2E3"),
        TEXT.replace("1200", "１２００"),
        TEXT.replace("1200", "١٢٠٠"),
        TEXT.replace(",", ";").replace(".", ","),
        TEXT.replace(",", "\t").replace(".", ","),
        TEXT.replace(",", " ").replace(".", ","),
        TEXT.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        TEXT.replace(",", ";").replace(".", ",").replace("1200", "1.200,00"),
        TEXT.replace(",", ";").replace(".", ",").replace("1200", "1\u202f200"),
        TEXT.replace("12.5", '"12,5"').replace("40.25", '"40,25"'),
    ],
)
def test_any_separator_and_spelling_of_numbers(text):
    assert_is_the_table(read(text))


def test_decimal_commas_in_a_bare_matrix():
    for separator in ";\t ":
        assert read("1,5 2,5\n3,5 4\n5 6,5".replace(" ", separator)).times.sum() == 23


@pytest.mark.parametrize("mark", ".,")
def test_a_number_that_could_be_either_is_not_guessed(mark):
    text = f"Job;M1;M2\nA;1{mark}200;30\nB;45;7\n"
    with pytest.raises(dwoa.InputError, match=r"Row 2 \(A\), column B \(M1\).*1\.2 or 1200"):
        read(text)
    assert read(text, decimal=mark).times[0, 0] == 1.2
    assert read(text, decimal=".,".replace(mark, "")).times[0, 0] == 1200


@pytest.mark.parametrize(
    ("heading", "cells", "times", "unit"),
    [
        ("Oven", ["1:30", "0:05"], [90, 5], "min"),
        ("Oven", ["1:30", 45], [90, 45], "min"),
        ("Oven", ["26:00:00", "0:05:00"], [1560, 5], "min"),
        ("Oven", ["0:01:20", "0:05:00"], [80, 300], "s"),
        ("Oven (mm:ss)", ["1:30", "0:05"], [90, 5], "s"),
        ("Oven (h)", ["1:20", 1.5], [80, 90], "min"),
        ("Oven", ["1h 30m", "12.5 min"], [90, 12.5], "min"),
        ("Oven", ["1,5 h", "2h"], [1.5, 2], "h"),
        ("oven_sec", [4, 9], [4, 9], "s"),
        ("Oven", [time(1, 30), timedelta(hours=26)], [90, 1560], "min"),
    ],
)
def test_durations(heading, cells, times, unit):
    instance = dwoa.read(
        rows_to_workbook({"Plan": [["Job", heading], ["A", cells[0]], ["B", cells[1]]]})
    )
    assert (instance.times[:, 0].tolist(), instance.unit) == (times, unit)
    assert instance.machine_names[0].lower() == "oven"


def test_columns_in_different_units_are_converted():
    instance = read("Job,Mixer [min],Oven (h)\nA,5,1.5\nB,7,2")
    assert (instance.times.tolist(), instance.unit) == ([[5, 90], [7, 120]], "min")


def test_the_unit_comes_from_a_caption_or_a_hint():
    assert read("All times in hours\n" + TEXT).unit == "h"
    assert read(TEXT, unit="minutes").unit == "min"
    assert read(TEXT).unit == ""


def as_xls(rows):
    import xlwt

    workbook, data = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("Plan")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            style = xlwt.easyxf(num_format_str="h:mm" if isinstance(cell, time) else "General")
            sheet.write(row + 2, column + 1, cell, style)
    workbook.save(data)
    return data.getvalue()


def as_ods(rows):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow

    def attributes(cell):
        if isinstance(cell, time):
            return {"valuetype": "time", "timevalue": f"PT{cell.hour:02}H{cell.minute:02}M00S"}
        if isinstance(cell, str):
            return {"valuetype": "string", "stringvalue": cell}
        return {"valuetype": "float", "value": cell}

    document, table, data = OpenDocumentSpreadsheet(), Table(name="Plan"), io.BytesIO()
    table.addElement(margin := TableRow(numberrowsrepeated=2))
    margin.addElement(TableCell())
    for cells in rows:
        table.addElement(row := TableRow())
        row.addElement(TableCell())
        for cell in cells:
            row.addElement(TableCell(**attributes(cell)))
    document.spreadsheet.addElement(table)
    document.save(data)
    return data.getvalue()


def as_xlsx(rows):
    return rows_to_workbook({"Plan": [[], [], *([None, *row] for row in rows)]})


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_each_workbook_format(save):
    assert_is_the_table(dwoa.read(save(ROWS)))
    assert (
        dwoa.read(save([["Job", "Oven"], ["A", time(1, 30)], ["B", time(0, 5)]])).times.sum() == 95
    )
    with pytest.raises(dwoa.InputError, match=r"Sheet “Plan”, row 7 \(Pie\), column D \(Oven\)"):
        dwoa.read(save([*ROWS, ["Pie", 4, "soon"]]))


def test_the_sheet_with_jobs_is_found_and_another_can_be_chosen():
    sheets = {"Read me": [["Version", 3], ["Week", 42]], "May": ROWS, "June": ROWS[:3]}
    data = rows_to_workbook(sheets)
    assert_is_the_table(dwoa.read(data))
    assert "“June”" in " ".join(dwoa.read(data).notes)
    assert dwoa.read(data, sheet="june").num_jobs == dwoa.read(data, sheet=3).num_jobs == 2
    with pytest.raises(dwoa.InputError, match=r"no sheet “July”.*“May”"):
        dwoa.read(data, sheet="July")


def test_a_fault_on_the_first_sheet_does_not_lead_to_the_second():
    with pytest.raises(dwoa.InputError, match="“May”"):
        dwoa.read(rows_to_workbook({"May": [*ROWS, ["Pie", 4, "soon"]], "June": ROWS}))


def test_merged_cells_hidden_sheets_and_formulas_without_values():
    workbook, data = Workbook(), io.BytesIO()
    for row in ROWS[:3]:
        workbook.active.append(row)
    workbook.active.sheet_state = "hidden"
    sheet = workbook.active = workbook.create_sheet("Plan")
    for row, family in zip(ROWS, ["Family", "Dark", None, "Light"], strict=True):
        sheet.append([*row, family, "Sum" if family == "Family" else "=B2+C2"])
    sheet.merge_cells("D2:D3")
    workbook.save(data)
    instance = dwoa.read(data.getvalue())
    assert_is_the_table(instance)
    assert instance.families == ("Dark", "Dark", "Light")


NAMES = ["Rye", "Crème", "Bun"]
NAMED = dict(zip(NAMES, TIMES, strict=True))
TURNED = [list(row) for row in zip(*TIMES, strict=True)]
RECORDS = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
STEPS = {
    job: [{"machine": m, "duration": t} for m, t in enumerate(row)] for job, row in NAMED.items()
}


@pytest.mark.parametrize(
    "value",
    [
        TIMES,
        TURNED,
        ROWS,
        RECORDS,
        NAMED,
        STEPS,
        list(STEPS.values()),
        {"times": TIMES},
        {"data": {"instance": {"p": TIMES}}},
        {"jobs": RECORDS, "version": 2},
        {"jobs": TIMES, "machines": 2},
        {"n": 3, "m": 2, "processing_times": TURNED, "best": [2, 0, 1], "makespan": 99},
        {"jobs": NAMES, "machines": ["Mixer", "Oven"], "durations": TIMES},
        {"columns": ["Mixer", "Oven"], "index": NAMES, "data": TIMES},
        {"M1": TURNED[0], "M2": TURNED[1]},
        {"Job": NAMES, "Mixer": TURNED[0], "Oven": TURNED[1]},
        {
            "Mixer": dict(zip(NAMES, TURNED[0], strict=True)),
            "Oven": dict(zip(NAMES, TURNED[1], strict=True)),
        },
        {job: {"Mixer": row[0], "Oven": row[1]} for job, row in NAMED.items()},
        [{"id": at, "weight": 3, "times": row} for at, row in enumerate(TIMES)],
        [{"name": job, "times": {"Mixer": row[0], "Oven": row[1]}} for job, row in NAMED.items()],
        {
            "machines": [{"id": 0, "speed": 1}, {"id": 1, "speed": 1}],
            "jobs": [{"id": job, "operations": steps} for job, steps in STEPS.items()],
        },
        {"machines": [{"name": "Mixer", "times": TURNED[0]}, {"name": "Oven", "times": TURNED[1]}]},
        [{"job": job, **step} for job, steps in STEPS.items() for step in steps],
        [list(enumerate(row)) for row in TIMES],
        [[str(cell) for cell in row] for row in TIMES],
    ],
)
def test_json_in_any_usual_shape(value):
    [instance] = dwoa.read_all(json.dumps(value).encode())
    assert instance.times.tolist() == TIMES


def test_json_with_several_instances_due_dates_and_changeovers():
    first = {"name": "May", "times": TIMES, "due_dates": [5, None, 7], "setup": [[0, 1, 2]] * 3}
    second = {"jobs": 2, "machines": 3, "instance": TURNED}
    lines = "\n".join(map(json.dumps, [first, second]))
    for text in (json.dumps([first, second]), json.dumps({"a": first, "b": second}), lines):
        may, other = dwoa.read_all(text.encode())
        assert (may.name, may.due_dates[2], may.changeovers[1, 0, 2]) == ("May", 7, 2)
        assert other.times.tolist() == TURNED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"times": [[1, 2], [3, 4]],}', "not valid JSON.*line 1"),
        ("[[1, 2], [3, 4", "not valid JSON"),
        ("[[1, 2], [3, null], [5, 6]]", "Row 2.*blank"),
        ("[[1, 2], [3], [5, 6]]", "Row 2.*blank"),
        ("[[1, 2], [3, true], [5, 6]]", "Row 2.*not a number"),
        ("[[1, 2], [3, NaN], [5, 6]]", "Row 2.*not a number"),
        ('{"jobs": 3, "machines": 2, "times": [[1, 2], [3, 4]]}', "states 3 jobs"),
        ('{"a": 1}', "no table"),
    ],
)
def test_faulty_json_is_refused_with_the_cause(text, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        read(text)


def test_a_source_may_be_a_path_or_an_open_file(tmp_path):
    path = tmp_path / "Заказы (2).CSV"
    path.write_text(TEXT, "utf-8")
    for source in (path, str(path), io.StringIO(TEXT), io.BytesIO(TEXT.encode())):
        assert_is_the_table(dwoa.read(source))
    assert dwoa.read(path).name == "Заказы (2)"
    for source, cause in (
        (tmp_path / "none.csv", "none.csv"),
        (tmp_path, "Cannot read"),
        (5, "path"),
    ):
        with pytest.raises(dwoa.InputError, match=cause):
            dwoa.read(source)


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
def test_a_table_far_from_the_corner_with_dates_a_hidden_row_and_an_error(epoch):
    workbook = Workbook()
    workbook.epoch, sheet = epoch, workbook.active
    rows = [
        ["Job", "Saw (min)", "Paint (min)", "Due"],
        ["Door", 5, 7, datetime(2026, 3, 2, 8)],
        ["Frame", 4, "#N/A", datetime(2026, 3, 3, 6)],
        ["Shelf", 2, 3, datetime(2026, 3, 2, 7)],
    ]
    for row, cells in enumerate(rows, 7):
        for column, cell in enumerate(cells, 3):
            sheet.cell(row, column, cell)
    sheet.row_dimensions[10].hidden = True
    workbook.save(data := io.BytesIO())
    with pytest.raises(dwoa.InputError, match=r"row 9 \(Frame\), column E \(Paint\).*#N/A"):
        dwoa.read(data.getvalue())
    instance = dwoa.read(data.getvalue(), blanks_as_zero=True, start=datetime(2026, 3, 2, 6))
    assert instance.times.tolist() == [[5, 7], [4, 0], [2, 3]]
    assert instance.due_dates.tolist() == [120, 1440, 60]
