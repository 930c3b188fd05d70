"""Tables as CSV and Excel files in which text stays text, even `=1+1`."""

import io
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from dwoa.readers.grids.guarded import guard

if TYPE_CHECKING:
    import pandas as pd

_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # in a workbook, _x0041_ spells "A"
_WIDEST_COLUMN = 50


def csv_bytes(frame: "pd.DataFrame") -> bytes:
    """The table without its index, with the byte-order mark by which Excel knows UTF-8."""
    return rows_to_csv(_rows(frame))


def workbook_bytes(sheets: Mapping[str, "pd.DataFrame"]) -> bytes:
    """An xlsx file with a sheet for each table, without its index."""
    return rows_to_workbook({title: _rows(frame) for title, frame in sheets.items()})


def rows_to_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    import csv

    text = io.StringIO()
    csv.writer(text).writerows([guard(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def rows_to_workbook(sheets: Mapping[str, list[list[Any]]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, bold: bool) -> Any:
        if not isinstance(value, str):
            return value
        value = _LIKE_AN_ESCAPE.sub("_x005F_", value)
        text = WriteOnlyCell(sheet, _ILLEGAL_IN_XML.sub("\ufffd", value))
        text.data_type = "s"  # else "=1+1" is a formula, and "#N/A" an error
        if bold:
            text.font = Font(bold=True)
        return text

    workbook = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", title)[:31])
        sheet.freeze_panes = "A2"
        widths: dict[int, int] = {}
        for row in rows[:200]:
            for column, value in enumerate(row, 1):
                widths[column] = max(widths.get(column, 8), len(str(value)) + 2)
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST_COLUMN)
        for number, row in enumerate(rows):
            sheet.append([cell(sheet, value, bold=number == 0) for value in row])
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def _rows(frame: "pd.DataFrame") -> list[list[Any]]:
    body = frame.astype(object).where(frame.notna(), None)
    return [list(map(str, frame.columns)), *body.to_numpy().tolist()]
