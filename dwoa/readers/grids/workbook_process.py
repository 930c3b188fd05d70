"""A script: a workbook on standard input, its sheets pickled on standard output.

calamine lays a sheet out as a full rectangle, and aborts the process if that does not fit in
memory: a tiny file with one far-away cell is enough. So it runs here, apart from the app.
This file imports nothing from dwoa, to start quickly.
"""

import io
import pickle
import sys
from typing import Any


def _limit_memory(limit: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        ceiling = resource.getrlimit(resource.RLIMIT_DATA)[1]
        if limit and (ceiling == resource.RLIM_INFINITY or limit < ceiling):
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))


def _filled_rows(sheet: Any) -> list[tuple[int, list[Any]]]:
    if sheet.start is None:
        return []
    # Whether `iter_rows` yields the empty rows and columns before the data is not documented, so
    # positions are counted back from the sheet's end.
    (last_row, last_column), found, index = sheet.end, {}, 0
    for index, cells in enumerate(sheet.iter_rows()):
        if cells.count("") < len(cells):
            margin = [""] * (last_column + 1 - len(cells))
            while cells[-1] == "":
                cells.pop()
            found[index] = margin + [str(cell) if type(cell) is bool else cell for cell in cells]
    rows = {at + last_row - index: cells for at, cells in found.items()}
    # A cell that is merged downwards belongs to each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right < len(rows.get(top, ())):
            for index in range(top + 1, min(bottom, last_row) + 1):
                if index in rows:
                    rows[index] += [""] * (left + 1 - len(rows[index]))
                    rows[index][left] = rows[top][left]
    return [(index + 1, cells) for index, cells in rows.items()]


def _send(*message: Any) -> None:
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def main() -> None:
    import python_calamine as calamine

    _limit_memory(int(sys.argv[1]))
    try:
        workbook = calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
        visible_first = sorted(
            workbook.sheets_metadata,
            key=lambda sheet: sheet.visible != calamine.SheetVisibleEnum.Visible,
        )
        for sheet in visible_first:
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet:
                _send("opening", sheet.name)
                _send("rows", _filled_rows(workbook.get_sheet_by_name(sheet.name)))
    except calamine.PasswordError:
        _send("locked", None)


if __name__ == "__main__":
    main()
