"""An xlsx, xls, xlsb or ods file as a grid for each sheet."""

import io
import pickle
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from dwoa.model.errors import InputError
from dwoa.readers.grids.grid import Grid, Origin, quote
from dwoa.readers.limits import MAX_CELLS, MAX_UNPACKED_MEGABYTES, check_count

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_BASE_MEMORY = 200_000_000
_MEMORY_PER_UNPACKED_BYTE = 8
_TIMEOUT_SECONDS = 120
_WATCH_SECONDS = 0.01
_SYSTEM_CAPS_MEMORY = sys.platform == "linux"  # macOS ignores such a limit, and Windows has none
_DAMAGED = (
    "The file is damaged, or is not a workbook. Open it in a spreadsheet program and save it "
    "again as xlsx or CSV."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(data: bytes) -> list[Grid]:
    """Visible sheets come first."""
    memory = _BASE_MEMORY + _MEMORY_PER_UNPACKED_BYTE * _unpacked_size(data)
    process = _open_apart(data, memory)
    grids, sheet, output = [], "", io.BytesIO(process.stdout)
    while output.tell() < len(process.stdout):
        try:
            message, content = pickle.load(output)
        except (pickle.UnpicklingError, EOFError):  # the process died in mid-sentence
            break
        if message == "locked":
            raise InputError("The workbook has a password. Save a copy without one.")
        if message == "opening":
            sheet = content
        else:
            grids.append(Grid.of(content, Origin(sheet=sheet)))
            check_count(sum(grid.codes.size for grid in grids), MAX_CELLS, "cells")
    if process.returncode == 0:
        return grids
    if any(sign in process.stderr for sign in (b"memory allocation", b"MemoryError", b"exceed")):
        raise InputError(
            f"{f'Sheet {quote(sheet)}' if sheet else 'A sheet'} spans too many cells, probably "
            "because of a stray cell far from the table. Find it with Ctrl+End and delete it, or "
            "copy the table to a new workbook."
        )
    raise InputError(_DAMAGED)


def _open_apart(data: bytes, memory: int) -> subprocess.CompletedProcess[bytes]:
    """Runs the reading script, and ends it if it takes too much time or memory."""
    import psutil

    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), str(memory * _SYSTEM_CAPS_MEMORY)]
    deadline, pipe = time.monotonic() + _TIMEOUT_SECONDS, subprocess.PIPE
    with (
        psutil.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process,
        ThreadPoolExecutor(1) as pool,
    ):
        talk, verdict = pool.submit(process.communicate, data), b""
        while wait([talk], _WATCH_SECONDS).not_done:
            with suppress(psutil.Error):  # it has just ended
                # In a virtual environment on Windows, Python is the child of a launcher.
                family = [*(process.children() if sys.platform == "win32" else ()), process]
                used = sum(member.memory_info().rss for member in family)
                if used > memory or time.monotonic() > deadline:
                    verdict = b"MemoryError"
                    for member in family:
                        member.kill()
        output, errors = talk.result()
    if time.monotonic() > deadline:
        raise InputError("The workbook takes too long to open. Save the table as CSV.")
    return subprocess.CompletedProcess(command, process.returncode, output, errors + verdict)


def _unpacked_size(data: bytes) -> int:
    """As the file declares it. One that understates it runs into the limit on memory."""
    if not data.startswith(_ZIP):
        return 4 * len(data)  # xls is more compact than XML
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(_DAMAGED) from None
    if size > MAX_UNPACKED_MEGABYTES * 10**6:
        raise InputError(
            f"The workbook unpacks to {size // 10**6:,} MB, and the limit is "
            f"{MAX_UNPACKED_MEGABYTES} MB. Copy the table to a new workbook, or save it as CSV."
        )
    return size
